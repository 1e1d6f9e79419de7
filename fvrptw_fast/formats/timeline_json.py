"""Reads the timeline of a route of plan JSON."""

import math
from itertools import pairwise

import msgspec

from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.listed import Step, Timeline
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.route import ActivityKind

_Triangle = tuple[float, float, float]
_Load = float | dict[str, float]


class _Activity(msgspec.Struct, kw_only=True):
    """An entry of a route's `activities`, or of its `stops`."""

    kind: ActivityKind = ActivityKind.STOP
    customer: str = ""
    depot: str = ""
    window: tuple[float, float | None] = (0.0, None)
    arrival: _Triangle | None = None
    start: _Triangle
    load: _Load = 0.0


class _Route(msgspec.Struct):
    """Those keys of a route that make up its timeline."""

    departure: float
    distance: float
    load: _Load
    back: _Triangle
    stops: list[object]
    activities: list[_Activity] = []


def timeline_in(value: object) -> Timeline | None:
    """Return the route's timeline, or None if it has no times or they are out of order."""
    try:
        route = msgspec.convert(value, _Route)
        activities = route.activities or _without_activities(route)
    except msgspec.ValidationError:
        return None
    kinds = [activity.kind for activity in activities]
    if kinds.count(ActivityKind.START) != 1 or kinds.count(ActivityKind.END) != 1:
        return None
    on_duty = activities[kinds.index(ActivityKind.START) + 1 : kinds.index(ActivityKind.END) + 1]
    steps = tuple(map(_step, on_duty))
    times = [route.departure, *(step.start for step in steps)]
    if not steps or any(later < earlier - TOLERANCE for earlier, later in pairwise(times)):
        return None
    reloads = (activity.load for activity in on_duty if activity.kind is ActivityKind.RELOAD)
    loads = tuple(map(by_dimension, (route.load, *reloads)))
    return Timeline(route.departure, steps, loads, route.distance)


def _without_activities(route: _Route) -> list[_Activity]:
    """Return the activities of a route from a release that wrote only its stops."""
    return [
        _Activity(kind=ActivityKind.START, start=(route.departure,) * 3),
        *msgspec.convert(route.stops, list[_Activity]),
        _Activity(kind=ActivityKind.END, start=route.back),
    ]


def _step(activity: _Activity) -> Step:
    opens, closes = activity.window
    return Step(
        activity.kind,
        activity.customer or activity.depot,
        (opens, math.inf if closes is None else closes),
        (activity.arrival or activity.start)[1],
        activity.start[1],
    )
