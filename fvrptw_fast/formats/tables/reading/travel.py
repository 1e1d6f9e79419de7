"""Puts together what the travel tables say of the roads, and fills their gaps."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fvrptw_fast.display.wording import counted
from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.cells import NOT_GIVEN, text_of
from fvrptw_fast.formats.tables.mapping import MatrixLayout
from fvrptw_fast.formats.tables.reading.places import NOWHERE, Places
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.reading.travel_cells import TravelMatrices, figures_in, triangles_in
from fvrptw_fast.formats.tables.reading.travel_list import read_travel_list, spread_over_crisp
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.model.arrays import Floats, row_blocks
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.notices import NoticeKind, Notices


def add_roads(
    draft: Draft,
    sources: Mapping[str, MappedTable],
    places: Places,
    rows: Sequence[int],
    spread: Sequence[float] | None,
    notices: Notices,
) -> None:
    """Give the draft the distances and times of the travel tables.

    `rows` has each node's row in the stops table. If gaps are to be estimated, single times get the
    `spread` here.
    """
    factors = (spread or (1, 1, 1)) if draft.fills_gaps else None
    by_row = [places.of_stops[node] for node in np.argsort(rows)]
    found: dict[str, tuple[Floats, str]] = {}
    for kind, source in sources.items():
        if source.matrix is None:
            if not source.rows and draft.coordinates is not None:
                continue
            roads = read_travel_list(source, places, factors, notices)

        else:
            matrix = _read_matrix(source, source.matrix, places, by_row)
            if kind == "travel" and factors:
                spread_over_crisp(matrix, factors)
            roads = TravelMatrices(matrix, None)
            if kind == "travel":
                roads = TravelMatrices(None, matrix)

        place = source.place
        given = {name: matrix for name, matrix in roads._asdict().items() if matrix is not None}
        places.judge_unknown(next(iter(given.values())), place, notices, sparse=draft.fills_gaps)
        found |= {name: (matrix, place) for name, matrix in given.items()}
    for name, (matrix, place) in found.items():
        _fill_gaps(matrix, places.names, place, notices, closing=not draft.fills_gaps)
        if len(places) < len(draft.ids):
            matrix = matrix[np.ix_(places.of_stops, places.of_stops)]
        if name == "time":
            draft.travel_time = matrix
        else:
            draft.distance = matrix
    if draft.travel_time is not None and draft.distance is None and draft.coordinates is None:
        draft.distance = np.array(draft.travel_time[:, :, 1])
        notices.add(
            NoticeKind.ESTIMATED_DISTANCES,
            "No distances are given (--distance), so the usual travel times stand in.",
        )


def _fill_gaps(
    matrix: Floats, ids: Sequence[str], place: str, notices: Notices, *, closing: bool
) -> None:
    """Let a pair that is given one way serve both. With `closing`, close the other gaps."""
    cells = matrix.reshape(len(ids), len(ids), -1)
    diagonal = np.arange(len(ids))
    cells[diagonal, diagonal] = 0
    missing = np.isnan(cells[:, :, 0])
    neither = missing & missing.T
    for rows in row_blocks(len(ids)):
        np.copyto(cells[rows], cells[:, rows].transpose(1, 0, 2), where=missing[rows, :, None])
    closed = neither & closing
    np.copyto(cells, math.inf, where=closed[:, :, None])
    for pairs, share, meaning in (
        (missing & ~neither, 1, "given in one direction only, and taken for both"),
        (closed, 2, "not given, and taken as closed"),
    ):
        if pairs.any():
            first, second = divmod(int(pairs.argmax()), len(ids))
            notice = (
                f"{place}: {counted(int(pairs.sum()) // share, 'pair')} {meaning}, such as "
                f"{shown(ids[first])} and {shown(ids[second])}."
            )
            if notice not in notices:  # times and distances tend to have the same gaps
                notices.add(NoticeKind.ASSUMPTION, notice)


def _read_matrix(
    table: MappedTable, layout: MatrixLayout, places: Places, by_row: Sequence[int]
) -> Floats:
    """Return a matrix's figures by place, with NaN where it has none.

    `by_row` has the place of each row of the stops table, for a matrix without ids.
    """
    left, top, whole = layout
    use = table.roles[whole]

    targets = [places.in_header(table, c, cell) for c, cell in top.items() if text_of(cell)]
    origins = targets or list(by_row[: len(table.rows)])
    if left:
        origins = places.in_column(table, left).tolist()
    rows: dict[int, int] = {}
    for row, origin in enumerate(origins):
        if left and origin != NOWHERE and origin in rows:
            table.refuse(row, left, f"is in row {table.numbers[rows[origin]]} too; keep one")
        rows.setdefault(origin, row)
    rows.pop(NOWHERE, None)

    columns: dict[int, Column] = {}
    for column, target in zip(top, targets or origins, strict=False):
        if target != NOWHERE and columns.setdefault(target, column) is not column and targets:
            table.refuse_header(column, "heads two columns; keep one")
        if target in rows:  # the diagonal is ignored, whatever it holds
            column.cells[rows[target]] = ""

    size = len(places)
    read = triangles_in if use.role == "time" else figures_in
    figures = np.full((size, size, 3) if use.role == "time" else (size, size), NOT_GIVEN)
    places_down, rows_down = np.array(list(rows.items()), np.int64).reshape(-1, 2).T
    for target, column in columns.items():
        if len(rows_down):
            figures[places_down, target] = read(table, column)[rows_down]
    return figures
