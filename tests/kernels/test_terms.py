"""The evaluator and the kernels under a VROOM problem's terms, against brute force."""

import math
from fractions import Fraction

import numba
import numpy as np
import pytest
from searching import annealed, quoted
from vroom_oracle import optimum, orders_of, route_cost
from vroom_problems import FEATURES, drawn_problem
from vrooms import instance_of, on_a_line

import fvrptw_fast as fv
from fvrptw_fast.kernels.linked.rules.optional import credit_for
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE, head_of
from fvrptw_fast.kernels.problem import PINNED
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.search.compile.terms import relaxed
from fvrptw_fast.search.engine import Solution

EXACT = ChanceConstraint(0.75, "exact")
SPREAD = {"spread": [0.5, 1, 1.5]}
FACTOR = Fraction(5, 4)  # that spread's quantile at that alpha
CASES = [*([name, "windows"] for name in FEATURES), None]


def tasks_by_node(problem, instance):
    return dict(
        enumerate((task for order in orders_of(problem) for task in order), instance.depots)
    )


def test_the_evaluator_agrees_with_the_oracle():
    verdicts = []
    for seed in range(150):
        problem = drawn_problem(seed, 8, [n for n in FEATURES[seed % 3 :: 2] if n != "shipments"])
        instance = instance_of(problem | {"options": SPREAD})
        tasks = tasks_by_node(problem, instance)
        nodes = np.random.default_rng(seed).permutation(list(tasks))[: 1 + seed % 4].tolist()
        route = {"vehicle": "0", "stops": [instance.ids[node] for node in nodes]}
        plan = fv.evaluate(instance, {"routes": [route]}, alpha=0.75, arithmetic="exact")
        expected = route_cost(problem, problem["vehicles"][0], [tasks[n] for n in nodes], FACTOR)
        assert (math.inf if plan.violations else plan.cost) == pytest.approx(float(expected)), seed
        verdicts.append(not plan.violations)
    assert 30 < sum(verdicts) < 120


@pytest.mark.parametrize("features", CASES, ids=str)
def test_steps_keep_every_rule_and_the_true_cost(features):
    for seed in range(6 if features else 60):
        problem = drawn_problem(seed, 30, features)
        instance = instance_of(problem | {"options": SPREAD})
        tasks = tasks_by_node(problem, instance)
        prepared, lane = annealed(instance, seed, EXACT)
        tour = Solution.of(lane["tour"], 0)
        cost = 0
        for route in prepared.decoder.itineraries(tour.items):
            served = [tasks.pop(node) for node in route.customers]
            cost += route_cost(problem, problem["vehicles"][route.vehicle], served, FACTOR)
        assert tour.cost == pytest.approx(float(cost), rel=1e-6)
        assert lane["plan"]["cost"] == pytest.approx(float(cost), rel=1e-5)
        assert tour.missing == sum(1 + PINNED * task.get("priority", 0) for task in tasks.values())


def test_an_insertion_is_priced_truly():
    priced = 0
    for seed in range(25):
        problem = drawn_problem(
            seed, 16, ["setup", "types", "costs", "profiles", "breaks", "limits"]
        )
        instance = instance_of(problem | {"options": SPREAD})
        tasks = tasks_by_node(problem, instance)
        prepared, lane = annealed(instance, seed, EXACT)
        plan = lane["plan"]
        nodes = prepared.problem.sites["node"]
        route = next(
            r for r in range(FIRST_ROUTE, plan["route_count"]) if plan["routes"][r]["size"]
        )
        vehicle = problem["vehicles"][prepared.decoder.vehicles[plan["routes"][route]["kind"]][0]]
        visits = [head_of(route)]
        for _ in range(plan["routes"][route]["size"]):
            visits.append(int(plan["visits"][visits[-1]]["next"]))
        served = [tasks[nodes[site]] for site in visits[1:]]
        before = route_cost(problem, vehicle, served, FACTOR)
        for site in set(range(prepared.problem.rules.depots, len(nodes))) - set(visits):
            for k, place in enumerate(visits):
                longer = [*served[:k], tasks[nodes[site]], *served[k:]]
                expected = float(route_cost(problem, vehicle, longer, FACTOR) - before)
                assert quoted(prepared.problem, plan, place, site) == pytest.approx(
                    expected, abs=0.01
                )
                priced += expected < math.inf
    assert priced > 100


@pytest.mark.parametrize("seed", range(40))
def test_the_search_finds_the_optimum(seed):
    problem = drawn_problem(seed, 5)
    instance = instance_of(problem)
    plan = fv.solve(instance, restarts=6, iterations=1_000, threads=1).plan
    served = [node for route in plan.routes for node in route]
    found = instance.terms.priorities[served].sum(), len(served), plan.cost
    assert found == pytest.approx(optimum(problem))


def test_a_priority_weighs_mildly_only_while_absences_grow():
    prepared, lane = annealed(instance_of(on_a_line({"priority": 50}, {})), 0, EXACT)
    credit = numba.njit(lambda problem, state, site: credit_for(problem, state, site))
    ratios = []
    for grows in (True, False):
        lane["annealing"]["absence_growth"] = grows
        urgent, ordinary = (
            credit(prepared.problem, lane["annealing"], s) for s in prepared.site_of[1:]
        )
        ratios.append(urgent / ordinary)
    assert ratios == [8, 1 + 50 * PINNED]


@pytest.mark.parametrize(
    ("problem", "is_exact"),
    [
        (on_a_line({"setup": 5}, {"setup": 5}, costs={"per_km": 9}), True),
        (on_a_line({"setup": 5}, {"location_index": 1}), False),
        (on_a_line({"priority": 1}), False),
        (on_a_line({}, max_travel_time=900), False),
    ],
)
def test_only_terms_that_matter_reach_the_kernels(problem, is_exact):
    assert relaxed(instance_of(problem)).is_exact == is_exact
