"""Joins what is done and a plan for the rest of the day into one plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fvrptw_fast.evaluation.constraints.loads import trip_loads
from fvrptw_fast.evaluation.constraints.windows import lateness_of
from fvrptw_fast.evaluation.midday.day import day_so_far, longest_first
from fvrptw_fast.evaluation.midday.earlier import EarlierPlan
from fvrptw_fast.evaluation.midday.rest import RestOfDay, distance_so_far, usual_times_from
from fvrptw_fast.evaluation.plans import build_plan, stops_in
from fvrptw_fast.evaluation.schedule import break_off_duty, route_cost
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import penalty_of
from fvrptw_fast.model.past import BROKEN_DOWN, Hold, Reports, RouteSoFar
from fvrptw_fast.model.plan import Plan, Violation
from fvrptw_fast.model.route import (
    ActivityKind,
    Route,
    ScheduledActivity,
    Status,
    customers_in,
    outline_in,
    so_far_of,
    with_activities,
)
from fvrptw_fast.model.windows import Window

_Entry = tuple[Route, list[Violation]]


def plan_since(
    instance: Instance, earlier: EarlierPlan, now: float, chance: ChanceConstraint, objective: str
) -> Plan:
    """Judge a plan as it was made at the time `now`, in the course of its day."""
    rest = RestOfDay(instance, day_so_far(instance, earlier, now, Reports()))
    left = rest.planned_routes(earlier).all
    return whole_plan(rest, build_plan(rest.instance, left, chance, objective=objective))


def whole_plan(rest: RestOfDay, plan: Plan) -> Plan:
    """Return the plan for the whole day, given one for its rest with all vehicles that have begun.

    A route that has begun keeps its number, as far as the routes before it are still there.
    """
    instance = rest.whole
    units = dict(zip((vehicle.id for vehicle in plan.instance.vehicles), rest.units, strict=False))
    ongoing = {route.former: route for route in rest.day.routes if route.has_left}
    entries: list[_Entry] = []
    for number, route in enumerate(plan.routes, 1):
        unit = units[route.vehicle]
        so_far = unit.so_far
        if so_far and so_far.end and len(route) == 1:  # it has ended, and gets no more work
            continue
        if so_far:
            ongoing.pop(so_far.former, None)
        joined = _joined(rest, route, unit.vehicle, so_far)
        # Breaks are judged again, as the rest of the day has moved an overdue one's window.
        own = [v for v in plan.violations if v.route == number and v.constraint != "break"]
        entries.append((joined, [*own, *_late_breaks(instance, plan.alpha, joined)]))
    entries += [(_ended(instance, route), []) for route in ongoing.values() if route.end]

    held = [*rest.day.past.held, *(_until_back(route) for route, _ in entries if not route.stops)]
    entries = _in_former_order([entry for entry in entries if entry[0].stops])
    routes = tuple(route for route, _ in entries)
    violations = tuple(
        replace(each, route=number, stop=each.stop if each.stop in instance.ids else None)
        for number, (_, own) in enumerate(entries, 1)
        for each in own
    )
    penalties = (penalty_of(instance, instance.ids.index(name)) for name in plan.skipped)
    return replace(
        plan,
        instance=instance,
        cost=math.fsum([*(route.cost for route in routes), *penalties]),
        distance=math.fsum(route.distance for route in routes),
        credibility=min((route.credibility for route in routes), default=1.0),
        routes=routes,
        violations=violations,
        past=rest.day.past._replace(held=longest_first(held, rest.day.past.now)),
    )


def _until_back(route: Route) -> Hold:
    """Return what remains of a route that has left and serves nobody, which no plan lists."""
    so_far = so_far_of(route)
    return Hold(route.vehicle, BROKEN_DOWN if so_far and so_far.is_broken else route.back.mode)


def _in_former_order(entries: list[_Entry]) -> list[_Entry]:
    """Return the entries with each route that has begun at its index, and the others in between."""
    ordered = [entry for entry in entries if so_far_of(entry[0]) is None]
    begun = {so_far.former: entry for entry in entries if (so_far := so_far_of(entry[0]))}
    for index in sorted(begun):
        ordered.insert(index, begun[index])
    return ordered


def _joined(rest: RestOfDay, route: Route, vehicle: int, so_far: RouteSoFar | None) -> Route:
    """Return a route of the rest of the day with the whole day's nodes, after all that is done."""
    instance = rest.whole
    ahead = [
        each if each.node is None else replace(each, node=rest.nodes[each.node])
        for each in route.activities
    ]
    route = replace(route, vehicle=instance.vehicles[vehicle].id)
    if so_far is None or not so_far.has_left:
        return _with_day(instance, route, ahead, so_far)

    anchor = [each.kind for each in ahead].index(ActivityKind.STOP)
    ahead = ahead[anchor + 1 :]
    taken = so_far.count_of(ActivityKind.BREAK)
    windows = (each.window for each in instance.vehicles[vehicle].breaks[taken:])
    ahead = [
        _in_window(each, next(windows)) if each.kind is ActivityKind.BREAK else each
        for each in ahead
    ]
    done = tuple(each for each in so_far.done if each.kind is not ActivityKind.END)
    position = so_far.position
    following = next((each.node for each in ahead if each.node is not None), None)
    if following is not None and (position.heading is not None or so_far.end):
        way = float(usual_times_from(instance, position)[following])
        position = position._replace(heading=following, ahead=way)
    route = replace(route, departure=so_far.departure, latest_departure=so_far.departure)
    so_far = so_far._replace(done=done, position=position)
    return _with_day(instance, route, [*done, *ahead], so_far)


def _in_window(rest: ScheduledActivity, window: Window) -> ScheduledActivity:
    """Return a break in its true window, which an overdue one has missed for certain."""
    is_overdue = window[1] < rest.window[1]
    return replace(rest, window=window, credibility=0.0 if is_overdue else rest.credibility)


def _late_breaks(instance: Instance, alpha: float, route: Route) -> Iterator[Violation]:
    for each in route.activities:
        if each.kind is ActivityKind.BREAK and each.status is Status.OPEN:
            for fault in lateness_of(instance, alpha, each, each.window[1]):
                yield Violation(0, None, fault.constraint, fault.amount, fault.message)


def _ended(instance: Instance, so_far: RouteSoFar) -> Route:
    """Return a route of which nothing is left to do."""
    vehicle = instance.vehicles[so_far.vehicle]
    end = so_far.end
    assert end is not None
    distance = distance_so_far(instance, so_far)
    duration = end.start.mode - so_far.departure + vehicle.loading
    route = Route(
        vehicle=vehicle.id,
        customers=(),
        distance=distance,
        load=0.0,
        credibility=1.0,
        departure=so_far.departure,
        back=end.start,
        back_credibility=1.0,
        stops=(),
        cost=float(route_cost(vehicle, distance, duration)),
        duration=duration,
        latest_departure=so_far.departure,
    )
    breaks = vehicle.breaks[so_far.count_of(ActivityKind.BREAK) :]
    off_duty = (replace(break_off_duty(rest, end), credibility=1.0) for rest in breaks)
    return _with_day(instance, route, [*so_far.done, *off_duty], so_far)


def _with_day(
    instance: Instance, route: Route, day: Sequence[ScheduledActivity], so_far: RouteSoFar | None
) -> Route:
    """Return the route with these activities, and with the stops and the load that go with them."""
    route = replace(
        route,
        customers=customers_in(day),
        stops=stops_in(instance, day),
        credibility=min(each.credibility for each in day),
        _outline=outline_in(day),
        _so_far=so_far,
    )
    load = trip_loads(instance, with_activities(route, day))[0]
    return with_activities(replace(route, load=load), day)
