"""Drives a plan through the logged days.

On each, a leg is delayed as one of that day's nearest trips was. A mean of them would smooth away
the rare long delays that make a plan late. So one is drawn, with a chance that falls with the
square of its rank, and each day is driven several times.
"""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from fvrptw_fast.evaluation.days import lateness_on, simulation_of
from fvrptw_fast.evaluation.plans import promised_schedule
from fvrptw_fast.evaluation.schedule import Schedule, walk
from fvrptw_fast.learning.nearby import NearbyTrips, Nearness, mean_over
from fvrptw_fast.learning.statistics import weights_of
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.fuzzy import USUAL_CASE
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of
from fvrptw_fast.model.plan import Plan, Simulation
from fvrptw_fast.model.trip_log import LoggedDays

DRIVES = 1_000  # of all days together, at least
# The log chooses among these, by how well each predicts a trip from the others of its day.
HOUR_WEIGHTS = (0.125, 0.35, 1.0, 3.0)
DIRECTION_WEIGHTS = (0.0, 0.5)
COUNTS = (2, 3, 5, 8, 13, 21)  # of nearest trips
TRIED_TRIPS = 4_000
TRIED_AMONG = 40_000  # trips of the first days, at least


def replay_log(plan: Plan, days: LoggedDays, seed: int) -> Simulation:
    """Drive the plan through the logged days, from its own departures and promised windows."""
    schedules = [promised_schedule(plan, route) for route in plan.routes]
    replay = DayReplay(days)
    lateness = lateness_on(schedules, replay.road_times(schedules, seed), replay.drives)
    is_late = lateness > TOLERANCE
    return simulation_of(
        plan,
        schedules,
        1 - is_late.mean(axis=1),
        np.where(is_late, lateness, 0.0).mean(axis=1),
        days_on_time=float((~is_late.any(axis=0)).mean()),
        days=days.count,
        correlation=0.0,
        seed=seed,
        log=days.name,
    )


class DayReplay:
    """Gives the legs of any plan their times on the logged days."""

    def __init__(self, days: LoggedDays) -> None:
        self._days = days
        self._weights = np.append(weights_of(days.trips), 0.0)  # the last is for no trip at all
        nearness, self._neighbours = _best_neighbourhood(days)
        self._nearby = NearbyTrips(days.trips, nearness)
        self._repeats = math.ceil(DRIVES / days.count)
        self.count = days.count
        self.drives = days.count * self._repeats

    def road_times(self, schedules: Sequence[Schedule], seed: int) -> list[Floats]:
        """Return the time of each route's roads, but for the hour's traffic, as [leg, drive]."""
        random = np.random.default_rng(seed)
        return [self._road_times(schedule, random) for schedule in schedules]

    def _road_times(self, schedule: Schedule, random: np.random.Generator) -> Floats:
        days = self._days
        legs = schedule.legs
        found = self._nearby.nearest(
            np.tile(np.arange(days.count), len(legs)),
            days.points[_roads_of(schedule)].repeat(days.count, axis=0),
            _usual_departures(schedule).repeat(days.count) % (days.day_length or math.inf),
            self._neighbours,
        ).reshape(len(legs), days.count, -1)
        chances = np.cumsum(self._weights[found] / np.arange(1, self._neighbours + 1) ** 2, axis=2)
        drawn = random.random((len(legs), days.count, self._repeats)) * chances[:, :, -1:]
        ranks = (drawn[:, :, :, None] > chances[:, :, None, :]).sum(axis=3)
        delays = days.delay[np.take_along_axis(found, ranks, axis=2)].reshape(len(legs), -1)
        usual = np.array([USUAL_CASE.time_in(leg.road.time) for leg in legs])
        return np.asarray(usual[:, None] * np.exp(delays))


def _best_neighbourhood(days: LoggedDays) -> tuple[Nearness, int]:
    """Return the nearness and the count of trips that best predict a trip from others."""
    is_early = days.trips.day <= np.searchsorted(
        np.cumsum(np.bincount(days.trips.day)), TRIED_AMONG
    )
    trips, delay = days.trips.where(is_early), days.delay[is_early]
    tried = np.random.default_rng(0).permutation(len(delay))[:TRIED_TRIPS]
    weights = weights_of(trips)[tried]
    errors = {}
    for nearness in (Nearness(*each) for each in product(HOUR_WEIGHTS, DIRECTION_WEIGHTS)):
        found = NearbyTrips(trips, nearness).others_near(trips, tried, max(COUNTS))
        for count in COUNTS:
            misses = delay[tried] - mean_over(found[:, :count], delay)
            errors[nearness, count] = float(np.average(misses**2, weights=weights))
    return min(errors, key=errors.__getitem__)


def _roads_of(schedule: Schedule) -> Integers:
    """Return the two nodes of the road that each leg lies on."""
    here = ends_of(schedule.instance, schedule.vehicle)[0]
    roads = []
    waiting = 0  # legs that end in mid-road
    for leg in schedule.legs:
        waiting += 1
        if leg.activity.node is not None:
            roads += [(here, leg.activity.node)] * waiting
            here = leg.activity.node
            waiting = 0
    return np.array(roads + [(here, here)] * waiting)


def _usual_departures(schedule: Schedule) -> Floats:
    """Return when the vehicle sets off on each leg, on a usual day."""
    departure = schedule.departure.time
    steps = walk(schedule.vehicle, schedule.legs, departure, schedule.windows, USUAL_CASE)
    starts = np.array([departure, *(step.start for step in steps[:-1])])
    leaves = starts + [leg.service for leg in schedule.legs]
    return np.where(np.isfinite(leaves), leaves, 0.0)  # past a closed road, any hour will do
