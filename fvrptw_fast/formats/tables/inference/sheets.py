"""Finds which sheet of a file is which table: by its name, or else by what it holds."""

import csv
from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.files.sheets import (
    HEADER_SEARCH,
    Sheet,
    TableFile,
    csv_rows,
    csv_sheet,
    stated_delimiter,
)
from fvrptw_fast.formats.tables.files.workbook import Workbook
from fvrptw_fast.formats.tables.inference.headers import find_header
from fvrptw_fast.formats.tables.inference.meanings import Rank, meanings_of
from fvrptw_fast.formats.tables.inference.traffic import traffic_sheets
from fvrptw_fast.formats.tables.vocabulary import key_of, mentions, names_in, section, words_of
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.limits import check_customer_count
from fvrptw_fast.model.notices import NoticeKind, Notices

MOST_STOP_LINES = 1 << 21  # more than even a sheet of empty rows has, so refused before parsing
_KINDS = ("stops", "vehicles", "travel", "distance", "settings")
_DELIMITERS = ("\t", ";", "|", ",")


class FoundSheets(NamedTuple):
    """The sheets of one or more files."""

    tables: dict[str, Sheet]  # by their kind of table
    spare: list[str]  # those that hold some other table, each as "sheet NAME"


def instance_sheets(
    files: Mapping[str, TableFile], given: Collection[str], notices: Notices
) -> FoundSheets:
    """Return the sheets of an instance.

    `files` has the main file under "stops". A file for another kind takes the place of that sheet.
    """
    sheets: dict[str, Sheet] = {}
    spare: list[str] = []
    for kind, file in files.items():
        wanted = [kind]
        if kind == "stops":
            wanted += [other for other in _KINDS if other not in files]
        elif kind == "travel" and "distance" not in files:
            wanted.append("distance")
        found = sheets_in(file, wanted, given, notices)
        sheets |= found.tables
        spare += found.spare if kind == "stops" else []
    filled = {kind: s for kind, s in sheets.items() if kind == "stops" or any(map(any, s.rows))}
    return FoundSheets(filled, spare)


def sheets_in(
    file: TableFile, kinds: Sequence[str], given: Collection[str], notices: Notices
) -> FoundSheets:
    """Return a file's sheets of these kinds. It must have one of the first kind.

    `given` has the headers to which the user has given roles.
    """
    place = str(file.path)
    if isinstance(file.content, bytes):
        return _workbook_sheets(place, Workbook(place, file.content), kinds, given, notices)
    if kinds[0] == "stops" and (lines := file.content.count("\n")) > MOST_STOP_LINES:
        with located(place):
            check_customer_count(lines)
    delimiter, text = stated_delimiter(file.content)
    sheet = csv_sheet(place, text, delimiter or _delimiter(text[:200_000], kinds[0]))
    return FoundSheets({kinds[0]: sheet}, [])


def kind_of_file(file: TableFile) -> str:
    """Return the kind of table that a file's content or else its name suggests, or "" for none."""
    place = str(file.path)
    if isinstance(file.content, bytes):
        book = Workbook(place, file.content)
        sheets = [book.sheet(name) for name in book.visible]
    else:
        sheets = [sheets_in(file, ["travel"], (), Notices()).tables["travel"]]
    kinds = [_kind_of(sheet, ()) for sheet in sheets if sheet.rows]
    if len(kinds) > 1 and "stops" in kinds:
        return "stops"
    kind = next(filter(None, kinds), "")
    named = {each for each in _KINDS for word in words_of(file.path.stem) if _called([word], each)}
    if kind == "travel" and named == {"distance"}:
        return "distance"
    return "vehicles" if kind in ("", "stops") and named == {"vehicles"} else kind


def _workbook_sheets(
    place: str, book: Workbook, kinds: Sequence[str], given: Collection[str], notices: Notices
) -> FoundSheets:
    """Match the workbook's sheets to the kinds by their names, and the rest by content."""
    named = {kind: name for kind in kinds if (name := _called(book.names, kind))}
    sheets = {kind: book.sheet(name) for kind, name in named.items()}
    wanted = [kind for kind in kinds if kind not in sheets]
    if kinds[0] == "stops":
        sheets |= traffic_sheets(book)
    spoken_for = {_called(book.names, kind) for kind in section("sheets")} - {None}
    spoken_for |= {sheet.name for sheet in sheets.values()}
    unnamed = [name for name in book.visible if wanted and name not in spoken_for]
    others = _readable(book, unnamed, notices) if kinds[0] in named else [*map(book.sheet, unnamed)]
    others = [sheet for sheet in others if sheet.rows]
    if kinds[0] in wanted and len(others) == 1:
        sheets[kinds[0]] = others.pop()
    for sheet in others:
        kind = _kind_of(sheet, given)
        if kind in sheets and kind in wanted:
            raise InputError(
                f"{place}: the sheets {shown(sheets[kind].name)} and {shown(sheet.name)} could "
                f"both be the {kind} table; rename the right one to {kind!r}"
            )
        if kind in wanted:
            sheets[kind] = sheet
    if kinds[0] not in sheets and len(book.names) == 1:
        sheets = {kinds[0]: book.sheet(book.names[0])}
    if kinds[0] not in sheets:
        raise InputError(
            f"{place}: there is no sheet {kinds[0]!r} among "
            f"{', '.join(map(shown, book.names))}; rename the right one"
        )
    used = {sheet.name for sheet in sheets.values()}
    if kinds[0] == "stops" and (unused := [name for name in book.names if name not in used]):
        notices.add(
            NoticeKind.LEFT_OUT, f"{place}: sheets not used: {', '.join(map(shown, unused))}."
        )
    replaced = set(_KINDS) - set(kinds)  # by files of their own
    idle = [s for s in others if s.name not in used and _kind_of(s, given) not in replaced]
    return FoundSheets(sheets, [f"sheet {sheet.name}" for sheet in idle if _may_set_rules(sheet)])


def _may_set_rules(sheet: Sheet) -> bool:
    """Return whether an unused sheet holds a table, rather than only remarks."""
    wide_rows = sum(sum(cell != "" for cell in row) > 1 for row in sheet.rows[:HEADER_SEARCH])
    return wide_rows > 1 and not mentions(sheet.name, "descriptive")


def _readable(book: Workbook, names: Sequence[str], notices: Notices) -> list[Sheet]:
    """Return the sheets that can be read. One that nothing asks for must not be an error."""
    sheets = []
    for name in names:
        try:
            sheets.append(book.sheet(name))
        except InputError as error:
            notices.add(NoticeKind.LEFT_OUT, f"A sheet was passed over: {error}.")
    return sheets


def _called(names: Sequence[str], kind: str) -> str | None:
    """Return the name of the sheet that is called like this kind of table, if there is one."""
    by_key = {key_of(name.partition("(")[0]): name for name in reversed(names)}
    usual = map("".join, names_in(section("sheets")[kind]))
    return next((by_key[key] for key in usual if key in by_key), None)


def _kind_of(sheet: Sheet, given: Collection[str]) -> str:
    """Return the kind of table that the sheet's content suggests, or "" for none."""
    if find_header(sheet, "settings")[1] == {"setting", "value"}:
        return "settings"
    header, stops = find_header(sheet, "stops", given)
    roads = find_header(sheet, "travel")[1]
    if {"from", "to"} < roads and len(roads) >= len(stops):
        return "travel" if roads - {"from", "to", "distance"} else "distance"
    if _is_matrix(sheet):
        labels = [sheet.name, *(text_of(row[0]) for row in sheet.rows[:3] if row)]
        roles = {meaning.role for label in labels for meaning in meanings_of(label, "travel")}
        return "distance" if "distance" in roles else "travel"
    header_of_fleet, vehicles = find_header(sheet, "vehicles")
    if "capacity" in vehicles:
        lead = _sure(sheet, header_of_fleet, "vehicles") - _sure(sheet, header, "stops")
        if lead > 0:
            return "vehicles"
    return "stops" if len(stops) > 1 else ""


def _sure(sheet: Sheet, header: int, kind: str) -> int:
    """Count the headers that surely belong to this kind of table, and not to the other kind."""
    other = "stops" if kind == "vehicles" else "vehicles"

    def is_sure(text: str, table: str) -> bool:
        return any(meaning.rank <= Rank.NAMED for meaning in meanings_of(text, table))

    headers = map(text_of, sheet.rows[header])
    return sum(is_sure(text, kind) and not is_sure(text, other) for text in headers)


def _is_matrix(sheet: Sheet) -> bool:
    """Return whether the sheet's top edge repeats its left one, or it is a square of figures."""
    rows = [row for row in sheet.rows if any(map(text_of, row))]
    if not rows:
        return False
    left = {text_of(row[0]) for row in rows}
    tops = [set(map(text_of, row[1:])) - {""} for row in rows[:4]]
    starts_with_figure = cell_type(rows[0][0]).form in ("number", "word")
    is_square = len(rows) > 1 and len(rows) == len(rows[0]) and starts_with_figure
    return is_square or any(len(top & left) >= max(0.8 * len(left) - 2, 2) for top in tops)


def _delimiter(start: str, table: str) -> str:
    """Return the delimiter that shows the most known headers, or else splits the most rows."""

    def evidence(delimiter: str) -> tuple[int, int]:
        try:
            rows = [row for row in islice(csv_rows(start, delimiter), HEADER_SEARCH) if row]
        except csv.Error:
            return 0, 0
        known = max(
            (sum(bool(meanings_of(c.strip(), table)) for c in row[:50]) for row in rows), default=0
        )
        return known if known > 1 else 0, sum(len(row) > 1 for row in rows)

    return max(_DELIMITERS, key=evidence)
