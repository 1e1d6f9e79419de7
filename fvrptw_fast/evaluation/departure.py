"""Chooses when a vehicle leaves, which window each stop is promised, and where its breaks are.

Traffic needs another method, which is in traffic_departure.py. Without it, and with the windows
fixed, leaving later never lengthens a route, and the departures that hold form one interval. As the
departure moves on, stops move to later windows, so only a few choices of windows need a look.
docs/model.md derives the formulas. As there, x and y are the two components of a fuzzy time that
matter at one alpha.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fvrptw_fast.evaluation.bisection import at_highest_alpha
from fvrptw_fast.evaluation.breaks import break_places
from fvrptw_fast.evaluation.course import Course, Leg, course_of
from fvrptw_fast.evaluation.schedule import (
    Departure,
    Progress,
    Schedule,
    blend,
    earlier,
    follow_leg,
    last_departure,
    later,
    walk,
)
from fvrptw_fast.evaluation.traffic_departure import schedules_in_traffic
from fvrptw_fast.model.fuzzy import WORST_CASE, ChanceConstraint, Scenario
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.route import Activity, ActivityKind, BreakPlaces
from fvrptw_fast.model.travel import Time, leg_time
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import ANY_TIME, Window

BISECTIONS = 32  # of alpha, in the search for the most credible departure
# Another departure or other breaks are worth finding only if they gain this much credibility.
MORE_CREDIBLE = 1e-6


class DepartureRange(NamedTuple):
    """The departures that keep one choice of windows, at one alpha."""

    windows: Sequence[Window]  # at the end of each leg
    on_time: Any  # whether the earliest departure meets them all
    earliest: Time
    latest: Time
    weight: float  # of y in a quantile
    busy: tuple[Time, Time]  # the x and y of all driving and serving, without waits
    end: tuple[Time, Time]  # the x and y of the route's end, after the earliest departure

    @property
    def shortest(self) -> Time:
        """The time from the latest departure to the route's end, which no departure undercuts."""
        x = later(self.end[0] - self.latest, self.busy[0])
        y = later(self.end[1] - self.latest, self.busy[1])
        return blend(x, y, self.weight)

    def first_within(self, longest: float) -> float:
        """Return the earliest departure after which the route takes at most `longest`.

        The result is infinite if there is no such departure.
        """
        if self.shortest > longest + TOLERANCE:
            return math.inf
        longest = max(longest, self.shortest)
        x, y = self.end
        departure = blend(x, y, self.weight) - longest  # while both x and y wait somewhere
        if self.weight < 1:  # y stops waiting before x does
            only_x_waits = x - (longest - self.weight * self.busy[1]) / (1 - self.weight)
            departure = max(departure, only_x_waits)
        return float(min(max(departure, self.earliest), self.latest))


class DepartureRanges:
    """Measures the departures of one route, from `earliest` on, for any choice of windows.

    All three may hold arrays, to measure many routes at once.
    """

    def __init__(self, vehicle: Vehicle, legs: Sequence[Leg], earliest: Time) -> None:
        self._vehicle = vehicle
        self._legs = legs
        self._earliest = earliest
        self._busy: dict[Scenario, list[Time]] = {}

    def keeping(self, windows: Sequence[Window], chance: ChanceConstraint) -> DepartureRange:
        """Return the departures that keep these windows."""
        weight = chance.scenario.weight
        x_day, y_day = chance.components
        xs = self._starts(self._earliest, windows, x_day)
        ys = xs if y_day == x_day else self._starts(self._earliest, windows, y_day)
        times = zip(xs, ys, self._busy_on(x_day), self._busy_on(y_day), strict=True)
        on_time: Any = True
        latest = math.inf
        for (_, closes), (x, y, busy_x, busy_y) in zip(windows, times, strict=True):
            start = blend(x, y, weight)
            on_time = on_time & (start <= closes + TOLERANCE)
            due = later(start, closes)  # a stop that is late must get no later
            latest = earlier(last_departure(x, (busy_x, busy_y), due, weight), latest)
        latest = later(latest, self._earliest)
        busy = busy_x, busy_y
        return DepartureRange(windows, on_time, self._earliest, latest, weight, busy, (x, y))

    def _starts(self, departure: Time, windows: Sequence[Window], day: Scenario) -> list[Time]:
        return [each.start for each in walk(self._vehicle, self._legs, departure, windows, day)]

    def _busy_on(self, day: Scenario) -> list[Time]:
        """Return the driving and serving up to the end of each leg, which no window changes."""
        if day not in self._busy:
            self._busy[day] = self._starts(0.0, [ANY_TIME] * len(self._legs), day)
        return self._busy[day]


def best_schedule(
    instance: Instance,
    vehicle: Vehicle,
    activities: Sequence[Activity],
    chance: ChanceConstraint,
    *,
    most_credible: bool = False,
) -> Schedule:
    """Schedule a route with its cheapest departure, windows and places for its breaks.

    With `most_credible`, ties go to the most credible choice. That takes longer, and changes
    neither the cost nor whether the route holds.
    """
    course = course_of(instance, vehicle, activities)
    most_credible = most_credible and instance.is_fuzzy
    if instance.traffic and not course.is_closed:
        found = schedules_in_traffic(instance, course, chance, most_credible=most_credible)
        return min(found, key=_rank)
    if not vehicle.breaks:
        return _timed(instance, course, chance, most_credible)

    tried: dict[BreakPlaces, Schedule] = {}
    level = chance
    while fresh := [places for places in break_places(course, level) if places not in tried]:
        for places in fresh:
            tried[places] = _timed(instance, course.with_breaks(places), chance, most_credible)
        best = min(tried.values(), key=_rank)
        if not most_credible or not chance.alpha <= best.credibility < 1:
            break
        level = chance._replace(alpha=min(best.credibility + MORE_CREDIBLE, 1.0))
    return best


def balanced_schedules(
    instance: Instance, days: Sequence[tuple[Vehicle, Sequence[Activity]]], chance: ChanceConstraint
) -> list[Schedule]:
    """Schedule routes as `best_schedule` does, but let none last longer than the longest must."""
    quickest = (best_schedule(instance, replace(v, time_cost=1), day, chance) for v, day in days)
    longest = max((each.duration for each in quickest if each.duration < math.inf), default=0.0)
    schedules = []
    for vehicle, activities in days:
        limited = replace(vehicle, max_duration=min(vehicle.max_duration, max(longest, 0.0)))
        found = best_schedule(instance, limited, activities, chance, most_credible=True)
        schedules.append(replace(found, course=found.course._replace(vehicle=vehicle)))
    return schedules


def _rank(schedule: Schedule) -> tuple[float, ...]:
    """Return a key that sorts the schedules of one route with the best first."""
    vehicle = schedule.vehicle
    is_late = _misses_a_deadline(schedule)
    overtime = schedule.duration - vehicle.max_duration if is_late else 0.0
    wages = vehicle.time_cost * schedule.duration
    figures = max(overtime, 0.0), wages, -schedule.credibility, schedule.duration
    return is_late, *(round(figure, 7) for figure in figures)  # so that ties are ties


def _timed(
    instance: Instance, course: Course, chance: ChanceConstraint, most_credible: bool
) -> Schedule:
    """Choose the departure and the windows of a course whose breaks are in place."""
    vehicle, legs, earliest = course.vehicle, course.legs, course.earliest
    if course.is_closed:
        departure = Departure(earliest, earliest, [leg.offered[-1] for leg in legs[:-1]])
        return Schedule(instance, chance, course, departure)
    route = _UntimedRoute(vehicle, legs, earliest, DepartureRanges(vehicle, legs, earliest))
    departure = _best_departure(route, chance, most_credible=most_credible)
    schedule = Schedule(instance, chance, course, departure)
    if most_credible and _misses_a_deadline(schedule):
        # The most credible departure lies on the very edge, and very large times round over it.
        return _timed(instance, course, chance, False)
    return schedule


def _misses_a_deadline(schedule: Schedule) -> bool:
    is_late = any(each.quantile > each.window[1] + TOLERANCE for each in schedule.activities)
    return is_late or schedule.duration > schedule.vehicle.max_duration + TOLERANCE


class _UntimedRoute(NamedTuple):
    """A route on open roads, with the windows that it may choose from."""

    vehicle: Vehicle
    legs: Sequence[Leg]
    earliest: float  # departure
    departures: DepartureRanges

    @property
    def longest(self) -> float:
        """The most time that may pass from the departure to the end."""
        return self.vehicle.max_duration - self.vehicle.loading

    @property
    def pays_for_time(self) -> bool:
        """Whether a shorter duration makes the route cheaper."""
        return self.vehicle.time_cost > 0

    @property
    def has_several_windows(self) -> bool:
        """Whether any stop has a choice of windows."""
        return any(len(leg.offered) > 1 for leg in self.legs)

    def range_with(self, windows: Sequence[Window], chance: ChanceConstraint) -> DepartureRange:
        """Return the departures that keep these windows, with room for rounding."""
        found = self.departures.keeping(windows, chance)
        rounding = math.ulp(found.latest)
        if TOLERANCE / 1000 < rounding < math.inf:
            return found._replace(latest=max(found.latest - len(windows) * rounding, self.earliest))
        return found

    def ranges(self, chance: ChanceConstraint) -> Iterator[DepartureRange]:
        """Yield each choice of windows that is worth a look, by rising departure.

        If some stop must be late, the only choice is the one that makes it least late.
        """
        if not self.has_several_windows:
            yield self.range_with([leg.offered[0] for leg in self.legs], chance)
            return
        choice = self.range_with(self._first_windows(self.earliest, chance)[0], chance)
        yield choice
        duration_matters = self.pays_for_time or self.longest < math.inf
        step = 2 * TOLERANCE
        departure = choice.latest
        while choice.on_time and duration_matters and choice.latest < math.inf:
            departure = max(departure, choice.latest + step)  # rounding must never lead back
            windows, on_time = self._first_windows(departure, chance)
            if not on_time:
                return
            if windows == choice.windows:  # the step was still within the tolerance
                step *= 2
                continue
            choice = self.range_with(windows, chance)
            step = 2 * TOLERANCE
            yield choice

    def _first_windows(
        self, departure: float, chance: ChanceConstraint
    ) -> tuple[list[Window], bool]:
        """Return the first window that each stop meets, and whether every stop meets one.

        A stop that meets none gets its last.
        """
        x_day, y_day = chance.components
        weight = chance.scenario.weight
        x = y = Progress.at(departure)
        windows = []
        on_time = True
        for leg in self.legs:
            for opens, closes in leg.offered:
                next_x = follow_leg(self.vehicle, leg, x, opens, x_day)
                next_y = follow_leg(self.vehicle, leg, y, opens, y_day)
                if blend(next_x.start, next_y.start, weight) <= closes + TOLERANCE:
                    break
            else:
                on_time = False
            x, y = next_x, next_y
            windows.append((opens, closes))
        return windows, on_time


def _best_departure(
    route: _UntimedRoute, chance: ChanceConstraint, *, most_credible: bool
) -> Departure:
    """Return the earliest of the cheapest departures, put off as far as delays no service.

    If no departure holds, the one that is returned breaks as little as it can.
    """
    choices = list(route.ranges(chance))
    shortest = min(choice.shortest for choice in choices)
    longest = shortest if route.pays_for_time else max(route.longest, shortest)
    best = min(choices, key=lambda choice: choice.first_within(longest))
    time = best.first_within(longest)

    holds = choices[0].on_time and shortest <= route.longest + TOLERANCE
    # With one window a stop and no limit on duration, the earliest is also the most credible.
    has_choices = route.longest < math.inf or route.has_several_windows
    if (
        most_credible
        and holds
        and has_choices
        and (found := _most_credible(route, chance, longest))
    ):
        time, windows = found
        best = route.range_with(windows, chance)
    time = max(time, _without_idling(route, best.windows))
    return Departure(time, max(best.latest, time), best.windows[:-1])


def _most_credible(
    route: _UntimedRoute, asked: ChanceConstraint, longest: float
) -> tuple[float, Sequence[Window]] | None:
    """Bisect for the highest alpha at which a departure holds, and return it with its windows."""
    # Where time costs money, the cheapest departure is often the last that holds.
    if not _earliest_at(route, min(asked.alpha + MORE_CREDIBLE, 1.0), asked, longest):
        return None
    return at_highest_alpha(
        lambda alpha: _earliest_at(route, alpha, asked, longest), asked.alpha, BISECTIONS
    )


def _earliest_at(
    route: _UntimedRoute, alpha: float, asked: ChanceConstraint, longest: float
) -> tuple[float, Sequence[Window]] | None:
    """Return a departure and windows that hold at `alpha`, and cost no more at the alpha asked."""
    for choice in route.ranges(asked._replace(alpha=alpha)):
        if not choice.on_time:
            return None
        departure = choice.first_within(route.longest)
        if route.pays_for_time:
            cheapest = route.range_with(choice.windows, asked).first_within(longest)
            departure = max(departure, cheapest)
        if departure <= choice.latest and departure < math.inf:
            return departure, choice.windows
    return None


def _without_idling(route: _UntimedRoute, windows: Sequence[Window]) -> float:
    """Return the latest departure that reaches the first stop by its opening, even at worst."""
    drive: float = leg_time(route.vehicle, route.legs[0].road, route.earliest, WORST_CASE)
    first = [leg.activity.kind is ActivityKind.BREAK for leg in route.legs].index(False)
    latest = math.inf  # that lets the breaks on the way there start in time
    resting = 0.0
    for k in range(first):
        latest = min(latest, windows[k][1] - resting)
        resting += route.legs[k + 1].service
    opens = windows[first][0]
    departure = opens - resting - drive
    while departure + drive + resting > opens:  # by rounding
        departure -= math.ulp(abs(opens) + drive + resting)
    return min(departure, latest)
