"""A route's distance, with its limit and its cost, and the limit on its stops.

Single precision can rank routes, but cannot tell whether one is just within a limit. So a route
that comes close to one is measured by the instance's own distances.
"""

from fvrptw_fast.kernels.arithmetic import MARGIN, earlier
from fvrptw_fast.kernels.jit import helper, hook, inline
from fvrptw_fast.kernels.linked.visits import NOWHERE, head_of
from fvrptw_fast.kernels.problem import DEPOT, FARTHEST, NEVER, Array, Problem, Record


def matters(kinds: Array, customers: int) -> bool:
    """Return whether any kind has a limit that can bind, or a cost that is not its distance."""
    is_limited = (kinds["max_distance"] < NEVER) | (kinds["max_stops"] < customers)
    return bool((is_limited | (kinds["distance_cost"] != 1)).any())


@inline
def _true_leg(problem: Problem, origin: int, target: int) -> float:
    """Return the instance's own distance between two sites."""
    if target == problem.rules.open_end:
        return 0.0
    return float(problem.distance[problem.sites[origin].node, problem.sites[target].node])


@inline
def distance_of(plan: Record, route: int) -> float:
    """Return the sum of the route's legs, each in single precision."""
    distance = 0.0
    visit = plan.visits[head_of(route)]
    for _ in range(plan.routes[route].size + 1):
        distance += visit.leg
        visit = plan.visits[visit.next]
    return distance


@helper
def true_distance(problem: Problem, plan: Record, route: int, place: int, customer: int) -> float:
    """Return the route's distance by the instance's own, with the customer after `place`."""
    distance = 0.0
    index = head_of(route)
    for _ in range(plan.routes[route].size + 1):
        here = int(plan.visits[index].site)
        if index == place:
            distance += _true_leg(problem, here, customer)
            here = customer
        index = int(plan.visits[index].next)
        distance += _true_leg(problem, here, plan.visits[index].site)
    return distance


@inline
def is_within(problem: Problem, plan: Record, index: int) -> bool:
    """Return whether a route is within its limits on distance and stops."""
    route = plan.routes[index]
    has_stops_left = route.size <= problem.kinds[route.kind].max_stops
    return bool(has_stops_left and _is_short_enough(problem, plan, index, NOWHERE, DEPOT, 0.0))


@inline
def allows(problem: Problem, plan: Record, place: int, customer: int, detour: float) -> bool:
    """Return whether a route keeps its limit on distance with the customer after `place`."""
    return _is_short_enough(problem, plan, plan.visits[place].route, place, customer, detour)


@inline
def _is_short_enough(
    problem: Problem, plan: Record, index: int, place: int, customer: int, detour: float
) -> bool:
    route = plan.routes[index]
    limit = problem.kinds[route.kind].max_distance
    distance = route.distance + detour
    if distance < earlier(limit, FARTHEST) * (1 - MARGIN):
        return True
    if distance > limit * (1 + MARGIN):
        return False
    return bool(true_distance(problem, plan, index, place, customer) <= limit)


@helper
def day_is_within(problem: Problem, plan: Record, kind: int, count: int) -> bool:
    """Return whether the first `count` sites of `plan.day` are within the kind's limits."""
    vehicle = problem.kinds[kind]
    distance = 0.0
    stops = 0
    for position in range(1, count):
        stops += plan.day[position] >= problem.rules.depots
        if vehicle.max_distance < NEVER:
            distance += _true_leg(problem, plan.day[position - 1], plan.day[position])
    return bool(distance <= vehicle.max_distance and stops <= vehicle.max_stops)


@inline
def surcharge(kind: Record, distance: float) -> float:
    """Return what a distance costs beyond its length, which the linked plan counts already."""
    return float((kind.distance_cost - 1) * distance)


@hook(plain=lambda problem, plan, visit, distance: distance)
def cost_of_distance(problem: Problem, plan: Record, visit: Record, distance: float) -> float:
    """Return what a distance costs on this visit's route."""
    return float(distance * problem.kinds[plan.routes[visit.route].kind].distance_cost)


@hook(plain=lambda problem, customer, cost: cost)
def distance_for(problem: Problem, customer: int, cost: float) -> float:
    """Return the longest detour to the customer that any vehicle makes for this cost.

    It takes the time of the detour and the service to be paid for, though a wait may absorb it.
    """
    wages = problem.rules.least_time_cost * problem.sites[customer].service
    return float((cost - wages) * problem.rules.reach)
