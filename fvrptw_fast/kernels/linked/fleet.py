"""Moves that change which vehicles drive."""

from fvrptw_fast.kernels.jit import helper
from fvrptw_fast.kernels.linked.links import release_vehicle
from fvrptw_fast.kernels.linked.routes import (
    open_route,
    reschedule,
    shed,
    shed_day,
    swap_tails,
    take_vehicle,
)
from fvrptw_fast.kernels.linked.visits import (
    FIRST_ROUTE,
    first_trip,
    head_of,
    holds_vehicle,
    is_end,
)
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.rng import below


@helper
def change_vehicle(problem: Problem, plan: Record, route: int, kind: int) -> None:
    """Give the route a spare vehicle of this kind. Stops that no longer fit go to the pool."""
    route = first_trip(plan, route)
    release_vehicle(problem, plan, plan.routes[route])
    take_vehicle(problem, plan, route, kind)
    reschedule(problem, plan, route)
    shed_day(problem, plan, route, head_of(route))


@helper
def try_another_vehicle(problem: Problem, lane: Record, route: int) -> None:
    """Give the route a vehicle of a random other kind: a spare one, or else by an exchange."""
    plan = lane.plan
    own = lane.plan.routes[route].kind
    kind = (own + 1 + below(lane, len(problem.kinds) - 1)) % len(problem.kinds)
    offset = below(lane, plan.route_count)
    if plan.spare[kind] == 0:
        for index in range(plan.route_count):
            other = (offset + index) % plan.route_count
            if holds_vehicle(plan.routes[other]) and plan.routes[other].kind == kind:
                change_vehicle(problem, plan, other, own)
                break
    if plan.spare[kind] > 0:
        change_vehicle(problem, plan, route, kind)


@helper
def split_off_tail(problem: Problem, plan: Record, cut: int, kind: int) -> None:
    """Give the customers after the visit `cut` to a vehicle of this kind, if one is spare."""
    visit = plan.visits[cut]
    if (
        plan.spare[kind] > 0
        and not is_end(problem, visit)
        and not is_end(problem, plan.visits[visit.next])
    ):
        route = open_route(problem, plan, kind, FIRST_ROUTE)
        swap_tails(problem, plan, cut, head_of(route))
        shed(problem, plan, route, head_of(route))
