"""Puts the stops, vehicles and travel tables together, from one workbook or several files."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.files import read_bytes
from fvrptw_fast.formats.tables import headers
from fvrptw_fast.formats.tables.cells import is_blank, text_of
from fvrptw_fast.formats.tables.fleet_columns import is_fleet_column, refuse_lookalikes
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.roads import Roads, fill_gaps
from fvrptw_fast.formats.tables.sheets import Sheet, csv_sheet
from fvrptw_fast.formats.tables.stops import read_stops, read_vehicles
from fvrptw_fast.formats.tables.table import Mistakes, Table, find_header
from fvrptw_fast.formats.tables.travel_list import read_travel_list
from fvrptw_fast.formats.tables.travel_matrix import matrix_table, read_matrix
from fvrptw_fast.formats.tables.windows import Windows
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, confidence, located, shown
from fvrptw_fast.model.limits import check_customer_count

WORKBOOK_FORMATS = {1: "fvrptw-workbook/1", 2: "fvrptw-workbook/2"}
MOST_STOP_LINES = 1 << 21  # more than even a sheet of empty rows has: refused unparsed


class _Role(NamedTuple):
    vocabulary: headers.Vocabulary
    sheet_names: tuple[str, ...]


_ROLES = {
    "stops": _Role(headers.STOPS, ("stops", "stop", "customers", "locations")),
    "vehicles": _Role(headers.VEHICLES, ("vehicles", "vehicle", "fleet")),
    "travel": _Role(
        headers.TRAVEL, ("travel", "traveltimes", "traveltime", "times", "time", "roads")
    ),
    "distance": _Role(headers.TRAVEL, ("distance", "distances", "distancematrix")),
    "settings": _Role(headers.SETTINGS, ("settings",)),
    "plan": _Role(headers.PLAN, ("plan",)),
}


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an .xls or a password-protected workbook; save it as plain .xlsx")
    return data.startswith(b"PK\x03\x04")


def load_sheets(
    path: Path, content: bytes | str, roles: list[str], notices: list[str]
) -> dict[str, Sheet]:
    """The sheets of a workbook (bytes) or of a CSV file (text). The first role must be there."""
    if isinstance(content, str):
        if roles[0] == "stops" and (lines := content.count("\n")) > MOST_STOP_LINES:
            with located(path):
                check_customer_count(lines)
        return {roles[0]: csv_sheet(str(path), content, _ROLES[roles[0]].vocabulary)}
    from fvrptw_fast.formats.tables.workbook import Workbook

    book = Workbook(str(path), content)
    names = {
        role: name
        for name in reversed(book.names)
        for role in roles
        if headers.spellings(name)[1] in _ROLES[role].sheet_names
    }
    others = [name for name in book.names if name not in names.values()]
    if roles[0] not in names:
        filled = [name for name in others if book.sheet(name).rows]
        if len(filled) != 1:
            raise InputError(
                f"{path}: there is no sheet {roles[0]!r} among "
                f"{', '.join(map(shown, book.names))}; rename the right one"
            )
        names[roles[0]] = filled[0]
    elif others and roles[0] == "stops":
        notices.append(f"{path}: sheets not used: {', '.join(map(shown, others))}.")
    return {role: book.sheet(name) for role, name in names.items()}


def read_tables(
    path: Path,
    content: bytes | str,
    companions: dict[str, Path],
    decoder: Decoder,
    notices: list[str],
) -> Draft:
    """`companions` are files given for the other roles. They take the place of those sheets."""
    roles = [role for role in _ROLES if role != "plan" and role not in companions]
    sheets = load_sheets(path, content, roles, notices)
    for role, file in companions.items():
        with located(file):
            data = read_bytes(file)
            content = data if is_workbook(data) else decoder.text(data)
        wanted = [role, *["distance"] * (role == "travel" and "distance" not in companions)]
        sheets |= load_sheets(file, content, wanted, notices)
    sheets = {role: s for role, s in sheets.items() if role == "stops" or any(map(any, s.rows))}

    mistakes = Mistakes()
    settings = {}
    if "settings" in sheets:
        table = Table.named(sheets["settings"], headers.SETTINGS, "setting", mistakes, notices)
        settings = _settings(table)
    second = settings.get("format") == WORKBOOK_FORMATS[2]
    exact = is_fleet_column if second else lambda _: False
    tables = {
        role: Table.named(sheets[role], _ROLES[role].vocabulary, needed, mistakes, notices, exact)
        for role, needed in (("stops", "id"), ("vehicles", "capacity"))
        if role in sheets
    }
    for table in tables.values() if second else ():
        refuse_lookalikes(table)
    if "depot" not in settings:
        for table in tables.values():
            table.drop_footer()
    windows = Windows(list(tables.values()))
    draft = read_stops(
        tables["stops"],
        windows,
        settings.get("name", path.stem),
        settings.get("depot"),
        has_roads="travel" in sheets,
    )
    draft.alpha = float(settings["alpha"]) if "alpha" in settings else None
    if "vehicles" in tables:
        draft.vehicles = read_vehicles(tables["vehicles"], windows)
    _add_roads(draft, sheets, mistakes, notices)
    mistakes.raise_any()
    return draft


def _settings(table: Table) -> dict[str, str]:
    settings = {}
    for row, (name, cell) in enumerate(
        zip(table.cells("setting"), table.cells("value"), strict=True)
    ):
        key = text_of(name).casefold()
        settings[key] = cell if isinstance(cell, str) else text_of(cell)
        if key not in ("format", "name", "alpha", "depot"):
            table.refuse(row, "setting", "is unknown; use name, alpha or depot")
        elif key == "format" and cell not in WORKBOOK_FORMATS.values():
            raise InputError(
                f"{table.place}: format is {shown(cell)}; this version reads {WORKBOOK_FORMATS[2]}"
            )
        elif key == "alpha" and not is_blank(cell):
            try:
                settings[key] = str(confidence(float(settings[key].replace(",", "."))))
            except ValueError:
                table.refuse(row, "value", "is no alpha; give a number above 0 and at most 1")
                del settings[key]
        elif is_blank(cell):
            del settings[key]
    return settings


def _add_roads(
    draft: Draft, sheets: dict[str, Sheet], mistakes: Mistakes, notices: list[str]
) -> None:
    stops = IdIndex(draft.ids, "the stops table")
    size = len(draft.ids)
    found: dict[str, tuple[Floats, str]] = {}
    for role in ("travel", "distance"):
        if sheet := sheets.get(role):
            if {"origin", "target"} <= find_header(sheet, headers.TRAVEL)[1]:
                table = Table.named(sheet, headers.TRAVEL, "origin", mistakes, notices)
                table.clock = draft.clock
                if not table.rows and draft.coordinates is not None:
                    continue
                roads = read_travel_list(table, stops, size)
            else:
                table = matrix_table(sheet, stops, mistakes, notices)
                matrix = read_matrix(table, sheet, stops, size, times=role == "travel")
                roads = Roads(None, matrix) if role == "travel" else Roads(matrix, None)
            found |= {k: (v, sheet.place) for k, v in roads._asdict().items() if v is not None}
    for matrix, place in found.values():
        fill_gaps(matrix, draft.ids, place, notices)
    if "time" in found:
        draft.travel_time = found["time"][0]
    if "distance" in found:
        draft.distance = found["distance"][0]
    elif draft.travel_time is not None and draft.coordinates is None:
        draft.distance = np.array(draft.travel_time[:, :, 1])
        notices.append("No distances are given (--distance), so the usual travel times stand in.")
