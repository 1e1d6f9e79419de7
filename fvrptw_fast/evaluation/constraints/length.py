"""A route may cover only so much distance, and have only so many stops."""

import math
from collections.abc import Iterator

from fvrptw_fast.display.wording import counted, number_text
from fvrptw_fast.evaluation.constraints.fault import Fault
from fvrptw_fast.evaluation.timing import TimedRoute
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.limits import TOLERANCE


def faults(route: TimedRoute) -> Iterator[Fault]:
    vehicle = route.vehicle
    if vehicle.max_distance + TOLERANCE < route.distance < math.inf:
        message = (
            f"Its distance is {number_text(route.distance)}, and vehicle {shown(vehicle.id)} "
            f"may drive {number_text(vehicle.max_distance)}."
        )
        yield Fault(None, "max_distance", route.distance - vehicle.max_distance, message)
    stops = len(route.customers)
    if vehicle.max_stops is not None and stops > vehicle.max_stops:
        message = (
            f"It has {counted(stops, 'stop')}, and vehicle {shown(vehicle.id)} "
            f"may make {vehicle.max_stops:,}."
        )
        yield Fault(None, "max_stops", float(stops - vehicle.max_stops), message)
