"""Greedy functions as an axis of a sweep."""

import shutil

import pytest
from builders import FROZEN

import fvrptw_fast as fv

TIGHT = fv.example("zheng-liu-18-tight")
QUICK = {"method": "paper", "restarts": 30}


def weighted(weight):
    def by_start(distance, start, opens, closes, demand):
        return distance + weight * start

    return by_start


def test_each_row_is_what_solve_gives_under_its_functions_name(tmp_path):
    functions = ["default", weighted(1), "nearest", weighted(9), None]
    table = fv.sweep(TIGHT, greedy=functions, **QUICK, out=tmp_path)
    assert [row["greedy"] for row in table] == ["default", "by_start", "nearest", "by_start-2"]
    for row, function in zip(fv.load_sweep(tmp_path), functions, strict=False):
        alone = fv.solve(TIGHT, greedy=function, **QUICK)
        assert table.restart_costs(row).tolist() == alone.restart_costs.tolist()
    assert fv.plot_routes(table.plan(1)).get_title().startswith(TIGHT.name)


def test_a_folder_notices_a_changed_function(tmp_path):
    first = fv.sweep(TIGHT, greedy=weighted(1), **QUICK, out=tmp_path)
    assert fv.sweep(TIGHT, greedy=weighted(1), **QUICK, out=tmp_path) == first
    with pytest.raises(fv.InputError, match="greedy function 'by_start' has changed"):
        fv.sweep(TIGHT, greedy=weighted(2), **QUICK, out=tmp_path)


def test_ruin_runs_once_beside_the_methods_that_take_them():
    options = {"greedy": ["nearest", "solomon"], "restarts": 2, "iterations": 9}
    table = fv.sweep(TIGHT, method=["vnd", "ruin"], **options)
    assert [(row["method"], row["greedy"]) for row in table] == [
        ("vnd", "nearest"),
        ("vnd", "solomon"),
        ("ruin", "default"),
    ]
    with pytest.raises(fv.InputError, match="not those of 'ruin'"):
        fv.sweep(TIGHT, **options)


def test_a_function_that_cannot_be_compiled_stops_the_sweep_before_it_begins(tmp_path):
    with pytest.raises(fv.InputError, match="cannot compile"):
        fv.sweep(TIGHT, greedy=["default", lambda x: x], **QUICK, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


def test_a_frozen_folder_keeps_its_functions_targets_and_commands(tmp_path):
    folder = shutil.copytree(FROZEN / "sweep-1-study", tmp_path / "study")
    frozen = fv.load_sweep(folder)
    assert [(row["greedy"], row["target"]) for row in frozen] == [("default", 1), ("nearest", 1)]
    options = {"method": "paper", "restarts": 5, "target": 1, "out": folder}
    more = fv.sweep(FROZEN / "instance-1.json", greedy="nearest", seed=[0, 1], **options)
    assert more[0] == frozen[1]
    assert "--greedy default,nearest" in fv.write_report(folder).read_text()
