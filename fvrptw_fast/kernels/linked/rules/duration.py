"""A route's duration from its latest departure, with the limit on it and its cost.

In each component, a departure at d ends at max(d + busy, end). Here `busy` is all driving and
serving, and `end` is the route's end after the earliest departure. docs/model.md derives the latest
departure.
"""

from fvrptw_fast.kernels.arithmetic import credible, earlier, later, quantile
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.rules.windows import attend, first_met, window
from fvrptw_fast.kernels.linked.visits import first_trip, head_of, tail_of, vehicle_at
from fvrptw_fast.kernels.problem import CLOSED, NEVER, Problem, Record
from fvrptw_fast.kernels.travel import arc_times, onward_times

LATE = NEVER  # the duration of a route that misses a window
LATER_BY = 1e-6  # past the latest departure, this is enough to push some stop out of its window


@inline
def last_departure(x: float, busy: tuple[float, float], due: float, weight: float) -> float:
    """Return the last departure that is on time at a stop, whether or not x waits before it."""
    busy_x, busy_y = busy
    return earlier(due - quantile(busy_x, busy_y, weight), x + (due - x) * (1 / weight) - busy_y)


@inline
def lasting(
    busy: tuple[float, float], end: tuple[float, float], latest: float, weight: float
) -> float:
    """Return the alpha-quantile of the time from the latest departure to the route's end."""
    return quantile(later(busy[0], end[0] - latest), later(busy[1], end[1] - latest), weight)


@helper
def summarise(problem: Problem, plan: Record, route: int) -> float:
    """Store the summaries that `with_stop` needs, and return the route's least duration."""
    kind = problem.kinds[plan.routes[route].kind]
    plan.times_version[route] = plan.routes[route].version
    least = LATE
    probe = best = kind.departs
    settled = False
    while True:  # the last pass is with the best windows, as its summaries stay
        duration, latest, may_gain = _forward(problem, plan, route, probe)
        if duration < least:
            least = duration
            best = probe
        if may_gain and not settled:
            probe = later(latest, probe) * (1 + 1e-15) + LATER_BY
        elif probe != best:
            probe = best
            settled = True
        else:
            break
    _backward(problem, plan, route)
    return float(least + kind.loading)


@inline
def _forward(problem: Problem, plan: Record, route: int, probe: float) -> tuple[float, float, bool]:
    """Store the forward summaries, with the windows that a departure at `probe` meets first.

    Return the duration, the latest departure, and whether later windows might cut some waiting.
    """
    weight = problem.weight
    kind = problem.kinds[plan.routes[route].kind]
    probe_x = probe_y = probe
    x = y = kind.departs
    busy_x = busy_y = 0.0
    latest = NEVER
    on_time = True
    has_later = False
    index = head_of(route)
    while True:
        summary = plan.times[index]
        summary.x, summary.y = x, y
        summary.busy_x, summary.busy_y = busy_x, busy_y
        summary.latest = latest
        visit = plan.visits[index]
        drive_x, drive_y = onward_times(kind, visit, x, y)
        probe_x, probe_y = probe_x + drive_x, probe_y + drive_y
        x, y = x + drive_x, y + drive_y
        busy_x, busy_y = busy_x + drive_x, busy_y + drive_y
        index = int(visit.next)
        if index == tail_of(route):
            break
        site = problem.sites[index]
        opens, due = first_met(problem, index, probe_x, probe_y)
        plan.times[index].opens = opens
        plan.times[index].due = due
        probe_x, probe_y = later(probe_x, opens), later(probe_y, opens)
        x, y = later(x, opens), later(y, opens)
        on_time &= credible(probe_x, probe_y, weight, due)
        has_later |= due < site.due
        latest = earlier(latest, last_departure(x, (busy_x, busy_y), due, weight))
        probe_x, probe_y = probe_x + site.service, probe_y + site.service
        x, y = x + site.service, y + site.service
        busy_x, busy_y = busy_x + site.service, busy_y + site.service
    if not (on_time and credible(probe_x, probe_y, weight, kind.due)):
        return LATE, latest, False
    latest = earlier(latest, last_departure(x, (busy_x, busy_y), kind.due, weight))
    waits = x - latest > busy_x
    return lasting((busy_x, busy_y), (x, y), latest, weight), latest, has_later and waits


@inline
def _backward(problem: Problem, plan: Record, route: int) -> None:
    """Store what the rest of the route needs after each visit, with the windows chosen."""
    weight = problem.weight
    rest_x = rest_y = end_x = end_y = 0.0
    kind = problem.kinds[plan.routes[route].kind]
    limit_z = kind.due
    limit_y = CLOSED
    index = tail_of(route)
    while True:
        summary = plan.times[index]
        summary.rest_x, summary.rest_y = rest_x, rest_y
        summary.end_x, summary.end_y = end_x, end_y
        summary.limit_z, summary.limit_y = limit_z, limit_y
        index = int(plan.visits[index].previous)
        if index == head_of(route):
            return
        opens = plan.times[index].opens
        visit = plan.visits[index]
        service = problem.sites[index].service
        drive_x, drive_y = onward_times(kind, visit, visit.x, visit.y)
        step_x, step_y = service + drive_x, service + drive_y
        rest_x, rest_y = rest_x + step_x, rest_y + step_y
        end_x, end_y = later(end_x, opens + rest_x), later(end_y, opens + rest_y)
        limit_z = earlier(limit_z - quantile(step_x, step_y, weight), plan.times[index].due)
        limit_y = earlier(limit_y - step_y, opens + (limit_z - opens) * (1 / weight))


@inline
def busy(problem: Problem, plan: Record, route: int) -> float:
    """Return a route's duration without its waits, from its summaries."""
    head = plan.visits[head_of(route)]
    rest = plan.times[head.next]
    kind = problem.kinds[plan.routes[route].kind]
    drive_x, drive_y = onward_times(kind, head, head.x, head.y)
    driving = quantile(drive_x + rest.rest_x, drive_y + rest.rest_y, problem.weight)
    return float(driving + kind.loading)


@inline
def busy_with_stop(problem: Problem, plan: Record, place: int, customer: int) -> float:
    """Return a lower bound on `with_stop` that needs no summaries."""
    before = plan.visits[place]
    way_in = problem.arcs[before.site, customer]
    way_out = problem.arcs[customer, plan.visits[before.next].site]
    kind = vehicle_at(problem, plan, before)
    in_x, in_y = arc_times(kind, way_in, before.x, before.y)
    out_x, out_y = arc_times(kind, way_out, before.x + in_x, before.y + in_y)
    direct_x, direct_y = onward_times(kind, before, before.x, before.y)
    x, y = in_x + out_x - direct_x, in_y + out_y - direct_y
    more = quantile(x, y, problem.weight) + problem.sites[customer].service
    return float(plan.routes[first_trip(plan, before.route)].busy + more)


@inline
def with_stop(problem: Problem, plan: Record, place: int, customer: int) -> float:
    """Return the duration with the customer after `place`, in the best of its windows.

    The other stops keep their windows.
    """
    route = plan.visits[place].route
    if plan.times_version[route] != plan.routes[route].version:
        summarise(problem, plan, route)
    kind = problem.kinds[plan.routes[route].kind]
    weight = problem.weight
    site = problem.sites[customer]
    following = plan.visits[place].next
    before = plan.times[place]
    after = plan.times[following]
    way_in = problem.arcs[plan.visits[place].site, customer]
    way_out = problem.arcs[customer, plan.visits[following].site]
    in_x, in_y = arc_times(kind, way_in, before.x, before.y)
    there_x, there_y = before.busy_x + in_x, before.busy_y + in_y

    least = LATE
    for rank in range(site.window_count):
        opens, due = window(problem, customer, rank)
        x, y = later(before.x + in_x, opens), later(before.y + in_y, opens)
        on_time = credible(x, y, weight, due)
        latest = earlier(before.latest, last_departure(x, (there_x, there_y), due, weight))
        x, y = x + site.service, y + site.service
        out_x, out_y = arc_times(kind, way_out, x, y)
        x, y = x + out_x, y + out_y
        busy_x, busy_y = there_x + site.service + out_x, there_y + site.service + out_y
        if on_time & (y <= after.limit_y) & credible(x, y, weight, after.limit_z):
            latest = earlier(latest, last_departure(x, (busy_x, busy_y), after.limit_z, weight))
            latest = earlier(latest, after.limit_y - busy_y)
            total = busy_x + after.rest_x, busy_y + after.rest_y
            end = later(x + after.rest_x, after.end_x), later(y + after.rest_y, after.end_y)
            least = earlier(least, lasting(total, end, latest, weight))
    return float(least + kind.loading)


@inline
def least_with_stop(problem: Problem, plan: Record, place: int, customer: int) -> float:
    """Return a lower bound on the duration with the customer after `place`, in any windows.

    No choice of windows ends before the earliest end, or leaves after the latest departure, and the
    visits' times and limits bound both. The summaries must be current.
    """
    weight = problem.weight
    before = plan.visits[place]
    after = plan.visits[before.next]
    route = plan.routes[before.route]
    kind = problem.kinds[route.kind]
    site = problem.sites[customer]
    in_x, in_y = arc_times(kind, problem.arcs[before.site, customer], before.x, before.y)
    x, y, _ = attend(problem, customer, before.x + in_x, before.y + in_y)
    out_x, out_y = arc_times(kind, problem.arcs[customer, after.site], x, y)
    first, rest = plan.times[place], plan.times[before.next]
    there = quantile(first.busy_x + in_x, first.busy_y + in_y, weight)
    onward = site.service + quantile(out_x, out_y, weight)
    busy = there + onward + quantile(rest.rest_x, rest.rest_y, weight) + kind.loading
    end = quantile(x + out_x + rest.rest_x, y + out_y + rest.rest_y, weight)
    latest = earlier(site.due, after.limit_z - onward) - there

    direct_x, direct_y = onward_times(kind, before, before.x, before.y)
    if (in_x + site.service + out_x < direct_x) | (in_y + site.service + out_y < direct_y):
        return later(busy, end - latest + kind.loading)  # a shortcut may improve on the old route
    head = plan.visits[head_of(before.route)]
    last = plan.visits[plan.visits[tail_of(before.route)].previous]
    first_x, first_y = onward_times(kind, head, head.x, head.y)
    last_x, last_y = onward_times(kind, last, last.x, last.y)
    end = later(end, quantile(last.x + last_x, last.y + last_y, weight))
    latest = earlier(latest, plan.visits[head.next].limit_z - quantile(first_x, first_y, weight))
    return later(later(busy, route.duration), end - latest + kind.loading)
