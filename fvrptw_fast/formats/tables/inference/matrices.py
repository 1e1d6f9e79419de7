"""Finds the ids and the figures in a matrix of roads, which may be triangular or have no ids."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import Any, NamedTuple

from fvrptw_fast.formats.draft import GivenRoles
from fvrptw_fast.formats.tables.cells import gap_or_closed, text_of
from fvrptw_fast.formats.tables.files.sheets import HEADER_SEARCH, Row, Sheet
from fvrptw_fast.formats.tables.ids import loosely
from fvrptw_fast.formats.tables.inference.columns import decimal_marks_in
from fvrptw_fast.formats.tables.inference.headers import find_header
from fvrptw_fast.formats.tables.inference.meanings import Meaning, Rank, meanings_of, units_in
from fvrptw_fast.formats.tables.mapping import MatrixLayout
from fvrptw_fast.formats.tables.table import Column, Mistakes, Table
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.options import column_option

SAMPLED_COLUMNS = 30


class Matrix(NamedTuple):
    """A sheet that holds a matrix, with what its figures mean."""

    table: Table
    layout: MatrixLayout
    meaning: Meaning

    @property
    def labels(self) -> list[Any]:
        """The ids along both of its edges."""
        left, top, _ = self.layout
        return [*(left.cells if left else ()), *filter(text_of, top.values())]

    @property
    def decimal(self) -> str:
        """How to read 1.234 and 1,234, by the figures that are not on the diagonal."""
        left, top, _ = self.layout
        rows = {loosely(cell): row for row, cell in enumerate(left.cells)} if left else {}
        columns = []
        for position, (column, name) in enumerate(top.items()):
            diagonal = rows.get(loosely(name), position)
            others = column.cells[:diagonal] + column.cells[diagonal + 1 :]
            columns.append(replace(column, cells=others))
        return decimal_marks_in((column.lines for column in columns), self.table.sheet.delimiter)


def is_matrix(sheet: Sheet, given: GivenRoles) -> bool:
    """Return whether a sheet of roads lacks the columns "from" and "to" that a list would have."""
    ends = {header: role for header, role in given.items() if role.casefold() in ("from", "to")}
    roles = find_header(sheet, "travel", ends)[1]
    roles |= {role.casefold() for header, role in ends.items() if header.casefold() in roles}
    return not {"from", "to"} <= roles


def find_matrix(sheet: Sheet, kind: str, stops: Table, mistakes: Mistakes) -> Matrix:
    """Find the matrix in a sheet. The cells of the `stops` table tell which texts are ids."""
    size = len(stops.rows)
    known = {loosely(cell) for column in stops.columns for cell in set(column.cells)} - {""}
    known |= set(map(str, range(size + 1)))
    filled = [k for k, row in enumerate(sheet.rows) if any(map(text_of, row))]
    start = next((k for k in filled if not _is_title(sheet.rows[k])), 0)
    height = sum(k >= start for k in filled)
    header = _header(sheet, start, height, size, known)
    width = max(map(len, sheet.rows))
    ids = [*(sheet.rows[header] if header >= start else ()), *[""] * width][:width]
    table = Table(sheet, kind, list(map(text_of, ids)), header, mistakes)
    left, top = _edges(table, ids, size, known)
    titles = [text_of(cell) for row in sheet.rows[: header + 1] for cell in row[:1]]
    sample = [cell for column in list(top)[:SAMPLED_COLUMNS] for cell in column.cells]
    whole = Column("the matrix", -1, sample)
    return Matrix(table, MatrixLayout(left, top, whole), _meaning(kind, [*titles, sheet.name]))


def _edges(
    table: Table, ids: list[Any], size: int, known: set[str]
) -> tuple[Column | None, dict[Column, Any]]:
    """Return the column of ids down the side, and the columns of figures with their ids.

    `ids` are the cells of the header, which are all empty if there is none.
    """
    columns = list(dropwhile(lambda column: not any(map(text_of, column.cells)), table.columns))
    columns = columns or list(table.columns)
    has_header = any(map(text_of, ids))
    has_no_spare_edge = len(table.rows) == size and len(columns) <= size
    is_square = has_no_spare_edge and all(map(_is_road, columns[0].cells))
    all_named = all(loosely(ids[column.index]) in known for column in columns)
    left = None if is_square and (all_named or not has_header) else columns.pop(0)

    def is_a_stop(cell: Any) -> bool:
        """Return whether a column is a stop's. The paper prints windows beside its matrices."""
        return loosely(cell) in known or bool(text_of(cell) and not meanings_of(str(cell), "stops"))

    return left, {c: ids[c.index] for c in columns if not has_header or is_a_stop(ids[c.index])}


def _is_title(row: Row) -> bool:
    filled = [cell for cell in row if text_of(cell)]
    return len(filled) == 1 and bool(text_of(row[0])) and not _is_road(row[0])


def _header(sheet: Sheet, start: int, height: int, size: int, known: set[str]) -> int:
    """Return the first row in which most cells name different stops.

    For a matrix without a header, the result is the row before `start`.
    """
    first = sheet.rows[start]
    side = [loosely(row[0]) for row in sheet.rows[start + 1 :] if row and text_of(row[0])]
    edges_agree = [loosely(cell) for cell in first[1:] if text_of(cell)] == side
    has_ids = edges_agree and set(side) <= known and text_of(first[0]) != "0"
    has_corner = len(first) > size and loosely(first[0]) not in known
    if height == size and not (has_ids or has_corner) and all(map(_is_road, first[1:])):
        return start - 1
    for index, row in enumerate(sheet.rows[:HEADER_SEARCH]):
        cells = [cell for cell in row[1:] if text_of(cell) and not meanings_of(str(cell), "stops")]
        named = {loosely(cell) for cell in row[1:]} & known
        is_body = (height <= size or index > start) and row and loosely(row[0]) in known
        if named and 2 * len(named) >= min(len(cells), size) and not is_body:
            return index
    raise InputError(
        f"{sheet.place}: this is no travel table; give the columns from, to, distance, low, mode, "
        f"high, or a matrix with the stops' ids along the top and down the left, or one of {size} "
        "rows in the order of the stops; or name its columns, as in "
        + column_option({"HEADER": "from"})
    )


def _meaning(kind: str, labels: Sequence[str]) -> Meaning:
    """Return the role of the figures, with any unit that the titles give.

    A unit counts in a name of the role, in brackets, or after "in".
    """
    role = "time" if kind == "travel" else "distance"
    units = [m.unit for label in labels for m in meanings_of(label, kind) if m.role == role]
    remarks = re.findall(r"[(\[](.*?)[)\]]|\bin (\w+)", "\n".join(labels))
    units += [unit for remark in remarks for unit in units_in("".join(remark)) if unit.kind == role]
    unit = next(filter(None, units), None)
    return Meaning(role, Rank.NAMED, unit=unit, reason=f"it is the matrix of the {kind} table")


def _is_road(cell: Any) -> bool:
    """Return whether the cell looks like a figure, a triangle or a gap, rather than a name."""
    return gap_or_closed(cell) is not None or not re.search(r"[^\W\d_]{4}|^[^\W\d_]", text_of(cell))
