"""A sheet with its header found, and the list of mistakes that reading it turns up."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from operator import itemgetter
from typing import Any, TypeVar

from fvrptw_fast.formats.tables.cells import (
    CellError,
    column_letters,
    decimal_marks,
    is_blank,
    minutes_of,
    number_of,
    text_of,
)
from fvrptw_fast.formats.tables.headers import (
    Vocabulary,
    is_unit,
    minutes_in_unit,
    recognise,
    spellings,
)
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.sheets import HEADER_SEARCH, Row, Sheet
from fvrptw_fast.model.errors import InputError, shown

Value = TypeVar("Value")
MISTAKES_SHOWN = 20
_TOTALS = ("total", "totals", "sum", "grand total", "summe", "gesamt")


class Mistakes:
    """Gathers mistakes, so that one run tells the planner of all of them."""

    def __init__(self) -> None:
        self._messages: list[tuple[str, int, str]] = []
        self.count = 0

    def add(self, place: str, row: int, message: str) -> None:
        self.count += 1
        if len(self._messages) < 1000:
            self._messages.append((place, row, message))

    def raise_any(self) -> None:
        lines = [f"{place}, row {row}{text}" for place, row, text in sorted(self._messages)]
        if self.count == 1:
            raise InputError(lines[0])
        if self.count:
            more = [f"and {self.count - MISTAKES_SHOWN:,} more"] * (self.count > MISTAKES_SHOWN)
            raise InputError(
                "\n  ".join([f"{self.count:,} mistakes:", *lines[:MISTAKES_SHOWN], *more])
            )


def find_header(sheet: Sheet, vocabulary: Vocabulary) -> tuple[int, set[str]]:
    """The row near the top that names the most columns, and those columns."""
    named = [
        {match[0] for cell in row[:200] if (match := recognise(cell, vocabulary))}
        for row in sheet.rows[:HEADER_SEARCH]
    ]
    return max(enumerate(named), key=lambda pair: len(pair[1]), default=(0, set()))


class Table:
    """The rows below a header. `row` always counts these, from 0."""

    def __init__(self, sheet: Sheet, header: int, mistakes: Mistakes, notices: list[str]) -> None:
        self.place = sheet.place
        self.mistakes = mistakes
        self.notices = notices
        self.header_number = header + 1
        self.headers = [text_of(cell) for cell in sheet.rows[header]]
        self.columns: dict[str, int] = {}
        self.rows: list[Row] = []
        self.numbers: list[int] = []  # each row's number in the sheet
        self.clock = False  # whether bare numbers are to be turned into minutes
        self._delimiter = sheet.delimiter
        self._take_rows(sheet.rows, header)
        self._units = [""] * len(self.headers)

    @classmethod
    def named(
        cls,
        sheet: Sheet,
        vocabulary: Vocabulary,
        needed: str,
        mistakes: Mistakes,
        notices: list[str],
        exact: Callable[[str], bool] = lambda _: False,
    ) -> "Table":
        """A header that is `exact` names its own column, whatever the vocabulary makes of it."""
        header, columns = find_header(sheet, vocabulary)
        heading = map(text_of, sheet.rows[header] if sheet.rows else ())
        columns |= {name.partition(":")[0] for name in heading if exact(name)}
        if needed not in columns:
            found = [text_of(cell) for cell in sheet.rows[header][:12]] if sheet.rows else []
            raise InputError(
                f"{sheet.place}: there is no column {needed!r} (row {header + 1} has "
                f"{shown(', '.join(found))}); name the columns in a header row, from: "
                f"{', '.join(vocabulary)}"
            )
        table = cls(sheet, header, mistakes, notices)
        table._name_columns(vocabulary, exact)
        if table.rows and needed in table.columns and is_blank(table.cells(needed)[0]):
            table._take_units()
        return table

    def _take_rows(self, rows: list[Row], header: int) -> None:
        width = len(self.headers)
        heading = rows[header]
        for number, row in enumerate(rows[header + 1 :], header + 2):
            first = row[0] if row else ""
            if isinstance(first, str) and (first[:1] == "#" or not first.strip()):
                filled = [cell for cell in row if text_of(cell)]
                if not filled or (first[:2] == "# " and len(filled) == 1):
                    continue
            if row == heading:  # repeated for each printed page
                continue
            if len(row) != width:
                if self._delimiter and any(map(text_of, row[width:])):
                    self.mistakes.add(
                        self.place,
                        number,
                        f": it has {len(row)} cells and the header has {width}; put double quotes "
                        f"around any cell with a {self._delimiter!r} in it",
                    )
                row = [*row, *[""] * width][:width]
            self.rows.append(row)
            self.numbers.append(number)

    def _take_units(self) -> None:
        if all(is_unit(text_of(cell)) for cell in self.rows[0]):
            self._units = [text_of(cell) for cell in self.rows.pop(0)]
            self.numbers.pop(0)

    def _name_columns(self, vocabulary: Vocabulary, exact: Callable[[str], bool]) -> None:
        ranks: dict[str, int] = {}
        for index, header in enumerate(self.headers):
            if match := (header, 0) if exact(header) else recognise(header, vocabulary):
                column, rank = match
                if rank == ranks.get(column) and column != "time":
                    self.refuse_header(
                        index, f"repeats the column {column!r}; rename or remove one"
                    )
                elif rank < ranks.get(column, rank + 1):
                    self.columns[column] = index
                    ranks[column] = rank
        if synonyms := [
            f"{shown(self.headers[self.columns[c]])} as {c}" for c in ranks if ranks[c]
        ]:
            self.notices.append(f"{self.place}: read {', '.join(synonyms)}.")
        absent = [name for name in vocabulary if name not in self.columns and len(name) > 3]
        for index in self.other_columns():
            spelling = spellings(self.headers[index])[1]
            close = get_close_matches(spelling, absent, 1, 0.78)
            if close and spelling.rstrip("0123456789") != "time":  # one of several observations
                self.refuse_header(index, f"looks like a misspelt {close[0]!r}; mend or rename it")

    def other_columns(self) -> list[int]:
        return [i for i, name in enumerate(self.headers) if name and i not in self.columns.values()]

    def drop_footer(self, known: IdIndex | None = None) -> None:
        """Leave out a last row of totals, and remarks that stand apart below the table."""
        while len(self.rows) > 1:
            filled = [text for cell in self.rows[-1] if (text := text_of(cell))]
            apart = self.numbers[-1] > self.numbers[-2] + 1
            remark = apart and len(filled) == 1 and len(self.headers) > 1 and " " in filled[0]
            total = filled[0].casefold().rstrip(":") in _TOTALS
            if not (remark or total) or (known and known.get(filled[0]) is not None):
                return
            self.rows.pop()
            self.notices.append(
                f"{self.place}, row {self.numbers.pop()}: "
                f"{shown(filled[0])} was left out as a footer."
            )

    def refuse_header(self, index: int, problem: str) -> None:
        message = f", column {column_letters(index)}: {shown(self.headers[index])} {problem}"
        self.mistakes.add(self.place, self.header_number, message)

    def refuse(self, row: int, column: str | int, problem: str) -> None:
        index = self._index(column)
        cell = text_of(self.rows[row][index])
        message = f", column {column_letters(index)} ({self.headers[index][:40]}): "
        message += f"{shown(cell) if cell else 'the empty cell'} {problem}"
        self.mistakes.add(self.place, self.numbers[row], message)

    def _index(self, column: str | int) -> int:
        return self.columns[column] if isinstance(column, str) else column

    def cells(self, column: str | int) -> list[Any]:
        """A column; all empty if the table lacks it."""
        if isinstance(column, str) and column not in self.columns:
            return [""] * len(self.rows)
        index = self._index(column)
        return list(map(itemgetter(index), self.rows))

    def read(
        self, column: str | int, parse: Callable[[Any], Value], fallback: Value
    ) -> list[Value]:
        """Parse a column, each distinct cell once. A bad cell is a mistake, and `fallback`."""
        cells = self.cells(column)
        values: dict[Any, Value] = {}
        problems: dict[Any, str] = {}
        for cell in set(cells):
            try:
                values[cell] = parse(cell)
            except CellError as error:
                values[cell] = fallback
                problems[cell] = str(error)
        if problems:
            for row, cell in enumerate(cells):
                if cell in problems:
                    self.refuse(row, column, problems[cell])
        return [values[cell] for cell in cells]

    @cached_property
    def decimal(self) -> str:
        """How to read 1.234 and 1,234 (see `number_of`), by the table's other numbers."""
        named = [i for name, i in self.columns.items() if name not in ("id", "origin", "target")]
        columns: Iterable[int] = named if self.columns else range(1, len(self.headers))
        marks = {mark for index in columns for mark in decimal_marks(self.cells(index))}
        if len(marks) == 1 and not (self._delimiter == ";" and marks == {"."}):
            return marks.pop()
        return ",?" if self._delimiter == ";" and "." not in marks else ".?"

    def amount(self, cell: Any) -> float:
        if (number := number_of(cell, self.decimal)) < 0:
            raise CellError("is negative; give 0 or more")
        return number

    def amounts(self, column: str | int, default: float) -> list[float]:
        return self.read(column, lambda c: default if is_blank(c) else self.amount(c), default)

    def duration(self, cell: Any, unit: float = 1.0) -> float:
        minutes = None if type(cell) is float else minutes_of(cell, self.decimal)
        if minutes is not None and minutes < 0:
            raise CellError("is negative; give 0 or more")
        return self.amount(cell) * unit if minutes is None else minutes

    def stated_unit(self, column: str | int) -> float | None:
        """In minutes, if the header or a row of units below it names one."""
        index = self._index(column)
        return minutes_in_unit(self.headers[index]) or minutes_in_unit(self._units[index])

    def unit(self, column: str | int) -> float:
        known = self.clock and (column in self.columns or isinstance(column, int))
        return (known and self.stated_unit(column)) or 1.0

    def durations(self, column: str | int, default: float) -> list[float]:
        unit = self.unit(column)
        return self.read(
            column, lambda c: default if is_blank(c) else self.duration(c, unit), default
        )

    def note_unused(self, used: Sequence[int] = ()) -> None:
        if unused := [self.headers[index] for index in self.other_columns() if index not in used]:
            self.notices.append(f"{self.place}: not used: {', '.join(map(shown, unused))}.")
