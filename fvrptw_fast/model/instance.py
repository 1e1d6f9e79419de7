"""The problem to solve: immutable, and validated once."""

from __future__ import annotations

import datetime as dt
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.model.arrays import Floats, frozen, row_blocks
from fvrptw_fast.model.errors import InputError, confidence, one_of, real_number, shown, suggestion
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.loads import check_capacities, checked_loads, dimensions_of
from fvrptw_fast.model.matrices import normal_matrices
from fvrptw_fast.model.nodes import Nodes, checked_nodes
from fvrptw_fast.model.travel import Estimates, SpreadTimes, Times, as_stored, with_factors
from fvrptw_fast.model.vehicle import Vehicle, checked_fleet
from fvrptw_fast.model.windows import Window, checked_windows

Loads = ArrayLike | Mapping[str, ArrayLike] | Sequence[float | Mapping[str, float]]
MEASURED = ("distance", "time", "load")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """Depots, customers, roads and a fleet.

    Every array and list has an entry for each node: the `depots` first, then the customers.
    `travel_time` may be crisp, of shape (nodes, nodes), and defaults to the distances, which
    default to those between the `coordinates`: (x, y), or (lat, lon) if `geographic`. Infinity
    closes a road or leaves a window open. With `clock`, times are minutes and are shown as HH:MM.
    `extras` holds the user's own columns, which go through to the plan table.
    """

    distance: Floats
    travel_time: Floats  # (nodes, nodes, 3): low, mode, high
    demand: Floats  # with a column for each dimension, if there are several
    window: Floats  # (nodes, 2): opens, closes; of several windows, the first and the last
    service: Floats
    vehicles: tuple[Vehicle, ...]
    ids: tuple[str, ...]
    coordinates: Floats | None
    geographic: bool
    name: str
    alpha: float | None
    clock: bool
    date: dt.date | None  # from whose midnight the times count
    extras: Mapping[str, tuple[str, ...]]
    notices: tuple[str, ...]  # what the reader assumed, for the user to see
    source: Path | None  # the file that it was read from
    read_options: Mapping[str, Any]  # the keywords with which it was
    depots: int  # how many
    dimensions: tuple[str, ...]  # of the loads, as the capacities name them; "" for a plain number
    units: Mapping[str, str]  # of "distance", "time" and a plain "load", where they are known
    estimates: Estimates | None  # that gave the roads which no table did; a workbook keeps them
    roads: str | None  # the map file or OSRM server along whose roads the routes are drawn
    # Each of the rest is None unless some customer has one.
    pickup: Floats | None  # as `demand`
    penalty: Floats | None  # for skipping a customer; infinite for one that is required
    windows: tuple[tuple[Window, ...], ...] | None  # empty for a node with only its `window`
    skills: tuple[tuple[str, ...], ...] | None
    allowed_vehicles: tuple[tuple[str, ...] | None, ...] | None  # their ids; None for any

    def __init__(
        self,
        *,
        vehicles: Iterable[Vehicle],
        distance: ArrayLike | None = None,
        travel_time: ArrayLike | None = None,
        demand: Loads | None = None,
        window: ArrayLike | None = None,
        service: ArrayLike | None = None,
        ids: Iterable[str] | None = None,
        coordinates: ArrayLike | None = None,
        geographic: bool = False,
        name: str = "instance",
        alpha: float | None = None,
        clock: bool = False,
        date: dt.date | str | None = None,
        extras: Mapping[str, Sequence[str]] | None = None,
        notices: Iterable[str] = (),
        source: Path | None = None,
        read_options: Mapping[str, Any] | None = None,
        depots: int | Iterable[str] = 1,
        dimensions: Sequence[str] | None = None,
        units: Mapping[str, str] | None = None,
        estimates: Estimates | None = None,
        roads: str | os.PathLike[str] | None = None,
        pickup: Loads | None = None,
        penalty: Iterable[float | None] | None = None,
        windows: Iterable[Sequence[Window] | None] | None = None,
        skills: Iterable[Iterable[str] | None] | None = None,
        allowed_vehicles: Iterable[Iterable[str] | None] | None = None,
    ) -> None:
        nodes = checked_nodes(ids, depots, distance if distance is not None else coordinates)
        points = None if coordinates is None else nodes.points(coordinates, geographic=geographic)
        if distance is None:
            if points is None:
                raise InputError("there are no distances; give distance or coordinates")
            distance = frozen(distance_matrix(points, geographic=geographic))
        lengths, times = normal_matrices(distance, travel_time, nodes.ids)
        fleet = checked_fleet(vehicles, nodes.ids[: nodes.depots])
        named = dimensions_of(fleet)
        columns = dimensions if dimensions and len(dimensions) > 1 else named
        demands = checked_loads("demand", demand, nodes, named, columns)
        pickups = checked_loads("pickup", pickup, nodes, named, columns)
        check_capacities(fleet, named, demands, pickups)
        spans, several = checked_windows(nodes, window, windows, clock)
        everyone = range(len(nodes.ids))
        self.__dict__.update(
            distance=lengths,
            _times=times,
            demand=demands,
            window=spans,
            service=nodes.amounts(
                "service", service, "give 0, and give the vehicles a loading time"
            ),
            vehicles=fleet,
            ids=nodes.ids,
            coordinates=points,
            geographic=bool(geographic),
            name=str(name),
            alpha=None if alpha is None else confidence(alpha),
            clock=bool(clock),
            date=None if date is None else _date(date),
            extras=_extras(extras or {}, len(nodes.ids)),
            notices=tuple(notices),
            source=source,
            read_options=dict(read_options or {}),
            depots=nodes.depots,
            dimensions=named,
            units=_units(units or {}),
            estimates=estimates,
            roads=None if roads is None else str(roads),
            pickup=pickups if pickups.any() else None,
            penalty=None if penalty is None else _penalties(penalty, nodes),
            windows=tuple(several.get(node, ()) for node in everyone) if several else None,
            skills=None if skills is None else _skills(skills, nodes),
            allowed_vehicles=_allowed_vehicles(allowed_vehicles, nodes, fleet),
        )

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.n_customers} customers>"

    if not TYPE_CHECKING:

        @cached_property
        def travel_time(self) -> Floats:
            """The package reads `times_of` instead, which spares a spread's memory."""
            return np.asarray(self._times)

    def __getstate__(self) -> dict[str, Any]:
        """The arguments that make this instance again."""
        times = times_of(self)
        if not isinstance(times, SpreadTimes) and as_stored(times)[0].shape[2] == 1:
            times = times[:, :, 0]
        names = (field.name for field in fields(self) if field.name != "travel_time")
        return {name: getattr(self, name) for name in names} | {"travel_time": times}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Instance.__init__(self, **state)  # pickling would lose the read-only flags

    @property
    def n_customers(self) -> int:
        return len(self.ids) - self.depots

    @cached_property
    def is_fuzzy(self) -> bool:
        """Whether any road's time is uncertain. If none is, alpha has no effect."""
        times = times_of(self)
        stored, factors, _ = as_stored(times)
        return (stored.shape[2] == 3 or factors[0] != factors[2]) and any(
            (times[rows, :, 0] != times[rows, :, 2]).any() for rows in row_blocks(len(times))
        )

    def with_spread(self, spread: Sequence[float]) -> Instance:
        """This instance with each crisp time `t` turned into `(low*t, mode*t, high*t)`."""
        if self.is_fuzzy:
            raise InputError("the travel times are fuzzy already; leave out --spread")
        times = with_factors(times_of(self), spread)
        estimates = self.estimates and replace(self.estimates, spread=times.factors)
        options = {**self.read_options, "spread": list(times.factors)}
        return replace(
            self, travel_time=cast(Floats, times), estimates=estimates, read_options=options
        )


def times_of(instance: Instance) -> Times:
    """Its travel times, to be read a part at a time."""
    times: Times = instance.__dict__["_times"]
    return times


def _penalties(values: object, nodes: Nodes) -> Floats | None:
    penalties = np.full(len(nodes.ids), math.inf)
    for node, value in enumerate(nodes.entries("penalty", values)):
        if value is not None and node >= nodes.depots:
            penalties[node] = real_number(f"{nodes.label(node)}: penalty", value, infinite=True)
    return frozen(penalties) if (penalties < math.inf).any() else None


def _skills(values: object, nodes: Nodes) -> tuple[tuple[str, ...], ...] | None:
    skills = tuple(names or () for names in nodes.name_lists("skills", values))
    return skills if any(skills) else None


def _allowed_vehicles(
    values: object, nodes: Nodes, fleet: Sequence[Vehicle]
) -> tuple[tuple[str, ...] | None, ...] | None:
    if values is None:
        return None
    lists = nodes.name_lists("vehicles", values)[nodes.depots :]
    known = {vehicle.id for vehicle in fleet}
    for node, names in enumerate(lists, nodes.depots):
        for name in sorted(set(names or ()) - known):
            raise InputError(
                f"{nodes.label(node)}: there is no vehicle {shown(name)}{suggestion(name, known)}; "
                "mend the id, or add the vehicle"
            )
    return (*[None] * nodes.depots, *lists) if any(n is not None for n in lists) else None


def _date(value: object) -> dt.date:
    try:
        return dt.datetime.fromisoformat(str(value)).date()
    except ValueError:
        raise InputError(f"date is {shown(value)}; give one such as 2026-03-24") from None


def _units(units: Mapping[str, str]) -> dict[str, str]:
    if not isinstance(units, Mapping):
        raise InputError(f"units is {shown(units)}; give them as in {{'distance': 'km'}}")
    return {one_of("a key of units", key, MEASURED): str(unit) for key, unit in units.items()}


def _extras(extras: Mapping[str, Sequence[str]], size: int) -> dict[str, tuple[str, ...]]:
    for name, column in extras.items():
        if len(column) != size:
            raise InputError(f"extra column {shown(name)} has {len(column)} entries; give {size}")
    return {str(name): tuple(map(str, column)) for name, column in extras.items()}
