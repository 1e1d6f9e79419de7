"""Several dimensions and pickups. Loads compose as segments: (demands, pickups, peak load)."""

from fvrptw_fast.kernels.credibility import later
from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.linked.visits import head_of, tail_of
from fvrptw_fast.kernels.problem import Problem, Record

Segment = tuple[float, float, float]


@inline
def joined(first: Segment, second: Segment) -> Segment:
    """Through the first, the second's demands are aboard too; through the second, its pickups."""
    peak = later(first[2] + second[0], second[2] + first[1])
    return first[0] + second[0], first[1] + second[1], peak


@inline
def _of_site(site: Record, dimension: int) -> Segment:
    demand = site.loads[dimension, 0]
    pickup = site.loads[dimension, 1]
    return demand, pickup, later(demand, pickup)


@inline
def _load(stored: Record) -> Segment:
    return stored[0], stored[1], stored[2]


@inline
def _store(stored: Record, segment: Segment) -> None:
    stored[0], stored[1], stored[2] = segment


@inline
def summarise(problem: Problem, plan: Record, route: int) -> bool:
    """Store the segments on both sides of each place. Returns whether the load fits."""
    kind = problem.kinds[plan.routes[route].kind]
    fits = True
    for dimension in range(problem.rules.dimensions):
        before = after = (0.0, 0.0, 0.0)
        forward = head_of(route)
        backward = int(plan.visits[tail_of(route)].previous)
        for _ in range(plan.routes[route].size + 1):  # a depot adds nothing
            before = joined(before, _of_site(problem.sites[plan.visits[forward].site], dimension))
            _store(plan.loads[dimension, forward].before, before)
            _store(plan.loads[dimension, backward].after, after)
            after = joined(_of_site(problem.sites[plan.visits[backward].site], dimension), after)
            forward = int(plan.visits[forward].next)
            backward = int(plan.visits[backward].previous)
        fits &= before[2] <= kind.capacities[dimension]
    return fits


@inline
def fits(problem: Problem, plan: Record, kind: Record, place: int, site: Record) -> bool:
    for dimension in range(problem.rules.dimensions):
        summary = plan.loads[dimension, place]
        through = joined(_load(summary.before), _of_site(site, dimension))
        if joined(through, _load(summary.after))[2] > kind.capacities[dimension]:
            return False
    return True
