"""The ruin step: take strings of customers out of nearby routes, and rejoin the routes anew.

The strings are those of Christiaens and Vanden Berghe's SISR (2020).
"""

from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.fleet import split_off_tail, try_another_vehicle
from fvrptw_fast.kernels.linked.reversal import uncross
from fvrptw_fast.kernels.linked.routes import can_join, cut_out, eject_late
from fvrptw_fast.kernels.linked.rules.access import allowed
from fvrptw_fast.kernels.linked.rules.accounts import changed_routes_hold
from fvrptw_fast.kernels.linked.shipments import evict_split_shipments, shipments_aboard
from fvrptw_fast.kernels.linked.timetable import ON_TIME
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, head_of, in_use, is_end
from fvrptw_fast.kernels.problem import AFTER, AROUND, BEFORE, LIST_LENGTH, Problem, Record
from fvrptw_fast.kernels.rng import below, uniform
from fvrptw_fast.kernels.ruin.reloads import change_a_reload, cross_routes, trip_at_cut

MEAN_REMOVED = 9  # customers a step
SHORT_STRING = 5.0  # many short strings suit full vehicles
LONG_STRING = 15.0  # a few long ones change the shape of routes
LONG_RATE = 0.4  # share of steps that take long strings
LONG_ROUTE = 100  # customers; a longer route may pass one place more than once
CHOOSY_RATE = 0.7  # share of steps that ruin only where time and vehicle would let the centre go
SPARING_RATE = 0.35  # share of strings that leave some customers in their middle
MOST_SPARED = 5
TAIL_EXCHANGE_RATE = 0.8
MOST_SHED = 2  # a tail exchange may overload by so many typical demands, which are then shed
MOST_SPLIT = 2  # shipments that it may tear apart, which then go to the pool
SPLIT_RATE = 0.12  # share of the other steps that give a route's tail to a spare vehicle
ROOM_REACH = 16  # neighbours among which `make_room` looks
ROOM_STRING = 3  # the most customers that it removes
# Shares of steps, where vehicles differ or have a fixed cost.
EMPTY_ROUTE_RATE = 0.04
OTHER_VEHICLE_RATE = 0.15


@inline
def ruin(problem: Problem, lane: Record, centre: int) -> None:
    """Move customers near the centre to the pool, and perhaps change routes or vehicles there."""
    gaps = lane.insertion
    plan = lane.plan
    mixed = len(problem.kinds) > 1
    if (mixed or problem.kinds[0].fixed_cost > 0) and uniform(lane) < EMPTY_ROUTE_RATE:
        route = plan.visits[centre].route
        if route != NO_ROUTE and plan.routes[route].size <= LIST_LENGTH:
            late = cut_out(problem, plan, head_of(route), plan.routes[route].size)
            eject_late(problem, plan, late)
    _remove_strings(problem, lane, centre)
    if gaps.cut_count > 1 and uniform(lane) < TAIL_EXCHANGE_RATE:
        _exchange_tails(problem, lane)
    elif gaps.cut_count > 0 and in_use(plan, gaps.cuts[0]) and uniform(lane) < SPLIT_RATE:
        split_off_tail(problem, plan, gaps.cuts[0], below(lane, len(problem.kinds)))
    if mixed and gaps.cut_count > 0 and uniform(lane) < OTHER_VEHICLE_RATE:
        route = trip_at_cut(problem, plan, gaps.cuts[below(lane, gaps.cut_count)])
        if plan.routes[route].size > 0:
            try_another_vehicle(problem, lane, route)
    change_a_reload(problem, lane)
    evict_split_shipments(problem, plan)


@helper
def make_room(problem: Problem, lane: Record, customer: int) -> bool:
    """Remove a short string from an untouched route near the customer. Return whether one was."""
    gaps = lane.insertion
    plan = lane.plan
    neighbours = problem.neighbours[customer, BEFORE if uniform(lane) < 0.5 else AFTER]
    for rank in range(ROOM_REACH):
        other = neighbours[rank].site
        route = plan.routes[plan.visits[other].route]
        if route.size > 0 and not route.logged and allowed(problem, route.kind, customer):
            length = 1 + below(lane, min(ROOM_STRING, route.size))
            gaps.cuts[gaps.cut_count] = _remove_string(problem, lane, other, length)
            gaps.cut_count += 1
            evict_split_shipments(problem, plan)
            changed_routes_hold(problem, plan)  # only to settle their figures
            return True
    return False


@inline
def _remove_strings(problem: Problem, lane: Record, centre: int) -> None:
    """Remove a string from each of a few routes near the centre, and more from a long route."""
    gaps = lane.insertion
    plan = lane.plan
    longest = LONG_STRING if uniform(lane) < LONG_RATE else SHORT_STRING
    longest = min(longest, lane.region.size / max(plan.vehicles_used, 1))
    strings = 1 + int(uniform(lane) * max(4 * MEAN_REMOVED / (1 + longest) - 1, 1.0))
    which = AROUND
    is_choosy = uniform(lane) < CHOOSY_RATE
    if is_choosy:
        which = BEFORE if uniform(lane) < 0.5 else AFTER
    gaps.cut_count = 0
    neighbours = problem.neighbours[centre, which]
    for rank in range(-1, min(LIST_LENGTH, len(problem.sites))):
        customer = centre if rank < 0 else neighbours[rank].site
        route = plan.routes[plan.visits[customer].route]
        is_open = route.size > (LONG_ROUTE if route.logged else 0)
        if is_open and (not is_choosy or allowed(problem, route.kind, centre)):
            length = 1 + int(uniform(lane) * min(longest, route.size))
            gaps.cuts[gaps.cut_count] = _remove_string(problem, lane, customer, length)
            gaps.cut_count += 1
            if gaps.cut_count == strings:
                break


@inline
def _remove_string(problem: Problem, lane: Record, customer: int, length: int) -> int:
    """Remove `length` customers round this one, perhaps sparing some in the middle.

    Return the visit before the last cut.
    """
    plan = lane.plan
    size = plan.routes[plan.visits[customer].route].size
    spared = 0
    part = length
    if 1 < length < size and uniform(lane) < SPARING_RATE:
        spared = 1 + below(lane, min(size - length, MOST_SPARED))
        part = 1 + below(lane, length - 1)
    before = _span_start(problem, lane, customer, length + spared)
    late = cut_out(problem, plan, before, part)
    if spared and late == ON_TIME:
        for _ in range(spared):
            before = plan.visits[before].next
        late = cut_out(problem, plan, before, length - part)
    if late != ON_TIME:
        eject_late(problem, plan, late)
    return before


@inline
def _span_start(problem: Problem, lane: Record, customer: int, span: int) -> int:
    """Return the visit before a random run of `span` customers that includes this one."""
    visits = lane.plan.visits
    last = customer
    before = lane.plan.visits[customer].previous
    covered = 1
    ahead = 1 + below(lane, span)
    while covered < ahead and not is_end(problem, visits[visits[last].next]):
        covered = covered + 1
        last = visits[last].next
    while covered < span and not is_end(problem, visits[before]):
        covered = covered + 1
        before = visits[before].previous
    return int(before)


@helper
def _exchange_tails(problem: Problem, lane: Record) -> None:
    """Cross the first ruined route at its cut, with itself or with the first route that can."""
    gaps = lane.insertion
    plan = lane.plan
    one = gaps.cuts[0]
    if not in_use(plan, one):
        return
    for cut in range(1, gaps.cut_count):
        other = gaps.cuts[cut]
        first = plan.visits[one]
        second = plan.visits[other]
        if first.route == second.route:
            if one != other and uncross(problem, plan, one, other):
                return
        elif (
            in_use(plan, other)
            and can_join(problem, plan, one, second.next)
            and can_join(problem, plan, other, first.next)
        ):
            extra = _load_after(problem, plan, other) - _load_after(problem, plan, one)
            excess = max(
                extra - plan.routes[first.route].room, -extra - plan.routes[second.route].room
            )
            split = shipments_aboard(problem, plan, one) + shipments_aboard(problem, plan, other)
            if excess <= MOST_SHED * problem.typical_demand and split <= MOST_SPLIT:
                cross_routes(problem, lane, one, other)
                return


@inline
def _load_after(problem: Problem, plan: Record, index: int) -> float:
    """Return the demand of the customers after a visit."""
    load = 0.0
    index = plan.visits[index].next
    while not is_end(problem, plan.visits[index]):
        load = load + problem.sites[index].demand
        index = plan.visits[index].next
    return load
