"""Customers who may be skipped. One that is in no route costs its penalty, and is not absent."""

from fvrptw_fast.kernels.arithmetic import earlier
from fvrptw_fast.kernels.jit import day_hook, hook, inline
from fvrptw_fast.kernels.linked.visits import NO_ROUTE
from fvrptw_fast.kernels.problem import PINNED, REQUIRED, Problem, Record


@day_hook(otherwise=lambda problem, site: 1)
def weight_of(problem: Problem, site: int) -> int:
    """Return how many customers the site stands for, when it is placed, skipped or absent.

    That is 2 for the origin of a shipment, and 0 for its destination.
    """
    return 1 + int(problem.sites[site].is_origin) - int(problem.sites[site].is_destination)


@day_hook(otherwise=lambda problem, site: False)
def is_pinned(problem: Problem, site: int) -> bool:
    """Return whether the site is pinned to a vehicle."""
    return bool(problem.sites[site].is_pinned)


@day_hook(otherwise=lambda problem, site: 1)
def weight_if_absent(problem: Problem, site: int) -> int:
    """Return how much it counts that the site is absent. A pin or a priority outweighs numbers."""
    weight = weight_of(problem, site)
    return weight + PINNED * int(is_pinned(problem, site) + weight * problem.sites[site].priority)


@day_hook(otherwise=lambda problem, state, site: state.absence[site])
def credit_for(problem: Problem, state: Record, site: int) -> float:
    """Return what it is worth to a step to serve the site, by the annealing's `state`.

    While absences grow, a priority weighs only mildly. Otherwise no ordinary stop could ever
    displace one that has any, and that is how room is found. The best plan is still judged
    by the true weights.
    """
    if problem.rules.has_terms and state.absence_growth:
        return float(
            state.absence[site] * weight_of(problem, site) * problem.sites[site].mild_weight
        )
    return float(state.absence[site] * weight_if_absent(problem, site))


@hook(plain=lambda problem, lane: None)
def note_optional(problem: Problem, lane: Record) -> None:
    """Mark the customers that this lane may skip: the optional ones of its region."""
    may_skip = lane.plan.may_skip
    for site in range(len(problem.sites)):
        may_skip[site] = False
    for member in range(lane.region.size):
        site = lane.region.members[member]
        is_free = problem.sites[site].penalty < REQUIRED and not lane.plan.insists[site]
        may_skip[site] = is_free and weight_of(problem, site) > 0


@hook(plain=lambda problem, plan, customer: False)
def is_optional(problem: Problem, plan: Record, customer: int) -> bool:
    """Return whether this lane may skip the customer."""
    return bool(plan.may_skip[customer])


@inline
def is_skipped(plan: Record, customer: int) -> bool:
    """Return whether the customer is optional and in no route."""
    return bool(plan.may_skip[customer] and plan.visits[customer].route == NO_ROUTE)


@inline
def price_of_skipping(problem: Problem, plan: Record, customer: int) -> float:
    """Return the customer's penalty, plus the bonus for serving it at high temperature."""
    return float(problem.sites[customer].penalty + plan.serving_bonus)


@inline
def penalties(problem: Problem, plan: Record) -> float:
    """Return the sum of the penalties of the skipped customers."""
    total = 0.0
    if problem.rules.optional:
        for site in range(len(problem.sites)):
            if is_skipped(plan, site):
                total += problem.sites[site].penalty
    return total


@hook(plain=lambda problem, plan, customer, bound: bound)
def worth_paying(problem: Problem, plan: Record, customer: int, bound: float) -> float:
    """Return `bound`, lowered to what it is worth to serve the customer if that is optional."""
    if not plan.may_skip[customer]:
        return bound
    return earlier(bound, price_of_skipping(problem, plan, customer) * plan.eagerness)


@hook(plain=lambda problem, plan, customer: False)
def skip(problem: Problem, plan: Record, customer: int) -> bool:
    """Pay the penalty of a customer that found no place. Return False if it is required."""
    if plan.may_skip[customer]:
        plan.change += price_of_skipping(problem, plan, customer)
    return bool(plan.may_skip[customer])
