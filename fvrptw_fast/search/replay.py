"""Replays a plan on random days, on several threads."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fvrptw_fast.evaluation.days import simulation_of
from fvrptw_fast.evaluation.plans import promised_schedule
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.kernels.problem import DAY_KIND, Array
from fvrptw_fast.kernels.replay import DICE, LEG, NO_TRAFFIC, TALLY, drive_days
from fvrptw_fast.model.instance import traffic_of
from fvrptw_fast.model.plan import Plan, Simulation
from fvrptw_fast.model.route import ActivityKind
from fvrptw_fast.model.traffic import Traffic
from fvrptw_fast.search.compile.traffic import traffic_table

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
    traffic = traffic_of(plan.instance) or Traffic((0.0,), np.ones((1, 1)))
    table = traffic_table(traffic.starts, traffic.factors)
    block = LEGS_A_BLOCK // max(len(legs), 1) + 1

    def drive(first: int) -> tuple[int, Array]:
        tally = np.zeros(len(legs), TALLY)
        last = min(first + block, days)
        dice = np.zeros(1, DICE)
        return drive_days(vehicles, legs, table, correlation, seed, first, last, dice, tally), tally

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

    on_time = (days - total["days_late"]) / days
    figures = on_time, total["time_late"] / days
    return simulation_of(
        plan,
        schedules,
        *figures,
        days_on_time=good_days / days,
        days=days,
        correlation=correlation,
        seed=seed,
    )


def _legs(schedules: Sequence[Schedule]) -> Iterator[tuple[float, ...]]:
    """Yield the fields of a LEG for each leg of each route."""
    for route, schedule in enumerate(schedules):
        for leg, window in zip(schedule.legs, schedule.windows, strict=True):
            is_break = leg.activity.kind is ActivityKind.BREAK
            road_class = leg.road.road_class if leg.road.traffic else NO_TRAFFIC
            yield route, leg.service, *leg.road.time, *window, is_break, road_class
