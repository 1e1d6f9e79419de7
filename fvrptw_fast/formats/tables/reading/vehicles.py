"""Reads the vehicles table, and what the stops ask of the vehicles."""

import math
from collections.abc import Sequence
from typing import Any

from fvrptw_fast.display.wording import in_a_sentence
from fvrptw_fast.formats.draft import Draft, Speeds
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.ids import IdIndex, StopIndex, loosely
from fvrptw_fast.formats.tables.mapping import ColumnMapping
from fvrptw_fast.formats.tables.reading.breaks import breaks_by_row
from fvrptw_fast.formats.tables.reading.entries import (
    NO_VEHICLE,
    checked_ids,
    count_limits,
    extras_of,
    list_in,
    values_of,
)
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.reading.windows import windows_by_row
from fvrptw_fast.formats.tables.vocabulary import says
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.fields import FieldType
from fvrptw_fast.model.options import option
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS, Vehicle
from fvrptw_fast.model.windows import ANY_TIME, Window


def read_vehicles(table: MappedTable, mapping: ColumnMapping) -> list[Vehicle]:
    """Return a vehicle for each row."""
    if not table.rows:
        raise InputError(
            f"{table.place}: there are no vehicles below the header; list at least one"
        )
    columns: dict[str, Sequence[Any]] = {
        field.name: values
        for field in VEHICLE_FIELDS
        if (values := values_of(table, field, mapping.literal)) is not None
    }
    columns["id"] = _ids(table, mapping.literal)
    columns["window"] = _shifts(table, mapping)
    columns |= _depots(table, mapping)
    columns["breaks"] = breaks_by_row(table, mapping)
    columns["max_reloads"] = _reloads(table, columns["max_reloads"])
    columns["reload_depots"] = _reload_depots(table, mapping)
    for field in VEHICLE_FIELDS:
        if field.type is FieldType.CUSTOMERS:
            columns[field.name] = _stops_named(table, field.column, mapping)
    extras = extras_of(table, mapping.literal)
    columns["extras"] = [
        {name: texts[row] for name, texts in extras.items()} for row in range(len(table.rows))
    ]
    fleet = []
    for row, number in enumerate(table.numbers):
        with located(f"{table.place}, row {number}"):
            fleet.append(Vehicle(**{name: column[row] for name, column in columns.items()}))
    return fleet


def _depots(table: MappedTable, mapping: ColumnMapping) -> dict[str, list[str | None]]:
    """Return the ids of the depots at which each vehicle starts and ends, by the field's name."""
    stops = mapping.stops
    index = StopIndex(stops.names)
    rows = {
        field.name: table.read(table.column(field.column), index.find, None)
        for field in VEHICLE_FIELDS
        if field.type is FieldType.DEPOT
    }
    if len(stops.depots) == 1 and not mapping.literal:
        return {}
    if len(stops.depots) > 1 and None in rows["start"]:
        if len(stops.homes) > 1:
            table.mistakes.raise_any()  # a misspelt start has left a gap too
            depots = in_a_sentence([shown(stops.ids[row]) for row in stops.homes])
            number = table.numbers[rows["start"].index(None)]
            raise InputError(
                f"{table.place}, row {number}: the vehicle could start from any of {depots}; give "
                f"it one under 'start depot', or name one for all with {option('depot', 'ID')}"
            )
        rows["start"] = [stops.homes[0] if row is None else row for row in rows["start"]]
    return {name: [None if row is None else stops.ids[row] for row in rows[name]] for name in rows}


def _reloads(table: MappedTable, reloads: Sequence[float]) -> list[float]:
    """Return each vehicle's limit on reloads, which may be given as one on its trips instead."""
    limits = list(reloads)
    for column in table.having("max trips"):
        for row, trips in enumerate(count_limits(table, column, math.nan)):
            if trips < 1 or 0 < trips % 1 < 1:
                table.refuse(row, column, "is no number of trips; give a whole one, 1 or more")
            elif trips >= 1 and limits[row] not in (0, trips - 1):
                table.refuse(row, column, "contradicts the number of reloads; keep one of them")
            elif trips >= 1:
                limits[row] = trips - 1
    return limits


def _reload_depots(table: MappedTable, mapping: ColumnMapping) -> list[tuple[str, ...] | None]:
    named = _stops_named(table, "reload depots", mapping)
    column = table.column("reload depots")
    texts = column.texts if column else [""] * len(named)
    pairs = zip(named, texts, strict=True)
    return [ids if ids or text == NO_VEHICLE else None for ids, text in pairs]


def _stops_named(table: MappedTable, role: str, mapping: ColumnMapping) -> list[tuple[str, ...]]:
    """Return the ids of the stops that each row lists in the column of this role."""
    index = StopIndex(mapping.stops.names)

    def parse(cell: Any) -> tuple[str, ...]:
        if text_of(cell) == NO_VEHICLE:
            return ()
        is_id = not mapping.literal and index.get(cell) is not None
        rows = map(index.find, [cell] if is_id else list_in(cell, mapping.literal))
        return tuple(mapping.stops.ids[row] for row in rows if row is not None)

    return table.read(table.column(role), parse, ())


def read_speeds(table: MappedTable) -> Speeds | None:
    """Return the speeds that the table states, or None if it states none."""
    column = table.column("speed")
    if column is None or not column.sample:
        return None
    speeds = table.figures(column, math.nan)
    for row, speed in enumerate(speeds):
        if speed == 0:
            table.refuse(row, column, "is no speed; give one above 0")
    return Speeds(speeds, table.roles[column].base is not None, table.place)


def _ids(table: MappedTable, literal: bool) -> list[str]:
    """Return the vehicles' ids. One that has none gets the number of its row, from 1."""
    texts = [""] * len(table.rows)
    if column := table.column("id"):
        texts = column.typed if literal else column.texts
    return checked_ids(table, [text or str(row) for row, text in enumerate(texts, 1)])


def match_stops(
    stops: MappedTable, vehicles: MappedTable | None, draft: Draft, *, literal: bool
) -> None:
    """Give the draft the vehicles that each stop names, and spell its skills as theirs.

    A stop names a vehicle by its id, by its depot, or by any of its own cells, such as its type.
    """
    fleet = draft.vehicles
    own = [*vehicles.carried_along(), *vehicles.having("start depot")] if vehicles else []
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
    offered = dict.fromkeys(skill for vehicle in fleet for skill in vehicle.skills)
    spelt = {loosely(skill): skill for skill in offered}
    draft.nodes["skills"] = [
        tuple(skill if skill in offered else spelt.get(loosely(skill), skill) for skill in skills)
        for skills in draft.nodes["skills"]
    ]


def _shifts(table: MappedTable, mapping: ColumnMapping) -> list[Window]:
    offered = windows_by_row(table, mapping)
    for row, shifts in enumerate(offered):
        if len(shifts) > 1:
            (column,) = table.having("window")
            table.refuse(row, column, "is more than one shift; give each a row of its own")
    return [shifts[0] if shifts else ANY_TIME for shifts in offered]
