"""Gives each vehicle that has begun a route with its *duty*: the stops that only it can serve now.

The search starts from these routes, and never drops a pinned stop. But it knows only routes that
hold. So where a stop of a duty is late, the search sees a window that closes just as late. A
vehicle whose duty breaks any other rule is *overdrawn*: it gets no more work, and is left out.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from fvrptw_fast.evaluation.midday.rest import RestOfDay
from fvrptw_fast.evaluation.repair import repaired
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, changed
from fvrptw_fast.model.lookups import penalty_of
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.lateness import (
    Search,
    faults_in,
    lateness_in,
    least_late,
    with_later_windows,
)


class Footing(NamedTuple):
    """What the search for the rest of a day is given, and what it is spared."""

    instance: Instance
    start: list[Itinerary]  # these hold on that instance
    overdrawn: list[Itinerary]


def footing_for(
    rest: RestOfDay, planned: Sequence[Itinerary], chance: ChanceConstraint, search: Search
) -> Footing:
    """Return the footing, from what is left of the earlier plan's routes."""
    begun = sum(unit.so_far is not None for unit in rest.units)
    start = []
    overdrawn = []
    lateness: dict[int, float] = {}
    barred: set[int] = set()
    for route in (_with_duty(rest, each, chance, search) for each in planned[:begun]):
        faults = faults_in(rest.instance, route, chance)
        late = lateness_in(faults)
        # The search could trade a stop that is aboard for a first stop that does not fit.
        barred |= set(rest.pinned_route(route.vehicle).customers) - set(route.customers)
        if len(late) < len(faults):
            overdrawn.append(route)
            barred |= set(route.customers)
        else:
            start.append(route)
            lateness |= late
    instance = with_later_windows(rest.instance, lateness)
    instance = _without(instance, {route.vehicle for route in overdrawn}, barred)
    return Footing(instance, repaired(instance, [*start, *planned[begun:]], chance), overdrawn)


def _with_duty(
    rest: RestOfDay, planned: Itinerary, chance: ChanceConstraint, search: Search
) -> Itinerary:
    """Return a route with the vehicle's whole duty. It holds if any that was found does."""
    so_far = rest.units[planned.vehicle].so_far
    assert so_far is not None
    pinned = rest.pinned_route(planned.vehicle)
    trimmed = repaired(rest.instance, [planned], chance)
    left = set(pinned.customers).difference(*(route.customers for route in trimmed))
    if trimmed and not left:
        return trimmed[0]
    if not faults_in(rest.instance, pinned, chance):
        return pinned
    if trimmed and left <= {new for node, new in rest.node_for.items() if node not in so_far.kept}:
        return trimmed[0]  # it lacks only first stops that it has not set out with
    alone = rest.alone(so_far)
    duty = alone.pinned_route([unit.so_far for unit in alone.units].index(so_far))
    order = least_late(alone.instance, duty, chance, search)
    names = (alone.instance.ids[node] for node in order.customers)
    return Itinerary.serving(planned.vehicle, (rest.node_named[name] for name in names))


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
