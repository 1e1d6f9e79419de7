"""The routes from which the search for the rest of a day starts.

A vehicle that has begun is *committed* to the stops that only it can serve now. The search never
drops those, but it knows only routes that hold. So where a committed stop is late, the search sees
a window that closes just as late. A route whose committed stops break any other rule is *frozen*:
its vehicle gets no more work, and the search does not see it.
"""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from fvrptw_fast.evaluation.midday.rest import PlannedRoutes, RestOfDay
from fvrptw_fast.evaluation.repair import repaired
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, changed
from fvrptw_fast.model.lookups import penalty_of
from fvrptw_fast.model.past import RouteSoFar
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.lateness import (
    Search,
    faults_in,
    lateness_in,
    least_late,
    with_later_windows,
)


class WarmStart(NamedTuple):
    """The instance that the search is given, and the routes that it begins with."""

    instance: Instance
    routes: list[Itinerary]  # these hold on that instance
    frozen: list[Itinerary]


def warm_start(
    rest: RestOfDay, planned: PlannedRoutes, chance: ChanceConstraint, search: Search
) -> WarmStart:
    """Return the warm start, from what is left of the earlier plan's routes."""
    routes = []
    frozen = []
    lateness: dict[int, float] = {}
    barred: set[int] = set()
    for route in (_with_committed_stops(rest, each, chance, search) for each in planned.begun):
        faults = faults_in(rest.instance, route, chance)
        late = lateness_in(faults)
        # The search could trade a stop that is aboard for a first stop that does not fit.
        barred |= set(rest.pinned_route(route.vehicle).customers) - set(route.customers)
        if len(late) < len(faults):
            frozen.append(route)
            barred |= set(route.customers)
        else:
            routes.append(route)
            lateness |= late
    instance = with_later_windows(rest.instance, lateness)
    instance = _without(instance, {route.vehicle for route in frozen}, barred)
    return WarmStart(instance, repaired(instance, [*routes, *planned.waiting], chance), frozen)


def _with_committed_stops(
    rest: RestOfDay, planned: Itinerary, chance: ChanceConstraint, search: Search
) -> Itinerary:
    """Return a route with all the vehicle's committed stops. It holds if any found does."""
    so_far = rest.units[planned.vehicle].so_far
    assert so_far is not None
    pinned = rest.pinned_route(planned.vehicle)
    trimmed = repaired(rest.instance, [planned], chance)
    lost = set(pinned.customers).difference(*(route.customers for route in trimmed))
    if trimmed and not lost:
        return trimmed[0]
    if not faults_in(rest.instance, pinned, chance):
        return pinned
    uncommitted = {new for node, new in rest.node_for.items() if node not in so_far.kept}
    if trimmed and lost <= uncommitted:  # first stops that it has not set out with
        return trimmed[0]
    return _least_late_route(rest, planned.vehicle, so_far, chance, search)


def _least_late_route(
    rest: RestOfDay, unit: int, so_far: RouteSoFar, chance: ChanceConstraint, search: Search
) -> Itinerary:
    """Return the route with only the committed stops, in the order that harms them least."""
    alone = rest.alone(so_far)
    committed = alone.pinned_route([each.so_far for each in alone.units].index(so_far))
    order = least_late(alone.instance, committed, chance, search)
    names = (alone.instance.ids[node] for node in order.customers)
    return Itinerary.serving(unit, (rest.node_named[name] for name in names))


def _without(instance: Instance, vehicles: Collection[int], stops: Collection[int]) -> Instance:
    """Return the instance with none of these vehicles, and with no call for these stops."""
    if not stops:
        return instance
    names = {instance.ids[node] for node in stops}
    fleet = [
        replace(
            vehicle,
            count=0 if index in vehicles else vehicle.count,
            first_stops=tuple(name for name in vehicle.first_stops if name not in names),
            preloaded=tuple(name for name in vehicle.preloaded if name not in names),
        )
        for index, vehicle in enumerate(instance.vehicles)
    ]
    allowed = list(instance.allowed_vehicles or [None] * len(instance.ids))
    penalty = [math.inf] * len(instance.ids)
    for node in range(instance.depots, len(instance.ids)):
        penalty[node] = 0.0 if node in stops else penalty_of(instance, node)
    for node in stops:
        allowed[node] = ()
    return changed(instance, vehicles=fleet, allowed_vehicles=allowed, penalty=penalty)
