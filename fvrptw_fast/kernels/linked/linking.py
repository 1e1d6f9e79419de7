"""Turns a tour into a linked plan, and a linked plan into a tour."""

from fvrptw_fast.kernels.jit import day_hook, helper, inline
from fvrptw_fast.kernels.linked.journal import commit, edit_visit
from fvrptw_fast.kernels.linked.links import make_loose, splice_in
from fvrptw_fast.kernels.linked.routes import open_route, open_trip, reschedule, shed
from fvrptw_fast.kernels.linked.rules.accounts import cost_of_plan
from fvrptw_fast.kernels.linked.rules.exact import NO_RELOAD
from fvrptw_fast.kernels.linked.rules.optional import (
    is_optional,
    note_optional,
    weight_if_absent,
    weight_of,
)
from fvrptw_fast.kernels.linked.shipments import evict_split_shipments
from fvrptw_fast.kernels.linked.visits import (
    FIRST_ROUTE,
    NO_ROUTE,
    head_of,
    holds_vehicle,
    is_end,
    tail_of,
    trip_after,
)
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
                _link_vehicle(problem, plan, tour, first, end)
            first = end + 1
    _shed_everywhere(problem, plan)
    commit(plan)
    note_optional(problem, lane)
    for member in range(region.size):
        note_if_absent(problem, plan, region.members[member])


def _link_route(problem: Problem, plan: Record, tour: Record, first: int, end: int) -> None:
    route = open_route(problem, plan, kind_of(problem, tour.items[end]), plan.route_count)
    for position in range(end - 1, first - 1, -1):
        splice_in(problem, plan, head_of(route), tour.items[position])
    reschedule(problem, plan, route)
    shed(problem, plan, route, head_of(route))


@day_hook(otherwise=_link_route)
def _link_vehicle(problem: Problem, plan: Record, tour: Record, first: int, end: int) -> None:
    """Link the items from `first` up to the marker at `end`. A trip without a stop is left out."""
    trip = NO_ROUTE
    depot = NO_RELOAD
    for position in range(first, end):
        item = int(tour.items[position])
        if item < problem.rules.depots:
            depot = item
            continue
        if trip == NO_ROUTE:
            trip = open_route(problem, plan, kind_of(problem, tour.items[end]), plan.route_count)
        elif depot != NO_RELOAD:
            trip = open_trip(problem, plan, trip, NO_ROUTE, depot, plan.route_count)
        depot = NO_RELOAD
        splice_in(problem, plan, plan.visits[tail_of(trip)].previous, item)
    if trip != NO_ROUTE:
        reschedule(problem, plan, trip)


@day_hook(otherwise=lambda problem, plan: None)
def _shed_everywhere(problem: Problem, plan: Record) -> None:
    """Move customers to the pool until every trip holds. What one loses may break another."""
    pooled = -1
    while pooled != plan.pool_size:
        pooled = plan.pool_size
        evict_split_shipments(problem, plan)
        for trip in range(FIRST_ROUTE, plan.route_count):
            shed(problem, plan, trip, head_of(trip))


@inline
def note_if_absent(problem: Problem, plan: Record, customer: int) -> None:
    """Add the customer to the absent ones, if it is required and in no route."""
    loose = plan.visits[customer].route == NO_ROUTE and weight_of(problem, customer) > 0
    if loose and not plan.is_absent[customer] and not is_optional(problem, plan, customer):
        plan.absent[plan.absent_count] = customer
        plan.is_absent[customer] = True
        plan.absent_count += 1


@day_hook(otherwise=lambda problem, plan: plan.absent_count)
def missing_from(problem: Problem, plan: Record) -> int:
    """Return how many required customers are in no route, each by its weight if absent."""
    missing = int(plan.absent_count)
    has_weights = problem.rules.shipments | problem.rules.pins | problem.rules.has_terms
    for position in range(plan.absent_count if has_weights else 0):
        missing += weight_if_absent(problem, plan.absent[position]) - 1
    return missing


@helper
def write_tour(problem: Problem, plan: Record, tour: Record) -> None:
    """Write the linked plan into `tour`, with its cost."""
    tour.length = 1
    tour.missing = missing_from(problem, plan)
    for first in range(FIRST_ROUTE, plan.route_count):
        if holds_vehicle(plan.routes[first]):
            trip = first
            while trip != NO_ROUTE:
                if trip != first:
                    append(tour, plan.visits[head_of(trip)].site)
                customer = plan.visits[head_of(trip)].next
                while not is_end(problem, plan.visits[customer]):
                    append(tour, customer)
                    customer = plan.visits[customer].next
                trip = trip_after(plan.routes[trip])
            append(tour, marker_for(problem, plan.routes[first].kind))
    tour.cost = cost_of_plan(problem, plan, tour)
