"""Asks every rule about a route: what an insertion would cost, and whether the route holds.

An insertion updates the route's figures in O(1). Any other change only marks them as out of date.
One pass over the route then settles them, when they are next needed.
"""

import math

from fvrptw_fast.kernels.jit import double, helper, hook, inline
from fvrptw_fast.kernels.linked.journal import edit_route
from fvrptw_fast.kernels.linked.rules import access, duration, length, loads, optional, sizes
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record
from fvrptw_fast.kernels.tours import true_cost

REFUSED = math.inf  # the price of a place that breaks a rule


@hook(plain=lambda problem, route: None)
def clear(problem: Problem, route: Record) -> None:
    """Reset the figures of a route whose slot is used anew."""
    route.surcharge = 0.0
    route.broken = False


@hook(plain=lambda problem, plan, index: None)
def note_change(problem: Problem, plan: Record, index: int) -> None:
    """Mark a route's figures and summaries as out of date."""
    plan.last_version += 1
    plan.routes[index].version = plan.last_version
    plan.routes[index].settled = False
    # Another route may now take its customers and overwrite their summaries, which a roll-back does
    # not restore.
    plan.loads_version[index] = plan.times_version[index] = 0


@hook(plain=lambda problem, plan, place, customer: None)
def note_insertion(problem: Problem, plan: Record, place: int, customer: int) -> None:
    """Update a route's figures for an insertion that is about to be made at `place`."""
    before = plan.visits[place]
    route = edit_route(plan, before.route)
    if problem.rules.per_route and route.size > 0:
        way_in = problem.arcs[before.site, customer]
        way_out = problem.arcs[customer, plan.visits[before.next].site]
        detour = double(way_in.distance) + way_out.distance - before.leg
        route.distance = length.with_stop(problem, plan, place, customer, detour)
        loads.add(problem, route, customer)
        if problem.rules.timed:
            route.duration = duration.with_stop(problem, plan, place, customer)
            route.busy = duration.busy_with_stop(problem, plan, place, customer)
        _charge(problem, plan, route)
    note_change(problem, plan, before.route)


@hook(plain=lambda problem, plan, index: True)
def holds(problem: Problem, plan: Record, index: int) -> bool:
    """Settle a route that is in the journal, and return whether it obeys every rule."""
    if problem.rules.per_route and not plan.routes[index].settled:
        _settle(problem, plan, index)
    return not plan.routes[index].broken


@hook(plain=lambda problem, plan: True)
def changed_routes_hold(problem: Problem, plan: Record) -> bool:
    """Settle every route in the journal, and return whether they all obey every rule.

    Even a removal can break a rule, where a way round is shorter than the direct road.
    """
    all_hold = True
    for entry in range(plan.routes_logged):
        route = plan.routes[plan.route_log[entry]]
        all_hold &= holds(problem, plan, plan.route_log[entry]) and (
            route.room >= 0 or not route.size
        )
    return all_hold


@helper
def _settle(problem: Problem, plan: Record, index: int) -> None:
    """Recompute all of a route's figures, and whether it breaks a rule."""
    route = plan.routes[index]
    kind = problem.kinds[route.kind]
    timed = problem.rules.timed and route.size > 0
    lasts = duration.summarise(problem, plan, index) if timed else 0.0
    on_time = lasts < duration.LATE
    route.settled = True
    route.distance = length.distance_of(problem, plan, index, False)
    route.duration = lasts if on_time else 0.0  # LATE would swamp the sum of the changes
    route.busy = duration.busy(problem, plan, index) if timed and on_time else 0.0
    fits = loads.settle(problem, plan, index)
    route.broken = route.size > 0 and not (
        fits
        and lasts <= kind.max_duration
        and length.within(kind, route.distance, route.size)
        and access.first_forbidden(problem, plan, index) == DEPOT
    )
    _charge(problem, plan, route)


@inline
def _charge(problem: Problem, plan: Record, route: Record) -> None:
    """Bring the plan's change in cost up to date with the route's figures."""
    kind = problem.kinds[route.kind]
    surcharge = length.surcharge(kind, route.distance) + kind.time_cost * route.duration
    plan.change += surcharge - route.surcharge
    route.surcharge = surcharge


@hook(plain=lambda problem, route, customer: route.room >= problem.sites[customer].demand)
def may_take(problem: Problem, route: Record, customer: int) -> bool:
    """Return whether the route might take the customer, without reading a road. Branch-free."""
    kind = problem.kinds[route.kind]
    has_room = route.room + kind.headroom >= problem.sites[customer].demand
    return bool(
        has_room & (route.size < kind.max_stops) & access.allowed(problem, route.kind, customer)
    )


@hook(plain=lambda problem, plan, place, customer, detour, bound: detour)
def price(
    problem: Problem, plan: Record, place: int, customer: int, detour: float, bound: float
) -> float:
    """Return what it costs to insert the customer after `place`, where it would be on time.

    The place must have passed `may_take`. The result is REFUSED if the insertion would break a
    rule. It may also be REFUSED if it would cost `bound` or more.
    """
    if not problem.rules.per_route:
        return detour
    route = plan.routes[plan.visits[place].route]
    kind = problem.kinds[route.kind]
    site = problem.sites[customer]
    cost: float = kind.distance_cost * detour
    if site.demand > route.room:
        cost = sizes.cheapest_size(problem, plan, route, site.demand, detour)[1]
    if problem.rules.timed:
        busy = duration.busy_with_stop(problem, plan, place, customer)
        if busy > kind.max_duration or cost + kind.time_cost * (busy - route.duration) >= bound:
            return REFUSED
    distance = length.with_stop(problem, plan, place, customer, detour)
    if not (
        length.within(kind, distance, route.size + 1) and loads.fits(problem, plan, place, customer)
    ):
        return REFUSED
    if not problem.rules.timed:
        return cost
    lasts = duration.with_stop(problem, plan, place, customer)
    if lasts > kind.max_duration:
        return REFUSED
    return float(cost + kind.time_cost * (lasts - route.duration))


@hook(plain=lambda problem, plan, tour: true_cost(problem, tour))
def cost_of_plan(problem: Problem, plan: Record, tour: Record) -> float:
    """Return the plan's cost by the instance's own distances. `tour` holds the same plan."""
    cost = optional.penalties(problem, plan)
    for index in range(FIRST_ROUTE, plan.route_count):
        route = plan.routes[index]
        if route.size > 0:
            kind = problem.kinds[route.kind]
            driving = kind.distance_cost * length.distance_of(problem, plan, index, True)
            cost += kind.fixed_cost + driving + kind.time_cost * route.duration
    return cost
