"""Evaluates routes, wherever they were made, and turns them into a Plan."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Integral

from fvrptw_fast.display.wording import counted
from fvrptw_fast.evaluation.assignment import assign_vehicles
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.loads import trip_load
from fvrptw_fast.evaluation.course import course_of
from fvrptw_fast.evaluation.departure import balanced_schedules, best_schedule
from fvrptw_fast.evaluation.schedule import Departure, Schedule
from fvrptw_fast.model.errors import InputError, confidence, one_of, shown, suggestion
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import customers_of, has_reloads, penalty_of, vehicle_named
from fvrptw_fast.model.options import ARITHMETICS, DEFAULT_ALPHA, option
from fvrptw_fast.model.plan import Plan, Unserved, Violation
from fvrptw_fast.model.route import (
    ANY_VEHICLE,
    Activity,
    ActivityKind,
    Itinerary,
    Outline,
    Route,
    ScheduledActivity,
    Status,
    Stop,
    customers_in,
    outline_in,
    outline_of,
    so_far_of,
    stops_at,
    visits_to,
    with_activities,
)


def chance_constraint_for(
    instance: Instance, alpha: float | None, arithmetic: str | None
) -> ChanceConstraint:
    """Check the arguments, and fill in the instance's own values or else the defaults."""
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an Instance; get one from read() or example()")
    level = instance.alpha or DEFAULT_ALPHA
    if alpha is not None:
        level = confidence(alpha, option("alpha"))
    return ChanceConstraint(level, arithmetic_for(instance, arithmetic))


def arithmetic_for(instance: Instance, arithmetic: str | None) -> str:
    """Return the arithmetic that is asked for, or else the instance's default."""
    if arithmetic is None:
        return "exact" if instance.traffic else "triangular"
    one_of(option("arithmetic"), arithmetic, ARITHMETICS)
    if instance.traffic and arithmetic != "exact":
        raise InputError(
            f"{instance.name} has traffic by time of day, which triangular arithmetic cannot "
            f"add up; leave out {option('arithmetic')}, or give {option('arithmetic', 'exact')}"
        )
    return arithmetic


class Names:
    """Finds an instance's customers and vehicles by what a plan calls them."""

    def __init__(self, instance: Instance, *, lenient: bool = False) -> None:
        """If `lenient`, an id that the instance lacks is passed over, and otherwise an error."""
        self.lenient = lenient
        self._ids = instance.ids
        self._nodes = customers_of(instance)
        self.customers = {instance.ids[node]: node for node in self._nodes}
        self.vehicles = {vehicle.id: k for k, vehicle in enumerate(instance.vehicles)}
        depots = range(instance.depots if has_reloads(instance) else 0)
        self._reloads: dict[object, int] = {
            name: node for node in depots for name in (node, instance.ids[node])
        }

    def activities(self, names: Iterable[object]) -> tuple[Activity, ...]:
        """Return a stop for each customer and, if any vehicle may reload, a reload for a depot."""
        nodes = (self._node(name) for name in names if not self._is_gone(name))
        return visits_to(nodes, self._nodes.start)

    def stops(self, names: Iterable[object]) -> tuple[str, ...]:
        """Return the ids of the customers among the names, with those that are gone."""
        ids = (str(name) if self._is_gone(name) else self._ids[self._node(name)] for name in names)
        depots = self._ids[: self._nodes.start]
        return tuple(name for name in ids if name not in depots)

    def _node(self, name: object) -> int:
        is_reload = isinstance(name, str | Integral) and name in self._reloads
        return self._reloads[name] if is_reload else self.customer(name)

    def _is_gone(self, name: object) -> bool:
        return self.lenient and isinstance(name, str) and self.get(name) is None

    def get(self, name: str) -> int | None:
        """Return the node of a customer or of a depot for reloads, or None for any other id."""
        return self.customers.get(name, self._reloads.get(name, self._unpadded.get(name)))

    def customer(self, name: object) -> int:
        """Return the node of a customer that is given by its id or its node."""
        if isinstance(name, str):
            if (node := self.get(name)) is None or node not in self._nodes:
                hint = suggestion(name, self.customers)
                raise InputError(
                    f"the instance has no customer {shown(name)}{hint}; mend or remove it"
                )
            return node
        if not isinstance(name, Integral) or int(name) not in self._nodes:
            raise InputError(
                f"there is no customer number {shown(name)}; they run from {self._nodes.start} to "
                f"{self._nodes.stop - 1}, and no depot is listed"
            )
        return int(name)

    @cached_property
    def _unpadded(self) -> dict[str, int | None]:
        """The nodes by their ids without leading zeros, as a stored plan may have them."""
        nodes: dict[str, int | None] = {}
        for name, node in self.customers.items():
            if name.isdecimal():
                bare = name.lstrip("0")
                nodes[bare] = None if bare in nodes else node
        return nodes

    def vehicle(self, name: str | None) -> int:
        """Return the index of the vehicle with this id, or ANY_VEHICLE for None."""
        if name is None:
            return ANY_VEHICLE
        if name not in self.vehicles:
            known = ", ".join(map(shown, list(self.vehicles)[:10]))
            raise InputError(f"the instance has no vehicle {shown(name)}; choose from {known}")
        return self.vehicles[name]


def build_plan(
    instance: Instance,
    itineraries: Sequence[Itinerary],
    chance: ChanceConstraint,
    explain: Callable[[int], Unserved | None] = lambda _: None,
    *,
    objective: str = "cost",
) -> Plan:
    """Schedule and judge the itineraries. `explain` tells why a customer is in none of them."""
    itineraries = assign_vehicles(
        instance, [itinerary for itinerary in itineraries if itinerary.customers], chance
    )
    days = [(instance.vehicles[vehicle], activities) for vehicle, activities in itineraries]
    if objective == "balance":
        routes = balanced_schedules(instance, days, chance)
    else:
        routes = [best_schedule(instance, *day, chance, most_credible=True) for day in days]
    return replace(plan_of(instance, routes, chance, explain), objective=objective)


def plan_of(
    instance: Instance,
    routes: Sequence[Schedule],
    chance: ChanceConstraint,
    explain: Callable[[int], Unserved | None],
) -> Plan:
    """Judge routes that have their times. `explain` tells why a customer is in none of them."""
    violations = [*_broken_rules(routes), *_overuse(instance, routes)]
    served = {customer for route in routes for customer in route.customers}
    left = [node for node in customers_of(instance) if node not in served]
    skipped = [node for node in left if penalty_of(instance, node) < math.inf]
    absent = [node for node in left if penalty_of(instance, node) == math.inf]
    missing = "It is in no route. Add it to one, or let solve --initial find it a place."
    costs = [*(route.cost for route in routes), *(penalty_of(instance, node) for node in skipped)]
    return Plan(
        instance=instance,
        alpha=chance.alpha,
        arithmetic=chance.arithmetic,
        cost=math.fsum(costs),
        distance=math.fsum(route.distance for route in routes),
        credibility=min((route.credibility for route in routes), default=1.0),
        routes=tuple(map(_route, routes)),
        unserved=tuple(
            explain(node) or Unserved(instance.ids[node], "missing", missing) for node in absent
        ),
        violations=tuple(sorted(violations, key=lambda violation: violation.route)),
        skipped=tuple(instance.ids[node] for node in skipped),
    )


def _route(schedule: Schedule) -> Route:
    instance = schedule.instance
    day = schedule.whole_day
    end = schedule.activities[-1]
    route = Route(
        vehicle=schedule.vehicle.id,
        customers=schedule.customers,
        distance=schedule.distance,
        load=trip_load(instance, schedule.trips[0]),
        credibility=schedule.credibility,
        departure=schedule.departure.time,
        back=end.arrival,
        back_credibility=end.credibility,
        stops=stops_in(instance, day),
        cost=schedule.cost,
        duration=schedule.duration,
        latest_departure=schedule.departure.latest,
        _outline=outline_in(day),
    )
    return with_activities(route, day)


def stops_in(instance: Instance, day: Sequence[ScheduledActivity]) -> tuple[Stop, ...]:
    """Return the stops among a route's activities."""
    visits = (each for each in day if each.kind is ActivityKind.STOP)
    return tuple(
        Stop(instance.ids[node], at.arrival, at.start, at.credibility, at.window, at.status.value)
        for node, at in zip(customers_in(day), visits, strict=True)
    )


def itineraries_in(plan: Plan) -> list[Itinerary]:
    """Return the itineraries of a plan that the evaluator has made."""
    fleet = {vehicle.id: index for index, vehicle in enumerate(plan.instance.vehicles)}
    return [
        Itinerary(fleet[route.vehicle], outline_in(route.activities).activities)
        for route in plan.routes
    ]


def promised_schedule(plan: Plan, route: Route) -> Schedule:
    """Schedule a route from the departure, the windows and the order that it states."""
    instance = plan.instance
    vehicle = vehicle_named(instance, route.vehicle)
    chance = ChanceConstraint(plan.alpha, plan.arithmetic)
    activities, breaks = outline_of(route) or Outline(stops_at(route.customers), ())
    if len(breaks) != len(vehicle.breaks):  # a caller has built the route, or has changed it
        breaks = best_schedule(instance, vehicle, activities, chance).course.breaks
    course = course_of(instance, vehicle, activities)
    so_far = so_far_of(route)
    if so_far and so_far.has_left:
        course = course.resumed(so_far)
        breaks = breaks[len(breaks) - len(course.vehicle.breaks) :]
    course = course.with_breaks(breaks)
    stops = iter(route.stops)
    windows = []
    for leg in course.legs[:-1]:
        stop = next(stops) if leg.activity.kind is ActivityKind.STOP else None
        windows.append(stop.window if stop and stop.status == Status.OPEN else leg.offered[0])
    if any(len(each.windows) > 1 for each in course.break_terms):  # which a route does not state
        afresh = best_schedule(instance, vehicle, activities, chance, most_credible=True)
        course, windows = afresh.course, list(afresh.departure.windows)
    departure = Departure(max(route.departure, course.earliest), route.latest_departure, windows)
    return Schedule(instance, chance, course, departure)


def with_all_activities(plan: Plan) -> Plan:
    """Return the plan with activities also in those routes that a caller has built or copied."""
    if all(route.activities for route in plan.routes):
        return plan
    routes = (with_activities(replace(route), _promised_day(plan, route)) for route in plan.routes)
    return replace(plan, routes=tuple(routes))


def _promised_day(plan: Plan, route: Route) -> list[ScheduledActivity]:
    day = promised_schedule(plan, route).whole_day
    so_far = so_far_of(route)
    done = so_far.done if so_far else ()
    return [*done, *day[sum(each.kind is not ActivityKind.BREAK for each in done) :]]


def _broken_rules(routes: Sequence[Schedule]) -> Iterator[Violation]:
    for number, route in enumerate(routes, 1):
        for fault in faults_of(route):
            stop = None if fault.node is None else route.instance.ids[fault.node]
            yield Violation(number, stop, fault.constraint, fault.amount, fault.message)


def _overuse(instance: Instance, routes: Sequence[Schedule]) -> Iterator[Violation]:
    """Yield a violation for each surplus vehicle, and for each customer that is served again."""
    used: Counter[str] = Counter()
    first_route: dict[int, int] = {}
    for number, route in enumerate(routes, 1):
        vehicle = route.vehicle
        used[vehicle.id] += 1
        if (over := used[vehicle.id] - vehicle.count) > 0:
            message = f"The fleet has only {counted(vehicle.count, 'vehicle')} {shown(vehicle.id)}."
            yield Violation(number, None, "fleet", float(over), message)
        for customer in route.customers:
            if customer in first_route:
                name = instance.ids[customer]
                message = f"{shown(name)} is served in route {first_route[customer]} already."
                yield Violation(number, name, "duplicate", 1.0, message)
            first_route.setdefault(customer, number)
