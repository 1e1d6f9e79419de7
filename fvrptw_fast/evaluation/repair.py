"""Cuts routes down until they hold, so that a search can start from any plan."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fvrptw_fast.evaluation.assignment import assign_vehicles
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.loads import delivered
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.route import Itinerary, stops_at
from fvrptw_fast.model.vehicle import Vehicle


def repaired(
    instance: Instance, itineraries: Sequence[Itinerary], chance: ChanceConstraint
) -> list[Itinerary]:
    """Return the routes without repeated visits, surplus vehicles and stops that break a rule."""
    seen: set[int] = set()
    distinct = []
    for itinerary in itineraries:
        if customers := tuple(c for c in dict.fromkeys(itinerary.customers) if c not in seen):
            distinct.append(Itinerary.serving(itinerary.vehicle, customers))
            seen.update(customers)
    used: Counter[int] = Counter()
    kept = []
    for itinerary in sorted(
        assign_vehicles(instance, distinct, chance), key=lambda t: -len(t.customers)
    ):
        vehicle = instance.vehicles[itinerary.vehicle]
        if used[itinerary.vehicle] < vehicle.count and (
            customers := _trimmed(instance, vehicle, list(itinerary.customers), chance)
        ):
            used[itinerary.vehicle] += 1
            kept.append(Itinerary.serving(itinerary.vehicle, customers))
    return kept


def _trimmed(
    instance: Instance, vehicle: Vehicle, customers: list[int], chance: ChanceConstraint
) -> tuple[int, ...]:
    """Drop customers until the route holds.

    A route that is too heavy loses its last stops. After that, the first stop at fault goes. If the
    fault is the whole route's, its last stop goes.
    """
    capacities = np.add(capacities_of(vehicle, instance.dimensions), TOLERANCE)
    while (delivered(instance, customers) > capacities).any():
        customers.pop()
    while customers and (
        faults := faults_of(best_schedule(instance, vehicle, stops_at(customers), chance))
    ):
        customers.remove(faults[0].node if faults[0].node in customers else customers[-1])
    return tuple(customers)
