"""What a reader found in a file, and the options with which it is read."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import (
    InputError,
    has_length,
    is_list_like,
    one_of,
    real_number,
    shown,
    whole_number,
)
from fvrptw_fast.model.geometry import Rounding
from fvrptw_fast.model.limits import check_depot_count
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.options import ROUNDINGS, column_option, option
from fvrptw_fast.model.shipments import Shipment
from fvrptw_fast.model.travel import Estimates, Times, spread_factors
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.roads.router import Profile

Load = float | Mapping[str, float]

IN_KM = {"km": 1.0, "m": 0.001, "mi": 1.609344}
_LARGEST = {"height": ("metres", 10), "weight": ("tonnes", 200)}  # of a vehicle

GivenRoles = Mapping[str, str]  # roles by header


class StoredRoles(NamedTuple):
    """What a file of roles states."""

    path: Path
    tables: Mapping[str, GivenRoles]  # by kind of table
    sheets: GivenRoles  # of the unused sheets
    depots: Sequence[str]


@dataclass(frozen=True)
class ReadOptions:
    """The options with which an instance is read, checked once."""

    spread: Sequence[float] | None = None
    rounding: str | None = None  # None leaves it to the file
    count: int | None = None
    capacity: float | None = None
    speed: float | None = None
    detour: float | None = None
    roads: str | None = None  # an address, or a map file's absolute path
    traffic: float | None = None  # a factor on the times of those roads
    rush_hours: str | None = None  # the same option, where it gives factors by time of day
    has_log: bool = False  # whether a log of trips will give the times their triangles
    profile: Profile = field(default_factory=Profile)
    progress: bool = False
    strict: bool = False  # whether an unchecked column is an error
    has_statuses: bool = False  # whether the columns of statuses will be read, by `replan`
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # roles by header
    stored: StoredRoles | None = None  # `columns` overrules these
    depots: Sequence[str] = ()  # each an id, or a point as text
    tables: Mapping[str, Path] = field(default_factory=dict)  # further files, by kind of table
    keywords: Mapping[str, Any] = field(default_factory=dict)  # as the caller gave them

    # A server's options for roads. They count only for an instance that has no roads of its own.
    spare_roads: "ReadOptions | None" = None

    def __post_init__(self) -> None:
        if self.rounding is not None:
            one_of(option("rounding"), self.rounding, ROUNDINGS)
        if self.spread is not None:
            spread_factors(self.spread)
        if self.count is not None:
            whole_number(option("vehicles"), self.count, 1)
        if self.capacity is not None:
            real_number(option("capacity"), self.capacity, infinite=True)
        if self.traffic is not None and self.roads is None:
            raise InputError(
                f"{option('traffic')} is a factor on the times of {option('roads')}; give that "
                f"too, or give times of day, as in {option('traffic', '06:00=1,07:00=1.6')}"
            )
        for name, (unit, most) in _LARGEST.items():
            value = getattr(self.profile, name)
            if value is not None and not 0 < real_number(option(name), value) <= most:
                raise InputError(
                    f"{option(name)} is {shown(value)}; give it in {unit}, up to {most}"
                )
        if self.profile != Profile() and self.roads is None:
            raise InputError(
                f"a height, a weight or doing without ferries only changes what {option('roads')} "
                "gives; give that too"
            )
        for name in ("speed", "detour", "traffic"):
            value = getattr(self, name)
            if value is not None and not real_number(option(name), value):
                raise InputError(f"{option(name)} is 0; give a number above 0")

    def with_spare_roads(self) -> "ReadOptions":
        """Return the options with their spare roads in use, if they have any."""
        spare = self.spare_roads
        if spare is None:
            return self
        keywords = {**self.keywords, **spare.keywords}
        return replace(
            self, roads=spare.roads, traffic=spare.traffic, profile=spare.profile, keywords=keywords
        )

    def roles_in(self, kind: str) -> GivenRoles:
        """Return the roles that may be meant for this kind of table, by their bare headers."""
        stored = self.stored.tables.get(kind, {}) if self.stored else {}
        bare = {header.rpartition(":")[2].strip(): role for header, role in self.columns.items()}
        return {**stored, **bare, **self.columns}


class Speeds(NamedTuple):
    """The speeds that a table states for its vehicles."""

    values: Sequence[float]  # NaN where it states none
    in_km: bool  # whether they are km/h; if not, they have no unit
    place: str  # of the table


@dataclass
class Draft:
    """An instance as a file states it, before the options and the estimates complete it."""

    name: str
    # A list for each field in NODE_FIELDS that the file has, by name, with the depots first.
    # A depot's service is the loading time of every vehicle that starts there.
    nodes: dict[str, list[Any]]
    depots: int = 1
    vehicles: list[Vehicle] = field(default_factory=list)  # none if the file gives no capacity
    homes: list[str] = field(default_factory=list)  # the depots with vehicles, if it lists none
    count: int | None = None  # of vehicles, where the file gives that without a capacity
    lacks_capacity: bool = False  # whether the vehicles are unlimited only for want of a figure
    coordinates: Floats | None = None
    geographic: bool = False
    extras: dict[str, list[str]] = field(default_factory=dict)
    distance: Floats | None = None
    travel_time: Floats | None = None
    closed: list[tuple[list[int], list[int]]] = field(default_factory=list)  # origins, targets
    rounding: Rounding | None = None  # the file's own rule for distances from coordinates
    stand_ins: bool = False  # whether straight lines would only stand in for real roads
    fills_gaps: bool = False  # whether the matrices have NaN where a road is to be filled in
    alpha: float | None = None
    clock: bool = False
    date: dt.date | str | None = None
    units: dict[str, str] = field(default_factory=dict)
    unchecked: list[str] = field(default_factory=list)
    shipments: list[Shipment] = field(default_factory=list)
    speeds: Speeds | None = None
    traffic: Mapping[str, Any] | None = None

    @property
    def ids(self) -> list[str]:
        """The id of each node."""
        return self.nodes["ids"]

    @property
    def has_any_load(self) -> bool:
        """Whether any node has a demand or a pickup, or any shipment a load."""
        shipped = (any(by_dimension(shipment.load).values()) for shipment in self.shipments)
        return any(shipped) or any(map(self.has_load, range(len(self.ids))))

    def has_load(self, node: int) -> bool:
        """Return whether the node has any demand or pickup."""
        loads = (self.nodes[name][node] for name in ("demand", "pickup") if name in self.nodes)
        return any(any(by_dimension(load).values()) for load in loads)

    def put_in_order(self, order: Sequence[int], depots: int) -> None:
        """Reorder the nodes, with so many depots first. The matrices must not be set yet."""
        self.nodes = {name: [each[node] for node in order] for name, each in self.nodes.items()}
        self.extras = {name: [each[node] for node in order] for name, each in self.extras.items()}
        if self.coordinates is not None:
            self.coordinates = self.coordinates[list(order)]
        self.depots = depots


class Matrices(NamedTuple):
    """The distances and travel times of a draft, with no gaps left."""

    distance: Floats
    travel_time: Times | None  # None if it equals the distance
    is_spread: bool  # whether the times have the option's spread already
    estimates: Estimates | None = None


def given_roles(columns: GivenRoles | Iterable[str] | str | None) -> dict[str, str]:
    """Return the roles by header, from a mapping or from texts of the form HEADER=ROLE."""
    if columns is None:
        return {}
    if isinstance(columns, Mapping):
        return {str(header): str(role) for header, role in columns.items()}
    roles = {}
    entries = columns if is_list_like(columns) else [columns]
    for entry in entries:
        header, _, role = str(entry).rpartition("=")
        if not header.strip() or not role.strip():
            example = column_option({"Deliver after": "open"})
            raise InputError(f"{option('columns')} is {shown(entry)}; give it as in {example}")
        roles[header.strip()] = role.strip()
    return roles


def given_depots(depot: object) -> list[str]:
    """Return each depot's id or point as text, given one depot or a list of them."""
    if depot is None:
        return []
    entries: list[Any] = list(depot) if is_list_like(depot) else [depot]
    if _is_point(entries):
        entries = [entries]
    texts = []
    for entry in entries:
        if _is_point(entry):
            texts.append("; ".join(str(float(coordinate)) for coordinate in entry))
        elif isinstance(entry, str | Integral) and str(entry).strip():
            texts.append(str(entry))
        else:
            mend = "give a stop's id, or a latitude and a longitude"
            raise InputError(f"{option('depot')} is {shown(entry)}; {mend}")
    check_depot_count(len(texts))
    return list(dict.fromkeys(texts))


def _is_point(value: Any) -> bool:
    if not has_length(value, 2) or isinstance(value, Mapping):
        return False
    return all(isinstance(each, Real) for each in value) and max(map(abs, value)) < 1e100
