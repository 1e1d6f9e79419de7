"""The descent's moves. Between routes, each is priced and tested in O(1) before it is made.

A segment is given by the visit before it and by its length, which may be 0. Each move returns
whether it was made.
"""

from fvrptw_fast.kernels.jit import double, helper, inline
from fvrptw_fast.kernels.linked.journal import commit, roll_back
from fvrptw_fast.kernels.linked.links import link
from fvrptw_fast.kernels.linked.routes import can_join, reschedule, swap_tails
from fvrptw_fast.kernels.linked.timetable import rest_holds
from fvrptw_fast.kernels.linked.visits import head_of, tail_of, vehicle_at
from fvrptw_fast.kernels.problem import CLOSED, DEPOT, IMPROVEMENT, Problem, Record
from fvrptw_fast.kernels.travel import arrival, serve

Leaving = tuple[float, float, int]  # when a vehicle sets off, as (x, y), and from which site

NO_VISIT = 0


@helper
def number_route(problem: Problem, lane: Record, route: int) -> None:
    """Fill in the running totals along a route, and mark the route as changed."""
    plan = lane.plan
    index = head_of(route)
    rank = 0
    load = 0.0
    forward = 0.0
    backward = 0.0
    while True:
        total = lane.descent.totals[index]
        visit = plan.visits[index]
        total.rank = rank
        total.load = load
        total.forward = forward
        total.backward = backward
        if index == tail_of(route):
            break
        site = plan.visits[visit.next].site
        rank = rank + 1
        load = load + problem.sites[site].demand
        forward = forward + visit.leg
        backward += problem.arcs[site, visit.site].distance
        index = visit.next
    lane.descent.route_changed[route] = lane.descent.moves


@helper
def keep_if_cheaper(problem: Problem, lane: Record, gain: float) -> bool:
    """Commit the change if it saves more than `gain` and every route holds, or else undo it.

    Return whether it was committed.
    """
    plan = lane.plan
    holds = plan.pool_size == 0 and plan.change < -gain
    for entry in range(plan.routes_logged):
        holds &= plan.routes[plan.route_log[entry]].room >= 0
    if not holds:
        roll_back(plan)
        return False
    lane.descent.moves += 1
    for entry in range(plan.routes_logged):
        number_route(problem, lane, plan.route_log[entry])
    commit(plan)
    return True


@inline
def _distance(problem: Problem, plan: Record, origin: int, target: int) -> float:
    return double(problem.arcs[plan.visits[origin].site, plan.visits[target].site].distance)


@inline
def _last_of(plan: Record, before: int, length: int) -> int:
    """Return a segment's last visit, which is `before` if it is empty.

    The result is NO_VISIT if the route ends first.
    """
    for _ in range(length):
        before = plan.visits[before].next
        if plan.visits[before].site == DEPOT:
            return NO_VISIT
    return before


@inline
def _bridge(
    problem: Problem, plan: Record, origin: int, before: int, last: int, target: int
) -> float:
    """Return the distance from `origin` to a segment, plus that from its end to `target`."""
    if before == last:
        return _distance(problem, plan, origin, target)
    first = plan.visits[before].next
    return _distance(problem, plan, origin, first) + _distance(problem, plan, last, target)


@inline
def _leaving(plan: Record, index: int) -> Leaving:
    return plan.visits[index].x, plan.visits[index].y, int(plan.visits[index].site)


@helper
def _through(
    problem: Problem,
    plan: Record,
    vehicle: Record,
    leaving: Leaving,
    before: int,
    last: int,
    backwards: bool,
) -> Leaving:
    """Drive on through the visits after `before` up to `last`, in either direction.

    If one of them is late, the time that is returned is CLOSED.
    """
    x, y, here = leaving

    index, stop = plan.visits[before].next, plan.visits[last].next
    if backwards:
        index, stop = last, before
    while index != stop and x < CLOSED:
        arc = problem.arcs[here, index]
        x, y, on_time = serve(problem, vehicle, x, y, arc, problem.sites[index])
        here = index
        index = plan.visits[index].previous if backwards else plan.visits[index].next
        if not on_time:
            x = y = CLOSED
    return x, y, here


@inline
def _reaches(problem: Problem, plan: Record, leaving: Leaving, target: int) -> bool:
    """Return whether the target's route stays on time, if its vehicle comes from there."""
    x, y, here = leaving
    visit = plan.visits[target]
    x, y = arrival(problem, vehicle_at(problem, plan, visit), problem.arcs[here, visit.site], x, y)
    return rest_holds(visit, x, y, problem.weight)


@inline
def _saved_if_empty(problem: Problem, route: Record, size: int) -> float:
    """Return the fixed cost that is saved if the route's size becomes `size`."""
    return double(problem.kinds[route.kind].fixed_cost) if size == 0 else 0.0


@inline
def exchange(problem: Problem, lane: Record, one: int, ones: int, other: int, others: int) -> bool:
    """Exchange two segments. That is a swap at lengths 1 and 1, and Or-opt if one is empty."""
    plan = lane.plan
    totals = lane.descent.totals
    same = plan.visits[one].route == plan.visits[other].route
    if same:
        if totals[one].rank > totals[other].rank:
            one, other = other, one
            ones, others = others, ones
        between = totals[other].rank - totals[one].rank - ones
        if between == 0 and ones and others:  # side by side: the first just moves past the second
            other = _last_of(plan, other, others)
            others = 0
        elif between <= 0:
            return False
    one_last = _last_of(plan, one, ones)
    other_last = _last_of(plan, other, others)
    if one_last == NO_VISIT or other_last == NO_VISIT:
        return False
    one_after = plan.visits[one_last].next
    other_after = plan.visits[other_last].next
    route = plan.routes[plan.visits[one].route]
    other_route = plan.routes[plan.visits[other].route]

    old = double(plan.visits[one].leg) + plan.visits[other].leg
    old += plan.visits[one_last].leg if ones else 0.0
    old += plan.visits[other_last].leg if others else 0.0
    if not same:
        extra = (
            totals[other_last].load - totals[other].load - totals[one_last].load + totals[one].load
        )
        if extra > route.room or -extra > other_route.room:
            return False
        old += _saved_if_empty(problem, route, route.size - ones + others)
        old += _saved_if_empty(problem, other_route, other_route.size - others + ones)
    new = _bridge(problem, plan, one, other, other_last, one_after)
    new += _bridge(problem, plan, other, one, one_last, other_after)
    if new >= IMPROVEMENT * old or not _exchange_on_time(
        problem, plan, one, one_last, other, other_last
    ):
        return False
    _relink(problem, plan, one, one_last, other, other_last)
    return keep_if_cheaper(problem, lane, (1 - IMPROVEMENT) * old)


@helper
def _exchange_on_time(
    problem: Problem, plan: Record, one: int, one_last: int, other: int, other_last: int
) -> bool:
    """Return whether the routes would be on time with the two segments exchanged."""
    vehicle = vehicle_at(problem, plan, plan.visits[one])
    leaving = _through(problem, plan, vehicle, _leaving(plan, one), other, other_last, False)
    if plan.visits[one].route == plan.visits[other].route:
        leaving = _through(problem, plan, vehicle, leaving, one_last, other, False)
    elif _reaches(problem, plan, leaving, plan.visits[one_last].next):
        vehicle = vehicle_at(problem, plan, plan.visits[other])
        leaving = _leaving(plan, other)
    else:
        return False
    leaving = _through(problem, plan, vehicle, leaving, one, one_last, False)
    return _reaches(problem, plan, leaving, plan.visits[other_last].next)


@helper
def _relink(
    problem: Problem, plan: Record, one: int, one_last: int, other: int, other_last: int
) -> None:
    """Exchange two segments in the linked plan, and reschedule their routes."""
    route = plan.visits[one].route
    other_route = plan.visits[other].route
    one_first = plan.visits[one].next
    one_after = plan.visits[one_last].next
    other_first = plan.visits[other].next
    other_after = plan.visits[other_last].next
    link(problem, plan, one, other_first if other != other_last else one_after)
    link(problem, plan, other, one_first if one != one_last else other_after)
    if other != other_last:
        link(problem, plan, other_last, one_after)
    if one != one_last:
        link(problem, plan, one_last, other_after)
    reschedule(problem, plan, route)
    if other_route != route:
        reschedule(problem, plan, other_route)


@inline
def exchange_tails(problem: Problem, lane: Record, one: int, other: int) -> bool:
    """Exchange all that follows two visits of different routes (2-opt*)."""
    plan = lane.plan
    totals = lane.descent.totals
    first = plan.visits[one]
    second = plan.visits[other]
    route = plan.routes[first.route]
    other_route = plan.routes[second.route]
    moved = other_route.size - totals[other].rank - route.size + totals[one].rank
    old = double(first.leg) + second.leg + _saved_if_empty(problem, route, route.size + moved)
    old += _saved_if_empty(problem, other_route, other_route.size - moved)
    new = _distance(problem, plan, one, second.next) + _distance(problem, plan, other, first.next)
    if new >= IMPROVEMENT * old:
        return False
    extra = totals[tail_of(second.route)].load - totals[other].load
    extra -= totals[tail_of(first.route)].load - totals[one].load
    if extra > route.room or -extra > other_route.room:
        return False
    # A tail's limits hold for its own vehicle's deadline. With another, only a trial can tell.
    if problem.kinds[route.kind].due == problem.kinds[other_route.kind].due and not (
        can_join(problem, plan, one, second.next) and can_join(problem, plan, other, first.next)
    ):
        return False
    swap_tails(problem, plan, one, other)
    return keep_if_cheaper(problem, lane, (1 - IMPROVEMENT) * old)


@helper
def reverse(problem: Problem, lane: Record, before: int, last: int) -> bool:
    """Drive the visits after `before` up to `last` the other way round (2-opt)."""
    plan = lane.plan
    totals = lane.descent.totals
    first = plan.visits[before].next
    after = plan.visits[last].next
    old = (
        double(plan.visits[before].leg)
        + plan.visits[last].leg
        + totals[last].forward
        - totals[first].forward
    )
    new = _distance(problem, plan, before, last) + _distance(problem, plan, first, after)
    if new + totals[last].backward - totals[first].backward >= IMPROVEMENT * old:
        return False
    vehicle = vehicle_at(problem, plan, plan.visits[before])
    leaving = _through(problem, plan, vehicle, _leaving(plan, before), before, last, True)
    if not _reaches(problem, plan, leaving, after):
        return False
    here = before
    index = last
    while index != before:
        following = plan.visits[index].previous
        link(problem, plan, here, index)
        here = index
        index = following
    link(problem, plan, first, after)
    reschedule(problem, plan, plan.visits[before].route)
    return keep_if_cheaper(problem, lane, (1 - IMPROVEMENT) * old)
