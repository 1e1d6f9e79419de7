"""The descent against brute force."""

from dataclasses import replace
from functools import cache
from itertools import combinations, product

import oracle
import pytest
from builders import chance_of, one_type
from oracle import cost_of

import fvrptw_fast as fv


def descent_neighbours(routes):
    """Each pair of routes before and after an Or-opt, 2-opt or 2-opt* that joins two customers."""
    for route in routes:
        for i, j in combinations(range(len(route) + 1), 2):
            if j - i < len(route):
                yield [route], [route[:i] + route[i:j][::-1] + route[j:]]
            if j - i <= 3:
                rest = route[:i] + route[j:]
                for k in range(len(rest) + 1):
                    yield [route], [rest[:k] + route[i:j] + rest[k:]]
                for other in (other for other in routes if other is not route):
                    for k in range(len(other) + 1):
                        yield [route, other], [rest, other[:k] + route[i:j] + other[k:]]
    for one, other in combinations(routes, 2):
        for i in range(len(one) + 1):
            for j in range(len(other) + 1):
                yield [one, other], [one[:i] + other[j:], other[:j] + one[i:]]


@pytest.mark.parametrize("seed", range(12))
def test_no_plain_move_improves_the_descent(seed):
    instance = one_type(seed, 16)
    chance = chance_of(seed)
    plan = fv.solve(instance, method="vnd", restarts=1, **chance._asdict()).plan
    oracle.assert_holds(plan)
    route_cost = cache(lambda route: cost_of(instance, [route], chance))
    for before, after in descent_neighbours([tuple(route) for route in plan.routes]):
        assert sum(map(route_cost, after)) > sum(map(route_cost, before)) - 1e-4


@pytest.mark.parametrize("seed", range(5))
def test_a_dear_vehicle_gives_way_to_several_cheap_ones(seed):
    hired = fv.Vehicle(99, id="hired", fixed_cost=1e6)
    instance = replace(fv.generate(9, seed=seed), demand=[0] + [1] * 9, window=None)
    start = fv.evaluate(replace(instance, vehicles=[hired]), [range(1, 10)])
    fleet = [hired, fv.Vehicle(3, id="van", count=3, fixed_cost=1000)]
    plan = fv.solve(replace(instance, vehicles=fleet), method="vnd", restarts=1, initial=start).plan
    assert [route.vehicle for route in plan.routes] == ["van"] * 3


@pytest.mark.parametrize("seed", range(12))
def test_no_exchange_of_segments_improves_full_vehicles(seed):
    instance = fv.generate(20, seed=seed)
    fleet = [fv.Vehicle(5, count=4)]
    instance = replace(instance, window=None, demand=[0] + [1] * 20, vehicles=fleet)
    plan = fv.solve(instance, method="vnd", restarts=1, rcl_size=20).plan
    chance = chance_of(1)
    for one, other in combinations([list(route) for route in plan.routes], 2):
        before = cost_of(instance, [one, other], chance)
        for size in (1, 2, 3):
            for i, j in product(range(1, 5 - size), repeat=2):
                first = one[:i] + other[j : j + size] + one[i + size :]
                second = other[:j] + one[i : i + size] + other[j + size :]
                assert cost_of(instance, [first, second], chance) > before - 1e-4


def test_the_descent_inserts_whom_the_construction_left_out():
    instance = replace(fv.generate(5), window=None, vehicles=[fv.Vehicle(999)])
    assert fv.solve(instance, method="vnd", restarts=1, initial=[[1, 2]]).plan.feasible
