"""Reads a travel table that has a row for each pair of places, or for each observed trip."""

from collections.abc import Sequence

import numpy as np

from fvrptw_fast.display.wording import counted
from fvrptw_fast.formats.tables.cells import NOT_GIVEN
from fvrptw_fast.formats.tables.reading.places import NOWHERE, Places
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.reading.travel_cells import TravelMatrices, figures_in, triangles_in
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import column_option

_TRIANGLE = ("low", "mode", "high")


def read_travel_list(
    table: MappedTable, places: Places, spread: Sequence[float] | None, notices: Notices
) -> TravelMatrices:
    """Return the distances and times that the rows give.

    With a `spread`, a row may leave figures to be estimated, and single times get that spread.
    """
    if len(table.having("from", "to")) < 2 or not table.having("distance", "time", *_TRIANGLE):
        raise InputError(
            f"{table.place}: it needs the columns from and to, and one of distances or times; "
            "name them from, to, distance, low, mode, high, or add "
            + column_option({"HEADER": "time"})
        )
    origin, target = (places.in_column(table, table.having(end)[0]) for end in ("from", "to"))
    is_road = (origin != NOWHERE) & (target != NOWHERE) & (origin != target)
    before = table.mistakes.count
    measured = table.column("distance")
    lengths = figures_in(table, measured) if measured else None
    times = _times(table, spread)
    # A bad cell has left a gap, which must not be reported as a second mistake.
    if times is not None and table.mistakes.count == before:
        _check_rows(table, lengths, times, is_road, whole=spread is None)

    size = len(places)
    pair = origin * size + target
    distance = time = None
    if measured and lengths is not None:
        rows = np.flatnonzero(is_road & ~np.isnan(lengths))
        distance = np.full((size, size), NOT_GIVEN)
        pairs, fitted = fit_triangles(pair[rows], lengths[rows])
        distance.reshape(-1)[pairs] = fitted[:, 1]
        if times is None:
            _check_repeats(table, measured, rows, pair[rows], lengths[rows, None])
    if times is not None:
        rows, columns = np.nonzero(is_road[:, None] & ~np.isnan(times[:, :, 1]))
        time = np.full((size, size, 3), NOT_GIVEN)
        _enter_times(table, time.reshape(-1, 3), rows, pair[rows], times[rows, columns], notices)
        if spread and not table.having("low"):
            spread_over_crisp(time, spread)
    return TravelMatrices(distance, time)


def spread_over_crisp(times: Floats, spread: Sequence[float]) -> None:
    """Apply the spread to those triangles that are a single time."""
    times[(times[..., 0] == times[..., 2]) & np.isfinite(times[..., 2])] *= spread


def fit_triangles(pairs: Integers, values: Floats) -> tuple[Integers, Floats]:
    """Return each distinct pair, with the least, the median and the greatest of its values."""
    order = np.lexsort((values, pairs))
    distinct, first, count = np.unique(pairs[order], return_index=True, return_counts=True)
    ranked = values[order]
    median = ranked[first + (count - 1) // 2] / 2 + ranked[first + count // 2] / 2
    return distinct, np.column_stack([ranked[first], median, ranked[first + count - 1]])


def _times(table: MappedTable, spread: Sequence[float] | None) -> Floats | None:
    """Return a triangle for each row and column of times, or None if the table has none."""
    if not table.having("low", "high"):
        read = [triangles_in(table, column) for column in table.having("time", "mode")]
        return np.array(read).reshape(len(read), -1, 3).transpose(1, 0, 2) if read else None
    if lacking := " and ".join(role for role in _TRIANGLE if not table.having(role)):
        raise InputError(
            f"{table.place}: there is no column for {lacking}; give all of low, mode, high"
        )
    times = np.column_stack([figures_in(table, _time_column(table, k)) for k in range(3)])
    if spread:
        single = np.isnan(times[:, 0]) & np.isnan(times[:, 2]) & np.isfinite(times[:, 1])
        times[single] = times[single, 1:2] * spread
    return times[:, None]


def _time_column(table: MappedTable, component: int) -> Column:
    return table.column(_TRIANGLE[component]) or table.having("time", "mode")[0]


def _check_rows(
    table: MappedTable, lengths: Floats | None, times: Floats, is_road: Integers, *, whole: bool
) -> None:
    """Close each road that any of its cells closes, and refuse incomplete or falling rows.

    If rows must be `whole`, one with a distance needs its times, and the other way round.
    """
    closed = np.isinf(times).any(axis=(1, 2))
    if lengths is not None:
        closed |= np.isinf(lengths)
        lengths[closed] = np.inf
    times[closed] = np.inf
    empty = np.asarray(np.isnan(times).all(axis=1))
    begun = ~empty.all(axis=1)
    if lengths is not None and whole:
        begun |= ~np.isnan(lengths)
    mend = "needs a value, as the rest of its row has; fill it in, or write closed"
    for row in np.flatnonzero(is_road & begun & empty.any(axis=1)):
        table.refuse(int(row), _time_column(table, int(empty[row].argmax())), mend)
    if lengths is not None and whole:
        for row in np.flatnonzero(is_road & begun & np.isnan(lengths)):
            table.refuse(int(row), table.having("distance")[0], mend)
    falls = times[:, 0, 1:] < times[:, 0, :-1]
    for row in np.flatnonzero(is_road & falls.any(axis=1)):
        step = int(falls[row].argmax())
        problem = f"is below {_TRIANGLE[step]}; give low <= mode <= high"
        table.refuse(int(row), _time_column(table, step + 1), problem)


def _enter_times(
    table: MappedTable,
    time: Floats,
    rows: Integers,
    pairs: Integers,
    values: Floats,
    notices: Notices,
) -> None:
    """Enter the times by pair. Several single times for one pair are fitted with a triangle."""
    if table.having("low") or (values[:, 0] != values[:, 2]).any():
        _check_repeats(table, _time_column(table, 1), rows, pairs, values)
        time[pairs] = values
        return
    distinct, fitted = fit_triangles(pairs, values[:, 1])
    time[distinct] = fitted
    if varied := int((fitted[:, 0] < fitted[:, 2]).sum()):
        notices.add(
            NoticeKind.ASSUMPTION,
            f"{table.place}: for {counted(varied, 'pair')} with several times, the triangle is the "
            "least, the median and the greatest of them.",
        )


def _check_repeats(
    table: MappedTable, column: Column, rows: Integers, pairs: Integers, values: Floats
) -> None:
    """Refuse each row that repeats a pair with other values."""
    order = np.argsort(pairs, kind="stable")
    earlier = order[:-1]
    later = order[1:]
    clash = (pairs[earlier] == pairs[later]) & (values[earlier] != values[later]).any(axis=1)
    for first, second in zip(rows[earlier[clash]], rows[later[clash]], strict=True):
        problem = (
            f"is for the same pair as row {table.numbers[first]}, whose values differ; keep one row"
        )
        table.refuse(int(second), column, problem)
