"""The `open` and `close` columns of the stops and of the vehicles."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from typing import Any

from fvrptw_fast.formats.tables.cells import CellError, is_blank, minutes_of, moment_of, text_of
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.model.wording import backwards_window

_RANGE = re.compile(r"[\[(]?(.*?)\s*(?:[-\u2013\u2014;,]|\bto\b)\s*(.*?)[\])]?")


class Windows:
    """Reads the windows of several tables by one clock."""

    def __init__(self, tables: Sequence[Table]) -> None:
        cells = [
            (table, cell)
            for table in tables
            for suffix in ("", *_suffixes(table))
            for end in _ends(table, suffix)
            for cell in end
            if not is_blank(cell)
        ]
        days = [moment.date() for _, cell in cells if (moment := moment_of(cell))]
        self._midnight = dt.datetime.combine(min(days, default=dt.date.min), dt.time())
        self.clock = bool(days) or any(_is_clock(table, cell) for table, cell in cells)
        for table in tables:
            table.clock = self.clock

    def read_all(self, table: Table) -> list[list[tuple[float, float]]]:
        """For each row, those of its windows that are filled in."""
        offered: list[list[tuple[float, float]]] = [[] for _ in table.rows]
        for suffix in ("", *_suffixes(table)):
            cells = zip(*_ends(table, suffix), strict=True)
            for windows, window, pair in zip(offered, self.read(table, suffix), cells, strict=True):
                if not all(map(is_blank, pair)):
                    windows.append(window)
        return offered

    def read(self, table: Table, suffix: str = "") -> list[tuple[float, float]]:
        windows = []
        for row, (opening, closing) in enumerate(zip(*_ends(table, suffix), strict=True)):
            before = table.mistakes.count
            opens = self._time(table, row, f"open{suffix}", opening, 0.0)
            closes = self._time(table, row, f"close{suffix}", closing, math.inf)
            if closes < opens and table.mistakes.count == before:
                problem = backwards_window(opens, closes, self.clock)
                table.refuse(row, _column(table, f"close{suffix}"), f"is too early: {problem}")
            windows.append((opens, max(opens, closes)))
        return windows

    def _time(self, table: Table, row: int, end: str, cell: Any, default: float) -> float:
        if is_blank(cell):
            return default
        if moment := moment_of(cell):
            return (moment - self._midnight).total_seconds() / 60
        column = _column(table, end)
        try:
            time = table.duration(cell, table.unit(column))
            if time and re.fullmatch(r"0\d{3}", text_of(cell)):
                raise CellError("looks like a clock time without its colon; write it as 09:30")
            bare = time and minutes_of(cell, table.decimal) is None
            if self.clock and bare and not table.stated_unit(column):
                raise CellError(
                    "is a bare number among clock times; write it as one, such as 09:30"
                )
        except CellError as error:
            vague = str(error).startswith("is not a number")
            table.refuse(
                row, column, "is not a time; write one such as 09:30" if vague else str(error)
            )
            return default
        return time


def _column(table: Table, end: str) -> str:
    return end if end in table.columns else "window"


def _suffixes(table: Table) -> list[str]:
    """Of the columns of further windows."""
    return sorted(
        {m[1] for name in table.columns if (m := re.fullmatch(r"(?:open|close)( \d+)", name))}
    )


def _ends(table: Table, suffix: str) -> tuple[list[Any], list[Any]]:
    """The opening and the closing cells, which one column may hold as 09:00-12:00."""
    if suffix or "open" in table.columns or "close" in table.columns:
        return table.cells(f"open{suffix}"), table.cells(f"close{suffix}")
    texts = [text_of(cell) for cell in table.cells("window")]
    pairs = [
        m.groups() if (m := _RANGE.fullmatch(text)) else ("", text and f"{text}?") for text in texts
    ]
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def _is_clock(table: Table, cell: Any) -> bool:
    try:
        return minutes_of(cell, table.decimal) is not None
    except CellError:
        return False
