"""The proof against brute force and published optima."""

import json
import math
from dataclasses import replace

import oracle
import pytest
from builders import CASES, chance_of, irregular, with_hidden_plan

import fvrptw_fast as fv
from fvrptw_fast.search import optimal

POOR_START = {"method": "optimal", "iterations": 0, "rcl_size": 20}
TIGHT = fv.example("zheng-liu-18-tight")
OPTIMA = [
    c for c in json.loads((CASES / "cases.json").read_text("utf-8")) if c["group"] == "optima"
]


@pytest.mark.parametrize("seed", range(30))
def test_against_brute_force(seed, monkeypatch):
    monkeypatch.setattr(optimal, "FIRST_LABELS", 4)
    instance = irregular(seed, 5, closed=0.15 * (seed % 4))
    instance = with_hidden_plan(instance, seed) if seed % 3 == 1 else instance
    chance = chance_of(seed)
    result = fv.solve(instance, **POOR_START, **chance._asdict())
    oracle.assert_holds(result.plan)
    best = oracle.optimum(instance, oracle.best_routes(instance, *chance))
    assert (len(result.plan.unserved), result.plan.cost) == pytest.approx(best)
    assert result.proven


@pytest.mark.parametrize("case", OPTIMA, ids=lambda case: " ".join(case["args"]))
def test_known_optima(case, cli, monkeypatch):
    monkeypatch.chdir(CASES)
    ran = cli(*case["args"], "--method", "optimal", "--iterations", 0, "--json")
    assert ran.json["cost"] == pytest.approx(case["plan"]["cost"])
    assert ran.json["run"]["proven"]


@pytest.mark.parametrize(("arithmetic", "cost"), [("triangular", 350), ("exact", 346.5)])
def test_the_tight_copy_of_the_papers_instance(arithmetic, cost):
    result = fv.solve(TIGHT, **POOR_START, arithmetic=arithmetic)
    assert (result.plan.cost, result.proven) == (pytest.approx(cost), True)
    assert result.history.cost[-1] == pytest.approx(cost)


def test_fewest_vehicles_come_first():
    far = [[0, 1, 1], [1, 0, 50], [1, 50, 0]]
    instance = fv.Instance(distance=far, vehicles=[fv.Vehicle(1, count=2)])
    results = [fv.solve(instance, **POOR_START, objective=o) for o in ("cost", "vehicles")]
    assert [(result.plan.cost, result.proven) for result in results] == [(4, True), (52, True)]


def test_nobody_and_no_vehicle():
    nobody = fv.Instance(distance=[[0]], vehicles=[fv.Vehicle(1)])
    assert fv.solve(nobody, method="optimal").proven
    result = fv.solve(replace(TIGHT, vehicles=[fv.Vehicle(math.inf, count=0)]), method="optimal")
    assert (len(result.plan.unserved), result.proven) == (18, True)
    assert "is proven" in result.plan.unserved[0].message


def test_what_is_cut_short_is_not_called_proven(clock, monkeypatch):
    result = fv.solve(TIGHT, method="optimal", iterations=500, time_limit=0.0075)
    assert (result.plan.feasible, result.proven) == (True, False)
    assert not fv.solve(TIGHT, iterations=500).proven
    monkeypatch.setattr(optimal, "FIRST_LABELS", 4)
    monkeypatch.setattr(optimal, "MOST_LABELS", 100)
    assert not fv.solve(TIGHT, method="optimal", iterations=500).proven


def test_a_callback_can_end_the_proof(clock, monkeypatch):
    label_subsets = optimal.label_subsets

    def slowly(*arguments):
        clock.now += 100
        return label_subsets(*arguments)

    monkeypatch.setattr(optimal, "label_subsets", slowly)
    result = fv.solve(TIGHT, method="optimal", iterations=500, callback=lambda b: b.seconds > 100)
    assert (result.plan.feasible, result.proven) == (True, False)


@pytest.mark.parametrize(
    ("instance", "words"),
    [(fv.generate(21), "21 customers"), (fv.generate(5, features=["pickups"]), "pickups")],
)
def test_larger_and_richer_instances_are_refused(instance, words):
    with pytest.raises(fv.InputError, match=words):
        fv.solve(instance, method="optimal")


def test_a_proof_gives_a_sweep_its_gaps():
    table = fv.sweep(
        fv.generate(12), method=["paper", "optimal"], restarts=1, rcl_size=9, seed=range(3)
    )
    *guesses, proof = table
    assert [row["proven"] for row in table] == [False, False, False, True]
    gaps = [100 * (row["cost"] / proof["cost"] - 1) for row in guesses]
    assert [row["gap_percent"] for row in guesses] == gaps
    assert max(gaps) > 0


def test_a_sweeps_restarts_are_not_spent_before_a_proof():
    assert fv.solve(fv.generate(5), method="optimal", restarts=10**6).restarts < 100
