"""Solve, check, simulate and replan, with instance JSON in and plan JSON out."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from fvrptw_fast.api.hosted.calls import SECONDS_A_STOP, Call, Host, Progress
from fvrptw_fast.api.hosted.requests import Key, Request, schema_of
from fvrptw_fast.api.replanning import replan
from fvrptw_fast.api.simulating import simulate
from fvrptw_fast.api.solving import solve
from fvrptw_fast.formats.json_values import Json, items_of, object_in
from fvrptw_fast.formats.plan_json import decoded_plan, plan_document, stated_in
from fvrptw_fast.formats.reading import earlier_plan, instance_in_json, plan_of_the_day
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.formats.verdict import verdict
from fvrptw_fast.model.errors import TooLarge, located, real_number
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import ARITHMETICS, METHODS, OBJECTIVES
from fvrptw_fast.model.plan import Plan, Result
from fvrptw_fast.report.summaries import simulation_document

LEAST_SECONDS = 0.5  # of a search whose length nobody has given
MOST = {"restarts": 1_000_000, "days": 100_000}  # past these, memory or time would run away

_PROBLEM = {
    "instance": Key("object", "Instance JSON.", is_required=True),
    "spread": Key(
        "array",
        "Three factors that make each crisp time a triangle.",
        details={"items": {"type": "number"}},
    ),
    "alpha": Key("number", "The credibility. The default is the plan's, the instance's, or 0.9."),
    "arithmetic": Key("string", "How fuzzy times are added up.", details={"enum": ARITHMETICS}),
}
_PLAN = {"plan": Key("object", "Plan JSON.", is_required=True)}
_SEED = {"seed": Key("integer", "The seed of all random numbers.")}
_SEARCH = {
    "objective": Key("string", "What counts first.", details={"enum": OBJECTIVES}),
    "change_cost": Key("number", "What the search pays for each stop that leaves its vehicle."),
    "time_limit": Key("number", "The seconds of search."),
    "restarts": Key("integer", "How many independent restarts to run."),
    "iterations": Key("integer", "How many ruin steps each restart takes."),
    **_SEED,
}
_OF_SOLVE = {
    "method": Key("string", "The improvement phase.", details={"enum": METHODS}),
    "on_time": Key("number", "The share of simulated days on which nobody may be late."),
    "initial": Key("object", "Plan JSON to start from."),
}
_OF_REPLAN = {
    "now": Key(
        "string number",
        "A time such as 10:30, or a number in the instance's unit.",
        is_required=True,
    ),
    "statuses": Key("object", "Texts such as 'delivered 10:12', by a stop's or a vehicle's id."),
}
_OF_SIMULATE = {
    "days": Key("integer", "How many random days to drive. The default is 10,000."),
    "correlation": Key("number", "From 0, independent roads, to 1, one quantile for the day."),
    **_SEED,
}
_CHANCE = ("alpha", "arithmetic")


class Operation(NamedTuple):
    """A call, with what OpenAPI says of it."""

    call: Call
    summary: str
    schema: Json  # of its request


def _screen(keys: Mapping[str, Key], host: Host, body: bytes) -> None:
    request = Request(body, keys)
    instance = object_in(request.raw("instance"), '{"format": ...')
    if "customers" in instance:
        with located("instance"):
            host.check_stops(len(items_of("customers", instance["customers"])))
    check_effort(host, request)


def check_effort(host: Host, request: Request) -> None:
    """Raise TooLarge if the request asks for more work than the host allows."""
    host.check_seconds("time_limit", real_number("time_limit", request["time_limit"] or 0))
    for name, most in MOST.items():
        if (request[name] or 0) > most:
            raise TooLarge(
                f"{name} is {request[name]} and this server allows {most:,}; ask for fewer"
            )


def _answer(
    keys: Mapping[str, Key],
    operate: Callable[[Host, Request, Instance, Progress], Json],
    host: Host,
    body: bytes,
    progress: Progress,
) -> bytes:
    request = Request(body, keys)
    options = host.read_options(request.given("spread"))
    with located("instance"):
        instance = instance_in_json(request.raw("instance").decode(errors="replace"), options)
    return json.dumps(operate(host, request, instance, progress)).encode()


def plan_in(request: Request, key: str) -> Json:
    """Return the plan JSON under this key. It may do without its `format`."""
    plan: Json = request[key]
    with located(key):
        return decoded_plan(json.dumps(plan)) if "format" in plan else plan


def search_keywords(
    host: Host, request: Request, progress: Progress, *, seconds: float | None = None
) -> Json:
    """Return the keywords for a search. If the request gives no effort, it lasts `seconds`."""
    keywords = request.given(*_CHANCE, *_SEARCH)
    if seconds and not request.given("time_limit", "restarts", "iterations"):
        keywords["time_limit"] = min(seconds, host.max_seconds)
    listener = progress.listener(host, keywords.get("time_limit"))
    return keywords | {"threads": progress.threads, "callback": listener}


def usual_seconds(instance: Instance) -> float:
    """Return how long to search if nobody has said."""
    return max(SECONDS_A_STOP * instance.n_customers, LEAST_SECONDS)


def _document(subject: Plan | Result, notices: Sequence[str]) -> Json:
    """Return plan JSON, with what the command would say beside it."""
    plan = subject.plan if isinstance(subject, Result) else subject
    return plan_document(subject) | _remarks(plan, notices)


def _remarks(plan: Plan, notices: Sequence[str]) -> Json:
    return {"verdict": verdict(plan), "notices": [*plan.instance.notices, *notices]}


def _solve(host: Host, request: Request, instance: Instance, progress: Progress) -> Json:
    initial = None
    if "initial" in request:
        document = plan_in(request, "initial")
        with located("initial"):
            initial = earlier_plan(document, instance)
    # A proof takes as long as it takes, up to the host's limit.
    seconds = host.max_seconds if request["method"] == "optimal" else usual_seconds(instance)
    keywords = search_keywords(host, request, progress, seconds=seconds)
    result = solve(instance, initial=initial, **request.given("method", "on_time"), **keywords)
    return _document(result, initial.notices if initial else ())


def _replan(host: Host, request: Request, instance: Instance, progress: Progress) -> Json:
    document = plan_in(request, "plan")
    with located("plan"):
        stated = plan_of_the_day(document, instance)
    keywords = search_keywords(host, request, progress)
    result = replan(instance, stated, request["now"], statuses=request["statuses"], **keywords)
    return _document(result, stated.notices)


def _judged(request: Request, instance: Instance) -> tuple[StatedPlan, Plan]:
    """Return what the request's plan states, and what the evaluator makes of it."""
    document = plan_in(request, "plan")
    with located("plan"):
        stated = stated_in(document, instance)
    chance = stated.chance_on(instance, request["alpha"], request["arithmetic"])
    return stated, stated.evaluated(instance, chance)


def _check(host: Host, request: Request, instance: Instance, progress: Progress) -> Json:
    stated, plan = _judged(request, instance)
    return _document(plan, list(stated.differences(plan)))


def _simulate(host: Host, request: Request, instance: Instance, progress: Progress) -> Json:
    stated, plan = _judged(request, instance)
    keywords = request.given(*_OF_SIMULATE)
    simulation = simulate(stated.as_promised(plan), threads=progress.threads, **keywords)
    return simulation_document(simulation) | _remarks(plan, list(stated.differences(plan)))


def _operation(
    summary: str,
    operate: Callable[[Host, Request, Instance, Progress], Json],
    keys: Mapping[str, Key],
) -> Operation:
    call = Call(partial(_screen, keys), partial(_answer, keys, operate), "time_limit" in keys)
    return Operation(call, summary, schema_of(keys))


OPERATIONS = {
    "solve": _operation("Find a plan", _solve, _PROBLEM | _SEARCH | _OF_SOLVE),
    "check": _operation("Judge a plan", _check, _PROBLEM | _PLAN),
    "simulate": _operation(
        "Drive a plan through random days", _simulate, _PROBLEM | _PLAN | _OF_SIMULATE
    ),
    "replan": _operation(
        "Plan the rest of a day", _replan, _PROBLEM | _PLAN | _OF_REPLAN | _SEARCH
    ),
}
