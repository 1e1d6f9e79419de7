"""Travel times or distances as a square or triangular matrix, with ids along both edges."""

import numpy as np

from fvrptw_fast.formats.tables.cells import CellError, text_of
from fvrptw_fast.formats.tables.headers import STOPS, recognise
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.roads import NOT_GIVEN, lengths_in, triangles_in
from fvrptw_fast.formats.tables.sheets import HEADER_SEARCH, Sheet
from fvrptw_fast.formats.tables.table import Mistakes, Table
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError


def matrix_table(sheet: Sheet, stops: IdIndex, mistakes: Mistakes, notices: list[str]) -> Table:
    """The header is the first row in which most cells after the corner name different stops."""
    for index, row in enumerate(sheet.rows[:HEADER_SEARCH]):
        cells = [cell for cell in row[1:] if text_of(cell) and not recognise(cell, STOPS)]
        named = {stop for cell in row[1:] if (stop := stops.get(cell)) is not None}
        if named and 2 * len(named) >= len(cells):
            return Table(sheet, index, mistakes, notices)
    raise InputError(
        f"{sheet.place}: this is no travel table; give the columns from, to, distance, low, mode, "
        "high, or a matrix with the stops' ids along the top and down the left"
    )


def read_matrix(table: Table, sheet: Sheet, stops: IdIndex, size: int, *, times: bool) -> Floats:
    label = next((i for i in range(len(table.headers)) if any(map(text_of, table.cells(i)))), 0)
    targets = _targets(table, sheet, stops, label)
    origins = np.array(table.read(label, stops.find, -1), np.int64)
    seen: dict[int, int] = {}
    for row, origin in enumerate(origins.tolist()):
        if origin >= 0 and seen.setdefault(origin, row) != row:
            table.refuse(row, label, f"is in row {table.numbers[seen[origin]]} too; keep one")

    matrix = np.full((size, size, 3) if times else (size, size), NOT_GIVEN)
    for index, target in targets.items():
        if target in seen:  # the diagonal is ignored, whatever it holds
            cells = table.rows[seen[target]]
            table.rows[seen[target]] = (*cells[:index], "", *cells[index + 1 :])
        matrix[origins, target] = (
            triangles_in(table, index, 1.0) if times else lengths_in(table, index)
        )
    return matrix


def _targets(table: Table, sheet: Sheet, stops: IdIndex, label: int) -> dict[int, int]:
    """The stop of each column. The paper prints windows and demands beside its matrices."""
    targets: dict[int, int] = {}
    columns: dict[int, int] = {}
    for index, header in enumerate(sheet.rows[table.header_number - 1]):
        if (
            index <= label
            or not text_of(header)
            or (stops.get(header) is None and recognise(header, STOPS))
        ):
            continue
        try:
            targets[index] = stops.find(header)
            if columns.setdefault(targets[index], index) != index:
                raise CellError("heads two columns; keep one")
        except CellError as error:
            table.refuse_header(index, str(error))
    return targets
