"""The basic changes to the routes of a linked plan. Stops that become late go to the pool."""

from fvrptw_fast.kernels.jit import double, helper, hook, inline
from fvrptw_fast.kernels.linked.journal import edit_route, edit_visit
from fvrptw_fast.kernels.linked.rules import accounts
from fvrptw_fast.kernels.linked.rules.access import first_forbidden
from fvrptw_fast.kernels.linked.rules.sizes import grow_if_full
from fvrptw_fast.kernels.linked.timetable import ON_TIME, pull_limits, push_times, rest_holds
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, head_of, is_end, tail_of, vehicle_at
from fvrptw_fast.kernels.problem import CLOSED, DEPOT, Problem, Record
from fvrptw_fast.kernels.travel import arrival


@inline
def can_join(problem: Problem, plan: Record, before: int, after: int) -> bool:
    """Return whether going from one visit straight to another keeps the rest on time."""
    origin = plan.visits[before]
    target = plan.visits[after]
    arc = problem.arcs[origin.site, target.site]
    x, y = arrival(vehicle_at(problem, plan, origin), arc, origin.x, origin.y)
    return rest_holds(target, x, y, problem.weight)


@inline
def link(problem: Problem, plan: Record, first: int, second: int) -> None:
    """Make `second` follow `first`, and add the change in distance to the plan's."""
    origin = edit_visit(plan, first)
    target = edit_visit(plan, second)
    arc = problem.arcs[origin.site, target.site]
    plan.change += double(arc.distance) - origin.leg
    origin.next = second
    target.previous = first
    origin.leg = arc.distance
    origin.road_x, origin.road_y = arc.x, arc.y
    target.leg_in = arc.distance


@inline
def make_loose(visit: Record) -> None:
    """Mark a customer as in no route, with times and limits that nobody can fit beside."""
    visit.route = NO_ROUTE
    visit.leg = visit.leg_in = 0.0
    visit.next = DEPOT
    visit.previous = DEPOT
    visit.x = CLOSED
    visit.limit_z = -CLOSED


@helper
def cut_out(problem: Problem, plan: Record, before: int, count: int) -> int:
    """Move the `count` customers after a visit to the pool.

    Return the first visit that this leaves late, or ON_TIME.
    """
    route = edit_route(plan, plan.visits[before].route)
    index = plan.visits[before].next
    for _ in range(count):
        visit = edit_visit(plan, index)
        plan.pool[plan.pool_size] = index
        plan.pool_size += 1
        plan.change -= visit.leg
        route.room += problem.sites[index].demand
        index = visit.next
        make_loose(visit)
    link(problem, plan, before, index)
    route.size -= count
    if route.size == 0:
        release_vehicle(problem, plan, route)
    accounts.note_change(problem, plan, plan.visits[before].route)
    pull_limits(problem, plan, before)
    return push_times(problem, plan, before)


@inline
def release_vehicle(problem: Problem, plan: Record, route: Record) -> None:
    """Make the route's vehicle spare again, and take its fixed cost off the plan's."""
    plan.spare[route.kind] += 1
    plan.change -= problem.kinds[route.kind].fixed_cost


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
def splice_in(problem: Problem, plan: Record, before: int, customer: int) -> None:
    """Link a customer in after a visit. The caller must reschedule the route."""
    after = plan.visits[before].next
    index = plan.visits[before].route
    link(problem, plan, before, customer)
    link(problem, plan, customer, after)
    plan.visits[customer].route = index
    route = edit_route(plan, index)
    route.room -= problem.sites[customer].demand
    route.size += 1


@inline
def insert(problem: Problem, plan: Record, before: int, customer: int) -> None:
    """Insert a customer after a visit, and update the route's times, limits and figures."""
    index = plan.visits[before].route
    accounts.note_insertion(problem, plan, before, customer)
    splice_in(problem, plan, before, customer)
    if plan.routes[index].size == 1:  # a new route has no figures yet
        accounts.holds(problem, plan, index)
    grow_if_full(problem, plan, plan.routes[index])
    pull_limits(problem, plan, customer)
    late = push_times(problem, plan, before)
    if late != ON_TIME:  # only by rounding, at the very edge of a window
        eject_late(problem, plan, late)


@helper
def open_route(problem: Problem, plan: Record, kind: int, index: int) -> int:
    """Put a spare vehicle on the first empty route from `index` on, and return that route.

    The caller must give it a customer.
    """
    while index < plan.route_count and plan.routes[index].size > 0:
        index += 1
    if index == plan.route_count:
        plan.route_count += 1
        _clear_route(problem, plan, index)
    take_vehicle(problem, plan, index, kind)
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
    for visits in (plan.visits, plan.kept_visits):
        head = visits[head_of(index)]
        tail = visits[tail_of(index)]
        head.next = tail_of(index)
        tail.previous = head_of(index)
        head.route = tail.route = index
        head.leg = head.road_x = head.road_y = 0.0


@helper
def reschedule(problem: Problem, plan: Record, index: int) -> None:
    """Recompute all of a route that was relinked, or that got another vehicle."""
    route = edit_route(plan, index)
    last = plan.visits[tail_of(index)].previous
    had_vehicle = route.size > 0
    size = 0
    load = 0.0
    customer = plan.visits[head_of(index)].next
    while not is_end(problem, plan.visits[customer]):
        visit = edit_visit(plan, customer)
        visit.route = index
        visit.x = CLOSED  # no true time or limit equals these, so no pass stops early
        visit.limit_z = -CLOSED
        size += 1
        load += problem.sites[customer].demand
        customer = visit.next
    route.size = size
    route.room = problem.kinds[route.kind].capacity - load
    if had_vehicle and size == 0:
        release_vehicle(problem, plan, route)
    accounts.note_change(problem, plan, index)
    pull_limits(problem, plan, last)
    eject_late(problem, plan, push_times(problem, plan, head_of(index)))


@helper
def swap_tails(problem: Problem, plan: Record, first: int, second: int) -> None:
    """Exchange what follows two visits of different routes."""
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
