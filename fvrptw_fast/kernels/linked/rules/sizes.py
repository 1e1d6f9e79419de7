"""Vehicle sizes: kinds that differ only in capacity and cost, between which a route can move."""

import math

from fvrptw_fast.kernels.jit import hook, inline
from fvrptw_fast.kernels.problem import Problem, Record


@inline
def may_grow(kind: Record, route: Record, demand: float, bound: float) -> bool:
    """Return whether a larger size might carry this demand too, for less than `bound` more."""
    least_rise = kind.least_fixed_rise + kind.least_distance_rise * route.distance
    return bool((demand <= route.room + kind.headroom) & (least_rise < bound))


@inline
def cheapest_size(
    problem: Problem, plan: Record, route: Record, demand: float, detour: float
) -> tuple[int, float]:
    """Return the cheapest kind for the route with more load and distance, and what it adds.

    The kind is -1 if none that fits is spare.
    """
    own = problem.kinds[route.kind]
    load = own.capacity - route.room + demand
    best = -1
    least = math.inf
    for kind in range(own.first_size, own.end_size):
        size = problem.kinds[kind]
        cost = size.fixed_cost + size.distance_cost * (route.distance + detour)
        is_own = kind == route.kind
        fits = demand <= route.room if is_own else load <= size.capacity and plan.spare[kind] > 0
        if fits and cost < least:
            best = kind
            least = cost
    return best, least - own.fixed_cost - own.distance_cost * route.distance


@inline
def resize(problem: Problem, plan: Record, route: Record) -> None:
    """Move a route that is in the journal to its cheapest size. Its times stay as they are."""
    kind, rise = cheapest_size(problem, plan, route, 0.0, 0.0)
    if kind >= 0 and kind != route.kind:
        old = problem.kinds[route.kind]
        new = problem.kinds[kind]
        plan.spare[route.kind] += 1
        plan.spare[kind] -= 1
        plan.change += rise
        route.kind = kind
        route.room += new.capacity - old.capacity
        route.surcharge += rise - (new.fixed_cost - old.fixed_cost)


@hook(plain=lambda problem, plan, route: None)
def grow_if_full(problem: Problem, plan: Record, route: Record) -> None:
    """Move a route that is over its capacity to a larger size, if one is spare."""
    if route.room < 0:
        resize(problem, plan, route)


@hook(plain=lambda problem, plan: None)
def resize_changed(problem: Problem, plan: Record) -> None:
    """Move each route in the journal to its cheapest size."""
    if not problem.rules.resizable:
        return
    for entry in range(plan.routes_logged):
        route = plan.routes[plan.route_log[entry]]
        if route.size > 0:
            resize(problem, plan, route)
