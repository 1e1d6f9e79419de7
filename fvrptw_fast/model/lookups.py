"""What an instance says of one vehicle or one node, with the defaults filled in."""

import math

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.loads import as_columns
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import Window


def customers_of(instance: Instance) -> range:
    return range(instance.depots, len(instance.ids))


def vehicle_named(instance: Instance, name: str) -> Vehicle:
    return next(vehicle for vehicle in instance.vehicles if vehicle.id == name)


def ends_of(instance: Instance, vehicle: Vehicle) -> tuple[int, int | None]:
    """The depots at which it starts and ends. An open route has no end."""
    start = 0 if vehicle.start is None else instance.ids.index(vehicle.start)
    end = start if vehicle.end is None else instance.ids.index(vehicle.end)
    return start, end if vehicle.returns else None


def shift(instance: Instance, vehicle: Vehicle) -> Window:
    """When the vehicle can drive off, and when its route must end."""
    start, end = ends_of(instance, vehicle)
    opens = max(vehicle.window[0], float(instance.window[start, 0]))
    closes = math.inf if end is None else float(instance.window[end, 1])
    return opens + vehicle.loading, min(vehicle.window[1], closes)


def windows_of(instance: Instance, node: int) -> tuple[Window, ...]:
    if instance.windows and instance.windows[node]:
        return instance.windows[node]
    opens, closes = instance.window[node].tolist()
    return ((opens, closes),)


def demands_of(instance: Instance) -> Floats:
    """By node and dimension."""
    return as_columns(instance.demand)


def pickups_of(instance: Instance) -> Floats:
    """By node and dimension."""
    if instance.pickup is None:
        return np.broadcast_to(0.0, demands_of(instance).shape)
    return as_columns(instance.pickup)


def penalty_of(instance: Instance, node: int) -> float:
    return math.inf if instance.penalty is None else float(instance.penalty[node])
