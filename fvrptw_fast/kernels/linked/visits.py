"""How the visits and routes of a linked plan are numbered, and how a vehicle's trips are found."""

from fvrptw_fast.kernels.jit import field_hook, hook, inline
from fvrptw_fast.kernels.lane import MAX_SITES
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record

NO_ROUTE = 0  # of a customer who is absent, in the pool, or another lane's
FIRST_ROUTE = 1
NOWHERE = 0  # no visit has this number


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


@field_hook("next_trip", otherwise=lambda route: NO_ROUTE)
def trip_after(route: Record) -> int:
    """Return the route that the same vehicle drives next, or NO_ROUTE."""
    return int(route.next_trip)


@field_hook("previous_trip", otherwise=lambda route: NO_ROUTE)
def trip_before(route: Record) -> int:
    """Return the route that the same vehicle has just driven, or NO_ROUTE."""
    return int(route.previous_trip)


@inline
def first_trip(plan: Record, route: int) -> int:
    """Return the first route of the vehicle that drives this one."""
    while trip_before(plan.routes[route]) != NO_ROUTE:
        route = trip_before(plan.routes[route])
    return route


@inline
def holds_vehicle(route: Record) -> bool:
    """Return whether the route is the first of a vehicle that is in use. Branch-free."""
    return bool((route.size > 0) & (trip_before(route) == NO_ROUTE))
