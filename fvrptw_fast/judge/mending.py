"""Cuts routes down until they hold, so that a search can start from any plan."""

from collections import Counter
from collections.abc import Sequence

from fvrptw_fast.judge.assignment import Trip, assign_vehicles
from fvrptw_fast.judge.schedule import Chance, load_of, timings
from fvrptw_fast.model.instance import Instance, Vehicle
from fvrptw_fast.model.limits import TOLERANCE


def mended(instance: Instance, trips: Sequence[Trip], chance: Chance) -> list[Trip]:
    """Without repeated visits, vehicles that do not exist, and stops that are late or too heavy."""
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
    while load_of(instance, customers) > vehicle.capacity + TOLERANCE:
        customers.pop()
    while customers:
        schedule = enumerate(timings(instance, vehicle, customers, chance))
        late = next((position for position, timing in schedule if timing.lateness), None)
        if late is None:
            break
        del customers[min(late, len(customers) - 1)]
    return tuple(customers)
