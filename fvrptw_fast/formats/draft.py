"""What a reader found in a file, and the options with which it is read."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, one_of, real_number, whole_number
from fvrptw_fast.model.geometry import Rounding
from fvrptw_fast.model.options import ROUNDINGS
from fvrptw_fast.model.travel import Estimates, Times, spread_factors
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import Window

Load = float | Mapping[str, float]

IN_KM = {"km": 1.0, "m": 0.001, "mi": 1.609344}


@dataclass(frozen=True)
class ReadOptions:
    spread: Sequence[float] | None = None
    rounding: str | None = None  # None leaves it to the file
    count: int | None = None
    capacity: float | None = None
    speed: float | None = None
    detour: float | None = None
    roads: str | None = None  # an address, or a map file's absolute path
    traffic: float | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        if self.rounding is not None:
            one_of("rounding", self.rounding, ROUNDINGS)
        if self.spread is not None:
            spread_factors(self.spread)
        if self.count is not None:
            whole_number("vehicles", self.count, 1)
        if self.capacity is not None:
            real_number("capacity", self.capacity, infinite=True)
        if self.traffic is not None and self.roads is None:
            raise InputError("--traffic is a factor on the times of --roads; give that too")
        for name in ("speed", "detour", "traffic"):
            value = getattr(self, name)
            if value is not None and not real_number(name, value):
                raise InputError(f"{name} is 0; give a number above 0")


@dataclass
class Draft:
    name: str
    ids: list[str]  # the depots first, as in every list here
    demand: list[Load]
    window: list[tuple[float, float]]
    service: list[float]  # a depot's is the loading time of every vehicle that starts there
    vehicles: list[Vehicle] = field(default_factory=list)  # none if the file gives no capacity
    count: int | None = None  # of vehicles, where the file gives that without a capacity
    coordinates: Floats | None = None
    geographic: bool = False
    distance: Floats | None = None
    travel_time: Floats | None = None
    rounding: Rounding | None = None  # the file's own rule for distances from coordinates
    stand_ins: bool = False  # whether coordinates only stand in for real roads
    fills_gaps: bool = False  # whether the matrices have NaN where a road is to be filled in
    alpha: float | None = None
    clock: bool = False
    date: dt.date | str | None = None
    extras: dict[str, list[str]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    depots: int = 1
    lacks_capacity: bool = False  # whether `vehicles` have none, for want of one in the file
    closed: list[tuple[list[int], list[int]]] = field(default_factory=list)  # from these to those
    # Each of these is empty, or has an entry for each node.
    pickup: list[Load] = field(default_factory=list)
    penalty: list[float | None] = field(default_factory=list)
    windows: list[list[Window]] = field(default_factory=list)
    skills: list[tuple[str, ...]] = field(default_factory=list)
    allowed_vehicles: list[tuple[str, ...] | None] = field(default_factory=list)

    def put_in_order(self, order: Sequence[int], depots: int) -> None:
        """Before there are roads."""
        lists: list[list[Any]] = [self.ids, self.demand, self.window, self.service, self.pickup]
        lists += [self.penalty, self.windows, self.skills, self.allowed_vehicles]
        for entries in [*lists, *self.extras.values()]:
            entries[:] = [entries[node] for node in order]
        if self.coordinates is not None:
            self.coordinates = self.coordinates[list(order)]
        self.depots = depots


class Matrices(NamedTuple):
    """A draft's roads, with nothing left out."""

    distance: Floats
    travel_time: Times | None  # None if it equals the distance
    is_spread: bool  # whether the times have the option's spread already
    estimates: Estimates | None = None
