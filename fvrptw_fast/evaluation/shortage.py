"""Proofs that the fleet cannot carry everything, whatever the routes."""

import math
from collections.abc import Sequence

import numpy as np

from fvrptw_fast.display.wording import amount_text, counted, number_text
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import demands_of, pickups_of
from fvrptw_fast.model.vehicle import Vehicle

Holds = Sequence[tuple[float, float]]  # how many vehicles have each capacity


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
