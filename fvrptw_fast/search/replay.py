"""Replays a plan on random days, on several threads."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fvrptw_fast.evaluation.plans import promised_schedule
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.kernels.problem import DAY_KIND, Array
from fvrptw_fast.kernels.replay import DICE, LEG, TALLY, drive_days
from fvrptw_fast.model.plan import Plan, Simulation
from fvrptw_fast.model.route import ActivityKind

# Some hundredths of a second of work. The blocks are the same for any number of threads.
LEGS_A_BLOCK = 1_000_000
BLOCKS_AT_ONCE = 256


def replay(plan: Plan, days: int, correlation: float, seed: int, threads: int) -> Simulation:
    """Drive the plan through random days, from its own departures and promised windows."""
    schedules = [promised_schedule(plan, route) for route in plan.routes]
    vehicles = np.zeros(len(schedules), DAY_KIND)
    vehicles["slowness"] = [1 / schedule.vehicle.speed_factor for schedule in schedules]
    vehicles["departs"] = [schedule.departure.time for schedule in schedules]
    legs = np.array(list(_legs(schedules)), LEG)
    block = LEGS_A_BLOCK // max(len(legs), 1) + 1

    def drive(first: int) -> tuple[int, Array]:
        tally = np.zeros(len(legs), TALLY)
        last = min(first + block, days)
        dice = np.zeros(1, DICE)
        return drive_days(vehicles, legs, correlation, seed, first, last, dice, tally), tally

    drive(days)  # drives no day, but compiles here, where Ctrl-C is heard
    total = np.zeros(len(legs), TALLY)
    good_days = 0
    firsts = range(0, days, block)
    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, len(firsts), BLOCKS_AT_ONCE):
            for good, tally in pool.map(drive, firsts[start : start + BLOCKS_AT_ONCE]):
                good_days += good
                total["days_late"] += tally["days_late"]
                total["time_late"] += tally["time_late"]

    kinds = np.array([leg.activity.kind for schedule in schedules for leg in schedule.legs], str)
    is_stop, is_end = kinds == ActivityKind.STOP, kinds == ActivityKind.END
    stops = [stop.customer for route in plan.routes for stop in route.stops]
    on_time = (days - total["days_late"]) / days
    return Simulation(
        days=days,
        correlation=correlation,
        seed=seed,
        days_on_time=good_days / days,
        on_time=dict(zip(stops, on_time[is_stop].tolist(), strict=True)),
        minutes_late=dict(zip(stops, (total["time_late"][is_stop] / days).tolist(), strict=True)),
        back_on_time=tuple(on_time[is_end].tolist()),
    )


def _legs(schedules: Sequence[Schedule]) -> Iterator[tuple[float, ...]]:
    """Yield the fields of a LEG for each leg of each route."""
    for route, schedule in enumerate(schedules):
        for leg, window in zip(schedule.legs, schedule.windows, strict=True):
            is_break = leg.activity.kind is ActivityKind.BREAK
            yield route, leg.service, *leg.road.time, *window, is_break
