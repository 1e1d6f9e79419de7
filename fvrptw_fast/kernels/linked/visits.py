"""How the visits and routes of a linked plan are numbered."""

from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.lane import MAX_SITES
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record

NO_ROUTE = 0  # of a customer who is absent, in the pool, or another lane's
FIRST_ROUTE = 1


@inline
def head_of(route: int) -> int:
    """Return the visit at which a route leaves its depot."""
    return MAX_SITES + 2 * route


@inline
def tail_of(route: int) -> int:
    """Return the visit at which a route ends."""
    return MAX_SITES + 2 * route + 1


@inline
def in_use(plan: Record, visit: int) -> bool:
    """Return whether the visit belongs to a route that has customers."""
    return bool(plan.routes[plan.visits[visit].route].size > 0)


@inline
def vehicle_at(problem: Problem, plan: Record, visit: Record) -> Record:
    """Return the kind of vehicle that makes this visit."""
    return problem.kinds[plan.routes[visit.route].kind]


@hook(plain=lambda problem, visit: visit.site == DEPOT)
def is_end(problem: Problem, visit: Record) -> bool:
    """Return whether the visit is a route's head or tail."""
    return bool(visit.site < problem.rules.depots)
