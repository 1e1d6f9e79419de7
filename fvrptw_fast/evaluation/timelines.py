"""Sums a route up as a timeline, by which later plans are compared with it."""

from fvrptw_fast.evaluation.constraints.loads import trip_loads
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.listed import Step, Timeline
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.route import Route, on_duty, so_far_of


def timeline_of(instance: Instance, route: Route) -> Timeline:
    """Return the usual times of a route that has its activities."""
    steps = (
        Step(
            each.kind,
            "" if each.node is None else instance.ids[each.node],
            each.window,
            each.arrival.mode,
            each.start.mode,
            each.status,
        )
        for each in on_duty(route.activities)[1:]
    )
    loads = tuple(map(by_dimension, trip_loads(instance, route)))
    return Timeline(route.departure, tuple(steps), loads, route.distance, *resumption_of(route))


def resumption_of(route: Route) -> tuple[float | None, float | None]:
    """Return a timeline's `resumes` and `road_left` for the route."""
    so_far = so_far_of(route)
    if so_far is None or not so_far.has_left:
        return None, None
    position = so_far.position
    return position.resumes, None if position.heading is None else position.ahead
