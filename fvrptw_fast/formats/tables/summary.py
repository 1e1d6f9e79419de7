"""Tells the planner how the tables were read."""

from collections.abc import Iterator

from fvrptw_fast.display.wording import listed
from fvrptw_fast.formats.tables.mapping import (
    WINDOW_ROLES,
    ColumnMapping,
    ColumnRole,
    StopRows,
    TableMapping,
)
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import key_of
from fvrptw_fast.model.errors import shown

# What to say if no filled column has any of these roles.
_WITHOUT = {
    "There are no loads": {"demand", "pickup", "shipment load"},
    "No window closes": {"close", "window", "pickup close", "pickup window"},
    "Service takes no time": {"service", "pickup service"},
}


def summary(mapping: ColumnMapping) -> str:
    """Return a notice with a line for each table, on which column gave what."""
    lines = ["How the tables were read:"]
    for kind, table in mapping.tables.items():
        used = [(c, role) for c, role in table.columns.items() if role.role and c.sample]
        sentences = [", ".join(_role_text(*entry) for entry in used)] if used else []
        if kind == "stops":
            sentences += _of_stops(mapping.stops, table)
        kept = [column for column in table.having("") if not table.columns[column].is_unchecked]
        fate = "Carried along" if kind in ("stops", "vehicles") else "Not used"
        for title, columns in ((fate, kept), ("Unchecked", table.unchecked)):
            if columns:
                sentences.append(f"{title}: {', '.join(shown(c.header) for c in columns)}")
        if sentences:
            lines.append(f"  {table.table.place}: {'. '.join(sentences)}.")
    return "\n".join(lines)


def _role_text(column: Column, role: ColumnRole) -> str:
    """Return the role with its unit and, unless that says the same, the column's header."""
    unit = role.unit if role.unit and role.unit.size else None
    if unit is None and role.role not in WINDOW_ROLES:
        unit = role.base
    text = role.slot
    if label := unit.name if unit else role.dimension:
        text += f" (per {label})" if role.role.endswith("_cost") else f" ({label})"
    if key_of(column.header) in (key_of(role.slot), key_of(text)):
        return text
    return f"{text} from {_header_text(column)}"


def _header_text(column: Column) -> str:
    """Quote a header. A column that is not in the sheet has a description in its place."""
    return shown(column.header) if column.index >= 0 else column.header


def _of_stops(stops: StopRows, table: TableMapping) -> Iterator[str]:
    ids = stops.names[0]
    numbers = table.table.numbers
    places = {row: f"row {numbers[row]}" if numbers[row] else "added" for row in stops.depots}
    rows = [f"{shown(ids.texts[row])} ({place})" for row, place in places.items()]
    which = "The depot is" if len(rows) == 1 else f"The {len(rows):,} depots are"
    yield ", ".join(filter(None, [f"{which} {listed(rows)}", stops.depots_reason]))
    if stops.place and stops.place not in table.columns:
        yield f"The roads know the stops by {_header_text(stops.place)}"
    filled = {role.role for column, role in table.columns.items() if column.sample}
    yield from (sentence for sentence, roles in _WITHOUT.items() if not roles & filled)
