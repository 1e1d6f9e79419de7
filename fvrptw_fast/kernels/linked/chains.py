"""Inserts several customers at once, where closed roads or shortcuts let none in alone."""

from fvrptw_fast.kernels.arithmetic import credible
from fvrptw_fast.kernels.jit import helper, inline
from fvrptw_fast.kernels.linked.links import splice_in
from fvrptw_fast.kernels.linked.routes import open_route, reschedule
from fvrptw_fast.kernels.linked.rules.optional import weight_of
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE, head_of, in_use, vehicle_at
from fvrptw_fast.kernels.problem import CLOSED, Problem, Record
from fvrptw_fast.kernels.rng import below
from fvrptw_fast.kernels.travel import arrival, serve


@helper
def insert_chain(problem: Problem, lane: Record) -> None:
    """Try to insert a random chain of the pool's customers, at a cut or as a new route.

    The chain grows until the vehicle can go on from its end in time, with no shipment half done.
    """
    plan = lane.plan
    draw = below(lane, lane.insertion.cut_count + 1)
    kind = below(lane, len(problem.kinds))
    vehicle = problem.kinds[kind]
    place = lane.insertion.cuts[draw]
    at_cut = draw < lane.insertion.cut_count and in_use(plan, place)
    if at_cut:
        start = plan.visits[place]
        vehicle = vehicle_at(problem, plan, start)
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

    aboard = 0  # shipments
    for length in range(1, plan.pool_size + 1):
        if not _draw_next(problem, lane, vehicle, length - 1, here, x, y, room):
            return
        site = problem.sites[plan.pool[length - 1]]
        arc = problem.arcs[here, plan.pool[length - 1]]
        x, y, _ = serve(problem, vehicle, x, y, arc, site)
        here = plan.pool[length - 1]
        room -= site.demand
        end_x, end_y = arrival(problem, vehicle, problem.arcs[here, target], x, y)
        aboard += weight_of(problem, here) - 1
        is_whole = length > 1 and aboard == 0
        if is_whole and end_y <= limit_y and credible(end_x, end_y, problem.weight, limit_z):
            before = place if at_cut else head_of(open_route(problem, plan, kind, FIRST_ROUTE))
            for position in range(length - 1, -1, -1):
                splice_in(problem, plan, before, plan.pool[position])
            reschedule(problem, plan, plan.visits[before].route)
            return


@inline
def _draw_next(
    problem: Problem,
    lane: Record,
    vehicle: Record,
    walked: int,
    here: int,
    x: float,
    y: float,
    room: float,
) -> bool:
    """Move a random customer that can come next to position `walked` of the pool, if any can."""
    pool = lane.plan.pool
    left = lane.plan.pool_size - walked
    offset = below(lane, left)
    for tried in range(left):
        position = walked + (offset + tried) % left
        site = problem.sites[pool[position]]
        arc = problem.arcs[here, pool[position]]
        if site.demand <= room and serve(problem, vehicle, x, y, arc, site)[2]:
            pool[walked], pool[position] = pool[position], pool[walked]
            return True
    return False
