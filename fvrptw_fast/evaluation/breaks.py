"""Finds the places for a route's breaks that are worth a look.

The search drives the route once, with a label for each way of having taken the breaks so far. A
label is dropped if another has taken as many, and is no worse in any figure that matters later.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fvrptw_fast.evaluation.course import Course, Leg
from fvrptw_fast.evaluation.schedule import Progress, blend, follow_leg, last_departure
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.route import BEFORE_THE_START, BreakPlaces


class _Label(NamedTuple):
    """One way to drive the first part of a route. Each pair has an x and a y."""

    places: BreakPlaces  # of the breaks that have been taken
    lateness: float  # of all activities so far, with any overloads at breaks
    times: tuple[Progress, ...]  # after the earliest departure
    busy: tuple[Progress, ...]  # the same with no wait, from 0
    latest: float  # departure that makes nothing later than it is
    starts: float = 0.0  # the sum of all so far


def break_places(course: Course, chance: ChanceConstraint) -> list[BreakPlaces]:
    """Return some places for the breaks, of which one is the cheapest that holds.

    If none holds, they are places that make the route little late.
    """
    breaks = course.vehicle.breaks
    most_off_duty = 0 if course.break_terms else len(breaks)
    if not breaks or course.is_closed:
        return [(len(course.legs) if most_off_duty else 0,) * len(breaks)]
    search = _Search(course, chance)
    labels = [search.first_label(count) for count in reversed(range(most_off_duty + 1))]
    for road in range(len(course.legs)):
        labels = search.best_of(each for label in labels for each in search.onward(label, road))
    least = min(label.lateness for label in labels)
    return [
        label.places + (len(course.legs),) * (len(breaks) - len(label.places))
        for label in labels
        if label.lateness == least
    ]


def _preference(label: _Label) -> tuple[int, float]:
    return -label.places.count(BEFORE_THE_START), label.starts


class _Search(NamedTuple):
    """Extends and compares the labels of one route."""

    course: Course
    chance: ChanceConstraint

    def first_label(self, off_duty: int) -> _Label:
        """Return the label at the departure, with so many breaks before it."""
        earliest = self.course.earliest_after(self.course.vehicle.breaks[:off_duty])
        places = (BEFORE_THE_START,) * off_duty
        return _Label(places, 0.0, (Progress.at(earliest),) * 2, (Progress.at(0.0),) * 2, math.inf)

    def onward(self, label: _Label, road: int) -> Iterator[_Label]:
        """Yield the labels after one more road, for each number of breaks on it and each window."""
        course = self.course
        taken = len(label.places)
        left = course.vehicle.breaks[taken:]
        is_last = road == len(course.legs) - 1
        fewest = len(left) if is_last and course.break_terms else 0
        for count in range(fewest, len(left) + 1):
            leg = course.legs[road]
            if is_last:
                leg = leg.ending_before(left[count:])
            numbers = range(taken, taken + count)
            overload = sum(course.overload_at_break(number, road) for number in numbers)
            places = label.places + (road,) * count
            labels = [label._replace(places=places, lateness=label.lateness + overload)]
            for part in course.road_with_breaks(leg, numbers):
                labels = [each for before in labels for each in self._after(before, part)]
            yield from labels

    def _after(self, label: _Label, leg: Leg) -> Iterator[_Label]:
        def follow(pair: Sequence[Progress], opens: float) -> tuple[Progress, ...]:
            days = zip(pair, self.chance.components, strict=True)
            return tuple(follow_leg(self.course.vehicle, leg, p, opens, day) for p, day in days)

        weight = self.chance.scenario.weight
        busy = follow(label.busy, 0.0)
        for opens, closes in leg.offered:
            x, y = follow(label.times, opens)
            start = blend(x.start, y.start, weight)
            late = start - closes if start > closes + TOLERANCE else 0.0
            due = max(start, closes)
            latest = last_departure(x.start, (busy[0].start, busy[1].start), due, weight)
            latest = min(latest, label.latest)
            lateness = label.lateness + late
            yield _Label(label.places, lateness, (x, y), busy, latest, label.starts + start)

    def best_of(self, labels: Iterable[_Label]) -> list[_Label]:
        """Return the labels that no other beats.

        Among equals, the one with the most breaks off duty stays, or else the one that does things
        soonest. So a break falls into a wait if it can.
        """
        kept: list[_Label] = []
        for label in sorted(labels, key=_preference):
            if not any(self._beats(other, label) for other in kept):
                kept = [other for other in kept if not self._beats(label, other)]
                kept.append(label)
        return kept

    def _beats(self, one: _Label, other: _Label) -> bool:
        if len(one.places) != len(other.places):
            return False
        if one.lateness != other.lateness:
            return one.lateness < other.lateness
        pairs = zip(one.times, other.times, strict=True)
        is_as_early = all(mine.start <= theirs.start for mine, theirs in pairs)
        vehicle = self.course.vehicle
        if not vehicle.time_cost and vehicle.max_duration == math.inf:
            return is_as_early
        return is_as_early and one.latest >= other.latest and one.busy[0] <= other.busy[0]
