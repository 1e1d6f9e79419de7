"""Moves one stop to another route by hand. It gets the place there that does least harm."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.evaluation.plans import itineraries_in
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.lookups import demands_of, ends_of
from fvrptw_fast.model.past import RouteSoFar
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import (
    ActivityKind,
    Itinerary,
    customers_in,
    nodes_in,
    so_far_of,
    visits_to,
)

MOST_TRIED = 150  # places, of those with the least detours


def with_stop_moved(
    plan: Plan, node: int, *, route: int | None = None, vehicle: int = 0
) -> list[Itinerary]:
    """Return the plan's itineraries with the stop in the route of this index.

    If `route` is None, it gets a new route on a `vehicle` of that index. A shipment moves whole.
    A route that is left with no stop stays in the list.
    """
    instance = plan.instance
    ends = pairing_of(instance).ends(node)
    _check_is_free(plan, ends, route)
    itineraries = [
        each._replace(
            activities=visits_to(
                (n for n in nodes_in(each.activities) if n not in ends), instance.depots
            )
        )
        if set(ends) & set(each.customers)
        else each
        for each in itineraries_in(plan)
    ]
    if route is None:
        return [*itineraries, Itinerary.serving(vehicle, ends)]
    path = nodes_in(itineraries[route].activities)
    first = _first_open_place(instance, so_far_of(plan.routes[route]), path, ends)
    chance = ChanceConstraint(plan.alpha, plan.arithmetic)
    itineraries[route] = _best_of(
        instance, chance, itineraries[route].vehicle, _insertions(path, ends, first)
    )
    return itineraries


def _check_is_free(plan: Plan, ends: Sequence[int], target: int | None) -> None:
    """Raise an InputError if the day so far ties the stop to where it is."""
    name = plan.instance.ids[ends[-1]]
    if plan.past and name in plan.past.settled:
        raise InputError(f"{shown(name)} is {plan.past.settled[name]}; plan again with it open")
    for index, so_far in enumerate(map(so_far_of, plan.routes)):
        if so_far and not set(ends).isdisjoint([*customers_in(so_far.done), *so_far.kept]):
            in_any_order = set(so_far.kept) - {so_far.position.next_stop}
            is_reordered = index == target and in_any_order.issuperset(ends)
            if not is_reordered:
                raise InputError(
                    f"the vehicle of route {index + 1} has the goods of {shown(name)} aboard, "
                    "or is on its way there; leave it in that route"
                )


def _first_open_place(
    instance: Instance, so_far: RouteSoFar | None, path: Sequence[int], ends: Sequence[int]
) -> int:
    """Return how many of a route's nodes must come before the stop."""
    if so_far is None or not so_far.has_left:
        return 0
    if so_far.end:
        raise InputError("that route is over; choose another, or plan again")
    first = so_far.count_of(ActivityKind.STOP) + so_far.count_of(ActivityKind.RELOAD)
    if ends[0] in so_far.kept or not demands_of(instance)[list(ends)].any():
        return first + (so_far.position.next_stop in path[first : first + 1])
    reloads = [k for k in range(first, len(path)) if path[k] < instance.depots]
    if not reloads:
        raise InputError(
            f"that vehicle has left, and the goods of {shown(instance.ids[ends[0]])} are at the "
            "depot; choose one that has not, or plan again"
        )
    return reloads[0] + 1


def _insertions(path: Sequence[int], ends: Sequence[int], first: int) -> Iterator[list[int]]:
    """Yield the path with the ends in each way that leaves its first nodes as they are."""
    for places in combinations_with_replacement(range(first, len(path) + 1), len(ends)):
        longer = list(path)
        for place, end in reversed(list(zip(places, ends, strict=True))):
            longer.insert(place, end)
        yield longer


def _best_of(
    instance: Instance, chance: ChanceConstraint, vehicle: int, paths: Iterator[list[int]]
) -> Itinerary:
    """Return the itinerary with the fewest faults, then the smallest, and then the least cost."""
    start, end = ends_of(instance, instance.vehicles[vehicle])

    def length(path: list[int]) -> float:
        nodes = [start, *path, path[-1] if end is None else end]
        return float(instance.distance[nodes[:-1], nodes[1:]].sum())

    def harm(itinerary: Itinerary) -> tuple[float, ...]:
        route = best_schedule(instance, instance.vehicles[vehicle], itinerary.activities, chance)
        faults = faults_of(route)
        return len(faults), round(sum(fault.amount for fault in faults), 6), route.cost

    shortest = heapq.nsmallest(MOST_TRIED, paths, key=length)
    return min(
        (Itinerary(vehicle, visits_to(path, instance.depots)) for path in shortest), key=harm
    )
