"""Cuts routes down until they hold, so that a search can start from any plan."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fvrptw_fast.evaluation.assignment import Itinerary, assign_vehicles
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.loads import delivered
from fvrptw_fast.evaluation.schedule import ChanceConstraint
from fvrptw_fast.evaluation.timing import timed
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.vehicle import Vehicle


def repaired(
    instance: Instance, itineraries: Sequence[Itinerary], chance: ChanceConstraint
) -> list[Itinerary]:
    """Without repeated visits, vehicles that do not exist, and stops that break a rule."""
    seen: set[int] = set()
    distinct = []
    for itinerary in itineraries:
        if customers := tuple(c for c in dict.fromkeys(itinerary.customers) if c not in seen):
            distinct.append(Itinerary(itinerary.vehicle, customers))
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
            kept.append(Itinerary(itinerary.vehicle, customers))
    return kept


def _trimmed(
    instance: Instance, vehicle: Vehicle, customers: list[int], chance: ChanceConstraint
) -> tuple[int, ...]:
    """Too heavy a route loses its end. Then the first stop at fault goes, or else the last."""
    capacities = np.add(capacities_of(vehicle, instance.dimensions), TOLERANCE)
    while (delivered(instance, customers) > capacities).any():
        customers.pop()
    while customers and (faults := faults_of(timed(instance, vehicle, customers, chance))):
        customers.remove(faults[0].node if faults[0].node in customers else customers[-1])
    return tuple(customers)
