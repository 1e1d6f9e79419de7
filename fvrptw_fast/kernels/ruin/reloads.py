"""Moves that open, close and move reloads, and that hand trips to other vehicles."""

from fvrptw_fast.kernels.jit import day_hook, helper, inline
from fvrptw_fast.kernels.linked.journal import edit_visit
from fvrptw_fast.kernels.linked.routes import open_trip, reschedule, shed, shed_day, swap_tails
from fvrptw_fast.kernels.linked.rules.reloading import count_trips
from fvrptw_fast.kernels.linked.trips import chain
from fvrptw_fast.kernels.linked.visits import (
    FIRST_ROUTE,
    NO_ROUTE,
    first_trip,
    head_of,
    in_use,
    is_end,
    tail_of,
)
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.rng import below, uniform

RELOAD_RATE = 0.15  # share of steps that change a reload
WHOLE_DAY_RATE = 0.5  # share of tail exchanges in which the later trips go along


@day_hook(otherwise=lambda problem, lane: None)
def change_a_reload(problem: Problem, lane: Record) -> None:
    """Perhaps open a reload at one of the step's cuts, or close or move the next one."""
    gaps = lane.insertion
    if problem.rules.reloads and gaps.cut_count > 0 and uniform(lane) < RELOAD_RATE:
        cut = gaps.cuts[below(lane, gaps.cut_count)]
        if in_use(lane.plan, cut):
            _change_reload(problem, lane, cut)


@helper
def _change_reload(problem: Problem, lane: Record, cut: int) -> None:
    plan = lane.plan
    trip = int(plan.visits[cut].route)
    following = int(plan.routes[trip].next_trip)
    vehicle = problem.kinds[plan.routes[trip].kind]
    depots = vehicle.end_reload - vehicle.first_reload
    depot = vehicle.first_reload + below(lane, depots)  # a rebuild replaces one that is not allowed
    move = below(lane, 3 if depots > 1 else 2)
    if move == 0:
        _split(problem, plan, cut, depot)
    elif following != NO_ROUTE and move == 1:
        last = plan.visits[tail_of(trip)].previous
        swap_tails(problem, plan, last, head_of(following))
        shed(problem, plan, trip, last)
    elif following != NO_ROUTE:
        edit_visit(plan, head_of(following)).site = depot
        reschedule(problem, plan, trip)


@inline
def _split(problem: Problem, plan: Record, cut: int, depot: int) -> None:
    """Reload at a depot after the visit `cut`, if that lies inside its trip and the vehicle may."""
    visit = plan.visits[cut]
    trip = int(visit.route)
    route = plan.routes[trip]
    is_inside = not is_end(problem, visit) and not is_end(problem, plan.visits[visit.next])
    if (
        is_inside
        and count_trips(plan, first_trip(plan, trip)) < problem.kinds[route.kind].max_trips
    ):
        following = int(route.next_trip)
        new = open_trip(problem, plan, trip, NO_ROUTE, depot, FIRST_ROUTE)
        chain(plan, new, following)
        swap_tails(problem, plan, cut, head_of(new))


@inline
def _swap_and_shed(problem: Problem, lane: Record, one: int, other: int) -> None:
    plan = lane.plan
    routes = plan.visits[one].route, plan.visits[other].route
    swap_tails(problem, plan, one, other)
    shed_day(problem, plan, routes[0], one)
    shed_day(problem, plan, routes[1], other)


@day_hook(otherwise=_swap_and_shed)
def cross_routes(problem: Problem, lane: Record, one: int, other: int) -> None:
    """Exchange what follows two visits, perhaps with the later trips, and shed what is too much."""
    plan = lane.plan
    first, second = int(plan.visits[one].route), int(plan.visits[other].route)
    are_apart = problem.rules.reloads and first_trip(plan, first) != first_trip(plan, second)
    if are_apart and uniform(lane) < WHOLE_DAY_RATE:
        after_first = int(plan.routes[first].next_trip)
        chain(plan, first, plan.routes[second].next_trip)
        chain(plan, second, after_first)
    _swap_and_shed(problem, lane, one, other)


@day_hook(otherwise=lambda problem, plan, cut: plan.visits[cut].route)
def trip_at_cut(problem: Problem, plan: Record, cut: int) -> int:
    """Return the trip of a cut or, if that has been emptied, another that the step has changed."""
    trip = int(plan.visits[cut].route)
    for entry in range(plan.routes_logged):
        if plan.routes[trip].size == 0:
            trip = int(plan.route_log[entry])
    return trip
