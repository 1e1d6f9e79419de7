"""The steps of ruin and recreate, with simulated annealing to decide which are kept."""

import math

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.jit import day_hook, helper, inline, kernel, wide
from fvrptw_fast.kernels.linked.journal import commit, roll_back
from fvrptw_fast.kernels.linked.linking import link_tour, missing_from, note_if_absent, write_tour
from fvrptw_fast.kernels.linked.rules.accounts import standing
from fvrptw_fast.kernels.linked.rules.optional import credit_for
from fvrptw_fast.kernels.linked.shipments import pool_destinations
from fvrptw_fast.kernels.linked.visits import NO_ROUTE
from fvrptw_fast.kernels.problem import AROUND, Array, Problem, Record
from fvrptw_fast.kernels.reference import by_reference
from fvrptw_fast.kernels.rng import below, uniform
from fvrptw_fast.kernels.ruin.first_plan import begin_first_plan, build_first_plan
from fvrptw_fast.kernels.ruin.recreate import recreate
from fvrptw_fast.kernels.ruin.ruin import ruin
from fvrptw_fast.kernels.ruin.skipping import reconsider_optional

SWEEP_WIDTH = 64  # customers from which a step draws its centre
SWEEP_DWELL = 14  # steps before that range moves on by one
CONTENDERS = 4  # customers that are drawn to choose a centre
ABSENT_RATE = 0.5  # share of steps that try absent customers, while there are any
ABSENT_SHIPMENT_RATE = 0.9  # the same with shipments, as each try is less likely to succeed
ABSENT_NEARBY = 4  # the most absent customers that one step tries
ABSENT_REACH = 20  # neighbours among which they are sought
ELSEWHERE_RATE = 0.1  # share of those steps that ruin elsewhere, which may free a vehicle


@kernel
def begin_chain(problem: Problem, lanes: Array, index: int, batch: Batch) -> None:
    """Go on building the lane's first plan, until its `work` is spent."""
    problem = by_reference(problem)
    lane = lanes[index]
    if not lane.restart.building:
        begin_first_plan(problem, lane, batch)
    build_first_plan(problem, lane, batch)


@kernel
def anneal(problem: Problem, lanes: Array, index: int, _batch: Batch) -> None:
    """Take the lane's `steps`, starting from its `tour`.

    The last plan is left in `tour`, and the best that was met in `best`.
    """
    problem = by_reference(problem)
    lane = lanes[index]
    region = lane.region
    state = lane.annealing
    plan = lane.plan
    link_tour(problem, lane)
    write_tour(problem, plan, lane.best)
    state.first_cost = math.inf if plan.absent_count else lane.best.cost
    best_cost = standing(problem, plan)
    next_copy = 0
    steps = state.steps if region.size and len(problem.kinds) else 0
    for step in range(steps):
        # Steps in a row stay close together, so that what they read stays in the cache.
        _step(problem, lane, draw_centre(lane, state.cursor + step // SWEEP_DWELL))
        state.temperature *= state.cooling
        fewer = lane.best.missing - missing_from(problem, plan)
        cost = standing(problem, plan)
        cheaper = fewer == 0 and cost < best_cost and (step >= next_copy or step == steps - 1)
        if fewer > 0 or cheaper:
            write_tour(problem, plan, lane.best)
            best_cost = cost
            next_copy = step + region.size // 16  # a copy is O(n)
    write_tour(problem, plan, lane.tour)


@inline
def draw_centre(lane: Record, first: int) -> int:
    """Draw a few customers, and return the one with the longest legs: it has most to gain.

    If the first that is drawn is in no route, it has no legs to compare, and is returned at once.
    """
    visits = lane.plan.visits
    centre = _draw_member(lane, first)
    if visits[centre].route == NO_ROUTE:
        return centre
    for _ in range(CONTENDERS - 1):
        rival = _draw_member(lane, first)
        if visits[rival].leg + visits[rival].leg_in > visits[centre].leg + visits[centre].leg_in:
            centre = rival
    return centre


@inline
def _draw_member(lane: Record, first: int) -> int:
    region = lane.region
    return int(region.members[(first + below(lane, min(SWEEP_WIDTH, region.size))) % region.size])


@inline
def _step(problem: Problem, lane: Record, centre: int) -> None:
    """Ruin and recreate round the centre, and keep the result if the annealing accepts it."""
    plan = lane.plan
    credit = 0.0
    if plan.absent_count > 0 and uniform(lane) < _absent_rate(problem):
        credit = _pool_absent(problem, lane)
        if uniform(lane) >= ELSEWHERE_RATE:
            centre = _either_end(problem, lane, plan.pool[0])
    reconsider_optional(problem, lane, centre)
    ruin(problem, lane, centre)
    allowance = -lane.annealing.temperature * math.log(1.0 - uniform(lane))
    if recreate(problem, lane, allowance, credit):
        if credit > 0:
            _recount_absent(problem, plan)
        commit(plan)
    else:
        roll_back(plan)


@day_hook(otherwise=lambda problem: ABSENT_RATE)
def _absent_rate(problem: Problem) -> float:
    return ABSENT_SHIPMENT_RATE if problem.rules.shipments else ABSENT_RATE


@day_hook(otherwise=lambda problem, lane, customer: customer)
def _either_end(problem: Problem, lane: Record, customer: int) -> int:
    """Return the customer or, half of the time, the destination of its shipment."""
    site = problem.sites[customer]
    return wide(site.partner) if site.is_origin and uniform(lane) < 0.5 else customer


@helper
def _pool_absent(problem: Problem, lane: Record) -> float:
    """Put an absent customer and others near it in the pool. Return their total absence."""
    state = lane.annealing
    plan = lane.plan
    first = below(lane, plan.absent_count)
    if problem.irregular:  # the customer that would let it in need not be near
        plan.pool_size = min(plan.absent_count, 2 * ABSENT_NEARBY)
        for position in range(plan.pool_size):
            plan.pool[position] = plan.absent[(first + position) % plan.absent_count]
        pool_destinations(problem, plan)
    else:
        plan.pool[0] = plan.absent[first]
        plan.pool_size = 1
        for rank in range(ABSENT_REACH):
            other = problem.neighbours[plan.pool[0], AROUND, rank].site
            if plan.is_absent[other] and plan.pool_size < ABSENT_NEARBY:
                plan.pool[plan.pool_size] = other
                plan.pool_size += 1
    credit = 0.0
    for position in range(plan.pool_size):
        customer = plan.pool[position]
        state.absence[customer] += state.absence_growth
        credit += credit_for(problem, state, customer)
    return credit


@helper
def _recount_absent(problem: Problem, plan: Record) -> None:
    """Rebuild the list of absent customers after a step that tried some of them."""
    listed = plan.absent_count
    plan.absent_count = 0
    for position in range(listed):
        plan.is_absent[plan.absent[position]] = False
        note_if_absent(problem, plan, plan.absent[position])
    for position in range(plan.pool_size):
        note_if_absent(problem, plan, plan.pool[position])
