"""Decides when a vehicle leaves, and which window each stop is promised.

With the windows fixed, leaving later never lengthens a route, and the departures that hold are one
interval. As the departure moves on, stops move to later windows, so few choices need a look.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fvrptw_fast.evaluation.schedule import ChanceConstraint, Leg
from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.windows import Window

BISECTIONS = 32


class Drive(NamedTuple):
    """A route before it is timed."""

    legs: Sequence[Leg]  # none of them closed
    offered: Sequence[Sequence[Window]]  # at the end of each leg, in rising order
    earliest: float  # departure
    longest: float  # time from the departure to the end
    priced: bool  # whether that time costs money


class Promise(NamedTuple):
    departure: float
    windows: Sequence[Window]  # at the end of each leg
    latest: float  # departure that keeps them


class _Choice(NamedTuple):
    """Windows for a drive at one alpha, in the two components (x, y) that matter there."""

    windows: Sequence[Window]
    earliest: float  # departure
    latest: float
    weight: float  # of y in the quantile
    busy: tuple[float, float]  # driving and serving, without waits
    end: tuple[float, float]  # after the earliest departure

    @property
    def shortest(self) -> float:
        """The time from the latest departure to the end."""
        x, y = (max(b, e - self.latest) for b, e in zip(self.busy, self.end, strict=True))
        return x + self.weight * (y - x)

    def first_within(self, longest: float) -> float:
        """The earliest departure from which it takes no longer; infinite if there is none."""
        if self.shortest > longest + TOLERANCE:
            return math.inf
        longest = max(longest, self.shortest)
        x, y = self.end
        departure = x + self.weight * (y - x) - longest  # while both x and y wait
        if self.weight < 1:  # y stops waiting before x does
            departure = max(
                departure, x - (longest - self.weight * self.busy[1]) / (1 - self.weight)
            )
        return min(max(departure, self.earliest), self.latest)


class _Level:
    """A drive at one alpha."""

    def __init__(self, drive: Drive, chance: ChanceConstraint) -> None:
        self._drive = drive
        k, self._weight = quantile_weights(chance.alpha)
        self._times = [(leg.time[k], leg.time[k + 1]) for leg in drive.legs]
        if chance.arithmetic == "exact":
            self._times = [(z := self._quantile(x, y), z) for x, y in self._times]
        self.first_windows, self.on_time = self._windows_from(drive.earliest)

    def choices(self) -> Iterator[_Choice]:
        """By rising departure. If a stop must be late, only the choice that makes it least so."""
        choice = self.measured(self.first_windows)
        yield choice
        duration_matters = self._drive.priced or self._drive.longest < math.inf
        step = 2 * TOLERANCE
        departure = choice.latest
        while self.on_time and duration_matters and choice.latest < math.inf:
            departure = max(departure, choice.latest + step)  # rounding must never lead back
            windows, on_time = self._windows_from(departure)
            if not on_time:
                return
            if windows == choice.windows:  # still within the tolerance
                step *= 2
                continue
            choice = self.measured(windows)
            step = 2 * TOLERANCE
            yield choice

    def measured(self, windows: Sequence[Window]) -> _Choice:
        earliest = self._drive.earliest
        x = y = earliest
        busy_x = busy_y = 0.0
        latest = math.inf
        for leg, (tx, ty), (opens, closes) in zip(
            self._drive.legs, self._times, windows, strict=True
        ):
            x, y = max(x + leg.service + tx, opens), max(y + leg.service + ty, opens)
            busy_x, busy_y = busy_x + leg.service + tx, busy_y + leg.service + ty
            due = max(closes, self._quantile(x, y))  # a stop that is late must get no later
            only_x_waits = x + (due - x) / self._weight - busy_y
            latest = min(latest, due - self._quantile(busy_x, busy_y), only_x_waits)
        if TOLERANCE / 1000 < math.ulp(latest) < math.inf:  # so large that rounding counts
            latest -= len(windows) * math.ulp(latest)
        latest = max(latest, earliest)
        return _Choice(windows, earliest, latest, self._weight, (busy_x, busy_y), (x, y))

    def _windows_from(self, departure: float) -> tuple[list[Window], bool]:
        """For each stop the first window that it meets, or else its last; and whether all meet."""
        x = y = departure
        windows = []
        on_time = True
        for leg, (tx, ty), offered in zip(
            self._drive.legs, self._times, self._drive.offered, strict=True
        ):
            x, y = x + leg.service + tx, y + leg.service + ty
            for opens, closes in offered:
                x, y = max(x, opens), max(y, opens)
                if self._quantile(x, y) <= closes + TOLERANCE:
                    break
            else:
                on_time = False
            windows.append((opens, closes))
        return windows, on_time

    def _quantile(self, x: float, y: float) -> float:
        return x + self._weight * (y - x)


def promise_for(drive: Drive, chance: ChanceConstraint, *, most_credible: bool) -> Promise:
    """Of the cheapest departures, the earliest; with `most_credible`, of the most credible ones.

    It is then put off for as long as that delays no service. Where nothing holds, the promise
    breaks as little as it can.
    """
    level = _Level(drive, chance)
    choices = list(level.choices())
    shortest = min(choice.shortest for choice in choices)
    longest = shortest if drive.priced else max(drive.longest, shortest)
    best = min(choices, key=lambda choice: choice.first_within(longest))
    departure = best.first_within(longest)
    windows = best.windows

    holds = level.on_time and shortest <= drive.longest + TOLERANCE
    has_choices = drive.longest < math.inf or any(len(offered) > 1 for offered in drive.offered)
    if most_credible and holds and has_choices:  # else the earliest is the most credible
        reached = chance.alpha
        missed = alpha = 1.0
        for _ in range(BISECTIONS):
            if found := _earliest_at(drive, chance._replace(alpha=alpha), level, longest):
                departure, windows = found
                reached = alpha
            else:
                missed = alpha
            if reached == 1:
                break
            alpha = (reached + missed) / 2
    departure = max(departure, _without_idling(drive.legs[0], windows[0]))
    return Promise(departure, windows, max(level.measured(windows).latest, departure))


def _earliest_at(
    drive: Drive, chance: ChanceConstraint, asked: _Level, longest: float
) -> tuple[float, Sequence[Window]] | None:
    """A departure and windows that hold at a higher alpha, and cost no more at the one asked."""
    level = _Level(drive, chance)
    for choice in level.choices() if level.on_time else ():
        departure = choice.first_within(drive.longest)
        if drive.priced:
            departure = max(departure, asked.measured(choice.windows).first_within(longest))
        if departure <= choice.latest and departure < math.inf:
            return departure, choice.windows
    return None


def _without_idling(first: Leg, window: Window) -> float:
    """The latest departure that reaches the first stop by its opening, even at worst."""
    departure = window[0] - first.time[2]
    while departure + first.time[2] > window[0]:  # by rounding
        departure -= math.ulp(abs(window[0]) + first.time[2])
    return departure
