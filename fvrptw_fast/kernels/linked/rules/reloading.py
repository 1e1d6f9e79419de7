"""When a trip can leave its depot: after the goods are released, and the vehicle is loaded."""

from fvrptw_fast.kernels.arithmetic import credible, later
from fvrptw_fast.kernels.jit import day_hook, inline
from fvrptw_fast.kernels.linked.rules.windows import attend
from fvrptw_fast.kernels.linked.visits import NO_ROUTE, head_of
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.travel import arrival, onward_arrival


@inline
def first_departure(vehicle: Record, release: float) -> float:
    """Return when the vehicle can leave on its first trip."""
    return later(vehicle.departs, release + vehicle.loading)


@inline
def reload_at(
    problem: Problem, vehicle: Record, depot: int, release: float, x: float, y: float
) -> tuple[float, float, bool]:
    """Arrive at (x, y) and reload. Return when the vehicle leaves, and whether it was on time."""
    opens = later(problem.sites[depot].opens, release)
    x, y = later(x, opens), later(y, opens)
    on_time = credible(x, y, problem.weight, problem.sites[depot].due)
    return x + vehicle.loading, y + vehicle.loading, on_time


@day_hook(otherwise=lambda problem, plan, trip, x, y: (x, y, True))
def begin_trip(
    problem: Problem, plan: Record, trip: int, x: float, y: float
) -> tuple[float, float, bool]:
    """Do as `reload_at` for a trip that is not its vehicle's first."""
    route = plan.routes[trip]
    depot = plan.visits[head_of(trip)].site
    return reload_at(problem, problem.kinds[route.kind], depot, route.release, x, y)


@inline
def may_reload(problem: Problem, kind: int, depot: int) -> bool:
    """Return whether this kind of vehicle may reload at the depot."""
    return bool(problem.rules.pairs[depot, kind].allowed)


@inline
def count_trips(plan: Record, first: int) -> int:
    """Return how many trips there are from this one on."""
    count = 0
    while first != NO_ROUTE:
        count += 1
        first = int(plan.routes[first].next_trip)
    return count


@day_hook(otherwise=lambda problem, plan, place, customer: True)
def can_wait_for(problem: Problem, plan: Record, place: int, customer: int) -> bool:
    """Return whether a place is still on time if its trip waits for the customer's goods."""
    if problem.sites[customer].release <= plan.routes[plan.visits[place].route].release:
        return True
    return _on_time_after_release(problem, plan, place, customer)


@inline
def _on_time_after_release(problem: Problem, plan: Record, place: int, customer: int) -> bool:
    trip = plan.visits[place].route
    vehicle = problem.kinds[plan.routes[trip].kind]
    index = head_of(trip)
    visit = plan.visits[index]
    loaded = problem.sites[customer].release + vehicle.loading
    x, y = later(visit.x, loaded), later(visit.y, loaded)
    on_time = plan.routes[trip].previous_trip == NO_ROUTE or credible(
        x, y, problem.weight, problem.sites[visit.site].due + vehicle.loading
    )
    while on_time and index != place:
        x, y = onward_arrival(problem, vehicle, visit, x, y)
        index = int(visit.next)
        visit = plan.visits[index]
        x, y, on_time = attend(problem, index, x, y)
    if not on_time:
        return False
    x, y = arrival(problem, vehicle, problem.arcs[visit.site, customer], x, y)
    x, y, on_time = attend(problem, customer, x, y)
    after = plan.visits[visit.next]
    x, y = arrival(problem, vehicle, problem.arcs[customer, after.site], x, y)
    return bool(on_time & (y <= after.limit_y) & credible(x, y, problem.weight, after.limit_z))
