"""Reads the cells of tables as a `ColumnMapping` says. Nothing here guesses."""

from collections.abc import Sequence

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.mapping import ColumnMapping, StopRows
from fvrptw_fast.formats.tables.reading.places import Places
from fvrptw_fast.formats.tables.reading.sequence import add_first_stops
from fvrptw_fast.formats.tables.reading.shipments import add_origins, pair_rows
from fvrptw_fast.formats.tables.reading.stops import read_stops
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.reading.traffic import read_traffic
from fvrptw_fast.formats.tables.reading.travel import add_roads
from fvrptw_fast.formats.tables.reading.vehicles import match_stops, read_speeds, read_vehicles
from fvrptw_fast.model.errors import located
from fvrptw_fast.model.limits import check_customer_count
from fvrptw_fast.model.notices import Notices


def read_instance_tables(
    mapping: ColumnMapping, spread: Sequence[float] | None, notices: Notices
) -> Draft:
    """Return a draft of the instance, or raise one InputError with all mistakes in the cells."""
    tables = {kind: MappedTable(table) for kind, table in mapping.tables.items()}
    stops = tables.pop("stops")
    vehicles = tables.pop("vehicles", None)
    depots = mapping.stops.depots
    with located(stops.place):
        check_customer_count(len(stops.rows) - len(depots))

    draft = read_stops(stops, mapping, notices)
    draft.homes = [mapping.stops.ids[row] for row in mapping.stops.homes]
    draft.clock = mapping.clock
    draft.unchecked = mapping.unchecked
    draft.date = mapping.calendar.first_date or mapping.settings.get("date")
    draft.alpha = mapping.settings.get("alpha")
    draft.fills_gaps = mapping.fills_gaps and draft.coordinates is not None
    draft.units = {measure: unit.name for measure, unit in mapping.units.items()}
    if draft.clock:
        draft.units.pop("time", None)
    if vehicles:
        draft.vehicles = read_vehicles(vehicles, mapping)
        draft.lacks_capacity = not vehicles.having("capacity")
        draft.speeds = read_speeds(vehicles)
    match_stops(stops, vehicles, draft, literal=mapping.literal)
    add_first_stops(stops, mapping.stops, draft, notices)

    pair_rows(stops, mapping, draft)
    names = [_place_of(mapping.stops, row) for row in range(len(stops.rows))]
    for home in add_origins(stops, mapping, draft, notices):
        names.append(draft.ids[len(names)] if home is None else names[home])
    with located(stops.place):
        check_customer_count(len(names) - len(depots))

    order = list(dict.fromkeys([*depots, *range(len(names))]))
    draft.put_in_order(order, len(depots))
    places = Places([names[row] for row in order])
    add_roads(draft, tables, places, order, spread, notices)
    if mapping.traffic:
        draft.traffic = read_traffic(mapping.traffic, draft)
    stops.mistakes.raise_any()
    return draft


def _place_of(stops: StopRows, row: int) -> str:
    """Return the name by which the travel tables know the stop in a row."""
    if stops.place is None or stops.place is stops.names[0]:
        return stops.ids[row]
    return stops.place.texts[row] or stops.ids[row]
