"""Tells the planner how the tables were read."""

from collections.abc import Iterator, Mapping

from fvrptw_fast.display.wording import listed
from fvrptw_fast.formats.tables.cell_types import Column
from fvrptw_fast.formats.tables.inference.meanings import Meaning
from fvrptw_fast.formats.tables.inference.state import WINDOW_ROLES, Inference
from fvrptw_fast.formats.tables.inference.stops import Depots
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.formats.tables.vocabulary import key_of
from fvrptw_fast.model.errors import shown

_WITHOUT = {
    "There are no loads": {"demand", "pickup"},
    "No window closes": {"close", "window"},
    "Service takes no time": {"service"},
}


def summary(reading: Inference, tables: Mapping[str, Table], depots: Depots) -> str:
    lines = ["How the tables were read:"]
    for kind, table in tables.items():
        uses = sorted(reading.uses[kind].items(), key=lambda entry: entry[0].index)
        gave = [_role_text(column, use) for column, use in uses if column.sample]
        sentences = [", ".join(gave)] if gave else []
        if kind == "stops":
            sentences += _of_stops(reading, table, depots)
        if others := [shown(column.header) for column in reading.unused(kind)]:
            fate = "Carried along" if kind in ("stops", "vehicles") else "Not used"
            sentences.append(f"{fate}: {', '.join(others)}")
        lines += [f"  {table.place}: {'. '.join(sentences)}."] * bool(sentences)
    return "\n".join(lines)


def _role_text(column: Column, use: Meaning) -> str:
    role = use.slot
    unit = use.unit if use.unit and use.unit.size else None
    unit = unit or (None if use.role in WINDOW_ROLES else use.base)
    label = unit.name if unit else use.dimension
    text = f"{role} ({'per ' * use.role.endswith('_cost')}{label})" if label else role
    if key_of(column.header) in (key_of(role), key_of(text)):
        return text
    return f"{text} from {shown(column.header) if column.index >= 0 else column.header}"


def _of_stops(reading: Inference, table: Table, depots: Depots) -> Iterator[str]:
    ids = reading.names[0]
    rows = [f"{shown(ids.texts[row])} (row {table.numbers[row]})" for row in depots.rows]
    which = "The depot is" if len(rows) == 1 else f"The {len(rows):,} depots are"
    yield ", ".join(filter(None, [f"{which} {listed(rows)}", depots.reason]))
    if reading.place and reading.place is not ids:
        by = shown(reading.place.header) if reading.place.index >= 0 else reading.place.header
        yield f"The roads know the stops by {by}"
    filled = {use.role for column, use in table.uses.items() if column.sample}
    yield from (sentence for sentence, roles in _WITHOUT.items() if not roles & filled)
