"""What an instance says of one vehicle or one node, with the defaults filled in."""

import hashlib
import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.fields import Field, FieldType
from fvrptw_fast.model.instance import Instance, pairing_of, pins_of, times_of, traffic_of
from fvrptw_fast.model.loads import as_columns
from fvrptw_fast.model.pins import NOT_PINNED
from fvrptw_fast.model.travel import Road
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import Window


def road_between(instance: Instance, origins: Any, targets: Any) -> Road:
    """Return the roads between these nodes, as one whose figures are arrays."""
    traffic = traffic_of(instance)
    road_class = traffic.class_of(origins, targets) if traffic else 0
    times = times_of(instance)[origins, targets].T
    return Road(instance.distance[origins, targets], times, traffic, road_class)


def customers_of(instance: Instance) -> range:
    """Return the nodes that are customers."""
    return range(instance.depots, len(instance.ids))


def vehicle_named(instance: Instance, name: str) -> Vehicle:
    """Return the type of vehicle that has this id."""
    return next(vehicle for vehicle in instance.vehicles if vehicle.id == name)


def ends_of(instance: Instance, vehicle: Vehicle) -> tuple[int, int | None]:
    """Return the depots at which the vehicle starts and ends. An open route's end is None."""
    start = 0 if vehicle.start is None else instance.ids.index(vehicle.start)
    end = start if vehicle.end is None else instance.ids.index(vehicle.end)
    return start, end if vehicle.returns else None


def shift(instance: Instance, vehicle: Vehicle) -> Window:
    """Return when the vehicle can drive off at the earliest, and when its route must end."""
    start, end = ends_of(instance, vehicle)
    opens = max(vehicle.window[0], float(instance.window[start, 0]))
    closes = math.inf if end is None else float(instance.window[end, 1])
    return opens + vehicle.loading, min(vehicle.window[1], closes)


def reload_depots_of(instance: Instance, vehicle: Vehicle) -> list[int]:
    """Return the depots at which the vehicle may reload. There are none if it makes one trip."""
    if vehicle.max_reloads == 0:
        return []
    if vehicle.reload_depots is None:
        return [ends_of(instance, vehicle)[0]]
    return [instance.ids.index(name) for name in vehicle.reload_depots]


def most_trips(instance: Instance, vehicle: Vehicle) -> int:
    """Return how many trips the vehicle may make. No plan has more than one for each customer."""
    if not reload_depots_of(instance, vehicle):
        return 1
    reloads = math.inf if vehicle.max_reloads is None else vehicle.max_reloads
    return int(min(reloads + 1, max(instance.n_customers, 1)))


def has_reloads(instance: Instance) -> bool:
    """Return whether any vehicle may reload."""
    return any(vehicle.max_reloads != 0 for vehicle in instance.vehicles)


def release_of(instance: Instance, customers: Sequence[int]) -> float:
    """Return when the goods of all these customers are ready."""
    if instance.release is None:
        return 0.0
    return float(instance.release[list(customers)].max(initial=0))


def windows_of(instance: Instance, node: int) -> tuple[Window, ...]:
    """Return the node's windows in rising order. There is at least one."""
    if instance.windows and instance.windows[node]:
        return instance.windows[node]
    opens, closes = instance.window[node].tolist()
    return ((opens, closes),)


def demands_of(instance: Instance) -> Floats:
    """Return the demands with a row for each node and a column for each dimension."""
    return as_columns(instance.demand)


def pickups_of(instance: Instance) -> Floats:
    """Return the pickups with a row for each node and a column for each dimension."""
    if instance.pickup is None:
        return np.broadcast_to(0.0, demands_of(instance).shape)
    return as_columns(instance.pickup)


def delivered(instance: Instance, customers: Sequence[int]) -> list[float]:
    """Return the sum of the customers' demands in each dimension."""
    return [math.fsum(column) for column in demands_of(instance)[list(customers)].T.tolist()]


def aboard(instance: Instance, trip: Sequence[int]) -> Floats:
    """Return what is aboard at a trip's departure and after each stop, by dimension."""
    nodes = list(trip)
    shipped = pairing_of(instance).change[nodes]
    changes = pickups_of(instance)[nodes] - demands_of(instance)[nodes] + shipped
    return np.vstack([delivered(instance, nodes), changes]).cumsum(axis=0).clip(0)


def penalty_of(instance: Instance, node: int) -> float:
    """Return the cost of skipping the node, which is infinite if it must be served.

    A pinned stop must be served, and so must an end of a shipment if the other end must.
    """
    if instance.penalty is None:
        return math.inf
    for end in pairing_of(instance).ends(node):
        if instance.penalty[end] == math.inf or pins_of(instance).vehicle[end] != NOT_PINNED:
            return math.inf
    return float(instance.penalty[node])


def entries_of(instance: Instance, field: Field) -> list[Any]:
    """Return each node's value of a declared field, as plain Python.

    A load is a dict by dimension, and the user's own columns are a dict by name.
    """
    size = len(instance.ids)
    values = getattr(instance, field.name)
    if field.type is FieldType.LOAD:
        loads = np.zeros_like(demands_of(instance)) if values is None else as_columns(values)
        return [dict(zip(instance.dimensions, row, strict=True)) for row in loads.tolist()]
    if field.type is FieldType.TEXTS:
        return [{name: texts[node] for name, texts in values.items()} for node in range(size)]
    if values is None:
        return [field.default] * size
    return list(values.tolist() if isinstance(values, np.ndarray) else values)


def traffic_digest(instance: Instance) -> str:
    """Return a digest of the instance's traffic, or "" if it has none. Sweeps store it."""
    traffic = traffic_of(instance)
    if traffic is None:
        return ""
    digest = hashlib.sha256(json.dumps([traffic.starts, traffic.factors.tolist()]).encode())
    if traffic.road_class is not None:
        digest.update(np.ascontiguousarray(traffic.road_class, "<u2").data)
    return digest.hexdigest()
