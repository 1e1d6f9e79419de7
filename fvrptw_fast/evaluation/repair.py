"""Cuts routes down until they hold, so that a search can start from any plan."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fvrptw_fast.evaluation.assignment import assign_vehicles
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.trips import split_ends
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import delivered
from fvrptw_fast.model.route import (
    Activity,
    Itinerary,
    customers_in,
    nodes_in,
    trips_in,
    visits_to,
)
from fvrptw_fast.model.vehicle import Vehicle


def repaired(
    instance: Instance, itineraries: Sequence[Itinerary], chance: ChanceConstraint
) -> list[Itinerary]:
    """Return the routes without repeated visits, surplus vehicles and stops that break a rule."""
    seen: set[int] = set()
    distinct = []
    for itinerary in itineraries:
        nodes = []
        for node in nodes_in(itinerary.activities):
            if node < instance.depots or node not in seen:
                nodes.append(node)
                seen.add(node)
        if activities := visits_to(nodes, instance.depots):
            distinct.append(Itinerary(itinerary.vehicle, activities))
    used: Counter[int] = Counter()
    kept = []
    for itinerary in sorted(
        assign_vehicles(instance, distinct, chance), key=lambda t: -len(t.customers)
    ):
        vehicle = instance.vehicles[itinerary.vehicle]
        if used[itinerary.vehicle] < vehicle.count and (
            activities := _trimmed(instance, vehicle, itinerary.activities, chance)
        ):
            used[itinerary.vehicle] += 1
            kept.append(Itinerary(itinerary.vehicle, activities))
    return kept


def _trimmed(
    instance: Instance, vehicle: Vehicle, activities: Sequence[Activity], chance: ChanceConstraint
) -> tuple[Activity, ...]:
    """Drop customers until the route holds.

    A trip loses its split shipments, and its last stops while it is too heavy. After that, the
    first stop at fault goes. If the fault is no stop's, the route's last stop goes.
    """
    capacities = np.add(capacities_of(vehicle, instance.dimensions), TOLERANCE)
    dropped = []
    for trip in trips_in(activities):
        dropped += split_ends(instance, trip)
        while (delivered(instance, trip) > capacities).any():
            dropped.append(trip.pop())
    activities = _without(instance, activities, dropped)
    while activities and (
        faults := faults_of(best_schedule(instance, vehicle, activities, chance))
    ):
        customers = customers_in(activities)
        at_fault = faults[0].node if faults[0].node in customers else customers[-1]
        activities = _without(instance, activities, [at_fault])
    return activities


def _without(
    instance: Instance, activities: Sequence[Activity], customers: list[int]
) -> tuple[Activity, ...]:
    """Return the activities without these customers, or the other ends of their shipments."""
    gone = {*customers, *pairing_of(instance).partner[customers].tolist()}
    return visits_to((node for node in nodes_in(activities) if node not in gone), instance.depots)
