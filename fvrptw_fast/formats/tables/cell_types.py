"""A column, and what its cells look like before it has a role."""

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from fvrptw_fast.formats.tables.cells import (
    CellError,
    as_typed,
    flag_of,
    is_blank,
    is_broken,
    point_of,
    quantity_of,
    text_of,
)
from fvrptw_fast.formats.tables.times import (
    bare_clock_minutes,
    moment_of,
    time_of_day,
    windows_in,
)
from fvrptw_fast.formats.tables.vocabulary import NOT_LOADS, Unit, says

SAMPLE = 300  # filled cells that stand for a column
LONGEST_STOP = 180  # minutes: 0:15 may be a duration, and 9:00 is a time of day


class CellType(NamedTuple):
    """Its form is one of these:

    number; duration, load or distance, which have a unit; clock; date, without a time;
    range, of clock times; span, of bare numbers; point; word, such as "any"; closed; text.
    """

    form: str
    value: Hashable  # to compare with another column's
    units: Sequence[Unit] = ()


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    index: int
    cells: list[Any]

    @cached_property
    def sample(self) -> list[Any]:
        filled = (cell for cell in self.cells if cell != "" and not is_blank(cell))
        return list(islice(filled, SAMPLE))

    @cached_property
    def forms(self) -> Counter[str]:
        """A cell may also be a flag, and a number may be degrees."""
        cells = [cell for cell in self.sample if not is_broken(cell)]
        types = list(map(cell_type, cells))
        forms = Counter(typed.form for typed in types)
        forms["flag"] = sum(flag_of(cell) is not None for cell in cells)
        numbers = (typed.value for typed in types if isinstance(typed.value, float))
        forms["degrees"] = forms["number"] * any(round(number, 2) != number for number in numbers)
        forms["broken"] = len(self.sample) - len(cells)
        return forms

    def mostly(self, *forms: str) -> bool:
        """A broken cell counts, so that it is reported rather than passed over."""
        count = sum(self.forms[form] for form in {*forms, "broken"})
        return 2 * count >= len(self.sample) > 0

    @cached_property
    def lines(self) -> str:
        """The cells that are text, each between line ends. A million are searched at once so."""
        try:
            return "\n" + "\n".join(self.cells) + "\n"
        except TypeError:
            return "\n" + "".join([f"{cell}\n" for cell in self.cells if isinstance(cell, str)])

    @cached_property
    def texts(self) -> list[str]:
        return [text_of(cell) for cell in self.cells]

    @cached_property
    def typed(self) -> list[str]:
        return list(map(as_typed, self.cells))


def cell_type(cell: Any) -> CellType:
    text = text_of(cell)
    if is_blank(cell):
        return CellType("word", None)
    with suppress(CellError):
        number, units = quantity_of(cell, ".,")
        kind = units[0].kind if units else "number"
        form = "duration" if kind == "time" else "load" if units and kind not in NOT_LOADS else kind
        return CellType(form, number, units)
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


def looks_like_clock_spans(column: Column) -> bool:
    """As 8-12 or 830-1200 do, and house or telephone numbers seldom."""
    spans = [windows_in(cell) for cell in column.sample if cell_type(cell).form == "span"]
    times = [[bare_clock_minutes(end) for end in ends] for windows in spans for ends in windows]
    rising = all(
        opens is not None and closes is not None and opens < closes for opens, closes in times
    )
    return column.mostly("span") and rising
