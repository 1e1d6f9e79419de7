"""At departure and after each stop, what is aboard must fit in each dimension."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.display.wording import amount_text, number_text
from fvrptw_fast.evaluation.constraints.fault import Fault
from fvrptw_fast.evaluation.timing import TimedRoute
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import demands_of, pickups_of
from fvrptw_fast.model.vehicle import Vehicle


def delivered(instance: Instance, customers: Sequence[int]) -> list[float]:
    """By dimension."""
    return [math.fsum(column) for column in demands_of(instance)[list(customers)].T.tolist()]


def aboard(instance: Instance, customers: Sequence[int]) -> Floats:
    """By dimension: a row for the departure, and one for after each stop."""
    nodes = list(customers)
    changes = pickups_of(instance)[nodes] - demands_of(instance)[nodes]
    return np.vstack([delivered(instance, nodes), changes]).cumsum(axis=0).clip(0)


def fits_alone(instance: Instance, vehicle: Vehicle, nodes: int | slice) -> NDArray[np.bool_]:
    largest = np.maximum(demands_of(instance)[nodes], pickups_of(instance)[nodes])
    fits = largest <= np.add(capacities_of(vehicle, instance.dimensions), TOLERANCE)
    return np.asarray(fits.all(axis=-1))


def faults(route: TimedRoute) -> Iterator[Fault]:
    instance = route.instance
    capacities = capacities_of(route.vehicle, instance.dimensions)
    columns = aboard(instance, route.customers).T
    for dimension, capacity, loads in zip(instance.dimensions, capacities, columns, strict=True):
        served = int(loads.argmax())
        load = float(loads[served])
        if load > capacity + TOLERANCE:
            node = route.customers[served - 1] if served else None
            where = "" if node is None else f" after {shown(instance.ids[node])}"
            message = (
                f"The load of {amount_text(load, dimension)}{where} is "
                f"{number_text(load - capacity)} over the capacity of vehicle "
                f"{shown(route.vehicle.id)}."
            )
            yield Fault(node, "capacity", load - capacity, message)
