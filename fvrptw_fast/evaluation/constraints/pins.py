"""A vehicle serves its first stops before any other, and its preloaded ones on its first trip.

No other vehicle may serve those, which `access` checks. One that is in no route is unserved.
"""

from collections.abc import Iterator

from fvrptw_fast.evaluation.constraints.base import Fault
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import pins_of


def faults(route: Schedule) -> Iterator[Fault]:
    """Yield a fault for each stop that jumps ahead of a first stop, or leaves goods too long."""
    vehicle = route.vehicle
    if not (vehicle.first_stops or vehicle.preloaded):
        return
    ids = route.instance.ids
    rank = pins_of(route.instance).rank
    own = set(vehicle.first_stops)
    due_first = sorted((n for n in set(route.customers) if ids[n] in own), key=rank.__getitem__)
    for node in route.customers:
        if due_first and node != due_first[0]:
            message = (
                f"Vehicle {shown(vehicle.id)} must serve {shown(ids[due_first[0]])} "
                f"before {shown(ids[node])}."
            )
            yield Fault(node, "first_stops", 1.0, message)
        if node in due_first:
            due_first.remove(node)
    for trip in route.trips[1:]:
        for node in trip:
            if ids[node] in vehicle.preloaded:
                message = (
                    f"The goods of {shown(ids[node])} are aboard, so no reload may come first."
                )
                yield Fault(node, "preloaded", 1.0, message)
