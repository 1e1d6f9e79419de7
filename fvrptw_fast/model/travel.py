"""Travel times: how they are stored, how they are estimated, and how long a leg takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.model.arrays import Floats, as_triangles, blended, frozen, row_blocks
from fvrptw_fast.model.errors import InputError, has_length, real_number, shown
from fvrptw_fast.model.fuzzy import Scenario
from fvrptw_fast.model.geometry import ROUNDING_RULES, distance_matrix
from fvrptw_fast.model.options import option
from fvrptw_fast.model.traffic import Traffic
from fvrptw_fast.model.vehicle import Vehicle

Time = Any  # a float, or an array with an entry for each of many legs

CRISP = (1.0, 1.0, 1.0)


class Road(NamedTuple):
    """The way from one node to another. Its figures are arrays if it stands for many roads."""

    distance: Any  # infinite if the road is closed
    time: Any  # low, mode and high, before any vehicle or time of day is considered
    traffic: Traffic | None = None
    road_class: Any = 0

    def without_length(self) -> "Road":
        """Return a road of the same class that has no length and takes no time."""
        return self._replace(distance=0.0, time=(0.0, 0.0, 0.0))


def free_time_of(vehicle: Vehicle, road: Road, scenario: Scenario) -> Time:
    """Return how long the vehicle takes on the road, but for traffic.

    `kernels/travel.py` has the compiled twin, which multiplies too, so that both agree.
    """
    return scenario.time_in(road.time) * (1 / vehicle.speed_factor)


def leg_time(vehicle: Vehicle, road: Road, leaves: Time, scenario: Scenario) -> Time:
    """Return how long the vehicle takes on the road, if it sets off at the time `leaves`.

    Every schedule gets its travel times here.
    """
    free_time = free_time_of(vehicle, road, scenario)
    if road.traffic is None:
        return free_time
    return road.traffic.driving_time(road.road_class, leaves, free_time)


def arrival_after_rest(road: Road, rests_from: Time, duration: float, arrival: Time) -> Time:
    """Return what becomes of the `arrival` at the road's end, if the driver rests on the way."""
    if road.traffic is None:
        return arrival + duration
    left = road.traffic.free_time(road.road_class, rests_from, arrival)
    goes_on = rests_from + duration
    return goes_on + road.traffic.driving_time(road.road_class, goes_on, left)


@np.errstate(all="ignore")  # at a road that is closed, or takes no time
def stretched(times: Floats, usual: Any) -> Floats:
    """Return triangles or crisp times, scaled to other usual times.

    The last axis has the components. A road that takes no time has no shape, and stays crisp.
    """
    own = times[..., times.shape[-1] // 2, None]
    usual = np.asarray(usual)[..., None]
    return np.asarray(np.where((own > 0) & (own < np.inf), times * (usual / own), usual))


def free_times(times: Floats, scenario: Scenario, speed_factor: float) -> Floats:
    """Return what `free_time_of` does for a row of roads, at this speed."""
    return blended(times, *scenario) * (1 / speed_factor)


@dataclass(frozen=True, eq=False)
class SpreadTimes:
    """Reads as an array of `(low * t, mode * t, high * t)`, but works out only what is read."""

    base: Floats  # crisp times, or the distances that give them
    factors: tuple[float, ...] = CRISP
    scale: float = 1.0  # from the base to `t`

    def __len__(self) -> int:
        return len(self.base)

    def __iter__(self) -> Iterator[Floats]:
        return (self[row] for row in range(len(self)))

    def __getitem__(self, index: Any) -> Floats:
        index = index if isinstance(index, tuple) else (index,)
        with np.errstate(over="ignore"):  # a factor of 0 must not reopen a closed road
            crisp = self.base[index[:2]] * self.scale
            parts = [crisp * f if f else np.where(crisp < np.inf, 0, crisp) for f in self.factors]
        return np.stack(parts, axis=-1)[..., *index[2:]]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        if self.factors == CRISP:
            with np.errstate(over="ignore"):
                return as_triangles(frozen(self.base * self.scale))
        times = np.empty((*self.base.shape, 3))
        for rows in row_blocks(len(self)):
            times[rows] = self[rows]
        return frozen(times)

    @property
    def overflows(self) -> bool:
        """Whether a finite time becomes infinite, as a huge stand-in for a closed road may."""
        blocks = (self.base[rows] for rows in row_blocks(len(self)))
        safe = np.finfo(float).max / (2 * max(self.factors[2], 1) * max(self.scale, 1))
        return any(((block > safe) & (block < np.inf)).any() for block in blocks)


Times = Floats | SpreadTimes


def as_stored(times: Times) -> tuple[Floats, tuple[float, ...], float]:
    """Return the one or three components that are really stored, with the factors and scale."""
    if isinstance(times, SpreadTimes):
        return times.base[:, :, None], times.factors, times.scale
    return (times[:, :, :1] if times.strides[2] == 0 else times), CRISP, 1.0


def with_factors(times: Times, spread: Sequence[float]) -> SpreadTimes:
    """Return the usual times, turned into triangles by the spread."""
    factors = tuple(spread_factors(spread))
    if isinstance(times, SpreadTimes) and times.factors[1] == 1:
        return replace(times, factors=factors)
    return SpreadTimes(times[:, :, 1], factors)


def spread_factors(spread: Sequence[float]) -> list[float]:
    """Return the three factors of a spread, which must rise."""
    mend = "give three factors with low <= mode <= high, such as 0.5,0.7,1"
    if not has_length(spread, 3):
        raise InputError(f"{option('spread')} is {shown(spread)}; {mend}")
    factors = [real_number(f"a factor of {option('spread')}", factor) for factor in spread]
    if factors != sorted(factors) or not factors[2]:
        raise InputError(f"{option('spread')} is {','.join(map(shown, factors))}; {mend}")
    return factors


@dataclass(frozen=True)
class Estimates:
    """How the roads that nobody has given are estimated from the coordinates."""

    detour: float = 1.0
    rounding: str = "none"
    speed: float | None = None  # distance an hour; without it, a time equals its distance
    spread: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        if self.spread is not None:
            object.__setattr__(self, "spread", tuple(self.spread))

    def distances(self, points: Floats, *, geographic: bool) -> Floats:
        """Return the estimated distance between each two points."""
        rule = ROUNDING_RULES[self.rounding]
        with np.errstate(all="ignore"):  # the Instance names any coordinate that is at fault
            return distance_matrix(points, rule, geographic=geographic, detour=self.detour)

    def times(self, distance: Floats) -> SpreadTimes:
        """Return the estimated times for these distances."""
        crisp = SpreadTimes(distance, scale=1.0 if self.speed is None else 60 / self.speed)
        return crisp if self.spread is None else with_factors(crisp, self.spread)
