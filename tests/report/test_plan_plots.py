"""The map and the timeline."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

import fvrptw_fast as fv
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.report.layout import map_points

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
