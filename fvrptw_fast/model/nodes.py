"""The nodes of an instance, with the depots first, and the checks on what is given for each."""

import math
from collections import Counter
from collections.abc import Container, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.model.arrays import Floats, as_floats, frozen
from fvrptw_fast.model.errors import (
    InputError,
    is_list_like,
    listed_items,
    located,
    real_number,
    shown,
    whole_number,
)
from fvrptw_fast.model.limits import check_customer_count, check_depot_count


class Nodes(NamedTuple):
    """The ids of the nodes, with how many of them are depots."""

    ids: tuple[str, ...]
    depots: int

    def label(self, node: int) -> str:
        """Return what an error calls the node."""
        return f"{'depot' if node < self.depots else 'customer'} {shown(self.ids[node])}"

    def array(self, name: str, values: ArrayLike, *cell: int) -> Floats:
        """Return the values as a read-only array with a `cell` of this shape for each node."""
        array = np.array(as_floats(name, values))
        shape = (len(self.ids), *cell)
        if array.shape != shape:
            raise InputError(f"{name} has the shape {array.shape}; give {shape}: {self._order}")
        return frozen(array)

    def points(self, values: ArrayLike, *, geographic: bool) -> Floats:
        """Return the coordinates, which must be finite and, if geographic, on the globe."""
        points = self.array("coordinates", values, 2)
        limits = (90, 360) if geographic else (1e100, 1e100)
        is_valid = (np.abs(points) <= limits).all(axis=1)
        if not is_valid.all():
            node = int(is_valid.argmin())
            mend = "degrees, with lat from -90 to 90" if geographic else "finite numbers"
            place = tuple(points[node].tolist())
            raise InputError(f"{self.label(node)} lies at {place}; give {mend}")
        return points

    def entries(self, name: str, values: object) -> list[Any]:
        """Return the values as a list, which must have an entry for each node."""
        entries = listed_items(name, values, f"give a list: {self._order}")
        if len(entries) != len(self.ids):
            raise InputError(
                f"{name} has {len(entries)} entries; give {len(self.ids)}: {self._order}"
            )
        return entries

    def amounts(self, name: str, values: ArrayLike | None, mend: str = "give 0") -> Floats:
        """Return a number for each customer. `mend` is the advice if a depot has one too."""
        array = self.array(name, np.zeros(len(self.ids)) if values is None else values)
        for node, value in enumerate(array.tolist()):
            if not 0 <= value < math.inf:
                real_number(f"{self.label(node)}: {name}", value)
            if value and node < self.depots:
                raise InputError(f"{self.label(node)}: {name} is {shown(value)}; {mend}")
        return array

    def name_lists(self, name: str, values: object) -> list[tuple[str, ...] | None]:
        """Return the names that are given for each node, or None where there are none."""
        lists = []
        for node, entry in enumerate(self.entries(name, values)):
            with located(self.label(node)):
                lists.append(None if entry is None else names_of(name, entry))
                if lists[-1] and node < self.depots:
                    raise InputError(f"it has {name}, which only a customer can have; remove them")
        return lists

    @property
    def _order(self) -> str:
        return f"the {'depots' if self.depots > 1 else 'depot'}, then each customer"


def checked_nodes(ids: Iterable[str] | None, depots: int | Iterable[str], rows: object) -> Nodes:
    """Return the nodes. Without `ids`, there is a numbered node for each of the `rows`."""
    named = names_of("depots", depots) if _has_items(depots) else ()
    count = whole_number("the number of depots", len(named) or depots, 1)
    check_depot_count(count)
    if ids is None:
        if not hasattr(rows, "__len__") or getattr(rows, "ndim", 1) == 0:
            raise InputError("there are no distances; give distance or coordinates as an array")
        ids = [*named, *map(str, range(len(named), len(rows)))]
    if not _has_items(ids):
        raise InputError(f"ids is {shown(ids)}; give a list with a name for each node")
    names = tuple(map(str, ids))
    if len(names) < count:
        raise InputError("a depot has no node; give the depots as the first nodes")
    if names[: len(named)] != named:
        raise InputError(f"depots is {shown(named)}, but ids begins otherwise; put them first")
    check_customer_count(len(names) - count)
    check_unique("stop", names)
    return Nodes(names, count)


def _has_items(value: object) -> bool:
    return isinstance(value, str) or is_list_like(value)


def check_unique(what: str, names: Iterable[str]) -> None:
    """Raise an InputError if any of the names is empty or repeated."""
    for name, count in Counter(names).items():
        if not name.strip():
            raise InputError(f"a {what} has an empty id; give it a name or a number")
        if count > 1:
            raise InputError(f"{count} {what}s have the id {shown(name)}; give each its own")


def unused_name(name: str, taken: Container[str]) -> str:
    """Return the name, with as many stars after it as set it apart from those that are taken."""
    while name in taken:
        name += "*"
    return name


def names_of(what: str, value: object) -> tuple[str, ...]:
    """Return the names, given one or several. A set's are sorted, as it has no order."""
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    names = list(value) if is_list_like(value) else [value]
    if isinstance(value, Mapping) or not all(isinstance(n, str) and n.strip() for n in names):
        raise InputError(f"{what} is {shown(value)}; give a list of names")
    return tuple(dict.fromkeys(map(str, names)))
