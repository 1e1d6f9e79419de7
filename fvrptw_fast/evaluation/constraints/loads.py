"""At departure and after each stop, what is aboard must fit in each dimension."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.display.wording import amount_text, counted, number_text
from fvrptw_fast.evaluation.constraints.fault import Fault
from fvrptw_fast.evaluation.timing import TimedRoute
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import demands_of, pickups_of
from fvrptw_fast.model.route import Route
from fvrptw_fast.model.vehicle import Vehicle

Amounts = dict[str, float]  # by dimension

Holds = Sequence[tuple[float, float]]  # how many vehicles have each capacity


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


class Cargo(NamedTuple):
    demand: Amounts
    load: Amounts  # the demands up to here
    pickup: Amounts
    aboard: Amounts  # after the stop


def cargo_of(instance: Instance, route: Route) -> Iterator[Cargo]:
    nodes = list(route.customers)
    demands = demands_of(instance)[nodes]
    tables = (
        demands,
        demands.cumsum(axis=0),
        pickups_of(instance)[nodes],
        aboard(instance, nodes)[1:],
    )
    for rows in zip(*(table.round(6).tolist() for table in tables), strict=True):
        yield Cargo(*(dict(zip(instance.dimensions, row, strict=True)) for row in rows))


def shortage(instance: Instance, nodes: Sequence[int], fleet: Sequence[Vehicle], node: int) -> str:
    """A sentence on something that `node` needs and `fleet` lacks for all `nodes`; else nothing."""
    counts = [float(vehicle.count) for vehicle in fleet]
    capacities = [capacities_of(vehicle, instance.dimensions) for vehicle in fleet]
    for what, loads in (("demands", demands_of(instance)), ("pickups", pickups_of(instance))):
        for k in np.flatnonzero(loads[node]):
            holds = [(count, each[k]) for count, each in zip(counts, capacities, strict=True)]
            if text := overload(loads[nodes, k], holds, what, instance.dimensions[k]):
                return text
    stops = sum(v.count * (math.inf if v.max_stops is None else v.max_stops) for v in fleet)
    if len(nodes) > stops:
        return f"There are {counted(len(nodes), 'stop')} to make, and the fleet may make {stops:,}."
    return ""


def overload(loads: Floats, holds: Holds, what: str = "demands", dimension: str = "") -> str:
    total = math.fsum(loads.tolist())
    if total > sum(count * (capacity + TOLERANCE) for count, capacity in holds):
        carried = sum(count * capacity for count, capacity in holds)
        return (
            f"The {what} add up to {amount_text(total, dimension)}, and the fleet carries "
            f"{number_text(carried)}."
        )
    # Of the k largest, no vehicle takes more than it could of the smallest among them.
    falling = np.sort(loads)[::-1]
    sums = np.concatenate([[0], np.cumsum(falling)])
    wanted = np.arange(len(sums))
    places = np.zeros(len(sums))
    for count, capacity in holds:
        places += count * (wanted - np.searchsorted(sums, sums - capacity - 2 * TOLERANCE))
    k = int((wanted - places).argmax())
    if wanted[k] <= places[k]:
        return ""
    return (
        f"{k:,} {what} are {amount_text(falling[k - 1], dimension)} or more, and the fleet has "
        f"room for {places[k]:,.0f} of them."
    )
