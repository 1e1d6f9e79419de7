"""Learns the profile over the day, in as much detail as the trips can prove.

The day is cut into half hours, each with the median of its trips' ratios. Neighbours are then
merged until each period has enough trips, and differs from the next by more than chance.
"""

import math
from typing import NamedTuple

import numpy as np

from fvrptw_fast.learning.matching import expected_times
from fvrptw_fast.learning.statistics import (
    deviation_of,
    medians_by,
    numbered,
    quantile_of,
    weights_of,
)
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.limits import MAX_FACTOR, MAX_PERIODS
from fvrptw_fast.model.traffic import Traffic
from fvrptw_fast.model.trip_log import Trips

SLOTS_A_DAY = 48
SLOTS_WITHOUT_A_CLOCK = 32  # at most, from the first trip to the last
FEWEST_TRIPS = 10  # in a period
SURE = 3.0  # standard errors by which two periods must differ
LEAST_STEP = 0.02  # by which they must differ as well, as a share
MEDIAN_ERROR = math.sqrt(math.pi / 2)  # a median's standard error over a mean's
POLISHES = 3


class Profile(NamedTuple):
    """The factors by which the trips were slower than the instance says, by time of day."""

    starts: tuple[float, ...]
    factors: Floats

    def on_top_of(self, own: Traffic | None, day_length: float | None, until: float) -> Traffic:
        """Return the instance's own traffic times this profile, repeated daily up to `until`."""
        own = own or Traffic((0.0,), np.ones((1, 1)))
        starts = np.array(self.starts)
        factors = self.factors
        if day_length and len(starts) > 1:
            most = max((MAX_PERIODS - len(own.starts)) // len(starts), 1)
            days = np.arange(min(max(math.ceil(until / day_length), 1), most))
            starts = (days[:, None] * day_length + starts).ravel()
            factors = np.tile(factors, len(days))
        learned = Traffic(tuple(starts.tolist()), factors[None])
        merged = np.union1d(starts, own.starts[1:])
        product = own.factors[:, own.period_at(merged)] * factors[learned.period_at(merged)]
        table = product.clip(1 / MAX_FACTOR, MAX_FACTOR).round(4)
        return Traffic(tuple(merged.tolist()), table, own.road_class)


def learn_profile(trips: Trips, own: Traffic | None, day_length: float | None) -> Profile:
    """Return the profile of the trips, beyond the instance's own traffic."""
    expected = expected_times(trips, own)
    ratios = np.log(trips.driven / expected)
    weights = weights_of(trips)
    level = quantile_of(ratios, weights, 0.5)
    timed = ~np.isnan(trips.leaves)
    if timed.sum() < 2 * FEWEST_TRIPS:
        return Profile((0.0,), np.exp([level]))

    halfway = (trips.leaves + expected * math.exp(level) / 2)[timed]
    ratios, weights, days = ratios[timed], weights[timed], numbered(trips.day[timed])
    width = _slot_width(halfway, day_length)
    slots = np.floor(halfway % (day_length or math.inf) / width).astype(np.int64)
    starts, slots = np.unique(slots, return_inverse=True)
    within_days = ratios - _levels_of_days(days, slots, ratios, weights)[days]
    firsts = _merged(slots, within_days, weights)
    periods = np.searchsorted(firsts, slots, side="right") - 1
    medians = medians_by(periods, within_days, weights)
    medians += quantile_of(ratios - medians[periods], weights, 0.5)
    return Profile((0.0, *(starts[firsts[1:]] * width).tolist()), np.exp(medians))


def _levels_of_days(days: Integers, slots: Integers, ratios: Floats, weights: Floats) -> Floats:
    """Return each day's level by Tukey's median polish, lest a slow day pass for a slow hour."""
    of_days = medians_by(days, ratios, weights)
    for _ in range(POLISHES):
        of_slots = medians_by(slots, ratios - of_days[days], weights)
        of_days = medians_by(days, ratios - of_slots[slots], weights)
    return of_days


def _slot_width(times: Floats, day_length: float | None) -> float:
    """Return half an hour or, for times in no known unit, a round share of their range."""
    if day_length:
        return day_length / SLOTS_A_DAY
    least = max(float(np.ptp(np.quantile(times, [0.01, 0.99]))), 1e-6) / SLOTS_WITHOUT_A_CLOCK
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 3, 5, 10) if step * power >= least)


def _merged(slots: Integers, ratios: Floats, weights: Floats) -> Integers:
    """Return the first slot of each period, after merging the slots that cannot be told apart."""
    levels = medians_by(slots, ratios, weights)
    counts = np.bincount(slots, weights)
    error = MEDIAN_ERROR * deviation_of(ratios - levels[slots], weights)
    firsts = np.arange(len(levels))
    while len(firsts) > 1:
        chance = error * np.sqrt(1 / counts[:-1] + 1 / counts[1:])
        evidence = np.abs(np.diff(levels)) / np.maximum(SURE * chance, LEAST_STEP)
        is_thin = np.minimum(counts[:-1], counts[1:]) < FEWEST_TRIPS
        mergeable = np.flatnonzero(is_thin | (evidence < 1))
        if not len(mergeable):
            break
        first = mergeable[evidence[mergeable].argmin()]
        pair = slice(first, first + 2)
        levels[first] = np.average(levels[pair], weights=counts[pair])
        counts[first] = counts[pair].sum()
        firsts = np.delete(firsts, first + 1)
        levels = np.delete(levels, first + 1)
        counts = np.delete(counts, first + 1)
    return firsts
