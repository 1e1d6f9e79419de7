"""The pictures of a sweep."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from builders import FROZEN
from matplotlib.figure import Figure

import fvrptw_fast as fv
from fvrptw_fast.report.figures import use_log_scale

TIGHT = fv.example("zheng-liu-18-tight")
GRID = {"method": "paper", "alpha": [0.5, 0.9], "rcl_size": [2, "auto"], "restarts": 200}


def test_the_price_of_confidence_never_falls():
    table = fv.sweep(TIGHT, method="paper", alpha=np.linspace(0.1, 1, 10), seed=3, restarts=8)
    raw = [row["cost"] for row in table if row["feasible"]]
    assert raw != sorted(raw)
    costs = list(fv.plot_price_of_confidence(table, Figure().add_subplot()).lines[0].get_ydata())
    assert costs == sorted(costs)
    assert costs[0] == min(raw)


def test_pictures_show_the_data():
    table = fv.sweep(TIGHT, **GRID)
    cells = fv.plot_heatmap(table, Figure().add_subplot()).images[0].get_array()
    means = np.reshape([row["mean"] for row in table], (2, 2))
    np.testing.assert_allclose(cells, 100 * (means / means.min(axis=1, keepdims=True) - 1))
    curve = fv.plot_restart_costs(table, Figure().add_subplot(), alpha=0.5).lines[0]
    assert curve.get_xdata()[[0, -1]].tolist() == [table[0]["best"], table[0]["worst"]]
    trials = fv.plot_time_to_target(table, Figure().add_subplot(), target=table[2]["q05"]).lines[0]
    assert len(trials.get_xdata()) == (table.restart_costs(2) <= table[2]["q05"] + 1e-9).sum()


def test_a_picture_shows_the_instance_and_the_alpha_that_are_asked_for():
    table = fv.sweep([TIGHT, "bakery"], **GRID)

    def title(**options):
        return fv.plot_restart_costs(table, Figure().add_subplot(), **options).get_title()

    assert title() == f"{TIGHT.name}: restart costs at alpha 0.9"
    assert title(instance="bakery", alpha=0.5) == "bakery: restart costs at alpha 0.5"


def test_the_heat_map_shows_the_best_seed_and_the_mean():
    table = fv.sweep(TIGHT, method="paper", alpha=0.5, restarts=20, seed=range(3))
    (text,) = fv.plot_heatmap(table, Figure().add_subplot()).texts
    costs, means = ([row[key] for row in table] for key in ("cost", "mean"))
    assert text.get_text() == f"{min(costs):.1f}\n{np.mean(means):.1f}"
    assert min(costs) < max(costs)


def test_convergence_ends_at_the_seeds_mean(tmp_path):
    fv.sweep(TIGHT, method="paper", restarts=300, seed=range(3), out=tmp_path)
    table = fv.load_sweep(tmp_path)
    curve = fv.plot_convergence(table, Figure().add_subplot()).lines[0].get_ydata()
    assert np.isclose(curve[-1], np.mean([row["cost"] for row in table]))
    assert curve[0] > curve[-1]


def test_long_names_do_not_merge_two_curves():
    def nearest(distance, start, opens, closes, demand):
        return distance

    nearest.__name__ = "a_very_long_name_" * 5
    table = fv.sweep(TIGHT, method="paper", greedy=nearest, rcl_size=[2, 3], restarts=20)
    curves = fv.plot_restart_costs(table, Figure().add_subplot()).lines
    assert [curve.get_label()[-10:] for curve in curves] == ["RCL size 2", "RCL size 3"]


def test_a_released_row_gets_its_history_from_its_restarts():
    table = fv.load_sweep(FROZEN / "sweep-1")
    assert table.history(0).cost[-1] == table[0]["best"]


def test_fewer_vehicles_beat_a_lower_cost_where_they_come_first():
    (row,) = fv.sweep(TIGHT, objective="vehicles", iterations=1000)
    cheaper = row | {"cost": 1.0, "vehicles": row["vehicles"] + 1}
    ax = fv.plot_price_of_confidence([cheaper, row], Figure().add_subplot())
    assert list(ax.lines[0].get_ydata()) == [row["cost"]]


def test_a_setting_that_mostly_fails_cannot_look_the_best():
    rows = fv.sweep(TIGHT, method="paper", alpha=0.5, rcl_size=[1, 2, 3, 4], restarts=10)
    for row, mean, failed in zip(rows, (100, 200, 220, None), (9, 2, 0, 10), strict=True):
        row.update(mean=mean, failed_restarts=failed, feasible=mean is not None)
    ax = fv.plot_heatmap(rows, Figure().add_subplot())
    assert ax.images[0].get_array().tolist() == [[None, 0, 10, None]]
    last_lines = [text.get_text().split("\n")[-1] for text in ax.texts]
    assert last_lines == ["90% failed", "20% failed", "220.0", "none"]
    assert [patch.get_x() + 0.5 for patch in ax.patches if patch.get_hatch()] == [0, 1, 3]


@pytest.mark.parametrize("place", [Figure.add_subplot, lambda f: f.add_axes((0.1, 0.1, 0.8, 0.8))])
def test_each_method_has_its_own_panels_and_scale(place):
    table = fv.sweep(TIGHT, **GRID | {"method": ["paper", "vnd"]}, greedy=["default", "solomon"])
    ax = place(Figure())
    assert fv.plot_heatmap(table, ax) is ax
    images = {a.get_title().partition(": ")[2]: a.images[0] for a in ax.figure.axes if a.images}
    assert list(images) == ["paper", "paper (solomon)", "vnd", "vnd (solomon)"]
    means = np.reshape([row["mean"] for row in table[8:]], (2, 2, 2))  # greedy, alpha, RCL
    excess = 100 * (means / means.min(axis=(0, 2), keepdims=True) - 1)
    np.testing.assert_allclose(images["vnd"].get_array(), excess[0])
    assert images["vnd"].get_clim() == pytest.approx((0, excess.max()))
    assert images["paper"].get_clim() != images["vnd"].get_clim()


def test_for_ruin_a_trial_is_a_seed_even_if_it_never_gets_there():
    table = fv.sweep(fv.generate(80), seed=range(6), restarts=3, iterations=100)
    *_, failed = ranked = sorted(table, key=lambda row: row["cost"])
    failed.update(feasible=False, best=None)
    target = ranked[3]["cost"]
    histories = [table.history(row) for row in ranked[:4]]
    times = sorted(history.seconds[history.cost <= target][0] for history in histories)
    (line,) = fv.plot_time_to_target(table, Figure().add_subplot(), target=target).lines
    assert line.get_xydata().tolist() == [[time, k / 6] for k, time in enumerate(times, 1)]
    assert line.get_label().endswith("(4 of 6 runs)")
    (line,) = fv.plot_convergence(table, Figure().add_subplot()).lines
    assert line.get_label().endswith("(1 seed failed)")


def test_the_target_is_the_sweeps_own():
    table = fv.sweep(TIGHT, **GRID, target=420)
    assert "cost 420.0" in fv.plot_time_to_target(table, Figure().add_subplot()).get_title()


def test_a_picture_says_how_many_settings_it_leaves_out():
    table = fv.sweep(TIGHT, method="paper", alpha=0.5, rcl_size=range(1, 13), restarts=5)
    ax = fv.plot_restart_costs(table, Figure().add_subplot())
    assert (len(ax.lines), ax.texts[0].get_text().endswith(": 2 settings.")) == (10, True)


@pytest.mark.parametrize("span", [(0.031, 0.034), (0.2, 0.9), (0.3, 4), (0.002, 1.5), (1e-5, 1e4)])
def test_a_log_axis_has_ticks_over_any_range(span):
    ax = Figure().add_subplot()
    use_log_scale(ax)
    ax.set_xlim(span)
    ax.figure.draw_without_rendering()
    labels = [
        t.get_text() for t in ax.get_xticklabels() if span[0] <= t.get_position()[0] <= span[1]
    ]
    assert 3 <= len(set(labels)) == len(labels) <= 10
    assert not any(label.get_text() for label in ax.get_xticklabels(minor=True))


def test_a_pdf_has_no_type_3_fonts(tmp_path):
    table = fv.sweep(TIGHT, **GRID)
    for ax in (fv.plot_convergence(table), fv.plot_routes(table.plan(0))):
        ax.figure.savefig(tmp_path / "a.pdf")
        kinds = set(re.findall(rb"/Subtype /(Type\d)", (tmp_path / "a.pdf").read_bytes()))
        assert kinds == {b"Type0"}


@pytest.mark.parametrize(
    "plot", ["heatmap", "convergence", "restart_costs", "time_to_target", "price_of_confidence"]
)
def test_a_picture_says_that_there_are_other_spreads_and_shows_any(plot):
    crisp = replace(TIGHT, travel_time=TIGHT.travel_time[:, :, 1])
    table = fv.sweep(crisp, method="paper", restarts=9, spread=[None, (0.5, 1, 1.1)])

    def drawn(**options):
        ax = getattr(fv, f"plot_{plot}")(table, Figure().add_subplot(), **options)
        return ax.get_title().partition(":")[0], any(
            "of 2 spreads" in t.get_text() for t in ax.texts
        )

    assert drawn() == (TIGHT.name, True)
    assert drawn(spread="none") == (TIGHT.name, False)
    assert drawn(spread=(0.5, 1, 1.1)) == (f"{TIGHT.name} (0.5,1,1.1)", False)


def test_the_performance_profile():
    table = fv.sweep(TIGHT, method="paper", alpha=[0.1, 0.2, 0.3, 0.4], rcl_size=[2, 3], restarts=5)
    for row, cost in zip(table, [10, 12, 20, 20, 45, 30, math.inf, 7], strict=True):
        row.update(cost=cost, feasible=cost < math.inf)
    ax = fv.plot_performance_profile(table, Figure().add_subplot())
    curves = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    assert curves == {
        "paper, RCL size 3": [[1, 0.75], [1.2, 1], [1.525, 1]],
        "paper, RCL size 2": [[1, 0.5], [1.5, 0.75], [1.525, 0.75]],
    }
    with pytest.raises(fv.InputError, match="no problem was given to every search"):
        fv.plot_performance_profile([table[0], table[3]])
