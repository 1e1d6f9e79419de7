"""The restricted candidate list (RCL): who may come next, and the draw among the best of them."""

import math

from fvrptw_fast.kernels.credibility import credible, later, quantile
from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.rng import below

# A candidate's greedy value is its distance plus, turned into distance by the problem's pace,
# these shares of when its service would start and of when its window closes.
START_WEIGHT = 1.0
CLOSING_WEIGHT = 0.2


@inline
def list_candidates(problem: Problem, lane: Record) -> int:
    """Write the feasible customers' places in `waiting`, and their greedy values. No branches."""
    state = lane.construction
    x, y = state.x, state.y
    room = state.room
    due = problem.kinds[state.kind].due
    count = 0
    weight = problem.weight
    roads = problem.arcs[state.here]
    start_price = START_WEIGHT * problem.pace
    for place in range(state.waiting_count):
        arc = roads[state.waiting[place]]
        site = problem.sites[state.waiting[place]]
        start_x, start_y = later(x + arc.x, site.opens), later(y + arc.y, site.opens)
        start = quantile(start_x, start_y, weight)
        back_x, back_y = start_x + site.service + site.home_x, start_y + site.service + site.home_y
        returns = credible(back_x, back_y, weight, due) | site.dead_end
        state.candidates[count] = place
        state.values[count] = arc.distance + start_price * start + site.urgency
        count += (site.demand <= room) & (start <= site.due) & returns
    return count


@inline
def draw_candidate(lane: Record, count: int, rcl: float, by_value: bool) -> int:
    """From the RCL of the first `count` greedy values.

    `rcl` is the list's size or, `by_value`, its share of the range of the greedy values.
    """
    return _draw_by_value(lane, count, rcl) if by_value else _draw_by_rank(lane, count, int(rcl))


@inline
def _draw_by_rank(lane: Record, count: int, size: int) -> int:
    """One of the `size` candidates of least value. Of equal values the earlier ranks first."""
    state = lane.construction
    if size >= count:
        return below(lane, count)
    rank = below(lane, size)
    listed = 0
    cutoff = math.inf
    for candidate in range(count):
        value = state.values[candidate]
        if value < cutoff:
            slot = min(listed, rank)
            while slot > 0 and state.values[state.shortlist[slot - 1]] > value:
                state.shortlist[slot] = state.shortlist[slot - 1]
                slot -= 1
            state.shortlist[slot] = candidate
            listed += 1
            if listed > rank:
                cutoff = state.values[state.shortlist[rank]]
    return int(state.shortlist[rank])


@inline
def _draw_by_value(lane: Record, count: int, threshold: float) -> int:
    """One of the candidates whose value lies in the lowest `threshold` of the range."""
    state = lane.construction
    least = most = state.values[0]
    for candidate in range(count):
        least = min(least, state.values[candidate])
        most = max(most, state.values[candidate])
    listed = 0
    cutoff = threshold * (most - least)
    for candidate in range(count):
        state.shortlist[listed] = candidate
        listed += state.values[candidate] - least <= cutoff
    return int(state.shortlist[below(lane, listed)])
