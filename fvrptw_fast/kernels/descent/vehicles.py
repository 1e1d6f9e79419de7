"""The descent's moves that change which vehicles drive."""

from fvrptw_fast.kernels.descent.moves import keep_if_cheaper
from fvrptw_fast.kernels.jit import double, helper, inline
from fvrptw_fast.kernels.linked.chains import insert_chain
from fvrptw_fast.kernels.linked.fleet import change_vehicle, split_off_tail
from fvrptw_fast.kernels.linked.insertion import place_anywhere
from fvrptw_fast.kernels.linked.routes import cut_out
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, head_of
from fvrptw_fast.kernels.problem import DEPOT, IMPROVEMENT, Problem, Record
from fvrptw_fast.kernels.rng import below

DEAR = 2  # a vehicle is dear if it costs this many times as much as a spare one
DEAR_ATTEMPTS = 12  # attempts to do without a dear vehicle; any other gets one


@helper
def improve_vehicle(problem: Problem, lane: Record, customer: int) -> None:
    """Move the customer's route to a cheaper vehicle, or give the rest of it to a spare one."""
    plan = lane.plan
    visit = lane.plan.visits[customer]
    for kind in range(len(problem.kinds)):
        cost = problem.kinds[kind].fixed_cost
        own = problem.kinds[plan.routes[visit.route].kind].fixed_cost
        if plan.spare[kind] == 0:
            continue
        if visit.previous == head_of(visit.route) and cost < own:
            change_vehicle(problem, plan, visit.route, kind)
            keep_if_cheaper(problem, lane, 0.0)
        elif plan.visits[visit.next].site != DEPOT:
            cost += (
                double(problem.arcs[customer, DEPOT].distance)
                + problem.arcs[DEPOT, visit.next].distance
            )
            if cost < IMPROVEMENT * visit.leg:
                split_off_tail(problem, plan, customer, kind)
                keep_if_cheaper(problem, lane, 0.0)


@helper
def retire_vehicle(problem: Problem, lane: Record, route: int) -> None:
    """Share a route's customers among other routes and spare vehicles, if that is cheaper."""
    plan = lane.plan
    own = problem.kinds[plan.routes[route].kind].fixed_cost
    attempts = 1 if own > 0 else 0
    for kind in range(len(problem.kinds)):
        if plan.spare[kind] > 0 and own > DEAR * problem.kinds[kind].fixed_cost:
            attempts = DEAR_ATTEMPTS
    for attempt in range(attempts):
        cut_out(problem, plan, head_of(route), plan.routes[route].size)
        saved = -plan.change
        _shuffle_pool(lane)
        if problem.irregular and attempt % 2:
            insert_chain(problem, lane)
        _empty_pool(problem, lane)
        if keep_if_cheaper(problem, lane, (1 - IMPROVEMENT) * saved):
            return


@inline
def _shuffle_pool(lane: Record) -> None:
    pool = lane.plan.pool
    for position in range(1, lane.plan.pool_size):
        other = below(lane, position + 1)
        pool[position], pool[other] = pool[other], pool[position]


@inline
def _empty_pool(problem: Problem, lane: Record) -> None:
    """Insert the pool's customers, for as long as the plan stays cheaper than it was."""
    plan = lane.plan
    # The count is fixed beforehand, because rounding can make one insertion eject another.
    for _ in range(plan.pool_size):
        customer = plan.pool[plan.pool_size - 1]
        plan.pool_size -= 1
        lane.work -= len(problem.sites)
        placed = plan.visits[customer].route != NO_ROUTE
        if not (placed or place_anywhere(problem, lane, customer, -plan.change)):
            plan.pool_size += 1
            return
