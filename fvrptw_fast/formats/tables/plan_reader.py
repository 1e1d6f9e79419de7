"""Reads a plan table back, as a planner has edited it."""

import math

from fvrptw_fast.formats.stated import StatedPlan
from fvrptw_fast.formats.tables.cells import is_blank, text_of
from fvrptw_fast.formats.tables.headers import PLAN
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.sheets import Sheet
from fvrptw_fast.formats.tables.table import Mistakes, Table
from fvrptw_fast.judge.assignment import ANY_VEHICLE, Trip
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.instance import Instance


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
        is_stop = nodes[row] >= instance.depots
        if is_stop and not is_blank(cell):
            routes.setdefault(text_of(cell), []).append(row)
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
