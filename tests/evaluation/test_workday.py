"""Breaks, reloads, releases, shipments and speeds, by hand and against brute force."""

import math
from dataclasses import replace

import day_oracle
import numpy as np
import pytest
from builders import WORKDAY, chance_of, with_workday

import fvrptw_fast as fv
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.model.route import visits_to


def street(*, nodes=None, **vehicle):
    """A yard, and two shops that are 40 and 60 minutes down one street."""
    return fv.Instance(
        ids=["yard", "a", "b"],
        coordinates=[(0, 0), (40, 0), (60, 0)],
        vehicles=[fv.Vehicle(**{"capacity": 10, "id": "van", **vehicle})],
        **nodes or {},
    )


def timeline(plan):
    return [(str(each.kind), each.start.mode) for each in plan.routes[0].activities]


def broken(plan):
    return [violation.constraint for violation in plan.violations]


def random_day(instance, vehicle, random):
    """A few stops in the order of their windows, with whole shipments and some reloads."""
    stops = set(random.choice(range(instance.depots, len(instance.ids)), 3).tolist())
    for shipment in instance.shipments:
        ends = {instance.ids.index(name) for name in shipment[:2]}
        stops |= ends if ends & stops else set()
    order = sorted(stops, key=lambda node: instance.window[node, 0])
    days = list(day_oracle.days_through(instance, vehicle, order))
    return days[int(len(days) * random.random() ** 3)]


@pytest.mark.parametrize("features", [*([name] for name in WORKDAY), None], ids=str)
def test_a_day_costs_what_brute_force_finds(features):
    held = 0
    for seed in range(40 if features else 400):
        instance = with_workday(seed, 6, features and [*features, "time_cost"])
        random = np.random.default_rng(seed)
        for vehicle in instance.vehicles:
            day = random_day(instance, vehicle, random)
            activities = visits_to(day, instance.depots)
            route = best_schedule(instance, vehicle, activities, chance_of(seed))
            truth = day_oracle.day_cost(instance, vehicle, day, *chance_of(seed))
            assert (math.inf if faults_of(route) else route.cost) == pytest.approx(truth, abs=1e-4)
            held += truth < math.inf
    assert held > 10


def test_a_break_is_taken_in_mid_road():
    instance = street(breaks=[((20, 20), 30)], nodes={"window": [(0, 999), (0, 70), (0, 999)]})
    plan = fv.evaluate(instance, [["a", "b"]])
    assert timeline(plan) == [("start", 0), ("break", 20), ("stop", 70), ("stop", 90), ("end", 150)]
    assert (plan.feasible, plan.routes[0].duration) == (True, 150)


def test_a_break_falls_into_a_wait():
    nodes = {"window": [(0, 999), (100, 110), (300, 310)]}
    plan = fv.evaluate(street(breaks=[((70, 200), 20)], loading=20, nodes=nodes), [["a", "b"]])
    assert timeline(plan)[1:4] == [("break", 70), ("stop", 100), ("stop", 300)]


def test_a_morning_route_waits_for_no_lunch():
    plan = fv.evaluate(street(breaks=[((700, 760), 30)]), [["a"]])
    assert timeline(plan) == [("start", 0), ("stop", 40), ("end", 80), ("break", 700)]
    assert plan.routes[0].duration == 80


def test_an_evening_route_has_its_lunch_behind_it():
    late = {"window": [(0, 2000), (900, 910), (0, 2000)]}
    plan = fv.evaluate(street(breaks=[((700, 760), 30)], time_cost=1, nodes=late), [["a"]])
    assert [kind for kind, _ in timeline(plan)] == ["break", "start", "stop", "end"]
    assert plan.routes[0].duration == 80


def test_a_break_that_makes_a_stop_late_breaks_the_plan():
    tight = {"window": [(0, 999), (0, 69), (0, 999)]}
    assert not fv.evaluate(street(breaks=[((20, 20), 30)], nodes=tight), [["a", "b"]]).feasible


def test_a_reload_waits_for_its_goods_and_takes_the_loading_time():
    goods = {"demand": [0, 8, 8], "release": [0, 0, 100]}
    plan = fv.evaluate(street(max_reloads=1, loading=5, nodes=goods), [["a", "yard", "b"]])
    assert timeline(plan)[1:] == [("stop", 45), ("reload", 100), ("stop", 165), ("end", 225)]
    assert (plan.feasible, plan.distance, plan.routes[0].load) == (True, 200, 8)
    assert broken(fv.evaluate(plan.instance, [["a", "b"]])) == ["capacity"]


def test_reloads_are_limited():
    instance = replace(
        fv.generate(3), vehicles=[fv.Vehicle(99, max_reloads=1)], window=None, windows=None
    )
    assert broken(fv.evaluate(instance, [[1, 0, 2, 0, 3]])) == ["max_reloads"]


@pytest.mark.parametrize(
    ("routes", "load", "faults"),
    [
        ([["b", "a"]], 10, []),
        ([["b", "a"]], 11, ["capacity"]),
        ([["a", "b"]], 1, ["shipment"]),
        ([["b", "yard", "a"]], 1, ["shipment", "shipment"]),
        ([["b"], ["a"]], 1, ["shipment", "shipment"]),
    ],
)
def test_a_shipment_stays_in_one_trip_and_in_order(routes, load, faults):
    instance = street(count=2, max_reloads=1, nodes={"shipments": [("b", "a", load)]})
    assert broken(fv.evaluate(instance, routes)) == faults


def test_a_slow_vehicle_takes_longer_over_the_same_distance():
    plan = fv.evaluate(street(speed_factor=0.5), [["a"]])
    assert (timeline(plan)[-1], plan.cost) == (("end", 160), 80)


@pytest.mark.parametrize(
    ("vehicle", "nodes", "cause", "words"),
    [
        ({"breaks": [((20, 20), 30)]}, {}, "break", "A break of vehicle 'van' is in the way"),
        ({}, {"release": [0, 25, 0]}, "release", "released at 25"),
        ({"speed_factor": 0.5}, {}, "window", "80"),
        ({}, {"shipments": [("b", "a", 1)]}, "shipment", "from 'b' to 'a'"),
        ({}, {"shipments": [("a", "b", 11)]}, "capacity", "11"),
    ],
)
def test_an_unserved_stop_gets_its_true_cause(vehicle, nodes, cause, words):
    instance = street(**vehicle, nodes={"window": [(0, 999), (0, 60), (0, 999)], **nodes})
    unserved = {each.customer: each for each in fv.solve(instance, iterations=200).plan.unserved}
    assert set(unserved) == ({"a", "b"} if instance.shipments else {"a"})
    assert unserved["a"].cause == cause
    assert words in unserved["a"].message


@pytest.mark.parametrize(
    ("vehicle", "nodes", "words"),
    [
        ({"breaks": [((700, 760), 30)], "window": (0, 600)}, {}, "fits no shift"),
        ({"breaks": [((70, 80), 30), ((0, 90), 5)]}, {}, "in the order of the day"),
        ({"breaks": [{"window": (1, 2)}]}, {}, "give its window and duration"),
        ({"breaks": [((0, 99), 1)] * 9}, {}, "the limit is 8"),
        ({"max_reloads": 1, "reload_depots": ["yart"]}, {}, "'yart'"),
        ({"speed_factor": 0}, {}, "speed_factor"),
        ({}, {"shipments": [{"from": "a"}]}, "shipment 1: to is missing"),
        ({}, {"shipments": [("a", "a")]}, "both its ends"),
        ({}, {"shipments": [("yard", "a")]}, "is the depot"),
        ({}, {"shipments": [("a", "b"), ("b", "a")]}, "shipment 2: .* in another shipment"),
        ({}, {"release": [0, -1, 0]}, "release"),
    ],
)
def test_a_contradiction_is_one_clear_error(vehicle, nodes, words):
    with pytest.raises(fv.InputError, match=words):
        street(**vehicle, nodes=nodes)
