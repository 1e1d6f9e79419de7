"""`evaluate`: from routes, however they are given, to a checked plan."""

from fvrptw_fast.evaluation.plans import build_plan, chance_constraint_for
from fvrptw_fast.formats.plan_arguments import Routes, itineraries_from
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan


def evaluate(
    instance: Instance,
    routes: Routes,
    *,
    alpha: float | None = None,
    arithmetic: str = "triangular",
) -> Plan:
    """Schedule the routes and list what they violate.

    A route lists customers by node (an int; with one depot, from 1) or by id (a str), and is
    given the cheapest vehicle that can drive it. Those of a Plan, a Result or plan JSON keep
    theirs.
    """
    chance = chance_constraint_for(instance, alpha, arithmetic)
    return build_plan(instance, itineraries_from(instance, routes), chance)
