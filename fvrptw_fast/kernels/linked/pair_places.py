"""Finds the cheapest places for the two ends of a shipment in one trip, in two passes over it.

The first pass runs backwards and reads no road. It screens each place for each end, and notes the
least that the destination would cost from there on. The second runs forwards from each place that
is left for the origin. It carries a few candidates, each with the detour and the delay that it has
caused so far, and drops one that is late, too dear, or beaten by another.
"""

from fvrptw_fast.kernels.arithmetic import earlier, later, quantile
from fvrptw_fast.kernels.jit import choose, double, inline, wide
from fvrptw_fast.kernels.linked.rules import accounts
from fvrptw_fast.kernels.linked.rules.exact import NO_RELOAD, Insertion
from fvrptw_fast.kernels.linked.rules.windows import attend
from fvrptw_fast.kernels.linked.timetable import rest_holds
from fvrptw_fast.kernels.linked.visits import NOWHERE, head_of, is_end, tail_of
from fvrptw_fast.kernels.problem import NEVER, Problem, Record
from fvrptw_fast.kernels.rng import uniform
from fvrptw_fast.kernels.travel import arrival, leg_time, onward_arrival

MOST_CARRIED = 8  # candidates for the origin's place
BLINK_RATE = 0.02  # share of the cheapest places that are overlooked


@inline
def cheapest_in_trip(
    problem: Problem, lane: Record, trip: int, best: Insertion, bound: float
) -> tuple[Insertion, float]:
    """Return the trip's cheapest places for `best.customer` and their cost, or else those given."""
    plan = lane.plan
    origin = best.customer
    due = problem.sites[problem.sites[origin].partner].due
    vehicle = problem.kinds[plan.routes[trip].kind]
    count = 0
    place = _survey(problem, plan, trip, origin, bound)
    while place != NOWHERE:
        before = plan.visits[place]
        if plan.prospects[place].next_origin == place:
            count = _begin(problem, plan, vehicle, place, origin, count)
        best, bound = _finish(problem, lane, vehicle, place, count, best, bound)
        count = _carry_on(problem, plan, vehicle, before, count, due, bound)
        place = wide(before.next if count else plan.prospects[before.next].next_origin)
    return best, bound


@inline
def _survey(problem: Problem, plan: Record, trip: int, origin: int, bound: float) -> int:
    """Fill in the trip's prospects. Return the first place that is left for the origin, or NOWHERE.

    The loop is branch-free.
    """
    route = plan.routes[trip]
    vehicle = problem.kinds[route.kind]
    first = problem.sites[origin]
    destination = first.partner
    second = problem.sites[destination]
    pace = leg_time(vehicle, problem.least_time)
    # By a shortcut, one end may make time for the other. Then the old times bound nothing.
    gain = NEVER if problem.rules.shortcuts else 0.0
    from_origin, to_origin = problem.lengths[0, origin], problem.lengths[-1, origin]
    from_destination = problem.lengths[0, destination]
    to_destination = problem.lengths[-1, destination]
    between = from_origin[destination]
    loads = problem.rules.loads
    # What could still be put aboard with the shipment, in the first dimension.
    room = vehicle.capacity - route.loads[0, 1] - loads[origin, 0, 1]

    next_origin = NOWHERE
    least = NEVER
    place = tail_of(trip)
    plan.prospects[place].next_origin = NOWHERE
    after = plan.visits[place]
    while place != head_of(trip) and after.limit_z + gain >= first.opens:
        place = wide(after.previous)
        before = plan.visits[place]
        leaves = quantile(before.x, before.y, problem.weight)
        way_in, way_out = to_origin[before.site], from_origin[after.site]
        last_in, last_out = to_destination[before.site], from_destination[after.site]
        fits = room >= 0
        limit = after.limit_z + gain
        may_begin = fits & _is_timely(first, leaves + pace * way_in, limit - pace * way_out)
        may_end = _is_timely(second, leaves - gain + pace * last_in, limit - pace * last_out)
        ending = choose(fits & may_end, double(last_in + last_out - before.leg), NEVER)
        together = choose(may_end, double(way_in + between + last_out - before.leg), NEVER)
        apart = way_in + way_out - before.leg + least
        is_hopeful = may_begin & _is_below(vehicle, earlier(together, apart), bound)
        next_origin += is_hopeful * (place - next_origin)
        least = choose(fits, earlier(least, ending), NEVER)
        prospect = plan.prospects[place]
        prospect.ending, prospect.least, prospect.next_origin = ending, least, next_origin
        room += loads[before.site, 0, 1] - loads[before.site, 0, 0]
        after = before
    return next_origin


@inline
def _is_timely(site: Record, arrives: float, must_leave: float) -> bool:
    """Return whether a stop can be served between these two times. Branch-free."""
    return bool((arrives <= site.due) & (later(arrives, site.opens) + site.service <= must_leave))


@inline
def _is_below(vehicle: Record, detour: float, bound: float) -> bool:
    """Return whether a detour is possible, and costs less than `bound`. Branch-free."""
    return bool((detour < NEVER / 2) & (vehicle.distance_cost * detour < bound))


@inline
def _begin(
    problem: Problem, plan: Record, vehicle: Record, place: int, origin: int, count: int
) -> int:
    """Add the candidate that has the origin after this place, if that is on time."""
    before = plan.visits[place]
    way_in = problem.arcs[before.site, origin]
    x, y = arrival(problem, vehicle, way_in, before.x, before.y)
    new = plan.carried[count]
    new.x, new.y, on_time = attend(problem, origin, x, y)
    new.detour, new.place, new.here = way_in.distance, place, origin
    return count + int(on_time)


@inline
def _finish(
    problem: Problem,
    lane: Record,
    vehicle: Record,
    place: int,
    count: int,
    best: Insertion,
    bound: float,
) -> tuple[Insertion, float]:
    """Try each candidate with the destination after this place, and return the best so far."""
    plan = lane.plan
    destination = problem.sites[best.customer].partner
    before = plan.visits[place]
    after = plan.visits[before.next]
    way_out = problem.arcs[destination, after.site]
    ending = plan.prospects[place].ending
    for index in range(count if ending < NEVER else 0):
        candidate = plan.carried[index]
        if candidate.place != place and not _is_below(vehicle, candidate.detour + ending, bound):
            continue
        way_in = problem.arcs[candidate.here, destination]
        detour = candidate.detour + way_in.distance + way_out.distance - before.leg
        x, y = arrival(problem, vehicle, way_in, candidate.x, candidate.y)
        x, y, on_time = attend(problem, destination, x, y)
        x, y = arrival(problem, vehicle, way_out, x, y)
        cost = vehicle.distance_cost * detour
        if on_time & rest_holds(after, x, y, problem.weight) & (cost < bound):
            insertion = Insertion(best.customer, wide(candidate.place), place, NO_RELOAD)
            cost = accounts.confirmed_price(problem, plan, insertion, cost)
            if cost < bound and uniform(lane) >= BLINK_RATE:
                best = insertion
                bound = cost
    return best, bound


@inline
def _carry_on(
    problem: Problem,
    plan: Record,
    vehicle: Record,
    before: Record,
    count: int,
    due: float,
    bound: float,
) -> int:
    """Drive the candidates on to the next stop, and return how many are still worth carrying."""
    after = plan.visits[before.next]
    if is_end(problem, after):
        return 0
    least = plan.prospects[before.next].least
    kept = 0
    for index in range(count):
        candidate = plan.carried[index]
        detour = candidate.detour
        if candidate.here == before.site:
            x, y = onward_arrival(problem, vehicle, before, candidate.x, candidate.y)
        else:
            way_out = problem.arcs[candidate.here, after.site]
            detour += double(way_out.distance) - before.leg
            x, y = arrival(problem, vehicle, way_out, candidate.x, candidate.y)
        is_hopeful = problem.rules.shortcuts | rest_holds(after, x, y, problem.weight)
        x, y, on_time = attend(problem, after.site, x, y)
        if on_time & is_hopeful & (x <= due) & _is_below(vehicle, detour + least, bound):
            kept = _carry(problem, plan, kept, x, y, detour, candidate.place, after.site)
    return kept


@inline
def _carry(
    problem: Problem,
    plan: Record,
    count: int,
    x: float,
    y: float,
    detour: float,
    place: int,
    here: int,
) -> int:
    """Add a candidate to the first `count` unless one beats it, and return the new count."""
    carried = plan.carried
    dearest = 0
    for index in range(count):
        other = carried[index]
        beats = (other.detour <= detour) & (other.x <= x) & (other.y <= y)
        if beats and not problem.rules.confirmed:  # or the exact pass might refuse the other alone
            return count
        if other.detour > carried[dearest].detour:
            dearest = index
    if count == MOST_CARRIED and detour >= carried[dearest].detour:
        return count
    new = carried[dearest if count == MOST_CARRIED else count]
    new.x, new.y, new.detour, new.place, new.here = x, y, detour, place, here
    return min(count + 1, MOST_CARRIED)
