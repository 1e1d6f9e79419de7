"""Chooses a route's departure, windows and places of breaks, where there is traffic.

Leaving later may then lengthen a route, so the departures are tried from corner to corner. But a
later departure never ends earlier, and that lets most corners be passed over.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from fvrptw_fast.evaluation.bisection import at_highest_alpha
from fvrptw_fast.evaluation.corners import Timing, timing_from, timing_like
from fvrptw_fast.evaluation.course import Course
from fvrptw_fast.evaluation.schedule import Departure, Schedule
from fvrptw_fast.model.fuzzy import WORST_CASE, ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.route import BEFORE_THE_START, ActivityKind

PROBES = 16  # departures across the day, which give a duration to beat
BISECTIONS = 24  # of alpha, in the search for the most credible departure

Driver = Callable[[float], Timing]  # gives the timing from a departure


def schedules_in_traffic(
    instance: Instance, course: Course, chance: ChanceConstraint, *, most_credible: bool
) -> Iterator[Schedule]:
    """Yield the best schedule for each number of breaks that may come before the start.

    The course must have no breaks yet, and no closed road.
    """
    vehicle = course.vehicle
    has_windows_to_choose = any(len(leg.offered) > 1 for leg in course.legs)
    has_choices = vehicle.breaks or vehicle.max_duration < math.inf or has_windows_to_choose
    for off_duty in reversed(range(len(vehicle.breaks) + 1)):
        timing = _cheapest(course, chance, off_duty)
        if most_credible and has_choices and not vehicle.time_cost and _holds(course, timing):
            credible = _most_credible(course, chance, off_duty) or timing
            timing = timing_like(course, chance.scenario, credible.departure, credible)
        drive = partial(timing_like, course, chance.scenario, kept=timing)
        timing = drive(_without_idling(course, timing))
        latest = timing.departure
        if _holds(course, timing):
            latest = _last_departure(drive, timing, _longest(course))
        placed = course.with_breaks(timing.places)
        promised = iter(timing.windows)
        windows = [
            leg.offered[0] if leg.activity.kind is ActivityKind.BREAK else next(promised)
            for leg in placed.legs[:-1]
        ]
        yield Schedule(instance, chance, placed, Departure(timing.departure, latest, windows))


def _longest(course: Course) -> float:
    """Return the most time that may pass from the departure to the end."""
    return course.vehicle.max_duration - course.vehicle.loading


def _holds(course: Course, timing: Timing) -> bool:
    return not timing.lateness and timing.duration <= _longest(course) + TOLERANCE


def _cheapest(course: Course, chance: ChanceConstraint, off_duty: int) -> Timing:
    """Return the earliest timing that is the shortest or, if time is free, short enough."""
    drive = partial(timing_from, course, chance.scenario, off_duty=(BEFORE_THE_START,) * off_duty)
    enough = -math.inf if course.vehicle.time_cost else _longest(course)
    timing = drive(course.earliest_after(course.vehicle.breaks[:off_duty]))
    if timing.lateness or timing.duration <= enough + TOLERANCE:
        return timing
    best = min(_probes(course, drive, timing), key=lambda each: each.duration)
    while not timing.lateness:
        if timing.duration <= enough + TOLERANCE:
            return timing
        is_as_short = timing.duration <= best.duration + TOLERANCE
        if timing.duration < best.duration - TOLERANCE or (
            is_as_short and timing.departure < best.departure
        ):
            best = timing
        step = timing.room
        if timing.rate < 1:
            step = min(step, (timing.duration - enough) / (1 - timing.rate))
        if step == math.inf:
            break
        hopeless = timing.duration - max(best.duration, enough)  # as the end comes no sooner
        timing = drive(_moved_on(timing.departure, max(step, hopeless)))
    return best


def _probes(course: Course, drive: Driver, first: Timing) -> Iterator[Timing]:
    """Yield timings from the first one until the traffic stops changing, while they are on time."""
    traffic = course.legs[0].road.traffic
    assert traffic is not None
    yield first
    for departure in np.linspace(first.departure, traffic.starts[-1], PROBES).tolist():
        if departure > first.departure:
            timing = drive(departure)
            if timing.lateness:
                return
            yield timing


def _moved_on(departure: float, step: float) -> float:
    """Return a later departure. A step that rounding would swallow is made longer."""
    return departure + max(step, TOLERANCE / 10, 4 * math.ulp(departure))


def _most_credible(course: Course, asked: ChanceConstraint, off_duty: int) -> Timing | None:
    """Bisect for the highest alpha above that asked at which a timing holds, and return that."""

    def holding_at(alpha: float) -> Timing | None:
        timing = _cheapest(course, asked._replace(alpha=alpha), off_duty)
        return timing if _holds(course, timing) else None

    return at_highest_alpha(holding_at, asked.alpha, BISECTIONS)


def _without_idling(course: Course, timing: Timing) -> float:
    """Return the last departure that reaches the first stop by its opening, even at worst."""
    opens = timing.windows[0][0]
    first_road = course._replace(legs=course.legs[:1])
    by_opening = timing._replace(windows=((opens, opens),))
    drive = partial(timing_like, first_road, WORST_CASE, kept=by_opening)
    start = drive(timing.departure)
    return timing.departure if start.lateness else _last_departure(drive, start, math.inf)


def _last_departure(drive: Driver, timing: Timing, longest: float) -> float:
    """Return the departure up to which all from this timing's on are on time and short enough.

    Steps to the next corner take turns with leaps, which are safe if the end after the leap would
    be soon enough even for the departure before it.
    """
    leap = timing.duration
    while True:
        step = timing.room
        if timing.rate > 1:
            step = min(step, (longest - timing.duration) / (timing.rate - 1))
        if step == math.inf:
            return math.inf
        if leap > step:
            ahead = drive(timing.departure + leap)
            if not ahead.lateness and ahead.end - timing.departure <= longest:
                timing = ahead
                leap *= 2
                continue
            leap /= 2
        ahead = drive(_moved_on(timing.departure, step))
        if ahead.lateness or ahead.duration > max(longest, timing.duration) + TOLERANCE / 1000:
            return timing.departure
        timing = ahead
