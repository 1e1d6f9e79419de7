"""Plans as Python callers give them: a Plan, a Result, plan JSON as a dict, or lists of stops."""

from collections.abc import Iterable
from dataclasses import replace

import msgspec

from fvrptw_fast.evaluation.plans import (
    Names,
    chance_constraint_for,
    with_all_activities,
)
from fvrptw_fast.evaluation.timelines import timeline_of
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.plan_json import PlanDocument, stated_in
from fvrptw_fast.formats.plan_options import PlanOptions
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.model.errors import InputError, is_list_like, located, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan, Result, Unserved
from fvrptw_fast.model.route import (
    ANY_VEHICLE,
    ActivityKind,
    Itinerary,
    Route,
    nodes_in,
    outline_of,
)

PlanLike = Plan | Result | Json
Routes = PlanLike | StatedPlan | Iterable[Iterable[int | str]]


def as_plan(subject: PlanLike) -> Plan:
    """Return the Plan that a caller means, with the activities of all its routes."""
    if isinstance(subject, Plan):
        return with_all_activities(subject)
    if isinstance(subject, Result):
        return with_all_activities(subject.plan)
    if not isinstance(subject, dict) or "routes" not in subject:
        raise InputError(f"{shown(subject)} is no plan; give a Plan, a Result or a sweep's plan")
    instance = subject.instance if isinstance(subject, PlanDocument) else None
    if instance is None:
        raise InputError(
            "this plan's instance is not at hand; give evaluate(instance, plan, "
            "alpha=plan['alpha'], arithmetic=plan['arithmetic']) in its place"
        )
    # A folder keeps the instance as it was solved, but only the plan knows how that was read.
    options = subject.get("run", {}).get("read_options")
    if options and not instance.read_options:
        instance = replace(instance, read_options=options)
    chance = chance_constraint_for(instance, subject["alpha"], subject["arithmetic"])
    return with_reasons_from(subject, stated_in(subject, instance).as_plan(instance, chance))


def with_reasons_from(document: Json, plan: Plan) -> Plan:
    """Return the plan with the reasons that plan JSON gives for its unserved customers."""
    try:
        entries = msgspec.convert(document.get("unserved", []), list[Unserved])
    except msgspec.ValidationError:  # someone has edited them
        return plan
    reasons = {entry.customer: entry for entry in entries}
    return replace(plan, unserved=tuple(reasons.get(each.customer, each) for each in plan.unserved))


def stated_from(instance: Instance, routes: Routes, *, lenient: bool = False) -> StatedPlan:
    """Return what a plan of any form states, or lists of customers.

    If `lenient`, the stops and the vehicles that the instance lacks are passed over.
    """
    if isinstance(routes, StatedPlan):
        return routes
    if isinstance(routes, dict):
        return stated_in(routes, instance, lenient=lenient)
    plan = routes.plan if isinstance(routes, Result) else routes
    if isinstance(plan, Plan):
        routes = plan.routes
    if not is_list_like(routes):
        raise InputError(f"the routes are {shown(routes)}; give lists, such as [[5, 4, 3], [1, 2]]")
    names = Names(instance, lenient=lenient)
    stated = StatedPlan()
    if isinstance(plan, Plan):
        options = PlanOptions(None, plan.alpha, plan.arithmetic)
        stated = StatedPlan(
            options=options, name=plan.instance.name, objective=plan.objective, past=plan.past
        )
    for number, route in enumerate(routes, 1):
        with located(f"route {number}"):
            if isinstance(route, Route):
                timeline = None
                if isinstance(plan, Plan) and route.activities:
                    timeline = timeline_of(plan.instance, route)
                stated.add_route(names, route.vehicle, _names_along(route), timeline)
            elif is_list_like(route):
                stated.add_route(names, None, list(route))
            else:
                raise InputError(f"it is {shown(route)}; give a list, such as [5, 4, 3]")
    return stated


def _names_along(route: Route) -> list[object]:
    """Return the id of each of the route's stops, with the depot's node for each reload."""
    ids = (stop.customer for stop in route.stops)
    outline = outline_of(route)
    if outline is None or len(route.stops) != len(route):
        return list(ids)
    return [next(ids) if kind is ActivityKind.STOP else node for kind, node in outline.activities]


def as_json(instance: Instance, itineraries: Iterable[Itinerary]) -> Json:
    """Return the least plan JSON that states these itineraries."""
    routes = []
    for itinerary in itineraries:
        route: Json = {}
        if itinerary.vehicle != ANY_VEHICLE:
            route["vehicle"] = instance.vehicles[itinerary.vehicle].id
        route["stops"] = [instance.ids[node] for node in nodes_in(itinerary.activities)]
        routes.append(route)
    return {"routes": routes}
