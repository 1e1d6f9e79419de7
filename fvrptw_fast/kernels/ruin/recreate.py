"""The recreate step: put the pool's customers back one by one, each at its cheapest place."""

import math

from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.linked.chains import insert_chain
from fvrptw_fast.kernels.linked.insertion import is_snug, place_anywhere, place_nearby
from fvrptw_fast.kernels.linked.rules.accounts import changed_routes_hold
from fvrptw_fast.kernels.linked.rules.optional import (
    credit_for,
    skip,
    weight_of,
    worth_paying,
)
from fvrptw_fast.kernels.linked.rules.sizes import resize_changed
from fvrptw_fast.kernels.linked.shipments import evict_split_shipments
from fvrptw_fast.kernels.linked.visits import NO_ROUTE
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.rng import uniform
from fvrptw_fast.kernels.ruin.ruin import make_room

KEEP_ORDER_RATE = 0.15  # share of steps that reinsert in the order of removal, moving strings whole
ENDS_A_STEP = 5  # how many routes' ends are tried on average, beside those of the ruined routes
FULL_SCAN_SITES = 100  # a customer with no place nearby is tried everywhere at the rate this / n
LAST_FEW = 2  # a step that has only so many customers left to place makes room, if that may pay
# These two are for irregular problems only.
CHAIN_RATE = 0.2  # share of steps that try to insert a chain of customers
PATIENT_RATE = 0.4  # a patient step ignores its allowance until the end, and tries a customer twice


@inline
def recreate(problem: Problem, lane: Record, allowance: float, credit: float) -> bool:
    """Reinsert the pool's customers, and return whether the result is acceptable.

    The cost may rise by `allowance`, plus the price of the `credit` that is left. The credit is the
    absence of the absent customers in the pool, less that of the customers who stay out. The step
    gives up as soon as it is unlikely to be accepted.
    """
    state = lane.annealing
    plan = lane.plan
    patient = problem.irregular and uniform(lane) < PATIENT_RATE
    if problem.irregular and uniform(lane) < CHAIN_RATE:
        expected = plan.pool_size
        insert_chain(problem, lane)
        evict_split_shipments(problem, plan)
        if plan.pool_size > expected:  # it was late after all, and some are in the pool twice
            return False
    changed_routes_hold(problem, plan)  # only to settle them; an insertion may yet mend one
    _order_pool(problem, lane)
    lane.insertion.all_ends = uniform(lane) * max(plan.route_count, 4 * ENDS_A_STEP) < ENDS_A_STEP
    size = plan.pool_size
    position = 0
    while position < plan.pool_size:
        customer = plan.pool[position]
        expected = plan.pool_size
        position += 1
        if plan.visits[customer].route != NO_ROUTE or weight_of(problem, customer) == 0:
            continue
        bound = math.inf if patient else allowance + credit * state.absence_price - plan.change
        bound = worth_paying(problem, plan, customer, bound)
        if place_nearby(problem, lane, customer, bound) or (
            (credit > 0 or patient)
            and uniform(lane) * len(problem.sites) < FULL_SCAN_SITES
            and place_anywhere(problem, lane, customer, bound)
        ):
            if plan.pool_size > expected:  # rounding made it eject another
                return False
        elif (
            size - position < LAST_FEW
            and not is_snug(problem, customer, bound)
            and make_room(problem, lane, customer)
        ):
            position -= 1
        elif patient and position <= size:
            plan.pool[plan.pool_size] = customer
            plan.pool_size += 1
        elif not skip(problem, plan, customer):
            credit -= credit_for(problem, state, customer)
            if credit < 0:
                return False
    resize_changed(problem, plan)
    cheap_enough = plan.change <= allowance + credit * state.absence_price
    return bool(cheap_enough and changed_routes_hold(problem, plan))


@inline
def _order_pool(problem: Problem, lane: Record) -> None:
    """Sort the pool by a rule drawn at random."""
    pool = lane.plan.pool
    keys = lane.annealing.keys
    rule = uniform(lane)
    if uniform(lane) < KEEP_ORDER_RATE:
        return
    for position in range(lane.plan.pool_size):
        customer = pool[position]
        slot = position
        key = _key(lane, problem.sites[customer], rule)
        while slot > 0 and keys[slot - 1] > key:
            pool[slot] = pool[slot - 1]
            keys[slot] = keys[slot - 1]
            slot -= 1
        pool[slot] = customer
        keys[slot] = key


@inline
def _key(lane: Record, site: Record, rule: float) -> float:
    """Return the key by which a site is sorted under one of the seven rules.

    They are: at random; the heaviest, the farthest or the nearest first; and the narrowest, the
    earliest or the latest window first.
    """
    if rule < 0.2:
        return uniform(lane)
    if rule < 0.35:
        return float(-site.demand)
    if rule < 0.5:
        return float(-site.round_trip)
    if rule < 0.55:
        return float(site.round_trip)
    if rule < 0.7:
        return float(site.due - site.opens)
    if rule < 0.85:
        return float(site.opens)
    return float(-site.due)
