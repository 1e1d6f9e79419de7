"""Stops that are pinned to one vehicle: its first stops, and those whose goods it has preloaded."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fvrptw_fast.model.arrays import Integers, Mask
from fvrptw_fast.model.errors import InputError, located, shown, suggestion
from fvrptw_fast.model.limits import MAX_CUSTOMERS
from fvrptw_fast.model.nodes import Nodes
from fvrptw_fast.model.vehicle import Vehicle

NOT_PINNED = -1
UNRANKED = MAX_CUSTOMERS  # comes after the rank of any first stop


class Pins(NamedTuple):
    """The vehicles' `first_stops` and `preloaded`, as arrays by node."""

    vehicle: Integers  # the index of the vehicle that must serve it, or NOT_PINNED
    rank: Integers  # its place among that vehicle's first stops, or UNRANKED
    is_preloaded: Mask

    @property
    def is_pinned(self) -> Mask:
        """Whether each node must be served by one particular vehicle."""
        return np.asarray(self.vehicle != NOT_PINNED)


def checked_pins(fleet: Sequence[Vehicle], nodes: Nodes) -> Pins:
    """Return the fleet's pins. Each must name a customer that no other vehicle names."""
    size = len(nodes.ids)
    pins = Pins(np.full(size, NOT_PINNED), np.full(size, UNRANKED), np.zeros(size, bool))
    customers = {nodes.ids[node]: node for node in range(nodes.depots, size)}
    for index, vehicle in enumerate(fleet):
        with located(f"vehicle {shown(vehicle.id)}"):
            first = _nodes_named("first_stops", vehicle.first_stops, customers)
            preloaded = _nodes_named("preloaded", vehicle.preloaded, customers)
            for node in first + preloaded:
                if pins.vehicle[node] not in (NOT_PINNED, index):
                    raise InputError(
                        f"{nodes.label(node)} is pinned to vehicle "
                        f"{shown(fleet[pins.vehicle[node]].id)} too; take it from one of the two"
                    )
                pins.vehicle[node] = index
        pins.rank[first] = range(len(first))
        pins.is_preloaded[preloaded] = True
    for array in pins:
        array.flags.writeable = False
    return pins


def _nodes_named(field: str, names: Sequence[str], customers: dict[str, int]) -> list[int]:
    for name in names:
        if name not in customers:
            raise InputError(
                f"{field} has {shown(name)}, which is no customer{suggestion(name, customers)}; "
                "mend the id, or remove it"
            )
    return [customers[name] for name in names]
