"""Customers who may be skipped at a penalty. In no route, they are not absent but paid for."""

from fvrptw_fast.kernels.arithmetic import earlier
from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.linked.visits import NO_ROUTE
from fvrptw_fast.kernels.problem import REQUIRED, Problem, Record


@hook(plain=lambda problem, lane: None)
def note_optional(problem: Problem, lane: Record) -> None:
    may_skip = lane.plan.may_skip
    for site in range(len(problem.sites)):
        may_skip[site] = False
    for member in range(lane.region.size):
        site = lane.region.members[member]
        may_skip[site] = problem.sites[site].penalty < REQUIRED


@hook(plain=lambda problem, plan, customer: False)
def is_optional(problem: Problem, plan: Record, customer: int) -> bool:
    return bool(plan.may_skip[customer])


@inline
def is_skipped(plan: Record, customer: int) -> bool:
    return bool(plan.may_skip[customer] and plan.visits[customer].route == NO_ROUTE)


@inline
def price_of_skipping(problem: Problem, plan: Record, customer: int) -> float:
    return float(problem.sites[customer].penalty + plan.serving_bonus)


@inline
def penalties(problem: Problem, plan: Record) -> float:
    total = 0.0
    for site in range(len(problem.sites) if problem.rules.optional else 0):
        total += problem.sites[site].penalty if is_skipped(plan, site) else 0.0
    return total


@hook(plain=lambda problem, plan, customer, bound: bound)
def worth_paying(problem: Problem, plan: Record, customer: int, bound: float) -> float:
    if not plan.may_skip[customer]:
        return bound
    return earlier(bound, price_of_skipping(problem, plan, customer) * plan.eagerness)


@hook(plain=lambda problem, plan, customer: False)
def skip(problem: Problem, plan: Record, customer: int) -> bool:
    """Pay for a customer that found no place, if it is optional."""
    if plan.may_skip[customer]:
        plan.change += price_of_skipping(problem, plan, customer)
    return bool(plan.may_skip[customer])
