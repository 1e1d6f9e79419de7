"""What a reader found in a file, and how the reading options complete it to an Instance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fvrptw_fast.model.arrays import Floats, frozen
from fvrptw_fast.model.choices import ROUNDINGS
from fvrptw_fast.model.errors import InputError, one_of, real_number, shown, whole_number
from fvrptw_fast.model.estimates import Estimates
from fvrptw_fast.model.geometry import Rounding, distance_matrix
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.spread import Times, spread_factors
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import Window
from fvrptw_fast.model.wording import number_text

Load = float | Mapping[str, float]

ROAD_SPEED = 40.0  # km/h, for latitudes and longitudes
ROAD_DETOUR = 1.3  # road distance over great-circle distance
SLOWEST_IN_METRES = 1_000  # an hour: a lower speed beside metres is in km/h
_IN_KM: dict[str | None, float] = {"m": 0.001, "mi": 1.609344}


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
    stand_ins: bool = False  # whether coordinates only stand in for real roads
    fills_gaps: bool = False  # whether the matrices have NaN where a road is to be estimated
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

    def put_in_order(self, order: Sequence[int], depots: int) -> None:
        """Before there are roads."""
        lists: list[list[Any]] = [self.ids, self.demand, self.window, self.service, self.pickup]
        lists += [self.penalty, self.windows, self.skills, self.allowed_vehicles]
        for entries in [*lists, *self.extras.values()]:
            entries[:] = [entries[node] for node in order]
        if self.coordinates is not None:
            self.coordinates = self.coordinates[list(order)]
        self.depots = depots


def complete(
    draft: Draft,
    options: ReadOptions,
    source: Path,
    keywords: Mapping[str, Any],
    notices: list[str],
) -> Instance:
    estimates = _estimates(draft, options)
    distance = _distance(draft, options, estimates, notices)
    for origins, targets in draft.closed:
        distance[np.ix_(origins, targets)] = math.inf
    is_estimated = draft.fills_gaps or (draft.distance is None and draft.travel_time is None)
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
        travel_time=_travel_time(draft, options, estimates, distance, notices),
        estimates=estimates if is_estimated else None,
        alpha=draft.alpha,
        clock=draft.clock,
        extras=draft.extras,
        units=draft.units,
        notices=notices,
        source=source,
        read_options=keywords,
        depots=draft.depots,
        pickup=draft.pickup or None,
        penalty=draft.penalty or None,
        windows=draft.windows or None,
        skills=draft.skills or None,
        allowed_vehicles=draft.allowed_vehicles or None,
    )
    if options.spread is None or estimates.spread:
        return instance
    return instance.with_spread(options.spread)


def _estimates(draft: Draft, options: ReadOptions) -> Estimates:
    """They have the spread only if they give times."""
    unit = draft.units.get("distance")
    speed = options.speed or (ROAD_SPEED / _IN_KM.get(unit, 1) if draft.geographic else None)
    if speed and unit == "m" and speed < SLOWEST_IN_METRES:
        speed /= _IN_KM[unit]
    gives_times = draft.fills_gaps or draft.travel_time is None
    return Estimates(
        detour=options.detour or (ROAD_DETOUR if draft.geographic else 1.0),
        rounding=options.rounding or "none",
        speed=speed,
        spread=tuple(options.spread) if options.spread and gives_times else None,
    )


def _distance(
    draft: Draft, options: ReadOptions, estimates: Estimates, notices: list[str]
) -> Floats:
    if draft.distance is not None and not draft.fills_gaps:
        if options.rounding not in (None, "none") or options.detour is not None:
            notices.append("The distances are given, so --rounding and --detour have no effect.")
        return draft.distance
    if draft.coordinates is None:
        raise InputError(
            "there are neither distances nor coordinates; give x and y or lat and lon for "
            "every stop, or the distances (for a stops table, with --travel FILE)"
        )
    if draft.geographic:
        draft.units["distance"] = "km"
    if draft.geographic or draft.stand_ins:
        line = "great-circle kilometres" if draft.geographic else "straight lines"
        which = "Distances" if draft.distance is None else "The other distances"
        notices.append(
            f"{which} are estimates: {line} times {number_text(estimates.detour)} (--detour)."
        )
    if draft.rounding and options.rounding is None:
        with np.errstate(all="ignore"):  # the Instance names any coordinate that is at fault
            return distance_matrix(draft.coordinates, draft.rounding, detour=estimates.detour)
    return _in_gaps(
        draft.distance, estimates.distances(draft.coordinates, geographic=draft.geographic)
    )


def _travel_time(
    draft: Draft, options: ReadOptions, estimates: Estimates, distance: Floats, notices: list[str]
) -> Times | None:
    if draft.travel_time is not None and not draft.fills_gaps:
        if options.speed is not None:
            notices.append("The travel times are given, so --speed has no effect.")
        return frozen(draft.travel_time)
    which = "Travel times" if draft.travel_time is None else "The other travel times"
    if estimates.speed:
        speed = f"{number_text(estimates.speed)} {draft.units.get('distance', 'units of distance')}"
        notices.append(f"{which} are estimates: minutes at {speed} an hour (--speed).")
    elif draft.stand_ins or draft.clock:
        notices.append(f"{which} are estimates: each equals its distance (--speed).")
    if draft.travel_time is not None:
        return frozen(_in_gaps(draft.travel_time, np.asarray(estimates.times(distance))))
    return estimates.times(distance) if estimates.speed or estimates.spread else None


def _in_gaps(known: Floats | None, estimated: Floats) -> Floats:
    if known is None:
        return estimated
    np.copyto(known, estimated, where=np.isnan(known))
    return known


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
