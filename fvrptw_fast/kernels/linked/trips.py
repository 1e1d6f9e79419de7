"""Keeps a vehicle's trips in a chain, with the times and limits that run through it.

In the day build each trip is a route of its own, so loads, shipments and the ruin work trip by
trip. A reload is the tail of one trip together with the head of the next. The head has its depot.
"""

from fvrptw_fast.kernels.arithmetic import later
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.journal import edit_route, edit_visit
from fvrptw_fast.kernels.linked.links import (
    forget_times,
    link,
    move_to_pool,
    recount,
    release_vehicle,
)
from fvrptw_fast.kernels.linked.rules import accounts
from fvrptw_fast.kernels.linked.rules.reloading import first_departure, may_reload
from fvrptw_fast.kernels.linked.timetable import ON_TIME, pull_limits, pull_over_reload, push_times
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, first_trip, head_of, tail_of
from fvrptw_fast.kernels.problem import CLOSED, Problem, Record


@inline
def chain(plan: Record, previous: int, following: int) -> None:
    """Make one trip follow another. Either may be NO_ROUTE."""
    if previous != NO_ROUTE:
        edit_route(plan, previous).next_trip = following
    if following != NO_ROUTE:
        edit_route(plan, following).previous_trip = previous


@helper
def _join(problem: Problem, plan: Record, previous: int, following: int) -> None:
    """Chain two trips, and move their ends to the right depots. One of them may be NO_ROUTE."""
    chain(plan, previous, following)
    kind = plan.routes[following if previous == NO_ROUTE else previous].kind
    depot = problem.kinds[kind].end
    if following != NO_ROUTE:
        head = edit_visit(plan, head_of(following))
        if previous == NO_ROUTE:
            head.site = problem.kinds[kind].start
        elif not may_reload(problem, kind, head.site):
            head.site = problem.kinds[kind].first_reload
        depot = head.site
        link(problem, plan, head_of(following), head.next)
        accounts.note_change(problem, plan, following)
    if previous != NO_ROUTE:
        tail = edit_visit(plan, tail_of(previous))
        tail.site = depot
        link(problem, plan, tail.previous, tail_of(previous))
        accounts.note_change(problem, plan, previous)


@helper
def _retime_between(problem: Problem, plan: Record, previous: int, following: int) -> int:
    """Update the times and limits after a change between two trips, as `push_times` does."""
    vehicle = problem.kinds[plan.routes[following if previous == NO_ROUTE else previous].kind]
    if previous == NO_ROUTE:
        source = head_of(following)
        head = edit_visit(plan, source)
        head.x = head.y = first_departure(vehicle, plan.routes[following].release)
    else:
        tail = edit_visit(plan, tail_of(previous))
        source = int(tail.previous)
        if following == NO_ROUTE:
            tail.limit_z, tail.limit_y = vehicle.due, CLOSED
        else:
            pull_over_reload(problem, plan, following)
            edit_visit(plan, head_of(following)).x = CLOSED  # so that the pass goes on from there
        pull_limits(problem, plan, source)
    return push_times(problem, plan, source)


@inline
def _latest_release(problem: Problem, plan: Record, trip: int) -> float:
    release = 0.0
    customer = plan.visits[head_of(trip)].next
    for _ in range(plan.routes[trip].size if problem.rules.releases else 0):
        release = later(release, problem.sites[customer].release)
        customer = plan.visits[customer].next
    return release


@inline
def set_release(problem: Problem, plan: Record, trip: int, release: float) -> int:
    """Change when a trip in the journal can be loaded. Return a visit that is late, or ON_TIME."""
    route = plan.routes[trip]
    if release == route.release:
        return ON_TIME
    route.release = release
    return _retime_between(problem, plan, route.previous_trip, trip)


@inline
def retime_after_cut(problem: Problem, plan: Record, before: int) -> int:
    """Update a day whose trip has lost customers after this visit, and drop the trip if empty.

    Return the first visit that is late, or ON_TIME.
    """
    trip = plan.visits[before].route
    route = plan.routes[trip]
    if route.size > 0:
        pull_limits(problem, plan, before)
        late = set_release(problem, plan, trip, _latest_release(problem, plan, trip))
        return push_times(problem, plan, before) if late == ON_TIME else late
    previous, following = int(route.previous_trip), int(route.next_trip)
    route.previous_trip = route.next_trip = NO_ROUTE
    route.release = 0.0
    if previous == NO_ROUTE and following == NO_ROUTE:
        release_vehicle(problem, plan, route)
        return ON_TIME
    _join(problem, plan, previous, following)
    return _retime_between(problem, plan, previous, following)


@helper
def rebuild_day(problem: Problem, plan: Record, trip: int) -> int:
    """Recompute all trips of a vehicle after any change to them, and drop those that are empty.

    The first trip decides the kind of vehicle. Trips that are too many for it go to the pool.
    Return the first visit that is late, or ON_TIME.
    """
    trip = first_trip(plan, trip)
    holder = plan.routes[trip]
    had_vehicle = holder.size > 0
    first = last = NO_ROUTE
    allowed = problem.kinds[holder.kind].max_trips
    while trip != NO_ROUTE:
        route = edit_route(plan, trip)
        following = int(route.next_trip)
        route.kind = holder.kind
        route.previous_trip = route.next_trip = NO_ROUTE
        recount(problem, plan, trip)
        if allowed == 0:
            move_to_pool(problem, plan, head_of(trip), route.size)
        route.release = _latest_release(problem, plan, trip)
        if route.size > 0:
            _join(problem, plan, last, trip)
            forget_times(edit_visit(plan, head_of(trip)))
            forget_times(edit_visit(plan, tail_of(trip)))
            first = trip if last == NO_ROUTE else first
            last = trip
            allowed -= 1
        trip = following
    if last == NO_ROUTE:
        if had_vehicle:
            release_vehicle(problem, plan, holder)
        return ON_TIME
    _join(problem, plan, last, NO_ROUTE)
    tail = plan.visits[tail_of(last)]
    tail.limit_z, tail.limit_y = problem.kinds[holder.kind].due, CLOSED
    pull_limits(problem, plan, tail.previous)
    return _retime_between(problem, plan, NO_ROUTE, first)
