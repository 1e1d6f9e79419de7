"""GRASP's construction phase: fill one vehicle after another from a restricted candidate list."""

import math

from fvrptw_fast.kernels.arithmetic import credible
from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.candidates import (
    clear_screen,
    draw_candidate,
    list_candidates,
    note_waiting,
)
from fvrptw_fast.kernels.greedy import follow_usual_time, value_candidates
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record
from fvrptw_fast.kernels.rng import below, start_stream
from fvrptw_fast.kernels.tours import append, is_marker, kind_of, marker_for
from fvrptw_fast.kernels.travel import arrival_home, serve

NO_VEHICLE = -1


@helper
def begin_restart(problem: Problem, lane: Record, batch: Batch) -> None:
    """Get ready to build the first tour of the restart whose number is `lane.restart.index`."""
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
    """Return how much work the construction may do in this slice."""
    return int(lane.restart.grace if lane.restart.closing else lane.work)


@helper
def construct(problem: Problem, lane: Record, batch: Batch) -> bool:
    """Add routes to `lane.tour`. Return whether it was finished before the slice ended."""
    state = lane.construction
    rcl = batch.rcl[lane.restart.index - batch.first]
    allowed = work_to_build(lane)
    spent = 0
    while lane.restart.building and spent < allowed:
        if state.kind == NO_VEHICLE:
            lane.restart.building = state.waiting_count > 0 and _set_out(problem, lane)
            continue
        count = list_candidates(problem, lane, rcl, batch.by_value or batch.greedy != 0)
        if count:
            _drive_to(problem, lane, _draw(problem, lane, batch, count, rcl))
        else:
            _drive_home(problem, lane)
        spent += state.waiting_count
    lane.work -= spent
    lane.tour.missing = state.waiting_count
    return not lane.restart.building


@inline
def _draw(problem: Problem, lane: Record, batch: Batch, count: int, rcl: float) -> int:
    """Draw one of the listed candidates, by the batch's own greedy function if it has one."""
    if batch.greedy:
        value_candidates(problem, lane.construction, batch, count)
    candidate = draw_candidate(lane, count, rcl, batch.by_value)
    if batch.greedy:
        follow_usual_time(problem, lane.construction, batch, candidate)
    return candidate


@inline
def _take_stock(problem: Problem, lane: Record) -> int:
    """List the vehicles and the customers that the tour does not use. Return how many wait."""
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
    clear_screen(problem, state)
    waiting = 0
    for site in range(1, len(problem.sites)):
        if state.is_waiting[site]:
            note_waiting(problem, state, site, waiting)
            waiting += 1
    return waiting


@inline
def _draw_vehicle(problem: Problem, lane: Record) -> int:
    """Return the kind of a random spare vehicle, or NO_VEHICLE if there is none."""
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
    """Start a route with a random spare vehicle. Return False if there is none."""
    state = lane.construction
    state.kind = _draw_vehicle(problem, lane)
    if state.kind == NO_VEHICLE:
        return False
    state.here = DEPOT
    state.x = state.y = state.usually_leaves = problem.kinds[state.kind].departs
    state.room = problem.kinds[state.kind].capacity
    state.opened = state.closable = lane.tour.length
    return True


@inline
def _drive_to(problem: Problem, lane: Record, candidate: int) -> None:
    """Add a listed candidate to the route, and take it off the waiting list."""
    state = lane.construction
    place = state.candidates[candidate]
    customer = state.waiting[place]
    site = problem.sites[customer]
    vehicle = problem.kinds[state.kind]
    arc = problem.arcs[state.here, customer]
    x, y, _ = serve(problem, vehicle, state.x, state.y, arc, site)
    state.x, state.y = x, y
    state.here = customer
    state.room -= site.demand
    state.waiting_count -= 1
    state.waiting[place] = state.waiting[state.waiting_count]
    state.place_of[state.waiting[place]] = place
    state.demand[customer] = math.nan
    append(lane.tour, customer)
    x, y = arrival_home(vehicle, site, x, y)
    if credible(x, y, problem.weight, vehicle.due):
        state.closable = lane.tour.length


@inline
def _drive_home(problem: Problem, lane: Record) -> None:
    """End the route at its last stop from which the depot can be reached in time."""
    state = lane.construction
    tour = lane.tour
    while tour.length > state.closable:  # back out of a dead end that led nowhere
        tour.length -= 1
        note_waiting(problem, state, tour.items[tour.length], state.waiting_count)
        state.waiting_count += 1
    if tour.length > state.opened:
        append(tour, marker_for(problem, state.kind))
        state.spare[state.kind] -= 1
    else:  # this kind is of no use to those who are left
        state.spare[state.kind] = 0
    state.kind = NO_VEHICLE
