"""Loads in several dimensions, pickups and shipments.

A run of stops is summed up as a segment: its demands, its pickups and its peak load. Two segments
join in O(1), so an insertion needs no pass over its route. A shipment counts as a pickup at its
origin, and as a negative one at its destination.
"""

from fvrptw_fast.kernels.arithmetic import later
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.visits import head_of, tail_of
from fvrptw_fast.kernels.problem import Problem, Record

Segment = tuple[float, float, float]


@inline
def joined(first: Segment, second: Segment) -> Segment:
    """Return the segment of two runs of stops in a row.

    During the first, the second's demands are aboard too. During the second, so are the first's
    pickups.
    """
    peak = later(first[2] + second[0], second[2] + first[1])
    return first[0] + second[0], first[1] + second[1], peak


@inline
def _of_site(problem: Problem, site: int, dimension: int) -> Segment:
    demand = problem.rules.loads[site, dimension, 0]
    pickup = problem.rules.loads[site, dimension, 1]
    return demand, pickup, later(demand, pickup)


@inline
def _load(stored: Record) -> Segment:
    return stored[0], stored[1], stored[2]


@inline
def _store(stored: Record, segment: Segment) -> None:
    stored[0], stored[1], stored[2] = segment


@helper
def _summarise(problem: Problem, plan: Record, route: int) -> None:
    """Store the segments before and after each place of the route."""
    plan.loads_version[route] = plan.routes[route].version
    for dimension in range(problem.rules.dimensions):
        before = after = (0.0, 0.0, 0.0)
        forward = head_of(route)
        backward = int(plan.visits[tail_of(route)].previous)
        for _ in range(plan.routes[route].size + 1):  # a depot adds nothing
            before = joined(before, _of_site(problem, plan.visits[forward].site, dimension))
            _store(plan.loads[dimension, forward].before, before)
            _store(plan.loads[dimension, backward].after, after)
            after = joined(_of_site(problem, plan.visits[backward].site, dimension), after)
            forward = int(plan.visits[forward].next)
            backward = int(plan.visits[backward].previous)


@inline
def settle(problem: Problem, plan: Record, index: int) -> bool:
    """Total a route's loads, and return whether they fit."""
    route = plan.routes[index]
    fits = True
    for dimension in range(problem.rules.dimensions):
        whole = (0.0, 0.0, 0.0)
        customer = int(plan.visits[head_of(index)].next)
        for _ in range(route.size):
            whole = joined(whole, _of_site(problem, customer, dimension))
            customer = int(plan.visits[customer].next)
        route.loads[dimension, 0] = whole[0]
        route.loads[dimension, 1] = whole[1]
        fits &= whole[2] <= problem.kinds[route.kind].capacities[dimension]
    return fits


@helper
def day_fits(problem: Problem, plan: Record, kind: int, count: int) -> bool:
    """Return whether the loads fit on each trip among the first `count` sites of `plan.day`."""
    for dimension in range(problem.rules.dimensions):
        trip = (0.0, 0.0, 0.0)
        for position in range(1, count):
            site = plan.day[position]
            if site >= problem.rules.depots:
                trip = joined(trip, _of_site(problem, site, dimension))
            elif trip[2] > problem.kinds[kind].capacities[dimension]:
                return False
            else:
                trip = (0.0, 0.0, 0.0)
    return True


@inline
def add(problem: Problem, route: Record, customer: int) -> None:
    """Add a customer's loads to the route's totals."""
    for dimension in range(problem.rules.dimensions):
        route.loads[dimension, 0] += problem.rules.loads[customer, dimension, 0]
        route.loads[dimension, 1] += problem.rules.loads[customer, dimension, 1]


@inline
def fits(problem: Problem, plan: Record, place: int, customer: int) -> bool:
    """Return whether the route's loads fit with the customer after `place`.

    The peak lies between the larger of the two totals and their sum. Those bounds usually decide,
    and then no summary is needed. A shipment is in neither total, so beside one this is a screen.
    """
    index = plan.visits[place].route
    route = plan.routes[index]
    for dimension in range(problem.rules.dimensions):
        capacity = problem.kinds[route.kind].capacities[dimension]
        demands = route.loads[dimension, 0] + problem.rules.loads[customer, dimension, 0]
        pickups = route.loads[dimension, 1] + problem.rules.loads[customer, dimension, 1]
        if later(demands, pickups) > capacity:
            return False
        if demands + pickups > capacity:
            if plan.loads_version[index] != route.version:
                _summarise(problem, plan, index)
            summary = plan.loads[dimension, place]
            through = joined(_load(summary.before), _of_site(problem, customer, dimension))
            if joined(through, _load(summary.after))[2] > capacity:
                return False
    return True
