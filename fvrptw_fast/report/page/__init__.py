"""The plan as one HTML page that needs no network."""

import math
from typing import Any

from fvrptw_fast.evaluation.midday.summary import stops_with
from fvrptw_fast.formats.verdict import is_qualified, verdict
from fvrptw_fast.model.errors import has_length, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Status
from fvrptw_fast.report.changes import changes_by_heading
from fvrptw_fast.report.layout import SCHEMATIC, Event, events_of
from fvrptw_fast.report.page.assumptions import assumptions_of, has_estimated_times
from fvrptw_fast.report.page.drawing import drawing_of
from fvrptw_fast.report.page.sheet import sheets_of
from fvrptw_fast.report.page.templating import environment_for, plain_environment
from fvrptw_fast.report.page.timeline import timeline_for
from fvrptw_fast.report.past import past_by_heading
from fvrptw_fast.report.summaries import usual_replay
from fvrptw_fast.report.terminal import penalties_paid
from fvrptw_fast.roads.shapes import CREDIT, Shapes

RISKIEST = 8
MANY_STOPS = 60


def plan_page(plan: Plan, shapes: Shapes) -> str:
    """Return the page's HTML."""
    return _rendered("plan.html", plan, shapes, is_editable=False)


def editable_report(plan: Plan, shapes: Shapes) -> str:
    """Return what the page shows, with controls and a timeline, for the planner's page to hold."""
    return _rendered("report.html", plan, shapes, is_editable=True, timeline=timeline_for(plan))


def shared_file(name: str) -> str:
    """Return "styles.css" or "scripts.js", which draw a plan on either page."""
    return plain_environment().get_template(name).render()


def has_many_stops(instance: Instance) -> bool:
    """Return whether the map needs its finer lines."""
    return instance.n_customers > MANY_STOPS


def _rendered(template: str, plan: Plan, shapes: Shapes, **further: object) -> str:
    instance = plan.instance
    return (
        environment_for(plan)
        .get_template(template)
        .render(
            **further,
            has_many_stops=has_many_stops(instance),
            verdict=verdict(plan),
            is_qualified=is_qualified(plan),
            assumptions=assumptions_of(plan),
            is_estimated=has_estimated_times(instance),
            spread=_spread_of(instance),
            replay=usual_replay(plan),
            skipped=penalties_paid(plan),
            changes=changes_by_heading(plan, plan.changes) if plan.changes else None,
            past=past_by_heading(plan, plan.past) if plan.past else None,
            served=len({*stops_with(plan, Status.OPEN), *stops_with(plan, Status.DONE)}),
            wanted=instance.n_customers - len(stops_with(plan, Status.CANCELLED)),
            riskiest=_riskiest(plan),
            drawing=drawing_of(plan, shapes),
            remark=_remark_on_map(plan, shapes),
            sheets=sheets_of(plan),
        )
    )


def _spread_of(instance: Instance) -> list[str]:
    """Return the three factors that made the times fuzzy, or none if the input had triangles."""
    if "trips" in instance.read_options:  # a notice gives those that were learned
        return []
    estimated = instance.estimates.spread if instance.estimates else None
    factors: Any = estimated or instance.read_options.get("spread")
    return [shown(factor) for factor in factors] if has_length(factors, 3) else []


def _riskiest(plan: Plan) -> list[tuple[int, Event]]:
    """Return the events that are nearest to being late, each with its route's number."""
    at_risk = [
        (number, event)
        for number, route in enumerate(plan.routes, 1)
        for event in events_of(plan, route)
        if event.closes < math.inf
        and event.status is Status.OPEN
        and not (event.kind == "break" and event.credibility == 1)
    ]
    at_risk.sort(key=lambda entry: (entry[1].credibility, entry[1].closes - entry[1].start.high))
    return at_risk[:RISKIEST]


def _remark_on_map(plan: Plan, shapes: Shapes) -> str:
    if plan.instance.coordinates is None:
        return SCHEMATIC
    if shapes.failure:
        return "The lines are straight, as the roads could not be asked for their shapes"
    return CREDIT if shapes.bends else ""
