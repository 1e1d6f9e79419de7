"""Moves for optional customers. A far cluster may be worth serving, or not, only as a whole."""

from fvrptw_fast.kernels.jit import helper, hook, inline
from fvrptw_fast.kernels.linked.routes import cut_out, eject_late
from fvrptw_fast.kernels.linked.rules.optional import is_skipped, price_of_skipping
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, is_end
from fvrptw_fast.kernels.problem import AROUND, LIST_LENGTH, NEVER, Problem, Record
from fvrptw_fast.kernels.rng import below, uniform

OFFER_RATE = 0.5  # share of steps that try skipped customers near their centre
FEW = 8  # the most that such a step usually tries
CLUSTER_RATE = 0.1  # share of those steps that try many, and serve them whatever each costs
EAGER_RATE = 0.3  # share of steps that pay more than a penalty, in the hope that others follow
MOST_EAGER = 3.0  # penalties that such a step may pay
DROP_RATE = 0.02  # share of steps that take out the whole cluster round their centre


@hook(plain=lambda problem, lane, centre: None)
def reconsider_optional(problem: Problem, lane: Record, centre: int) -> None:
    """Before the ruin, add optional customers to the pool and set the step's eagerness."""
    if problem.rules.optional:
        _reconsider(problem, lane, centre)


@helper
def _reconsider(problem: Problem, lane: Record, centre: int) -> None:
    plan = lane.plan
    plan.eagerness = 1.0
    if plan.visits[centre].route != NO_ROUTE and uniform(lane) < DROP_RATE:
        _drop_cluster(problem, plan, centre)
        return
    if uniform(lane) < EAGER_RATE:
        plan.eagerness += uniform(lane) * (MOST_EAGER - 1)
    if uniform(lane) < OFFER_RATE:
        most = FEW
        if uniform(lane) < CLUSTER_RATE:
            most = LIST_LENGTH // 2
            plan.eagerness = NEVER
        _offer_skipped(problem, plan, centre, 1 + below(lane, most))


@inline
def _offer_skipped(problem: Problem, plan: Record, centre: int, wanted: int) -> None:
    """Put up to `wanted` skipped customers near the centre in the pool, refunding penalties."""
    for rank in range(-1, LIST_LENGTH):
        customer = centre if rank < 0 else problem.neighbours[centre, AROUND, rank].site
        if wanted > 0 and is_skipped(plan, customer):
            plan.pool[plan.pool_size] = customer
            plan.pool_size += 1
            plan.change -= price_of_skipping(problem, plan, customer)
            wanted -= 1


@inline
def _drop_cluster(problem: Problem, plan: Record, centre: int) -> None:
    """Cut out all between the longest leg before the centre and the longest after it."""
    visits = plan.visits
    before = index = visits[centre].previous
    while not is_end(problem, visits[index]):
        index = visits[index].previous
        if visits[index].leg > visits[before].leg:
            before = index
    last = index = centre
    while not is_end(problem, visits[index]):
        if visits[index].leg > visits[last].leg:
            last = index
        index = visits[index].next
    count = 0
    index = before
    while index != last:
        index = visits[index].next
        count += 1
    eject_late(problem, plan, cut_out(problem, plan, before, count))
