"""What a reader found in a file, and how the reading options complete it to an Instance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fvrptw_fast.model.arrays import Floats, frozen
from fvrptw_fast.model.choices import ROUNDINGS
from fvrptw_fast.model.errors import InputError, one_of, real_number, shown, whole_number
from fvrptw_fast.model.geometry import ROUNDING_RULES, Rounding, distance_matrix
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.matrices import spread_factors
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import Window
from fvrptw_fast.model.wording import number_text

Load = float | Mapping[str, float]

ROAD_SPEED = 40.0  # km/h, for latitudes and longitudes
ROAD_DETOUR = 1.3  # road distance over great-circle distance


@dataclass(frozen=True)
class ReadOptions:
    spread: Sequence[float] | None = None
    rounding: str | None = None  # None leaves it to the file
    count: int | None = None
    capacity: float | None = None
    speed: float | None = None
    detour: float | None = None

    def __post_init__(self) -> None:
        if self.rounding is not None:
            one_of("rounding", self.rounding, ROUNDINGS)
        if self.spread is not None:
            spread_factors(self.spread)
        if self.count is not None:
            whole_number("vehicles", self.count, 1)
        if self.capacity is not None:
            real_number("capacity", self.capacity, infinite=True)
        for name, value in (("speed", self.speed), ("detour", self.detour)):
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
    estimates: bool = False  # whether coordinates only stand in for real roads
    alpha: float | None = None
    clock: bool = False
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


def complete(draft: Draft, options: ReadOptions, source: Path, notices: list[str]) -> Instance:
    distance = _distance(draft, options, notices)
    for origins, targets in draft.closed:
        distance[np.ix_(origins, targets)] = math.inf
    instance = Instance(
        name=draft.name,
        ids=draft.ids,
        demand=draft.demand,
        window=draft.window,
        service=[0.0] * draft.depots + draft.service[draft.depots :],
        vehicles=_fleet(draft, options, notices),
        coordinates=draft.coordinates,
        geographic=draft.geographic,
        distance=frozen(distance),
        travel_time=_travel_time(draft, options, distance, notices),
        alpha=draft.alpha,
        clock=draft.clock,
        extras=draft.extras,
        units=draft.units,
        notices=notices,
        source=source,
        depots=draft.depots,
        pickup=draft.pickup or None,
        penalty=draft.penalty or None,
        windows=draft.windows or None,
        skills=draft.skills or None,
        allowed_vehicles=draft.allowed_vehicles or None,
    )
    return instance if options.spread is None else instance.with_spread(options.spread)


def _distance(draft: Draft, options: ReadOptions, notices: list[str]) -> Floats:
    if draft.distance is not None:
        if options.rounding not in (None, "none") or options.detour is not None:
            notices.append("The distances are given, so --rounding and --detour have no effect.")
        return draft.distance
    if draft.coordinates is None:
        raise InputError(
            "there are neither distances nor coordinates; give x and y or lat and lon for "
            "every stop, or the distances (for a stops table, with --travel FILE)"
        )
    rounding = ROUNDING_RULES[options.rounding or "none"]
    if draft.rounding and options.rounding is None:
        rounding = draft.rounding
    if draft.geographic:
        draft.units["distance"] = "km"
    detour = options.detour or (ROAD_DETOUR if draft.geographic else 1.0)
    if draft.geographic or draft.estimates:
        line = "great-circle kilometres" if draft.geographic else "straight lines"
        notices.append(f"Distances are estimates: {line} times {number_text(detour)} (--detour).")
    with np.errstate(all="ignore"):  # the Instance names any coordinate that is at fault
        return distance_matrix(
            draft.coordinates, rounding, geographic=draft.geographic, detour=detour
        )


def _travel_time(
    draft: Draft, options: ReadOptions, distance: Floats, notices: list[str]
) -> Floats | None:
    if draft.travel_time is not None:
        if options.speed is not None:
            notices.append("The travel times are given, so --speed has no effect.")
        return frozen(draft.travel_time)
    speed = options.speed or (ROAD_SPEED if draft.geographic else None)
    if speed is None:
        if draft.estimates or draft.clock:
            notices.append("Travel times are estimates: each equals its distance (--speed).")
        return None
    unit = "km" if draft.geographic else "units of distance"
    notices.append(
        f"Travel times are estimates: minutes at {number_text(speed)} {unit} an hour (--speed)."
    )
    return frozen(distance * (60 / speed))


def _fleet(draft: Draft, options: ReadOptions, notices: list[str]) -> list[Vehicle]:
    fleet = draft.vehicles
    has_loads = any([*draft.demand, *draft.pickup])
    if has_loads and options.capacity is None and (draft.lacks_capacity or not fleet):
        raise InputError(
            "no vehicle capacity is given; give --capacity C, with --vehicles N to limit the fleet"
        )
    if not fleet:
        unlimited = max(len(draft.ids) - draft.depots, 1)
        fleet = [Vehicle(math.inf, id="vehicle", count=draft.count or unlimited)]
    if len(fleet) > 1 and (options.count is not None or options.capacity is not None):
        raise InputError(
            f"--vehicles and --capacity set a fleet of one type, and this one has {len(fleet)}; "
            "edit the vehicles in the file instead"
        )
    if options.count is not None:
        fleet = [replace(fleet[0], count=options.count)]
    if options.capacity is not None:
        fleet = [_with_capacity(fleet[0], options.capacity)]
    for depot, service in zip(draft.ids[: draft.depots], draft.service, strict=False):
        if loading := real_number(f"the service time of depot {shown(depot)}", service):
            notices.append(
                f"The depot's service time of {number_text(loading)} counts as loading time."
            )
            fleet = [
                replace(v, loading=v.loading + loading) if v.start in (None, depot) else v
                for v in fleet
            ]
    return fleet


def _with_capacity(vehicle: Vehicle, capacity: float) -> Vehicle:
    if not isinstance(vehicle.capacity, Mapping):
        return replace(vehicle, capacity=capacity)
    if len(vehicle.capacity) > 1:
        raise InputError(
            f"--capacity is one number, and the loads have {len(vehicle.capacity)} dimensions; "
            "edit the vehicles in the file instead"
        )
    return replace(vehicle, capacity=dict.fromkeys(vehicle.capacity, capacity))
