"""The columns that version 2 of the workbook adds, by their exact names.

A load has a column for each named dimension, such as `demand: kg`. Further windows are `open 2`,
`close 2` and so on. A list is one cell, with commas.
"""

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any

from fvrptw_fast.formats.tables.cells import BrokenCell, CellError, is_blank, text_of
from fvrptw_fast.formats.tables.table import Table

EXTRA_PREFIX = "input "  # keeps the name of a user's own column apart from ours
NO_VEHICLE = "(none)"  # in place of an empty list, as an empty cell allows every vehicle
_FIXED = (
    *("is depot", "pickup", "penalty", "skills", "vehicles", "start depot", "end depot", "returns"),
    *("max_duration", "max_distance", "max_stops", "distance_cost", "time_cost"),
)
_REPEATED = re.compile(r"(demand|pickup|capacity): .+|(open|close) \d+", re.DOTALL)


def is_fleet_column(header: str) -> bool:
    return header in _FIXED or bool(_REPEATED.fullmatch(header))


def refuse_lookalikes(table: Table) -> None:
    """A rule under a slightly wrong name must not pass for a note."""
    for index in table.other_columns():
        header = table.headers[index].casefold()
        alike = get_close_matches(header, _FIXED, 1, 0.8)
        if (alike or is_fleet_column(header)) and not header.startswith(EXTRA_PREFIX):
            mend = f"write {(alike or [header])[0]!r}, or put {EXTRA_PREFIX!r} before your own"
            table.refuse_header(index, f"is nearly the name of a rule; {mend}")


def load_header(what: str, dimension: str) -> str:
    return f"{what}: {dimension}" if dimension else what


def list_cell(names: Sequence[str]) -> str:
    text = io.StringIO()
    plain = all(name == name.strip() != NO_VEHICLE for name in names)
    csv.writer(text, quoting=csv.QUOTE_MINIMAL if plain else csv.QUOTE_ALL).writerow(names)
    return text.getvalue().removesuffix("\r\n")


def loads_in(table: Table, what: str, parse: Callable[[Any], float]) -> list[Any]:
    """For each row, a number or one for each dimension."""
    prefix = f"{what}: "
    named = {c.removeprefix(prefix): c for c in table.columns if c.startswith(prefix)}
    if not named:
        return table.read(what, parse, 0.0)
    if what in table.columns:
        table.refuse_header(table.columns[what], f"stands beside {prefix}...; keep one kind")
    columns = [table.read(column, parse, 0.0) for column in named.values()]
    return [dict(zip(named, row, strict=True)) for row in zip(*columns, strict=True)]


def lists_in(table: Table, column: str) -> list[tuple[str, ...] | None]:
    """None for an empty cell."""

    def parse(cell: Any) -> tuple[str, ...] | None:
        if isinstance(cell, BrokenCell):
            raise cell.refuse()
        text = cell if isinstance(cell, str) else text_of(cell)
        if text.strip() in ("", NO_VEHICLE):
            return () if text.strip() else None
        rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
        return tuple(name for row in rows for name in row if name.strip())

    return table.read(column, parse, None)


def flags_in(table: Table, column: str, default: bool) -> list[bool]:
    def parse(cell: Any) -> bool:
        word = text_of(cell).casefold()
        if word not in ("", "yes", "no", "true", "false"):
            raise CellError("is neither yes nor no; write one of them")
        return word in ("yes", "true") if word else default

    return table.read(column, parse, default)


def vehicle_options(table: Table) -> list[dict[str, Any]]:
    """For each row, the fields of a Vehicle that version 1 lacks."""

    def depots(column: str) -> list[str | None]:
        cells = table.cells(column)
        return [(c if isinstance(c, str) else text_of(c)) if text_of(c) else None for c in cells]

    columns: dict[str, Sequence[Any]] = {
        "start": depots("start depot"),
        "end": depots("end depot"),
        "returns": flags_in(table, "returns", True),
        "skills": [names or () for names in lists_in(table, "skills")],
        "max_duration": table.durations("max_duration", math.inf),
        "max_distance": table.amounts("max_distance", math.inf),
        "max_stops": table.amounts("max_stops", math.inf),
        "distance_cost": table.amounts("distance_cost", 1.0),
        "time_cost": table.amounts("time_cost", 0.0),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def amount_or_zero(table: Table, cell: Any) -> float:
    return 0.0 if is_blank(cell) else table.amount(cell)
