"""Cuts routes down until they hold, so that a search can start from any plan."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from fvrptw_fast.evaluation.assignment import Trip, assign_vehicles
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.loads import delivered
from fvrptw_fast.evaluation.schedule import Chance
from fvrptw_fast.evaluation.timing import timed
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.vehicle import Vehicle


def mended(instance: Instance, trips: Sequence[Trip], chance: Chance) -> list[Trip]:
    """Without repeated visits, vehicles that do not exist, and stops that break a rule."""
    seen: set[int] = set()
    distinct = []
    for trip in trips:
        if customers := tuple(c for c in dict.fromkeys(trip.customers) if c not in seen):
            distinct.append(Trip(trip.vehicle, customers))
            seen.update(customers)
    used: Counter[int] = Counter()
    kept = []
    for trip in sorted(
        assign_vehicles(instance, distinct, chance), key=lambda t: -len(t.customers)
    ):
        vehicle = instance.vehicles[trip.vehicle]
        if used[trip.vehicle] < vehicle.count and (
            customers := _trimmed(instance, vehicle, list(trip.customers), chance)
        ):
            used[trip.vehicle] += 1
            kept.append(Trip(trip.vehicle, customers))
    return kept


def _trimmed(
    instance: Instance, vehicle: Vehicle, customers: list[int], chance: Chance
) -> tuple[int, ...]:
    """Too heavy a route loses its end. Then the first stop at fault goes, or else the last."""
    capacities = np.add(capacities_of(vehicle, instance.dimensions), TOLERANCE)
    while (delivered(instance, customers) > capacities).any():
        customers.pop()
    while customers and (faults := faults_of(timed(instance, vehicle, customers, chance))):
        customers.remove(faults[0].node if faults[0].node in customers else customers[-1])
    return tuple(customers)
