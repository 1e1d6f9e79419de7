"""Reads the shipments: two rows with one name, a row that names another, or both ends in one."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fvrptw_fast.formats.draft import Draft, Load
from fvrptw_fast.formats.tables.cells import is_blank
from fvrptw_fast.formats.tables.ids import StopIndex, loosely
from fvrptw_fast.formats.tables.mapping import (
    PICKUP,
    PICKUP_POINT_ROLES,
    PICKUP_ROLES,
    ColumnMapping,
)
from fvrptw_fast.formats.tables.reading.entries import loads_in
from fvrptw_fast.formats.tables.reading.stops import coordinates_in
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.reading.windows import windows_by_row
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.nodes import unused_name
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.shipments import Shipment
from fvrptw_fast.model.windows import ANY_TIME

Pair = tuple[int, int, Column]  # the rows of the origin and the destination, and what ties them


def pair_rows(table: MappedTable, mapping: ColumnMapping, draft: Draft) -> None:
    """Give the draft a shipment for each two rows that are tied together.

    Its load is under `shipment load`. Without that column, it is taken from the two rows' own.
    """
    stated = loads_in(table, "shipment load", 0.0)
    origins = set()
    for origin, destination, column in [*_by_name(table, mapping), *_by_id(table, mapping)]:
        origins.add(origin)
        load = stated[origin]
        if not table.having("shipment load"):
            loads = [
                _taken_from(draft, origin, "pickup", "demand"),
                _taken_from(draft, destination, "demand"),
            ]
            load = next(filter(_is_any, loads), 0.0)
            if all(map(_is_any, loads)) and loads[0] != loads[1]:
                problem = (
                    f"has another load than row {table.numbers[origin]}, its shipment's pickup"
                )
                table.refuse(destination, column, f"{problem}; give the same, or leave one empty")
        draft.shipments.append(Shipment(draft.ids[origin], draft.ids[destination], load))
    for row, load in enumerate(stated):
        if _is_any(load) and row not in origins:
            column = table.having("shipment load")[0]
            table.refuse(row, column, "goes nowhere; give the stop's id under 'shipment to'")


def _by_name(table: MappedTable, mapping: ColumnMapping) -> Iterator[Pair]:
    collecting = set(mapping.stops.collecting)
    for column in table.having("shipment"):
        groups: dict[str, list[int]] = {}
        for row, cell in enumerate(column.cells):
            if not is_blank(cell):
                groups.setdefault(loosely(cell), []).append(row)
        for rows in groups.values():
            origins = [row for row in rows if row in collecting]
            destinations = [row for row in rows if row not in collecting]
            if len(origins) == len(destinations) == 1:
                yield origins[0], destinations[0], column
            elif len(rows) == 1:
                problem = "is a shipment with one end; add the row of its other end, or clear this"
                table.refuse(rows[0], column, problem)
            else:
                problem = f"has {len(origins)} of its {len(rows)} rows as pickups"
                table.refuse(
                    rows[-1], column, f"{problem}; give a shipment one pickup and one delivery"
                )


def _by_id(table: MappedTable, mapping: ColumnMapping) -> Iterator[Pair]:
    for column in table.having("shipment to"):
        for origin, destination in enumerate(
            table.read(column, StopIndex(mapping.stops.names).find, None)
        ):
            if destination is not None:
                yield origin, destination, column


def _is_any(load: Load) -> bool:
    return any(by_dimension(load).values())


def _taken_from(draft: Draft, row: int, *fields: str) -> Load:
    """Return the first of these loads that the row has, and leave it without that."""
    for field in fields:
        load: Load = draft.nodes[field][row]
        if _is_any(load):
            draft.nodes[field][row] = 0.0
            return load
    return 0.0


def add_origins(
    table: MappedTable, mapping: ColumnMapping, draft: Draft, notices: Notices
) -> list[int | None]:
    """Add a stop for the origin of each row that has both ends of a shipment.

    Return for each new stop the row of the depot at which it lies, or None if it has its own place.
    """
    columns = table.having(*PICKUP_ROLES)
    depots = set(mapping.stops.depots)
    rows = [
        row
        for row in range(len(table.rows))
        if row not in depots and not all(is_blank(column.cells[row]) for column in columns)
    ]
    if not rows:
        return []
    windows = windows_by_row(table, mapping, PICKUP)
    services = table.figures(table.column("pickup service"), math.nan)
    points = _points(table, draft)
    taken = set(draft.ids)
    homes = []
    for row in rows:
        name = unused_name(f"{draft.ids[row]} pickup", taken)
        taken.add(name)
        draft.shipments.append(
            Shipment(name, draft.ids[row], _taken_from(draft, row, "demand", "pickup"))
        )
        own: dict[str, Any] = {
            "ids": name,
            "pickup": 0.0,
            "windows": windows[row],
            "window": ANY_TIME,
        }
        if not math.isnan(services[row]):
            own["service"] = services[row]
        if draft.nodes["penalty"][row] < math.inf:  # the row's own is for both ends
            own["penalty"] = 0.0
        for field, values in [*draft.nodes.items()]:
            values.append(own.get(field, values[row]))
        for texts in draft.extras.values():
            texts.append(texts[row])
        homes.append(None if points[row] else _only_home(table, mapping, row))
    if draft.coordinates is not None:
        places = [
            points[row] or draft.coordinates[home] for row, home in zip(rows, homes, strict=True)
        ]
        draft.coordinates = np.vstack([draft.coordinates, *places])
    where = "" if homes.count(None) == len(homes) else " One that has no place lies at the depot."
    notices.add(
        NoticeKind.ASSUMPTION,
        f"{table.place}: a row with both ends of a shipment is two stops, such as "
        f"{shown(draft.shipments[-1].origin)} and {shown(draft.shipments[-1].destination)}.{where}",
    )
    return homes


def _points(table: MappedTable, draft: Draft) -> list[tuple[float, ...]]:
    """Return the coordinates of each row's pickup, which are empty if it has none."""
    roles = ("pickup lat", "pickup lon") if draft.geographic else ("pickup x", "pickup y")
    columns = [column for column in table.having(*PICKUP_POINT_ROLES) if column.sample]
    columns.sort(key=lambda column: table.roles[column].role)
    if not columns:
        return [()] * len(table.rows)
    if tuple(table.roles[column].role for column in columns) != roles:
        table.refuse_header(columns[0], f"must match the stops' own; give {' and '.join(roles)}")
        return [()] * len(table.rows)
    missing: tuple[float, ...] = ()
    halves = [table.read(each, partial(_coordinate, table, each), missing) for each in columns]
    points: list[tuple[float, ...]] = []
    for row, (first, second) in enumerate(zip(*halves, strict=True)):
        blank = [column for column in columns if is_blank(column.cells[row])]
        if len(blank) == 1:
            table.refuse(row, blank[0], "needs a coordinate, as the other has one")
        points.append(first + second if first and second else ())
    return points


def _coordinate(table: MappedTable, column: Column, cell: Any) -> tuple[float, ...]:
    return () if is_blank(cell) else coordinates_in(table, column, cell)


def _only_home(table: MappedTable, mapping: ColumnMapping, row: int) -> int:
    """Return the row of the depot, for a pickup that has no place."""
    table.mistakes.raise_any()  # a broken coordinate leaves it without one too
    if len(mapping.stops.depots) > 1:
        raise InputError(
            f"{table.place}, row {table.numbers[row]}: the pickup has no place, and there are "
            "several depots; give its coordinates, as under 'pickup lat' and 'pickup lon'"
        )
    return mapping.stops.depots[0]
