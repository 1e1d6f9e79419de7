"""The smallest changes to a linked plan. They leave its times and limits to the caller."""

from fvrptw_fast.kernels.jit import double, inline
from fvrptw_fast.kernels.linked.journal import edit_route, edit_visit
from fvrptw_fast.kernels.linked.rules import accounts
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, head_of, is_end
from fvrptw_fast.kernels.problem import CLOSED, DEPOT, Problem, Record
from fvrptw_fast.kernels.travel import copy_road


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
    copy_road(origin, arc)
    target.leg_in = arc.distance


@inline
def make_loose(visit: Record) -> None:
    """Mark a customer as in no route, with times and limits that nobody can fit beside."""
    visit.route = NO_ROUTE
    visit.leg = visit.leg_in = 0.0
    visit.next = DEPOT
    visit.previous = DEPOT
    forget_times(visit)


@inline
def forget_times(visit: Record) -> None:
    """Give a visit a time and a limit that no true ones equal, so that no pass stops there."""
    visit.x = CLOSED
    visit.limit_z = -CLOSED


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
def move_to_pool(problem: Problem, plan: Record, before: int, count: int) -> None:
    """Take the `count` customers after a visit out of their route."""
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
    accounts.note_change(problem, plan, plan.visits[before].route)


@inline
def recount(problem: Problem, plan: Record, index: int) -> None:
    """Make a route's customers its own after it was relinked, and forget their times."""
    route = edit_route(plan, index)
    size = 0
    load = 0.0
    customer = plan.visits[head_of(index)].next
    while not is_end(problem, plan.visits[customer]):
        visit = edit_visit(plan, customer)
        visit.route = index
        forget_times(visit)
        size += 1
        load += problem.sites[customer].demand
        customer = visit.next
    route.size = size
    route.room = problem.kinds[route.kind].capacity - load
    accounts.note_change(problem, plan, index)


@inline
def release_vehicle(problem: Problem, plan: Record, route: Record) -> None:
    """Make the route's vehicle spare again, and take its fixed cost off the plan's."""
    plan.spare[route.kind] += 1
    plan.change -= problem.kinds[route.kind].fixed_cost
