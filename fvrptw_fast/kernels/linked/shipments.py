"""Removes and inserts the two ends of a shipment as a pair."""

from fvrptw_fast.kernels.jit import day_hook, helper, inline, wide
from fvrptw_fast.kernels.linked.links import splice_in
from fvrptw_fast.kernels.linked.openings import open_for
from fvrptw_fast.kernels.linked.pair_places import cheapest_in_trip
from fvrptw_fast.kernels.linked.routes import cut_out, eject_late, wait_for_goods
from fvrptw_fast.kernels.linked.rules import accounts
from fvrptw_fast.kernels.linked.rules.exact import NO_RELOAD, Insertion
from fvrptw_fast.kernels.linked.rules.optional import weight_of
from fvrptw_fast.kernels.linked.timetable import ON_TIME, pull_limits, push_times
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE, NOWHERE, head_of, is_end, tail_of
from fvrptw_fast.kernels.problem import AFTER, BEFORE, Problem, Record

NEAR_RANKS = 4  # neighbours on each side of each end, whose trips are tried


@day_hook(otherwise=lambda problem, plan: None)
def evict_split_shipments(problem: Problem, plan: Record) -> None:
    """Move to the pool each end of a shipment that a change has left without the other."""
    pooled = -1
    while problem.rules.shipments and pooled != plan.pool_size:
        pooled = plan.pool_size
        for entry in range(plan.routes_logged):
            pooled += _evict_from(problem, plan, plan.route_log[entry])


@helper
def _evict_from(problem: Problem, plan: Record, trip: int) -> int:
    """Evict the ends whose partner is not in its place in the trip, and return how many.

    If that makes others late, they go too, and are not counted.
    """
    plan.last_mark += 1
    evicted = 0
    index = wide(plan.visits[head_of(trip)].next)
    while index != tail_of(trip):
        site = problem.sites[index]
        following = wide(plan.visits[index].next)
        plan.marks[index] = plan.last_mark
        is_apart = plan.visits[site.partner].route != trip
        comes_first = plan.marks[site.partner] != plan.last_mark
        if (site.is_origin & is_apart) | (site.is_destination & (is_apart | comes_first)):
            evicted += 1
            late = cut_out(problem, plan, plan.visits[index].previous, 1)
            if late != ON_TIME:
                eject_late(problem, plan, late)
                break
        index = following
    return evicted


@day_hook(otherwise=lambda problem, plan: None)
def pool_destinations(problem: Problem, plan: Record) -> None:
    """Add to a pool of absent customers the other ends of their shipments."""
    for position in range(plan.pool_size):
        site = problem.sites[plan.pool[position]]
        plan.pool[plan.pool_size] = site.partner
        plan.pool_size += site.is_origin


@day_hook(otherwise=lambda problem, plan, cut: 0)
def shipments_aboard(problem: Problem, plan: Record, cut: int) -> int:
    """Return how many shipments the vehicle has aboard when it leaves this visit."""
    aboard = 0
    while problem.rules.shipments and not is_end(problem, plan.visits[cut]):
        aboard += weight_of(problem, cut) - 1
        cut = plan.visits[cut].previous
    return aboard


@helper
def place_shipment(
    problem: Problem, lane: Record, origin: int, bound: float, anywhere: bool
) -> bool:
    """Insert a shipment at its cheapest places below `bound`, and return whether there were any.

    Unless it may go `anywhere`, only the trips that have changed or that pass nearby are tried.
    """
    plan = lane.plan
    count = _list_all_trips(lane) if anywhere else _list_trips_nearby(problem, lane, origin)
    best = Insertion(origin, NOWHERE, NOWHERE, NO_RELOAD)
    for listed in range(count):
        trip = lane.insertion.places[listed]
        route = plan.routes[trip]
        has_two_stops_left = route.size + 2 <= problem.kinds[route.kind].max_stops
        if has_two_stops_left and accounts.may_take(problem, route, origin, bound):
            best, bound = cheapest_in_trip(problem, lane, trip, best, bound)
    if open_for(problem, lane, origin, bound):
        return True
    if best.place != NOWHERE:
        _insert(problem, plan, best)
    return best.place != NOWHERE


@inline
def _list_all_trips(lane: Record) -> int:
    count = 0
    for trip in range(FIRST_ROUTE, lane.plan.route_count):
        lane.insertion.places[count] = trip
        count += lane.plan.routes[trip].size > 0
    return count


@inline
def _list_trips_nearby(problem: Problem, lane: Record, origin: int) -> int:
    plan = lane.plan
    plan.last_mark += 1
    count = 0
    for entry in range(plan.routes_logged):
        count = _list_trip(lane, plan.route_log[entry], count)
    for rank in range(NEAR_RANKS):
        for end in (origin, wide(problem.sites[origin].partner)):
            for side in (BEFORE, AFTER):
                neighbour = plan.visits[problem.neighbours[end, side, rank].site]
                count = _list_trip(lane, neighbour.route, count)
    return count


@inline
def _list_trip(lane: Record, trip: int, count: int) -> int:
    """List the trip unless it is empty or listed already, and return the new count. Branch-free."""
    plan = lane.plan
    is_new = plan.marks[head_of(trip)] != plan.last_mark
    plan.marks[head_of(trip)] = plan.last_mark
    lane.insertion.places[count] = trip
    return count + int(is_new & (plan.routes[trip].size > 0))


@inline
def _insert(problem: Problem, plan: Record, insertion: Insertion) -> None:
    """Insert both ends, and update the trip's times, limits and figures."""
    origin, place, partner_place, _ = insertion
    destination = wide(problem.sites[origin].partner)
    if partner_place == place:
        partner_place = origin
    stops = (place, origin), (partner_place, destination)
    for before, stop in stops:
        accounts.note_stop(problem, plan, before, stop)
        splice_in(problem, plan, before, stop)
    for stop in (destination, origin):
        pull_limits(problem, plan, stop)
    late = ON_TIME
    for before, stop in stops:
        if late == ON_TIME:
            late = wait_for_goods(problem, plan, stop)
        if late == ON_TIME:
            late = push_times(problem, plan, before)
    if late != ON_TIME:  # only by rounding, at the very edge of a window
        eject_late(problem, plan, late)
    if problem.rules.timed or problem.rules.has_terms:
        accounts.holds(problem, plan, plan.visits[place].route)
