"""Gives vehicles to routes that name none, as in a .sol file."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from fvrptw_fast.judge.schedule import Chance, can_drive
from fvrptw_fast.model.instance import Instance


class Trip(NamedTuple):
    """A route before it is evaluated."""

    vehicle: int  # index into the instance's vehicles, or ANY_VEHICLE
    customers: tuple[int, ...]


ANY_VEHICLE = -1


def assign_vehicles(instance: Instance, trips: Sequence[Trip], chance: Chance) -> list[Trip]:
    """As many routes as possible get a vehicle that can drive them, at the least fixed cost.

    A cost belongs to the vehicle alone, so a matching grown from the cheapest one up is optimal.
    """
    fleet = instance.vehicles
    if len(fleet) == 1:
        return [trip._replace(vehicle=0) for trip in trips]
    chosen = [trip.vehicle for trip in trips]
    free = [route for route, vehicle in enumerate(chosen) if vehicle == ANY_VEHICLE]
    used = Counter(chosen)

    @cache
    def drivable(vehicle: int) -> list[int]:
        return [r for r in free if can_drive(instance, fleet[vehicle], trips[r].customers, chance)]

    def employ(vehicle: int) -> bool:
        """Find the vehicle a route, if need be one whose own vehicle can move to another."""
        gives_up: dict[int, tuple[int, int] | None] = {vehicle: None}  # a route, and to whom
        queue = [vehicle]
        for seeker in queue:
            for route in drivable(seeker):
                holder = chosen[route]
                if holder == ANY_VEHICLE:
                    handover: tuple[int, int] | None = (route, seeker)
                    while handover:
                        chosen[handover[0]] = handover[1]
                        handover = gives_up[handover[1]]
                    return True
                if holder not in gives_up:
                    gives_up[holder] = (route, seeker)
                    queue.append(holder)
        return False

    for vehicle in sorted(range(len(fleet)), key=lambda v: fleet[v].fixed_cost):
        while used[vehicle] < fleet[vehicle].count and employ(vehicle):
            used[vehicle] += 1
    for route in free:
        if chosen[route] == ANY_VEHICLE:  # it will be a violation: pick the likeliest vehicle
            chosen[route] = max(
                range(len(fleet)), key=lambda v: (used[v] < fleet[v].count, fleet[v].capacity)
            )
            used[chosen[route]] += 1
    return [Trip(vehicle, trip.customers) for vehicle, trip in zip(chosen, trips, strict=True)]
