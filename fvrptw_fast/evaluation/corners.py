"""Drives a route through traffic, and finds how far the departure can move before the next corner.

With traffic, a route's end is a piecewise-linear function of its departure. So each time here
carries its *rate*: how fast it rises with the departure. A corner lies wherever such a time meets
a window or a change of traffic, or where another place for a break becomes the better one.
kernels/linked/rules/corners.py is the compiled twin.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fvrptw_fast.evaluation.course import Course, Leg
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.fuzzy import Scenario
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.route import BreakPlaces
from fvrptw_fast.model.travel import Road, free_time_of
from fvrptw_fast.model.windows import Window

SAME_TIME = 1e-9  # two times this close differ only by rounding


class Timing(NamedTuple):
    """The best way to drive a route from one departure."""

    departure: float
    end: float
    rate: float  # of the end
    room: float  # by which the departure can move on before the next corner
    lateness: float  # of all activities together
    places: BreakPlaces
    windows: tuple[Window, ...]  # at the end of each road

    @property
    def duration(self) -> float:
        """The time from the departure to the end."""
        return self.end - self.departure


class _Moving(NamedTuple):
    """A figure that rises with the departure."""

    value: float
    rate: float = 0.0

    def plus(self, amount: float) -> "_Moving":
        """Return the figure with a fixed amount added."""
        return _Moving(self.value + amount, self.rate)


class _Label(NamedTuple):
    """One way to drive the first part of a route."""

    clock: _Moving
    places: BreakPlaces  # of the breaks that have been taken
    windows: tuple[Window, ...] = ()
    lateness: float = 0.0


def timing_from(
    course: Course, scenario: Scenario, departure: float, off_duty: BreakPlaces
) -> Timing:
    """Return the timing that ends soonest, with the breaks `off_duty` before the start.

    The course must have no breaks yet. If no timing is on time, the one returned keeps its
    lateness small, though not always to the least possible.
    """
    return _Drive(course, scenario, None).run(departure, off_duty)


def timing_like(course: Course, scenario: Scenario, departure: float, kept: Timing) -> Timing:
    """Return the timing from another departure, with the same windows and places of breaks."""
    off_duty = tuple(place for place in kept.places if place < 0)
    return _Drive(course, scenario, kept).run(departure, off_duty)


class _Drive:
    """One pass along a route. It keeps the earliest label for each number of breaks taken."""

    def __init__(self, course: Course, scenario: Scenario, kept: Timing | None) -> None:
        self._course = course
        self._scenario = scenario
        self._kept = kept
        self._room = math.inf

    def run(self, departure: float, off_duty: BreakPlaces) -> Timing:
        """Drive from this departure to the end."""
        legs = self._course.legs
        labels = [_Label(_Moving(float(departure), 1.0), off_duty)]
        for road, leg in enumerate(legs):
            earliest: dict[int, _Label] = {}
            for label in (each for before in labels for each in self._onward(before, road, leg)):
                taken = len(label.places)
                earliest[taken] = self._better(earliest.get(taken, label), label)
            labels = list(earliest.values())
        best = labels[0]
        for label in labels:
            best = self._better(best, label)
        after_the_end = (len(legs),) * (len(self._course.vehicle.breaks) - len(best.places))
        places = best.places + after_the_end
        return Timing(departure, *best.clock, self._room, best.lateness, places, best.windows)

    def _onward(self, label: _Label, road: int, leg: Leg) -> Iterator[_Label]:
        """Yield the labels at the end of one more road, for each number of breaks on it."""
        vehicle = self._course.vehicle
        label = label._replace(clock=label.clock.plus(leg.service))
        left = _Moving(free_time_of(vehicle, leg.road, self._scenario))
        while True:
            untaken = vehicle.breaks[len(label.places) :]
            if self._kept is None or label.places.count(road) == self._kept.places.count(road):
                arrived = label._replace(clock=self._arrival(leg.road, label.clock, left))
                yield self._attend(arrived, self._windows(road, leg, untaken))
            if not untaken:
                return
            label, left = self._rest(label, leg.road, left, untaken[0])
            label = label._replace(places=(*label.places, road))

    def _windows(self, road: int, leg: Leg, untaken: Sequence[Break]) -> Sequence[Window]:
        """Return the windows to choose from at the end of a road."""
        if self._kept is not None:
            return [self._kept.windows[road]]
        is_last = road == len(self._course.legs) - 1
        return leg.ending_before(untaken).offered if is_last else leg.offered

    def _arrival(self, road: Road, leaves: _Moving, left: _Moving) -> _Moving:
        """Return when a road ends, of which the free time `left` is still to be driven."""
        assert road.traffic is not None
        time = leaves.value + road.traffic.driving_time(road.road_class, leaves.value, left.value)
        first, last = road.traffic.period_at(leaves.value), road.traffic.period_at(time)
        factors = road.traffic.factors[road.road_class]
        arrival = _Moving(time, float(factors[last] * (leaves.rate / factors[first] + left.rate)))
        self._note_corner(leaves, road.traffic.ends[first])
        self._note_corner(arrival, road.traffic.ends[last])
        return arrival

    def _rest(
        self, label: _Label, road: Road, left: _Moving, rest: Break
    ) -> tuple[_Label, _Moving]:
        """Drive on until a break opens, and take it. Return the label, and what is left to do."""
        assert road.traffic is not None
        opens = rest.window[0]
        if label.clock.value < opens:
            arrival = self._waiting_until(opens, self._arrival(road, label.clock, left))
            factor = road.traffic.factors[road.road_class, road.traffic.period_at(arrival.value)]
            free_time = road.traffic.free_time(road.road_class, opens, arrival.value)
            left = _Moving(float(free_time), float(arrival.rate / factor))
        label = self._start_in(label, rest.window)
        return label._replace(clock=label.clock.plus(rest.duration)), left

    def _attend(self, label: _Label, windows: Sequence[Window]) -> _Label:
        """Start an activity in the first window that the label meets, or else in the last."""
        met = (window for window in windows if label.clock.value <= window[1] + TOLERANCE)
        window = next(met, windows[-1])
        return self._start_in(label, window)._replace(windows=(*label.windows, window))

    def _start_in(self, label: _Label, window: Window) -> _Label:
        opens, closes = window
        start = self._waiting_until(opens, label.clock)
        if start.value > closes + TOLERANCE:
            return label._replace(clock=start, lateness=label.lateness + start.value - closes)
        is_at_the_close = start.value > closes - SAME_TIME
        self._note_corner(start, closes + 2 * TOLERANCE if is_at_the_close else closes)
        return label._replace(clock=start)

    def _waiting_until(self, opens: float, clock: _Moving) -> _Moving:
        if clock.value >= opens:
            return clock
        self._note_corner(clock, opens)
        return _Moving(float(opens))

    def _better(self, one: _Label, other: _Label) -> _Label:
        """Return the label that is less late, or else earlier now or after a later departure."""
        if one.lateness != other.lateness:
            return min(one, other, key=lambda label: label.lateness)
        if abs(one.clock.value - other.clock.value) <= SAME_TIME:
            return min(one, other, key=lambda label: label.clock.rate)
        first, second = sorted((one, other), key=lambda label: label.clock.value)
        gaining = _Moving(first.clock.value, first.clock.rate - second.clock.rate)
        self._note_corner(gaining, second.clock.value)
        return first

    def _note_corner(self, figure: _Moving, limit: float) -> None:
        """Note that there is a corner where the figure reaches this limit."""
        if figure.rate > 0:
            self._room = min(self._room, (limit - figure.value) / figure.rate)
