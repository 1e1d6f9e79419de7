"""Drives a plan through random days. Each day has random numbers of its own."""

import math

import numpy as np

from fvrptw_fast.kernels.arithmetic import later
from fvrptw_fast.kernels.jit import choose, inline, kernel
from fvrptw_fast.kernels.problem import NEVER, Array, Record, TrafficTable
from fvrptw_fast.kernels.rng import start_stream, uniform
from fvrptw_fast.kernels.traffic import arrival_in, free_time_between
from fvrptw_fast.kernels.travel import leg_time
from fvrptw_fast.model.limits import TOLERANCE

# The way to an activity. Those of a plan follow each other, route by route.
LEG = np.dtype(
    [
        ("route", "i8"),  # counted from 0
        ("service", "f8"),  # before the drive
        ("low", "f8"),
        ("mode", "f8"),
        ("high", "f8"),
        ("opens", "f8"),
        ("closes", "f8"),
        ("is_break", "i8"),  # the road goes on after it
        ("road_class", "i8"),  # or NO_TRAFFIC
    ]
)
NO_TRAFFIC = -1
TALLY = np.dtype([("days_late", "i8"), ("time_late", "f8")])  # for each leg
DICE = np.dtype([("rng", "u8"), ("spare", "f8")])  # normal numbers come in pairs


@kernel
def drive_days(
    vehicles: Array,
    legs: Array,
    traffic: TrafficTable,
    correlation: float,
    seed: int,
    first: int,
    last: int,
    dice: Array,
    tally: Array,
) -> int:
    """Add the days from `first` up to `last` to the tally, and count those with nobody late.

    `vehicles` has a DAY_KIND for each route, with the route's own departure.
    """
    state = dice[0]
    own_share = math.sqrt(1 - correlation)
    good_days = 0
    for day in range(first, last):
        start_stream(state, seed, day)
        state.spare = math.nan
        common = math.sqrt(correlation) * _normal(state)
        time = reached = 0.0  # as in evaluation/schedule.py
        route = -1
        all_on_time = True
        for index in range(len(legs)):
            leg = legs[index]
            if correlation > 0:
                level = math.erfc(-(common + own_share * _normal(state)) / math.sqrt(2)) / 2
            else:
                level = uniform(state)
            if leg.route != route:
                route = leg.route
                time = reached = vehicles[route].departs
            free_time = leg_time(vehicles[route], _quantile(leg, level))
            if leg.road_class == NO_TRAFFIC or reached + free_time > NEVER:
                arrival = reached + leg.service + free_time
            else:  # after a break, part of the road is still to be driven
                free_time += free_time_between(traffic, leg.road_class, time, reached)
                arrival = arrival_in(traffic, leg.road_class, time + leg.service, free_time)
            reached = later(arrival, leg.opens)
            time = later(time + leg.service, leg.opens) if leg.is_break else reached
            if time > leg.closes + TOLERANCE or time == math.inf:
                tally[index].days_late += 1
                tally[index].time_late += time - leg.closes if time < math.inf else math.inf
                all_on_time = False
        if all_on_time:
            good_days += 1
    return good_days


@inline
def _quantile(leg: Record, level: float) -> float:
    """Return a quantile of the probability density that has the shape of the leg's triangle."""
    if leg.low == leg.high:
        return float(leg.high)
    width = leg.high - leg.low
    rising = level * width < leg.mode - leg.low
    early = leg.low + math.sqrt(level * width * (leg.mode - leg.low))
    late = leg.high - math.sqrt((1 - level) * width * (leg.high - leg.mode))
    return choose(rising, early, late)


@inline
def _normal(state: Record) -> float:
    """Draw a standard normal number by Marsaglia's polar method."""
    spare = float(state.spare)
    state.spare = math.nan
    if not math.isnan(spare):
        return spare
    across = up = square = 0.0
    while not 0 < square < 1:
        across = 2 * uniform(state) - 1
        up = 2 * uniform(state) - 1
        square = across * across + up * up
    factor = math.sqrt(-2 * math.log(square) / square)
    state.spare = up * factor
    return across * factor
