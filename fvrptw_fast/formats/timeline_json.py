"""The parts of plan JSON that planning again needs: each route's timeline, and the past."""

import math
from itertools import pairwise
from typing import Annotated

import msgspec

from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.frozen import FrozenDict
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.listed import Step, Timeline
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.past import BROKEN_DOWN, Hold, Past
from fvrptw_fast.model.route import ActivityKind, Status

_Figure = Annotated[float, msgspec.Meta(ge=0, le=1e300)]
_Triangle = tuple[_Figure | None, _Figure | None, _Figure | None]  # None after a closed road
_Load = _Figure | dict[str, _Figure]


class _Activity(msgspec.Struct, kw_only=True):
    """An entry of a route's `activities`, or of its `stops`."""

    kind: ActivityKind = ActivityKind.STOP
    customer: str = ""
    depot: str = ""
    window: tuple[float, float | None] = (0.0, None)
    arrival: _Triangle | None = None
    start: _Triangle
    load: _Load = 0.0
    status: Status = Status.OPEN


class _Route(msgspec.Struct, kw_only=True):
    """Those keys of a route that make up its timeline."""

    departure: _Figure
    distance: float | None = None
    load: _Load
    back: _Triangle
    stops: list[object]
    activities: list[_Activity] = []
    resumes: _Figure | None = None
    road_left: _Figure | None = None


class _Hold(msgspec.Struct):
    """An entry of `held`."""

    vehicle: str
    until: _Figure | None  # None if it has broken down


class _Past(msgspec.Struct):
    """The value of `past`."""

    now: _Figure
    settled: dict[str, Status] = {}
    held: list[_Hold] = []
    resent: list[str] = []


def past_members(past: Past) -> Json:
    """Return a plan's past as plan JSON has it."""
    held = [_Hold(vehicle, None if until == BROKEN_DOWN else until) for vehicle, until in past.held]
    members: Json = msgspec.to_builtins(
        _Past(past.now, dict(past.settled), held, list(past.resent))
    )
    return members


def past_in(document: Json) -> Past | None:
    """Return the past that decoded plan JSON records, if it has one."""
    if "past" not in document:
        return None
    try:
        past = msgspec.convert(document["past"], _Past)
    except msgspec.ValidationError as error:
        raise InputError(f"past is not as replan wrote it ({error}); undo the edit") from None
    held = tuple(Hold(each.vehicle, _or_never(each.until)) for each in past.held)
    return Past(past.now, FrozenDict(past.settled), held, tuple(past.resent))


def timeline_in(value: object) -> Timeline | None:
    """Return the route's timeline, or None if it has no times or they are out of order.

    Raise an InputError if that loses what is done.
    """
    timeline = _timeline(value)
    if timeline is None and isinstance(value, dict) and "resumes" in value:
        raise InputError("its times are not as replan wrote them; undo the edit")
    return timeline


def _timeline(value: object) -> Timeline | None:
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
    distance = _or_never(route.distance)
    return Timeline(route.departure, steps, loads, distance, route.resumes, route.road_left)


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
        (opens, _or_never(closes)),
        _or_never((activity.arrival or activity.start)[1]),
        _or_never(activity.start[1]),
        activity.status,
    )


def _or_never(figure: float | None) -> float:
    return math.inf if figure is None else figure
