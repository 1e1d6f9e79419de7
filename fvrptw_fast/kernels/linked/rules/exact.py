"""The exact pass, which judges a vehicle's whole day as it is, or as an insertion would leave it.

The day is first laid out as a list of sites in `plan.day`. The rules then read that list alone.
"""

from typing import NamedTuple

from fvrptw_fast.kernels.jit import field_hook, inline, traffic_hook
from fvrptw_fast.kernels.linked.rules import corners, labels, length, loads, pins, terms
from fvrptw_fast.kernels.linked.rules.duration import LATE, Time
from fvrptw_fast.kernels.linked.visits import (
    NO_ROUTE,
    NOWHERE,
    first_trip,
    head_of,
    tail_of,
    trip_after,
)
from fvrptw_fast.kernels.problem import NO_PARTNER, Problem, Record

NO_RELOAD = -1


def _least_at_any_hour(
    problem: Problem, plan: Record, kind: int, length: int, known: float, is_quote: bool
) -> tuple[float, Time]:
    return labels.least_duration(problem, plan, kind, length)


least_duration = traffic_hook(otherwise=_least_at_any_hour)(corners.least_duration)


@field_hook("departure", otherwise=lambda day: 0.0)
def _known_departure(day: Record) -> float:
    return float(day.departure)


class Insertion(NamedTuple):
    """Where a customer goes, with the other end of its shipment if it has one."""

    customer: int
    place: int  # the visit that it follows
    partner_place: int  # the same visit or a later one
    # If it goes on a trip of its own, the depot of the new reload. That trip comes before the
    # place's if the place is a head, and after it if the place is its last customer.
    reload: int


@inline
def beside(customer: int, place: int) -> Insertion:
    """Return the insertion of a customer that has no partner, in a trip that there is."""
    return Insertion(customer, place, place, NO_RELOAD)


@inline
def duration_as_it_is(problem: Problem, plan: Record, trip: int) -> tuple[float, Time]:
    """Return what `least_duration` does for the day of this trip, or LATE if it breaks a rule."""
    count = _lay_out(problem, plan, trip, beside(NO_PARTNER, NOWHERE))
    day = plan.routes[first_trip(plan, trip)]
    return _judge(problem, plan, day.kind, count, _known_departure(day), False)


@inline
def duration_with(problem: Problem, plan: Record, insertion: Insertion) -> float:
    """Return the day's duration after an insertion, or LATE if it would break a rule."""
    trip = plan.visits[insertion.place].route
    count = _lay_out(problem, plan, trip, insertion)
    day = plan.routes[first_trip(plan, trip)]
    return _judge(problem, plan, day.kind, count, _known_departure(day), True)[0]


@inline
def duration_alone(problem: Problem, plan: Record, customer: int, kind: int) -> float:
    """Return the duration of a day with this customer or shipment alone, or LATE."""
    count = _add(plan, 0, problem.kinds[kind].start)
    count = _add(plan, count, customer)
    count = _add_partner(problem, plan, count, customer)
    count = _add(plan, count, problem.kinds[kind].end)
    return _judge(problem, plan, kind, count, 0.0, True)[0]


@inline
def _add(plan: Record, count: int, site: int) -> int:
    plan.day[count] = site
    return count + 1


@inline
def _add_partner(problem: Problem, plan: Record, count: int, customer: int) -> int:
    partner = problem.sites[customer].partner
    return count if partner == NO_PARTNER else _add(plan, count, partner)


@inline
def _lay_out(problem: Problem, plan: Record, trip: int, insertion: Insertion) -> int:
    """Write the day of a trip's vehicle into `plan.day`, and return its length."""
    customer, place, partner_place, reload = insertion
    count = 0
    last = trip = first_trip(plan, trip)
    while trip != NO_ROUTE:
        index = head_of(trip)
        while index != tail_of(trip):
            count = _add(plan, count, plan.visits[index].site)
            if index == place:
                if reload != NO_RELOAD and place != head_of(trip):
                    count = _add(plan, count, reload)
                count = _add(plan, count, customer)
            if index == partner_place:
                count = _add_partner(problem, plan, count, customer)
                if reload != NO_RELOAD and place == head_of(trip):
                    count = _add(plan, count, reload)
            index = int(plan.visits[index].next)
        last = trip
        trip = trip_after(plan.routes[trip])
    return _add(plan, count, plan.visits[tail_of(last)].site)


@inline
def _judge(
    problem: Problem, plan: Record, kind: int, count: int, known: float, is_quote: bool
) -> tuple[float, Time]:
    """Test the rules that only a pass over the day can, and then the times.

    Traffic makes use of a `known` departure, and spends less on a quote for an insertion.
    """
    if problem.rules.pins and not pins.day_is_in_order(problem, plan, count):
        return LATE, (0.0, 0.0)
    if problem.rules.has_terms and not terms.lay_out_legs(problem, plan, kind, count):
        return LATE, (0.0, 0.0)
    if problem.rules.reloads or problem.rules.shipments:
        is_within = length.day_is_within(problem, plan, kind, count)
        if not (is_within and loads.day_fits(problem, plan, kind, count)):
            return LATE, (0.0, 0.0)
    return least_duration(problem, plan, kind, count, known, is_quote)
