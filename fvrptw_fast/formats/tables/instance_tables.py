"""From tables to a draft: first a reading of all their columns, then their cells by it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fvrptw_fast.formats.draft import Draft, ReadOptions
from fvrptw_fast.formats.tables.files.sheets import Sheet
from fvrptw_fast.formats.tables.inference.footers import drop_footers
from fvrptw_fast.formats.tables.inference.given import GivenRoles
from fvrptw_fast.formats.tables.inference.layout import find_header
from fvrptw_fast.formats.tables.inference.matrices import Matrix, find_matrix
from fvrptw_fast.formats.tables.inference.roles import find_roles
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.inference.stops import Depots, find_depots
from fvrptw_fast.formats.tables.inference.units import weigh_units
from fvrptw_fast.formats.tables.reading.places import Places
from fvrptw_fast.formats.tables.reading.stops import read_stops
from fvrptw_fast.formats.tables.reading.travel import add_roads
from fvrptw_fast.formats.tables.reading.vehicles import match_stops, read_vehicles
from fvrptw_fast.formats.tables.reading.windows import Windows
from fvrptw_fast.formats.tables.settings import Settings, read_settings
from fvrptw_fast.formats.tables.summary import summary
from fvrptw_fast.formats.tables.suspicions import suspicions
from fvrptw_fast.formats.tables.table import Mistakes, Table
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.limits import MAX_CUSTOMERS, MAX_DEPOTS, check_customer_count
from fvrptw_fast.model.notices import Notice, NoticeKind, Notices
from fvrptw_fast.model.options import column_option

_ROADS = ("travel", "distance")
_ESTIMATES = ("speed", "detour", "spread", "rounding")


class _Input(NamedTuple):
    tables: dict[str, Table]  # by kind
    matrices: dict[str, Matrix]  # whose tables are among those
    settings: Settings
    mistakes: Mistakes

    @property
    def literal(self) -> bool:
        """Whether it is a workbook that we wrote, whose text is then taken to the letter."""
        return "depot" in self.settings.values


def read_tables(
    path: Path,
    sheets: Mapping[str, Sheet],
    told: GivenRoles,
    options: ReadOptions,
    notices: Notices,
) -> tuple[Draft, ReadOptions]:
    """The options come back with what the settings sheet adds to them."""
    mistakes = Mistakes()
    settings = Settings()
    if "settings" in sheets:
        settings = read_settings(Table.headed(sheets["settings"], "settings", mistakes))
    unset = [key for key in _ESTIMATES if getattr(options, key) is None]
    options = replace(options, **{k: settings.values[k] for k in unset if k in settings.values})
    settings.fills_gaps |= options.roads is not None
    told = {**settings.columns, **told}
    found = _Input({}, {}, settings, mistakes)
    _find_tables(found, sheets, told, notices)
    with located(path):
        reading = _reading(found, told, options)
    mistakes.raise_any()
    if not reading.names:
        stops = found.tables["stops"]
        raise InputError(
            f"{stops.place}: there is no column 'id' among {shown(', '.join(stops.headers))}; "
            f"add one with each stop's name, or add {column_option({'HEADER': 'id'})}"
        )
    draft, depots = _applied(found, reading, options, notices)
    mistakes.raise_any()
    draft.name = settings.values.get("name", path.stem)
    draft.alpha = settings.values.get("alpha")
    notices.insert(0, Notice(summary(reading, found.tables, depots), NoticeKind.COLUMNS))
    for suspicion in suspicions(draft, reading, found.tables, options.capacity):
        notices.add(NoticeKind.SUSPICION, suspicion)
    return draft, options


def _find_tables(
    found: _Input, sheets: Mapping[str, Sheet], told: GivenRoles, notices: Notices
) -> None:
    roads = [sheets[kind] for kind in _ROADS if kind in sheets]
    headers = [header.rpartition(":")[2] for header in told] + list(told)
    for kind in (kind for kind in ("stops", "vehicles", *_ROADS) if kind in sheets):
        sheet = sheets[kind]
        if kind in _ROADS and not _is_list(sheet, told):
            found.matrices[kind] = find_matrix(sheet, kind, found.tables["stops"], found.mistakes)
            found.tables[kind] = found.matrices[kind].table
            continue
        table = found.tables[kind] = Table.headed(sheet, kind, found.mistakes, headers)
        with located(table.place):
            if kind == "stops" and len(table.rows) > MAX_CUSTOMERS + MAX_DEPOTS:
                check_customer_count(len(table.rows) - 1)
            if kind == "stops" and not table.rows:
                raise InputError(
                    "there are no stops below the header; list the depot and the customers"
                )
        drop_footers(table, roads if kind == "stops" else [], notices)


def _is_list(sheet: Sheet, told: GivenRoles) -> bool:
    ends = {header: role for header, role in told.items() if role.casefold() in ("from", "to")}
    roles = find_header(sheet, "travel", ends)[1]
    roles |= {role.casefold() for header, role in ends.items() if header.casefold() in roles}
    return {"from", "to"} <= roles


def _reading(found: _Input, told: GivenRoles, options: ReadOptions) -> Inference:
    """Any doubt about it is a mistake."""
    reading = find_roles(
        {kind: t.columns for kind, t in found.tables.items() if kind not in found.matrices},
        told,
        labels=[label for matrix in found.matrices.values() for label in matrix.labels],
        literal=found.literal,
        has_capacity=options.capacity is not None,
    )
    for kind, matrix in found.matrices.items():
        reading.uses[kind] = {matrix.whole: matrix.meaning}
    weigh_units(reading, by_speed=options.speed is not None, fills_gaps=found.settings.fills_gaps)
    for kind, table in found.tables.items():
        table.uses = reading.uses[kind]
    for kind, column, message in reading.doubts:
        found.tables[kind].refuse_header(column, message)
    return reading


def _applied(
    found: _Input, reading: Inference, options: ReadOptions, notices: Notices
) -> tuple[Draft, Depots]:
    stops = found.tables["stops"]
    vehicles = found.tables.get("vehicles")
    roads = {k: found.matrices.get(k) or found.tables[k] for k in _ROADS if k in found.tables}
    fills_gaps = found.settings.fills_gaps
    windows = Windows(reading, found.tables, notices)
    has_roads = "travel" in roads and not fills_gaps
    draft = read_stops(stops, windows, notices, literal=found.literal, has_roads=has_roads)
    draft.clock = reading.clock
    draft.date = windows.first_date or found.settings.values.get("date")
    draft.fills_gaps = fills_gaps and draft.coordinates is not None
    draft.units = {what: unit.name for what, unit in reading.units.items()}
    if draft.clock:
        draft.units.pop("time", None)

    loaded = list(map(draft.has_load, range(len(stops.rows))))
    depots = find_depots(stops, vehicles, reading.names, loaded, found.settings.values.get("depot"))
    with located(stops.place):
        check_customer_count(len(stops.rows) - len(depots.rows))
    for row in (row for row in depots.rows if loaded[row]):
        column = next(c for c in stops.having("demand", "pickup") if c.texts[row].strip("0"))
        stops.refuse(
            row, column, "is a demand at the depot; give 0, or add a row with the id depot"
        )
    if vehicles:
        draft.vehicles = read_vehicles(vehicles, windows, depots, draft.ids, literal=found.literal)
    match_stops(stops, vehicles, draft, literal=found.literal)

    place = reading.place if reading.place is not reading.names[0] else None
    names = [(place and place.texts[row]) or name for row, name in enumerate(draft.ids)]
    order = list(dict.fromkeys([*depots.rows, *range(len(names))]))
    draft.put_in_order(order, len(depots.rows))
    add_roads(draft, roads, Places([names[row] for row in order]), order, options.spread, notices)
    return draft, depots
