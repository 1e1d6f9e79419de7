"""Gives a customer or a shipment a trip of its own: on a spare vehicle, or on one that drives."""

import math

from fvrptw_fast.kernels.jit import double, helper, inline, traffic_hook, wide
from fvrptw_fast.kernels.linked.links import splice_in
from fvrptw_fast.kernels.linked.routes import open_route, open_trip, reschedule
from fvrptw_fast.kernels.linked.rules import access, accounts, exact, homes
from fvrptw_fast.kernels.linked.rules.exact import NO_RELOAD, Insertion
from fvrptw_fast.kernels.linked.rules.reloading import (
    count_trips,
    first_departure,
    may_reload,
    reload_at,
)
from fvrptw_fast.kernels.linked.rules.windows import attend
from fvrptw_fast.kernels.linked.timetable import rest_holds
from fvrptw_fast.kernels.linked.visits import (
    FIRST_ROUTE,
    NO_ROUTE,
    NOWHERE,
    first_trip,
    head_of,
    is_end,
    tail_of,
)
from fvrptw_fast.kernels.problem import NO_PARTNER, Problem, Record
from fvrptw_fast.kernels.rng import below
from fvrptw_fast.kernels.travel import arrival

MOST_TRIPS = 64  # beside which a new one is tried
NO_KIND = -1


@inline
def open_for(problem: Problem, lane: Record, customer: int, bound: float) -> bool:
    """Give the customer a trip of its own, if one costs less than `bound`. Return whether so."""
    site = problem.sites[customer]
    if min(site.least_alone, site.least_trip) >= bound:
        return False
    return _open_cheapest(problem, lane, customer, bound)


@helper
def _open_cheapest(problem: Problem, lane: Record, customer: int, bound: float) -> bool:
    plan = lane.plan
    kind, bound = _cheapest_vehicle(problem, plan, customer, bound)
    best = _cheapest_trip(problem, lane, customer, bound)
    trip = plan.visits[best.place].route
    if best.place == NOWHERE:
        if kind == NO_KIND:
            return False
        trip = open_route(problem, plan, kind, FIRST_ROUTE)
    elif is_end(problem, plan.visits[best.place]):
        trip = open_trip(
            problem, plan, plan.routes[trip].previous_trip, trip, best.reload, FIRST_ROUTE
        )
    else:
        trip = open_trip(problem, plan, trip, NO_ROUTE, best.reload, FIRST_ROUTE)
    if problem.sites[customer].partner != NO_PARTNER:
        splice_in(problem, plan, head_of(trip), problem.sites[customer].partner)
    splice_in(problem, plan, head_of(trip), customer)
    reschedule(problem, plan, trip)
    accounts.changed_routes_hold(problem, plan)  # only to settle their figures
    return True


@inline
def _cheapest_vehicle(
    problem: Problem, plan: Record, customer: int, bound: float
) -> tuple[int, float]:
    """Return the cheapest spare kind for the customer with its cost, or NO_KIND and `bound`."""
    best = NO_KIND
    for kind in range(len(problem.kinds)):
        vehicle = problem.kinds[kind]
        cost = double(problem.rules.pairs[customer, kind].alone)
        if plan.spare[kind] > 0 and cost < bound and _is_only_a_bound(problem, vehicle):
            lasts = exact.duration_alone(problem, plan, customer, kind)
            driving = _distance_by(problem, vehicle.start, customer, vehicle.end)
            cost = vehicle.fixed_cost + vehicle.distance_cost * driving + vehicle.time_cost * lasts
            if problem.rules.has_terms:
                cost = vehicle.fixed_cost + plan.own_cost
            cost += homes.cost_with_partner(problem, kind, customer)
            cost = cost if lasts <= vehicle.max_duration else math.inf
        if plan.spare[kind] > 0 and cost < bound:
            best = kind
            bound = cost
    return best, bound


@traffic_hook(otherwise=lambda problem, vehicle: vehicle.break_count > 0 or problem.rules.has_terms)
def _is_only_a_bound(problem: Problem, vehicle: Record) -> bool:
    """Return whether the costs of single stops leave out breaks, terms or hours in traffic."""
    return bool(vehicle.break_count > 0 or problem.rules.timed)


@inline
def _cheapest_trip(problem: Problem, lane: Record, customer: int, bound: float) -> Insertion:
    """Return the cheapest new trip below `bound`, beside one that there is. It may lie NOWHERE."""
    plan = lane.plan
    best = Insertion(customer, NOWHERE, NOWHERE, NO_RELOAD)
    offset = below(lane, plan.route_count)  # with one depot, all cost the same
    for turn in range(min(plan.route_count, MOST_TRIPS)):
        if bound <= problem.sites[customer].least_trip:
            break
        trip = (offset + turn) % plan.route_count
        route = plan.routes[trip]
        if route.size == 0 or not _has_room(problem, plan, trip, customer):
            continue
        vehicle = problem.kinds[route.kind]
        last = int(plan.visits[tail_of(trip)].previous)
        for side in range(2 if route.next_trip == NO_ROUTE else 1):
            place = last if side else head_of(trip)
            for depot in range(vehicle.first_reload, vehicle.end_reload):
                insertion = Insertion(customer, place, place, wide(depot))
                if may_reload(problem, route.kind, depot):
                    cost = vehicle.distance_cost * detour_of_trip(problem, plan, insertion)
                    if cost < bound:
                        cost = accounts.confirmed_price(problem, plan, insertion, cost)
                    if cost < bound:
                        best = insertion
                        bound = cost
    return best


@inline
def _has_room(problem: Problem, plan: Record, trip: int, customer: int) -> bool:
    """Return whether the trip's vehicle may make one more, with this customer's demand."""
    kind = plan.routes[trip].kind
    vehicle = problem.kinds[kind]
    return bool(
        access.allowed(problem, kind, customer)
        and problem.sites[customer].demand <= vehicle.capacity
        and count_trips(plan, first_trip(plan, trip)) < vehicle.max_trips
    )


@inline
def _distance_by(problem: Problem, origin: int, customer: int, target: int) -> float:
    """Return the distance from one site to another, by a customer and any partner of it."""
    partner = problem.sites[customer].partner
    last = customer if partner == NO_PARTNER else int(partner)
    distance = double(problem.arcs[origin, customer].distance)
    return float(
        distance + problem.arcs[customer, last].distance + problem.arcs[last, target].distance
    )


@inline
def detour_of_trip(problem: Problem, plan: Record, insertion: Insertion) -> float:
    """Return the distance that a new trip adds, or infinity if the timetable rules it out."""
    customer, place, _, depot = insertion
    before = plan.visits[place]
    after = plan.visits[before.next]
    route = plan.routes[before.route]
    vehicle = problem.kinds[route.kind]
    partner = wide(problem.sites[customer].partner)
    release = max(problem.sites[customer].release, problem.sites[partner].release)
    comes_first = is_end(problem, before)
    start, end = (wide(before.site), depot) if comes_first else (depot, wide(after.site))

    source = int(plan.visits[tail_of(route.previous_trip)].previous) if comes_first else place
    if comes_first and route.previous_trip == NO_ROUTE:
        x = y = first_departure(vehicle, release)
        on_time = True
    else:
        visit = plan.visits[source]
        x, y = arrival(problem, vehicle, problem.arcs[visit.site, start], visit.x, visit.y)
        x, y, on_time = reload_at(problem, vehicle, start, release, x, y)
    here = start
    for stop in (customer, partner):
        if stop != NO_PARTNER:
            x, y = arrival(problem, vehicle, problem.arcs[here, stop], x, y)
            x, y, served = attend(problem, stop, x, y)
            on_time &= served
            here = stop
    x, y = arrival(problem, vehicle, problem.arcs[here, end], x, y)
    if comes_first:
        x, y, reloaded = reload_at(problem, vehicle, depot, route.release, x, y)
        on_time &= reloaded
        x, y = arrival(problem, vehicle, problem.arcs[depot, after.site], x, y)
    if not (on_time and rest_holds(after, x, y, problem.weight)):
        return math.inf
    new_leg = problem.arcs[depot, after.site] if comes_first else problem.arcs[before.site, depot]
    return float(_distance_by(problem, start, customer, end) + new_leg.distance - before.leg)
