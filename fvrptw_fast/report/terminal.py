"""Writes a plan as plain text."""

from collections.abc import Iterator
from itertools import chain

from fvrptw_fast.display.tables import aligned
from fvrptw_fast.display.wording import (
    cost_text,
    counted,
    credibility_text,
    departure_text,
    distance_text,
    interval_text,
    load_text,
    percent_text,
    printable,
    range_text,
    shortened,
    span_text,
    time_text,
    window_text,
)
from fvrptw_fast.evaluation.constraints.loads import cargo_of, collects, trip_loads
from fvrptw_fast.formats.verdict import verdict
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import penalty_of, vehicle_named
from fvrptw_fast.model.plan import Plan, Result
from fvrptw_fast.model.route import (
    ActivityKind,
    Route,
    ScheduledActivity,
    depots_of,
    has_left,
    trips_in,
)
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.report.changes import changes_by_heading
from fvrptw_fast.report.hours import hours_of, longest_and_shortest
from fvrptw_fast.report.layout import breaks_off_duty, events_of, outlook
from fvrptw_fast.report.past import past_by_heading

_LONGEST_TEXT = 80  # characters of one of a vehicle's own cells


def penalties_paid(plan: Plan) -> list[tuple[str, float]]:
    """Return the id and the penalty of each skipped customer."""
    nodes = {name: node for node, name in enumerate(plan.instance.ids)}
    return [(name, penalty_of(plan.instance, nodes[name])) for name in plan.skipped]


def plan_text(subject: Plan | Result) -> str:
    """Return each route's table, whatever is wrong with the plan, its totals and the verdict."""
    plan = subject.plan if isinstance(subject, Result) else subject
    header = (
        "stop",
        "window",
        "start",
        "aboard" if collects(plan.instance) else "load",
        "credibility",
    )
    rows = [list(_route_rows(plan, route)) for route in plan.routes]
    table = iter(aligned([header, *chain(*rows)], right=(3, 4)))
    heading = next(table)
    lines = []
    for number, route in enumerate(plan.routes, 1):
        lines.append(printable(_route_text(plan.instance, route, number)))
        lines += [f"  {heading}", *(f"  {next(table)}" for _ in rows[number - 1]), ""]
    for title, entries in (
        ("Unserved", [f"{u.customer} ({u.cause}): {u.message}" for u in plan.unserved]),
        ("Skipped", [f"{name} (penalty {cost_text(cost)})" for name, cost in penalties_paid(plan)]),
        ("Violations", [f"route {v.route} ({v.constraint}): {v.message}" for v in plan.violations]),
    ):
        if entries:
            lines += [title, *(f"  {printable(entry)}" for entry in entries), ""]
    if plan.past:
        title = f"The day at {time_text(plan.past.now, plan.instance.clock)}"
        lines += _section(title, past_by_heading(plan, plan.past))
    if plan.changes:
        by_heading = changes_by_heading(plan, plan.changes)
        lines += _section(
            "Changes" if by_heading else "Changes: none, so every sheet stands.", by_heading
        )
    if hours := longest_and_shortest(plan):
        lines.append(hours)
    if isinstance(subject, Result):
        lines.append(_run_text(subject))
    driven = distance_text(plan.distance, plan.instance.units)
    distance = f" (distance {driven})" if plan.cost != plan.distance else ""
    lines.append(
        f"{printable(plan.instance.name)}: cost {cost_text(plan.cost)}{distance}, "
        f"{counted(len(plan.routes), 'route')}, credibility {credibility_text(plan.credibility)} "
        f"({plan.arithmetic} arithmetic)"
    )
    if plan.on_time:
        share = percent_text(plan.on_time.reached)
        lines.append(
            f"Expect nobody late on {share} of days ({interval_text(plan.on_time.interval)})."
        )
    lines.append(printable(verdict(plan)))
    return "\n".join(lines) + "\n"


def _section(title: str, by_heading: dict[str, list[str]]) -> Iterator[str]:
    yield title
    for heading, entries in by_heading.items():
        yield from (f"  {heading}: {printable(entry)}" for entry in entries)
    yield ""


def _vehicle_text(vehicle: Vehicle) -> str:
    own = (f"{name}: {shortened(text, _LONGEST_TEXT)}" for name, text in vehicle.extras.items())
    return ", ".join([vehicle.id, *own])


def _route_text(instance: Instance, route: Route, number: int) -> str:
    vehicle = vehicle_named(instance, route.vehicle)
    depot = f"{instance.ids[depots_of(route)[0]]} " if instance.depots > 1 else ""
    trips = trips_in(route.activities)
    stops = counted(len(route), "stop") + (f" in {len(trips)} trips" if len(trips) > 1 else "")
    loads = " then ".join(load_text(load, instance.units) for load in trip_loads(instance, route))
    text = (
        f"Route {number} ({_vehicle_text(vehicle)}): {stops}, "
        f"distance {distance_text(route.distance, instance.units)}, "
        f"load {loads}, "
        f"{'left' if has_left(route) else 'leaves'} "
        f"{depot}{departure_text(route.departure, instance.clock)}"
    )
    if not instance.clock and "time" in instance.units:
        text += f" (times in {instance.units['time']})"
    text += f", lasts {hours_of(instance, route)}"
    if vehicle.time_cost or vehicle.distance_cost != 1:
        text += f", cost {cost_text(route.cost)}"
    return text


def _route_rows(plan: Plan, route: Route) -> Iterator[tuple[str, ...]]:
    instance = plan.instance
    before, after = breaks_off_duty(route)
    cargoes = cargo_of(instance, route)
    yield from (_off_duty_row(instance, rest) for rest in before)
    for event in events_of(plan, route):
        label = event.label
        window = window_text(event.opens, event.closes, instance.clock)
        load = ""
        if event.kind is ActivityKind.STOP:
            cargo = next(cargoes)
            load = load_text(cargo.aboard if collects(instance) else cargo.load, instance.units)
        elif event.kind is ActivityKind.BREAK:
            label = f"(break of {span_text(event.service, instance.clock)})"
        else:
            label = f"({label.removesuffix(' at depot') if instance.depots == 1 else label})"
            window = ""
        start = range_text(event.start.low, event.start.high, instance.clock)
        yield label, window, start, load, outlook(event)
    yield from (_off_duty_row(instance, rest) for rest in after)


def _off_duty_row(instance: Instance, rest: ScheduledActivity) -> tuple[str, ...]:
    return "(break off duty)", window_text(*rest.window, instance.clock), "", "", ""


def _run_text(result: Result) -> str:
    failed = f" ({result.failed_restarts:,} incomplete)" if result.failed_restarts else ""
    work = f"{counted(result.restarts, 'restart')}{failed}"
    if result.proven:
        work = "proven the best"
    elif result.method == "optimal":
        work = "not proven the best, for want of time or memory,"
    return (
        f"Method {result.method}, seed {result.seed}: {work} "
        f"in {result.seconds:.2f} s on {counted(result.threads, 'thread')}"
        f"{', interrupted' if result.interrupted else ''}."
    )
