"""The tour's schedule, position by position, and the exact tests of whether its routes hold."""

import numpy as np

from fvrptw_fast.kernels.arithmetic import MARGIN, at_least, at_most, credible, quantile
from fvrptw_fast.kernels.jit import double, helper, inline
from fvrptw_fast.kernels.paper.bounds import note_slack
from fvrptw_fast.kernels.paper.rows import SHORT_TOUR
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record
from fvrptw_fast.kernels.tours import is_marker, kind_of
from fvrptw_fast.kernels.travel import arrival_home, serve

_A_LITTLE_MORE = np.float32(1 + MARGIN)  # as `at_least`, for a number in single precision


@inline
def at(lane: Record, position: int) -> Record:
    """Return what is known of a position of the tour."""
    return lane.swaps.positions[position]


@inline
def _item(lane: Record, position: int) -> int:
    item: int = lane.tour.items[position]
    return item


@inline
def _vehicle(problem: Problem, lane: Record, end: int) -> Record:
    """Return the kind of vehicle whose marker is at `end`."""
    return problem.kinds[kind_of(problem, _item(lane, end))]


@inline
def leg_cost(problem: Problem, origin: Record, target: Record) -> float:
    """Return the cost from one position's item to another's, with a fixed cost on the way home."""
    fixed_cost: float = target.fixed_cost * (origin.site != DEPOT)  # branch-free
    return double(problem.arcs[origin.site, target.site].distance) + fixed_cost


@inline
def rest_on_time(problem: Problem, lane: Record, position: int) -> bool:
    """Return whether a route is on time from a position on, given the schedule before it."""
    state = at(lane, position)
    here = at(lane, position - 1).site
    return _on_time(problem, lane, position, state.end, here, state.x, state.y)


@inline
def _on_time(
    problem: Problem, lane: Record, first: int, end: int, here: int, x: float, y: float
) -> bool:
    """Return whether a route holds from `first` to its marker, after leaving `here` at (x, y)."""
    vehicle = _vehicle(problem, lane, end)
    for position in range(first, end):
        there = _item(lane, position)
        arc = problem.arcs[here, there]
        x, y, on_time = serve(problem, vehicle, x, y, arc, problem.sites[there])
        if not on_time:
            return False
        here = there
    x, y = arrival_home(vehicle, problem.sites[here], x, y)
    return credible(x, y, problem.weight, vehicle.due)


@inline
def _end_and_load(problem: Problem, lane: Record, first: int) -> tuple[int, float]:
    """Return the marker's position and the load of the route that begins at `first`."""
    end = first
    load = 0.0
    while not is_marker(problem, _item(lane, end)):
        load += problem.sites[_item(lane, end)].demand
        end += 1
    return end, load


@inline
def routes_hold(problem: Problem, lane: Record, position: int) -> bool:
    """Return whether the routes of a position and of the next one hold, by a full scan."""
    first = position
    while first > 1 and not is_marker(problem, _item(lane, first - 1)):
        first -= 1
    while first <= min(position + 1, lane.tour.length - 1):
        end, load = _end_and_load(problem, lane, first)
        vehicle = _vehicle(problem, lane, end)
        if load > vehicle.capacity:
            return False
        if not _on_time(problem, lane, first, end, DEPOT, vehicle.departs, vehicle.departs):
            return False
        first = end + 1
    return True


@helper
def schedule_routes(problem: Problem, lane: Record, first: int, last: int) -> int:
    """Schedule the routes from the one that begins at `first` to the one that has `last`.

    Return the position after them.
    """
    while first <= min(last, lane.tour.length - 1):
        end = first
        while not is_marker(problem, _item(lane, end)):
            at(lane, end).start = first
            end += 1
        at(lane, end).start = first
        for position in range(first, end + 1):
            at(lane, position).end = end
        state = at(lane, first)
        state.x = state.y = _vehicle(problem, lane, end).departs
        state.load = 0.0
        schedule_rest(problem, lane, first)
        first = end + 1
    return first


@inline
def schedule_rest(problem: Problem, lane: Record, first: int) -> None:
    """Fill in a route's positions from `first` on, given how the vehicle sets out for that one."""
    screen = lane.swaps.screen
    state = at(lane, first)
    start, end = state.start, state.end
    x, y, load = state.x, state.y, state.load
    vehicle = _vehicle(problem, lane, end)
    head_start = vehicle.departs - lane.swaps.first_departure
    weight = problem.weight
    here = at(lane, first - 1).site
    position = first
    while True:
        state = lane.swaps.positions[position]
        there = state.site
        arc = problem.arcs[here, there]
        state.x, state.y, state.load = x, y, load
        state.leg = arc.distance
        screen.leg[position] = arc.distance * _A_LITTLE_MORE
        screen.leaves[position] = at_most(quantile(x, y, weight)) - head_start
        if position == end:
            break
        x, y, _ = serve(problem, vehicle, x, y, arc, problem.sites[there])
        load += problem.sites[there].demand
        here = there
        position += 1

    state.room = vehicle.capacity - load
    state.leg += state.fixed_cost * (here != DEPOT)
    screen.leg[end] = at_least(state.leg)
    if lane.tour.length > SHORT_TOUR:  # on a short one, these bounds cost more than they save
        note_slack(problem, lane, vehicle, start, end)
