"""The pictures of a sweep."""

import numpy as np
from builders import FROZEN
from matplotlib.figure import Figure

import fvrptw_fast as fv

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


def test_a_released_row_gets_its_history_from_its_restarts():
    table = fv.load_sweep(FROZEN / "sweep-1")
    assert table.history(0).cost[-1] == table[0]["best"]


def test_fewer_vehicles_beat_a_lower_cost_where_they_come_first():
    (row,) = fv.sweep(TIGHT, objective="vehicles", iterations=1000)
    cheaper = row | {"cost": 1.0, "vehicles": row["vehicles"] + 1}
    ax = fv.plot_price_of_confidence([cheaper, row], Figure().add_subplot())
    assert list(ax.lines[0].get_ydata()) == [row["cost"]]
