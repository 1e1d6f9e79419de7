"""The cost of taking a stop from its home: the vehicle that an initial plan gave it.

Each vehicle that is a home is a kind of its own. To skip a stop is to take it too, so its penalty
includes that cost.
"""

from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.linked.visits import head_of
from fvrptw_fast.kernels.problem import NO_HOME, Problem, Record


@inline
def cost_of_stop(problem: Problem, kind: int, site: int) -> float:
    """Return the change cost of serving the site by this kind of vehicle. Branch-free."""
    home = problem.sites[site].home
    return float(problem.rules.change_cost * ((home != NO_HOME) & (home != kind)))


@inline
def cost_with_partner(problem: Problem, kind: int, site: int) -> float:
    """Return the change cost of the site, and of the other end of any shipment from there."""
    partner = problem.sites[site].partner
    return cost_of_stop(problem, kind, site) + cost_of_stop(problem, kind, partner)


@inline
def cost_of_route(problem: Problem, plan: Record, index: int) -> float:
    """Return the change costs of all of a route's customers."""
    route = plan.routes[index]
    cost = 0.0
    customer = plan.visits[head_of(index)].next
    for _ in range(route.size if problem.rules.change_cost else 0):
        cost += cost_of_stop(problem, route.kind, customer)
        customer = plan.visits[customer].next
    return cost
