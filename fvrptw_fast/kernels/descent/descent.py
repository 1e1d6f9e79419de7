"""The descent's loop. For each customer, it tries the moves that put it just before a neighbour."""

import math

from fvrptw_fast.kernels.descent.moves import (
    exchange,
    exchange_tails,
    keep_if_cheaper,
    number_route,
    reverse,
)
from fvrptw_fast.kernels.descent.vehicles import improve_vehicle, retire_vehicle
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.insertion import place_anywhere
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, head_of
from fvrptw_fast.kernels.problem import AFTER, Problem, Record

NEIGHBOURS = 24
LONGEST_SEGMENT = 3
# The neighbourhoods. Exchanges of longer segments are tried only once the simple moves find
# nothing.
SIMPLE = 0
SEGMENTS = 1
PAIR_WORK = 16  # what trying one pair counts towards the slice's work


@helper
def begin_descent(problem: Problem, lane: Record) -> None:
    """Link the lane's tour, and mark every customer as not yet looked at."""
    state = lane.descent
    claim_everything(problem, lane)
    link_tour(problem, lane)
    state.cursor = 1
    state.quiet = 0
    state.level = SIMPLE
    state.moves = 1
    for route in range(1, lane.plan.route_count):
        number_route(problem, lane, route)
    for site in range(len(problem.sites)):
        state.looked[site, SIMPLE] = state.looked[site, SEGMENTS] = 0


@helper
def descend(problem: Problem, lane: Record) -> bool:
    """Make improving moves. Return True at a local optimum, or False if the slice ends first."""
    state = lane.descent
    customers = len(problem.sites) - 1
    while state.level == SIMPLE or state.quiet < customers:
        if state.quiet >= customers:
            state.level = SEGMENTS
            state.quiet = 0
        elif lane.work <= 0:
            return False
        else:
            state.quiet = 0 if _improve(problem, lane, state.cursor) else state.quiet + 1
            state.cursor = state.cursor % customers + 1
    return True


@inline
def _improve(problem: Problem, lane: Record, customer: int) -> bool:
    """Try the moves round one customer, and return whether any was made."""
    state = lane.descent
    plan = lane.plan
    moves = state.moves
    lane.work -= NEIGHBOURS
    if plan.visits[customer].route == NO_ROUTE:
        return _serve_absent(problem, lane, customer)
    for level in range(state.level + 1):
        looked = state.looked[customer, level]
        state.looked[customer, level] = state.moves + 1
        for rank in range(NEIGHBOURS):
            neighbour = problem.neighbours[customer, AFTER, rank].site
            route = plan.visits[customer].route
            other = plan.visits[neighbour].route
            changed = max(state.route_changed[route], state.route_changed[other]) >= looked
            if other != NO_ROUTE and changed and plan.visits[customer].next != neighbour:
                lane.work -= PAIR_WORK
                _improve_pair(problem, lane, customer, neighbour, level)
    improve_vehicle(problem, lane, customer)
    visit = plan.visits[customer]
    if state.level == SEGMENTS and visit.previous == head_of(visit.route):
        retire_vehicle(problem, lane, visit.route)
    return bool(state.moves > moves)


@inline
def _improve_pair(
    problem: Problem, lane: Record, customer: int, neighbour: int, level: int
) -> None:
    """Make the first improving move of a level that puts the customer before its neighbour."""
    plan = lane.plan
    before = plan.visits[neighbour].previous
    if level == SIMPLE:
        if plan.visits[customer].route != plan.visits[neighbour].route:
            if exchange_tails(problem, lane, customer, before):
                return
        elif lane.descent.totals[customer].rank < lane.descent.totals[neighbour].rank and (
            reverse(problem, lane, customer, neighbour)
            or reverse(problem, lane, plan.visits[customer].previous, before)
        ):
            return
    # Two segments are worth exchanging only if, at one of their ends, the new road is shorter.
    shorter = problem.arcs[customer, neighbour].distance < max(
        plan.visits[customer].leg, plan.visits[before].leg
    )
    for near in range(1, LONGEST_SEGMENT + 1):
        for far in range(LONGEST_SEGMENT + 1 if shorter else 1):
            simple = far == 0 or near == far == 1
            if simple == (level == SIMPLE) and _exchange_at(
                problem, lane, customer, before, near, far
            ):
                return


@inline
def _exchange_at(
    problem: Problem, lane: Record, customer: int, before: int, near: int, far: int
) -> bool:
    """Bring `near` visits from one side of the new road to the other, for `far` in return.

    Return whether that was done.
    """
    # The segments start at the new road, or else end at it. A loop inlines `exchange` only once.
    one = customer
    ones = far
    other = before
    others = near
    for ending in (False, True):
        if ending:
            if lane.descent.totals[customer].rank < near or lane.descent.totals[before].rank < far:
                return False
            one = _back(lane.plan, customer, near)
            ones = near
            other = _back(lane.plan, before, far)
            others = far
        if exchange(problem, lane, one, ones, other, others):
            return True
    return False


@inline
def _back(plan: Record, index: int, steps: int) -> int:
    """Return the visit that lies so many steps before this one."""
    for _ in range(steps):
        index = plan.visits[index].previous
    return index


@helper
def _serve_absent(problem: Problem, lane: Record, customer: int) -> bool:
    """Insert a customer that is in no route at its cheapest place. Return whether it has one."""
    lane.work -= len(problem.sites)
    placed = problem.sites[customer].servable and place_anywhere(problem, lane, customer, math.inf)
    if not (placed and keep_if_cheaper(problem, lane, -math.inf)):
        return False
    lane.plan.absent_count -= 1
    return True
