"""The types of field that stops and vehicles share: ids, figures, loads, flags, names and text."""

import math
from typing import Any

from fvrptw_fast.formats.draft import Load
from fvrptw_fast.formats.tables.cells import CellError, flag_of, is_blank, names_of, text_of
from fvrptw_fast.formats.tables.mapping import MOMENT_ROLES, OWN_PREFIX
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import says
from fvrptw_fast.model.fields import Field, FieldType
from fvrptw_fast.model.nodes import unused_name

NO_VEHICLE = "(none)"  # in place of an empty list, as an empty cell allows every vehicle


def checked_ids(table: MappedTable, ids: list[str]) -> list[str]:
    """Return the ids, after noting each that is empty or repeated as a mistake."""
    for column in table.having("id"):
        table.read(column, str, "")  # only to find broken cells
        first_row: dict[str, int] = {}
        for row, name in enumerate(ids):
            if not name.strip():
                table.refuse(row, column, "needs an id; give one, or delete the row")
            elif first_row.setdefault(name, row) != row:
                other = table.numbers[first_row[name]]
                mend = "give each its own id, or add a column of order numbers"
                table.refuse(row, column, f"is in row {other} too; {mend}")
    return ids


def values_of(table: MappedTable, field: Field, literal: bool) -> list[Any] | None:
    """Return each row's value of a declared field, or None if its type needs other tables too."""
    column = table.column(field.column)
    match field.type:
        case FieldType.AMOUNT | FieldType.LIMIT | FieldType.FACTOR if (
            field.column not in MOMENT_ROLES
        ):
            return table.figures(column, field.default)
        case FieldType.COUNT_LIMIT:
            return count_limits(table, column, math.inf if field.default is None else field.default)
        case FieldType.COUNT:
            return _counts(table, column, field.default)
        case FieldType.FLAG:
            return _flags(table, column, field.default)
        case FieldType.NAMES:
            return _names(table, field.column, literal)
        case FieldType.LOAD:
            return loads_in(table, field.column, field.default)
        case FieldType.CAPACITY:
            return loads_in(table, field.column, None)
    return None


def _counts(table: MappedTable, column: Column | None, default: int) -> list[int]:
    """Read whole numbers. A yes counts as 1 and a no as 0, as under a header "Available"."""

    def parse(cell: Any) -> int:
        if (flag := flag_of(cell)) is not None:
            return int(flag)
        if column is None or is_blank(cell):
            return default
        number = table.figure(table.roles[column], cell)
        if not number.is_integer() or number > 1e18:
            raise CellError("is not a number of vehicles; give one such as 4")
        return int(number)

    return table.read(column, parse, default)


def count_limits(table: MappedTable, column: Column | None, default: float) -> list[float]:
    """Read limits on a count, which are infinite where a cell says "unlimited"."""

    def parse(cell: Any) -> float:
        if column is None or is_blank(cell):
            return default
        return math.inf if says(text_of(cell), "any") else table.figure(table.roles[column], cell)

    return table.read(column, parse, default)


def _names(table: MappedTable, role: str, literal: bool) -> list[tuple[str, ...]]:
    """Gather each row's names from lists in cells, and from columns of yes and no."""
    names: list[tuple[str, ...]] = [()] * len(table.rows)
    for column in table.having(role):
        if name := table.roles[column].dimension:
            found = [[name] if flag else [] for flag in _flags(table, column, False)]
        else:
            found = table.read(column, lambda cell: list_in(cell, literal), [])
        names = [(*have, *more) for have, more in zip(names, found, strict=True)]
    return names


def loads_in(table: MappedTable, role: str, blank: float | None) -> list[Load]:
    """Return each row's load: a number, or one for each dimension.

    An empty cell counts as `blank`. If that is None, an empty cell is a mistake.
    """

    def amounts(column: Column) -> list[float]:
        def parse(cell: Any) -> float:
            if role == "capacity" and says(text_of(cell), "any"):
                return math.inf
            if not is_blank(cell):
                return table.figure(table.roles[column], cell)
            if blank is None:
                raise CellError(f"needs the {role}; give a number, or unlimited")
            return blank

        return table.read(column, parse, 0.0)

    named = {table.roles[column].dimension: amounts(column) for column in table.having(role)}
    if not any(named):
        return list(named.get("", [math.inf if blank is None else blank] * len(table.rows)))
    return [dict(zip(named, row, strict=True)) for row in zip(*named.values(), strict=True)]


def _flags(table: MappedTable, column: Column | None, default: bool) -> list[bool]:
    def parse(cell: Any) -> bool:
        if (flag := default if is_blank(cell) else flag_of(cell)) is None:
            raise CellError("is neither yes nor no; write one of them")
        return flag

    return table.read(column, parse, default)


def list_in(cell: Any, literal: bool) -> list[str]:
    """Return the names that one cell lists."""
    if literal:
        return names_of(cell, ",")
    return [] if is_blank(cell) else [text_of(name) for name in names_of(cell)]


def extras_of(table: MappedTable, literal: bool) -> dict[str, list[str]]:
    """Return the text of the columns that are carried along, by their headers."""
    extras: dict[str, list[str]] = {}
    for column in table.carried_along():
        header = column.header.removeprefix(OWN_PREFIX) if literal else column.header
        extras[unused_name(header, extras)] = column.typed if literal else column.texts
    return extras
