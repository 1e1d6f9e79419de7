"""The terms of a VROOM problem: each vehicle's own roads, times of work, costs and breaks.

The arcs and the sites hold the least times and a typical cost, so they serve only as screens. The
exact pass works out the vehicle's own legs here, and then drives those. evaluation/course.py has
the twin in plain Python.
"""

from fvrptw_fast.kernels.arithmetic import credible, later
from fvrptw_fast.kernels.jit import day_hook, helper, inline
from fvrptw_fast.kernels.linked.journal import edit_route
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.model.limits import MAX_WINDOWS

NO_WINDOW = (0.0, -1.0)  # which no time meets


@helper
def lay_out_legs(problem: Problem, plan: Record, kind: int, count: int) -> bool:
    """Fill in `own_legs` and `own_cost` for the first `count` sites of `plan.day`.

    Return whether the day is within the limits on driving and on distance.
    """
    own = problem.rules.terms[kind]
    roads = problem.rules.own_roads[own.network]
    driving = distance = tolls = work = 0.0
    origin = problem.sites[plan.day[0]].place
    for position in range(1, count):
        site = plan.day[position]
        target = problem.sites[site].place
        road = roads[origin, target]
        task = problem.rules.own_work[own.crew, site]
        leg = plan.own_legs[position]
        leg.x, leg.y = road.time * own.factor_x, road.time * own.factor_y
        leg.work = task.service + task.setup * (origin != target)
        leg.barred = 0
        driving += road.time
        distance += road.distance
        tolls += road.toll
        work += leg.work
        origin = target
    if own.limits_loads:
        _bar_breaks(problem, plan, kind, count)
    travel = tolls + own.driving_cost * driving + own.distance_cost * distance
    plan.own_cost = travel + own.work_cost * work
    return bool(driving <= own.max_driving and distance <= own.max_distance)


@inline
def _bar_breaks(problem: Problem, plan: Record, kind: int, count: int) -> None:
    """Bar each break from the roads on which too much is aboard."""
    max_loads = problem.rules.terms[kind].max_loads
    loads = problem.rules.loads
    for dimension in range(loads.shape[1]):
        aboard = 0.0
        for position in range(1, count):
            aboard += loads[plan.day[position], dimension, 0]
        for position in range(1, count):
            for number in range(problem.kinds[kind].break_count):
                if aboard > max_loads[number, dimension]:
                    plan.own_legs[position].barred |= 1 << number
            site = plan.day[position]
            aboard += loads[site, dimension, 1] - loads[site, dimension, 0]


@helper
def break_window(
    problem: Problem, kind: int, number: int, leg: Record, x: float, y: float
) -> tuple[float, float]:
    """Return the first window that a break can meet, on a leg that is begun at (x, y)."""
    if leg.barred >> number & 1:
        return NO_WINDOW
    windows = problem.rules.terms[kind].break_windows
    for rank in range(MAX_WINDOWS):
        opens, due = windows[number, rank, 0], windows[number, rank, 1]
        if credible(later(x, opens), later(y, opens), problem.weight, due):
            return opens, due
    return NO_WINDOW


@day_hook(otherwise=lambda problem, route: 0.0)
def excess(problem: Problem, route: Record) -> float:
    """Return by how much a route's own cost exceeds what its arcs make it."""
    if not (problem.rules.has_terms and route.size):
        return 0.0
    return float(route.own_cost - problem.kinds[route.kind].distance_cost * route.distance)


@day_hook(otherwise=lambda problem, plan, route, driving: 0.0)
def excess_of_insertion(problem: Problem, plan: Record, route: Record, driving: float) -> float:
    """Return the same for the insertion that was just laid out, whose arcs cost `driving`."""
    if not problem.rules.has_terms:
        return 0.0
    return float(plan.own_cost - route.own_cost - driving)


@day_hook(otherwise=lambda problem, plan, place: None)
def note_quote(problem: Problem, plan: Record, place: int) -> None:
    """Remember the cost of the day that was just laid out, with a customer after this place."""
    if problem.rules.has_terms:
        plan.quoted_costs[place] = plan.own_cost


@day_hook(otherwise=lambda problem, plan, place: None)
def accept_quote(problem: Problem, plan: Record, place: int) -> None:
    """Give the place's route the cost that was quoted for an insertion there."""
    if problem.rules.has_terms:
        edit_route(plan, plan.visits[place].route).own_cost = plan.quoted_costs[place]
