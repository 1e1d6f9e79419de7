"""Judges routes, wherever they were made, and turns them into a Plan."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from numbers import Integral

from fvrptw_fast.judge.assignment import ANY_VEHICLE, Trip, assign_vehicles
from fvrptw_fast.judge.schedule import Chance, Timing, load_of, timings
from fvrptw_fast.model.choices import ARITHMETICS, DEFAULT_ALPHA
from fvrptw_fast.model.errors import InputError, confidence, one_of, shown, suggestion
from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.instance import Instance, shift
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.plan import Plan, Route, Stop, Unserved, Violation
from fvrptw_fast.model.wording import counted, credibility_text, number_text


def chance_for(instance: Instance, alpha: float | None, arithmetic: str) -> Chance:
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an Instance; get one from read() or example()")
    level = (instance.alpha or DEFAULT_ALPHA) if alpha is None else confidence(alpha)
    return Chance(level, one_of("arithmetic", arithmetic, ARITHMETICS))


class Names:
    """Finds an instance's customers and vehicles by what a plan calls them."""

    def __init__(self, instance: Instance) -> None:
        self.customers = {name: node for node, name in enumerate(instance.ids) if node}
        self.vehicles = {vehicle.id: k for k, vehicle in enumerate(instance.vehicles)}

    def customer(self, name: object) -> int:
        if isinstance(name, str):
            if name not in self.customers:
                hint = suggestion(name, self.customers)
                raise InputError(
                    f"the instance has no customer {shown(name)}{hint}; mend or remove it"
                )
            return self.customers[name]
        if not isinstance(name, Integral) or not 1 <= int(name) <= len(self.customers):
            raise InputError(
                f"there is no customer number {shown(name)}; they run from 1 to "
                f"{len(self.customers)}, and the depot is left out"
            )
        return int(name)

    def vehicle(self, name: str | None) -> int:
        if name is None:
            return ANY_VEHICLE
        if name not in self.vehicles:
            known = ", ".join(map(shown, list(self.vehicles)[:10]))
            raise InputError(f"the instance has no vehicle {shown(name)}; choose from {known}")
        return self.vehicles[name]


def build_plan(
    instance: Instance,
    trips: Sequence[Trip],
    chance: Chance,
    explain: Callable[[int], Unserved | None] = lambda _: None,
) -> Plan:
    """The plan for the trips. `explain` tells why a customer is in none of them."""
    trips = assign_vehicles(instance, [trip for trip in trips if trip.customers], chance)
    routes: list[Route] = []
    violations: list[Violation] = []
    for number, trip in enumerate(trips, 1):
        schedule = list(timings(instance, instance.vehicles[trip.vehicle], trip.customers, chance))
        routes.append(_route(instance, trip, schedule))
        violations += _lateness(instance, number, schedule, chance.alpha)
    violations += _overuse(instance, trips)

    served = {customer for trip in trips for customer in trip.customers}
    absent = [node for node in range(1, len(instance.ids)) if node not in served]
    missing = "It is in no route. Add it to one, or let solve --initial find it a place."
    distance = math.fsum(route.distance for route in routes)
    return Plan(
        instance=instance,
        alpha=chance.alpha,
        arithmetic=chance.arithmetic,
        cost=distance + math.fsum(instance.vehicles[trip.vehicle].fixed_cost for trip in trips),
        distance=distance,
        credibility=min((route.credibility for route in routes), default=1.0),
        routes=tuple(routes),
        unserved=tuple(
            explain(node) or Unserved(instance.ids[node], "missing", missing) for node in absent
        ),
        violations=tuple(sorted(violations, key=lambda violation: violation.route)),
    )


def _route(instance: Instance, trip: Trip, schedule: list[Timing]) -> Route:
    vehicle = instance.vehicles[trip.vehicle]
    return Route(
        vehicle=vehicle.id,
        customers=trip.customers,
        distance=math.fsum(timing.length for timing in schedule),
        load=load_of(instance, trip.customers),
        credibility=min(timing.credibility for timing in schedule),
        departure=shift(instance, vehicle)[0],
        back=Triangular(*schedule[-1].arrival),
        back_credibility=schedule[-1].credibility,
        stops=tuple(
            Stop(instance.ids[t.node], Triangular(*t.arrival), Triangular(*t.start), t.credibility)
            for t in schedule[:-1]
        ),
    )


def _lateness(
    instance: Instance, number: int, schedule: list[Timing], alpha: float
) -> Iterator[Violation]:
    previous = instance.ids[0]
    for timing in schedule:
        name = instance.ids[timing.node]
        if timing.length == math.inf:
            message = f"The road from {shown(previous)} to {shown(name)} is closed."
            yield Violation(number, name, "road", 1.0, message)
        elif 0 < timing.lateness < math.inf:
            what = f"Service at {shown(name)} starts" if timing.node else "The vehicle is back"
            message = (
                f"{what} {number_text(timing.lateness)}{' min' if instance.clock else ''} too late "
                f"at alpha {alpha:g}; its credibility is {credibility_text(timing.credibility)}."
            )
            constraint = "window" if timing.node else "return"
            yield Violation(number, name, constraint, timing.lateness, message)
        previous = name


def _overuse(instance: Instance, trips: Sequence[Trip]) -> Iterator[Violation]:
    """Loads, vehicles and customers that are used beyond what there is."""
    used: Counter[int] = Counter()
    first_route: dict[int, int] = {}
    for number, trip in enumerate(trips, 1):
        vehicle = instance.vehicles[trip.vehicle]
        load = load_of(instance, trip.customers)
        if load > vehicle.capacity + TOLERANCE:
            message = (
                f"The load of {number_text(load)} is {number_text(load - vehicle.capacity)} "
                f"over the capacity of vehicle {shown(vehicle.id)}."
            )
            yield Violation(number, None, "capacity", load - vehicle.capacity, message)
        used[trip.vehicle] += 1
        if used[trip.vehicle] > vehicle.count:
            message = f"The fleet has only {counted(vehicle.count, 'vehicle')} {shown(vehicle.id)}."
            yield Violation(
                number, None, "fleet", float(used[trip.vehicle] - vehicle.count), message
            )
        for customer in trip.customers:
            if customer in first_route:
                name = instance.ids[customer]
                message = f"{shown(name)} is served in route {first_route[customer]} already."
                yield Violation(number, name, "duplicate", 1.0, message)
            first_route.setdefault(customer, number)
