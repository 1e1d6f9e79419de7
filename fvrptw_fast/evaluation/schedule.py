"""When a route is where, and whether that is on time. All other timing builds on this module.

A fuzzy schedule is made of crisp ones. `walk` drives a route through one `Scenario`, and the best,
the usual and the worst case give the three components of each time.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.evaluation.course import Course, Leg, own_legs
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.fuzzy import (
    BEST_CASE,
    USUAL_CASE,
    WORST_CASE,
    ChanceConstraint,
    Scenario,
    Triangular,
)
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of
from fvrptw_fast.model.route import (
    BEFORE_THE_START,
    ActivityKind,
    ScheduledActivity,
    customers_in,
    trips_in,
)
from fvrptw_fast.model.travel import Time, arrival_after_rest, leg_time
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import ANY_TIME, Window

Triangle = tuple[float, float, float]
_CASES = (BEST_CASE, USUAL_CASE, WORST_CASE)
# In traffic, a credibility's range is cut into so many parts, so many times over.
LEVELS_TRIED = 16
NARROWINGS = 6


class Progress(NamedTuple):
    """How far a vehicle has come at the end of a leg, on one crisp day."""

    arrival: Time
    start: Time  # of the activity, after any wait
    # When the activity would start if the road were driven to its end first. That is the start,
    # except at a break, which begins in mid-road.
    reached: Time

    @classmethod
    def at(cls, time: Time) -> "Progress":
        """Return the progress of a vehicle that stands somewhere at this time."""
        return cls(time, time, time)


def later(time: Time, limit: Time) -> Time:
    """Return the later of two times. If `time` is an array, do so for each of its entries."""
    if isinstance(time, float):
        return time if time > limit else limit
    return np.maximum(time, limit)


def earlier(time: Time, limit: Time) -> Time:
    """Return the earlier of two times. If `time` is an array, do so for each of its entries."""
    if isinstance(time, float):
        return time if time < limit else limit
    return np.minimum(time, limit)


def follow_leg(
    vehicle: Vehicle, leg: Leg, before: Progress, opens: Time, scenario: Scenario
) -> Progress:
    """Finish the activity `before` the leg, drive the leg, and wait until `opens`.

    This is the time recurrence, and every schedule is made of it.
    """
    # The kernels add in this order too, so that both agree to the last bit.
    leaves = before.reached + leg.service
    if leg.follows_a_break:
        leaves = arrival_after_rest(leg.road, before.start, leg.service, before.reached)
    arrival = leaves + leg_time(vehicle, leg.road, leaves, scenario)
    reached = later(arrival, opens)
    if leg.activity.kind is not ActivityKind.BREAK:
        return Progress(arrival, reached, reached)
    start = later(before.start + leg.service, opens)
    return Progress(start, start, reached)


def walk(
    vehicle: Vehicle,
    legs: Sequence[Leg],
    departure: Time,
    windows: Sequence[Window],
    scenario: Scenario,
) -> list[Progress]:
    """Return the progress at the end of each leg, on one crisp day."""
    steps = []
    progress = Progress.at(departure)
    for leg, window in zip(legs, windows, strict=True):
        progress = follow_leg(vehicle, leg, progress, window[0], scenario)
        steps.append(progress)
    return steps


class Departure(NamedTuple):
    """What a plan decides about a route's timing in advance."""

    time: float
    latest: float  # the last departure that holds with the same windows
    windows: Sequence[Window]  # the one that is promised for each activity between start and end


@dataclass(frozen=True)
class Schedule:
    """A route with all its times. The constraints judge it, and the reports show it."""

    instance: Instance
    chance: ChanceConstraint
    course: Course
    departure: Departure

    @property
    def vehicle(self) -> Vehicle:
        """The type of vehicle that drives it."""
        return self.course.vehicle

    @property
    def legs(self) -> Sequence[Leg]:
        """The way from the departure to the end."""
        return self.course.legs

    @cached_property
    def activities(self) -> list[ScheduledActivity]:
        """The start, then the activity at the end of each leg."""
        return [self._start(), *self._after_the_start()]

    @property
    def whole_day(self) -> list[ScheduledActivity]:
        """The activities, with the breaks that are off duty before and after them."""
        breaks = list(zip(self.vehicle.breaks, self.course.breaks, strict=True))
        after_the_end = len(self.legs) - sum(
            leg.activity.kind is ActivityKind.BREAK for leg in self.legs
        )
        end = self.activities[-1]
        return [
            *(break_off_duty(rest, None) for rest, place in breaks if place == BEFORE_THE_START),
            *self.activities,
            *(break_off_duty(rest, end) for rest, place in breaks if place == after_the_end),
        ]

    @cached_property
    def customers(self) -> tuple[int, ...]:
        """The nodes that it serves, in order."""
        return customers_in(leg.activity for leg in self.legs)

    @cached_property
    def trips(self) -> list[list[int]]:
        """The nodes that it serves from each loading to the next."""
        return trips_in(leg.activity for leg in self.legs)

    @property
    def deadline(self) -> float:
        """When the route must end: by its course, and by the limit on its duration."""
        longest = self.vehicle.max_duration - self.vehicle.loading
        return min(self.course.due, self.departure.time + longest)

    @property
    def windows(self) -> list[Window]:
        """The window at the end of each leg. The last is that of the route's end."""
        return [*self.departure.windows, (self.departure.time, self.deadline)]

    @cached_property
    def distance(self) -> float:
        """How far it drives; infinite if it uses a closed road."""
        return math.fsum(leg.road.distance for leg in self.legs)

    @property
    def duration(self) -> float:
        """The alpha-quantile of the time from the start of loading to the end."""
        return self.activities[-1].quantile - self.departure.time + self.vehicle.loading

    @property
    def cost(self) -> float:
        """What the route costs; infinite if it uses a closed road."""
        if self.distance == math.inf:
            return math.inf
        cost = float(route_cost(self.vehicle, self.distance, self.duration))
        if terms := self.instance.terms:
            cost += terms.cost_of(self.vehicle.id, own_legs(self.instance, terms, self.course))
        return cost

    @property
    def credibility(self) -> float:
        """The least credibility of being on time, over all activities."""
        return min(activity.credibility for activity in self.activities)

    def _start(self) -> ScheduledActivity:
        time = self.departure.time - self.vehicle.loading
        crisp = Triangular(time, time, time)
        depot = ends_of(self.instance, self.vehicle)[0]
        return ScheduledActivity(
            ActivityKind.START, depot, ANY_TIME, crisp, crisp, time, self.vehicle.loading, 1.0
        )

    def _after_the_start(self) -> Iterator[ScheduledActivity]:
        windows = self.windows
        drive = partial(walk, self.vehicle, self.legs, self.departure.time, windows)
        cases = list(zip(*map(drive, _CASES), strict=True))
        starts = [(low.start, mode.start, high.start) for low, mode, high in cases]
        scenario = self.chance.scenario
        if self.chance.arithmetic == "exact":
            quantiles = [progress.start for progress in drive(scenario)]
            if self.instance.traffic:
                credibilities = self._credibilities_in_traffic(windows, starts)
            else:
                credibilities = list(self._exact_credibilities(windows))
        else:
            quantiles = list(map(scenario.time_in, starts))
            credibilities = list(map(_credibility, starts, windows))

        services = [*(leg.service for leg in self.legs[1:]), 0.0]
        for k, leg in enumerate(self.legs):
            quantile = quantiles[k]
            credibility = credibilities[k]
            arrival = Triangular(*(case.arrival for case in cases[k]))
            start = Triangular(*starts[k])
            if start.high == math.inf:  # at or after a closed road
                quantile = math.inf
                credibility = 0.0
            elif quantile <= windows[k][1] + TOLERANCE:
                # On time within the tolerance counts as reaching alpha, so the two figures agree.
                credibility = max(credibility, self.chance.alpha)

            yield ScheduledActivity(
                *leg.activity, windows[k], arrival, start, quantile, services[k], credibility
            )

    def _exact_credibilities(self, windows: Sequence[Window]) -> Iterator[float]:
        """Yield the credibility at the end of each leg, by the extension principle.

        A start is the latest of several drives without a wait: one from the departure, and one
        from each earlier opening. Each is a true triangle, and the least credible one decides.
        """
        drives = [[Progress.at(self.departure.time)] * len(_CASES)]
        for leg, window in zip(self.legs, windows, strict=True):
            opens = window[0]
            drives = [self._without_waiting(leg, drive) for drive in drives]
            if all(low.start < opens for low, _, _ in drives):
                drives = [drive for drive in drives if drive[2].reached > opens]
                drives.append([Progress.at(opens)] * len(_CASES))
            starts = ((low.start, mode.start, high.start) for low, mode, high in drives)
            yield min(_credibility(start, window) for start in starts)

    def _credibilities_in_traffic(
        self, windows: Sequence[Window], starts: Sequence[Triangle]
    ) -> list[float]:
        """Return the highest alpha at which each leg ends on time, found by trying many.

        Traffic bends a triangle's sides, so no formula gives it.
        """
        dues = np.array([closes for _, closes in windows]) + TOLERANCE
        low, mode, high = np.transpose(starts)
        reached = np.select([high <= dues, mode <= dues], [1.0, 0.5], 0.0)
        doubtful = np.flatnonzero((low <= dues) & (dues < high) & (high < math.inf))
        step = 0.5
        for _ in range(NARROWINGS if len(doubtful) else 0):
            step /= LEVELS_TRIED
            alphas = reached[doubtful, None] + step * np.arange(1, LEVELS_TRIED)
            legs = [_at_levels(leg, alphas) for leg in self.legs[: doubtful[-1] + 1]]
            steps = walk(self.vehicle, legs, self.departure.time, windows[: len(legs)], BEST_CASE)
            for row, k in enumerate(doubtful):
                start = np.broadcast_to(steps[k].start, alphas.shape)[row]
                reached[k] += step * np.count_nonzero(start <= dues[k])
        return list(reached.tolist())

    def _without_waiting(self, leg: Leg, drive: Sequence[Progress]) -> list[Progress]:
        pairs = zip(drive, _CASES, strict=True)
        return [follow_leg(self.vehicle, leg, before, 0.0, case) for before, case in pairs]


def _at_levels(leg: Leg, alphas: Floats) -> Leg:
    """Return the leg with its road's quantiles at these alphas as its best case."""
    return leg._replace(
        road=leg.road._replace(time=[np.interp(alphas, (0, 0.5, 1), leg.road.time)])
    )


def break_off_duty(rest: Break, end: ScheduledActivity | None) -> ScheduledActivity:
    """Return a break that follows the route's `end`, or else one that comes before its start."""
    opens = rest.window[0]
    start = Triangular(opens, opens, opens) if end is None else end.start.max(opens)
    quantile = opens if end is None else max(end.quantile, opens)
    # The end's deadline is no later than the break's, so this is a lower bound.
    credibility = 1.0 if end is None or start.high <= rest.window[1] else end.credibility
    return ScheduledActivity(
        ActivityKind.BREAK, None, rest.window, start, start, quantile, rest.duration, credibility
    )


def blend(x: Time, y: Time, weight: float) -> Time:
    """Return the alpha-quantile of a time with the components x and y."""
    return x + weight * (y - x)


def last_departure(x: Time, busy: tuple[Time, Time], due: Time, weight: float) -> Time:
    """Return the last departure with which an activity starts by `due`.

    `x` is that of its start after the earliest departure. `busy` has the x and y of all driving and
    working before it. docs/model.md derives the formula.
    """
    nothing_waits = due - blend(*busy, weight)
    only_x_waits = x + (due - x) / weight - busy[1]
    return earlier(nothing_waits, only_x_waits)


def route_cost(vehicle: Vehicle, distance: Any, duration: Time) -> Any:
    """Return what the vehicle costs on a route, or on each of an array of routes."""
    return vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * duration


def _credibility(start: Triangle, window: Window) -> float:
    """Return Cr(start <= close), with the tolerance at the corners, where the measure can jump."""
    low, mode, high = start
    closes = window[1]
    if closes + TOLERANCE >= high:
        return 1.0
    if closes + TOLERANCE >= mode:
        return 0.5 + max(closes - mode, 0.0) / (2 * (high - mode))
    if closes > low:
        return (closes - low) / (2 * (mode - low))
    return 0.0
