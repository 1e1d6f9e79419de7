"""The map and the timeline."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import fvrptw_fast as fv
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.map_points import map_points

ROUTES = [[5, 4, 3, 1, 2], [10, 11, 7, 6, 8, 9], [17, 18, 16, 15, 14, 12, 13]]
TIGHT = fv.example("zheng-liu-18-tight")


def test_a_layout_from_distances_keeps_them():
    instance = replace(fv.generate(300), coordinates=None)
    laid_out = distance_matrix(map_points(instance))
    np.testing.assert_allclose(
        laid_out / laid_out.max(), instance.distance / instance.distance.max(), atol=1e-6
    )


def test_the_timeline_draws_each_start():
    plan = fv.evaluate(TIGHT, ROUTES)
    triangles = fv.plot_timeline(plan, Figure().add_subplot(), route=2).collections[-1].get_paths()
    assert triangles[3].vertices[:3, 0].tolist() == list(plan.routes[1].stops[3].start)
    labels = fv.plot_routes(plan, Figure().add_subplot()).get_legend_handles_labels()[1]
    assert labels == ["1: truck", "2: truck", "3: truck", "depot"]


@pytest.mark.parametrize("alpha", [0.3, 0.8, 1])
def test_the_timeline_marks_exactly_the_late_stops(alpha):
    instance = fv.Instance(
        coordinates=[(0, 0), (10, 0), (20, 0), (30, 0)],
        window=[(0, 200), (0, 20), (0, 30), (0, 27)],
        vehicles=[fv.Vehicle(1)],
    ).with_spread((0.5, 1, 2))
    plan = fv.evaluate(instance, [[1, 2, 3]], alpha=alpha)
    assert [stop.credibility for stop in plan.routes[0].stops] == pytest.approx([1, 0.75, 0.4])
    ax = fv.plot_timeline(plan, Figure().add_subplot())
    marks = [tuple(line.get_xydata()[0]) for line in ax.lines if line.get_marker() == "x"]
    assert marks == ([] if alpha == 0.3 else [(40, 1), (60, 2)])  # the latest start, and the row


def test_a_stop_that_just_reaches_alpha_is_not_marked():
    plan = fv.evaluate(TIGHT, ROUTES, alpha=0.5)
    plan = fv.evaluate(TIGHT, ROUTES, alpha=plan.credibility)
    assert plan.feasible and plan.credibility < 1
    assert not fv.plot_timeline(plan, Figure().add_subplot()).lines


def test_the_timeline_shows_each_window_and_its_close():
    plan = fv.evaluate(TIGHT, ROUTES)
    ax = fv.plot_timeline(plan, Figure().add_subplot(), route=1)
    first, last = ax.get_xlim()
    stops = plan.routes[0].stops
    for stop, bar, label in zip(stops, ax.patches, ax.get_yticklabels(), strict=False):
        ends = bar.get_x(), bar.get_x() + bar.get_width()
        assert ends == pytest.approx(np.clip(stop.window, first, last))
        assert label.get_text().startswith(f"1: {stop.customer}  ")
    assert len(ax.patches) == len(stops) + 1


def test_the_map_draws_each_route_through_its_stops():
    instance = fv.generate(5)
    lines = fv.plot_routes(fv.evaluate(instance, [[3, 1], [2, 5, 4]]), Figure().add_subplot()).lines
    drawn = {line.get_label(): line.get_xydata().tolist() for line in lines}
    assert drawn["1: vehicle"] == instance.coordinates[[3, 1]].tolist()
    assert drawn["2: vehicle"] == instance.coordinates[[2, 5, 4]].tolist()
    assert drawn["depot"] == instance.coordinates[:1].tolist()


def test_the_legend_gives_each_route_its_hours():
    legend = fv.plot_routes(fv.evaluate(TIGHT, ROUTES), Figure().add_subplot()).get_legend()
    assert legend.get_texts()[0].get_text() == "1: truck, 5 h 44 min"


def test_the_map_marks_the_unserved():
    lines = fv.plot_routes(fv.evaluate(TIGHT, ROUTES[:2]), Figure().add_subplot()).lines
    assert [len(line.get_xdata()) for line in lines if line.get_label() == "unserved"] == [7]


def test_a_large_plans_timeline_has_a_row_for_each_route():
    plan = fv.solve(fv.generate(100), iterations=0).plan
    assert fv.plot_timeline(plan, Figure().add_subplot()).get_ylabel() == "route"


def test_the_map_has_every_depot_and_no_way_home_for_an_open_route():
    plan = fv.evaluate(fv.example("wholesaler"), [["Station Bistro", "Theatre Bar"]])
    lines = fv.plot_routes(plan, Figure().add_subplot()).lines
    sizes = {line.get_label(): len(line.get_xdata()) for line in lines}
    assert (sizes["depot"], sizes["skipped"]) == (2, 2)
    assert sum(label.startswith("_") for label in sizes) == 1  # the road from the depot
