"""Learns what a log teaches of an instance's times, and how well that fits days that it hid."""

import math
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from fvrptw_fast.display.wording import MINUTES_A_DAY, counted, listed, number_text, range_text
from fvrptw_fast.learning.absurd import absurd_among
from fvrptw_fast.learning.matching import expected_times, matched_trips
from fvrptw_fast.learning.profile import Profile, learn_profile
from fvrptw_fast.learning.statistics import numbered, quantile_of, weights_of
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance, times_of, traffic_of
from fvrptw_fast.model.lookups import shift
from fvrptw_fast.model.map_points import map_points
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.traffic import Traffic
from fvrptw_fast.model.travel import with_factors
from fvrptw_fast.model.trip_log import NO_DAY, LeftOut, LoggedDays, TripLog, Trips

TAIL = 0.01  # the share of trips that may lie below a triangle, and the share above it
FEW_TRIPS = 50  # too few to show how slow a bad trip is
FEW_DAYS = 10  # too few to show how bad a bad day is
FEWEST_A_DAY = 3  # trips, for a day to be replayed
MOST_DAYS = 1_000  # that are replayed; the last in the log
MOST_FITTED = 100_000  # trips; any more would change neither profile nor spread
HELD_OUT = 4  # one day in so many
FAR_OFF = 20  # trips that usually take this many times the instance's time are in another unit
UNCOVERED = 0.25  # share of the working day without trips, from which a notice says so


class Fit(NamedTuple):
    """How well what was learned from the other days fits those that were held out."""

    days: int
    trips: int
    error_before: float  # the median miss of the instance's own times, as a share of the time
    error: float  # the same for the learned times
    within: float  # the share of the trips that lie within their triangles


class Lesson(NamedTuple):
    """An instance with the times that a log gives it, and what there is to say of those."""

    instance: Instance
    trips: Trips  # that it rests on
    profile: Profile
    spread: tuple[float, float, float]  # that remains round the profile
    left_out: list[LeftOut]
    notices: Notices  # which the instance has too
    own_traffic: Traffic | None  # of the instance before
    day_length: float | None

    @property
    def days(self) -> int:
        """How many different days the trips have."""
        return len(np.unique(self.trips.day[self.trips.day != NO_DAY]))


class _Model(NamedTuple):
    profile: Profile
    traffic: Traffic
    spread: tuple[float, float, float]


def learn(instance: Instance, log: TripLog, notices: Notices) -> Lesson:
    """Return the lesson of the log. `notices` are those from reading it, and more are added."""
    points = map_points(instance)
    trips, unmatched = matched_trips(instance, points, log)
    left_out = [*log.left_out, *unmatched]
    if not len(trips.rows):
        raise InputError(
            f"no trip can be used: there are {'; '.join(_left_out_texts(left_out))}. Give the ids "
            "or the coordinates of the instance's stops, and times above 0"
        )
    own = traffic_of(instance)
    until = _working_day(instance)[1]
    rough = _fitted(trips, own, log.day_length, until)
    _check_unit(rough.profile)
    is_absurd = absurd_among(trips, _delay(trips, rough.traffic), log.day_length)
    reason = "far slower or quicker than the trips around them, as with a break inside"
    left_out.append(LeftOut(reason, trips.rows[is_absurd]))
    trips = trips.where(~is_absurd)

    profile, traffic, spread = _fitted(trips, own, log.day_length, until)
    days = _logged_days(points, trips, traffic, log)
    left_out = [each for each in left_out if len(each.rows)]
    lesson = Lesson(instance, trips, profile, spread, left_out, notices, own, log.day_length)
    _add_notices(lesson, log.name, days)
    learned = replace(
        _with_times(instance, traffic, spread),
        logged_days=days,
        notices=(*instance.notices, *notices),
    )
    return lesson._replace(instance=learned)


def held_out_fit(lesson: Lesson) -> Fit | None:
    """Learn again without every fourth day, and judge that on those. None if there are too few."""
    if lesson.days < HELD_OUT:
        return None
    is_hidden = numbered(lesson.trips.day) % HELD_OUT == HELD_OUT - 1
    hidden = lesson.trips.where(is_hidden)
    model = _fitted(lesson.trips.where(~is_hidden), lesson.own_traffic, lesson.day_length, 0.0)
    delay = _delay(hidden, model.traffic)
    low, _, high = np.log(model.spread)

    def miss(delays: Floats) -> float:
        return quantile_of(np.abs(np.expm1(-delays)), weights_of(hidden), 0.5)

    return Fit(
        days=len(np.unique(hidden.day)),
        trips=len(delay),
        error_before=miss(_delay(hidden, lesson.own_traffic)),
        error=miss(delay),
        within=float(np.mean((low - 1e-3 <= delay) & (delay <= high + 1e-3))),
    )


def _delay(trips: Trips, traffic: Traffic | None) -> Floats:
    """Return the logarithm of each trip's time over the one that the traffic gives it."""
    return np.log(trips.driven / expected_times(trips, traffic))


def _fitted(trips: Trips, own: Traffic | None, day_length: float | None, until: float) -> _Model:
    if len(trips.rows) > MOST_FITTED:
        drawn = np.random.default_rng(0).choice(len(trips.rows), MOST_FITTED, replace=False)
        trips = trips.where(np.sort(drawn))
    profile = learn_profile(trips, own, day_length)
    traffic = profile.on_top_of(own, day_length, until)
    ratios = np.exp(_delay(trips, traffic))
    low, high = (quantile_of(ratios, weights_of(trips), level) for level in (TAIL, 1 - TAIL))
    at_best = min(max(round(low, 3), 1e-3), 1.0)
    at_worst = max(round(high, 3), 1.0)
    return _Model(profile, traffic, (at_best, 1.0, at_worst))


def _check_unit(profile: Profile) -> None:
    usual = float(np.median(profile.factors))
    if not 1 / FAR_OFF < usual < FAR_OFF:
        raise InputError(
            f"its trips take {number_text(usual)} times as long as the instance says; name their "
            f"unit in the header, as in 'Duration (s)', or mend the instance's {option('speed')}"
        )


def _with_times(instance: Instance, traffic: Traffic, spread: tuple[float, ...]) -> Instance:
    """Return the instance with these times. A single factor goes into its triangles."""
    is_level = traffic.factors.size == 1
    factors = [factor * (traffic.factors.item() if is_level else 1) for factor in spread]
    estimates = instance.estimates
    if estimates:
        usual = estimates.spread[1] if estimates.spread else 1.0
        estimates = replace(estimates, spread=tuple(usual * factor for factor in factors))
    return replace(
        instance,
        travel_time=cast(Floats, with_factors(times_of(instance), factors)),
        traffic=None if is_level else traffic.as_mapping(),
        estimates=estimates,
    )


def _logged_days(points: Floats, trips: Trips, traffic: Traffic, log: TripLog) -> LoggedDays | None:
    """Return the days that have enough trips to be replayed, or None if there are none."""
    days, counts = np.unique(trips.day[trips.day != NO_DAY], return_counts=True)
    full = days[counts >= FEWEST_A_DAY] if counts.max(initial=0) >= FEWEST_A_DAY else days
    if not len(full):
        return None
    kept = trips.where(np.isin(trips.day, full[-MOST_DAYS:]))
    kept = kept._replace(day=numbered(kept.day))
    return LoggedDays(log.name, points, kept, _delay(kept, traffic), log.day_length)


def _working_day(instance: Instance) -> tuple[float, float]:
    """Return the first departure, and the last time at which anything opens or closes."""
    shifts = np.array([shift(instance, vehicle) for vehicle in instance.vehicles])
    times = np.append(instance.window, shifts)
    return float(shifts[:, 0].min()), float(times[times < math.inf].max())


def _left_out_texts(left_out: list[LeftOut]) -> list[str]:
    def text(reason: str, rows: list[int]) -> str:
        return f"{counted(len(rows), 'row')} {reason} ({listed(list(map(str, rows)))})"

    return [text(reason, rows.tolist()) for reason, rows in left_out if len(rows)]


def _add_notices(lesson: Lesson, name: str, days: LoggedDays | None) -> None:
    notices = lesson.notices
    trips = len(lesson.trips.rows)
    low, _, high = map(number_text, lesson.spread)
    least, most = (number_text(f(lesson.profile.factors)) for f in (np.min, np.max))
    usual = least if len(lesson.profile.starts) == 1 else f"{least} to {most}, by the hour,"
    on_days = f" on {counted(lesson.days, 'day')}" if lesson.days else ""
    notices.add(
        NoticeKind.LEARNED,
        f"The times are learned from {counted(trips, 'trip')}{on_days} in {name}. A road usually "
        f"takes {usual} times what the instance says: {low} of that at best, and {high} at worst.",
    )
    if lesson.left_out:
        texts = "; ".join(_left_out_texts(lesson.left_out))
        notices.add(NoticeKind.LEFT_OUT, f"{name}: left out {texts}.")
    if hours := _lack_of_hours(lesson):
        notices.add(NoticeKind.ASSUMPTION, f"{name} {hours}.")
    if days is None:
        notices.add(NoticeKind.ASSUMPTION, f"{name} has no dates, so its days cannot be replayed.")
    if trips < FEW_TRIPS or 0 < lesson.days < FEW_DAYS:
        notices.add(
            NoticeKind.CAVEAT,
            f"Its times rest on only {counted(trips, 'trip')}{on_days}, which is too few to show "
            "how slow a bad day can be.",
        )


def _lack_of_hours(lesson: Lesson) -> str:
    """Return what the log does not tell of the hours of the day, as the end of a sentence."""
    hours = lesson.trips.leaves[~np.isnan(lesson.trips.leaves)]
    if not len(hours):
        return "does not say when its trips left, so one factor serves for the whole day"
    first, last = float(hours.min()), float(hours.max())
    begins, ends = _working_day(lesson.instance)
    covered = min(last, ends) - max(first, begins)
    span = range_text(first, last, lesson.day_length == MINUTES_A_DAY)
    to_cover = min(ends - begins, lesson.day_length or math.inf)
    is_partial = covered < (1 - UNCOVERED) * to_cover
    if len(lesson.profile.starts) == 1:
        why = f"has trips only at {span}" if is_partial else "has too few trips or too even a pace"
        return f"{why} and shows no rush hour, so one factor serves for the whole day"
    return f"has trips only at {span}, so other hours take the nearest factor" if is_partial else ""
