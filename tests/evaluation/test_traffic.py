"""Schedules in traffic, against brute force and cases that are worked by hand."""

import math
from dataclasses import replace

import day_oracle
import numpy as np
import pytest
from builders import ALPHAS, reasons_proven, with_traffic, with_workday

import fvrptw_fast as fv
from fvrptw_fast.evaluation.plans import promised_schedule
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import traffic_of

CASES = [
    ["time_cost"],
    ["time_cost", "windows", "speeds"],
    ["time_cost", "breaks"],
    ["max_duration", "breaks", "windows"],
    ["max_duration", "time_cost", "open", "releases"],
    ["breaks"],
]


def routes(features, seeds=range(40)):
    """Short routes that are likely to hold, each as a plan with one vehicle."""
    for seed in seeds:
        instance = with_traffic(seed, 6, features)
        instance = replace(instance, demand=None, vehicles=instance.vehicles[seed % 2 :][:1])
        stops = np.random.default_rng(seed).permutation(6)[: 1 + seed % 3] + 1
        stops = sorted(stops.tolist(), key=lambda node: instance.window[node, 0])
        yield fv.evaluate(instance, [stops], alpha=ALPHAS[seed % 6]), stops


def errand(traffic, time=60, window=(0, math.inf), **vehicle):
    return fv.Instance(
        distance=[[0, 1], [1, 0]],
        travel_time=[[[0] * 3, np.broadcast_to(time, 3)], [[0] * 3] * 2],
        window=[(0, math.inf), window],
        vehicles=[fv.Vehicle(1, **vehicle)],
        traffic=traffic,
    )


def test_the_pace_changes_in_mid_road():
    instance = errand({"from": [10, 20, 60], "factors": [1, 2, 0.5]})
    assert fv.evaluate(instance, [[1]]).routes[0].stops[0].start.mode == 70  # 20, 40 and 10 minutes


def test_a_break_may_sit_out_the_rush_hour():
    instance = errand(
        {"from": [0, 20, 50], "factors": [1, 9, 1]}, window=(0, 90), breaks=[((20, 20), 30)]
    )
    assert fv.evaluate(instance, [[1]]).routes[0].stops[0].start.mode == 20 + 30 + 40


def test_a_paid_driver_leaves_so_as_to_meet_the_quiet_hour():
    instance = errand({"from": [0, 100, 130], "factors": [2, 0.5, 3]}, time_cost=1, distance_cost=0)
    (route,) = fv.evaluate(instance, [[1]]).routes
    assert (route.departure, route.cost) == pytest.approx((100, 30))


def test_the_latest_departure_is_before_the_route_gets_too_long():
    instance = errand({"from": [0, 100, 500], "factors": [1, 2, 1]}, max_duration=70)
    assert fv.evaluate(instance, [[1]]).routes[0].latest_departure == pytest.approx(50)


@pytest.mark.parametrize("features", CASES, ids=str)
def test_a_route_costs_what_brute_force_finds(features):
    holding = 0
    for plan, stops in routes(features):
        truth = day_oracle.day_cost(
            plan.instance, plan.instance.vehicles[0], stops, plan.alpha, "exact"
        )
        assert (math.inf if plan.violations else plan.cost) == pytest.approx(truth, abs=1e-4)
        holding += not plan.violations
    assert holding > 10


def holds(plan, alpha, departure):
    route = replace(plan.routes[0], departure=departure)
    schedule = promised_schedule(replace(plan, alpha=alpha), route)
    return all(each.quantile <= each.window[1] + 1e-6 for each in schedule.activities)


@pytest.mark.parametrize("features", CASES, ids=str)
def test_the_credibility_and_the_latest_departure_are_the_last_that_hold(features):
    for plan, _ in routes(features):
        (route,) = plan.routes
        if not plan.violations:
            assert holds(plan, route.credibility, route.departure)
            assert route.credibility > 0.999 or not holds(
                plan, route.credibility + 1e-3, route.departure
            )
            last = min(route.latest_departure, 1e4)
            assert all(
                holds(plan, plan.alpha, t) for t in np.linspace(route.departure, last, 9).tolist()
            )
            assert last == 1e4 or not holds(plan, plan.alpha, last + 1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_a_factor_of_one_changes_nothing(seed):
    instance = with_workday(seed, 6)
    calm = replace(instance, traffic={"from": [0, 70, 150], "factors": [1, 1, 1]})
    stops = [[node, node + 1] for node in range(instance.depots, instance.depots + 6, 2)]
    one, other = (fv.evaluate(each, stops, arithmetic="exact") for each in (instance, calm))
    assert one.feasible == other.feasible
    late = {violation.route for violation in one.violations}
    for number, (mine, theirs) in enumerate(zip(one.routes, other.routes, strict=True), 1):
        assert number in late or mine.cost == pytest.approx(theirs.cost, abs=1e-4)


def test_arrays_and_the_mirror_agree_with_single_drives():
    traffic = traffic_of(with_traffic(1, 3))
    random = np.random.default_rng(0)
    classes, leaves, free = random.integers(3, size=200), *random.uniform(0, 300, (2, 200))
    times = traffic.driving_time(classes, leaves, free)
    assert times.tolist() == list(map(traffic.driving_time, classes, leaves, free))
    np.testing.assert_allclose(traffic.mirrored.driving_time(classes, -leaves - times, free), times)
    np.testing.assert_allclose(traffic.free_time(classes, leaves, leaves + times), free)


def test_a_stop_that_the_rush_hour_makes_late_is_proven_so():
    instance = errand({"from": [0, 10, 500], "factors": [1, 2, 0.5]}, window=(0, 100))
    (reason,) = reasons_proven(instance, ChanceConstraint(0.9, "exact")).values()
    assert "cannot start before 110" in reason.message


@pytest.mark.parametrize("seed", range(30))
def test_no_proof_rules_out_a_stop_that_can_be_served(seed):
    instance = with_traffic(seed, 4, ["max_duration", "speeds"])
    for node in reasons_proven(instance, ChanceConstraint(0.9, "exact")):
        others = set(range(1, 5)) - {node}
        days = [[node], *([node, o] for o in others), *([o, node] for o in others)]
        fleet = [vehicle for vehicle in instance.vehicles if vehicle.count]
        assert all(
            day_oracle.day_cost(instance, v, d, 0.9, "exact") == math.inf
            for v in fleet
            for d in days
        )


@pytest.mark.parametrize("features", CASES, ids=str)
def test_a_replay_of_crisp_times_is_the_schedule(features):
    for plan, stops in routes(features, range(12)):
        instance = replace(plan.instance, travel_time=2 * plan.instance.travel_time[:, :, 1])
        slow = fv.evaluate(instance, [stops])
        expected = {s.customer: max(s.start.mode - s.window[1], 0) for s in slow.routes[0].stops}
        if slow.distance < math.inf:
            assert fv.simulate(slow, days=1).minutes_late == pytest.approx(expected, abs=1e-5)
