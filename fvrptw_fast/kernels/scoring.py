"""Scores many plans at once, exactly as `evaluation/schedule.py` would."""

import math
from typing import NamedTuple

from fvrptw_fast.kernels.arithmetic import earlier, later, quantile
from fvrptw_fast.kernels.jit import inline, kernel
from fvrptw_fast.kernels.problem import DEPOT, Array, Record
from fvrptw_fast.kernels.travel import StoredTimes, leg_time, stored_time
from fvrptw_fast.model.limits import TOLERANCE

Triangle = tuple[float, float, float]


class ScoringProblem(NamedTuple):
    """An instance by its own nodes, with the chance constraint."""

    distance: Array
    travel_time: StoredTimes
    window: Array
    service: Array
    demand: Array
    kinds: Array  # KIND, without tolerances
    slots: Array  # the kind of each route of a plan; the last for any beyond
    alpha: float
    exact: bool


@kernel
def score_plans(
    problem: ScoringProblem, plans: Array, scores: Array, visits: Array, drives: Array
) -> None:
    """Fill in each plan's cost, credibility and violation. `visits` and `drives` are scratch."""
    for row in range(len(plans)):
        plan = plans[row]
        for node in range(len(visits)):
            visits[node] = 0
        cost = violation = 0.0
        credibility = 1.0
        kind = -1
        slot = first = used = 0
        for end in range(len(plan) + 1):
            if end < len(plan) and plan[end] != DEPOT:
                visits[plan[end]] += 1
                continue
            if end > first:
                own = problem.slots[min(slot, len(problem.slots) - 1)]
                used = used + 1 if own == kind else 1
                kind = own
                vehicle = problem.kinds[kind]
                length, least, broken = _score_route(problem, vehicle, plan, first, end, drives)
                cost += vehicle.fixed_cost + length
                credibility = earlier(credibility, least)
                violation += broken + max(used - vehicle.count, 0)
            slot += 1
            first = end + 1
        for node in range(1, len(visits)):
            violation += abs(visits[node] - 1)
        scores[row, 0] = cost
        scores[row, 1] = credibility
        scores[row, 2] = violation


@inline
def _score_route(
    problem: ScoringProblem, vehicle: Record, plan: Array, first: int, end: int, drives: Array
) -> Triangle:
    """Return the distance, credibility and violation of the route in `plan[first:end]`."""
    upper = problem.alpha > 0.5
    weight = 2 * problem.alpha - 1 if upper else 2 * problem.alpha
    start = vehicle.departs, vehicle.departs, vehicle.departs
    level = float(vehicle.departs)  # the start's alpha-quantile
    count = _add_drive(drives, 0, start)
    distance = load = violation = 0.0
    credibility = 1.0
    here = DEPOT
    for position in range(first, end + 1):
        there = plan[position] if position < end else DEPOT
        opens = problem.window[there, 0] if position < end else 0.0
        closes = problem.window[there, 1] if position < end else vehicle.due
        service = problem.service[here]
        road = (
            stored_time(problem.travel_time, here, there, 0),
            stored_time(problem.travel_time, here, there, 1),
            stored_time(problem.travel_time, here, there, 2),
        )
        distance += problem.distance[here, there]
        if problem.distance[here, there] == math.inf:
            violation += 1
        load += problem.demand[there]
        here = there
        if distance == math.inf:
            credibility = 0.0
            continue
        low, mode, high = _arrival(vehicle, start, service, road)
        start = later(low, opens), later(mode, opens), later(high, opens)
        if problem.exact:
            level += service
            level = later(level + leg_time(vehicle, _at_alpha(road, upper, weight)), opens)
            count = _extend_drives(vehicle, drives, count, service, road, opens)
        else:
            level = _at_alpha(start, upper, weight)
            count = _add_drive(drives, 0, start)
        least = _least_credibility(drives, count, closes)
        is_late = level > closes + TOLERANCE
        if is_late:
            violation += level - closes
        else:
            least = later(least, problem.alpha)
        credibility = earlier(credibility, least)
    if load > vehicle.capacity + TOLERANCE:
        violation += load - vehicle.capacity
    return distance, credibility, violation


@inline
def _arrival(vehicle: Record, start: Triangle, service: float, road: Triangle) -> Triangle:
    """Return when the vehicle arrives, if it serves from `start` and then drives the road."""
    low, mode, high = start[0] + service, start[1] + service, start[2] + service
    return (
        low + leg_time(vehicle, road[0]),
        mode + leg_time(vehicle, road[1]),
        high + leg_time(vehicle, road[2]),
    )


@inline
def _at_alpha(time: Triangle, upper: bool, weight: float) -> float:
    return quantile(time[1], time[2], weight) if upper else quantile(time[0], time[1], weight)


@inline
def _add_drive(drives: Array, count: int, time: Triangle) -> int:
    """Store a triangle after the first `count` drives, and return the new count."""
    drives[count, 0], drives[count, 1], drives[count, 2] = time
    return count + 1


@inline
def _extend_drives(
    vehicle: Record, drives: Array, count: int, service: float, road: Triangle, opens: float
) -> int:
    """Extend each drive without a wait by one leg, and return how many still matter."""
    kept = 0
    waits = True
    for drive in range(count):
        start = drives[drive, 0], drives[drive, 1], drives[drive, 2]
        driven = _arrival(vehicle, start, service, road)
        waits &= driven[0] < opens
        if driven[2] >= opens:
            kept = _add_drive(drives, kept, driven)
    return _add_drive(drives, kept, (opens, opens, opens)) if waits else kept


@inline
def _least_credibility(drives: Array, count: int, closes: float) -> float:
    """Return the least credibility, over the drives, of starting by `closes`."""
    least = 1.0
    for drive in range(count):
        low, mode, high = drives[drive, 0], drives[drive, 1], drives[drive, 2]
        if closes + TOLERANCE < mode:
            least = earlier(least, (closes - low) / (2 * (mode - low)) if closes > low else 0.0)
        elif closes + TOLERANCE < high:
            least = earlier(least, 0.5 + later(closes - mode, 0.0) / (2 * (high - mode)))
    return least
