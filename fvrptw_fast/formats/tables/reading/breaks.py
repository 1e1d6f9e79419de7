"""Reads the vehicles' breaks."""

import math
from collections.abc import Iterator, Mapping

from fvrptw_fast.formats.tables.mapping import BREAK_ROLES, ColumnMapping
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.reading.windows import Span, TimeReader
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.model.breaks import Break


def breaks_by_row(table: MappedTable, mapping: ColumnMapping) -> list[list[Break]]:
    """Return each row's breaks, in the order of the day."""
    reader = TimeReader(table, mapping.clock, mapping.calendar)
    columns = table.having(*BREAK_ROLES)
    breaks: list[list[Break]] = [[] for _ in table.rows]
    for number in sorted({table.roles[column].number for column in columns}):
        by_role = {table.roles[c].role: c for c in columns if table.roles[c].number == number}
        for row, rest in _one_break(reader, by_role):
            breaks[row].append(rest)
    return breaks if mapping.literal else [sorted(each) for each in breaks]


def _one_break(reader: TimeReader, by_role: Mapping[str, Column]) -> Iterator[tuple[int, Break]]:
    """Yield the rows in which one set of columns is filled in, each with its break.

    A range alone is a break that fills it. With a duration, the break may lie anywhere inside.
    """
    table = reader.table
    parts = {"window": "break", "open": "break start", "close": "break end"}
    spans = reader.spans({part: by_role[role] for part, role in parts.items() if role in by_role})
    lengths = table.figures(by_role.get("break duration"), math.nan)
    latest = reader.times(by_role.get("break latest"), 1)
    blamed = by_role.get("break") or by_role.get("break start") or next(iter(by_role.values()))
    for row, (ranges, length) in enumerate(zip(spans, lengths, strict=True)):
        if length > 0 and not ranges:
            table.refuse(row, blamed, "needs the break's time of day; give one such as 12:00-13:30")
        for span in ranges:
            rest = _break_in(reader, span, length)
            if "break latest" in by_role:
                rest = rest._replace(window=reader.window((span[0], latest[row])))
            opens, closes = rest.window
            if not rest.duration < math.inf:
                table.refuse(row, blamed, "does not say how long the break is; give its end too")
            elif closes < opens or rest.duration < 0:
                table.refuse(row, blamed, "is too short for the break; give it more time")
            else:
                yield row, rest


def _break_in(reader: TimeReader, span: Span, length: float) -> Break:
    """Return the break in a span. Its `length` is NaN if that is not given."""
    opens, ends = reader.window(span)
    if math.isnan(length):
        return Break((opens, opens), math.inf if span[0] is None else ends - opens)
    return Break((opens, opens if span[1] is None else ends - length), length)
