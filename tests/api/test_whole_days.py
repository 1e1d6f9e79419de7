"""Plays whole days with random events, and checks each new plan against the one before it."""

import warnings
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest
from builders import chance_of, with_pins, with_traffic, with_workday, without

import fvrptw_fast as fv

CUSTOMERS = 14
EFFORT = {"restarts": 1, "iterations": 300, "threads": 1}


class Visit(NamedTuple):
    route: int
    trip: int
    loaded_at: float  # when its trip's loading began
    left_at: float  # and when the vehicle drove off with it
    stop: fv.Stop


def visits_in(plan):
    visits = {}
    for index, route in enumerate(plan.routes):
        stops = iter(route.stops)
        trip = -1
        for each in route.activities:
            if each.kind in ("start", "reload"):
                trip += 1
                loading = each.start.mode, each.start.mode + each.service
            elif each.kind == "stop":
                stop = next(stops)
                assert stop.customer not in visits
                visits[stop.customer] = Visit(index, trip, *loading, stop)
    return visits


def is_broken(route):
    return any(each.kind == "end" and each.status == "failed" for each in route.activities)


def is_past(visit, now):
    return visit.stop.status != "open" or visit.stop.start.mode < now - 1e-3


def orders_of(instance):
    """The stops that come and go together."""
    pairs = [list(each[:2]) for each in instance.shipments]
    paired = {name for pair in pairs for name in pair}
    return pairs + [[name] for name in instance.ids[instance.depots :] if name not in paired]


def random_statuses(random, plan, now, gone):
    statuses = {}
    for number, route in enumerate(plan.routes, 1):
        if random.random() < 0.3 and not is_broken(route):
            statuses[f"route {number}"] = str(
                random.choice(["broken down", "delayed 15", "delayed 60"])
            )
    for name, visit in visits_in(plan).items():
        if visit.stop.status == "open" and name not in gone and random.random() < 0.12:
            choices = (
                ["failed", "open", f"delivered {now}"] if is_past(visit, now) else ["cancelled"]
            )
            statuses[name] = str(random.choice(choices))
    return statuses


def assert_the_past_is_unchanged(before, after, now, statuses):
    later = visits_in(after)
    for route in before.routes:
        former = [visits_in(before)[stop.customer] for stop in route.stops]
        for place, visit in enumerate(former):
            if visit.stop.customer in statuses or not is_past(visit, now):
                break  # a report changes what is known of all that follows it
            found = later[visit.stop.customer]
            same = after.routes[found.route]
            assert (same.vehicle, same.departure) == (route.vehicle, route.departure)
            assert same.stops[place] == found.stop
            assert found.stop.status == visit.stop.status.replace("open", "done")
            assert list(found.stop.start) == pytest.approx([visit.stop.start.mode] * 3)
    for name, visit in later.items():
        assert (visit.stop.start.low >= now - 1e-4) or visit.stop.status != "open"
        assert visit.stop.start.high <= now or visit.stop.status == "open"
        assert visit.stop.status == "open" or name in visits_in(before)


def assert_no_goods_have_jumped(before, after, now, statuses):
    instance = after.instance
    earlier, later = visits_in(before), visits_in(after)
    origins = {each[1]: each[0] for each in instance.shipments}

    def van(plan, visit):
        route = plan.routes[visit.route]
        return route.vehicle, route.departure

    for name in later.keys() | (earlier.keys() & set(instance.ids)) - after.past.settled.keys():
        was, visit = earlier.get(name), later.get(name)
        has_demand = np.any(instance.demand[instance.ids.index(name)])
        origin = later.get(origins.get(name))
        is_collected = origin is not None and origin.stop.status == "done"
        if is_collected and name not in after.past.resent:
            assert (visit.route, visit.trip) == (origin.route, origin.trip)
        if visit and has_demand and visit.loaded_at < now - 1e-3:  # it has been loaded
            assert was.loaded_at < now and before.routes[was.route].vehicle == van(after, visit)[0]
            assert visit.left_at >= now or van(before, was) == van(after, visit)
        if not (was and has_demand and was.left_at < now - 1e-3):
            continue
        on_its_route = {stop.customer for stop in before.routes[was.route].stops}
        if was.trip and on_its_route & statuses.keys():  # its reload may not have been reached
            continue
        is_resent = name in after.past.resent and f"route {was.route + 1}" in statuses
        if (
            is_resent
            and statuses[f"route {was.route + 1}"] == "broken down"
            and not is_past(was, now)
        ):
            assert visit is None or visit.loaded_at >= now - 1e-3
        elif not is_resent:
            assert van(after, visit) == van(before, was)


def assert_no_order_is_lost(plan):
    unserved = [entry.customer for entry in plan.unserved]
    accounted = [*visits_in(plan), *unserved, *plan.skipped, *plan.past.settled]
    assert sorted(accounted) == sorted(plan.instance.ids[plan.instance.depots :])


def assert_lateness_is_reported(plan):
    broken = {(each.constraint, each.route - 1) for each in plan.violations}
    for name, visit in visits_in(plan).items():
        if visit.stop.credibility < plan.alpha and ("road", visit.route) not in broken:
            assert name in {each.stop for each in plan.violations}
    assert not {constraint for constraint, _ in broken} & {"fleet", "shipment", "preloaded"}


def assert_the_rest_can_be_driven(plan):
    instance = plan.instance
    for route in () if instance.traffic else plan.routes:
        speed = next(v.speed_factor for v in instance.vehicles if v.id == route.vehicle)
        placed = [each for each in route.activities if each.node is not None]
        for one, other in pairwise(placed):
            if one.status == "open":
                road = instance.travel_time[one.node, other.node, 1] / speed
                assert other.start.mode >= one.start.mode + one.service + road - 1e-6
        lengths = [instance.distance[one.node, other.node] for one, other in pairwise(placed)]
        assert route.distance == pytest.approx(sum(lengths)) or np.inf in lengths


def assert_reads_back(plan, path):
    fv.write(plan, path)
    again = fv.read_plan(path, plan.instance, alpha=plan.alpha, arithmetic=plan.arithmetic)
    assert again.cost == pytest.approx(plan.cost)
    assert again.past == plan.past
    assert [v.constraint for v in again.violations] == [v.constraint for v in plan.violations]
    for name, visit in visits_in(plan).items():
        assert list(visits_in(again)[name].stop.start) == pytest.approx(list(visit.stop.start))


def day_of(seed):
    whole = (with_workday, with_pins, with_workday, with_traffic)[seed % 4](seed, CUSTOMERS)
    chance = chance_of(seed)._asdict() | ({"arithmetic": "exact"} if whole.traffic else {})
    return whole, chance


@pytest.mark.parametrize("seed", range(40))
def test_a_day_with_random_events_keeps_its_past_its_goods_and_its_orders(seed, tmp_path):
    random = np.random.default_rng(seed)
    whole, chance = day_of(seed)
    orders = orders_of(whole)
    pinned = {name for v in whole.vehicles for name in (*v.first_stops, *v.preloaded)}
    coming = [order for order in orders[::4] if not pinned & set(order)]
    gone = {name for order in coming for name in order}
    plan = fv.solve(without(whole, gone), **chance, **EFFORT).plan
    path = tmp_path / "plan.json"
    fv.write(plan, path)
    for now in np.cumsum(random.uniform(15, 70, 4)).tolist():
        gone -= set(coming.pop() if coming else ())
        visits = visits_in(plan)
        cancelled = orders[random.integers(len(orders))]
        is_too_late = any(name in visits and is_past(visits[name], now) for name in cancelled)
        if len(visits) > 4 and not is_too_late:
            gone |= set(cancelled)
        statuses = random_statuses(random, plan, now, gone)
        with warnings.catch_warnings(action="ignore"):
            given = path if seed % 2 else plan
            after = fv.replan(without(whole, gone), given, now, statuses=statuses, **EFFORT).plan

        assert_the_past_is_unchanged(plan, after, now, statuses)
        assert_no_goods_have_jumped(plan, after, now, statuses)
        assert_no_order_is_lost(after)
        assert_lateness_is_reported(after)
        assert_the_rest_can_be_driven(after)
        assert_reads_back(after, path)
        assert 0 <= fv.simulate(after, days=5).days_on_time <= 1
        plan = after


@pytest.mark.parametrize("seed", range(24))
def test_a_day_without_events_holds_to_its_end(seed):
    whole, chance = day_of(seed)
    plan = fv.solve(whole, **chance | {"alpha": max(chance["alpha"], 0.5)}, **EFFORT).plan
    for now in (*range(20, 300, 50), 999):
        after = fv.replan(whole, plan, now, **EFFORT).plan
        assert not after.violations
        assert len(after.unserved) <= len(plan.unserved)
        # To the search, a paid driver who has finished costs nothing more until now.
        is_paid = any(vehicle.time_cost for vehicle in whole.vehicles)
        assert len(after.unserved) < len(plan.unserved) or after.cost <= plan.cost + 1e-3 or is_paid
        assert_the_past_is_unchanged(plan, after, now, {})
        assert_no_goods_have_jumped(plan, after, now, {})
        plan = after
    assert all(visit.stop.status == "done" for visit in visits_in(plan).values())
