"""Which sheet of a workbook is which table: by its name, or else by what it holds."""

from collections.abc import Collection, Sequence

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.files.sheets import Sheet
from fvrptw_fast.formats.tables.files.workbook import Workbook
from fvrptw_fast.formats.tables.inference.layout import find_header
from fvrptw_fast.formats.tables.inference.meanings import Rank, meanings_of
from fvrptw_fast.formats.tables.vocabulary import key_of, names_in, section
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.notices import NoticeKind, Notices


def sheets_of(
    place: str, data: bytes, kinds: Sequence[str], given: Collection[str], notices: Notices
) -> dict[str, Sheet]:
    """The first of the `kinds` must be there."""
    book = Workbook(place, data)
    named = {kind: name for kind in kinds if (name := _called(book.names, kind))}
    sheets = {kind: book.sheet(name) for kind, name in named.items()}
    wanted = [kind for kind in kinds if kind not in sheets]
    spoken_for = {_called(book.names, kind) for kind in section("sheets")} - {None}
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
    return sheets


def _readable(book: Workbook, names: Sequence[str], notices: Notices) -> list[Sheet]:
    """A sheet that nothing asks for must not get the whole workbook refused."""
    sheets = []
    for name in names:
        try:
            sheets.append(book.sheet(name))
        except InputError as error:
            notices.add(NoticeKind.LEFT_OUT, f"A sheet was passed over: {error}.")
    return sheets


def _called(names: Sequence[str], kind: str) -> str | None:
    by_key = {key_of(name.partition("(")[0]): name for name in reversed(names)}
    usual = map("".join, names_in(section("sheets")[kind]))
    return next((by_key[key] for key in usual if key in by_key), None)


def _kind_of(sheet: Sheet, given: Collection[str]) -> str:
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
    if "capacity" in vehicles and _sure(sheet, header_of_fleet, "vehicles") > _sure(
        sheet, header, "stops"
    ):
        return "vehicles"
    return "stops" if len(stops) > 1 else ""


def _sure(sheet: Sheet, header: int, kind: str) -> int:
    """How many headers surely belong to this table, and not to the other."""
    other = "stops" if kind == "vehicles" else "vehicles"

    def is_sure(text: str, table: str) -> bool:
        return any(meaning.rank <= Rank.NAMED for meaning in meanings_of(text, table))

    headers = map(text_of, sheet.rows[header])
    return sum(is_sure(text, kind) and not is_sure(text, other) for text in headers)


def _is_matrix(sheet: Sheet) -> bool:
    """Its top edge repeats its left one, or it is a square of figures."""
    rows = [row for row in sheet.rows if any(map(text_of, row))]
    if not rows:
        return False
    left = {text_of(row[0]) for row in rows}
    tops = [set(map(text_of, row[1:])) - {""} for row in rows[:4]]
    is_square = len(rows) == len(rows[0]) > 1 and cell_type(rows[0][0]).form in ("number", "word")
    return is_square or any(len(top & left) >= max(0.8 * len(left) - 2, 2) for top in tops)
