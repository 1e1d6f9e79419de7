"""The paper's local search: swap two items of the tour, be they customers or vehicle markers."""

import numpy as np

from fvrptw_fast.kernels.arithmetic import credible, quantile
from fvrptw_fast.kernels.jit import double, helper, inline, lowest_bit
from fvrptw_fast.kernels.lane import IDLE_MARKERS, SCREEN_WIDTH
from fvrptw_fast.kernels.paper.screen import note_route, promising_partners
from fvrptw_fast.kernels.problem import DEPOT, IMPROVEMENT, NEVER, Problem, Record
from fvrptw_fast.kernels.tours import append, is_marker, kind_of, marker_for
from fvrptw_fast.kernels.travel import arc_times, arrival_home, serve


@helper
def begin_swaps(problem: Problem, lane: Record) -> None:
    """Add markers for idle vehicles to the tour, and schedule it."""
    tour = lane.tour
    state = lane.swaps
    state.first_departure = NEVER
    state.last_return = 0.0
    for kind in range(len(problem.kinds)):
        state.first_departure = min(state.first_departure, problem.kinds[kind].departs)
        state.last_return = max(state.last_return, problem.kinds[kind].due)
        for _ in range(min(lane.construction.spare[kind], IDLE_MARKERS)):
            append(tour, marker_for(problem, kind))
    first = 1
    while first < tour.length:
        first = _schedule_route(problem, lane, first) + 1
    state.cursor = 1
    state.quiet = 0


@helper
def swap_search(problem: Problem, lane: Record) -> bool:
    """Make improving swaps. Return True at a local optimum, or False if the slice ends first."""
    state = lane.swaps
    last = lane.tour.length - 1
    while state.quiet < last - 1:
        if lane.work <= 0:
            return False
        lane.work -= last - state.cursor
        improved = _improve_position(problem, lane, state.cursor)
        state.quiet = 0 if improved else state.quiet + 1
        state.cursor = state.cursor + 1 if state.cursor + 1 < last else 1
    return True


@inline
def _improve_position(problem: Problem, lane: Record, i: int) -> bool:
    """Make each improving, feasible swap of position `i` with a later one, as it is met.

    Return whether there was any.
    """
    last = lane.tour.length - 1
    improved = False
    stale = 0 if i == 1 else i + 1  # the first position whose rows are out of date
    first = i + 1
    while first <= last:
        partners = promising_partners(problem, lane, i, first, stale)
        stale = i + 2
        if last - first < SCREEN_WIDTH:  # the tour must end in a marker
            partners &= (1 << (last - first)) - 1
            partners |= int(_at(lane, i).site == DEPOT) << (last - first)
        following = first + SCREEN_WIDTH
        while partners:
            j = first + lowest_bit(partners)
            partners &= partners - 1
            if (
                _loads_fit(problem, lane, i, j)
                and _improves(problem, lane, i, j)
                and _try_swap(problem, lane, i, j)
            ):
                improved = True
                stale = i - 1
                following = j + 1
                break
        first = following
    return improved


@inline
def _at(lane: Record, position: int) -> Record:
    return lane.swaps.positions[np.uint64(position)]  # unsigned, or Numba checks for a negative one


@inline
def _leg(problem: Problem, origin: Record, target: Record) -> float:
    """Return the cost from one position's item to another's, with a fixed cost on the way home."""
    fixed_cost: float = target.fixed_cost * (origin.site != DEPOT)  # branch-free
    return double(problem.arcs[origin.site, target.site].distance) + fixed_cost


@inline
def _improves(problem: Problem, lane: Record, i: int, j: int) -> bool:
    """Return whether swapping positions `i` and `j`, with i < j, lowers the cost."""
    new_out = old_out = 0.0
    if j + 1 < lane.tour.length:
        new_out = _leg(problem, _at(lane, i), _at(lane, j + 1))
        old_out = _at(lane, j + 1).leg
    new = _leg(problem, _at(lane, i - 1), _at(lane, j))
    old = _at(lane, i).leg + _at(lane, i + 1).leg
    if j == i + 1:
        return bool(
            new + _leg(problem, _at(lane, j), _at(lane, i)) + new_out
            < IMPROVEMENT * (old + old_out)
        )
    new += _leg(problem, _at(lane, j), _at(lane, i + 1))
    new += _leg(problem, _at(lane, j - 1), _at(lane, i)) + new_out
    return bool(new < IMPROVEMENT * (old + (_at(lane, j).leg + old_out)))


@inline
def _loads_fit(problem: Problem, lane: Record, i: int, j: int) -> bool:
    """Return False if the swap must overload a vehicle, as far as can be told without a scan."""
    one = _at(lane, i)
    other = _at(lane, j)
    extra = problem.sites[other.site].demand - problem.sites[one.site].demand
    if one.site == DEPOT:
        return other.site == DEPOT or _can_merge(lane, i, j, problem.sites[other.site].demand)
    if other.site == DEPOT:
        return _can_merge(lane, j, i, problem.sites[one.site].demand)
    return bool(one.end == other.end or (extra <= one.room and -extra <= other.room))


@inline
def _can_merge(lane: Record, marker: int, source: int, demand: float) -> bool:
    """Return whether one vehicle might carry the two routes that a marker's removal joins.

    The customer at `source`, with its demand, takes the marker's place.
    """
    ending = _at(lane, marker)
    following = _at(lane, marker + 1)
    own = _at(lane, source)
    nearby = (own.end == ending.end) | (own.end == following.end)
    return bool(nearby | (ending.load + demand <= following.room))


@inline
def _try_swap(problem: Problem, lane: Record, i: int, j: int) -> bool:
    """Swap the two items if the routes that this affects still hold. Return whether they do."""
    items = lane.tour.items
    customers_only = _at(lane, i).site != DEPOT and _at(lane, j).site != DEPOT
    same_route = _at(lane, i).end == _at(lane, j).end
    items[i], items[j] = items[j], items[i]
    if customers_only:
        holds = _rest_on_time(problem, lane, i) and (same_route or _rest_on_time(problem, lane, j))
    else:
        holds = _routes_hold(problem, lane, j) and _routes_hold(problem, lane, i)
    if holds:
        if _schedule_around(problem, lane, i) <= j + 1:
            _schedule_around(problem, lane, j)
    else:
        items[i], items[j] = items[j], items[i]
    return holds


@inline
def _rest_on_time(problem: Problem, lane: Record, position: int) -> bool:
    """Return whether a route is on time from a position on, given the schedule before it."""
    at = _at(lane, position)
    return _on_time(problem, lane, position, at.end, _at(lane, position - 1).site, at.x, at.y)


@inline
def _on_time(
    problem: Problem, lane: Record, first: int, end: int, here: int, x: float, y: float
) -> bool:
    """Return whether a route holds from `first` to its marker, after leaving `here` at (x, y)."""
    items = lane.tour.items
    vehicle = problem.kinds[kind_of(problem, items[end])]
    for position in range(first, end):
        there = items[position]
        arc = problem.arcs[here, there]
        x, y, on_time = serve(vehicle, x, y, arc, problem.sites[there], problem.weight)
        if not on_time:
            return False
        here = there
    x, y = arrival_home(vehicle, problem.sites[here], x, y)
    return credible(x, y, problem.weight, vehicle.due)


@inline
def _route_start(problem: Problem, lane: Record, position: int) -> int:
    while position > 1 and not is_marker(problem, lane.tour.items[position - 1]):
        position -= 1
    return position


@inline
def _end_and_load(problem: Problem, lane: Record, first: int) -> tuple[int, float]:
    """Return the marker's position and the load of the route that begins at `first`."""
    items = lane.tour.items
    end = first
    load = 0.0
    while not is_marker(problem, items[end]):
        load += problem.sites[items[end]].demand
        end += 1
    return end, load


@inline
def _routes_hold(problem: Problem, lane: Record, position: int) -> bool:
    """Return whether the routes of a position and of the next one hold, by a full scan."""
    items = lane.tour.items
    first = _route_start(problem, lane, position)
    while first <= min(position + 1, lane.tour.length - 1):
        end, load = _end_and_load(problem, lane, first)
        vehicle = problem.kinds[kind_of(problem, items[end])]
        if load > vehicle.capacity:
            return False
        if not _on_time(problem, lane, first, end, DEPOT, vehicle.departs, vehicle.departs):
            return False
        first = end + 1
    return True


@inline
def _schedule_around(problem: Problem, lane: Record, position: int) -> int:
    """Schedule the routes of a position and of the next one. Return the position after them."""
    first = int(_at(lane, position).start)
    while first <= min(position + 1, lane.tour.length - 1):
        first = _schedule_route(problem, lane, first) + 1
    return first


@inline
def _schedule_route(problem: Problem, lane: Record, first: int) -> int:
    """Fill in the positions of the route that begins at `first`, and return where it ends."""
    items = lane.tour.items
    end, load = _end_and_load(problem, lane, first)
    vehicle = problem.kinds[kind_of(problem, items[end])]
    here = DEPOT
    x, y = vehicle.departs, vehicle.departs
    for position in range(first, end + 1):
        at = _at(lane, position)
        there = items[position] if position < end else DEPOT
        at.x, at.y = x, y
        at.room = vehicle.capacity - load
        at.site = there
        at.start = first
        at.end = end
        at.load = load
        at.fixed_cost = 0.0 if position < end else vehicle.fixed_cost
        at.leg = _leg(problem, _at(lane, position - 1), at)
        arc = problem.arcs[here, there]
        drive_x, drive_y = arc_times(vehicle, arc, x, y)
        at.drive = quantile(drive_x, drive_y, problem.weight)
        x, y, _ = serve(vehicle, x, y, arc, problem.sites[there], problem.weight)
        here = there
    note_route(problem, lane, first, end)
    return end
