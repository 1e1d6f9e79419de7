"""What had happened by the time that a plan was made."""

from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.past import BROKEN_DOWN
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Status, so_far_of


def stops_with(plan: Plan, status: Status) -> list[str]:
    """Return the ids of the stops that have this status, whether in a route or not."""
    in_routes = [s.customer for route in plan.routes for s in route.stops if s.status == status]
    settled = plan.past.settled if plan.past else {}
    return [*in_routes, *(name for name in settled if settled[name] is status)]


def served_late(plan: Plan) -> list[str]:
    """Return the ids of the stops that were served after their windows had closed."""
    return [
        stop.customer
        for route in plan.routes
        for stop in route.stops
        if stop.status == Status.DONE and stop.start.mode > stop.window[1] + TOLERANCE
    ]


def broken_vehicles(plan: Plan) -> list[str]:
    """Return the id of each vehicle that has broken down, with its route if that is needed."""
    on_the_road = []
    for number, route in enumerate(plan.routes, 1):
        if (so_far := so_far_of(route)) and so_far.is_broken:
            is_unique = plan.instance.vehicles[so_far.vehicle].count == 1
            on_the_road.append(route.vehicle if is_unique else f"{route.vehicle} of route {number}")
    held = plan.past.held if plan.past else ()
    return [*on_the_road, *(hold.vehicle for hold in held if hold.until == BROKEN_DOWN)]
