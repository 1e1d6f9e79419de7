"""The stops table."""

from functools import partial
from typing import Any

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.cell_types import Column
from fvrptw_fast.formats.tables.cells import CellError, degrees_of, is_blank, point_of, quantity_of
from fvrptw_fast.formats.tables.inference.meanings import roles_of
from fvrptw_fast.formats.tables.reading.entries import checked_ids, extras_of, values_of
from fvrptw_fast.formats.tables.reading.windows import Windows
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.formats.tables.vocabulary import converted, key_of
from fvrptw_fast.model.instance import NODE_FIELDS
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.windows import ANY_TIME

_LIMITS = {"lat": 90, "lon": 360}


def read_stops(
    table: Table, windows: Windows, notices: Notices, *, literal: bool, has_roads: bool
) -> Draft:
    """In the order of the rows. The text of a `literal` table is taken to the letter."""
    offered = windows.read(table)
    nodes: dict[str, list[Any]] = {
        field.name: values
        for field in NODE_FIELDS
        if (values := values_of(table, field, literal)) is not None
    }
    nodes["ids"] = checked_ids(table, _ids(table, literal))
    nodes["window"] = [each[0] if len(each) == 1 else ANY_TIME for each in offered]
    nodes["windows"] = offered
    draft = Draft("", nodes, extras=extras_of(table, literal), stand_ins=True)
    _refuse_shared_loads(table)
    _turn_into_pickups(table, draft, notices)
    _add_coordinates(table, draft, notices, has_roads=has_roads)
    return draft


def _ids(table: Table, literal: bool) -> list[str]:
    (column,) = table.having("id")
    ids = list(column.typed if literal else column.texts)
    if ids.count("") == 1 and "depot" not in map(key_of, ids):  # a depot has no order number
        row = ids.index("")
        amounts = [load.texts[row].strip("0.,") for load in table.having("demand")]
        others = [c.texts[row] for c in table.columns if c.mostly("text") and c.texts[row]]
        if others and not any(amounts):
            ids[row] = others[0]
    return ids


def _refuse_shared_loads(table: Table) -> None:
    """Nobody can tell whether it is the load of each row, or of all together."""
    rows = {number: row for row, number in enumerate(table.numbers)}
    for column in table.having("demand", "pickup"):
        for merge in table.sheet.merged:
            row = rows.get(merge.top + 1)
            is_shared = merge.left == column.index and merge.bottom > merge.top
            if is_shared and row is not None and column.texts[row].strip("0"):
                table.refuse(row, column, "is merged over several stops; give each its own")


def _turn_into_pickups(table: Table, draft: Draft, notices: Notices) -> None:
    """Where one column has the amounts, and another says which are collected."""
    names = roles_of("stops")["pickup"].names
    for column in table.having("type") if not table.having("pickup") else ():
        rows = [row for row, text in enumerate(column.texts) if key_of(text) in names]
        for row in rows:
            draft.nodes["pickup"][row], draft.nodes["demand"][row] = (
                draft.nodes["demand"][row] or draft.nodes["pickup"][row],
                0.0,
            )
        if rows:
            notices.add(
                NoticeKind.ASSUMPTION,
                f"{table.place}: the load is a pickup where {column.header!r} says "
                f"{column.texts[rows[0]]!r}.",
            )


def _add_coordinates(table: Table, draft: Draft, notices: Notices, *, has_roads: bool) -> None:
    """Degrees count before x and y."""
    for roles in (("x", "y"), ("lon,lat",), ("lat,lon",), ("lat", "lon")):
        columns = [column for role in roles for column in table.having(role) if column.sample]
        if not columns:
            continue
        if len(columns) < len(roles):
            table.refuse_header(columns[0], f"stands alone; give both {' and '.join(roles)}")
        elif has_roads and any(is_blank(cell) for column in columns for cell in column.cells):
            notices.add(
                NoticeKind.LEFT_OUT,
                f"{table.place}: some stops lack {' or '.join(roles)}, so none is used.",
            )
        else:
            parts = [
                table.read(c, partial(_coordinates, table, c), (0.0,) * (3 - len(roles)))
                for c in columns
            ]
            points = np.hstack(parts)
            draft.coordinates = points[:, ::-1] if roles == ("lon,lat",) else points
            draft.geographic = roles != ("x", "y")


def _coordinates(table: Table, column: Column, cell: Any) -> tuple[float, ...]:
    if is_blank(cell):
        raise CellError("needs a coordinate, as other stops have one; fill it in")
    use = table.uses[column]
    axes = use.role.split(",")
    if use.role in ("x", "y"):
        number, units = quantity_of(cell, table.decimal)
        return (converted(number, units[-1] if units else use.unit, use.base),)
    degrees = (degrees_of(cell),) if len(axes) == 1 else point_of(cell)
    if degrees is None:
        raise CellError("is no pair of coordinates; write one such as 52.2402, 5.5056")
    for axis, value in zip(axes, degrees, strict=True):
        if abs(value) > (limit := _LIMITS[axis]):
            raise CellError(f"is not on the globe; give {axis} in degrees from -{limit} to {limit}")
    return degrees
