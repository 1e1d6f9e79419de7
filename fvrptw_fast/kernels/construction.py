"""GRASP's construction: fill one vehicle after another from a restricted candidate list (RCL)."""

import math

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.credibility import credible, later, quantile, serve
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record
from fvrptw_fast.kernels.rng import below, start_stream
from fvrptw_fast.kernels.tours import append, is_marker, kind_of, marker_for

# A candidate's greedy value is its distance plus, turned into distance by the problem's pace,
# these shares of when its service would start and of when its window closes.
START_WEIGHT = 1.0
CLOSING_WEIGHT = 0.2

NO_VEHICLE = -1


@helper
def begin_restart(problem: Problem, lane: Record, batch: Batch) -> None:
    """Get ready to build the first tour of restart number `lane.restart.index`."""
    start_stream(lane, batch.seed, lane.restart.index)
    if not lane.restart.warm:
        lane.tour.length = 1
    lane.restart.warm = False
    lane.restart.underway = True
    lane.restart.building = True
    lane.construction.kind = NO_VEHICLE
    lane.construction.waiting_count = _take_stock(problem, lane)


@inline
def work_to_build(lane: Record) -> int:
    return int(lane.restart.grace if lane.restart.closing else lane.work)


@helper
def construct(problem: Problem, lane: Record, batch: Batch) -> bool:
    """Add routes to `lane.tour` until that is done (True) or the slice's work is (False)."""
    state = lane.construction
    rcl = batch.rcl[lane.restart.index - batch.first]
    allowed = work_to_build(lane)
    spent = 0
    while lane.restart.building and spent < allowed:
        if state.kind == NO_VEHICLE:
            lane.restart.building = state.waiting_count > 0 and _set_out(problem, lane)
            continue
        count = _list_candidates(problem, lane)
        if count:
            _drive_to(problem, lane, draw_candidate(lane, count, rcl, batch.by_value))
        else:
            _drive_home(problem, lane)
        spent += state.waiting_count
    lane.work -= spent
    lane.tour.missing = state.waiting_count
    return not lane.restart.building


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
        return NO_VEHICLE
    kind = 0
    draw = below(lane, total)
    while draw >= state.spare[kind]:
        draw -= state.spare[kind]
        kind += 1
    return kind


@inline
def _set_out(problem: Problem, lane: Record) -> bool:
    """With a random spare vehicle, if there is one."""
    state = lane.construction
    state.kind = _draw_vehicle(problem, lane)
    if state.kind == NO_VEHICLE:
        return False
    state.here = DEPOT
    state.x = state.y = problem.kinds[state.kind].departs
    state.room = problem.kinds[state.kind].capacity
    state.opened = state.closable = lane.tour.length
    return True


@inline
def _drive_to(problem: Problem, lane: Record, candidate: int) -> None:
    state = lane.construction
    place = state.candidates[candidate]
    customer = state.waiting[place]
    site = problem.sites[customer]
    x, y, _ = serve(state.x, state.y, problem.arcs[state.here, customer], site, problem.weight)
    state.x, state.y = x, y
    state.here = customer
    state.room -= site.demand
    state.waiting_count -= 1
    state.waiting[place] = state.waiting[state.waiting_count]
    append(lane.tour, customer)
    if credible(x + site.home_x, y + site.home_y, problem.weight, problem.kinds[state.kind].due):
        state.closable = lane.tour.length


@inline
def _drive_home(problem: Problem, lane: Record) -> None:
    state = lane.construction
    tour = lane.tour
    while tour.length > state.closable:  # back out of a dead end that led nowhere
        tour.length -= 1
        state.waiting[state.waiting_count] = tour.items[tour.length]
        state.waiting_count += 1
    if tour.length > state.opened:
        append(tour, marker_for(problem, state.kind))
        state.spare[state.kind] -= 1
    else:  # this kind is of no use to those who are left
        state.spare[state.kind] = 0
    state.kind = NO_VEHICLE


@inline
def _list_candidates(problem: Problem, lane: Record) -> int:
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
