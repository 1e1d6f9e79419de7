"""Reads a vehicle's first stops from the stops' rows: each has the vehicle, and a number."""

from dataclasses import replace

from fvrptw_fast.display.wording import in_a_sentence
from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.mapping import StopRows
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.notices import NoticeKind, Notices


def add_first_stops(table: MappedTable, stops: StopRows, draft: Draft, notices: Notices) -> None:
    """Give the draft's vehicles their first stops. The stops must have their vehicles already."""
    column = table.column("sequence")
    if column is None:
        return
    fleet = {vehicle.id: vehicle for vehicle in draft.vehicles}
    rows: dict[str, dict[float, int]] = {}  # by vehicle and number
    for row, number in enumerate(table.figures(column, 0.0)):
        if not number or row in stops.depots:
            continue
        named = draft.nodes["allowed_vehicles"][row] or list(fleet)
        if len(named) != 1 or fleet[named[0]].count != 1:
            mend = "name one vehicle or driver in this row, or clear this cell"
            table.refuse(row, column, f"is a place on one vehicle's route; {mend}")
        elif fleet[named[0]].first_stops:
            mend = "give them in one of the two tables"
            table.refuse(row, column, f"is for a vehicle that lists first stops itself; {mend}")
        elif (other := rows.setdefault(named[0], {}).setdefault(number, row)) != row:
            mend = "give each of a vehicle's stops its own number"
            table.refuse(row, column, f"is in row {table.numbers[other]} too; {mend}")

    for name, numbered in rows.items():
        first_stops = tuple(draft.ids[numbered[number]] for number in sorted(numbered))
        fleet[name] = replace(fleet[name], first_stops=first_stops)
    draft.vehicles = list(fleet.values())
    if with_gaps := [
        shown(name) for name, numbered in rows.items() if max(numbered) > len(numbered)
    ]:
        notices.add(
            NoticeKind.CAVEAT,
            f"{shown(column.header)} skips numbers for {in_a_sentence(with_gaps)}, "
            "but no other stop is put into those gaps.",
        )
