"""A chain's first plan. The paper's construction knows no rules, so the general build inserts."""

import math

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.candidates import draw_candidate
from fvrptw_fast.kernels.construction import begin_restart, construct, work_to_build
from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.linked.insertion import place_anywhere
from fvrptw_fast.kernels.linked.journal import commit, roll_back
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour, write_tour
from fvrptw_fast.kernels.linked.rules.accounts import changed_routes_hold
from fvrptw_fast.kernels.linked.rules.optional import is_optional
from fvrptw_fast.kernels.linked.visits import NO_ROUTE
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.rng import start_stream

PLACING_WORK = 4  # for each site, to find one customer its place
OPTIONAL_TURN = 2  # the required come twice before it, as some fit only after others


@hook(plain=lambda problem, lane, batch: begin_restart(problem, lane, batch))
def begin_first_plan(problem: Problem, lane: Record, batch: Batch) -> None:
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
    """Draw customers from an RCL of the farthest, and give each its cheapest place."""
    state = lane.construction
    last_turn = OPTIONAL_TURN - int(lane.restart.warm)  # a given plan keeps its skips
    work = work_to_build(lane)
    while lane.restart.building and work > 0:
        if state.waiting_count:
            _place_one(problem, lane, batch)
            work -= PLACING_WORK * len(problem.sites)
        elif state.turn < last_turn:
            state.turn += 1
            _list_loose(problem, lane, state.turn == OPTIONAL_TURN)
        else:
            lane.restart.building = False
    write_tour(problem, lane.plan, lane.tour)
    return not lane.restart.building


@inline
def _list_loose(problem: Problem, lane: Record, optional: bool) -> None:
    state = lane.construction
    for member in range(lane.region.size):
        customer = lane.region.members[member]
        state.waiting[state.waiting_count] = customer
        state.values[state.waiting_count] = -problem.sites[customer].round_trip
        loose = lane.plan.visits[customer].route == NO_ROUTE
        state.waiting_count += loose and is_optional(problem, lane.plan, customer) == optional


@inline
def _place_one(problem: Problem, lane: Record, batch: Batch) -> None:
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
