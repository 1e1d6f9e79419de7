"""Writes the plan table, with a row for each stop, reload and break."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, BinaryIO

from fvrptw_fast.display.wording import cost_text, credibility_text, departure_text, time_text
from fvrptw_fast.evaluation.constraints.loads import Cargo, cargo_of, collects, handled, trip_loads
from fvrptw_fast.formats.plan_json import plan_document
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.files.sheets import Row, guarded
from fvrptw_fast.formats.tables.inference import roles_named_by
from fvrptw_fast.formats.tables.mapping import OWN_PREFIX
from fvrptw_fast.formats.tables.plan_record import RECORD_SHEET, record_rows
from fvrptw_fast.formats.verdict import verdict
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.lookups import has_reloads, penalty_of, vehicle_named
from fvrptw_fast.model.plan import Plan, longest_duration, shortest_duration
from fvrptw_fast.model.route import (
    ActivityKind,
    Route,
    ScheduledActivity,
    depots_of,
    on_duty,
    trips_in,
)
from fvrptw_fast.model.vehicle import extra_columns

_CASES = ("earliest", "usual", "latest")
_READ_BACK = {"route", "vehicle", "order", "id", "planned_as"}
_FIRST_COLUMNS = [
    *("route", "vehicle", "order", "id", "open", "close"),
    *(f"{event}_{case}" for event in ("arrival", "start") for case in _CASES),
    "waiting",
]
Entry = tuple[int | None, dict[str, Any]]  # a row's node, and its values by column


def write_plan_csv(plan: Plan, file: BinaryIO) -> None:
    """Write the plan table as CSV, in which no text can run as a formula."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in stop_rows(plan))
    file.write(text.getvalue().encode("utf-8-sig", "replace"))  # the mark tells Excel it is UTF-8


def write_plan_workbook(plan: Plan, file: BinaryIO) -> list[str]:
    """Write the plan table with its three further sheets, and say what was cut short."""
    from fvrptw_fast.formats.tables.files.xlsx_writer import write_workbook

    sheets = {"plan": stop_rows(plan), "routes": route_rows(plan), "totals": _totals(plan)}
    sheets[RECORD_SHEET] = record_rows(plan_document(plan))
    return [str(cell) for cell in write_workbook(file, sheets)]


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, float):
        return text_of(cell) if math.isfinite(cell) else ""
    return guarded(cell) if isinstance(cell, str) else cell


def _time(instance: Instance, time: float) -> Any:
    return time_text(time, True) if instance.clock and time < math.inf else round(time, 6)


def _leaving(instance: Instance, time: float) -> Any:
    return departure_text(time, True) if instance.clock and time < math.inf else round(time, 6)


def _span(instance: Instance, length: float) -> float:
    """Return a length of time. Minutes are given to under a second, and other units more finely."""
    return round(length, 2 if instance.clock else 6)


def _amounts(what: str, amounts: float | Mapping[str, float]) -> dict[str, float]:
    """Return the amounts by their columns' headers, which name a dimension only among several."""
    named = by_dimension(amounts)
    return {f"{what}_{name}" if len(named) > 1 else what: named[name] for name in named}


def _columns(plan: Plan) -> list[str]:
    instance = plan.instance
    loads = Cargo._fields if collects(instance) else ["demand", "load"]
    blank = dict.fromkeys(instance.dimensions, 0.0)
    amounts = [column for what in loads for column in _amounts(what, blank)]
    depots = ["route_start", "route_end"] if instance.depots > 1 else []
    return [
        *_FIRST_COLUMNS,
        *amounts,
        "credibility",
        "reason",
        "route_departure",
        *depots,
        *(["activity", "trip", "lasts"] if _has_steps(instance) else []),
        "route_duration",
        *(["status", "replanned_at"] if plan.past else []),
        "planned_as",
    ]


def _has_steps(instance: Instance) -> bool:
    """Return whether a route may have reloads or breaks between its stops."""
    return has_reloads(instance) or any(vehicle.breaks for vehicle in instance.vehicles)


def stop_rows(plan: Plan) -> Iterator[Row]:
    """Yield the header, the routes' rows, and a row for each customer that is in no route."""
    instance = plan.instance
    header = _columns(plan)
    for name in [*instance.extras, *extra_columns(instance.vehicles)]:
        while name in header or roles_named_by(name, "plan") & _READ_BACK:
            name = OWN_PREFIX + name
        header.append(name)
    yield header
    yield from _rows(plan, chain(_served(plan), _left_out(plan)))


def depot_rows(plan: Plan) -> Iterator[Row]:
    """Return a row for each depot, as it would stand under the header of `stop_rows`."""
    instance = plan.instance
    windows = instance.window[: instance.depots].tolist()
    return _rows(plan, enumerate(_window(instance, window) for window in windows))


def _rows(plan: Plan, entries: Iterable[Entry]) -> Iterator[Row]:
    instance = plan.instance
    columns = _columns(plan)
    of_vehicles = extra_columns(instance.vehicles)
    places = {vehicle.id: k for k, vehicle in enumerate(instance.vehicles)}
    for node, values in entries:
        values["replanned_at"] = plan.past and _time(instance, plan.past.now)
        extras = [""] * len(instance.extras)
        if node is not None:
            values["id"] = instance.ids[node]
            for what, (loads,) in zip(("demand", "pickup"), handled(instance, [node]), strict=True):
                values |= _amounts(
                    what, dict(zip(instance.dimensions, loads.tolist(), strict=True))
                )
            extras = [column[node] for column in instance.extras.values()]
        if "vehicle" in values:
            extras += [column[places[values["vehicle"]]] for column in of_vehicles.values()]
        else:
            extras += [""] * len(of_vehicles)
        yield [*(values.get(column, "") for column in columns), *extras]


def _served(plan: Plan) -> Iterator[Entry]:
    instance = plan.instance
    for number, route in enumerate(plan.routes, 1):
        shared = {"route": number, "vehicle": route.vehicle}
        shared["planned_as"] = f"route {number}, {route.vehicle}"
        shared["route_departure"] = _leaving(instance, route.departure)
        shared["route_duration"] = _span(instance, route.duration)
        shared |= zip(("route_start", "route_end"), _depots(instance, route), strict=True)
        reasons = _reasons(plan, number)
        cargoes = cargo_of(instance, route)
        loads = trip_loads(instance, route)
        order = trip = 0
        for activity in on_duty(route.activities)[1:-1]:
            values: dict[str, Any] = shared | _times(instance, activity)
            if activity.kind is ActivityKind.STOP:
                order += 1
                cargo = next(cargoes)
                values |= _amounts("load", cargo.load) | _amounts("aboard", cargo.aboard)
                values["order"] = order
                values["reason"] = " ".join(reasons.get(route.stops[order - 1].customer, []))
            elif activity.kind is ActivityKind.RELOAD:
                trip += 1
                values |= _amounts("load", loads[trip]) | _amounts("aboard", loads[trip])
                values["order"] = order + 0.5  # so that the stops keep their numbers
            yield activity.node, values | {"trip": trip + 1}


def _times(instance: Instance, activity: ScheduledActivity) -> dict[str, Any]:
    values = {"activity": str(activity.kind), **_window(instance, activity.window)}
    for event, times in (("arrival", activity.arrival), ("start", activity.start)):
        values |= {f"{event}_{c}": _time(instance, t) for c, t in zip(_CASES, times, strict=True)}
    values["waiting"] = _span(instance, activity.start.mode - activity.arrival.mode)
    values["status"] = str(activity.status)
    values["lasts"] = _span(instance, activity.service)
    values["credibility"] = float(credibility_text(activity.credibility, 4))
    return values


def _breaks(instance: Instance, route: Route) -> str:
    """Return when each of a route's breaks on duty usually starts."""
    breaks = (each for each in on_duty(route.activities) if each.kind is ActivityKind.BREAK)
    return ", ".join(time_text(each.start.mode, instance.clock) for each in breaks)


def _left_out(plan: Plan) -> Iterator[Entry]:
    instance = plan.instance
    nodes = {name: node for node, name in enumerate(instance.ids)}
    reasons = {nodes[u.customer]: f"Unserved ({u.cause}): {u.message}" for u in plan.unserved}
    for node in map(nodes.__getitem__, plan.skipped):
        reasons[node] = f"Skipped, at a penalty of {cost_text(penalty_of(instance, node))}."
    entries = {node: {"reason": reason, "status": "open"} for node, reason in reasons.items()}
    for name, status in plan.past.settled.items() if plan.past else ():
        entries[nodes[name]] = {"status": str(status)}
    for node, values in entries.items():
        yield node, values | _window(instance, instance.window[node].tolist())


def _window(instance: Instance, window: Sequence[float]) -> dict[str, Any]:
    return {"open": _time(instance, window[0]), "close": _time(instance, window[1])}


def _depots(instance: Instance, route: Route) -> list[str]:
    return ["" if node is None else instance.ids[node] for node in depots_of(route)]


def _reasons(plan: Plan, number: int) -> dict[str, list[str]]:
    """Return a route's violations by stop. Those of the route or its end go to its last stop."""
    names = [stop.customer for stop in plan.routes[number - 1].stops]
    reasons: dict[str, list[str]] = {}
    for violation in plan.violations:
        if violation.route == number:
            name = violation.stop if violation.stop in names else names[-1]
            reasons.setdefault(str(name), []).append(violation.message)
    return reasons


def route_rows(plan: Plan) -> Iterator[Row]:
    """Yield the header, then a row for each route."""
    instance = plan.instance
    loads = _amounts("load", dict.fromkeys(instance.dimensions, 0.0))
    of_vehicles = extra_columns(instance.vehicles)
    yield [
        *("route", "vehicle", "stops", "distance", *loads, "departure"),
        *(f"back_{case}" for case in _CASES),
        *("credibility", "latest_departure", "duration", "cost", "start", "end"),
        *(["trips", "breaks"] if _has_steps(instance) else []),
        *of_vehicles,
    ]
    for number, route in enumerate(plan.routes, 1):
        trips_and_breaks = [len(trips_in(route.activities)), _breaks(instance, route)]
        yield [
            *(number, route.vehicle, len(route), route.distance),
            *by_dimension(route.load).values(),
            _leaving(instance, route.departure),
            *(_time(instance, time) for time in route.back),
            float(credibility_text(route.credibility, 4)),
            _leaving(instance, route.latest_departure),
            *(_span(instance, route.duration), route.cost, *_depots(instance, route)),
            *(trips_and_breaks if _has_steps(instance) else []),
            *(vehicle_named(instance, route.vehicle).extras.get(name) for name in of_vehicles),
        ]


def _totals(plan: Plan) -> Iterator[Row]:
    yield ["instance", plan.instance.name]
    yield ["feasible", "yes" if plan.feasible else "no"]
    for key in ("cost", "distance", "alpha", "arithmetic", "credibility"):
        yield [key, getattr(plan, key)]
    yield ["longest_duration", _span(plan.instance, longest_duration(plan))]
    yield ["shortest_duration", _span(plan.instance, shortest_duration(plan))]
    yield ["unserved", len(plan.unserved)]
    yield ["skipped", len(plan.skipped)]
    yield ["read_options", json.dumps(plan.instance.read_options, ensure_ascii=False)]
    yield ["verdict", verdict(plan)]
    yield from (["unchecked", name] for name in plan.instance.unchecked)
    for measured, unit in plan.instance.units.items():
        yield [f"unit of {measured}", unit]
