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

from fvrptw_fast.model.fuzzy import (
    BEST_CASE,
    USUAL_CASE,
    WORST_CASE,
    ChanceConstraint,
    Scenario,
    Triangular,
)
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, shift
from fvrptw_fast.model.route import Activity, ActivityKind, ScheduledActivity, customers_in
from fvrptw_fast.model.travel import Road, Time, leg_time
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import ANY_TIME, Window

Triangle = tuple[float, float, float]
_CASES = (BEST_CASE, USUAL_CASE, WORST_CASE)


class Leg(NamedTuple):
    """What lies between the start of one activity and the arrival at the next."""

    service: Time  # of the earlier activity; 0 on the first leg, which begins at the departure
    road: Road
    activity: Activity  # that it leads to


class Walk(NamedTuple):
    """The crisp times at the end of each leg of a route."""

    arrivals: list[Time]
    starts: list[Time]


def legs_of(instance: Instance, vehicle: Vehicle, activities: Sequence[Activity]) -> list[Leg]:
    """Return a leg to each of the activities, and a last one to the route's end."""
    start, end = ends_of(instance, vehicle)
    origins = [start, *customers_in(activities)]
    # An open route ends where it is, and the road from a node to itself takes no time.
    targets = [*origins[1:], origins[-1] if end is None else end]
    distances = instance.distance[origins, targets].tolist()
    roads = map(Road, distances, times_of(instance)[origins, targets].tolist())
    services = instance.service[origins].tolist()
    return list(map(Leg, services, roads, [*activities, Activity(ActivityKind.END, end)]))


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
    vehicle: Vehicle, leg: Leg, start: Time, opens: Time, scenario: Scenario
) -> tuple[Time, Time]:
    """Serve from `start`, drive the leg and wait until `opens`. Return the arrival and the start.

    This is the time recurrence, and every schedule is made of it.
    """
    # The kernels add in this order too, so that both agree to the last bit.
    leaves = start + leg.service
    arrival = leaves + leg_time(vehicle, leg.road, leaves, scenario)
    return arrival, later(arrival, opens)


def walk(
    vehicle: Vehicle,
    legs: Sequence[Leg],
    departure: float,
    windows: Sequence[Window],
    scenario: Scenario,
) -> Walk:
    """Return the times at the end of each leg, on one crisp day."""
    arrivals = []
    starts = []
    start = departure
    for leg, window in zip(legs, windows, strict=True):
        arrival, start = follow_leg(vehicle, leg, start, window[0], scenario)
        arrivals.append(arrival)
        starts.append(start)
    return Walk(arrivals, starts)


class Departure(NamedTuple):
    """What a plan decides about a route's timing in advance."""

    time: float
    latest: float  # the last departure that holds with the same windows
    windows: Sequence[Window]  # the one that is promised for each activity between start and end


@dataclass(frozen=True)
class Schedule:
    """A route with all its times. The constraints judge it, and the reports show it."""

    instance: Instance
    vehicle: Vehicle
    chance: ChanceConstraint
    legs: Sequence[Leg]
    departure: Departure

    @cached_property
    def activities(self) -> list[ScheduledActivity]:
        """The start, then the activity at the end of each leg."""
        return [self._start(), *self._after_the_start()]

    @cached_property
    def customers(self) -> tuple[int, ...]:
        """The nodes that it serves, in order."""
        return customers_in(leg.activity for leg in self.legs)

    @property
    def deadline(self) -> float:
        """When the route must end: by the shift, the depot's hours and the limit on duration."""
        vehicle = self.vehicle
        longest = vehicle.max_duration - vehicle.loading
        return min(shift(self.instance, vehicle)[1], self.departure.time + longest)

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
        return float(route_cost(self.vehicle, self.distance, self.duration))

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
        departure = self.departure.time
        windows = self.windows
        drive = partial(walk, self.vehicle, self.legs, departure, windows)
        best, usual, worst = map(drive, _CASES)
        arrivals = list(map(Triangular, best.arrivals, usual.arrivals, worst.arrivals))
        starts = list(zip(best.starts, usual.starts, worst.starts, strict=True))
        scenario = self.chance.scenario
        if self.chance.arithmetic == "exact":
            quantiles = drive(scenario).starts
            credibilities = list(self._exact_credibilities(windows))
        else:
            quantiles = list(map(scenario.time_in, starts))
            credibilities = list(map(_credibility, starts, windows))

        services = [*(leg.service for leg in self.legs[1:]), 0.0]
        for k, leg in enumerate(self.legs):
            quantile = quantiles[k]
            credibility = credibilities[k]
            start = Triangular(*starts[k])
            if start.high == math.inf:  # at or after a closed road
                quantile = math.inf
                credibility = 0.0
            elif quantile <= windows[k][1] + TOLERANCE:
                # On time within the tolerance counts as reaching alpha, so the two figures agree.
                credibility = max(credibility, self.chance.alpha)

            yield ScheduledActivity(
                *leg.activity, windows[k], arrivals[k], start, quantile, services[k], credibility
            )

    def _exact_credibilities(self, windows: Sequence[Window]) -> Iterator[float]:
        """Yield the credibility at the end of each leg, by the extension principle.

        A start is the latest of several drives without a wait: one from the departure, and one
        from each earlier opening. Each is a true triangle, and the least credible one decides.
        """
        departure = self.departure.time
        drives: list[Triangle] = [(departure, departure, departure)]
        for leg, window in zip(self.legs, windows, strict=True):
            opens = window[0]
            drives = [self._without_waiting(leg, drive) for drive in drives]
            if all(low < opens for low, _, _ in drives):
                drives = [*(drive for drive in drives if drive[2] > opens), (opens, opens, opens)]
            yield min(_credibility(drive, window) for drive in drives)

    def _without_waiting(self, leg: Leg, start: Triangle) -> Triangle:
        low, mode, high = (
            follow_leg(self.vehicle, leg, time, 0.0, case)[0]
            for time, case in zip(start, _CASES, strict=True)
        )
        return low, mode, high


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
