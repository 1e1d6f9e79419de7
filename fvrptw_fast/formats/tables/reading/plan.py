"""Reads a plan table back, as a planner has edited it."""

import math

from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.formats.tables.cells import is_blank, text_of
from fvrptw_fast.formats.tables.ids import IdIndex, loosely
from fvrptw_fast.formats.tables.mapping import TableMapping
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.notices import NoticeKind
from fvrptw_fast.model.route import ANY_VEHICLE, Itinerary


def read_plan_table(mapping: TableMapping, instance: Instance) -> StatedPlan:
    """Return the routes that the table states."""
    stated = StatedPlan()
    table = MappedTable(mapping)
    key = table.column("route") or table.column("vehicle")
    if not key or not table.column("id"):
        lacking = "id" if key else "route"
        raise InputError(
            f"{table.place}: there is no column {lacking!r}; add one with each stop's {lacking}"
        )
    fleet = IdIndex([vehicle.id for vehicle in instance.vehicles], "the instance's vehicles")
    nodes = table.read(table.column("id"), IdIndex(instance.ids, "the instance").find, 0)
    vehicles = table.read(
        table.column("vehicle"), lambda c: fleet.find(c) if text_of(c) else ANY_VEHICLE, ANY_VEHICLE
    )
    order = table.figures(table.column("order"), math.nan)

    table.read(table.column("route"), text_of, "")  # only to find broken cells
    routes: dict[str, list[int]] = {}
    for row, cell in enumerate(key.cells):
        is_stop = nodes[row] >= instance.depots
        if is_stop and not is_blank(cell):
            routes.setdefault(loosely(cell), []).append(row)
        elif is_stop and not math.isnan(order[row]):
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
                table.refuse(row, table.having("vehicle")[0], problem)
        sequence = _in_order(rows, order)
        if sequence != rows:
            stated.notices.add(
                NoticeKind.ASSUMPTION,
                f"Route {shown(name)} follows the column 'order', not the sequence of its rows. "
                "To follow the rows, clear that column.",
            )
        vehicle = vehicles[named[0]] if named else ANY_VEHICLE
        stated.itineraries.append(Itinerary.serving(vehicle, tuple(nodes[row] for row in sequence)))
    table.mistakes.raise_any()
    return stated


def _in_order(rows: list[int], order: list[float]) -> list[int]:
    """Sort a route's rows by their order. A row without one stays after the row above it."""
    rank = {}
    last = -math.inf
    for row in rows:
        if not math.isnan(order[row]):
            last = order[row]
        rank[row] = last
    return sorted(rows, key=rank.__getitem__)
