"""The rows below a header, and how their cells are read once the columns have roles."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property, partial
from operator import itemgetter
from typing import Any, TypeVar

from fvrptw_fast.formats.tables.cell_types import Column
from fvrptw_fast.formats.tables.cells import (
    CellError,
    check_whole,
    column_letters,
    decimal_marks,
    is_blank,
    quantity_of,
    text_of,
)
from fvrptw_fast.formats.tables.files.sheets import Row, Sheet
from fvrptw_fast.formats.tables.inference.layout import find_header, headers_from
from fvrptw_fast.formats.tables.inference.meanings import Meaning, roles_of
from fvrptw_fast.formats.tables.times import NOT_A_TIME, minutes_of
from fvrptw_fast.formats.tables.vocabulary import MINUTE, Unit, converted
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.options import column_option

MISTAKES_SHOWN = 20

Value = TypeVar("Value")
_NAMING = ("id", "from", "to", "type", "skills", "vehicles", "start depot", "end depot")


class Mistakes:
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


class Table:
    """`row` always counts the rows below the header, from 0."""

    def __init__(
        self, sheet: Sheet, kind: str, headers: list[str], header: int, mistakes: Mistakes
    ) -> None:
        """`header` is the index of the header's last row, or -1 if there is none."""
        self.sheet = sheet
        self.kind = kind
        self.place = sheet.place
        self.mistakes = mistakes
        self.header_number = header + 1
        self.headers = headers
        self.uses: dict[Column, Meaning] = {}
        self.rows: list[Row] = []
        self.numbers: list[int] = []  # each row's number in the sheet
        self._take_rows(sheet.rows, header)

    @classmethod
    def headed(
        cls, sheet: Sheet, kind: str, mistakes: Mistakes, told: Collection[str] = ()
    ) -> "Table":
        header, roles = find_header(sheet, kind, told)
        if not roles:
            found = [text_of(cell) for cell in sheet.rows[0][:12]] if sheet.rows else []
            raise InputError(
                f"{sheet.place}: no row names the columns (row 1 has {shown(', '.join(found))}); "
                f"add a header with names from: {', '.join(roles_of(kind))}; or give their roles, "
                f"as in {column_option({'HEADER': 'id'})}"
            )
        return cls(sheet, kind, *headers_from(sheet, header, kind), mistakes)

    def _take_rows(self, rows: list[Row], header: int) -> None:
        width = len(self.headers)
        heading = rows[header] if header >= 0 else None
        for number, row in enumerate(rows[header + 1 :], header + 2):
            first = row[0] if row else ""
            if isinstance(first, str) and (first[:1] in "#`" or not first.strip()):
                filled = [cell for cell in row if text_of(cell).strip("-")]
                if not filled or (first.startswith(("# ", "```")) and len(filled) == 1):
                    continue
            if row == heading:  # repeated for each printed page
                continue
            if len(row) != width:
                if self.sheet.delimiter and any(map(text_of, row[width:])):
                    self.mistakes.add(
                        self.place,
                        number,
                        f": it has {len(row)} cells and the header has {width}; put double quotes "
                        f"around any cell with a {self.sheet.delimiter!r} in it",
                    )
                row = [*row, *[""] * width][:width]
            self.rows.append(row)
            self.numbers.append(number)

    @cached_property
    def columns(self) -> list[Column]:
        """All that have a header or a value. No row may be dropped after this."""
        cells = (list(map(itemgetter(k), self.rows)) for k in range(len(self.headers)))
        return [
            Column(header or f"column {column_letters(index)}", index, column)
            for index, (header, column) in enumerate(zip(self.headers, cells, strict=True))
            if header or any(map(text_of, column))
        ]

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if self.role_of(column) in roles]

    def column(self, role: str) -> Column | None:
        return next(iter(self.having(role)), None)

    def role_of(self, column: Column) -> str:
        return self.uses[column].role if column in self.uses else ""

    def refuse_header(self, column: Column, problem: str) -> None:
        message = f", column {column_letters(column.index)}: {shown(column.header)} {problem}"
        self.mistakes.add(self.place, self.header_number, message)

    def refuse(self, row: int, column: Column, problem: str) -> None:
        cell = text_of(column.cells[row])
        message = f", column {column_letters(column.index)} ({column.header[:40]}): "
        message += f"{shown(cell) if cell else 'the empty cell'} {problem}"
        self.mistakes.add(self.place, self.numbers[row], message)

    def read(
        self, column: Column | None, parse: Callable[[Any], Value], fallback: Value
    ) -> list[Value]:
        """Parse a column, each distinct cell once. A bad cell is a mistake, and `fallback`."""
        if column is None:
            return [fallback] * len(self.rows)
        values: dict[Any, Value] = {}
        problems: dict[Any, str] = {}
        for cell in set(column.cells):
            try:
                check_whole(cell)
                values[cell] = parse(cell)
            except CellError as error:
                values[cell] = fallback
                problems[cell] = str(error)
        if problems:
            for row, cell in enumerate(column.cells):
                if cell in problems:
                    self.refuse(row, column, problems[cell])
        return [values[cell] for cell in column.cells]

    @cached_property
    def decimal(self) -> str:
        """How to read 1.234 and 1,234 (see `number_of`), by the table's other numbers."""
        figures: Iterable[Column] = (c for c, use in self.uses.items() if use.role not in _NAMING)
        marks = {mark for column in figures for mark in decimal_marks(column.lines)}
        delimiter = self.sheet.delimiter
        if len(marks) == 1 and not (delimiter == ";" and marks == {"."}):
            return marks.pop()
        return ",?" if delimiter == ";" and "." not in marks else ".?"

    def figures(self, column: Column | None, default: float) -> list[float]:
        if column is None:
            return [default] * len(self.rows)
        parse = partial(self.figure, self.uses[column])
        return self.read(column, lambda cell: default if is_blank(cell) else parse(cell), default)

    def figure(self, use: Meaning, cell: Any) -> float:
        """An amount that is not negative, in the instance's unit."""
        number, unit = self._quantity(use, cell)
        if number < 0:
            raise CellError("is negative; give 0 or more")
        per_unit = use.role in ("distance_cost", "time_cost")
        result: float = converted(number, *((use.base, unit) if per_unit else (unit, use.base)))
        return result if result == number else float(f"{result:.14g}")

    def _quantity(self, use: Meaning, cell: Any) -> tuple[float, Unit | None]:
        if type(cell) is float:
            return cell, use.unit
        kinds = roles_of(self.kind)[use.role].units or ()
        if "time" in kinds and use.role != "time_cost":
            if (minutes := minutes_of(cell)) is not None:
                return minutes, MINUTE
            if ":" in text_of(cell):
                raise CellError(NOT_A_TIME)
        number, units = quantity_of(cell, self.decimal)
        if not units:
            return number, use.unit
        wanted = use.base.kind if use.base else None
        for unit in units:
            if unit.is_of(kinds) and wanted in (None, unit.kind):
                return number, unit
        instead = f"give it in {use.base.name}" if use.base else "give the number alone"
        raise CellError(f"is in {units[0].name}, which the {use.role} cannot be; {instead}")


def role_option(column: Column, role: str) -> str:
    """Return the option that gives the column this role, as the caller would type it."""
    return column_option({column.header: role})
