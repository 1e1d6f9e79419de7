"""What a single cell holds, judged by its own text: a number, a time, a point and so on."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from fvrptw_fast.formats.tables.cells import (
    CellError,
    is_blank,
    point_of,
    quantity_of,
    text_of,
)
from fvrptw_fast.formats.tables.times import (
    moment_of,
    time_of_day,
    windows_in,
)
from fvrptw_fast.formats.tables.vocabulary import NOT_LOADS, Unit, says

# In minutes. A shorter time such as 0:15 may be a duration, and a longer one is a time of day.
LONGEST_STOP = 180


class CellType(NamedTuple):
    """The form of a cell, with its value and the units that it may state.

    The forms are:

    - "number", without a unit; or "duration", "load", "distance" or "speed", with one
    - "clock", a time of day; or "date", which has no time
    - "range", of clock times; or "span", of bare numbers
    - "point", a pair of degrees
    - "word", such as "any"; "closed"; or else "text"
    """

    form: str
    value: Hashable  # by which it can be compared with a cell of another column
    units: Sequence[Unit] = ()


def cell_type(cell: Any) -> CellType:
    """Return the form of a cell, with its value in that form."""
    text = text_of(cell)
    if is_blank(cell):
        return CellType("word", None)
    with suppress(CellError):
        number, units = quantity_of(cell, ".,")
        return CellType(_form_of(units[0]) if units else "number", number, units)
    if moment := moment_of(cell):
        has_time = moment.minutes or ":" in text
        return CellType("clock" if has_time else "date", moment)
    if (minutes := time_of_day(cell)) is not None:
        return CellType("duration" if minutes < LONGEST_STOP else "clock", minutes)
    if says(text, "any") or says(text, "closed"):
        return CellType("word" if says(text, "any") else "closed", None)
    if (point := point_of(cell)) and not all(part.is_integer() for part in point):
        return CellType("point", point)
    with suppress(CellError):
        windows = windows_in(cell)
        types = [tuple(cell_type(end) for end in ends) for ends in windows]
        bare = all(typed.form in ("number", "word") for ends in types for typed in ends)
        value = tuple((opens.value, closes.value) for opens, closes in types)
        return CellType("span" if bare else "range", value)
    return CellType("text", text.casefold())


def _form_of(unit: Unit) -> str:
    if unit.kind == "time":
        return "duration"
    return unit.kind if unit.kind in NOT_LOADS else "load"
