"""Asks every rule about a route: after a change, and before an insertion."""

import math

from fvrptw_fast.kernels.jit import helper, hook, inline
from fvrptw_fast.kernels.linked.rules import access, duration, length, loads, optional, sizes
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE
from fvrptw_fast.kernels.problem import (
    DEPOT,
    Problem,
    Record,
)
from fvrptw_fast.kernels.tours import true_cost

REFUSED = math.inf  # the price of a place that breaks a rule


@hook(plain=lambda problem, plan, index: None)
def settle(problem: Problem, plan: Record, index: int) -> None:
    """Bring a route that has just changed up to date: its figures, its cost and its verdict."""
    if problem.rules.per_route:
        _settle(problem, plan, index)


@helper
def _settle(problem: Problem, plan: Record, index: int) -> None:
    route = plan.routes[index]
    kind = problem.kinds[route.kind]
    plan.last_version += 1
    route.version = plan.last_version
    route.distance = length.distance_of(problem, plan, index, False)
    fits, lasts = _summarise(problem, plan, index)
    route.duration = lasts if lasts < duration.LATE else 0.0
    route.broken = route.size > 0 and not (
        fits
        and lasts <= kind.max_duration
        and length.within(kind, route.distance, route.size)
        and access.first_stranger(problem, plan, index) == DEPOT
    )
    surcharge = length.surcharge(kind, route.distance) + kind.time_cost * route.duration
    plan.change += surcharge - route.surcharge
    route.surcharge = surcharge


@inline
def _summarise(problem: Problem, plan: Record, index: int) -> tuple[bool, float]:
    """Returns whether the load fits, and the duration."""
    route = plan.routes[index]
    plan.summarised[index] = route.version
    timed = problem.rules.timed and route.size > 0
    lasts = duration.summarise(problem, plan, index) if timed else 0.0
    return loads.summarise(problem, plan, index), lasts


@helper
def _summarise_again(problem: Problem, plan: Record, index: int) -> None:
    _summarise(problem, plan, index)


@hook(plain=lambda problem, route: None)
def clear(problem: Problem, route: Record) -> None:
    route.surcharge = 0.0
    route.broken = False


@hook(plain=lambda problem, route: False)
def is_broken(problem: Problem, route: Record) -> bool:
    return bool(route.broken)


@hook(plain=lambda problem, plan: True)
def changed_routes_hold(problem: Problem, plan: Record) -> bool:
    """Even a removal can break a rule, where a way round is shorter than the direct road."""
    holds = True
    for entry in range(plan.routes_logged):
        route = plan.routes[plan.route_log[entry]]
        holds &= not route.broken and (route.room >= 0 or route.size == 0)
    return holds


@hook(plain=lambda problem, plan, place, customer, detour: detour)
def price(problem: Problem, plan: Record, place: int, customer: int, detour: float) -> float:
    """What a customer costs after `place`, where it would be on time; or REFUSED. O(1)."""
    if not problem.rules.per_route:
        return detour
    index = plan.visits[place].route
    route = plan.routes[index]
    kind = problem.kinds[route.kind]
    site = problem.sites[customer]
    if not (
        access.allowed(problem, route.kind, customer)
        and length.within_with_stop(problem, plan, place, customer)
    ):
        return REFUSED
    cost: float = kind.distance_cost * detour
    if site.demand > route.room:
        cost = sizes.cheapest_size(problem, plan, route, site.demand, detour)[1]
    if not (problem.rules.timed or problem.rules.dimensions):
        return cost
    if plan.summarised[index] != route.version:
        _summarise_again(problem, plan, index)
    if not loads.fits(problem, plan, kind, place, site):
        return REFUSED
    if problem.rules.timed:
        lasts = duration.with_stop(problem, plan, kind, place, customer)
        if lasts > kind.max_duration:
            return REFUSED
        cost += kind.time_cost * (lasts - route.duration)
    return cost


@hook(plain=lambda problem, plan, tour: true_cost(problem, tour))
def cost_of_plan(problem: Problem, plan: Record, tour: Record) -> float:
    """By the instance's own distances. `tour` is the same plan."""
    cost = optional.penalties(problem, plan)
    for index in range(FIRST_ROUTE, plan.route_count):
        route = plan.routes[index]
        if route.size > 0:
            kind = problem.kinds[route.kind]
            driving = kind.distance_cost * length.distance_of(problem, plan, index, True)
            cost += kind.fixed_cost + driving + kind.time_cost * route.duration
    return cost
