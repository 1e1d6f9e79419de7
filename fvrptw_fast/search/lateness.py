"""Orders stops that a vehicle must serve, though it cannot be on time at all of them.

The kernels know only routes that hold. So the search first finds which stops can be on time. The
others then get later and later windows, until it has a place for them too.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.base import Fault
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, changed
from fvrptw_fast.model.lookups import windows_of
from fvrptw_fast.model.route import Itinerary

# The extensions that a late stop's window is tried with, as shares of the worst lateness so far.
_EXTENSIONS = (0.25, 0.5, 1, 2)

Search = Callable[[Instance], list[Itinerary]]


def faults_in(instance: Instance, route: Itinerary, chance: ChanceConstraint) -> list[Fault]:
    """Return every way in which the route breaks a constraint."""
    if not route.activities:
        return []
    vehicle = instance.vehicles[route.vehicle]
    return faults_of(best_schedule(instance, vehicle, route.activities, chance))


def lateness_in(faults: Sequence[Fault]) -> dict[int, float]:
    """Return by how much each late stop is late."""
    late = (fault for fault in faults if fault.constraint == "window")
    return {fault.node: fault.amount for fault in late if fault.node is not None}


def with_later_windows(instance: Instance, extensions: Mapping[int, float]) -> Instance:
    """Return the instance with the last window of each of these nodes closing so much later."""
    if not extensions:
        return instance
    windows = [list(windows_of(instance, node)) for node in range(len(instance.ids))]
    for node, extension in extensions.items():
        opens, closes = windows[node][-1]
        windows[node][-1] = opens, closes + extension
    return changed(instance, window=None, windows=windows)


def least_late(
    instance: Instance, route: Itinerary, chance: ChanceConstraint, search: Search
) -> Itinerary:
    """Return the route in the order with the fewest faults found, and then the smallest.

    Its stops must be all of the instance's, and pinned to its vehicle. A tie keeps the order.
    """

    faults = faults_in(instance, route, chance)
    first_stops = route.customers[: len(instance.vehicles[route.vehicle].first_stops)]
    if not faults or len(route.customers) <= len(first_stops) + 1:
        return route
    unavoidable = {n: late for n, late in lateness_in(faults).items() if n in first_stops}
    worst = max(fault.amount for fault in faults)
    within_limits = with_later_windows(_on_one_trip(instance, route.vehicle), unavoidable)
    for attempt in (within_limits, _without_limits(within_limits, route.vehicle)):
        if orders := _complete_orders(attempt, route, worst, search):
            harms = [_harm(faults), *(_harm(faults_in(instance, o, chance)) for o in orders)]
            return [route, *orders][harms.index(min(harms))]
    return route


def _harm(faults: Sequence[Fault]) -> tuple[int, float]:
    """Return how many faults there are, and how large they are in all."""
    return len(faults), round(sum(fault.amount for fault in faults), 6)


def _complete_orders(
    instance: Instance, route: Itinerary, worst: float, search: Search
) -> list[Itinerary]:
    """Return orders of all the route's stops, in which as many as can be are on time."""
    stops = set(route.customers)

    def complete(found: list[Itinerary]) -> list[Itinerary]:
        return [order for order in found if set(order.customers) == stops]

    on_time = search(instance)
    late = stops.difference(*(order.customers for order in on_time))
    if not late:
        return on_time
    at_any_time = complete(search(with_later_windows(instance, dict.fromkeys(late, math.inf))))
    if not at_any_time:
        return []
    for share in _EXTENSIONS:
        extended = with_later_windows(instance, dict.fromkeys(late, share * worst))
        if sooner := complete(search(extended)):
            return [*sooner, *at_any_time]
    return at_any_time


def _on_one_trip(instance: Instance, vehicle: int) -> Instance:
    """Return the instance with only this vehicle, and with only its first stops pinned.

    A search then leaves out other stops rather than those.
    """
    fleet = [replace(each, count=0, first_stops=(), preloaded=()) for each in instance.vehicles]
    fleet[vehicle] = replace(
        instance.vehicles[vehicle], preloaded=(), max_reloads=0, reload_depots=None
    )
    return changed(instance, vehicles=fleet, penalty=None)


def _without_limits(instance: Instance, vehicle: int) -> Instance:
    """Return the instance with no end to the vehicle's day, and no limit on its route."""
    fleet = list(instance.vehicles)
    fleet[vehicle] = replace(
        fleet[vehicle],
        window=(fleet[vehicle].window[0], math.inf),
        max_duration=math.inf,
        max_distance=math.inf,
        max_stops=None,
    )
    always_open = dict.fromkeys(range(instance.depots), math.inf)
    return changed(with_later_windows(instance, always_open), vehicles=fleet)
