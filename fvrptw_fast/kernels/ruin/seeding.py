"""A chain's first plan. The paper's construction knows no rules, so the general build inserts."""

import math

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.construction import begin_restart, draw_candidate
from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.linked.insertion import place_anywhere
from fvrptw_fast.kernels.linked.journal import commit, roll_back
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour, write_tour
from fvrptw_fast.kernels.linked.rules.accounts import changed_routes_hold
from fvrptw_fast.kernels.linked.rules.optional import is_optional
from fvrptw_fast.kernels.linked.visits import NO_ROUTE
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.rng import start_stream


@hook(plain=lambda problem, lane, batch: begin_restart(problem, lane, batch))
def seed_chain(problem: Problem, lane: Record, batch: Batch) -> None:
    """Draw customers from an RCL of the farthest, and give each its cheapest place."""
    warm = lane.restart.warm
    start_stream(lane, batch.seed, lane.restart.index)
    if not warm:
        lane.tour.length = 1
    claim_everything(problem, lane)
    link_tour(problem, lane)
    # The required twice, as some fit only after others. A given plan keeps its skips.
    for turn in range(2 if warm else 3):
        left = _place_all(problem, lane, batch, turn == 2)
        if turn < 2:
            lane.plan.absent_count = left
    write_tour(problem, lane.plan, lane.tour)


@inline
def _place_all(problem: Problem, lane: Record, batch: Batch, optional: bool) -> int:
    """Returns how many found no place."""
    plan = lane.plan
    state = lane.construction
    waiting = 0
    for member in range(lane.region.size):
        customer = lane.region.members[member]
        state.waiting[waiting] = customer
        state.values[waiting] = -problem.sites[customer].round_trip
        loose = plan.visits[customer].route == NO_ROUTE
        waiting += loose and is_optional(problem, plan, customer) == optional
    rcl = batch.rcl[lane.restart.index - batch.first]
    left = 0
    for last in range(waiting - 1, -1, -1):
        pick = draw_candidate(lane, last + 1, rcl, batch.by_value)
        placed = place_anywhere(problem, lane, state.waiting[pick], math.inf)
        if placed and plan.pool_size == 0 and changed_routes_hold(problem, plan):
            commit(plan)
        else:
            roll_back(plan)
            left += 1
        state.waiting[pick] = state.waiting[last]
        state.values[pick] = state.values[last]
    return left
