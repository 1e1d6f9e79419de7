"""The windows of the stops and of the vehicles, by one clock and one calendar."""

import datetime as dt
import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from fvrptw_fast.display.wording import MINUTES_A_DAY, backwards_window
from fvrptw_fast.formats.tables.cell_types import Column, cell_type
from fvrptw_fast.formats.tables.cells import CellError, is_blank, text_of
from fvrptw_fast.formats.tables.inference.dates import calendar_of
from fvrptw_fast.formats.tables.inference.state import WINDOW_ROLES, Inference
from fvrptw_fast.formats.tables.inference.units import ends_in
from fvrptw_fast.formats.tables.table import Table, role_option
from fvrptw_fast.formats.tables.times import (
    NOT_A_TIME,
    Moment,
    bare_clock_minutes,
    moment_of,
    time_of_day,
    windows_in,
)
from fvrptw_fast.formats.tables.vocabulary import CLOCK, says
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.windows import Window

Span = tuple[float | None, float | None]  # None for an end that is not given


class Windows:
    def __init__(self, reading: Inference, tables: Mapping[str, Table], notices: Notices) -> None:
        self._clock = reading.clock
        moments = [
            moment
            for table in tables.values()
            for column in table.having(*WINDOW_ROLES)
            for end in ends_in(column, table.uses[column])
            if (moment := moment_of(end))
        ]
        self._dates = calendar_of({moment.day for moment in moments}, notices)
        self.first_date = min(self._dates.values(), default=None)
        self._zone = min((moment.zone for moment in moments if moment.zone), default="")
        if self._zone:
            notices.add(
                NoticeKind.ASSUMPTION,
                f"Times are taken as they are written, in the zone {self._zone}.",
            )

    def read(self, table: Table) -> list[list[Window]]:
        """For each row, those of its windows that are filled in."""
        offered: list[list[Window]] = [[] for _ in table.rows]
        columns = table.having(*WINDOW_ROLES)
        for number in sorted({table.uses[column].number for column in columns}):
            slot = {table.role_of(c): c for c in columns if table.uses[c].number == number}
            blamed = slot.get("window") or slot.get("close") or slot["open"]
            for row, spans in enumerate(self._spans(table, slot)):
                for opens, closes in map(self._window, spans):
                    if closes < opens:
                        problem = backwards_window(opens, closes, self._clock)
                        table.refuse(row, blamed, f"is too early: {problem}")
                    offered[row].append((opens, max(opens, closes)))
        return offered

    def _spans(self, table: Table, slot: Mapping[str, Column]) -> list[list[Span]]:
        if column := slot.get("window"):
            time = partial(self._time, table, column)
            return table.read(column, lambda c: [(time(a), time(b)) for a, b in windows_in(c)], [])
        opens, closes = (
            table.read(end, partial(self._end, table, end, side), None)
            for side, end in enumerate((slot.get("open"), slot.get("close")))
        )
        return [[span] * (span != (None, None)) for span in zip(opens, closes, strict=True)]

    def _window(self, span: Span) -> Window:
        opens, closes = span
        if closes is None:
            return opens or 0.0, math.inf
        is_midnight = self._clock and closes % MINUTES_A_DAY == 0
        if is_midnight and (
            closes == 0 if opens is None else closes < opens < closes + MINUTES_A_DAY
        ):
            closes += MINUTES_A_DAY
        return opens or 0.0, closes

    def _end(self, table: Table, column: Any, side: int, cell: Any) -> float | None:
        """A close may say "before", and an opening "after"."""
        if says(text_of(cell), "any"):
            return None
        if cell_type(cell).form == "range":
            first, *others = windows_in(cell)
            cell = cell if others or first[1 - side] else first[side]
        return self._time(table, column, cell)

    def _time(self, table: Table, column: Column, cell: Any) -> float | None:
        if is_blank(cell):
            return None
        if moment := moment_of(cell):
            return self._since_first_midnight(moment)
        if (minutes := time_of_day(cell)) is not None and minutes >= 0:
            return minutes
        use = table.uses[column]
        form = cell_type(cell).form
        if form not in ("number", "duration") and not isinstance(cell, dt.timedelta):
            raise CellError(NOT_A_TIME)
        time = table.figure(use, cell)
        if time and form == "number" and use.unit == CLOCK:
            if (minutes := bare_clock_minutes(cell)) is None:
                raise CellError(NOT_A_TIME)
            return minutes
        if time and form == "number" and self._clock and not use.unit:
            mend = role_option(column, f"{use.slot} (clock)")
            raise CellError(f"is a bare number among clock times; write it as 09:30, or add {mend}")
        return time

    def _since_first_midnight(self, moment: Moment) -> float:
        if moment.zone not in ("", self._zone):
            raise CellError(f"is in another zone than {self._zone}; give all times in one")
        if self.first_date is None or moment.day not in self._dates:
            raise CellError("has its day and month the other way round; write it as 2026-03-24")
        return (self._dates[moment.day] - self.first_date).days * MINUTES_A_DAY + moment.minutes
