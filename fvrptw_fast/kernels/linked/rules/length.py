"""A route's distance, with its limit and its cost, and the limit on its stops.

Single precision can rank routes, but cannot tell whether one is just within a limit. So a vehicle
that has one is measured by the instance's own distances.
"""

from fvrptw_fast.kernels.jit import helper, hook, inline
from fvrptw_fast.kernels.linked.visits import head_of
from fvrptw_fast.kernels.problem import NEVER, Array, Problem, Record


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
def distance_of(problem: Problem, plan: Record, route: int, exactly: bool) -> float:
    """Return the route's distance: in double precision if `exactly`, or if it is limited."""
    size = plan.routes[route].size
    exactly |= problem.kinds[plan.routes[route].kind].max_distance < NEVER
    distance = 0.0
    visit = plan.visits[head_of(route)]
    for _ in range(size + 1 if size else 0):
        following = plan.visits[visit.next]
        distance += _true_leg(problem, visit.site, following.site) if exactly else visit.leg
        visit = following
    return distance


@inline
def within(kind: Record, distance: float, stops: int) -> bool:
    """Return whether a route of this distance and so many stops is within the kind's limits."""
    return bool((distance <= kind.max_distance) & (stops <= kind.max_stops))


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
    return within(vehicle, distance, stops)


@inline
def with_stop(problem: Problem, plan: Record, place: int, customer: int, detour: float) -> float:
    """Return the route's distance with the customer after `place`."""
    before = plan.visits[place]
    route = plan.routes[before.route]
    if problem.kinds[route.kind].max_distance < NEVER:
        after = plan.visits[before.next].site
        detour = _true_leg(problem, before.site, customer) + _true_leg(problem, customer, after)
        detour -= _true_leg(problem, before.site, after)
    return float(route.distance + detour)


@inline
def surcharge(kind: Record, distance: float) -> float:
    """Return what a distance costs beyond its length, which the linked plan counts already."""
    return float((kind.distance_cost - 1) * distance)


@hook(plain=lambda problem, plan, visit, distance: distance)
def cost_of_distance(problem: Problem, plan: Record, visit: Record, distance: float) -> float:
    """Return what a distance costs on this visit's route."""
    return float(distance * problem.kinds[plan.routes[visit.route].kind].distance_cost)


@hook(plain=lambda problem, cost: cost)
def distance_for(problem: Problem, cost: float) -> float:
    """Return the most distance that any vehicle drives for this cost."""
    return float(cost * problem.rules.reach)
