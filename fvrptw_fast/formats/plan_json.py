"""Writes and reads plan JSON."""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from fvrptw_fast.evaluation.constraints.loads import trip_loads
from fvrptw_fast.evaluation.plans import Names
from fvrptw_fast.evaluation.timelines import resumption_of
from fvrptw_fast.formats.json_values import Json, decoded, members_of, text_of, top_level
from fvrptw_fast.formats.plan_options import options_in_json
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.formats.timeline_json import past_in, past_members, timeline_in
from fvrptw_fast.formats.verdict import caveats_of
from fvrptw_fast.model.errors import InputError, located, one_of, shown
from fvrptw_fast.model.frozen import thawed
from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import vehicle_named
from fvrptw_fast.model.options import OBJECTIVES
from fvrptw_fast.model.plan import Changes, Plan, Result, longest_duration, shortest_duration
from fvrptw_fast.model.route import (
    BEFORE_THE_START,
    ActivityKind,
    Route,
    ScheduledActivity,
    customers_in,
    nodes_in,
)

FORMAT = "fvrptw-plan/1"


class PlanDocument(Json):
    """Plan JSON as a dict that also knows its instance, if that is at hand."""

    def __init__(self, members: Json, *, instance: Instance | None) -> None:
        super().__init__(members)
        self.instance = instance


def plan_document(subject: Plan | Result) -> Json:
    """Return the plan JSON of a plan, with a `run` if it is a search's result."""
    plan = subject.plan if isinstance(subject, Result) else subject
    document: Json = {
        "format": FORMAT,
        "instance": plan.instance.name,
        "alpha": plan.alpha,
        "arithmetic": plan.arithmetic,
        "feasible": plan.feasible,
        "cost": finite(plan.cost),
        "distance": finite(plan.distance),
        "credibility": plan.credibility,
        "longest_duration": finite(longest_duration(plan)),
        "shortest_duration": finite(shortest_duration(plan)),
        "routes": [_route(plan.instance, route, has_past=bool(plan.past)) for route in plan.routes],
        "unserved": [asdict(entry) for entry in plan.unserved],
        "skipped": list(plan.skipped),
        "violations": [asdict(entry) for entry in plan.violations],
        "unchecked": list(plan.instance.unchecked),
        "caveats": caveats_of(plan),
        "read_options": thawed(plan.instance.read_options),
    }
    if plan.objective != "cost":
        document["objective"] = plan.objective
    if plan.on_time:
        document["on_time"] = plan.on_time._asdict()
    if plan.past:
        document["past"] = past_members(plan.past)
    if plan.changes:
        document["changes"] = _changes(plan, plan.changes)
    if plan.instance.units:
        document["units"] = dict(plan.instance.units)
    if isinstance(subject, Result):
        keys = ("method", "seed", "restarts", "failed_restarts", "iterations", "threads")
        more = ("seconds", "interrupted", "proven", "version", "settings", "read_options")
        document["run"] = {key: getattr(subject, key) for key in (*keys, *more)}
        if callable(greedy := subject.settings.get("greedy")):
            document["run"]["settings"] = subject.settings | {"greedy": greedy.__name__}
    return document


def document_text(document: Json) -> str:
    """Return the JSON with a line for each member and each item of a list.

    It is all ASCII, so that no terminal can garble it.
    """

    def member(key: str, value: Any) -> str:
        if isinstance(value, list) and value:
            return f' "{key}": [\n  ' + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return f' "{key}": {json.dumps(value)}'

    return "{\n" + ",\n".join(member(*pair) for pair in document.items()) + "\n}\n"


def finite(value: float) -> float | None:
    """Return the value, or None for infinity: a closed road's length or time, or no limit."""
    return value if value < math.inf else None


def _triangle(time: Triangular) -> list[float | None]:
    return [finite(time.low), finite(time.mode), finite(time.high)]


def _changes(plan: Plan, changes: Changes) -> Json:
    def route(number: int) -> Json:
        return {"route": number, "vehicle": plan.routes[number - 1].vehicle}

    return {
        "added": list(changes.added),
        "dropped": list(changes.dropped),
        "moved": [
            {"customer": move.customer, "from": move.origin._asdict(), "to": route(move.route)}
            for move in changes.moved
        ],
        "reprint": list(map(route, changes.reprint)),
        "withdrawn": [each._asdict() for each in changes.withdrawn],
    }


def _route(instance: Instance, route: Route, *, has_past: bool) -> Json:
    extras = vehicle_named(instance, route.vehicle).extras
    resumption = zip(("resumes", "road_left"), resumption_of(route), strict=True)
    return {
        "vehicle": route.vehicle,
        **({"extra": dict(extras)} if extras else {}),
        "distance": finite(route.distance),
        "cost": finite(route.cost),
        "duration": finite(route.duration),
        "load": thawed(route.load),
        "credibility": route.credibility,
        "departure": route.departure,
        "latest_departure": finite(route.latest_departure),
        **{key: time for key, time in resumption if time is not None and time < math.inf},
        "back": _triangle(route.back),
        "stops": [
            {
                "customer": stop.customer,
                "window": list(map(finite, stop.window)),
                "arrival": _triangle(stop.arrival),
                "start": _triangle(stop.start),
                "credibility": stop.credibility,
                **_status(stop.status, has_past=has_past),
            }
            for stop in route.stops
        ],
        "activities": list(_activities(instance, route, has_past=has_past)),
    }


def _status(status: str, *, has_past: bool) -> Json:
    return {"status": str(status)} if has_past else {}


def _activities(instance: Instance, route: Route, *, has_past: bool) -> Iterator[Json]:
    later_loads = iter(trip_loads(instance, route)[1:])
    for activity in route.activities:
        members = _activity(instance, activity)
        if activity.kind is ActivityKind.RELOAD:
            members["load"] = thawed(next(later_loads))
        yield members | _status(activity.status, has_past=has_past)


def _activity(instance: Instance, activity: ScheduledActivity) -> Json:
    members: Json = {"kind": str(activity.kind)}
    if activity.node is not None:
        key = "customer" if activity.kind is ActivityKind.STOP else "depot"
        members[key] = instance.ids[activity.node]
    if activity.kind in (ActivityKind.STOP, ActivityKind.BREAK):
        members["window"] = list(map(finite, activity.window))
    if activity.kind in (ActivityKind.STOP, ActivityKind.RELOAD):
        members["arrival"] = _triangle(activity.arrival)
    return members | {"start": _triangle(activity.start)}


def decoded_plan(text: str) -> Json:
    """Return the members of plan JSON, once its format has been checked."""
    return {key: decoded(raw) for key, raw in top_level(text, FORMAT).items()}


def note_the_record(stated: StatedPlan, document: Json) -> None:
    """Note what decoded plan JSON says of the plan as a whole."""
    stated.name = name if isinstance(name := document.get("instance"), str) else None
    stated.objective = one_of("objective", document.get("objective", "cost"), OBJECTIVES)
    stated.past = past_in(document)


def stated_in(members: Json, instance: Instance, *, lenient: bool = False) -> StatedPlan:
    """Return what decoded plan JSON states. Its stops, reloads and vehicles make the plan.

    If `lenient`, those that the instance lacks are passed over.
    """
    document = members_of(members, None, "routes")
    names = Names(instance, lenient=lenient)
    stated = StatedPlan(options=options_in_json(document))
    note_the_record(stated, document)
    if isinstance(cost := document.get("cost"), int | float) and abs(cost) < 1e300:
        stated.cost = cost
    for number, value in enumerate(_list(document, "routes"), 1):
        with located(f"route {number}"):
            route = members_of(value, None, "stops")
            vehicle = text_of("vehicle", route["vehicle"]) if "vehicle" in route else None
            path = list(map(_customer, _list(route, "stops")))
            if "activities" in route:
                path = _read_activities(stated, names, _list(route, "activities"), path)
            stated.add_route(names, vehicle, path, timeline_in(route))
            _note_promises(stated, names, route, stated.itineraries[-1].customers)
    return stated


def _read_activities(
    stated: StatedPlan, names: Names, entries: list[Any], stops: list[str]
) -> list[str]:
    """Return the ids of a route's stops with its reloads, and note the places of its breaks.

    If someone has edited the stops alone, they count, unless that leaves a reload in doubt.
    """
    path = []
    breaks = []
    road = BEFORE_THE_START
    kinds = set()
    for entry in entries:
        kind = one_of("kind", members_of(entry, None, "kind")["kind"], list(ActivityKind))
        kinds.add(kind)
        if kind == ActivityKind.BREAK:
            breaks.append(road)
            continue
        road += 1
        if kind in (ActivityKind.STOP, ActivityKind.RELOAD):
            key = "customer" if kind == ActivityKind.STOP else "depot"
            path.append(text_of(key, members_of(entry, None, key)[key]))
    if ActivityKind.RELOAD in kinds:
        if names.stops(path) != names.stops(stops):
            raise InputError("its activities and its stops differ; make the same change in both")
        stops = path
    activities = names.activities(stops)
    is_as_written = list(map(names.get, path)) == nodes_in(activities) and road == len(path) + 1
    if activities and is_as_written:
        stated.breaks[customers_in(activities)[0]] = tuple(breaks)
    return stops


def _note_promises(
    stated: StatedPlan, names: Names, route: Json, customers: tuple[int, ...]
) -> None:
    """Note a route's departure and its stops' windows, which a replay keeps."""
    departure = route.get("departure")
    if customers and isinstance(departure, int | float) and abs(departure) < 1e300:
        stated.departures[customers[0]] = float(departure)
    for stop in route["stops"]:
        match stop:
            case {"window": [opens, closes]} if (node := names.get(_customer(stop))) is not None:
                stated.windows[node] = opens, math.inf if closes is None else closes


def _list(owner: Json, key: str) -> list[Any]:
    if not isinstance(value := owner[key], list):
        raise InputError(f"{key} is {shown(value)}; give a list in [ ]")
    return value


def _customer(stop: Any) -> str:
    name = members_of(stop, None, "customer")["customer"] if isinstance(stop, dict) else stop
    return text_of("customer", name)
