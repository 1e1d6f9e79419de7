"""Reads a plan table back, as a planner has edited it."""

import math
from typing import Any

from fvrptw_fast.evaluation.plans import Names
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.formats.tables.cells import as_typed, is_blank, text_of
from fvrptw_fast.formats.tables.ids import IdIndex, loosely
from fvrptw_fast.formats.tables.mapping import TableMapping
from fvrptw_fast.formats.tables.reading.moves import NO_ROUTE, PlanRow, complete_moves
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.timeline_json import timeline_in
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.listed import Timeline
from fvrptw_fast.model.lookups import has_reloads
from fvrptw_fast.model.notices import NoticeKind
from fvrptw_fast.model.route import ANY_VEHICLE, ActivityKind

NO_NODE = -1


def read_plan_table(
    mapping: TableMapping, instance: Instance, record: Json | None, *, lenient: bool
) -> StatedPlan:
    """Return the routes that the table states, with the timelines in its workbook's `record`.

    If `lenient`, the ids that the instance lacks are passed over.
    """
    stated = StatedPlan()
    table = MappedTable(mapping)
    if not table.having("route", "vehicle") or not table.column("id"):
        lacking = "route" if table.column("id") else "id"
        raise InputError(
            f"{table.place}: there is no column {lacking!r}; add one with each stop's {lacking}"
        )
    names = Names(instance, lenient=lenient)
    ids = list(instance.ids)
    counts = {vehicle.id: vehicle.count for vehicle in instance.vehicles}
    if lenient:  # the rows are read as if nothing were gone, so that each route keeps its order
        ids += _unknown(table, "id", ids)
        counts |= dict.fromkeys(_unknown(table, "vehicle", list(counts)), len(table.rows))
    fleet = list(counts)
    nodes = _nodes(table, ids)
    first_listed = 0 if has_reloads(instance) else instance.depots
    rows = _rows_in_routes(table, fleet, [node >= first_listed for node in nodes])
    stated.is_fuzzy = _has_uncertain_times(table)
    stated.has_lost_its_past = any(column.header == "replanned_at" for column in table.roles)
    moved = []
    if table.column("route"):
        moved = complete_moves(rows, list(counts.values()))
    routes: dict[str, list[PlanRow]] = {}
    recorded = {str(k): route for k, route in enumerate(record["routes"] if record else [], 1)}
    for row in rows:
        routes.setdefault(row.route, []).append(row)
    for number, name in enumerate(sorted(routes, key=lambda name: name.zfill(12)), 1):
        sequence = _in_order(routes[name])
        for row in filter(sequence.__contains__, moved):
            stop = shown(ids[nodes[row.index]])
            notice = f"Row {table.numbers[row.index]} moves {stop} to route {number}."
            stated.notices.add(NoticeKind.ASSUMPTION, notice)
        if sequence != routes[name]:
            stated.notices.add(
                NoticeKind.ASSUMPTION,
                f"Route {shown(name)} follows the column 'order', not the sequence of its rows. "
                "To follow the rows, clear that column.",
            )
        vehicle = _vehicle_of(table, routes[name])
        path = [ids[nodes[row.index]] for row in sequence]
        vehicle_id = None if vehicle == ANY_VEHICLE else fleet[vehicle]
        with located(f"{table.place}, route {shown(name)}"):
            stated.add_route(
                names, vehicle_id, path, _timeline(recorded.pop(name, None), vehicle_id)
            )
    for name, route in recorded.items():
        with located(f"{table.place}, route {shown(name)}"):
            _timeline(route, "")  # which raises an error if a route that has begun has no rows
    table.mistakes.raise_any()
    return stated


def _timeline(route: object, vehicle: str | None) -> Timeline | None:
    """Return a recorded route's timeline, unless the table has given it to another vehicle."""
    timeline = timeline_in(route)
    if timeline is None or not isinstance(route, dict) or vehicle in (None, route.get("vehicle")):
        return timeline
    if timeline.resumes is not None:
        raise InputError(
            f"vehicle {shown(route.get('vehicle'))} has begun it, which no edit can change; "
            "put its rows back as they were"
        )
    return None


def _unknown(table: MappedTable, role: str, known: list[str]) -> list[str]:
    """Return the ids in the column of this role that are not among those known."""
    index = IdIndex(known, "the instance")
    cells = (cell for column in table.having(role) for cell in column.cells)
    strange = (text_of(cell) for cell in cells if index.get(cell) is None)
    return list(filter(None, dict.fromkeys(strange)))


def _nodes(table: MappedTable, ids: list[str]) -> list[int]:
    """Return each row's node, or NO_NODE for a break, whose place the evaluator finds anew."""
    (column,) = table.having("id")
    index = IdIndex(ids, "the instance")
    nodes = table.read(column, lambda cell: index.find(cell) if text_of(cell) else NO_NODE, 0)
    kinds = next((c.texts for c in table.roles if c.header == "activity"), [""] * len(nodes))
    for row, node in enumerate(nodes):
        if node == NO_NODE and kinds[row] != ActivityKind.BREAK:
            table.refuse(row, column, index.not_found(""))
    return nodes


def _has_uncertain_times(table: MappedTable) -> bool:
    cells = {column.header: column.texts for column in table.roles}
    return cells.get("start_earliest") != cells.get("start_latest", cells.get("start_earliest"))


def _rows_in_routes(
    table: MappedTable, vehicle_ids: list[str], is_stop: list[bool]
) -> list[PlanRow]:
    """Return the rows of the stops and the reloads that are in some route."""
    fleet = IdIndex(vehicle_ids, "the instance's vehicles")

    def as_planned(cell: Any) -> tuple[str, int] | None:
        route, _, name = as_typed(cell).removeprefix("route ").partition(", ")
        vehicle = fleet.get(name)
        return None if vehicle is None else (route, vehicle)

    vehicles = table.read(
        table.column("vehicle"), lambda c: fleet.find(c) if text_of(c) else ANY_VEHICLE, ANY_VEHICLE
    )
    order = table.figures(table.column("order"), math.nan)
    planned = table.read(table.column("planned_as"), as_planned, None)
    table.read(table.column("route"), text_of, "")  # only to find broken cells
    key = table.column("route") or table.having("vehicle")[0]
    rows = []
    for row, cell in enumerate(key.cells):
        if is_stop[row] and not is_blank(cell):
            rows.append(PlanRow(row, loosely(cell), vehicles[row], order[row], planned[row]))
        elif (
            is_stop[row]
            and vehicles[row] != ANY_VEHICLE
            and table.column("planned_as")
            and not planned[row]
        ):
            # A stop that was in no route has been given a vehicle.
            rows.append(PlanRow(row, NO_ROUTE, vehicles[row], order[row], (NO_ROUTE, ANY_VEHICLE)))
        elif is_stop[row] and not math.isnan(order[row]):
            mend = "fill it in, or clear both"
            table.refuse(row, key, f"needs a route, as the stop has an order; {mend}")
    return rows


def _vehicle_of(table: MappedTable, route: list[PlanRow]) -> int:
    """Return the vehicle that a route's rows name, and note each row that names another."""
    named = [row for row in route if row.vehicle != ANY_VEHICLE]
    for row in named:
        if row.vehicle != named[0].vehicle:
            problem = (
                f"differs from row {table.numbers[named[0].index]} of route {shown(row.route)}; "
                "give a route one vehicle, or clear this cell to let the route decide"
            )
            table.refuse(row.index, table.having("vehicle")[0], problem)
    return named[0].vehicle if named else ANY_VEHICLE


def _in_order(rows: list[PlanRow]) -> list[PlanRow]:
    """Sort a route's rows by their order. A row without one stays after the row above it."""
    rank = {}
    last = -math.inf
    for row in rows:
        if not math.isnan(row.order):
            last = row.order
        rank[row] = last
    return sorted(rows, key=rank.__getitem__)
