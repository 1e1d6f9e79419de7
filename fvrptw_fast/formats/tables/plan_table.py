"""The plan table: a row for each stop. Planners read it, edit it and hand it back."""

import csv
import io
import math
from collections.abc import Iterator
from typing import Any, BinaryIO

from fvrptw_fast.formats.stated import StatedPlan
from fvrptw_fast.formats.tables.cells import is_blank, text_of
from fvrptw_fast.formats.tables.headers import PLAN, recognise
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.sheets import Row, Sheet, guarded
from fvrptw_fast.formats.tables.stops import EXTRA_PREFIX
from fvrptw_fast.formats.tables.table import Mistakes, Table
from fvrptw_fast.judge.assignment import ANY_VEHICLE, Trip
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.wording import credibility_text, time_text

_CASES = ("earliest", "usual", "latest")
_COLUMNS = [
    *("route", "vehicle", "order", "id", "open", "close"),
    *(f"{event}_{case}" for event in ("arrival", "start") for case in _CASES),
    *("waiting", "demand", "load", "credibility", "reason"),
]


def write_plan_csv(plan: Plan, file: BinaryIO) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in _stop_rows(plan))
    file.write(text.getvalue().encode("utf-8-sig", "replace"))  # the mark tells Excel it is UTF-8


def write_plan_workbook(plan: Plan, file: BinaryIO) -> None:
    from fvrptw_fast.formats.tables.xlsx_writer import write_workbook

    write_workbook(
        file, {"plan": _stop_rows(plan), "routes": _route_rows(plan), "totals": _totals(plan)}
    )


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, float):
        return text_of(cell) if math.isfinite(cell) else ""
    return guarded(cell) if isinstance(cell, str) else cell


def _time(instance: Instance, time: float) -> Any:
    return time_text(time, True) if instance.clock and time < math.inf else round(time, 6)


def _stop_rows(plan: Plan) -> Iterator[Row]:
    instance = plan.instance
    taken = [name in _COLUMNS or recognise(name, PLAN) for name in instance.extras]
    yield _COLUMNS + [
        EXTRA_PREFIX * bool(t) + name for name, t in zip(instance.extras, taken, strict=True)
    ]

    def row(node: int, **values: Any) -> Row:
        opens, closes = (_time(instance, time) for time in instance.window[node].tolist())
        demand = float(instance.demand[node])
        values |= {"id": instance.ids[node], "open": opens, "close": closes, "demand": demand}
        return [
            *(values.get(c, "") for c in _COLUMNS),
            *(c[node] for c in instance.extras.values()),
        ]

    reasons: dict[tuple[int, str], list[str]] = {}
    for violation in plan.violations:  # one of a whole route stands at its last stop
        at_stop = violation.stop and violation.stop != instance.ids[0]
        name = violation.stop if at_stop else plan.routes[violation.route - 1].stops[-1].customer
        reasons.setdefault((violation.route, str(name)), []).append(violation.message)
    for number, route in enumerate(plan.routes, 1):
        load = 0.0
        for order, (node, stop) in enumerate(zip(route.customers, route.stops, strict=True), 1):
            load += float(instance.demand[node])
            yield row(
                node,
                route=number,
                vehicle=route.vehicle,
                order=order,
                **{
                    f"arrival_{c}": _time(instance, t)
                    for c, t in zip(_CASES, stop.arrival, strict=True)
                },
                **{
                    f"start_{c}": _time(instance, t)
                    for c, t in zip(_CASES, stop.start, strict=True)
                },
                waiting=round(stop.start.mode - stop.arrival.mode, 6),
                load=round(load, 6),
                credibility=float(credibility_text(stop.credibility, 4)),
                reason=" ".join(reasons.get((number, stop.customer), [])),
            )
    nodes = {name: node for node, name in enumerate(instance.ids)}
    for entry in plan.unserved:
        yield row(nodes[entry.customer], reason=f"Unserved ({entry.cause}): {entry.message}")


def _route_rows(plan: Plan) -> Iterator[Row]:
    backs = [f"back_{case}" for case in _CASES]
    yield ["route", "vehicle", "stops", "distance", "load", "departure", *backs, "credibility"]
    for number, route in enumerate(plan.routes, 1):
        times = [_time(plan.instance, time) for time in (route.departure, *route.back)]
        credibility = float(credibility_text(route.credibility, 4))
        yield [number, route.vehicle, len(route), route.distance, route.load, *times, credibility]


def _totals(plan: Plan) -> Iterator[Row]:
    yield ["instance", plan.instance.name]
    yield ["feasible", "yes" if plan.feasible else "no"]
    for key in ("cost", "distance", "alpha", "arithmetic", "credibility"):
        yield [key, getattr(plan, key)]
    yield ["unserved", len(plan.unserved)]


def read_plan_table(sheet: Sheet, instance: Instance) -> StatedPlan:
    stated = StatedPlan()
    mistakes = Mistakes()
    table = Table.named(sheet, PLAN, "id", mistakes, stated.notices)
    key = "route" if "route" in table.columns else "vehicle"
    if key not in table.columns:
        raise InputError(
            f"{sheet.place}: there is no column 'route'; add one with each stop's route"
        )
    fleet = IdIndex([vehicle.id for vehicle in instance.vehicles], "the instance's vehicles")
    nodes = table.read("id", IdIndex(instance.ids, "the instance").find, 0)
    vehicles = table.read(
        "vehicle", lambda c: fleet.find(c) if text_of(c) else ANY_VEHICLE, ANY_VEHICLE
    )
    order = table.amounts("order", math.nan)

    routes: dict[str, list[int]] = {}
    for row, cell in enumerate(table.cells(key)):
        if not is_blank(cell) and nodes[row]:
            routes.setdefault(text_of(cell), []).append(row)
        elif nodes[row] and not math.isnan(order[row]):
            table.refuse(
                row, key, "needs a route, as the stop has an order; fill it in, or clear both"
            )
    for name, rows in sorted(routes.items(), key=lambda route: route[0].zfill(12)):
        named = [row for row in rows if vehicles[row] != ANY_VEHICLE]
        for row in named:
            if vehicles[row] != vehicles[named[0]]:
                problem = (
                    f"differs from row {table.numbers[named[0]]} of route {shown(name)}; "
                    "give a route one vehicle"
                )
                table.refuse(row, "vehicle", problem)
        sequence = _in_order(rows, order)
        if sequence != rows:
            stated.notices.append(
                f"Route {shown(name)} follows the column 'order', not the sequence of its rows. "
                "To follow the rows, clear that column."
            )
        vehicle = vehicles[named[0]] if named else ANY_VEHICLE
        stated.trips.append(Trip(vehicle, tuple(nodes[row] for row in sequence)))
    mistakes.raise_any()
    return stated


def _in_order(rows: list[int], order: list[float]) -> list[int]:
    """A row without an order stays after the row above it."""
    rank = {}
    last = -math.inf
    for row in rows:
        rank[row] = last = last if math.isnan(order[row]) else order[row]
    return sorted(rows, key=rank.__getitem__)
