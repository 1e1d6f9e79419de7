"""GRASP's construction: fill one vehicle after another from a restricted candidate list (RCL)."""

import math

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.credibility import credible, later, quantile
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record
from fvrptw_fast.kernels.rng import below, start_stream
from fvrptw_fast.kernels.tours import append, is_marker, kind_of, marker_for

# A candidate's greedy value is its distance plus, turned into distance by the problem's pace,
# these shares of when its service would start and of when its window closes.
START_WEIGHT = 1.0
CLOSING_WEIGHT = 0.2


@helper
def begin_restart(problem: Problem, lane: Record, batch: Batch) -> None:
    """Build the first tour of restart number `lane.restart.index`."""
    start_stream(lane, batch.seed, lane.restart.index)
    if not lane.restart.warm:
        lane.tour.length = 1
    lane.restart.warm = False
    lane.restart.underway = True
    construct(problem, lane, batch.rcl[lane.restart.index - batch.first], batch.by_value)


@inline
def construct(problem: Problem, lane: Record, rcl: float, by_value: bool) -> None:
    """Add routes to `lane.tour` for the customers that it lacks.

    `rcl` is the list's size or, `by_value`, its share of the range of the greedy values.
    """
    state = lane.construction
    tour = lane.tour
    waiting = _take_stock(problem, lane)
    while waiting > 0:
        kind = _draw_vehicle(problem, lane)
        if kind < 0:
            break
        left = _fill_vehicle(problem, lane, problem.kinds[kind], waiting, rcl, by_value)
        if left < waiting:
            append(tour, marker_for(problem, kind))
            state.spare[kind] -= 1
        else:  # this kind is of no use to those who are left
            state.spare[kind] = 0
        waiting = left
    tour.missing = waiting


@inline
def _take_stock(problem: Problem, lane: Record) -> int:
    """List the vehicles and the customers that the tour does not use, and count the latter."""
    state = lane.construction
    for kind in range(len(problem.kinds)):
        state.spare[kind] = problem.kinds[kind].count
    for site in range(1, len(problem.sites)):
        state.is_waiting[site] = problem.sites[site].servable
    for position in range(1, lane.tour.length):
        item = lane.tour.items[position]
        if is_marker(problem, item):
            state.spare[kind_of(problem, item)] -= 1
        else:
            state.is_waiting[item] = False
    waiting = 0
    for site in range(1, len(problem.sites)):
        state.waiting[waiting] = site
        waiting += state.is_waiting[site]
    return waiting


@inline
def _draw_vehicle(problem: Problem, lane: Record) -> int:
    state = lane.construction
    total = 0
    for kind in range(len(problem.kinds)):
        total += state.spare[kind]
    if total == 0:
        return -1
    kind = 0
    draw = below(lane, total)
    while draw >= state.spare[kind]:
        draw -= state.spare[kind]
        kind += 1
    return kind


@inline
def _fill_vehicle(
    problem: Problem, lane: Record, vehicle: Record, waiting: int, rcl: float, by_value: bool
) -> int:
    """Append customers until none is feasible. Returns how many still wait."""
    state = lane.construction
    tour = lane.tour
    here = DEPOT
    x, y = vehicle.departs, vehicle.departs
    room = vehicle.capacity
    closable = tour.length
    while True:
        count = _list_candidates(problem, lane, vehicle, waiting, here, x, y, room)
        if count == 0:
            break
        pick = draw_candidate(lane, count, rcl, by_value)
        place = state.candidates[pick]
        customer = state.waiting[place]
        arc = problem.arcs[here, customer]
        site = problem.sites[customer]
        x, y = (
            later(x + arc.x, site.opens) + site.service,
            later(y + arc.y, site.opens) + site.service,
        )
        here = customer
        room = room - site.demand
        waiting = waiting - 1
        state.waiting[place] = state.waiting[waiting]
        append(tour, customer)
        if credible(x + site.home_x, y + site.home_y, problem.weight, vehicle.due):
            closable = tour.length
    while tour.length > closable:  # back out of a dead end that led nowhere
        tour.length -= 1
        state.waiting[waiting] = tour.items[tour.length]
        waiting += 1
    lane.work -= waiting
    return waiting


@inline
def _list_candidates(
    problem: Problem,
    lane: Record,
    vehicle: Record,
    waiting: int,
    here: int,
    x: float,
    y: float,
    room: float,
) -> int:
    """Write the feasible customers' places in `waiting`, and their greedy values. No branches."""
    state = lane.construction
    count = 0
    weight = problem.weight
    roads = problem.arcs[here]
    start_price = START_WEIGHT * problem.pace
    for place in range(waiting):
        arc = roads[state.waiting[place]]
        site = problem.sites[state.waiting[place]]
        start_x, start_y = later(x + arc.x, site.opens), later(y + arc.y, site.opens)
        start = quantile(start_x, start_y, weight)
        back_x, back_y = start_x + site.service + site.home_x, start_y + site.service + site.home_y
        returns = credible(back_x, back_y, weight, vehicle.due) | site.dead_end
        state.candidates[count] = place
        state.values[count] = arc.distance + start_price * start + site.urgency
        count += (site.demand <= room) & (start <= site.due) & returns
    lane.work -= waiting
    return count


@inline
def draw_candidate(lane: Record, count: int, rcl: float, by_value: bool) -> int:
    """From the RCL of the first `count` greedy values."""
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
