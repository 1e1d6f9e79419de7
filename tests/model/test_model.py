"""Fuzzy numbers, instances and the evaluator."""

import math
import pickle
from dataclasses import replace

import numpy as np
import oracle
import pytest
from builders import assert_same_instance, awkward
from hypothesis import given
from hypothesis import strategies as st

import fvrptw_fast as fv

triangles = st.lists(st.integers(0, 50), min_size=3, max_size=3).map(
    lambda v: fv.Triangular(*sorted(v))
)


@pytest.mark.parametrize(
    ("x", "membership", "possibility", "necessity", "credibility"),
    [
        (20, 0, 0, 0, 0),
        (35, 0.4, 0.4, 0, 0.2),
        (50, 1, 1, 0, 0.5),
        (60, 0.6, 1, 0.4, 0.7),
        (75, 0, 1, 1, 1),
    ],
)
def test_measures(x, membership, possibility, necessity, credibility):
    time = fv.Triangular(25, 50, 75)
    found = time.membership(x), time.possibility(x), time.necessity(x), time.credibility(x)
    assert found == pytest.approx((membership, possibility, necessity, credibility))


def test_arithmetic_is_by_component():
    one, other = fv.Triangular(1, 5, 6), fv.Triangular(2, 3, 9)
    assert sum([one, other, 1]) == fv.Triangular(4, 9, 16)
    assert one.max(other) == fv.Triangular(2, 5, 9)
    assert one.min(4) == fv.Triangular(1, 4, 4)
    assert one.alpha_cut(0.5) == (3, 5.5)
    with pytest.raises(ValueError, match="low <= mode <= high"):
        fv.Triangular(3, 2, 4)


@given(triangles, st.integers(1, 16), st.integers(-4, 220))
def test_quantile_is_where_credibility_reaches_alpha(time, sixteenths, quarters):
    alpha, x = sixteenths / 16, quarters / 4
    assert (time.credibility(x) >= alpha) == (time.quantile(alpha) <= x)


@pytest.mark.parametrize("arithmetic", ["triangular", "exact"])
def test_evaluator_agrees_with_exact_fractions(arithmetic):
    random, verdicts = np.random.default_rng(0), set()
    for seed in range(300):
        instance = awkward(seed, 6)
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
    vehicle, start = instance.vehicles[0], np.zeros(samples)
    membership, on_time, level = np.ones(samples), np.ones(samples, bool), random.random(samples)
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
    random, telling = np.random.default_rng(1), 0
    for seed in range(150):
        instance = awkward(seed, 4, closed=0)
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


def test_instance_neither_changes_nor_follows_its_arguments():
    distance = np.full((2, 2), 7.0)
    instance = fv.Instance(distance=distance, vehicles=[fv.Vehicle(1)])
    assert distance[0, 0] == 7
    distance[0, 1] = 9
    assert instance.distance.tolist() == [[0, 7], [7, 0]]
    assert instance.travel_time.shape == (2, 2, 3)
    for copy in (instance, pickle.loads(pickle.dumps(instance))):
        assert_same_instance(copy, instance)
        with pytest.raises(ValueError, match="read-only"):
            copy.distance[0, 1] = 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"demand": [0, -1]}, "customer '1': demand is -1"),
        ({"demand": [1]}, "demand has the shape"),
        ({"distance": [[0, math.nan], [1, 0]]}, "distance from '0' to '1'"),
        ({"distance": [[0, 1], [1]]}, "rows of equal length"),
        ({"window": [(0, 1), (5, 4)]}, "past midnight"),
        ({"vehicles": []}, "at least one vehicle"),
        ({"ids": ["a", "a"]}, "id 'a'"),
        ({"ids": map(str, range(10_002))}, "limit is 10,000"),
        ({"alpha": 0}, "alpha is 0"),
    ],
)
def test_bad_instances(change, words):
    with pytest.raises(fv.InputError, match=words):
        fv.Instance(**{"distance": 1 - np.eye(2), "vehicles": [fv.Vehicle(1)]} | change)


def test_generated_instances_are_seeded_and_servable():
    instance = fv.generate(60, seed=3)
    assert_same_instance(instance, fv.generate(60, seed=3))
    assert not np.array_equal(instance.distance, fv.generate(60, seed=4).distance)
    assert instance.is_fuzzy
    assert fv.evaluate(instance, [[c] for c in range(1, 61)], alpha=1).feasible
