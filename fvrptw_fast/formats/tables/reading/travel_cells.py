"""Reads columns of distances and travel times, with their gaps and their closed roads."""

import math
import re
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.formats.tables.cells import (
    CLOSED_WORD,
    NOT_GIVEN,
    CellError,
    gap_or_closed,
    text_of,
)
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.times import minutes_of
from fvrptw_fast.formats.tables.vocabulary import converted
from fvrptw_fast.model.arrays import Floats

_GAPS: dict[Any, Any] = {"": NOT_GIVEN, CLOSED_WORD: math.inf}
Triangle = tuple[float, float, float]


class TravelMatrices(NamedTuple):
    """What one table gives of the roads. NaN is a gap, and infinity a closed road."""

    distance: Floats | None
    time: Floats | None  # of shape (places, places, 3)


def _plain_column(table: MappedTable, column: Column) -> Floats | None:
    """Read at once a column that has only bare numbers and gaps, or else return None.

    Large tables are like that, and reading each cell by itself would be slow.
    """
    text = column.lines.replace(CLOSED_WORD, "")
    mark = "," if "," in text else "."
    if not re.fullmatch(rf"[0-9 \n{mark}]*", text) or (mark in text and mark not in table.decimal):
        return None
    cells = column.cells
    if "\n\n" in text:
        cells = [_GAPS.get(cell, cell) for cell in cells]
    if mark == ",":
        cells = [cell.replace(",", ".") if type(cell) is str else cell for cell in cells]
    if not table.sheet.delimiter and bool in set(map(type, cells)):
        return None
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except (TypeError, ValueError):
        return None
    use = table.roles[column]
    return None if (values < 0).any() else converted(values, use.unit, use.base)


def figures_in(table: MappedTable, column: Column) -> Floats:
    """Return the figure in each row of a column."""
    if (plain := _plain_column(table, column)) is not None:
        return plain
    return np.array(table.read(column, partial(_figure_of, table, column), NOT_GIVEN))


def triangles_in(table: MappedTable, column: Column) -> Floats:
    """Return the triangle in each row of a column. A single time counts three times."""
    if (plain := _plain_column(table, column)) is not None:
        return plain[:, None].repeat(3, 1)
    return np.array(table.read(column, partial(_triangle_of, table, column), (NOT_GIVEN,) * 3))


def _figure_of(table: MappedTable, column: Column, cell: Any) -> float:
    special = gap_or_closed(cell)
    return table.figure(table.roles[column], cell) if special is None else special


def _triangle_of(table: MappedTable, column: Column, cell: Any) -> Triangle:
    """Return the triangle in a cell such as (25,50,75), 25;50;75, 25/50/75 or just 50."""
    if isinstance(cell, str) and not cell.isdigit() and minutes_of(cell) is None:
        text = text_of(cell)
        inner = text.strip("()[] ")
        separator = next((s for s in (";", "/", ", ") if inner.count(s) == 2), ",")
        parts = inner.split(separator) if separator in inner else re.split(r"\s+", inner)
        if len(parts) == 3:
            low, mode, high = (table.figure(table.roles[column], part.strip()) for part in parts)
            if not low <= mode <= high:
                raise CellError("is out of order; give (low, mode, high), rising")
            return low, mode, high
        if inner != text:
            raise CellError(
                "is not a triangle; give three times, such as (25,50,75) or (2,5; 3; 4)"
            )
    time = _figure_of(table, column, cell)
    return time, time, time
