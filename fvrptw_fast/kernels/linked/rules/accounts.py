"""Asks every rule about a route: what an insertion would cost, and whether the route holds.

An insertion updates the route's figures in O(1). Any other change only marks them as out of date.
One pass over the route then settles them, when they are next needed.
"""

import math

from fvrptw_fast.kernels.arithmetic import earlier
from fvrptw_fast.kernels.jit import day_hook, double, helper, hook, inline, traffic_hook
from fvrptw_fast.kernels.linked.journal import edit_route
from fvrptw_fast.kernels.linked.rules import (
    access,
    duration,
    exact,
    homes,
    length,
    loads,
    optional,
    overtime,
    reloading,
    retiming,
    sizes,
    terms,
)
from fvrptw_fast.kernels.linked.rules.corners import is_small
from fvrptw_fast.kernels.linked.timetable import stays_on_time
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE, NOWHERE, first_trip, holds_vehicle
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record
from fvrptw_fast.kernels.tours import true_cost

REFUSED = math.inf  # the price of a place that breaks a rule


@hook(plain=lambda problem, route: None)
def clear(problem: Problem, route: Record) -> None:
    """Reset the figures of a route whose slot is used anew."""
    route.surcharge = route.change_costs = 0.0
    route.broken = False


@hook(plain=lambda problem, plan, index: None)
def note_change(problem: Problem, plan: Record, index: int) -> None:
    """Mark a route's figures and summaries as out of date."""
    plan.last_version += 1
    plan.routes[index].version = plan.last_version
    plan.routes[index].settled = False
    # Another route may now take its customers and overwrite their summaries, which a roll-back does
    # not restore.
    plan.loads_version[index] = 0
    _forget_schedule(problem, plan, index)


@traffic_hook(otherwise=lambda problem, plan, index: None)
def _forget_schedule(problem: Problem, plan: Record, index: int) -> None:
    plan.schedule_version[index] = 0


@hook(plain=lambda problem, plan, place, customer: None)
def note_insertion(problem: Problem, plan: Record, place: int, customer: int) -> None:
    """Update a route's figures for an insertion that has been priced, and is about to be made."""
    if not problem.rules.per_route:
        return
    index = plan.visits[place].route
    route = plan.routes[index]
    # A figure that falls may lose its precision, so only sums that grow are trusted.
    is_sure = route.settled and route.size > 0 and not route.broken
    distance = route.distance
    if problem.rules.timed and route.size > 0:
        added = duration.added_by(problem, plan, place, customer)
        is_sure &= not duration.is_shortcut(added)
        day = edit_route(plan, first_trip(plan, index))
        is_sure &= _accept_quote(problem, plan, day, place)
        day.busy_x += added[0]
        day.busy_y += added[1]
        _charge(problem, plan, day)
    terms.accept_quote(problem, plan, place)
    note_stop(problem, plan, place, customer)
    route.settled = is_sure and route.distance >= distance


def _accept_duration(problem: Problem, plan: Record, day: Record, place: int) -> bool:
    day.duration = plan.quotes[place]
    return True


@traffic_hook(otherwise=_accept_duration)
def _accept_quote(problem: Problem, plan: Record, day: Record, place: int) -> bool:
    """Give a day the duration that was quoted for a place. Return whether it is the least."""
    day.duration = plan.quotes[place]
    day.departure = plan.quoted_departures[place]
    return is_small(problem)


@traffic_hook(otherwise=lambda problem, plan, day: None)
def _note_departure(problem: Problem, plan: Record, day: Record) -> None:
    """Give a day the departure that the exact pass has just found."""
    day.departure = plan.departure


@inline
def note_stop(problem: Problem, plan: Record, place: int, customer: int) -> None:
    """Update all of a route's figures but its duration, for a stop that is about to be added."""
    before = plan.visits[place]
    route = edit_route(plan, before.route)
    if problem.rules.per_route and route.size > 0:
        way_in = problem.arcs[before.site, customer]
        way_out = problem.arcs[customer, plan.visits[before.next].site]
        route.distance += double(way_in.distance) + way_out.distance - before.leg
        route.change_costs += homes.cost_of_stop(problem, route.kind, customer)
        loads.add(problem, route, customer)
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


@inline
def _settle_but_for_time(problem: Problem, plan: Record, index: int) -> None:
    """Recompute a route's distance and loads, and whether those or its stops break a rule."""
    route = plan.routes[index]
    route.settled = True
    route.distance = length.distance_of(plan, index)
    route.change_costs = homes.cost_of_route(problem, plan, index)
    route.duration = 0.0
    fits = loads.settle(problem, plan, index)
    route.broken = route.size > 0 and not (
        fits
        and length.is_within(problem, plan, index)
        and access.first_forbidden(problem, plan, index) == DEPOT
    )


@helper
def _settle_by_timetable(problem: Problem, plan: Record, index: int) -> None:
    route = plan.routes[index]
    _settle_but_for_time(problem, plan, index)
    if problem.rules.timed and route.size > 0:
        route.busy_x, route.busy_y = duration.busy_of(problem, plan, index)
        lasts = duration.as_it_is(problem, plan, index)
        route.broken |= lasts > problem.kinds[route.kind].max_duration
        if lasts < duration.LATE:  # which would swamp the sum of the changes
            route.duration = lasts
    _charge(problem, plan, route)


@day_hook(otherwise=_settle_by_timetable)
@helper
def _settle(problem: Problem, plan: Record, index: int) -> None:
    """Recompute all of a route's figures, and whether it or its vehicle's day breaks a rule."""
    route = plan.routes[index]
    _settle_but_for_time(problem, plan, index)
    if problem.rules.confirmed and route.size > 0:
        lasts, busy = exact.duration_as_it_is(problem, plan, index)
        route.broken |= lasts > problem.kinds[route.kind].max_duration
        route.own_cost = plan.own_cost
        if problem.rules.timed:
            first = edit_route(plan, first_trip(plan, index))
            first.duration = lasts if lasts < duration.LATE else 0.0
            first.busy_x, first.busy_y = busy
            _note_departure(problem, plan, first)
            _charge(problem, plan, first)
    _charge(problem, plan, route)


@inline
def _charge(problem: Problem, plan: Record, route: Record) -> None:
    """Bring the plan's change in cost up to date with the route's figures."""
    kind = problem.kinds[route.kind]
    surcharge = length.surcharge(kind, route.distance) + kind.time_cost * route.duration
    surcharge += route.change_costs + overtime.cost_of(plan, route.duration)
    surcharge += terms.excess(problem, route)
    plan.change += surcharge - route.surcharge
    route.surcharge = surcharge


@hook(plain=lambda problem, route, customer, bound: route.room >= problem.sites[customer].demand)
def may_take(problem: Problem, route: Record, customer: int, bound: float) -> bool:
    """Return whether the route might take the customer below `bound`, without reading a road.

    It is branch-free, but for the tests of which rules are on.
    """
    kind = problem.kinds[route.kind]
    demand = problem.sites[customer].demand
    fits = demand <= route.room
    if problem.rules.resizable:
        fits |= sizes.may_grow(kind, route, demand, bound)
    if problem.rules.restricted:
        fits &= access.allowed(problem, route.kind, customer)
    return bool(fits & (route.size < kind.max_stops))


@hook(plain=lambda problem, plan, place, customer, detour, bound: detour)
def price(
    problem: Problem, plan: Record, place: int, customer: int, detour: float, bound: float
) -> float:
    """Return what it costs to insert the customer after `place`, where it would be on time.

    The place must have passed `may_take`. The result is REFUSED if the insertion would break a
    rule. It may also be REFUSED if it would cost `bound` or more.
    """
    if not reloading.can_wait_for(problem, plan, place, customer):
        return REFUSED
    is_driven = problem.rules.timed or problem.rules.confirmed  # further down
    if problem.rules.looseness and not (is_driven or stays_on_time(problem, plan, place, customer)):
        return REFUSED
    if not problem.rules.per_route:
        return detour
    index = plan.visits[place].route
    route = plan.routes[index]
    kind = problem.kinds[route.kind]
    site = problem.sites[customer]
    cost: float = kind.distance_cost * detour
    if site.demand > route.room:
        cost = sizes.cheapest_size(problem, plan, route, site.demand, detour)[1]
    if problem.rules.change_cost:
        cost += homes.cost_of_stop(problem, route.kind, customer)
        if cost >= bound:
            return REFUSED
    lasted = plan.routes[first_trip(plan, index)].duration
    longest = kind.max_duration
    added = 0.0, 0.0
    if problem.rules.timed:
        if kind.time_cost > 0:
            rate = kind.time_cost + overtime.rate_at(plan, lasted)
            longest = earlier(longest, lasted + (bound - cost) / rate)
        added = duration.added_by(problem, plan, place, customer)
        if duration.at_least(problem, plan, index, added) > longest:
            return REFUSED
    if not (
        length.allows(problem, plan, place, customer, detour)
        and loads.fits(problem, plan, place, customer)
    ):
        return REFUSED
    if not is_driven:
        return cost
    lasts = _duration_with(problem, plan, place, customer, added, longest)
    if lasts > longest:
        return REFUSED
    plan.quotes[place] = lasts
    terms.note_quote(problem, plan, place)
    cost += terms.excess_of_insertion(problem, plan, route, kind.distance_cost * detour)
    return cost + _cost_of_time(plan, kind, lasted, lasts)


@inline
def _cost_of_time(plan: Record, kind: Record, lasted: float, lasts: float) -> float:
    """Return what it costs to change a day's duration from one figure to another."""
    wages: float = kind.time_cost * (lasts - lasted)
    return wages + (overtime.cost_of(plan, lasts) - overtime.cost_of(plan, lasted))


@day_hook(otherwise=duration.with_stop)
def _duration_at_any_hour(
    problem: Problem, plan: Record, place: int, customer: int, added: duration.Time, longest: float
) -> float:
    return exact.duration_with(problem, plan, exact.beside(customer, place))


@traffic_hook(otherwise=_duration_at_any_hour)
def _duration_with(
    problem: Problem, plan: Record, place: int, customer: int, added: duration.Time, longest: float
) -> float:
    """Return the duration with the customer after `place`. Above `longest` it may be wrong."""
    if problem.rules.timed and retiming.suits(problem, plan.routes[plan.visits[place].route]):
        lasts = retiming.duration_with(problem, plan, place, customer, longest)
    else:
        lasts = exact.duration_with(problem, plan, exact.beside(customer, place))
    plan.quoted_departures[place] = plan.departure
    return lasts


@inline
def confirmed_price(
    problem: Problem, plan: Record, insertion: exact.Insertion, driving: float
) -> float:
    """Return what an insertion that has passed its screens costs, or else REFUSED.

    `driving` is the cost of the distance that it adds.
    """
    first = plan.routes[first_trip(plan, plan.visits[insertion.place].route)]
    cost = driving + homes.cost_with_partner(problem, first.kind, insertion.customer)
    if not problem.rules.confirmed:
        return cost
    kind = problem.kinds[first.kind]
    lasts = exact.duration_with(problem, plan, insertion)
    if lasts > kind.max_duration:
        return REFUSED
    cost += terms.excess_of_insertion(problem, plan, first, driving)
    return cost + _cost_of_time(plan, kind, first.duration, lasts)


@hook(plain=lambda problem, plan: plan.cost)
def standing(problem: Problem, plan: Record) -> float:
    """Return the figure by which the plan ranks at its last commit."""
    return overtime.longest_day(plan) if problem.rules.balancing else float(plan.cost)


@hook(plain=lambda problem, plan, tour: true_cost(problem, tour))
def cost_of_plan(problem: Problem, plan: Record, tour: Record) -> float:
    """Return the plan's cost by the instance's own distances. `tour` holds the same plan.

    While the search is balancing, the longest duration takes the place of the cost.
    """
    if problem.rules.balancing:
        return overtime.longest_day(plan)
    cost = optional.penalties(problem, plan)
    for index in range(FIRST_ROUTE, plan.route_count):
        route = plan.routes[index]
        if route.size > 0:
            kind = problem.kinds[route.kind]
            driving = kind.distance_cost * length.true_distance(
                problem, plan, index, NOWHERE, DEPOT
            )
            cost += driving + route.change_costs + terms.excess(problem, route)
            if holds_vehicle(route):
                cost += kind.fixed_cost + kind.time_cost * route.duration
    return cost
