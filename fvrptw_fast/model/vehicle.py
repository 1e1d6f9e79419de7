"""A type of vehicle, and the checks on a whole fleet."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from typing import Any

from fvrptw_fast.model.errors import (
    InputError,
    located,
    real_number,
    shown,
    suggestion,
    whole_number,
)
from fvrptw_fast.model.limits import MAX_VEHICLE_TYPES
from fvrptw_fast.model.nodes import check_unique, names_of
from fvrptw_fast.model.windows import ANY_TIME, Window, checked_window


@dataclass(frozen=True)
class Vehicle:
    """A type of vehicle, of which there are `count`. `window` is its shift."""

    capacity: float | Mapping[str, float] = field(hash=False)  # a number, or one by dimension
    _: KW_ONLY
    count: int = 1
    id: str = ""  # left empty, it becomes the vehicle's place in the fleet: "1", "2", ...
    fixed_cost: float = 0.0
    loading: float = 0.0
    window: Window = ANY_TIME
    start: str | None = None  # a depot's id; by default the only one
    end: str | None = None  # by default `start`
    returns: bool = True  # if not, its route ends when the last service does
    skills: tuple[str, ...] = ()
    max_duration: float = math.inf  # from the start of loading to the route's end
    max_distance: float = math.inf
    max_stops: int | None = None
    distance_cost: float = 1.0
    time_cost: float = 0.0  # for each unit of duration
    extras: Mapping[str, str] = field(default_factory=dict, compare=False)  # such as its driver

    def __post_init__(self) -> None:
        with located(f"vehicle {shown(self.id)}" if self.id else "vehicle"):
            if self.returns not in (True, False):
                raise InputError(f"returns is {shown(self.returns)}; give true or false")
            if self.end is not None and not self.returns:
                raise InputError("it has an end, but returns is false; remove one of the two")
            stops = None if self.max_stops == math.inf else self.max_stops
            checked = {
                "id": str(self.id),
                "capacity": _capacity(self.capacity),
                "count": whole_number("count", self.count, 0),
                "fixed_cost": real_number("fixed_cost", self.fixed_cost),
                "loading": real_number("loading", self.loading),
                "window": checked_window(self.window, clock=False),
                "start": None if self.start is None else str(self.start),
                "end": None if self.end is None else str(self.end),
                "returns": bool(self.returns),
                "skills": names_of("skills", self.skills),
                "max_duration": _limit("max_duration", self.max_duration),
                "max_distance": _limit("max_distance", self.max_distance),
                "max_stops": None if stops is None else whole_number("max_stops", stops, 0),
                "distance_cost": real_number("distance_cost", self.distance_cost),
                "time_cost": real_number("time_cost", self.time_cost),
                "extras": _extras(self.extras),
            }
        self.__dict__.update(checked)


_FIRST_FIELDS = ("capacity", "count", "id", "fixed_cost", "loading", "window")


def options_of(vehicle: Vehicle) -> dict[str, Any]:
    """The rules that version 1 of the formats lacks, where they are not at their defaults."""
    later = (rule for rule in fields(Vehicle) if rule.compare and rule.name not in _FIRST_FIELDS)
    return {o.name: value for o in later if (value := getattr(vehicle, o.name)) != o.default}


def extra_columns(fleet: Sequence[Vehicle]) -> dict[str, list[str]]:
    """The fleet's own columns, each with an entry for every vehicle."""
    names = dict.fromkeys(name for vehicle in fleet for name in vehicle.extras)
    return {name: [vehicle.extras.get(name, "") for vehicle in fleet] for name in names}


def _extras(value: object) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise InputError(f"extras is {shown(value)}; give text by name, as in {{'driver': 'Ada'}}")
    return {str(name): str(text) for name, text in value.items() if str(text)}


def _limit(name: str, value: object) -> float:
    return math.inf if value is None else real_number(name, value, infinite=True)


def _capacity(value: object) -> float | dict[str, float]:
    if not isinstance(value, Mapping):
        return real_number("capacity", value, infinite=True)
    if not value or not all(isinstance(name, str) and name.strip() for name in value):
        raise InputError(f"capacity is {shown(value)}; give a number, or one for each name")
    return {name: _limit(f"capacity in {shown(name)}", limit) for name, limit in value.items()}


def checked_fleet(vehicles: Iterable[Vehicle], depots: Sequence[str]) -> tuple[Vehicle, ...]:
    fleet = list(vehicles) if isinstance(vehicles, Iterable) else []
    if not fleet or not all(isinstance(vehicle, Vehicle) for vehicle in fleet):
        raise InputError("vehicles must list at least one vehicle with its capacity")
    if len(fleet) > MAX_VEHICLE_TYPES:
        raise InputError(
            f"there are {len(fleet):,} vehicle types and the limit is {MAX_VEHICLE_TYPES:,}; "
            "list equal vehicles once, with a count"
        )
    named = tuple(v if v.id else replace(v, id=str(k)) for k, v in enumerate(fleet, 1))
    check_unique("vehicle", (vehicle.id for vehicle in named))
    for vehicle in named:
        with located(f"vehicle {shown(vehicle.id)}"):
            _check_depots(vehicle, depots)
    return named


def _check_depots(vehicle: Vehicle, depots: Sequence[str]) -> None:
    choices = ", ".join(map(shown, depots[:10]))
    if vehicle.start is None and len(depots) > 1:
        raise InputError(f"start is missing, and there are several depots; choose from {choices}")
    for key, name in (("start", vehicle.start), ("end", vehicle.end)):
        if name is not None and name not in depots:
            raise InputError(
                f"{key} is {shown(name)}, which is no depot{suggestion(name, depots)}; "
                f"choose from {choices}"
            )
