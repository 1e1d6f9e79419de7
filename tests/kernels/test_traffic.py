"""The traffic build against brute force and the evaluator."""

import math
from dataclasses import replace
from itertools import product

import day_oracle
import numpy as np
import pytest
from builders import ALPHAS, with_traffic
from searching import annealed, quoted

import fvrptw_fast as fv
from fvrptw_fast.formats.plan_arguments import as_json
from fvrptw_fast.kernels import traffic as kernels
from fvrptw_fast.kernels.linked.visits import head_of
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import traffic_of
from fvrptw_fast.search.compile.traffic import traffic_table
from fvrptw_fast.search.engine import Solution

CASES = [["depots"], ["time_cost"], ["time_cost", "breaks"], ["max_duration", "windows"], None]


def test_a_drive_agrees_with_plain_python():
    traffic = traffic_of(with_traffic(1, 3))
    table = traffic_table(traffic.starts, traffic.factors)
    random = np.random.default_rng(0)
    for leaves in [*traffic.starts, *random.uniform(-50, 350, 200).tolist()]:
        road_class, free = int(random.integers(3)), random.uniform(0, 200)
        arrives = leaves + traffic.driving_time(road_class, leaves, free)
        assert kernels.period_at(table, leaves) == traffic.period_at(leaves)
        assert kernels.arrival_in(table, road_class, leaves, free) == pytest.approx(arrives)
        assert kernels.departure_for(table, road_class, arrives, free) == pytest.approx(
            leaves, abs=1e-9
        )


def assert_costs_are_true(instance, seed, within=1e-6):
    chance = ChanceConstraint(ALPHAS[seed % 6], "exact")
    prepared, lane = annealed(instance, seed, chance)
    tour = Solution.of(lane["tour"], 0)
    itineraries = prepared.decoder.itineraries(tour.items)
    plan = fv.evaluate(instance, as_json(instance, itineraries), **chance._asdict())
    assert not plan.violations
    if instance.penalty is None:
        assert -1e-3 < tour.cost - plan.cost < within * plan.cost + 1e-3
        assert lane["plan"]["cost"] == pytest.approx(tour.cost, abs=1e-2)
    return plan


@pytest.mark.parametrize("features", CASES, ids=str)
def test_steps_keep_every_rule_and_the_true_cost(features):
    for seed in range(12 if features else 80):
        assert_costs_are_true(with_traffic(seed, 20, features), seed)


def on_long_routes(seed, **limits):
    instance = fv.generate(60, seed=seed, features=["windows"] * (seed % 2))
    random = np.random.default_rng(seed)
    traffic = {
        "from": np.linspace(0, instance.window[0, 1], 8),
        "factors": random.uniform(0.3, 1, (2, 8)),
        "road_class": random.integers(2, size=instance.distance.shape),
    }
    paid = fv.Vehicle(400, count=20, time_cost=1, distance_cost=seed % 3, fixed_cost=100, **limits)
    return replace(instance, vehicles=[paid], traffic=traffic)


@pytest.mark.parametrize("breaks", [[], [((100, 160), 10)]])
@pytest.mark.parametrize("seed", range(6))
def test_a_larger_instance_gets_durations_that_can_be_had_and_are_nearly_the_least(seed, breaks):
    plan = assert_costs_are_true(on_long_routes(seed, max_duration=250, breaks=breaks), seed, 0.005)
    assert not plan.unserved


def excess_of_prices(seed):
    """By how much each place in the longest route of a searched plan is priced above its cost."""
    instance = on_long_routes(seed)
    chance = ChanceConstraint(0.9, "exact")
    prepared, lane = annealed(instance, seed, chance)
    problem, plan = prepared.problem, lane["plan"]
    route = int(plan["routes"]["size"][: plan["route_count"]].argmax())
    visits = [head_of(route)]
    for _ in range(plan["routes"][route]["size"]):
        visits.append(int(plan["visits"][visits[-1]]["next"]))
    nodes = problem.sites["node"][visits[1:]].tolist()
    before = fv.evaluate(instance, [nodes], alpha=0.9).cost
    excess = []
    for site, (k, place) in product(set(range(1, 61)) - set(visits), enumerate(visits)):
        if (quote := quoted(problem, plan, place, site)) < math.inf:
            stops = [*nodes[:k], problem.sites["node"][site], *nodes[k:]]
            excess.append(quote - (fv.evaluate(instance, [stops], alpha=0.9).cost - before))
    return excess


def test_a_quick_price_is_one_that_can_be_had_and_mostly_the_least():
    excess = [each for seed in range(8) for each in excess_of_prices(seed)]
    assert len(excess) > 50
    assert min(excess) > -1e-3
    assert np.median(excess) < 0.5


@pytest.mark.parametrize("seed", range(16))
def test_the_search_finds_the_optimum(seed):
    instance = with_traffic(seed, 4)
    plan = fv.solve(instance, alpha=0.75).plan
    unserved, cost = day_oracle.optimum(instance, 0.75, "exact")
    assert (len(plan.unserved), plan.cost) == (unserved, pytest.approx(cost, abs=1e-3))
