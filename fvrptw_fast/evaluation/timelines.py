"""Sums a route up as a timeline, by which later plans are compared with it."""

from fvrptw_fast.evaluation.constraints.loads import trip_loads
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.listed import Step, Timeline
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.route import Route, on_duty


def timeline_of(instance: Instance, route: Route) -> Timeline:
    """Return the usual times of a route that has its activities."""
    steps = (
        Step(
            each.kind,
            "" if each.node is None else instance.ids[each.node],
            each.window,
            each.arrival.mode,
            each.start.mode,
        )
        for each in on_duty(route.activities)[1:]
    )
    loads = tuple(map(by_dimension, trip_loads(instance, route)))
    return Timeline(route.departure, tuple(steps), loads, route.distance)
