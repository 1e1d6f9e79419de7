"""Against Student's (1908) figures for the extra sleep that two drugs gave."""

import sys

import pytest

import fvrptw_fast as fv

SLEEP = {
    2: [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0],
    3: [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
}
ROWS = [
    {"instance": "sleep", "rcl_size": drug, "seed": seed, "cost": hours, "feasible": True}
    for drug, column in SLEEP.items()
    for seed, hours in enumerate(column)
]
FAILED = ROWS[0] | {"seed": 10, "feasible": False}


def test_a_summary_has_students_interval():
    first, _ = fv.Sweep([*ROWS, FAILED]).summary()
    assert (first["rcl_size"], first["seeds"], first["failed"], first["best"]) == (2, 10, 1, -1.6)
    found = [first[key] for key in ("mean", "low", "high")]
    assert found == pytest.approx([0.75, -0.5298, 2.0298], abs=1e-4)


def test_rows_are_paired_by_their_seeds():
    table = fv.Sweep([*ROWS[:10], FAILED, *ROWS[:9:-1]])
    test = table.paired_test({"rcl_size": 2}, {"rcl_size": 3})
    found = [test[key] for key in ("pairs", "mean", "low", "high")]
    assert found == pytest.approx([10, -1.58, -2.4599, -0.7001], abs=1e-4)
    assert 0.003 < test["p_value"] < 0.01  # nine differences of one sign, and a zero
    assert table.paired_test({"rcl_size": 2}, {"rcl_size": 2})["p_value"] == 1


def test_what_is_lacking_is_named(monkeypatch):
    with pytest.raises(fv.InputError, match="0 pair"):
        fv.Sweep(ROWS).paired_test({"rcl_size": 2}, {"rcl_size": 7})
    monkeypatch.setitem(sys.modules, "scipy", None)
    with pytest.raises(fv.InputError, match="SciPy"):
        fv.Sweep(ROWS).summary()


def test_a_notebook_gets_a_table_and_a_function_the_progress():
    shares = []
    table = fv.sweep("bakery", method="paper", restarts=2, seed=[0, 1], progress=shares.append)
    assert (table._repr_html_().count("<tr>"), shares) == (3, [0.5, 1])
