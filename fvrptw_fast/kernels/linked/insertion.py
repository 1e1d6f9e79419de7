"""Finds the cheapest place for a customer in a linked plan.

A place is the visit that the customer would follow. Places are first listed, after screens that
read no road, and are then priced. The long loops are branch-free.
"""

import math

import numpy as np

from fvrptw_fast.kernels.arithmetic import credible, later
from fvrptw_fast.kernels.jit import day_hook, double, helper, hook, inline
from fvrptw_fast.kernels.linked.openings import open_for
from fvrptw_fast.kernels.linked.routes import insert, open_route
from fvrptw_fast.kernels.linked.rules.accounts import may_take, price
from fvrptw_fast.kernels.linked.rules.length import cost_of_distance, distance_for
from fvrptw_fast.kernels.linked.rules.windows import attend
from fvrptw_fast.kernels.linked.shipments import place_shipment
from fvrptw_fast.kernels.linked.timetable import rest_holds
from fvrptw_fast.kernels.linked.visits import (
    FIRST_ROUTE,
    NOWHERE,
    head_of,
    in_use,
    tail_of,
    vehicle_at,
)
from fvrptw_fast.kernels.problem import AFTER, AROUND, BEFORE, DEPOT, LIST_LENGTH, Problem, Record
from fvrptw_fast.kernels.rng import below, uniform
from fvrptw_fast.kernels.travel import arrival, arrival_home, serve

BAND = 16  # neighbours on each side. The next band is tried if it begins within the new bound.
BLINK_RATE = 0.1  # share of insertions that overlook one cut, so the best is not always taken
# A place that costs less than this share of the road to a near neighbour is seldom beaten.
SNUG = 0.8
NEAR_RANK = 3  # of that neighbour


@inline
def is_snug(problem: Problem, customer: int, cost: float) -> bool:
    """Return whether a place for the customer seldom costs less than this."""
    near = problem.neighbours[customer, AFTER, NEAR_RANK].distance
    return bool(distance_for(problem, customer, cost) <= SNUG * near)


@inline
def _place_stop_nearby(problem: Problem, lane: Record, customer: int, bound: float) -> bool:
    count = _list_cuts(problem, lane, customer, bound)
    place, bound = _cheapest(problem, lane, customer, count, NOWHERE, bound)
    neighbours = problem.neighbours[customer, AFTER]
    if place == NOWHERE or not is_snug(problem, customer, bound):
        count = _list_ends(problem, lane, customer, bound)
        for first in range(0, LIST_LENGTH, BAND):
            if first and neighbours[first].distance >= distance_for(problem, customer, bound):
                break
            count = _list_beside_neighbours(problem, lane, customer, first, bound, count)
            place, bound = _cheapest(problem, lane, customer, count, place, bound)
            count = 0
    placed = _take(problem, lane, customer, place, bound)
    lane.insertion.cuts[lane.insertion.cut_count] = customer
    lane.insertion.cut_count += placed  # branch-free
    return placed


@day_hook(otherwise=_place_stop_nearby)
def place_nearby(problem: Problem, lane: Record, customer: int, bound: float) -> bool:
    """Insert the customer at the cheapest likely place that costs less than `bound`.

    Return whether there was one. The origin of a shipment takes its destination along.
    """
    if problem.sites[customer].is_origin:
        return place_shipment(problem, lane, customer, bound, False)
    return _place_stop_nearby(problem, lane, customer, bound)


@helper
def _place_stop_anywhere(problem: Problem, lane: Record, customer: int, bound: float) -> bool:
    plan = lane.plan
    site = problem.sites[customer]
    count = 0
    for route in range(FIRST_ROUTE, plan.route_count):
        if plan.routes[route].size > 0 and may_take(problem, plan.routes[route], customer, bound):
            place = head_of(route)
            while place != tail_of(route) and plan.visits[place].x <= site.due:
                count = _offer(problem, lane, customer, place, bound, count)
                place = plan.visits[place].next
    place, bound = _cheapest(problem, lane, customer, count, NOWHERE, bound)
    return _take(problem, lane, customer, place, bound)


@day_hook(otherwise=_place_stop_anywhere)
def place_anywhere(problem: Problem, lane: Record, customer: int, bound: float) -> bool:
    """Do as `place_nearby`, but try all places."""
    if problem.sites[customer].is_origin:
        return place_shipment(problem, lane, customer, bound, True)
    return _place_stop_anywhere(problem, lane, customer, bound)


@inline
def _offer(
    problem: Problem, lane: Record, customer: int, place: int, bound: float, count: int
) -> int:
    """List the place if the customer would fit there with no driving, and return the new count."""
    site = problem.sites[customer]
    before = lane.plan.visits[place]
    places = lane.insertion.places
    places[count] = place
    return count + int(
        (before.x <= site.due)
        & (later(before.x, site.opens) + site.service <= lane.plan.visits[before.next].limit_z)
        & may_take(problem, lane.plan.routes[before.route], customer, bound)
    )


@inline
def _list_cuts(problem: Problem, lane: Record, customer: int, bound: float) -> int:
    """List the gaps that this step has made. They are tried first, as they give a good bound."""
    count = 0
    for cut in range(lane.insertion.cut_count):
        if in_use(lane.plan, lane.insertion.cuts[cut]):
            count = _offer(problem, lane, customer, lane.insertion.cuts[cut], bound, count)
    if count and uniform(lane) < BLINK_RATE:
        count -= 1
        lane.insertion.places[below(lane, count + 1)] = lane.insertion.places[count]
    return count


@inline
def _list_ends(problem: Problem, lane: Record, customer: int, bound: float) -> int:
    """List the long legs from and to the depot, which may pass a customer far from their ends."""
    plan = lane.plan
    site = problem.sites[customer]
    beyond_neighbours = problem.neighbours[customer, AROUND, 2 * BAND].distance
    shortest = site.round_trip / 2 + beyond_neighbours - distance_for(problem, customer, bound)
    count = 0
    for entry in range(plan.route_count if lane.insertion.all_ends else plan.routes_logged):
        route = entry if lane.insertion.all_ends else plan.route_log[entry]
        head = plan.visits[head_of(route)]
        tail = plan.visits[tail_of(route)]
        if max(head.leg, tail.leg_in) > shortest and plan.routes[route].size > 0:
            if head.leg > shortest:
                count = _offer(problem, lane, customer, head_of(route), bound, count)
            if tail.leg_in > shortest:
                count = _offer(problem, lane, customer, tail.previous, bound, count)
    return count


@inline
def _list_beside_neighbours(
    problem: Problem, lane: Record, customer: int, first: int, bound: float, count: int
) -> int:
    """List the places beside a band of neighbours that might cost less than `bound`.

    A place costs at least twice the distance to its nearer end, less the length of its leg.
    """
    visits = lane.plan.visits
    lists = problem.neighbours[customer]
    limit = np.float32(distance_for(problem, customer, bound))
    near = count
    for rank in range(first, min(first + BAND, len(problem.sites) - 2)):  # branch-free
        before = lists[BEFORE, rank]
        after = lists[AFTER, rank]
        lane.insertion.places[near] = before.site
        near += before.distance + before.distance - visits[before.site].leg < limit
        lane.insertion.places[near] = visits[after.site].previous
        near += after.distance + after.distance - visits[after.site].leg_in < limit
    for candidate in range(count, near):
        count = _offer(problem, lane, customer, lane.insertion.places[candidate], bound, count)
    return count


@inline
def _cheapest(
    problem: Problem, lane: Record, customer: int, count: int, best: int, bound: float
) -> tuple[int, float]:
    """Return the cheapest feasible listed place with its cost, or else `best` and `bound`."""
    plan = lane.plan
    weight = problem.weight
    onward = problem.arcs[customer]
    for candidate in range(count):
        place = lane.insertion.places[candidate]
        before = plan.visits[place]
        after = plan.visits[before.next]
        way_in = problem.arcs[before.site, customer]
        way_out = onward[after.site]
        detour = double(way_in.distance) + way_out.distance - before.leg
        vehicle = vehicle_at(problem, plan, before)
        x, y = arrival(problem, vehicle, way_in, before.x, before.y)
        x, y, on_time = attend(problem, customer, x, y)
        x, y = arrival(problem, vehicle, way_out, x, y)
        on_time &= rest_holds(after, x, y, weight)
        if on_time & (cost_of_distance(problem, plan, before, detour) < bound) & (place != best):
            cost = price(problem, plan, place, customer, detour, bound)
            if cost < bound:
                best = place
                bound = cost
    return best, bound


def _take_place_or_vehicle(
    problem: Problem, lane: Record, customer: int, place: int, cost: float
) -> bool:
    plan = lane.plan
    if _least_alone(problem, problem.sites[customer]) < cost:
        kind = _cheapest_vehicle(problem, plan, customer, cost)
        if kind >= 0:
            place = head_of(open_route(problem, plan, kind, FIRST_ROUTE))
    if place != NOWHERE:
        insert(problem, plan, place, customer)
    return place != NOWHERE


@day_hook(otherwise=_take_place_or_vehicle)
def _take(problem: Problem, lane: Record, customer: int, place: int, cost: float) -> bool:
    """Insert the customer at the place, or on a route of its own if that is cheaper.

    Return False if there is neither.
    """
    if open_for(problem, lane, customer, cost):
        return True
    if place != NOWHERE:
        insert(problem, lane.plan, place, customer)
    return place != NOWHERE


@helper
def _cheapest_vehicle(problem: Problem, plan: Record, customer: int, bound: float) -> int:
    """Return the cheapest spare kind that serves the customer alone below `bound`, or -1."""
    best = -1
    for kind in range(len(problem.kinds)):
        cost = _cost_alone(problem, customer, kind)
        if (plan.spare[kind] > 0) & (cost < bound):
            best = kind
            bound = cost
    return best


@hook(plain=lambda problem, site: site.round_trip)
def _least_alone(problem: Problem, site: Record) -> float:
    """Return a lower bound on the cost of serving the site on a route of its own."""
    return float(site.least_alone)


def _plain_cost_alone(problem: Problem, customer: int, kind: int) -> float:
    site = problem.sites[customer]
    vehicle = problem.kinds[kind]
    way_out = problem.arcs[DEPOT, customer]
    x, y, on_time = serve(problem, vehicle, vehicle.departs, vehicle.departs, way_out, site)
    x, y = arrival_home(vehicle, site, x, y)
    returns = credible(x, y, problem.weight, vehicle.due)
    able = on_time & returns & (site.demand <= vehicle.capacity)
    return float(site.round_trip + vehicle.fixed_cost) if able else math.inf


@hook(plain=_plain_cost_alone)
def _cost_alone(problem: Problem, customer: int, kind: int) -> float:
    """Return what a kind of vehicle costs for the customer alone; infinity if it cannot."""
    return double(problem.rules.pairs[customer, kind].alone)
