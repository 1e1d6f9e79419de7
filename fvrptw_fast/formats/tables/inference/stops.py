"""Which rows of the stops table are depots."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fvrptw_fast.formats.tables.cell_types import Column
from fvrptw_fast.formats.tables.cells import flag_of, is_blank
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.formats.tables.vocabulary import key_of, mentions, says


class Depots(NamedTuple):
    rows: list[int]
    reason: str
    starts: list[int | None]  # for each vehicle, a row
    ends: list[int | None]


def find_depots(
    stops: Table,
    vehicles: Table | None,
    names: Sequence[Column],
    loaded: Sequence[bool],
    stated: str | None,
) -> Depots:
    """`names` are the columns that name a stop. `stated` is the id that the settings give."""
    starts, ends = (_named_by(vehicles, role, names) for role in ("start depot", "end depot"))
    based = {row for row in starts if row is not None}
    marked = _marked(stops, loaded)
    if stated in names[0].typed:
        marked = marked or [names[0].typed.index(stated)]
    called = [row for row, name in enumerate(names[0].texts) if key_of(name) == "depot"]
    rows = sorted({*marked, *based, *(called if not marked else ())})
    reason = "" if marked or called else "as the vehicles say"
    if not rows:
        rows = _called_alike(names, loaded)[:1]
        reason = "" if rows else "as it is the first"
    rows = rows or [0]
    everywhere = sorted({*rows, *(row for row in ends if row is not None)})
    if len(rows) == 1 < len(everywhere):
        starts = [rows[0]] * len(starts)
    return Depots(everywhere, reason, starts, ends)


def _marked(stops: Table, loaded: Sequence[bool]) -> list[int]:
    """A warehouse that has a load is a customer."""
    rows = set()
    for column in stops.having("type"):
        has_flags = mentions(column.header, "depot")
        for row, text in enumerate(stops.read(column, str, "")):
            is_named = key_of(text) == "depot" or (says(text, "depot") and not loaded[row])
            if flag_of(column.cells[row]) if has_flags else is_named:
                rows.add(row)
    return sorted(rows)


def _called_alike(names: Sequence[Column], loaded: Sequence[bool]) -> list[int]:
    """Such as "Warehouse"; or "Main depot", unless the first row may be the depot."""
    idle = [row for row, has_load in enumerate(loaded) if not has_load]
    rows = [row for row in idle if any(says(column.texts[row], "depot") for column in names)]
    near = [row for row in idle if any(mentions(column.texts[row], "depot") for column in names)]
    return near[:1] if 0 in near else rows or near * loaded[0]


def _named_by(vehicles: Table | None, role: str, names: Sequence[Column]) -> list[int | None]:
    if vehicles is None:
        return []
    indexes = [IdIndex(column.typed, "the stops table") for column in names]

    def row_of(cell: Any) -> int | None:
        found = (row for index in indexes if (row := index.get(cell)) is not None)
        row = next(found, None) if cell != "" else None
        return row if row is not None or is_blank(cell) else indexes[0].find(cell)

    return vehicles.read(vehicles.column(role), row_of, None)
