"""When a sweep gives a gap to the best known plan."""

import json
from dataclasses import replace

import pytest

import fvrptw_fast as fv

QUICK = {"method": "paper", "restarts": 3}
VRPLIB = """DIMENSION: 3
CAPACITY: 10
VEHICLES: 2
NODE_COORD_SECTION
1 0 0
2 1 1
3 2 0
DEMAND_SECTION
1 0
2 4
3 5
"""


@pytest.fixture
def source(file):
    file("a.sol", "Route #1: 1 2\nCost 4.8\n")
    return file("a.vrp", VRPLIB)


def gaps(instance, **options):
    return [row["gap_percent"] for row in fv.sweep(instance, **QUICK, **options)]


@pytest.mark.parametrize(
    ("reading", "arithmetic", "comparable"),
    [
        ({}, "triangular", [0.5, 0.75, 1]),
        ({"vehicles": 2, "capacity": 10}, "triangular", [0.5, 0.75, 1]),
        ({"spread": (0.5, 0.7, 1)}, "triangular", [1]),
        ({"spread": (0.8, 1, 1.5)}, "triangular", [0.5]),
        ({"spread": (0.5, 0.75, 1.25)}, "exact", [0.75]),
        ({"spread": (0.5, 0.75, 1.25)}, "triangular", []),
        ({"vehicles": 3}, "triangular", []),
        ({"capacity": 11}, "triangular", []),
        ({"speed": 30}, "triangular", []),
        ({"detour": 1.1}, "triangular", []),
    ],
    ids=str,
)
def test_a_gap_needs_the_files_own_problem(source, reading, arithmetic, comparable):
    instance = fv.read(source, rounding="dimacs", **reading)
    table = fv.sweep(instance, **QUICK, alpha=[0.5, 0.75, 1], arithmetic=arithmetic)
    for column in ("gap_percent", "best_known"):
        assert [row["alpha"] for row in table if row[column] is not None] == comparable
    assert len(table.notices) == (len(comparable) < 3)
    assert None not in gaps(instance, alpha=[0.5, 1], force_gap=True)


def test_an_instance_changed_in_python_has_no_gap(source):
    instance = fv.read(source, rounding="dimacs")
    assert gaps(instance) == [pytest.approx(0)]
    assert gaps(replace(instance, demand=[0, 1, 1])) == [None]


@pytest.mark.parametrize(
    ("sol", "words"),
    [
        ("Route #1: 1 2\nCost 4\n", "With --rounding round"),
        ("Route #1: 1\n", "do not hold"),
        ("Route #1: 7\n", "no customer number 7"),
    ],
)
def test_a_sol_file_that_does_not_check_gets_a_notice(cli, source, file, tmp_path, sol, words):
    file("a.sol", sol)
    ran = cli("sweep", source, "--iterations", 9, "--out", tmp_path / "out", "--json")
    assert ran.json[0]["gap_percent"] is None
    assert words in ran.err


def test_a_fuzzy_files_plan_is_for_its_own_alpha(tmp_path):
    instance = replace(fv.example("zheng-liu-18-tight"), alpha=0.7)
    fv.write(instance, tmp_path / "a.json")
    fv.write(fv.solve(instance), tmp_path / "a.sol")
    table = fv.sweep(tmp_path / "a.json", **QUICK, alpha=[0.5, 0.7])
    assert [row["best_known"] for row in table] == [None, 329.2]


def test_resuming_corrects_the_gaps_of_an_old_folder(source, tmp_path):
    instance = fv.read(source, rounding="dimacs", spread=(0.5, 0.7, 1))
    out = tmp_path / "out"
    fv.sweep(instance, **QUICK, alpha=[0.5, 1], out=out, force_gap=True)
    manifest = json.loads((out / "sweep.json").read_text())
    del manifest["gap_alphas"], manifest["stems"]
    (out / "sweep.json").write_text(json.dumps(manifest))
    assert [row["best_known"] for row in fv.load_sweep(out)] == [4.8, 4.8]

    fv.sweep(instance, **QUICK, alpha=0.6, out=out)
    found = {row["alpha"]: row["best_known"] for row in fv.load_sweep(out)}
    assert found == {0.5: None, 0.6: None, 1: 4.8}
