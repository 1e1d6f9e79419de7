"""A route's duration from its latest departure, with the limit on it and its cost.

In each component, a departure at d ends at max(d + busy, end). Here `busy` is all driving and
serving, and `end` is the route's end after the earliest departure. The timetable knows that end at
the route's last visit, and the latest departure at its first. So a duration takes no pass over the
route, unless stops have several windows: then those two figures only bound it.
"""

from fvrptw_fast.kernels.arithmetic import credible, earlier, later, quantile
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.rules.windows import attend, first_met, limits_at
from fvrptw_fast.kernels.linked.visits import (
    NOWHERE,
    first_trip,
    head_of,
    is_end,
    tail_of,
    vehicle_at,
)
from fvrptw_fast.kernels.problem import DEPOT, NEVER, Problem, Record
from fvrptw_fast.kernels.travel import arc_times, onward_times

Time = tuple[float, float]  # its x and its y

LATE = NEVER  # the duration of a route that misses a window
LATER_BY = 1e-6  # past the latest departure, this is enough to push some stop out of its window
ROUNDING = 1 + 1e-9  # a duration that is this many times another may be the same


@inline
def last_departure(x: float, busy: Time, due: float, weight: float) -> float:
    """Return the last departure that is on time at a stop, whether or not x waits before it."""
    busy_x, busy_y = busy
    return earlier(due - quantile(busy_x, busy_y, weight), x + (due - x) * (1 / weight) - busy_y)


@inline
def lasting(busy: Time, end: Time, latest: float, weight: float) -> float:
    """Return the alpha-quantile of the time from the latest departure to the route's end."""
    return quantile(later(busy[0], end[0] - latest), later(busy[1], end[1] - latest), weight)


@inline
def busy_before(problem: Problem, plan: Record, index: int) -> Time:
    """Return how long a route has driven and served when it leaves this visit."""
    visit = plan.visits[index]
    vehicle = vehicle_at(problem, plan, visit)
    x = y = 0.0
    while not is_end(problem, visit):
        service = problem.sites[visit.site].service
        visit = plan.visits[visit.previous]
        drive_x, drive_y = onward_times(vehicle, visit)
        x, y = x + (drive_x + service), y + (drive_y + service)
    return x, y


@inline
def busy_of(problem: Problem, plan: Record, route: int) -> Time:
    """Return how long a route drives and serves."""
    index = plan.visits[tail_of(route)].previous
    last = plan.visits[index]
    x, y = busy_before(problem, plan, index)
    drive_x, drive_y = onward_times(vehicle_at(problem, plan, last), last)
    return x + drive_x, y + drive_y


@inline
def added_by(problem: Problem, plan: Record, place: int, customer: int) -> Time:
    """Return the driving and serving that the customer adds after `place`."""
    before = plan.visits[place]
    way_in = problem.arcs[before.site, customer]
    way_out = problem.arcs[customer, plan.visits[before.next].site]
    vehicle = vehicle_at(problem, plan, before)
    in_x, in_y = arc_times(vehicle, way_in)
    out_x, out_y = arc_times(vehicle, way_out)
    direct_x, direct_y = onward_times(vehicle, before)
    service = problem.sites[customer].service
    return in_x + service + out_x - direct_x, in_y + service + out_y - direct_y


@inline
def is_shortcut(added: Time) -> bool:
    """Return whether a stop that adds this much may make its route quicker."""
    return earlier(added[0], added[1]) < 0


@inline
def at_least(problem: Problem, plan: Record, route: int, added: Time) -> float:
    """Return a lower bound on the duration of a route's day, with a stop that adds this much."""
    day = plan.routes[first_trip(plan, route)]
    busy = quantile(day.busy_x + added[0], day.busy_y + added[1], problem.weight)
    busy += problem.kinds[day.kind].loading
    return busy if is_shortcut(added) else later(busy, day.duration)


@inline
def _end_and_latest(problem: Problem, plan: Record, route: int) -> tuple[Time, float]:
    """Return a route's earliest end and its latest departure, from its timetable."""
    head = plan.visits[head_of(route)]
    first = plan.visits[head.next]
    last = plan.visits[plan.visits[tail_of(route)].previous]
    vehicle = vehicle_at(problem, plan, head)
    out_x, out_y = onward_times(vehicle, head)
    home_x, home_y = onward_times(vehicle, last)
    latest = earlier(first.limit_z - quantile(out_x, out_y, problem.weight), first.limit_y - out_y)
    return (last.x + home_x, last.y + home_y), latest


@inline
def as_it_is(problem: Problem, plan: Record, index: int) -> float:
    """Return the duration of a route whose timetable and busy time are up to date."""
    route = plan.routes[index]
    end, latest = _end_and_latest(problem, plan, index)
    lasts = lasting((route.busy_x, route.busy_y), end, latest, problem.weight)
    if problem.rules.several_windows:
        lasts = _by_driving(problem, plan, index, NOWHERE, DEPOT, lasts)
    return float(lasts + problem.kinds[route.kind].loading)


@inline
def with_stop(
    problem: Problem, plan: Record, place: int, customer: int, added: Time, longest: float
) -> float:
    """Return the duration with the customer after `place`. Above `longest` it may be too low."""
    index = plan.visits[place].route
    loading = problem.kinds[plan.routes[index].kind].loading
    if not problem.rules.deadlines:
        route = plan.routes[index]
        busy = quantile(route.busy_x + added[0], route.busy_y + added[1], problem.weight)
        return float(busy + loading)
    if is_shortcut(added):  # the timetable's end and latest departure may both improve
        return float(_by_driving(problem, plan, index, place, customer, 0.0) + loading)
    lasts = _by_timetable(problem, plan, place, customer, added)
    if problem.rules.several_windows and lasts + loading <= longest:
        lasts = _by_driving(problem, plan, index, place, customer, lasts)
    return float(lasts + loading)


@inline
def _by_timetable(problem: Problem, plan: Record, place: int, customer: int, added: Time) -> float:
    """Return the duration with a customer that is no shortcut, if each stop has one window."""
    weight = problem.weight
    before = plan.visits[place]
    after = plan.visits[before.next]
    route = plan.routes[before.route]
    vehicle = problem.kinds[route.kind]
    service = problem.sites[customer].service
    in_x, in_y = arc_times(vehicle, problem.arcs[before.site, customer])
    x, y, _ = attend(problem, customer, before.x + in_x, before.y + in_y)
    out_x, out_y = arc_times(vehicle, problem.arcs[customer, after.site])
    limit_z = after.limit_z - service - quantile(out_x, out_y, weight)
    limit_y = after.limit_y - service - out_y
    limit_z, limit_y = limits_at(problem, customer, limit_z, limit_y, 1 / weight)

    busy_x, busy_y = route.busy_x + added[0], route.busy_y + added[1]
    there_x, there_y = busy_before(problem, plan, place)
    there_x, there_y = there_x + in_x, there_y + in_y
    rest_x, rest_y = busy_x - there_x - service, busy_y - there_y - service
    end, latest = _end_and_latest(problem, plan, before.route)
    end = later(end[0], x + rest_x), later(end[1], y + rest_y)
    latest = earlier(latest, last_departure(x - service, (there_x, there_y), limit_z, weight))
    latest = earlier(latest, limit_y - there_y)
    return lasting((busy_x, busy_y), end, latest, weight)


@helper
def _by_driving(
    problem: Problem, plan: Record, route: int, place: int, customer: int, bound: float
) -> float:
    """Return a route's least duration over all windows, with the customer after `place`.

    Each pass sets off just too late for the windows of the pass before. They end when one has
    reached the lower `bound`, or is short enough for a vehicle whose time costs nothing.
    """
    vehicle = problem.kinds[plan.routes[route].kind]
    enough = bound * ROUNDING if vehicle.time_cost else vehicle.max_duration - vehicle.loading
    least = LATE
    departure = vehicle.departs
    while True:
        lasts, latest, may_gain = _drive(problem, plan, route, place, customer, departure)
        least = earlier(least, lasts)
        if least <= enough or not may_gain:
            return least
        departure = later(latest, departure) * (1 + 1e-15) + LATER_BY


@inline
def _drive(
    problem: Problem, plan: Record, route: int, place: int, customer: int, departure: float
) -> tuple[float, float, bool]:
    """Drive a route in the windows that this departure meets first.

    Return the duration, the latest departure, and whether later windows might cut some waiting.
    """
    weight = problem.weight
    vehicle = problem.kinds[plan.routes[route].kind]
    x = y = departure
    busy_x = busy_y = 0.0
    latest = NEVER
    has_later = False
    index = head_of(route)
    while True:
        visit = plan.visits[index]
        drive_x, drive_y = onward_times(vehicle, visit)
        following = int(visit.next)
        if index == place:
            drive_x, drive_y = arc_times(vehicle, problem.arcs[visit.site, customer])
            following = customer
        elif index == customer:
            following = int(plan.visits[place].next)
            way_out = problem.arcs[customer, plan.visits[following].site]
            drive_x, drive_y = arc_times(vehicle, way_out)
        x, y = x + drive_x, y + drive_y
        busy_x, busy_y = busy_x + drive_x, busy_y + drive_y
        index = following
        if index == tail_of(route):
            break
        site = problem.sites[index]
        opens, due = first_met(problem, index, x, y)
        x, y = later(x, opens), later(y, opens)
        if not credible(x, y, weight, due):
            return LATE, latest, False
        has_later |= due < site.due
        latest = earlier(latest, last_departure(x, (busy_x, busy_y), due, weight))
        x, y = x + site.service, y + site.service
        busy_x, busy_y = busy_x + site.service, busy_y + site.service
    if not credible(x, y, weight, vehicle.due):
        return LATE, latest, False
    latest = earlier(latest, last_departure(x, (busy_x, busy_y), vehicle.due, weight))
    waits = x - latest > busy_x
    return lasting((busy_x, busy_y), (x, y), latest, weight), latest, has_later and waits
