"""A quick duration for an insertion in traffic, from the schedule that the route has now.

Two new schedules are tried: one keeps the times before the new stop, and one those after it.
Without traffic the better one is the shortest of all. With traffic it is an upper bound, and the
exact pass may find a better departure when the route is settled.
"""

from fvrptw_fast.kernels.arithmetic import earlier, later
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.rules.corners import is_small
from fvrptw_fast.kernels.linked.rules.duration import LATE
from fvrptw_fast.kernels.linked.rules.windows import attend, limits_at
from fvrptw_fast.kernels.linked.visits import head_of, is_end, tail_of
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.travel import arrival, latest_leaving, limits_before, onward_arrival

SAME_TIME = 1e-7  # a new schedule that comes this close to the old one has rejoined it
# A delay at a stop is taken to lengthen its route by at least this share of it, waits aside.
LEAST_EFFECT = 0.5


@inline
def suits(problem: Problem, route: Record) -> bool:
    """Return whether speed matters, and the route's timetable can stand in for the exact pass."""
    has_trips = problem.rules.reloads | problem.rules.releases | problem.rules.shipments
    has_breaks = problem.kinds[route.kind].break_count > 0
    return bool(not (is_small(problem) or has_trips or has_breaks))


@helper
def duration_with(
    problem: Problem, plan: Record, place: int, customer: int, longest: float
) -> float:
    """Return a duration that the route can have with the customer after `place`.

    It may be LATE if it is likely to exceed `longest`. The departure is left in `plan.departure`.
    """
    before = plan.visits[place]
    after = plan.visits[before.next]
    route = plan.routes[before.route]
    vehicle = problem.kinds[route.kind]
    if plan.schedule_version[before.route] != route.version:
        _note_schedule(problem, plan, before.route)
    way_in = problem.arcs[before.site, customer]
    way_out = problem.arcs[customer, after.site]

    leaves = plan.schedule[place].leaves
    keeping_prefix = arrival(problem, vehicle, way_in, leaves, leaves)[0]
    leaves = keeping_prefix + problem.sites[customer].service
    delay = (
        arrival(problem, vehicle, way_out, leaves, leaves)[0] - plan.schedule[before.next].arrives
    )
    if route.duration + LEAST_EFFECT * delay - plan.waiting[before.route] > longest:
        return LATE

    first = arrival(problem, vehicle, way_in, before.x, before.y)[0]
    last = _arrival_limit(problem, vehicle, customer, way_out, after.limit_z)
    first = later(first, earlier(problem.sites[customer].opens, last))  # any sooner only waits
    kept = plan.schedule[before.next].leaves - problem.sites[after.site].service
    keeping_suffix = _arrival_limit(problem, vehicle, customer, way_out, kept)
    least = tried = LATE
    for wanted in (keeping_prefix, keeping_suffix):
        arrives = later(earlier(wanted, last), first)
        if arrives != tried:
            tried = arrives
            leaves = latest_leaving(problem, vehicle, way_in, arrives)
            departure = _departure_for(problem, plan, vehicle, place, leaves)
            leaves = attend(problem, customer, arrives, arrives)[0]
            arrives = arrival(problem, vehicle, way_out, leaves, leaves)[0]
            lasts = _end_after(problem, plan, vehicle, before.next, arrives) - departure
            if lasts < least:
                least = lasts
                plan.departure = departure
    return float(least + vehicle.loading)


@inline
def _arrival_limit(
    problem: Problem, vehicle: Record, customer: int, way_out: Record, limit: float
) -> float:
    """Return the last arrival at the customer with which the next stop is reached by `limit`."""
    start = latest_leaving(problem, vehicle, way_out, limit) - problem.sites[customer].service
    return limits_at(problem, customer, start, start, 1.0)[0]


@inline
def _note_schedule(problem: Problem, plan: Record, index: int) -> None:
    """Drive a route from its departure, and note its times and how long it waits in all."""
    route = plan.routes[index]
    vehicle = problem.kinds[route.kind]
    visit = head_of(index)
    leaves = plan.schedule[visit].leaves = route.departure
    waiting = 0.0
    while visit != tail_of(index):
        leaves = arrives = onward_arrival(problem, vehicle, plan.visits[visit], leaves, leaves)[0]
        visit = int(plan.visits[visit].next)
        if visit != tail_of(index):
            leaves = attend(problem, visit, arrives, arrives)[0]
            waiting += leaves - problem.sites[visit].service - arrives
        plan.schedule[visit].arrives, plan.schedule[visit].leaves = arrives, leaves
    plan.waiting[index] = waiting
    plan.schedule_version[index] = route.version


@inline
def _departure_for(
    problem: Problem, plan: Record, vehicle: Record, index: int, leaves: float
) -> float:
    """Return a late departure with which the vehicle leaves this visit by the given time."""
    visit = plan.visits[index]
    while not is_end(problem, visit):
        if abs(leaves - plan.schedule[index].leaves) < SAME_TIME:
            return float(plan.routes[visit.route].departure)
        start = leaves - problem.sites[index].service
        limit = limits_at(problem, index, start, start, 1.0)[0]
        index = int(visit.previous)
        visit = plan.visits[index]
        leaves = limits_before(problem, vehicle, visit, limit, limit, 0.0)[0]
    return leaves


@inline
def _end_after(
    problem: Problem, plan: Record, vehicle: Record, index: int, arrives: float
) -> float:
    """Return the route's end, if the vehicle reaches this visit at the given time."""
    visit = plan.visits[index]
    while not is_end(problem, visit):
        leaves = attend(problem, index, arrives, arrives)[0]
        if abs(leaves - plan.schedule[index].leaves) < SAME_TIME:
            return float(plan.schedule[tail_of(visit.route)].arrives)
        arrives = onward_arrival(problem, vehicle, visit, leaves, leaves)[0]
        index = int(visit.next)
        visit = plan.visits[index]
    return arrives
