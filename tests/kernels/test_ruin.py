"""Ruin and recreate against brute force."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
from builders import chance_of, irregular

import fvrptw_fast as fv
from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.linked.journal import roll_back
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour
from fvrptw_fast.kernels.ruin.annealing import anneal
from fvrptw_fast.kernels.ruin.ruin import ruin
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.compile.problem import compile_problem
from fvrptw_fast.search.engine import put_tour


@pytest.mark.parametrize("seed", range(30))
def test_ruin_finds_the_optimum_and_its_proofs_are_true(seed):
    instance = irregular(seed, 5, closed=0.15 * (seed % 4))
    chance = chance_of(seed)
    plan = fv.solve(instance, restarts=4, iterations=3000, **chance._asdict()).plan
    oracle.assert_holds(plan)
    tables = oracle.best_routes(instance, *chance)
    assert (len(plan.unserved), plan.cost) == pytest.approx(oracle.optimum(instance, tables))
    servable = {
        c
        for table, v in zip(tables, instance.vehicles, strict=True)
        if v.count
        for s in table
        for c in s
    }
    assert not {int(entry.customer) for entry in plan.unserved if entry.cause != "fleet"} & servable


def test_ruin_crosses_routes_changes_vehicles_and_empties_routes():
    fleet = [fv.Vehicle(999, count=4), fv.Vehicle(998, count=4)]
    instance = replace(fv.generate(90), window=None, demand=None, vehicles=fleet)
    prepared = compile_problem(instance, chance_of(0))
    problem = prepared.problem
    lane = new_lanes(prepared.problem, 1)[0]
    plan = lane["plan"]
    put_tour(
        lane["tour"], prepared.tour([Itinerary.serving(0, range(k, k + 30)) for k in (1, 31, 61)])
    )
    claim_everything(problem, lane)
    link_tour(problem, lane)
    before = plan["visits"]["route"][1:91].copy()
    seen = set()
    for step in range(300):
        ruin(problem, lane, 1 + step % 90)
        after = plan["visits"]["route"][1:91]
        routes = plan["routes"][1:4]
        journeys = set(zip(before.tolist(), after.tolist(), strict=True))
        moves = {
            "crossed": any(a != b and (b, a) in journeys for a, b in journeys),
            "split": (after > 3).any(),
            "changed": (routes["kind"][routes["size"] > 0] == 1).any(),
            "emptied": any((after[before == route] == 0).all() for route in (1, 2, 3)),
        }
        seen |= {name for name, happened in moves.items() if happened}
        roll_back(plan)
    assert seen == {"crossed", "split", "changed", "emptied"}


def test_a_hot_step_may_make_the_plan_dearer():
    instance = fv.generate(40)
    good = fv.solve(instance, iterations=20_000).plan
    prepared = compile_problem(instance, ChanceConstraint(0.9, "triangular"))
    lanes = new_lanes(prepared.problem, 1)
    costs = []
    for temperature in (0, 100):
        put_tour(
            lanes[0]["tour"],
            prepared.tour([Itinerary.serving(0, r.customers) for r in good.routes]),
        )
        claim_everything(prepared.problem, lanes[0])
        settings = {"steps": 200, "temperature": temperature, "cooling": 1, "absence": 1}
        for name, value in settings.items():
            lanes["annealing"][name] = value
        anneal(
            prepared.problem, lanes, 0, Batch(0, 0, False, np.ones(1), np.ones(1), np.array([1]))
        )
        costs.append(lanes[0]["tour"]["cost"])
    assert costs[0] <= good.cost + 1e-3 < costs[1]
