"""Reads the windows of the stops and the shifts of the vehicles."""

import datetime as dt
import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from fvrptw_fast.display.wording import MINUTES_A_DAY, backwards_window
from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import CellError, is_blank, text_of
from fvrptw_fast.formats.tables.mapping import WINDOW_ROLES, Calendar, ColumnMapping
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.table import Column, role_option
from fvrptw_fast.formats.tables.times import (
    NOT_A_TIME,
    Moment,
    bare_clock_minutes,
    moment_of,
    time_of_day,
    windows_in,
)
from fvrptw_fast.formats.tables.vocabulary import CLOCK, says
from fvrptw_fast.model.windows import Window

Span = tuple[float | None, float | None]  # None for an end that is not given


def windows_by_row(
    table: MappedTable, mapping: ColumnMapping, prefix: str = ""
) -> list[list[Window]]:
    """Return the windows that are filled in, for each row. Their roles have this prefix."""
    reader = TimeReader(table, mapping.clock, mapping.calendar)
    offered: list[list[Window]] = [[] for _ in table.rows]
    columns = table.having(*(prefix + role for role in WINDOW_ROLES))
    for number in sorted({table.roles[column].number for column in columns}):
        by_role = {
            table.roles[c].role.removeprefix(prefix): c
            for c in columns
            if table.roles[c].number == number
        }
        blamed = by_role.get("window") or by_role.get("close") or by_role["open"]
        for row, spans in enumerate(reader.spans(by_role)):
            for opens, closes in map(reader.window, spans):
                if closes < opens:
                    problem = backwards_window(opens, closes, mapping.clock)
                    table.refuse(row, blamed, f"is too early: {problem}")
                offered[row].append((opens, max(opens, closes)))
    return offered


class TimeReader(NamedTuple):
    """Turns the cells of one table into times, by the instance's clock and calendar."""

    table: MappedTable
    clock: bool
    calendar: Calendar

    def spans(self, by_role: Mapping[str, Column]) -> list[list[Span]]:
        """Return each row's spans, from one column of windows or from two of their ends."""
        if column := by_role.get("window"):
            time = partial(self._time, column)
            return self.table.read(
                column, lambda cell: [(time(a), time(b)) for a, b in windows_in(cell)], []
            )
        opens, closes = self.times(by_role.get("open"), 0), self.times(by_role.get("close"), 1)
        return [[] if span == (None, None) else [span] for span in zip(opens, closes, strict=True)]

    def times(self, column: Column | None, side: int) -> list[float | None]:
        """Return each row's time in a column of openings (side 0) or of closes (side 1)."""
        return self.table.read(column, partial(self._end, column, side), None)

    def window(self, span: Span) -> Window:
        """Fill in the ends that a span lacks. A close at 00:00 is the end of the day."""
        opens, closes = span
        if closes is None:
            return opens or 0.0, math.inf
        if self.clock and closes % MINUTES_A_DAY == 0:
            is_next = closes == 0 if opens is None else closes < opens < closes + MINUTES_A_DAY
            if is_next:
                closes += MINUTES_A_DAY
        return opens or 0.0, closes

    def _end(self, column: Any, side: int, cell: Any) -> float | None:
        """Return an opening (side 0), which may say "after", or a close, which may say "before"."""
        if says(text_of(cell), "any"):
            return None
        if cell_type(cell).form == "range":
            first, *others = windows_in(cell)
            if not others and not first[1 - side]:
                cell = first[side]
        return self._time(column, cell)

    def _time(self, column: Column, cell: Any) -> float | None:
        if is_blank(cell):
            return None
        if moment := moment_of(cell):
            return self._since_first_midnight(moment)
        if (minutes := time_of_day(cell)) is not None and minutes >= 0:
            return minutes
        role = self.table.roles[column]
        form = cell_type(cell).form
        if form not in ("number", "duration") and not isinstance(cell, dt.timedelta):
            raise CellError(NOT_A_TIME)
        time = self.table.figure(role, cell)
        if time and form == "number" and role.unit == CLOCK:
            if (minutes := bare_clock_minutes(cell)) is None:
                raise CellError(NOT_A_TIME)
            return minutes
        if time and form == "number" and self.clock and not role.unit:
            mend = role_option(column, f"{role.slot} (clock)")
            raise CellError(
                "is a bare number among clock times; write it as 09:30 or, if the column "
                f"holds times of day such as 930, add {mend}"
            )
        return time

    def _since_first_midnight(self, moment: Moment) -> float:
        dates, zone = self.calendar
        first_date = self.calendar.first_date
        if moment.zone not in ("", zone):
            raise CellError(f"is in another zone than {zone}; give all times in one")
        if first_date is None or moment.day not in dates:
            raise CellError("has its day and month the other way round; write it as 2026-03-24")
        return (dates[moment.day] - first_date).days * MINUTES_A_DAY + moment.minutes
