"""Drives routes through many given days at once, and sums up how often they are late."""

import math
from collections.abc import Sequence

import numpy as np

from fvrptw_fast.evaluation.schedule import Schedule, walk
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.fuzzy import BEST_CASE
from fvrptw_fast.model.plan import Plan, Simulation
from fvrptw_fast.model.route import ActivityKind

CONFIDENT = 1.96  # standard errors on each side of an interval, for 95%


@np.errstate(invalid="ignore")  # after a closed road
def lateness_on(schedules: Sequence[Schedule], road_times: Sequence[Floats], days: int) -> Floats:
    """Return by how much each leg of each route ends late on each day, as [leg, day].

    `road_times` has an array of that form for each route. Time to spare counts as negative.
    """
    rows = []
    for schedule, times in zip(schedules, road_times, strict=True):
        pairs = zip(schedule.legs, times, strict=True)
        legs = [leg._replace(road=leg.road._replace(time=[time])) for leg, time in pairs]
        departures = np.full(days, schedule.departure.time)
        steps = walk(schedule.vehicle, legs, departures, schedule.windows, BEST_CASE)
        for step, (_, closes) in zip(steps, schedule.windows, strict=True):
            rows.append(np.where(step.start < math.inf, step.start - closes, math.inf))
    return np.array(rows).reshape(-1, days)


def simulation_of(
    plan: Plan,
    schedules: Sequence[Schedule],
    on_time: Floats,
    mean_lateness: Floats,
    *,
    days_on_time: float,
    days: int,
    correlation: float,
    seed: int,
    log: str | None = None,
) -> Simulation:
    """Return the figures of a replay. The two arrays have an entry for each leg of each route."""
    kinds = np.array([leg.activity.kind for schedule in schedules for leg in schedule.legs], str)
    is_stop, is_end = kinds == ActivityKind.STOP, kinds == ActivityKind.END
    stops = [stop.customer for route in plan.routes for stop in route.stops]
    return Simulation(
        days=days,
        correlation=correlation,
        seed=seed,
        days_on_time=days_on_time,
        on_time=dict(zip(stops, on_time[is_stop].tolist(), strict=True)),
        minutes_late=dict(zip(stops, mean_lateness[is_stop].tolist(), strict=True)),
        back_on_time=tuple(on_time[is_end].tolist()),
        interval=interval_of(days_on_time, days),
        log=log,
    )


def interval_of(share: float, days: int) -> tuple[float, float]:
    """Return Wilson's 95% interval for a share that was seen on so many days."""
    pull = CONFIDENT**2 / days
    middle = (share + pull / 2) / (1 + pull)
    half = math.sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return max(min(middle - half, share), 0.0), min(max(middle + half, share), 1.0)
