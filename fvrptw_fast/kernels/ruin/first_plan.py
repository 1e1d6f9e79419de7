"""Builds a chain's first plan.

The plain build uses the paper's construction. That knows no further rules, so the general build
uses cheapest insertion.
"""

import math

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.candidates import draw_candidate
from fvrptw_fast.kernels.construction import begin_restart, construct, work_to_build
from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.linked.insertion import place_anywhere
from fvrptw_fast.kernels.linked.journal import commit, roll_back
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour, write_tour
from fvrptw_fast.kernels.linked.rules.accounts import changed_routes_hold
from fvrptw_fast.kernels.linked.rules.optional import is_optional, is_pinned, weight_of
from fvrptw_fast.kernels.linked.visits import NO_ROUTE
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.rng import start_stream

PLACING_WORK = 4  # work for each site of the problem, to find one customer its place
# The first pass places the pinned customers, and the last the optional ones. All required ones get
# two passes in between, because some fit only after others.
PINNED_TURN = 0
OPTIONAL_TURN = 3


@hook(plain=lambda problem, lane, batch: begin_restart(problem, lane, batch))
def begin_first_plan(problem: Problem, lane: Record, batch: Batch) -> None:
    """Get ready to build the first plan of the restart whose number is `lane.restart.index`."""
    start_stream(lane, batch.seed, lane.restart.index)
    if not lane.restart.warm:
        lane.tour.length = 1
    claim_everything(problem, lane)
    link_tour(problem, lane)
    lane.restart.building = True
    lane.construction.turn = -1
    lane.construction.waiting_count = 0


@hook(plain=lambda problem, lane, batch: construct(problem, lane, batch))
def build_first_plan(problem: Problem, lane: Record, batch: Batch) -> bool:
    """Draw customers from an RCL of the farthest, and give each its cheapest place.

    Return whether the plan was finished before the slice ended.
    """
    state = lane.construction
    # A given plan keeps its skips, so it gets no pass for the optional customers.
    last_turn = OPTIONAL_TURN - 1 if lane.restart.warm else OPTIONAL_TURN
    work = work_to_build(lane)
    while lane.restart.building and work > 0:
        if state.waiting_count:
            _place_one(problem, lane, batch)
            work -= PLACING_WORK * len(problem.sites)
        elif state.turn < last_turn:
            state.turn += 1
            _list_loose(problem, lane)
        else:
            lane.restart.building = False
    write_tour(problem, lane.plan, lane.tour)
    return not lane.restart.building


@inline
def _list_loose(problem: Problem, lane: Record) -> None:
    """List the customers whose turn it is, and that are in no route."""
    state = lane.construction
    for member in range(lane.region.size):
        customer = lane.region.members[member]
        loose = lane.plan.visits[customer].route == NO_ROUTE and weight_of(problem, customer) > 0
        is_due = is_optional(problem, lane.plan, customer) == (state.turn == OPTIONAL_TURN)
        if state.turn == PINNED_TURN:
            is_due = is_pinned(problem, customer)
        if loose and is_due:
            state.waiting[state.waiting_count] = customer
            state.values[state.waiting_count] = -problem.sites[customer].round_trip
            state.waiting_count += 1


@inline
def _place_one(problem: Problem, lane: Record, batch: Batch) -> None:
    """Draw a waiting customer and insert it, if it fits anywhere."""
    plan = lane.plan
    state = lane.construction
    rcl = batch.rcl[lane.restart.index - batch.first]
    pick = draw_candidate(lane, state.waiting_count, rcl, batch.by_value)
    placed = place_anywhere(problem, lane, state.waiting[pick], math.inf)
    if placed and plan.pool_size == 0 and changed_routes_hold(problem, plan):
        commit(plan)
    else:
        roll_back(plan)
    state.waiting_count -= 1
    state.waiting[pick] = state.waiting[state.waiting_count]
    state.values[pick] = state.values[state.waiting_count]
