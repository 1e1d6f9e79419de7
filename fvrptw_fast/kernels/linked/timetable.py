"""Keeps each visit's times and limits current, which makes a feasibility test O(1).

Both passes go on over a reload, and stop as soon as a value comes out as it was. They leave out
breaks, which can only delay a route. docs/model.md derives the limits.
"""

from fvrptw_fast.kernels.arithmetic import credible, later
from fvrptw_fast.kernels.jit import day_hook, inline
from fvrptw_fast.kernels.linked.journal import edit_visit
from fvrptw_fast.kernels.linked.rules.reloading import begin_trip
from fvrptw_fast.kernels.linked.rules.windows import attend, limits_at, limits_in
from fvrptw_fast.kernels.linked.visits import (
    NO_ROUTE,
    NOWHERE,
    head_of,
    is_end,
    tail_of,
    trip_after,
    vehicle_at,
)
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.travel import arrival, limits_before, onward_arrival

ON_TIME = NOWHERE


@inline
def rest_holds(visit: Record, x: float, y: float, weight: float) -> bool:
    """Return whether the route is on time from this visit on, for an arrival at (x, y)."""
    return bool((y <= visit.limit_y) & credible(x, y, weight, visit.limit_z))


@inline
def stays_on_time(problem: Problem, plan: Record, place: int, customer: int) -> bool:
    """Drive the rest of a route with the customer after `place`. Return whether no stop is late.

    This confirms `rest_holds` where the limits are loose.
    """
    before = plan.visits[place]
    vehicle = vehicle_at(problem, plan, before)
    x, y = arrival(problem, vehicle, problem.arcs[before.site, customer], before.x, before.y)
    x, y, on_time = attend(problem, customer, x, y)
    visit = plan.visits[before.next]
    x, y = arrival(problem, vehicle, problem.arcs[customer, visit.site], x, y)
    if y <= visit.limit_y - problem.rules.looseness:
        return on_time
    while on_time and not is_end(problem, visit):
        x, y, on_time = attend(problem, visit.site, x, y)
        if (x <= visit.x) & (y <= visit.y):
            return on_time
        x, y = onward_arrival(problem, vehicle, visit, x, y)
        visit = plan.visits[visit.next]
    return on_time and rest_holds(visit, x, y, problem.weight)


@inline
def push_times(problem: Problem, plan: Record, index: int) -> int:
    """Update the times after a visit. Return the first visit that is late, or ON_TIME."""
    visit = plan.visits[index]
    vehicle = vehicle_at(problem, plan, visit)
    x, y = visit.x, visit.y
    while True:
        x, y = onward_arrival(problem, vehicle, visit, x, y)
        reached = index = visit.next
        visit = plan.visits[index]
        if is_end(problem, visit):
            trip = trip_after(plan.routes[visit.route])
            if trip == NO_ROUTE:
                return ON_TIME if credible(x, y, problem.weight, visit.limit_z) else int(index)
            x, y, on_time = begin_trip(problem, plan, trip, x, y)
            index = head_of(trip)
            visit = plan.visits[index]
        else:
            x, y, on_time = attend(problem, index, x, y)
        if not on_time:
            return int(reached)
        if (x == visit.x) & (y == visit.y):
            return ON_TIME
        edit_visit(plan, index)
        visit.x, visit.y = x, y


@inline
def _pull_along_trip(problem: Problem, plan: Record, index: int) -> bool:
    """Update the limits from a visit back to its route's head. Return whether that was reached."""
    visit = plan.visits[index]
    limit_z, limit_y = plan.visits[visit.next].limit_z, plan.visits[visit.next].limit_y
    vehicle = vehicle_at(problem, plan, visit)
    stretch = 1 / problem.weight
    while not is_end(problem, visit):
        site = problem.sites[index]
        limit_z, limit_y = limits_before(problem, vehicle, visit, limit_z, limit_y, site.service)
        limit_z, limit_y = limits_at(problem, index, limit_z, limit_y, stretch)
        if (limit_z == visit.limit_z) & (limit_y == visit.limit_y):
            return False
        edit_visit(plan, index)
        visit.limit_z, visit.limit_y = limit_z, limit_y
        index = visit.previous
        visit = plan.visits[index]
    return True


@inline
def pull_over_reload(problem: Problem, plan: Record, trip: int) -> bool:
    """Update the limits of the tail that comes before a trip. Return whether they changed."""
    route = plan.routes[trip]
    vehicle = problem.kinds[route.kind]
    head = plan.visits[head_of(trip)]
    depot = problem.sites[head.site]
    first = plan.visits[head.next]
    limit_z, limit_y = limits_before(problem, vehicle, head, first.limit_z, first.limit_y, 0.0)
    limit_z, limit_y = limits_in(
        later(depot.opens, route.release),
        depot.due,
        limit_z - vehicle.loading,
        limit_y - vehicle.loading,
        1 / problem.weight,
    )
    tail = edit_visit(plan, tail_of(route.previous_trip))
    changed = (limit_z != tail.limit_z) | (limit_y != tail.limit_y)
    tail.limit_z, tail.limit_y = limit_z, limit_y
    return bool(changed)


@day_hook(otherwise=_pull_along_trip)
def pull_limits(problem: Problem, plan: Record, index: int) -> None:
    """Update the limits of a visit and of those before it."""
    while _pull_along_trip(problem, plan, index):
        trip = plan.visits[index].route
        previous = plan.routes[trip].previous_trip
        if previous == NO_ROUTE or not pull_over_reload(problem, plan, trip):
            return
        index = plan.visits[tail_of(previous)].previous
