"""Undo for a linked plan. What a change touches is logged, then kept or put back as a whole."""

from fvrptw_fast.kernels.jit import copy_record, inline
from fvrptw_fast.kernels.linked.visits import holds_vehicle
from fvrptw_fast.kernels.problem import Record


@inline
def edit_visit(plan: Record, index: int) -> Record:
    """Log a visit as changed, and return it."""
    plan.visit_log[plan.visits_logged] = index
    plan.visits_logged += 1 - plan.logged[index]  # branch-free, like the other counts here
    plan.logged[index] = 1
    return plan.visits[index]


@inline
def edit_route(plan: Record, index: int) -> Record:
    """Log a route as changed, and return it."""
    route = plan.routes[index]
    plan.route_log[plan.routes_logged] = index
    plan.routes_logged += 1 - route.logged
    route.logged = 1
    return route


@inline
def commit(plan: Record) -> None:
    """Keep all changes since the last commit."""
    for entry in range(plan.visits_logged):
        index = plan.visit_log[entry]
        copy_record(plan.kept_visits[index], plan.visits[index])
        plan.logged[index] = 0
    for entry in range(plan.routes_logged):
        route = plan.routes[plan.route_log[entry]]
        kept = plan.kept_routes[plan.route_log[entry]]
        plan.vehicles_used += int(route.size > 0) - int(kept.size > 0)
        route.logged = 0
        copy_record(kept, route)
    plan.cost += plan.change
    _clear(plan)


@inline
def roll_back(plan: Record) -> None:
    """Undo all changes since the last commit."""
    for entry in range(plan.visits_logged):
        index = plan.visit_log[entry]
        copy_record(plan.visits[index], plan.kept_visits[index])
        plan.logged[index] = 0
    for entry in range(plan.routes_logged):
        route = plan.routes[plan.route_log[entry]]
        kept = plan.kept_routes[plan.route_log[entry]]
        plan.spare[route.kind] += holds_vehicle(route)  # branch-free
        plan.spare[kept.kind] -= holds_vehicle(kept)
        copy_record(route, kept)
    _clear(plan)


@inline
def _clear(plan: Record) -> None:
    plan.change = 0.0
    plan.visits_logged = 0
    plan.routes_logged = 0
    plan.pool_size = 0
