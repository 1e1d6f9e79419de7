"""What the cells of a column look like, taken together."""

from collections import Counter
from collections.abc import Iterable, Mapping
from weakref import WeakKeyDictionary

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import (
    decimal_marks,
    flag_of,
    is_broken,
)
from fvrptw_fast.formats.tables.mapping import PLACE
from fvrptw_fast.formats.tables.table import Column, Table
from fvrptw_fast.formats.tables.times import (
    bare_clock_minutes,
    windows_in,
)

_NAMING_ROLES = (
    PLACE,
    "id",
    "from",
    "to",
    "type",
    "skills",
    "vehicles",
    "start depot",
    "end depot",
    "reload depots",
    "first stops",
    "preloaded",
    "shipment",
    "shipment to",
)
_forms: WeakKeyDictionary[Column, Counter[str]] = WeakKeyDictionary()


def forms_of(column: Column) -> Counter[str]:
    """Count the sampled cells of each `CellType.form`.

    Three more forms overlap with those: "flag" for yes and no, "degrees" for numbers with fine
    decimals, and "broken" for the errors that formulas leave.
    """
    if column not in _forms:
        cells = [cell for cell in column.sample if not is_broken(cell)]
        types = list(map(cell_type, cells))
        forms = Counter(each.form for each in types)
        forms["flag"] = sum(flag_of(cell) is not None for cell in cells)
        numbers = (each.value for each in types if isinstance(each.value, float))
        if any(round(number, 2) != number for number in numbers):
            forms["degrees"] = forms["number"]
        forms["broken"] = len(column.sample) - len(cells)
        _forms[column] = forms
    return _forms[column]


def mostly(column: Column, *forms: str) -> bool:
    """Return whether at least half of the sampled cells have one of these forms.

    A broken cell counts as having one, so that it is reported rather than passed over.
    """
    count = sum(forms_of(column)[form] for form in {*forms, "broken"})
    return 2 * count >= len(column.sample) > 0


def holds_only_flags(column: Column) -> bool:
    """Return whether every sampled cell says yes or no."""
    return forms_of(column)["flag"] == len(column.sample)


def looks_like_clock_spans(column: Column) -> bool:
    """Return whether the cells look like 8-12 or 830-1200, as house or phone numbers seldom do."""
    spans = [windows_in(cell) for cell in column.sample if cell_type(cell).form == "span"]
    times = [[bare_clock_minutes(end) for end in ends] for windows in spans for ends in windows]
    rising = all(
        opens is not None and closes is not None and opens < closes for opens, closes in times
    )
    return mostly(column, "span") and rising


def decimal_marks_of(table: Table, roles: Mapping[Column, str]) -> str:
    """Return how to read 1.234 and 1,234 in a table whose columns have these roles."""
    figures = (column.lines for column, role in roles.items() if role not in _NAMING_ROLES)
    return decimal_marks_in(figures, table.sheet.delimiter)


def decimal_marks_in(columns: Iterable[str], delimiter: str) -> str:
    """Return the `decimal` for `number_of`, by the other numbers and by the file's delimiter.

    Each of the `columns` is a text with a cell on each line.
    """
    marks = {mark for lines in columns for mark in decimal_marks(lines)}
    if len(marks) == 1 and not (delimiter == ";" and marks == {"."}):
        return marks.pop()
    return ",?" if delimiter == ";" and "." not in marks else ".?"
