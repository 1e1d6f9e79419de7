"""The problem to solve: immutable, and validated once."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.model.arrays import Floats, frozen, row_blocks, stored_components
from fvrptw_fast.model.errors import (
    InputError,
    confidence,
    located,
    real_number,
    shown,
    whole_number,
)
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.limits import MAX_VEHICLE_TYPES, check_customer_count
from fvrptw_fast.model.matrices import as_floats, normal_matrices, spread_times
from fvrptw_fast.model.wording import backwards_window


@dataclass(frozen=True)
class Vehicle:
    """A type of vehicle, of which there are `count`. `window` is its shift."""

    capacity: float
    _: KW_ONLY
    count: int = 1
    id: str = ""  # left empty, it becomes the vehicle's place in the fleet: "1", "2", ...
    fixed_cost: float = 0.0
    loading: float = 0.0
    window: tuple[float, float] = (0.0, math.inf)

    def __post_init__(self) -> None:
        with located(f"vehicle {shown(self.id)}" if self.id else "vehicle"):
            checked = {
                "id": str(self.id),
                "capacity": real_number("capacity", self.capacity, infinite=True),
                "count": whole_number("count", self.count, 0),
                "fixed_cost": real_number("fixed_cost", self.fixed_cost),
                "loading": real_number("loading", self.loading),
                "window": _window(self.window, clock=False),
            }
        self.__dict__.update(checked)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A depot, customers, roads and a fleet.

    Every array has an entry for each node: the depot first, then the customers. `travel_time`
    may be crisp, of shape (n+1, n+1), and defaults to the distances, which default to those
    between the `coordinates`: (x, y), or (lat, lon) if `geographic`. Infinity closes a road or
    leaves a window open. With `clock`, times are minutes and are shown as HH:MM. `extras` holds
    the user's own columns, which go through to the plan table.
    """

    distance: Floats
    travel_time: Floats  # (n+1, n+1, 3): low, mode, high
    demand: Floats
    window: Floats  # (n+1, 2): opens, closes
    service: Floats
    vehicles: tuple[Vehicle, ...]
    ids: tuple[str, ...]
    coordinates: Floats | None
    geographic: bool
    name: str
    alpha: float | None
    clock: bool
    extras: Mapping[str, tuple[str, ...]]
    notices: tuple[str, ...]  # what the reader assumed, for the user to see
    source: Path | None  # the file that it was read from

    def __init__(
        self,
        *,
        vehicles: Iterable[Vehicle],
        distance: ArrayLike | None = None,
        travel_time: ArrayLike | None = None,
        demand: ArrayLike | None = None,
        window: ArrayLike | None = None,
        service: ArrayLike | None = None,
        ids: Iterable[str] | None = None,
        coordinates: ArrayLike | None = None,
        geographic: bool = False,
        name: str = "instance",
        alpha: float | None = None,
        clock: bool = False,
        extras: Mapping[str, Sequence[str]] | None = None,
        notices: Iterable[str] = (),
        source: Path | None = None,
    ) -> None:
        names = _ids(ids, distance if distance is not None else coordinates)
        points = None if coordinates is None else _points(coordinates, names, geographic)
        if distance is None:
            if points is None:
                raise InputError("there are no distances; give distance or coordinates")
            distance = frozen(distance_matrix(points, geographic=geographic))
        lengths, times = normal_matrices(distance, travel_time, names)
        self.__dict__.update(
            distance=lengths,
            travel_time=times,
            demand=_amounts("demand", demand, names),
            window=_windows(window, names, clock),
            service=_amounts("service", service, names),
            vehicles=_fleet(vehicles),
            ids=names,
            coordinates=points,
            geographic=bool(geographic),
            name=str(name),
            alpha=None if alpha is None else confidence(alpha),
            clock=bool(clock),
            extras=_extras(extras or {}, len(names)),
            notices=tuple(notices),
            source=source,
        )

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.n_customers} customers>"

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        if stored_components(self.travel_time).shape[2] == 1:
            state["travel_time"] = self.travel_time[:, :, 0]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        Instance.__init__(self, **state)  # pickling would lose the read-only flags

    @property
    def n_customers(self) -> int:
        return len(self.ids) - 1

    @cached_property
    def is_fuzzy(self) -> bool:
        """Whether any road's time is uncertain. If none is, alpha has no effect."""
        times = stored_components(self.travel_time)
        return times.shape[2] == 3 and any(
            (times[rows, :, 0] != times[rows, :, 2]).any() for rows in row_blocks(len(times))
        )

    def with_spread(self, spread: Sequence[float]) -> Instance:
        """This instance with each crisp time `t` turned into `(low*t, mode*t, high*t)`."""
        if self.is_fuzzy:
            raise InputError("the travel times are fuzzy already; leave out --spread")
        return replace(self, travel_time=spread_times(self.travel_time[:, :, 1], spread))


def shift(instance: Instance, vehicle: Vehicle) -> tuple[float, float]:
    """When the vehicle drives off, and when it must be back."""
    opens, closes = instance.window[0].tolist()
    return max(vehicle.window[0], opens) + vehicle.loading, min(vehicle.window[1], closes)


def _node(ids: Sequence[str], node: int) -> str:
    return f"{'customer' if node else 'depot'} {shown(ids[node])}"


def _ids(ids: Iterable[str] | None, rows: object) -> tuple[str, ...]:
    if ids is None:
        if not hasattr(rows, "__len__") or getattr(rows, "ndim", 1) == 0:
            raise InputError("there are no distances; give distance or coordinates as an array")
        ids = map(str, range(len(rows)))
    names = tuple(map(str, ids))
    if not names:
        raise InputError("there is no depot; give it as the first node")
    check_customer_count(len(names) - 1)
    _check_unique("stop", names)
    return names


def _check_unique(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if not name.strip():
            raise InputError(f"a {what} has an empty id; give it a name or a number")
        if count > 1:
            raise InputError(f"{count} {what}s have the id {shown(name)}; give each its own")


def _per_node(name: str, values: ArrayLike, *shape: int) -> Floats:
    array = np.array(as_floats(name, values))
    if array.shape != shape:
        raise InputError(
            f"{name} has the shape {array.shape}; give {shape}: the depot, then each customer"
        )
    return frozen(array)


def _amounts(name: str, values: ArrayLike | None, ids: Sequence[str]) -> Floats:
    array = _per_node(name, np.zeros(len(ids)) if values is None else values, len(ids))
    for node, value in enumerate(array.tolist()):
        if not 0 <= value < math.inf:
            real_number(f"{_node(ids, node)}: {name}", value)
    if array[0]:
        mend = "give 0" if name == "demand" else "give 0, and give the vehicles a loading time"
        raise InputError(f"{_node(ids, 0)}: {name} is {shown(array[0])}; {mend}")
    return array


def _window(window: Any, clock: bool) -> tuple[float, float]:
    if not hasattr(window, "__len__") or len(window) != 2:
        raise InputError(f"window is {shown(window)}; give (opens, closes)")
    opens = 0.0 if window[0] is None else real_number("the window's opening", window[0])
    closes = math.inf if window[1] is None else window[1]
    closes = real_number("the window's closing", closes, infinite=True)
    if closes < opens:
        raise InputError(backwards_window(opens, closes, clock))
    return opens, closes


def _windows(values: ArrayLike | None, ids: Sequence[str], clock: bool) -> Floats:
    default = [(0, math.inf)] * len(ids)
    array = _per_node("window", default if values is None else values, len(ids), 2)
    opens, closes = array.T
    for node in np.flatnonzero(~((opens >= 0) & (opens <= closes) & (opens < math.inf))):
        with located(_node(ids, int(node))):
            _window(array[node].tolist(), clock)
    return array


def _points(values: ArrayLike, ids: Sequence[str], geographic: bool) -> Floats:
    points = _per_node("coordinates", values, len(ids), 2)
    limits = (90, 360) if geographic else (1e100, 1e100)
    for node in np.flatnonzero(~(np.abs(points) <= limits).all(axis=1)):
        mend = "degrees, with lat from -90 to 90" if geographic else "finite numbers"
        raise InputError(
            f"{_node(ids, int(node))} lies at {tuple(points[node].tolist())}; give {mend}"
        )
    return points


def _fleet(vehicles: Iterable[Vehicle]) -> tuple[Vehicle, ...]:
    fleet = list(vehicles) if isinstance(vehicles, Iterable) else []
    if not fleet or not all(isinstance(vehicle, Vehicle) for vehicle in fleet):
        raise InputError("vehicles must list at least one vehicle with its capacity")
    if len(fleet) > MAX_VEHICLE_TYPES:
        raise InputError(
            f"there are {len(fleet):,} vehicle types and the limit is {MAX_VEHICLE_TYPES:,}; "
            "list equal vehicles once, with a count"
        )
    named = tuple(v if v.id else replace(v, id=str(k)) for k, v in enumerate(fleet, 1))
    _check_unique("vehicle", (vehicle.id for vehicle in named))
    return named


def _extras(extras: Mapping[str, Sequence[str]], size: int) -> dict[str, tuple[str, ...]]:
    for name, column in extras.items():
        if len(column) != size:
            raise InputError(f"extra column {shown(name)} has {len(column)} entries; give {size}")
    return {str(name): tuple(map(str, column)) for name, column in extras.items()}
