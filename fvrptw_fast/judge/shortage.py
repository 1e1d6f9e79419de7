"""Proofs that the fleet cannot carry everything, whatever the routes."""

import math
from collections.abc import Sequence

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.instance import Vehicle
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.wording import counted, number_text


def shortage(demands: Floats, fleet: Sequence[Vehicle]) -> str | None:
    """A sentence that says what is short, if that can be shown."""
    total = math.fsum(demands.tolist())
    room = sum(vehicle.count * (vehicle.capacity + TOLERANCE) for vehicle in fleet)
    if total > room:
        carried = sum(vehicle.count * vehicle.capacity for vehicle in fleet)
        return (
            f"The demands add up to {number_text(total)}, and the fleet carries "
            f"{number_text(carried)}."
        )
    return _too_many_large(np.sort(demands)[::-1], fleet)


def _too_many_large(falling: Floats, fleet: Sequence[Vehicle]) -> str | None:
    """Of the k largest demands, no vehicle takes more than it could of the smallest among them."""
    sums = np.concatenate([[0], np.cumsum(falling)])
    wanted = np.arange(len(sums))
    places = np.zeros(len(sums))
    for vehicle in fleet:
        left_out = np.searchsorted(sums, sums - vehicle.capacity - 2 * TOLERANCE)
        places += float(vehicle.count) * (wanted - left_out)
    k = int((wanted - places).argmax())
    if wanted[k] <= places[k]:
        return None
    return (
        f"{counted(k, 'demand')} are {number_text(falling[k - 1])} or more, and the fleet has "
        f"room for {places[k]:,.0f} of them."
    )
