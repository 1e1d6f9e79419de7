"""The vehicles table, and what the stops ask of the vehicles."""

from collections.abc import Sequence
from typing import Any

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.cells import is_blank, text_of
from fvrptw_fast.formats.tables.ids import IdIndex, loosely
from fvrptw_fast.formats.tables.inference.meanings import Rank
from fvrptw_fast.formats.tables.inference.stops import Depots
from fvrptw_fast.formats.tables.reading.entries import (
    NO_VEHICLE,
    carried_along,
    checked_ids,
    extras_of,
    list_in,
    values_of,
)
from fvrptw_fast.formats.tables.reading.windows import Windows
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.formats.tables.vocabulary import says
from fvrptw_fast.model.errors import InputError, located
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS, Vehicle
from fvrptw_fast.model.windows import ANY_TIME, Window


def read_vehicles(
    table: Table, windows: Windows, depots: Depots, stops: Sequence[str], *, literal: bool
) -> list[Vehicle]:
    """Return a vehicle for each row. `stops` are the ids in the stops table, in its order."""
    if not table.rows:
        raise InputError(
            f"{table.place}: there are no vehicles below the header; list at least one"
        )
    columns: dict[str, Sequence[Any]] = {
        field.name: values
        for field in VEHICLE_FIELDS
        if (values := values_of(table, field, literal)) is not None
    }
    _check_distance_costs(table)
    columns["id"] = _ids(table, literal)
    columns["window"] = _shifts(table, windows)
    extras = extras_of(table, literal)
    columns["extras"] = [
        {name: texts[row] for name, texts in extras.items()} for row in range(len(table.rows))
    ]
    if len(depots.rows) > 1 or literal:
        for end, rows in (("start", depots.starts), ("end", depots.ends)):
            columns[end] = [None if row is None else stops[row] for row in rows]
    fleet = []
    for row, number in enumerate(table.numbers):
        with located(f"{table.place}, row {number}"):
            fleet.append(Vehicle(**{name: column[row] for name, column in columns.items()}))
    return fleet


def _ids(table: Table, literal: bool) -> list[str]:
    """Return the vehicles' ids. One that has none gets the number of its row, from 1."""
    texts = [""] * len(table.rows)
    if column := table.column("id"):
        texts = column.typed if literal else column.texts
    return checked_ids(table, [text or str(row) for row, text in enumerate(texts, 1)])


def match_stops(stops: Table, vehicles: Table | None, draft: Draft, *, literal: bool) -> None:
    """A stop names a vehicle by its id, its depot, or any of its own cells, such as its type."""
    fleet = draft.vehicles
    own = [*carried_along(vehicles), *vehicles.having("start depot")] if vehicles else []
    columns = [list(map(loosely, column.cells)) for column in own]
    index = IdIndex([vehicle.id for vehicle in fleet], "the vehicles table")

    def vehicles_called(name: str) -> list[str]:
        wanted = loosely(name)
        alike = [v.id for row, v in enumerate(fleet) if any(c[row] == wanted for c in columns)]
        return alike if alike and index.get(name) is None else [fleet[index.find(name)].id]

    def allowed(cell: Any) -> tuple[str, ...] | None:
        if text_of(cell) == NO_VEHICLE:
            return ()
        is_id = not literal and index.get(cell) is not None
        names = [text_of(cell)] if is_id else list_in(cell, literal)
        if not names or (says(text_of(cell), "any") and index.get(cell) is None):
            return None
        called = tuple(dict.fromkeys(each for name in names for each in vehicles_called(name)))
        return called if literal or len(called) < len(fleet) else None

    draft.nodes["allowed_vehicles"] = stops.read(stops.column("vehicles"), allowed, None)
    offered = [skill for vehicle in fleet for skill in vehicle.skills]
    spelt = {loosely(skill): skill for skill in offered}
    draft.nodes["skills"] = [
        tuple(skill if skill in offered else spelt.get(loosely(skill), skill) for skill in skills)
        for skills in draft.nodes["skills"]
    ]


def _shifts(table: Table, windows: Windows) -> list[Window]:
    offered = windows.read(table)
    for row, shifts in enumerate(offered):
        for column in table.having("window") if len(shifts) > 1 else ():
            table.refuse(row, column, "is more than one shift; give each a row of its own")
    return [shifts[0] if shifts else ANY_TIME for shifts in offered]


def _check_distance_costs(table: Table) -> None:
    """Beside real prices, the default of 1 would be a guess."""
    column = table.column("distance_cost")
    if column and column.sample and table.uses[column].rank > Rank.OWN_NAME:
        for row in (row for row, cell in enumerate(column.cells) if is_blank(cell)):
            table.refuse(row, column, "needs a cost, as other vehicles have one; fill it in")
