"""Plan JSON, both ways."""

import json
import math
from dataclasses import asdict
from typing import Any

from fvrptw_fast.formats.json_values import Json, decoded, members_of, text_of, top_level
from fvrptw_fast.formats.stated import StatedPlan
from fvrptw_fast.judge.assignment import Trip
from fvrptw_fast.judge.evaluation import Names
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import vehicle_named
from fvrptw_fast.model.plan import Plan, Result, Route

FORMAT = "fvrptw-plan/1"


class PlanDocument(Json):
    """Plan JSON as a dict that knows its instance, if that is at hand."""

    def __init__(self, members: Json, *, instance: Instance | None) -> None:
        super().__init__(members)
        self.instance = instance


def plan_document(subject: Plan | Result) -> Json:
    plan = subject.plan if isinstance(subject, Result) else subject
    document = {
        "format": FORMAT,
        "instance": plan.instance.name,
        "alpha": plan.alpha,
        "arithmetic": plan.arithmetic,
        "feasible": plan.feasible,
        "cost": _finite(plan.cost),
        "distance": _finite(plan.distance),
        "credibility": plan.credibility,
        "routes": [_route(plan.instance, route) for route in plan.routes],
        "unserved": [asdict(entry) for entry in plan.unserved],
        "skipped": list(plan.skipped),
        "violations": [asdict(entry) for entry in plan.violations],
    }
    if plan.instance.units:
        document["units"] = dict(plan.instance.units)
    if isinstance(subject, Result):
        keys = ("method", "seed", "restarts", "failed_restarts", "iterations", "threads")
        document["run"] = {key: getattr(subject, key) for key in (*keys, "seconds", "interrupted")}
    return document


def document_text(document: Json) -> str:
    """A line for each member, and for each item of a list. ASCII, so no terminal can garble it."""

    def member(key: str, value: Any) -> str:
        if isinstance(value, list) and value:
            return f' "{key}": [\n  ' + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return f' "{key}": {json.dumps(value)}'

    return "{\n" + ",\n".join(member(*pair) for pair in document.items()) + "\n}\n"


def _finite(value: float) -> float | None:
    """Null stands for infinity: the length or time of a closed road, or no limit."""
    return value if value < math.inf else None


def _triangle(time: Triangular) -> list[float | None]:
    return [_finite(time.low), _finite(time.mode), _finite(time.high)]


def _route(instance: Instance, route: Route) -> Json:
    extras = vehicle_named(instance, route.vehicle).extras
    return {
        "vehicle": route.vehicle,
        **({"extra": extras} if extras else {}),
        "distance": _finite(route.distance),
        "cost": _finite(route.cost),
        "duration": _finite(route.duration),
        "load": route.load,
        "credibility": route.credibility,
        "departure": route.departure,
        "latest_departure": _finite(route.latest_departure),
        "back": _triangle(route.back),
        "stops": [
            {
                "customer": stop.customer,
                "window": list(map(_finite, stop.window)),
                "arrival": _triangle(stop.arrival),
                "start": _triangle(stop.start),
                "credibility": stop.credibility,
            }
            for stop in route.stops
        ],
    }


def read_plan_json(text: str, instance: Instance) -> StatedPlan:
    members = {key: decoded(raw) for key, raw in top_level(text, FORMAT).items()}
    return stated_in(members, instance)


def stated_in(members: Json, instance: Instance) -> StatedPlan:
    """Only the order of the stops and the vehicles count. All else is worked out afresh."""
    document = members_of(members, None, "routes")
    names = Names(instance)
    stated = StatedPlan(alpha=document.get("alpha"), arithmetic=document.get("arithmetic"))
    if isinstance(cost := document.get("cost"), int | float) and abs(cost) < 1e300:
        stated.cost = cost
    for number, value in enumerate(_list(document, "routes"), 1):
        with located(f"route {number}"):
            route = members_of(value, None, "stops")
            vehicle = text_of("vehicle", route["vehicle"]) if "vehicle" in route else None
            customers = tuple(names.customer(_customer(stop)) for stop in _list(route, "stops"))
            stated.trips.append(Trip(names.vehicle(vehicle), customers))
    return stated


def _list(owner: Json, key: str) -> list[Any]:
    if not isinstance(value := owner[key], list):
        raise InputError(f"{key} is {shown(value)}; give a list in [ ]")
    return value


def _customer(stop: Any) -> str:
    name = members_of(stop, None, "customer")["customer"] if isinstance(stop, dict) else stop
    return text_of("customer", name)
