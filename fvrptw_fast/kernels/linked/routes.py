"""The basic changes to the routes of a linked plan. Stops that become late go to the pool."""

from fvrptw_fast.kernels.jit import day_hook, field_hook, helper, hook, inline
from fvrptw_fast.kernels.linked import trips
from fvrptw_fast.kernels.linked.journal import edit_route, edit_visit
from fvrptw_fast.kernels.linked.links import link, move_to_pool, recount, release_vehicle, splice_in
from fvrptw_fast.kernels.linked.rules import accounts
from fvrptw_fast.kernels.linked.rules.access import first_forbidden
from fvrptw_fast.kernels.linked.rules.sizes import grow_if_full
from fvrptw_fast.kernels.linked.timetable import ON_TIME, pull_limits, push_times, rest_holds
from fvrptw_fast.kernels.linked.visits import (
    NO_ROUTE,
    head_of,
    is_end,
    tail_of,
    vehicle_at,
)
from fvrptw_fast.kernels.problem import CLOSED, DEPOT, Problem, Record
from fvrptw_fast.kernels.travel import arrival, copy_road


@inline
def can_join(problem: Problem, plan: Record, before: int, after: int) -> bool:
    """Return whether going from one visit straight to another keeps the rest on time."""
    origin = plan.visits[before]
    target = plan.visits[after]
    arc = problem.arcs[origin.site, target.site]
    x, y = arrival(problem, vehicle_at(problem, plan, origin), arc, origin.x, origin.y)
    return rest_holds(target, x, y, problem.weight)


@helper
def cut_out(problem: Problem, plan: Record, before: int, count: int) -> int:
    """Move the `count` customers after a visit to the pool.

    Return the first visit that this leaves late, or ON_TIME.
    """
    move_to_pool(problem, plan, before, count)
    return _retime_after_cut(problem, plan, before)


def _retime_route_after_cut(problem: Problem, plan: Record, before: int) -> int:
    route = plan.routes[plan.visits[before].route]
    if route.size == 0:
        release_vehicle(problem, plan, route)
    pull_limits(problem, plan, before)
    return push_times(problem, plan, before)


_retime_after_cut = day_hook(otherwise=_retime_route_after_cut)(trips.retime_after_cut)


@helper
def eject_late(problem: Problem, plan: Record, late: int) -> None:
    """Move stops to the pool until the route is on time.

    Even a removal can make a stop late, where the direct road is slower than the way round.
    """
    while late != ON_TIME:
        before = plan.visits[late].previous
        if is_end(problem, plan.visits[late]):
            before = plan.visits[before].previous
        late = cut_out(problem, plan, before, 1)


@inline
def insert(problem: Problem, plan: Record, before: int, customer: int) -> None:
    """Insert a customer after a visit, and update the route's times, limits and figures."""
    index = plan.visits[before].route
    accounts.note_insertion(problem, plan, before, customer)
    splice_in(problem, plan, before, customer)
    grow_if_full(problem, plan, plan.routes[index])
    pull_limits(problem, plan, customer)
    late = wait_for_goods(problem, plan, customer)
    if late == ON_TIME:
        late = push_times(problem, plan, before)
    if late != ON_TIME:  # only by rounding, at the very edge of a window
        eject_late(problem, plan, late)
    if plan.routes[index].size == 1:  # a new route has no figures yet
        accounts.holds(problem, plan, index)


@day_hook(otherwise=lambda problem, plan, customer: ON_TIME)
def wait_for_goods(problem: Problem, plan: Record, customer: int) -> int:
    """Make a new customer's trip wait for its release. Return a visit that is late, or ON_TIME."""
    trip = plan.visits[customer].route
    release = max(problem.sites[customer].release, plan.routes[trip].release)
    return trips.set_release(problem, plan, trip, release)


@helper
def open_route(problem: Problem, plan: Record, kind: int, index: int) -> int:
    """Put a spare vehicle on the first empty route from `index` on, and return that route.

    The caller must give it a customer.
    """
    index = _empty_route(problem, plan, index)
    take_vehicle(problem, plan, index, kind)
    return index


@helper
def open_trip(
    problem: Problem, plan: Record, previous: int, following: int, depot: int, index: int
) -> int:
    """Put an empty trip between two of a vehicle, with a new reload at this depot, and return it.

    One of the two may be NO_ROUTE. The new reload comes after the new trip, unless that is the
    last. It takes the first empty route from `index` on. The caller must give it a customer, and
    reschedule it.
    """
    index = _empty_route(problem, plan, index)
    route = edit_route(plan, index)
    route.kind = plan.routes[following if previous == NO_ROUTE else previous].kind
    trips.chain(plan, previous, index)
    trips.chain(plan, index, following)
    head = edit_visit(plan, head_of(index))
    head.site = depot
    if following != NO_ROUTE:
        head.site = plan.visits[head_of(following)].site
        edit_visit(plan, head_of(following)).site = depot
    return index


@inline
def _empty_route(problem: Problem, plan: Record, index: int) -> int:
    """Return the first route from `index` on that has no customers."""
    while index < plan.route_count and plan.routes[index].size > 0:
        index += 1
    if index == plan.route_count:
        plan.route_count += 1
        _clear_route(problem, plan, index)
    return index


@helper
def take_vehicle(problem: Problem, plan: Record, index: int, kind: int) -> None:
    """Put a spare vehicle of this kind on the route."""
    route = edit_route(plan, index)
    vehicle = problem.kinds[kind]
    route.kind = kind
    route.room = vehicle.capacity
    plan.spare[kind] -= 1
    plan.change += vehicle.fixed_cost
    head = edit_visit(plan, head_of(index))
    tail = edit_visit(plan, tail_of(index))
    head.x = head.y = vehicle.departs
    tail.limit_z, tail.limit_y = vehicle.due, CLOSED
    _move_ends(problem, plan, index, vehicle)


@hook(plain=lambda problem, plan, index, vehicle: None)
def _move_ends(problem: Problem, plan: Record, index: int, vehicle: Record) -> None:
    """Move the route's ends to the vehicle's depots.

    An empty route still costs nothing, because the roads between depots are free.
    """
    head = plan.visits[head_of(index)]
    tail = plan.visits[tail_of(index)]
    head.site = vehicle.start
    tail.site = vehicle.end
    link(problem, plan, head_of(index), head.next)
    link(problem, plan, tail.previous, tail_of(index))


@inline
def _clear_route(problem: Problem, plan: Record, index: int) -> None:
    """Wipe what an earlier plan left in a route's slot."""
    for routes in (plan.routes, plan.kept_routes):
        routes[index].size = 0
        routes[index].kind = 0
        routes[index].room = 0.0
        accounts.clear(problem, routes[index])
        _clear_trip(routes[index])
    for visits in (plan.visits, plan.kept_visits):
        head = visits[head_of(index)]
        tail = visits[tail_of(index)]
        head.next = tail_of(index)
        tail.previous = head_of(index)
        head.route = tail.route = index
        head.leg = 0.0
        copy_road(head, problem.arcs[DEPOT, DEPOT])


@field_hook("next_trip", otherwise=lambda route: None)
def _clear_trip(route: Record) -> None:
    route.previous_trip = route.next_trip = NO_ROUTE
    route.release = 0.0
    _clear_departure(route)


@field_hook("departure", otherwise=lambda route: None)
def _clear_departure(route: Record) -> None:
    route.departure = 0.0


def _rebuild_route(problem: Problem, plan: Record, index: int) -> int:
    route = plan.routes[index]
    had_vehicle = route.size > 0
    recount(problem, plan, index)
    if had_vehicle and route.size == 0:
        release_vehicle(problem, plan, route)
    pull_limits(problem, plan, plan.visits[tail_of(index)].previous)
    return push_times(problem, plan, head_of(index))


_rebuild = day_hook(otherwise=_rebuild_route)(trips.rebuild_day)


@helper
def reschedule(problem: Problem, plan: Record, index: int) -> None:
    """Recompute a route that was relinked or got another vehicle, with that vehicle's others."""
    eject_late(problem, plan, _rebuild(problem, plan, index))


@helper
def swap_tails(problem: Problem, plan: Record, first: int, second: int) -> None:
    """Exchange what follows two visits of different routes, up to those routes' ends."""
    one = plan.visits[first].route
    other = plan.visits[second].route
    first_next = plan.visits[first].next
    first_last = plan.visits[tail_of(one)].previous
    second_next = plan.visits[second].next
    second_last = plan.visits[tail_of(other)].previous
    _attach(problem, plan, first, second_next, second_last)
    _attach(problem, plan, second, first_next, first_last)
    reschedule(problem, plan, one)
    reschedule(problem, plan, other)


@helper
def _attach(problem: Problem, plan: Record, cut: int, start: int, end: int) -> None:
    """End the route of `cut` with the customers from `start` to `end`, which may be none."""
    tail = tail_of(plan.visits[cut].route)
    if is_end(problem, plan.visits[start]):
        link(problem, plan, cut, tail)
    else:
        link(problem, plan, cut, start)
        link(problem, plan, end, tail)


@helper
def shed(problem: Problem, plan: Record, index: int, cut: int) -> None:
    """Move customers near the visit `cut` to the pool until the route breaks no rule."""
    route = plan.routes[index]
    while not (accounts.holds(problem, plan, index) and route.room >= 0) and route.size > 0:
        visit = plan.visits[cut]
        forbidden = first_forbidden(problem, plan, index)
        if visit.route == NO_ROUTE:  # it was ejected
            cut = head_of(index)
        elif not is_end(problem, visit) and (route.size & 1 or visit.next == tail_of(index)):
            cut = visit.previous
        before = cut if forbidden == DEPOT else plan.visits[forbidden].previous
        eject_late(problem, plan, cut_out(problem, plan, before, 1))


@day_hook(otherwise=shed)
def shed_day(problem: Problem, plan: Record, index: int, cut: int) -> None:
    """Do as `shed` for a route, and for its vehicle's later trips."""
    while index != NO_ROUTE:
        following = int(plan.routes[index].next_trip)
        shed(problem, plan, index, cut)
        index = following
        cut = head_of(index)
