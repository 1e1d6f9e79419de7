"""Turns a tour into a linked plan, and a linked plan into a tour."""

from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.journal import commit, edit_visit
from fvrptw_fast.kernels.linked.routes import make_loose, open_route, reschedule, shed, splice_in
from fvrptw_fast.kernels.linked.rules.accounts import cost_of_plan
from fvrptw_fast.kernels.linked.rules.optional import is_optional, note_optional
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE, NO_ROUTE, head_of, is_end
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.tours import append, is_marker, kind_of, marker_for


@helper
def claim_everything(problem: Problem, lane: Record) -> None:
    """Make the whole fleet and every servable customer this lane's region."""
    region = lane.region
    for kind in range(len(problem.kinds)):
        region.vehicles[kind] = problem.kinds[kind].count
    region.size = 0
    for site in range(1, len(problem.sites)):
        if problem.sites[site].servable:
            region.members[region.size] = site
            region.size += 1


@helper
def link_tour(problem: Problem, lane: Record) -> None:
    """Make `lane.tour` the linked plan. The lane's required customers that it lacks are absent."""
    region = lane.region
    plan = lane.plan
    tour = lane.tour
    plan.route_count = FIRST_ROUTE
    plan.vehicles_used = 0
    plan.absent_count = 0
    plan.cost = 0.0
    for kind in range(len(problem.kinds)):
        plan.spare[kind] = region.vehicles[kind]
    for site in range(len(problem.sites)):
        make_loose(edit_visit(plan, site))
        plan.visits[site].site = site
        plan.is_absent[site] = False

    first = 1
    for end in range(1, tour.length):
        if is_marker(problem, tour.items[end]):
            if end > first:
                route = open_route(
                    problem, plan, kind_of(problem, tour.items[end]), plan.route_count
                )
                for position in range(end - 1, first - 1, -1):
                    splice_in(problem, plan, head_of(route), tour.items[position])
                reschedule(problem, plan, route)
                shed(problem, plan, route, head_of(route))
            first = end + 1
    commit(plan)
    note_optional(problem, lane)
    for member in range(region.size):
        note_if_absent(problem, plan, region.members[member])


@inline
def note_if_absent(problem: Problem, plan: Record, customer: int) -> None:
    """Add the customer to the absent ones, if it is required and in no route."""
    loose = plan.visits[customer].route == NO_ROUTE
    if loose and not plan.is_absent[customer] and not is_optional(problem, plan, customer):
        plan.absent[plan.absent_count] = customer
        plan.is_absent[customer] = True
        plan.absent_count += 1


@helper
def write_tour(problem: Problem, plan: Record, tour: Record) -> None:
    """Write the linked plan into `tour`, with its cost."""
    tour.length = 1
    tour.missing = plan.absent_count
    for route in range(FIRST_ROUTE, plan.route_count):
        if plan.routes[route].size > 0:
            customer = plan.visits[head_of(route)].next
            while not is_end(problem, plan.visits[customer]):
                append(tour, customer)
                customer = plan.visits[customer].next
            append(tour, marker_for(problem, plan.routes[route].kind))
    tour.cost = cost_of_plan(problem, plan, tour)
