"""Inserts several customers at once, where closed roads or shortcuts let none in alone."""

from fvrptw_fast.kernels.arithmetic import credible, serve
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.routes import open_route, reschedule, splice_in
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE, head_of, in_use
from fvrptw_fast.kernels.problem import CLOSED, Problem, Record
from fvrptw_fast.kernels.rng import below


@helper
def insert_chain(problem: Problem, lane: Record) -> None:
    """Walk at random through the pool, from a cut or with a spare vehicle, until it can end."""
    plan = lane.plan
    draw = below(lane, lane.insertion.cut_count + 1)
    kind = below(lane, len(problem.kinds))
    vehicle = problem.kinds[kind]
    place = lane.insertion.cuts[draw]
    at_cut = draw < lane.insertion.cut_count and in_use(plan, place)
    if at_cut:
        start = plan.visits[place]
        end = plan.visits[start.next]
        x, y = start.x, start.y
        here = start.site
        room = plan.routes[start.route].room
        target = end.site
        limit_z, limit_y = end.limit_z, end.limit_y
    elif plan.spare[kind] > 0:
        x, y = vehicle.departs, vehicle.departs
        here = vehicle.start
        room = vehicle.capacity
        target = vehicle.end
        limit_z, limit_y = vehicle.due, CLOSED
    else:
        return

    for length in range(1, plan.pool_size + 1):
        if not _draw_next(problem, lane, length - 1, here, x, y, room):
            return
        site = problem.sites[plan.pool[length - 1]]
        x, y, _ = serve(x, y, problem.arcs[here, plan.pool[length - 1]], site, problem.weight)
        here = plan.pool[length - 1]
        room -= site.demand
        arc = problem.arcs[here, target]
        if (
            length > 1
            and y + arc.y <= limit_y
            and credible(x + arc.x, y + arc.y, problem.weight, limit_z)
        ):
            before = place if at_cut else head_of(open_route(problem, plan, kind, FIRST_ROUTE))
            for position in range(length - 1, -1, -1):
                splice_in(problem, plan, before, plan.pool[position])
            reschedule(problem, plan, plan.visits[before].route)
            return


@inline
def _draw_next(
    problem: Problem, lane: Record, walked: int, here: int, x: float, y: float, room: float
) -> bool:
    """Move a random customer that can come next to the pool's position `walked`."""
    pool = lane.plan.pool
    left = lane.plan.pool_size - walked
    offset = below(lane, left)
    for tried in range(left):
        position = walked + (offset + tried) % left
        site = problem.sites[pool[position]]
        if (
            site.demand <= room
            and serve(x, y, problem.arcs[here, pool[position]], site, problem.weight)[2]
        ):
            pool[walked], pool[position] = pool[position], pool[walked]
            return True
    return False
