"""A route may cover only so much distance, and have only so many stops."""

import math
from collections.abc import Iterator

from fvrptw_fast.display.wording import counted, number_text
from fvrptw_fast.evaluation.constraints.base import Fault, Fleet, Proof, SingleStopRoutes
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.arrays import Integers, Mask
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.vehicle import Vehicle


def faults(route: Schedule) -> Iterator[Fault]:
    """Yield a fault if the route drives too far, and one if it makes too many stops."""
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


def holds_alone(routes: SingleStopRoutes) -> Mask:
    """Return which routes of one stop are within both limits."""
    vehicle = routes.vehicle
    return (routes.distance <= vehicle.max_distance + TOLERANCE) & _has_stops_for(
        routes.instance, vehicle
    )


def is_limited(vehicle: Vehicle) -> bool:
    """Return whether the vehicle has either limit."""
    return vehicle.max_distance < math.inf or vehicle.max_stops is not None


def _is_near_enough(bounds: PathBounds, vehicle: Vehicle, nodes: Integers) -> Mask:
    return bounds.is_within("distance", vehicle, nodes, vehicle.max_distance)


def _distance_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    vehicle = min(fleet, key=lambda v: bounds.least("distance", v, node) - v.max_distance)
    least = number_text(bounds.least("distance", vehicle, node))
    return (
        f"A route to it covers at least {least}, and vehicle {shown(vehicle.id)} may drive "
        f"{number_text(vehicle.max_distance)}. Raise its max_distance."
    )


def _has_stops_for(instance: Instance, vehicle: Vehicle) -> Mask:
    """Return for each node whether the vehicle may make its stop, or its shipment's two."""
    needed = 1 + pairing_of(instance).is_paired
    return needed <= (math.inf if vehicle.max_stops is None else vehicle.max_stops)


def _stops_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    most = counted(max(vehicle.max_stops or 0 for vehicle in fleet), "stop")
    return f"Every vehicle that could take it may make {most}. Raise max_stops."


DISTANCE_PROOF = Proof("max_distance", _is_near_enough, _distance_advice)
STOPS_PROOF = Proof(
    "max_stops",
    lambda bounds, vehicle, nodes: _has_stops_for(bounds.instance, vehicle)[nodes],
    _stops_advice,
)
