"""What the travel tables say of the roads, and how their gaps are filled."""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.formats.tables.cells import CellError, is_blank, text_of
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.model.arrays import Floats, row_blocks
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.wording import counted

CLOSED_WORD = "closed"
NOT_GIVEN = math.nan
_GAPS: dict[Any, Any] = {"": NOT_GIVEN, CLOSED_WORD: math.inf}
Triangle = tuple[float, float, float]


class Roads(NamedTuple):
    """Either may be absent. NaN is a pair that is not given, and infinity a closed road."""

    distance: Floats | None
    time: Floats | None  # (n+1, n+1, 3)


def _special(cell: Any) -> float | None:
    if type(cell) is not str or cell[:1].isdigit():
        return None
    if text_of(cell).casefold() in (CLOSED_WORD, "inf", "x"):
        return math.inf
    return NOT_GIVEN if is_blank(cell) else None


def _plain_column(table: Table, column: str | int) -> Floats | None:
    """A column of nothing but bare numbers and gaps, read at once. Large tables are like that."""
    cells = [_GAPS.get(cell, cell) for cell in table.cells(column)]
    if not set(map(type, cells)) <= {str, float}:
        return None
    text = "".join([cell for cell in cells if type(cell) is str])
    mark = "," if "," in text else "."
    if text and not (
        re.fullmatch(rf"[0-9 {mark}]*", text) and (mark not in text or mark in table.decimal)
    ):
        return None
    try:
        values = np.array([float(c.replace(",", ".")) if type(c) is str else c for c in cells])
    except ValueError:
        return None
    return None if (values < 0).any() else values


def lengths_in(table: Table, column: str | int) -> Floats:
    plain = _plain_column(table, column)
    return (
        np.array(table.read(column, partial(_length_of, table), NOT_GIVEN))
        if plain is None
        else plain
    )


def times_in(table: Table, column: str | int, unit: float) -> Floats:
    if (plain := _plain_column(table, column)) is not None:
        return plain * unit
    return np.array(table.read(column, partial(_time_of, table, unit), NOT_GIVEN))


def triangles_in(table: Table, column: str | int, unit: float) -> Floats:
    if (plain := _plain_column(table, column)) is not None:
        return (plain * unit)[:, None].repeat(3, 1)
    return np.array(table.read(column, partial(_triangle_of, table, unit), (NOT_GIVEN,) * 3))


def _length_of(table: Table, cell: Any) -> float:
    special = _special(cell)
    return table.amount(cell) if special is None else special


def _time_of(table: Table, unit: float, cell: Any) -> float:
    special = _special(cell)
    return table.duration(cell, unit) if special is None else special


def _triangle_of(table: Table, unit: float, cell: Any) -> Triangle:
    """A cell such as (25,50,75), 25;50;75 or 25/50/75, or a single time."""
    if isinstance(cell, str) and not cell.isdigit():
        text = text_of(cell)
        inner = text.strip("()[] ")
        separator = next((s for s in (";", "/", ", ") if inner.count(s) == 2), ",")
        parts = inner.split(separator) if separator in inner else re.split(r"\s+", inner)
        if len(parts) == 3:
            low, mode, high = (table.duration(part.strip(), unit) for part in parts)
            if not low <= mode <= high:
                raise CellError("is out of order; give (low, mode, high), rising")
            return low, mode, high
        if inner != text:
            raise CellError(
                "is not a triangle; give three times, such as (25,50,75) or (2,5; 3; 4)"
            )
    time = _time_of(table, unit, cell)
    return time, time, time


def fill_gaps(matrix: Floats, ids: Sequence[str], place: str, notices: list[str]) -> None:
    """A pair given one way serves both ways. A pair given neither way is closed."""
    cells = matrix.reshape(len(ids), len(ids), -1)
    diagonal = np.arange(len(ids))
    cells[diagonal, diagonal] = 0
    missing = np.isnan(cells[:, :, 0])
    neither = missing & missing.T
    for rows in row_blocks(len(ids)):
        np.copyto(cells[rows], cells[:, rows].transpose(1, 0, 2), where=missing[rows, :, None])
    np.copyto(cells, math.inf, where=neither[:, :, None])
    for pairs, share, meaning in (
        (missing & ~neither, 1, "given in one direction only, and taken for both"),
        (neither, 2, "not given, and taken as closed"),
    ):
        if pairs.any():
            first, second = divmod(int(pairs.argmax()), len(ids))
            notice = (
                f"{place}: {counted(int(pairs.sum()) // share, 'pair')} {meaning}, such as "
                f"{shown(ids[first])} and {shown(ids[second])}."
            )
            notices += [notice] * (notice not in notices)
