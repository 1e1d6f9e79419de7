"""Finds the trips whose time is no driving time, such as those with a driver's lunch in them.

A slow day or a jammed part of town is no fault of the log. So a trip is absurd only if it is far
from the rest of its day, and far from the trips near it as well.
"""

import math

import numpy as np

from fvrptw_fast.display.wording import MINUTES_A_DAY
from fvrptw_fast.learning.nearby import NearbyTrips, Nearness
from fvrptw_fast.learning.statistics import deviation_of, medians_by, numbered, weights_of
from fvrptw_fast.model.arrays import Floats, Mask
from fvrptw_fast.model.trip_log import Trips

DEVIATIONS = 4.0  # by which an absurd trip is off, at least
LEAST_FACTOR = 1.75  # and by this factor, however steady the other trips are
SHORTEST_BREAK = 15 / MINUTES_A_DAY  # of a day; a trip that loses less may have met a red light
WITHOUT_A_BREAK = 3.0  # the factor from which even such a trip is a suspect
ALWAYS_FROM = 12.0  # this factor is absurd even if a whole day has it
WITNESSES = 5  # nearby trips, of which two can vouch for one that is far off
FEWEST_A_DAY = 3  # trips, for a day to have a level of its own


def absurd_among(trips: Trips, delay: Floats, day_length: float | None) -> Mask:
    """Return which trips are absurd. `delay` has the logarithms of their ratios to the profile."""
    weights = weights_of(trips)
    days = numbered(trips.day)
    levels = np.where(np.bincount(days) < FEWEST_A_DAY, 0.0, medians_by(days, delay, weights))
    off = delay - levels[days]
    bound = max(DEVIATIONS * deviation_of(off, weights), math.log(LEAST_FACTOR))
    shortest_break = day_length * SHORTEST_BREAK if day_length else np.median(trips.driven)
    has_room_for_a_break = trips.driven * -np.expm1(-off) >= shortest_break
    is_far_off = np.abs(off) > math.log(WITHOUT_A_BREAK)
    suspects = np.flatnonzero((np.abs(off) > bound) & (has_room_for_a_break | is_far_off))
    witnesses = NearbyTrips(trips, Nearness()).others_near(trips, suspects, WITNESSES)
    agree = np.abs(np.append(delay, math.inf)[witnesses] - delay[suspects, None]) <= bound / 2
    is_absurd: Mask = np.abs(delay) > math.log(ALWAYS_FROM)
    is_absurd[suspects[agree.sum(axis=1) < 2]] = True
    return is_absurd
