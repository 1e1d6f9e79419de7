"""Skills and named vehicles, which together say which kinds of vehicle may serve a site."""

from fvrptw_fast.kernels.jit import hook
from fvrptw_fast.kernels.linked.visits import head_of
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record


@hook(plain=lambda problem, kind, customer: True)
def allowed(problem: Problem, kind: int, customer: int) -> bool:
    """Return whether this kind of vehicle may serve the customer."""
    return bool(problem.rules.pairs[customer, kind].allowed)


@hook(plain=lambda problem, plan, route: DEPOT)
def first_forbidden(problem: Problem, plan: Record, route: int) -> int:
    """Return the route's first customer that its vehicle may not serve, or else DEPOT."""
    if not problem.rules.restricted:
        return DEPOT
    customer = int(plan.visits[head_of(route)].next)
    for _ in range(plan.routes[route].size):
        if not allowed(problem, plan.routes[route].kind, customer):
            return customer
        customer = int(plan.visits[customer].next)
    return DEPOT
