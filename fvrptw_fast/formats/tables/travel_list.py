"""The travel table with a row for each pair, or for each observed trip."""

import numpy as np

from fvrptw_fast.formats.tables.headers import TRAVEL, recognise
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.roads import NOT_GIVEN, Roads, lengths_in, times_in, triangles_in
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.wording import counted

_TRIANGLE = ("low", "mode", "high")


def read_travel_list(table: Table, stops: IdIndex, size: int) -> Roads:
    table.drop_footer(stops)
    origin, target = (
        np.array(table.read(end, stops.find, -1), int) for end in ("origin", "target")
    )
    counts = (origin >= 0) & (target >= 0) & (origin != target)
    before = table.mistakes.count
    lengths = None
    if "distance" in table.columns:
        lengths = lengths_in(table, "distance")
    times = _times(table)
    if lengths is None and times is None:
        raise InputError(
            f"{table.place}: there is no column of distances or times; "
            "name them distance, low, mode, high"
        )
    if table.mistakes.count == before:  # or a bad cell would be reported again, as an empty one
        _check_rows(table, lengths, times, counts)

    pair = origin * size + target
    distance = time = None
    if lengths is not None:
        rows = np.flatnonzero(counts & ~np.isnan(lengths))
        distance = np.full((size, size), NOT_GIVEN)
        pairs, fitted = fit_triangles(pair[rows], lengths[rows])
        distance.reshape(-1)[pairs] = fitted[:, 1]
        if times is None:
            _check_repeats(table, "distance", rows, pair[rows], lengths[rows, None])
    if times is not None:
        rows, columns = np.nonzero(counts[:, None] & ~np.isnan(times[:, :, 1]))
        time = np.full((size, size, 3), NOT_GIVEN)
        _enter_times(table, time.reshape(-1, 3), rows, pair[rows], times[rows, columns])
    return Roads(distance, time)


def fit_triangles(pairs: Integers, values: Floats) -> tuple[Integers, Floats]:
    """Each distinct pair, with the least, the median and the greatest of its values."""
    order = np.lexsort((values, pairs))
    distinct, first, count = np.unique(pairs[order], return_index=True, return_counts=True)
    ranked = values[order]
    median = ranked[first + (count - 1) // 2] / 2 + ranked[first + count // 2] / 2
    return distinct, np.column_stack([ranked[first], median, ranked[first + count - 1]])


def _times(table: Table) -> Floats | None:
    """A triangle for each row and each column of times."""
    given = [column for column in _TRIANGLE if column in table.columns]
    if len(given) == 3:
        table.note_unused()
        parts = [times_in(table, c, table.unit(c)) for c in given]
        return np.column_stack(parts)[:, None]
    if given and given != ["mode"]:
        lacking = " and ".join(column for column in _TRIANGLE if column not in given)
        raise InputError(
            f"{table.place}: there is no column for {lacking}; give all of low, mode, high"
        )
    columns = [
        index
        for index, header in enumerate(table.headers)  # "time", or "time 1", "time 2", ...
        if (recognise(header.rstrip("0123456789 _#"), TRAVEL) or [""])[0] == "time"
    ] or [table.columns[column] for column in given]
    table.note_unused(columns)
    if not columns:
        return None
    read = [triangles_in(table, c, table.unit(c)) for c in columns]
    table.columns["time"] = columns[0]
    return np.array(read).reshape(len(columns), -1, 3).transpose(1, 0, 2)


def _time_column(table: Table, component: int) -> str:
    return _TRIANGLE[component] if "low" in table.columns else "time"


def _check_rows(
    table: Table, lengths: Floats | None, times: Floats | None, counts: Integers
) -> None:
    if times is None:
        return
    closed = np.isinf(times).any(axis=(1, 2))
    if lengths is not None:
        closed |= np.isinf(lengths)
        lengths[closed] = np.inf
    times[closed] = np.inf
    empty = np.asarray(np.isnan(times).all(axis=1))
    begun = ~empty.all(axis=1) if lengths is None else ~empty.all(axis=1) | ~np.isnan(lengths)
    mend = "needs a value, as the rest of its row has; fill it in, or write closed"
    for row in np.flatnonzero(counts & begun & empty.any(axis=1)):
        table.refuse(int(row), _time_column(table, int(empty[row].argmax())), mend)
    if lengths is not None:
        for row in np.flatnonzero(counts & begun & np.isnan(lengths)):
            table.refuse(int(row), "distance", mend)
    falls = times[:, 0, 1:] < times[:, 0, :-1]
    for row in np.flatnonzero(counts & falls.any(axis=1)):
        step = int(falls[row].argmax())
        problem = f"is below {_TRIANGLE[step]}; give low <= mode <= high"
        table.refuse(int(row), _TRIANGLE[step + 1], problem)


def _enter_times(
    table: Table, time: Floats, rows: Integers, pairs: Integers, values: Floats
) -> None:
    if "low" in table.columns or (values[:, 0] != values[:, 2]).any():
        _check_repeats(table, _time_column(table, 1), rows, pairs, values)
        time[pairs] = values
        return
    distinct, fitted = fit_triangles(pairs, values[:, 1])
    time[distinct] = fitted
    if varied := int((fitted[:, 0] < fitted[:, 2]).sum()):
        table.notices.append(
            f"{table.place}: for {counted(varied, 'pair')} with several times, the triangle is the "
            "least, the median and the greatest of them."
        )


def _check_repeats(
    table: Table, column: str, rows: Integers, pairs: Integers, values: Floats
) -> None:
    order = np.argsort(pairs, kind="stable")
    earlier = order[:-1]
    later = order[1:]
    clash = (pairs[earlier] == pairs[later]) & (values[earlier] != values[later]).any(axis=1)
    for first, second in zip(rows[earlier[clash]], rows[later[clash]], strict=True):
        problem = (
            f"is for the same pair as row {table.numbers[first]}, whose values differ; keep one row"
        )
        table.refuse(int(second), column, problem)
