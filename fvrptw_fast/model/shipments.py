"""Goods that travel from one customer to another, and the checks on them."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.model.arrays import Floats, Integers, Mask
from fvrptw_fast.model.errors import (
    InputError,
    listed_items,
    located,
    shown,
    suggestion,
)
from fvrptw_fast.model.frozen import FrozenDict
from fvrptw_fast.model.loads import UNNAMED, checked_load
from fvrptw_fast.model.nodes import Nodes

SHIPMENT_KEYS = ("from", "to", "load")  # of a shipment that is given as a mapping
_EXAMPLE = "{'from': 'joiner', 'to': 'flat', 'load': 35}"


class Shipment(NamedTuple):
    """A load that one trip collects at one customer, and later drops at another."""

    origin: str  # the customers' ids
    destination: str
    load: float | Mapping[str, float]


class Pairing(NamedTuple):
    """The shipments as arrays by node."""

    partner: Integers  # the other end of its shipment, or the node itself
    is_origin: Mask
    change: Floats  # [node, dimension]: in what is aboard, so negative at a destination

    @property
    def is_paired(self) -> Mask:
        """Whether each node is an end of a shipment."""
        return np.asarray(self.partner != np.arange(len(self.partner)))

    def ends(self, node: int) -> tuple[int, ...]:
        """Return the origin and the destination of the node's shipment, or else the node alone."""
        partner = int(self.partner[node])
        if partner == node:
            return (node,)
        return (node, partner) if self.is_origin[node] else (partner, node)


def checked_shipments(
    values: object, nodes: Nodes, dimensions: Sequence[str]
) -> tuple[tuple[Shipment, ...], Pairing]:
    """Return the shipments in the order of their origins, and as arrays.

    Each is given as a mapping or as a tuple of its two ends and its load.
    """
    mend = f"give a list, as in [{_EXAMPLE}]"
    entries = [] if values is None else listed_items("shipments", values, mend)
    size = len(nodes.ids)
    pairing = Pairing(np.arange(size), np.zeros(size, bool), np.zeros((size, len(dimensions))))
    node_of = {name: node for node, name in enumerate(nodes.ids)}
    shipments = []
    for number, entry in enumerate(entries, 1):
        with located(f"shipment {number}"):
            members = _members(entry)
            origin, destination = (_end(key, members, nodes, node_of) for key in SHIPMENT_KEYS[:2])
            _join(pairing, nodes, origin, destination)
            amounts = checked_load("load", members.get("load", 0), dimensions)
        pairing.change[origin] = list(amounts.values())
        pairing.change[destination] -= pairing.change[origin]
        load = amounts[UNNAMED] if UNNAMED in amounts else FrozenDict(amounts)
        shipments.append(Shipment(nodes.ids[origin], nodes.ids[destination], load))
    for array in pairing:
        array.flags.writeable = False
    return tuple(sorted(shipments, key=lambda each: node_of[each.origin])), pairing


def _members(entry: Any) -> Mapping[str, Any]:
    if isinstance(entry, Mapping) and entry.keys() <= set(SHIPMENT_KEYS):
        return entry
    if isinstance(entry, list | tuple) and len(entry) <= len(SHIPMENT_KEYS):
        return dict(zip(SHIPMENT_KEYS, entry, strict=False))
    raise InputError(f"it is {shown(entry)}; give its two ends and its load, as in {_EXAMPLE}")


def _end(key: str, members: Mapping[str, Any], nodes: Nodes, node_of: Mapping[str, int]) -> int:
    """Return the node of one end, which is given by its id or its node."""
    name = members.get(key)
    if name is None:
        raise InputError(f"{key} is missing; give the ids of both its ends")
    if isinstance(name, Integral) and int(name) in range(len(nodes.ids)):
        node = int(name)
    elif isinstance(name, str) and name in node_of:
        node = node_of[name]
    else:
        hint = suggestion(str(name), node_of)
        raise InputError(f"{key} is {shown(name)}, which is no customer{hint}; mend the id")
    if node < nodes.depots:
        raise InputError(
            f"{key} is the depot {shown(nodes.ids[node])}; "
            "give the load as a demand or a pickup of the other end instead"
        )
    return node


def _join(pairing: Pairing, nodes: Nodes, origin: int, destination: int) -> None:
    if origin == destination:
        raise InputError(f"both its ends are {shown(nodes.ids[origin])}; give two customers")
    for end in (origin, destination):
        if pairing.partner[end] != end:
            raise InputError(
                f"{nodes.label(end)} is in another shipment too; "
                "list that place once for each shipment, with an id of its own"
            )
    pairing.partner[[origin, destination]] = destination, origin
    pairing.is_origin[origin] = True
