"""The calls of the planner's page. It keeps all the work itself, and sends what each call needs."""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from fvrptw_fast.api.hosted.calls import Call, Host, Progress
from fvrptw_fast.api.hosted.documents import check_effort, plan_in, search_keywords, usual_seconds
from fvrptw_fast.api.hosted.requests import Key, Request
from fvrptw_fast.api.hosted.uploads import example_source, inspection_of, instance_of
from fvrptw_fast.api.replanning import replan
from fvrptw_fast.api.solving import solve
from fvrptw_fast.api.writing import write_with_notices
from fvrptw_fast.display.wording import without_flags
from fvrptw_fast.evaluation.changes import with_changes
from fvrptw_fast.evaluation.moving import with_stop_moved
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.plan_arguments import stated_from, with_reasons_from
from fvrptw_fast.formats.plan_json import plan_document, stated_in
from fvrptw_fast.formats.reading import earlier_plan, plan_of_the_day
from fvrptw_fast.formats.verdict import verdict
from fvrptw_fast.model.errors import located, one_of, whole_number
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import vehicle_named
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.report.column_choices import choices_document
from fvrptw_fast.report.layout import driver_of
from fvrptw_fast.report.page import editable_report, has_many_stops, shared_file
from fvrptw_fast.roads.shapes import shapes_of

__all__ = ["CALLS", "shared_file"]

# The search pays this many of the plan's mean costs of a stop for each that changes its vehicle.
CHANGE_COST_IN_STOPS = 0.5
_DOWNLOADS = (".xlsx", ".html")

_SOURCE = {"source": Key("object", "The files, and how to read them.", is_required=True)}
_PLAN = _SOURCE | {"plan": Key("object", "Plan JSON.", is_required=True)}
_EDITED = _PLAN | {"earlier": Key("object", "The plan that changes are counted from.")}
_SEARCH = {
    "time_limit": Key("number", "The seconds of search."),
    "alpha": Key("number", "The credibility."),
    "objective": Key("string", "What counts first."),
}
_DAY_SO_FAR = {
    "now": Key("string number", "The time.", is_required=True),
    "statuses": Key("object", "By the id of a stop, or by route."),
}
_MOVE = _EDITED | {
    "node": Key("integer", "The stop.", is_required=True),
    "target": Key("integer", "The index of one of the view's targets.", is_required=True),
}


def _inspect(host: Host, request: Request, progress: Progress) -> bytes:
    found, kinds = inspection_of(host, request.raw("source"))
    document = choices_document(found) | {"kinds": kinds, "max_seconds": host.max_seconds}
    if found.instance:
        document |= {"has_triangles": found.instance.is_fuzzy, "alpha": found.instance.alpha}
    return _encoded(document)


def _example(host: Host, request: Request, progress: Progress) -> bytes:
    return _encoded(example_source(request["name"]))


def _solve(host: Host, request: Request, progress: Progress) -> bytes:
    instance = instance_of(host, request.raw("source"))
    keywords = search_keywords(host, request, progress, seconds=usual_seconds(instance))
    return _view_of(solve(instance, **keywords).plan)


def _replan(host: Host, request: Request, progress: Progress) -> bytes:
    instance = instance_of(host, request.raw("source"))
    stated = plan_of_the_day(plan_in(request, "plan"), instance)
    stops = sum(len(route.stops) for route in stated.listed)
    keywords = search_keywords(host, request, progress)
    keywords["change_cost"] = CHANGE_COST_IN_STOPS * max(stated.cost or 0, 0) / max(stops, 1)
    result = replan(instance, stated, request["now"], statuses=request["statuses"], **keywords)
    return _view_of(result.plan)


def _move(host: Host, request: Request, progress: Progress) -> bytes:
    instance = instance_of(host, request.raw("source"))
    plan = _plan(request, instance)
    node = whole_number("node", request["node"], instance.depots, len(instance.ids) - 1)
    spare = _spare_vehicles(plan)
    target = whole_number("target", request["target"], 0, len(plan.routes) + len(spare) - 1)
    if target < len(plan.routes):
        edited = with_stop_moved(plan, node, route=target)
    else:
        edited = with_stop_moved(plan, node, vehicle=spare[target - len(plan.routes)])
    stated = stated_from(instance, plan).with_itineraries(instance, edited)
    moved = stated.evaluated(instance, ChanceConstraint(plan.alpha, plan.arithmetic))
    return _view_of(_compared(request, with_reasons_from(request["plan"], moved)))


def _download(host: Host, request: Request, progress: Progress) -> bytes:
    ending = one_of("ending", request["ending"], _DOWNLOADS)
    plan = _compared(request, _plan(request, instance_of(host, request.raw("source"))))
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"plan{ending}"
        write_with_notices(plan, path)
        return path.read_bytes()


def _plan(request: Request, instance: Instance) -> Plan:
    """Return the request's plan, judged afresh."""
    document = plan_in(request, "plan")
    with located("plan"):
        stated = stated_in(document, instance)
        plan = stated.evaluated(instance, stated.chance_on(instance, None, None))
        return with_reasons_from(document, plan)


def _compared(request: Request, plan: Plan) -> Plan:
    """Return the plan with its changes, if the request has an earlier one."""
    if "earlier" not in request:
        return plan
    return with_changes(plan, earlier_plan(plan_in(request, "earlier"), plan.instance).listed)


def _spare_vehicles(plan: Plan) -> list[int]:
    """Return the types of vehicle of which one has no route."""
    used = Counter(route.vehicle for route in plan.routes)
    return [
        k for k, vehicle in enumerate(plan.instance.vehicles) if vehicle.count > used[vehicle.id]
    ]


def _view_of(plan: Plan) -> bytes:
    """Return all that the page needs to show a plan, and to ask for changes to it."""
    instance = plan.instance

    def name_of(vehicle: Vehicle) -> str:
        return ", ".join(filter(None, [vehicle.id, driver_of(vehicle)]))

    fleet = [vehicle_named(instance, route.vehicle) for route in plan.routes]
    targets = [f"Route {number} ({name_of(vehicle)})" for number, vehicle in enumerate(fleet, 1)]
    targets += [f"A new route ({name_of(instance.vehicles[k])})" for k in _spare_vehicles(plan)]
    view = {
        "plan": plan_document(plan),
        "html": editable_report(plan, shapes_of(plan)),
        "verdict": without_flags(verdict(plan)),
        "ids": instance.ids,
        "targets": targets,
        "has_clock": instance.clock,
        "has_many_stops": has_many_stops(instance),
    }
    return _encoded(view)


def _encoded(document: Json) -> bytes:
    return json.dumps(document).encode()


def _screen(keys: Mapping[str, Key], host: Host, body: bytes) -> None:
    check_effort(host, Request(body, keys))


Action = Callable[[Host, Request, Progress], bytes]


def _answer(
    keys: Mapping[str, Key], act: Action, host: Host, body: bytes, progress: Progress
) -> bytes:
    return act(host, Request(body, keys), progress)


def _call(act: Action, keys: Mapping[str, Key]) -> Call:
    return Call(partial(_screen, keys), partial(_answer, keys, act), "time_limit" in keys)


CALLS = {
    "inspect": _call(_inspect, _SOURCE),
    "example": _call(_example, {"name": Key("string", "Which.", is_required=True)}),
    "solve": _call(_solve, _SOURCE | _SEARCH),
    "replan": _call(_replan, _PLAN | _SEARCH | _DAY_SO_FAR),
    "move": _call(_move, _MOVE),
    "download": _call(_download, _EDITED | {"ending": Key("string", "Which.", is_required=True)}),
}
