"""The evaluator against exact fractions and fuzzy simulation."""

import math
from dataclasses import replace

import numpy as np
import oracle
import pytest
from builders import irregular

import fvrptw_fast as fv


@pytest.mark.parametrize("arithmetic", ["triangular", "exact"])
def test_evaluator_agrees_with_exact_fractions(arithmetic):
    random = np.random.default_rng(0)
    verdicts = set()
    for seed in range(300):
        instance = irregular(seed, 6)
        instance = replace(instance, vehicles=[instance.vehicles[1]])
        route = sorted(random.permutation(6)[:3] + 1, key=lambda c: instance.window[c, 0])
        alpha = float(random.choice([0.2, 0.5, 0.7, 0.95, 1]))
        plan = fv.evaluate(instance, [route], alpha=alpha, arithmetic=arithmetic)
        holds = (
            oracle.route_cost(instance, instance.vehicles[0], route, alpha, arithmetic) < math.inf
        )
        assert holds == (not plan.violations) == (plan.credibility >= alpha)
        assert (
            plan.credibility
            <= fv.evaluate(instance, [route], arithmetic="exact").credibility + 1e-9
        )
        verdicts.add(holds)
    assert verdicts == {True, False}


def simulated_credibility(instance, route, random, samples=200_000):
    """Zheng and Liu's fuzzy simulation of the event that every stop is on time."""
    vehicle = instance.vehicles[0]
    start = np.zeros(samples)
    membership = np.ones(samples)
    on_time = np.ones(samples, bool)
    level = random.random(samples)
    for here, there in zip([0, *route], [*route, 0], strict=True):
        low, mode, high = instance.travel_time[here, there]
        # Draws from within a random alpha-cut, leaning to its ends, where the suprema lie.
        ends = low + level * (mode - low), high - level * (high - mode)
        time = ends[0] + random.beta(0.1, 0.1, samples) * (ends[1] - ends[0])
        membership = np.minimum(membership, np.interp(time, [low, mode, high], [0, 1, 0]))
        leaves = start + instance.service[here] + (0 if here else vehicle.loading)
        start = np.maximum(leaves + time, instance.window[there, 0])
        on_time &= start <= instance.window[there, 1]
    return (membership[on_time].max(initial=0) + 1 - membership[~on_time].max(initial=0)) / 2


def test_exact_arithmetic_agrees_with_fuzzy_simulation():
    random = np.random.default_rng(1)
    telling = 0
    for seed in range(150):
        instance = irregular(seed, 4, closed=0)
        instance = replace(instance, vehicles=[instance.vehicles[1]])
        route = sorted(range(1, 5), key=lambda c: instance.window[c, 0])
        credibility = fv.evaluate(instance, [route], arithmetic="exact").credibility
        if 0 < credibility < 1 or seed < 4:
            telling += 0 < credibility < 1
            assert simulated_credibility(instance, route, random, 40_000) == pytest.approx(
                credibility, abs=0.01
            )
    assert telling > 15


def test_violations_name_route_stop_constraint_and_amount():
    distance = 10 * (1 - np.eye(4))
    distance[3, 0] = np.inf
    instance = fv.Instance(
        distance=distance,
        demand=[0, 6, 6, 1],
        window=[(0, 28), (0, 99), (0, 15), (0, 99)],
        vehicles=[fv.Vehicle(10)],
    )
    plan = fv.evaluate(instance, [[1, "2"], [1, 3]])
    assert {(v.route, v.stop, v.constraint, v.amount) for v in plan.violations} == {
        (1, "2", "window", 5),
        (1, "0", "return", 2),
        (1, None, "capacity", 2),
        (2, None, "fleet", 1),
        (2, "1", "duplicate", 1),
        (2, "0", "road", 1),
    }
    assert (plan.feasible, plan.cost) == (False, math.inf)
    assert [(u.customer, u.cause) for u in fv.evaluate(instance, [[1], [2]]).unserved] == [
        ("3", "missing")
    ]


def test_routes_without_vehicles_get_the_cheapest_assignment():
    instance = fv.Instance(
        distance=1 - np.eye(3),
        demand=[0, 1, 5],
        window=[(0, 99), (0, 5), (0, 99)],
        vehicles=[
            fv.Vehicle(9, id="dear", fixed_cost=50),
            fv.Vehicle(9, id="any"),
            fv.Vehicle(9, id="late", fixed_cost=1, window=(20, 99)),
        ],
    )
    plan = fv.evaluate(instance, [[2], [1]])
    assert [route.vehicle for route in plan.routes] == ["late", "any"]
    assert (plan.feasible, plan.cost) == (True, 5)
