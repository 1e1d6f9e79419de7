"""Turns the outcome of a search into a Result, whose plans the evaluator has checked."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fvrptw_fast.evaluation.assignment import with_former_vehicles
from fvrptw_fast.evaluation.plans import build_plan
from fvrptw_fast.evaluation.repair import repaired
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import customers_of, penalty_of
from fvrptw_fast.model.plan import Plan, Result, Unserved
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.homes import NO_HOMES, Homes
from fvrptw_fast.search.objective import standing
from fvrptw_fast.search.outcome import Outcome, SearchRecord, history_of
from fvrptw_fast.search.settings import Settings

_NO_ROOM = "It is proven that no plan serves more customers. Add a vehicle, or widen the windows."


def conclude(
    instance: Instance,
    chance: ChanceConstraint,
    settings: Settings,
    outcome: Outcome,
    start: Sequence[Itinerary] | None = None,
    homes: Homes = NO_HOMES,
) -> Result:
    """Evaluate the outcome. The plan that is returned is never worse than `start`."""

    def explain(node: int) -> Unserved:
        message = "The search ended before it had placed this customer. Give it more time."
        reason = outcome.reasons.get(node) or Unserved(instance.ids[node], "fleet", message)
        if outcome.proven and reason.cause == "fleet":
            return replace(reason, message=_NO_ROOM)
        return reason

    plan_for = partial(
        build_plan, instance, chance=chance, explain=explain, objective=settings.objective
    )
    found = outcome.itineraries
    plan = plan_for(found)
    proven = outcome.proven and not plan.violations
    if plan.violations:  # the evaluator has the last word: a stop at fault becomes unserved
        found = repaired(instance, found, chance)
        plan = plan_for(found)
    if start is not None:
        if (traded := with_former_vehicles(instance, found, start, chance)) != found:
            plan = plan_for(traded)
        if not _serves_more(plan, start):  # which saves evaluating the start
            plan = min(plan_for(start), plan, key=standing(settings.objective, homes))
    record = outcome.record
    return Result(
        plan=plan,
        restart_costs=outcome.costs,
        method=settings.method,
        seed=settings.seed,
        threads=outcome.threads,
        iterations=outcome.iterations,
        seconds=outcome.seconds,
        interrupted=False,
        proven=proven,
        construction_costs=record.built,
        history=history_of(record.improvements),
        plans=_best_plans(plan, record, settings, homes),
        settings={**chance._asdict(), **settings.keywords, "threads": outcome.threads},
        _restart_plan=partial(_plan_of_restart, instance, chance, settings, record, start),
    )


def _serves_more(plan: Plan, start: Sequence[Itinerary]) -> bool:
    """Return whether the plan serves all the required customers that `start` does, and others."""
    instance = plan.instance
    absent = set(customers_of(instance)).difference(*(each.customers for each in start))
    unserved = {instance.ids[node] for node in absent if penalty_of(instance, node) == math.inf}
    return {entry.customer for entry in plan.unserved} < unserved


def _best_plans(
    best: Plan, record: SearchRecord, settings: Settings, homes: Homes
) -> tuple[Plan, ...]:
    """Return the best plan, then the other kept ones that serve as many customers."""

    def routes_of(plan: Plan) -> set[tuple[int, ...]]:
        return {route.customers for route in plan.routes}

    chance = ChanceConstraint(best.alpha, best.arithmetic)
    plan_for = partial(build_plan, best.instance, chance=chance, objective=settings.objective)
    others = [
        plan
        for plan in map(plan_for, record.kept)
        if not plan.violations
        and len(plan.unserved) == len(best.unserved)
        and routes_of(plan) != routes_of(best)
    ]
    return best, *sorted(others, key=standing(settings.objective, homes))[: settings.keep - 1]


def _plan_of_restart(
    instance: Instance,
    chance: ChanceConstraint,
    settings: Settings,
    record: SearchRecord,
    start: Sequence[Itinerary] | None,
    index: int,
) -> Plan:
    """Return the plan of one restart. Most are run again, which costs less than storing all."""
    number = int(np.flatnonzero(~np.isnan(record.rcl))[index])
    plan_for = partial(build_plan, instance, chance=chance, objective=settings.objective)
    if number in record.tours:
        return plan_for(record.decoder.itineraries(record.tours[number]))

    from fvrptw_fast.search.grasp import search  # imports Numba
    from fvrptw_fast.search.threads import ONE_THREAD

    value = float(record.rcl[number])
    by_size = settings.rcl_threshold is None
    alone = replace(
        settings,
        rcl_size=int(value) if by_size else None,
        rcl_threshold=None if by_size else value,
        time_limit=None,
        target=None,
        keep=1,
    )
    part = range(number, number + 1)
    outcome = search(instance, chance, alone, ONE_THREAD, Control(), start=start, part=part)
    return plan_for(outcome.itineraries)
