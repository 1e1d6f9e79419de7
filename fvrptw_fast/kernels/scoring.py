"""Scores many plans as the judge would. See judge/schedule.py for the method."""

import math
from typing import NamedTuple

from fvrptw_fast.kernels.arithmetic import earlier, later, quantile
from fvrptw_fast.kernels.jit import inline, kernel
from fvrptw_fast.kernels.problem import DEPOT, Array, Record
from fvrptw_fast.model.limits import TOLERANCE

Triangle = tuple[float, float, float]


class ScoringProblem(NamedTuple):
    """An instance by its nodes, and the chance constraint."""

    distance: Array
    travel_time: Array
    window: Array
    service: Array
    demand: Array
    kinds: Array  # KIND, without tolerances
    slots: Array  # the kind of each route of a plan; the last for any beyond
    alpha: float
    exact: bool


@kernel
def score_plans(
    terms: ScoringProblem, plans: Array, scores: Array, visits: Array, chains: Array
) -> None:
    """Fill `scores[plan]` with cost, credibility and violation. The last two are scratch."""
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
                own = terms.slots[min(slot, len(terms.slots) - 1)]
                used = used + 1 if own == kind else 1
                kind = own
                vehicle = terms.kinds[kind]
                length, least, broken = _score_route(terms, vehicle, plan, first, end, chains)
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
    terms: ScoringProblem, vehicle: Record, plan: Array, first: int, end: int, chains: Array
) -> Triangle:
    upper = terms.alpha > 0.5
    weight = 2 * terms.alpha - upper
    start = vehicle.departs, vehicle.departs, vehicle.departs
    level = float(vehicle.departs)  # the start's alpha-quantile
    count = _add_chain(chains, 0, start)
    distance = load = violation = 0.0
    credibility = 1.0
    here = DEPOT
    for position in range(first, end + 1):
        there = plan[position] if position < end else DEPOT
        opens = terms.window[there, 0] if position < end else 0.0
        closes = terms.window[there, 1] if position < end else vehicle.due
        service = terms.service[here]
        times = terms.travel_time
        time = times[here, there, 0], times[here, there, 1], times[here, there, 2]
        distance += terms.distance[here, there]
        violation += terms.distance[here, there] == math.inf
        load += terms.demand[there]
        here = there
        if distance == math.inf:
            credibility = 0.0
            continue
        start = (
            later(start[0] + service + time[0], opens),
            later(start[1] + service + time[1], opens),
            later(start[2] + service + time[2], opens),
        )
        if terms.exact:
            level = later(level + service + _at_alpha(time, upper, weight), opens)
            count = _drive_chains(chains, count, service, time, opens)
        else:
            level = _at_alpha(start, upper, weight)
            count = _add_chain(chains, 0, start)
        least = _least_credibility(chains, count, closes)
        is_late = level > closes + TOLERANCE
        violation += level - closes if is_late else 0.0
        credibility = earlier(credibility, least if is_late else later(least, terms.alpha))
    if load > vehicle.capacity + TOLERANCE:
        violation += load - vehicle.capacity
    return distance, credibility, violation


@inline
def _at_alpha(time: Triangle, upper: bool, weight: float) -> float:
    return quantile(time[1], time[2], weight) if upper else quantile(time[0], time[1], weight)


@inline
def _add_chain(chains: Array, count: int, time: Triangle) -> int:
    chains[count, 0], chains[count, 1], chains[count, 2] = time
    return count + 1


@inline
def _drive_chains(chains: Array, count: int, service: float, time: Triangle, opens: float) -> int:
    kept = 0
    waits = True
    for chain in range(count):
        driven = (
            chains[chain, 0] + service + time[0],
            chains[chain, 1] + service + time[1],
            chains[chain, 2] + service + time[2],
        )
        waits &= driven[0] < opens
        if driven[2] >= opens:
            kept = _add_chain(chains, kept, driven)
    return _add_chain(chains, kept, (opens, opens, opens)) if waits else kept


@inline
def _least_credibility(chains: Array, count: int, closes: float) -> float:
    least = 1.0
    for chain in range(count):
        low, mode, high = chains[chain, 0], chains[chain, 1], chains[chain, 2]
        if closes + TOLERANCE < mode:
            least = earlier(least, (closes - low) / (2 * (mode - low)) if closes > low else 0.0)
        elif closes + TOLERANCE < high:
            least = earlier(least, 0.5 + later(closes - mode, 0.0) / (2 * (high - mode)))
    return least
