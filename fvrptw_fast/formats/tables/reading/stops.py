"""Reads the stops table."""

from functools import partial
from typing import Any

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.cells import CellError, degrees_of, is_blank, point_of, quantity_of
from fvrptw_fast.formats.tables.mapping import FIRST_ROW, PICKUP, ColumnMapping, StopRows
from fvrptw_fast.formats.tables.reading.entries import checked_ids, extras_of, values_of
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.reading.windows import TimeReader, windows_by_row
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import converted
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import NODE_FIELDS
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import column_option, option
from fvrptw_fast.model.windows import ANY_TIME

_LIMITS = {"lat": 90, "lon": 360}


def read_stops(table: MappedTable, mapping: ColumnMapping, notices: Notices) -> Draft:
    """Return a draft with a node for each row, in the table's order."""
    offered = windows_by_row(table, mapping)
    nodes: dict[str, list[Any]] = {
        field.name: values
        for field in NODE_FIELDS
        if (values := values_of(table, field, mapping.literal)) is not None
    }
    nodes["ids"] = checked_ids(table, list(mapping.stops.ids))
    nodes["window"] = [each[0] if len(each) == 1 else ANY_TIME for each in offered]
    nodes["windows"] = offered
    releases = TimeReader(table, mapping.clock, mapping.calendar).times(table.column("release"), 0)
    nodes["release"] = [release or 0.0 for release in releases]
    for row in mapping.stops.depots:  # which is often filled in with the start of the day
        nodes["release"][row] = 0.0
    for row in mapping.stops.pickups:
        nodes["pickup"][row], nodes["demand"][row] = nodes["demand"][row], 0.0
    draft = Draft("", nodes, extras=extras_of(table, mapping.literal), stand_ins=True)
    for column in table.having("type"):
        table.read(column, str, "")  # only to find broken cells
    _refuse_shared_loads(table)
    _refuse_loads_at_depots(table, draft, mapping.stops)
    has_roads = "travel" in mapping.tables and not mapping.fills_gaps
    _add_coordinates(table, draft, notices, has_roads=has_roads)
    return draft


def _refuse_loads_at_depots(table: MappedTable, draft: Draft, stops: StopRows) -> None:
    problem = "is a demand at the depot; give 0, and give any delivery there a row of its own"
    if stops.depots_reason == FIRST_ROW:
        point = "X,Y" if table.having("x") and not table.having("lat") else "LAT,LON"
        problem = (
            "is a demand at the depot, for which the first row is taken; name the depot's row "
            f"with {option('depot', 'ID')}, or say where it lies with {option('depot', point)}"
        )
    for row in filter(draft.has_load, stops.depots):
        column = next(c for c in table.having("demand", "pickup") if c.texts[row].strip("0"))
        table.refuse(row, column, problem)


def _refuse_shared_loads(table: MappedTable) -> None:
    """Refuse a load that is merged over rows, as it may be each row's or their total."""
    rows = {number: row for row, number in enumerate(table.numbers)}
    for column in table.having("demand", "pickup"):
        for merge in table.sheet.merged:
            row = rows.get(merge.top + 1)
            is_shared = merge.left == column.index and merge.bottom > merge.top
            if is_shared and row is not None and column.texts[row].strip("0"):
                table.refuse(row, column, "is merged over several stops; give each its own")


def _add_coordinates(
    table: MappedTable, draft: Draft, notices: Notices, *, has_roads: bool
) -> None:
    """Give the draft its coordinates. Degrees count before x and y."""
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
        elif roles == ("lat", "lon") and _are_swapped(*columns):
            lat, lon = columns
            mend = column_option({lat.header: "lon", lon.header: "lat"})
            table.refuse_header(
                lat,
                f"holds degrees beyond 90; if it and {shown(lon.header)} are swapped, add {mend}",
            )
        else:
            in_each_cell = 2 if len(columns) == 1 else 1
            if_faulty = (0.0,) * in_each_cell
            parts = [table.read(c, partial(coordinates_in, table, c), if_faulty) for c in columns]
            points = np.hstack(parts)
            draft.coordinates = points[:, ::-1] if roles == ("lon,lat",) else points
            draft.geographic = roles != ("x", "y")


def _are_swapped(lat: Column, lon: Column) -> bool:
    """Return whether all latitudes are beyond 90 degrees, and no longitude is."""
    try:
        lats, lons = ([abs(degrees_of(cell)) for cell in column.sample] for column in (lat, lon))
    except CellError:
        return False
    return min(lats) > 90 and max(lats) <= 180 and max(lons) <= 90


def coordinates_in(table: MappedTable, column: Column, cell: Any) -> tuple[float, ...]:
    """Return the one or two coordinates that a cell holds."""
    if is_blank(cell):
        raise CellError("needs a coordinate, as other stops have one; fill it in")
    use = table.roles[column]
    axes = use.role.removeprefix(PICKUP).split(",")
    if axes[0] in ("x", "y"):
        number, units = quantity_of(cell, table.decimal)
        return (converted(number, units[-1] if units else use.unit, use.base),)
    degrees = (degrees_of(cell),) if len(axes) == 1 else point_of(cell)
    if degrees is None:
        raise CellError("is no pair of coordinates; write one such as 52.2402, 5.5056")
    for axis, value in zip(axes, degrees, strict=True):
        if abs(value) > (limit := _LIMITS[axis]):
            raise CellError(f"is not on the globe; give {axis} in degrees from -{limit} to {limit}")
    return degrees
