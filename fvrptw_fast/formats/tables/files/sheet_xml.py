"""Finds in a sheet's XML what the fast workbook reader would pass over or get wrong."""

import html
import re
from collections.abc import Iterator

from fvrptw_fast.formats.tables.cells import BrokenCell, column_index, column_letters
from fvrptw_fast.model.errors import InputError

MAX_CELLS = 30_000_000  # in the rectangle that a sheet's values span

_FAR_COLUMN = re.compile(rb' r=["\']([A-Z]{2,})\d+["\'][^>/]*>')
_REFERENCE = re.compile(rb' r=["\']([A-Z]+)(\d+)["\']')
_VALUE_END = re.compile(rb"(?s).*</(?:\w+:)?(?:v|is)>")
_ERROR = re.compile(rb' t=["\']e["\'][^>]*>.{0,2000}?v>(#[^<]*)<', re.DOTALL)
_FORMULA = re.compile(rb"<f\b[^>]*?(?:/>|>([^<]*)</f>)\s*(?:<v\s*/>|<v>([^<]*)</v>)?\s*</c>")
# A style on a number that is negative, or too large for a date.
_STYLED_ODDLY = re.compile(
    rb' s=["\']\d+["\'](?=[^>]*>(?:<f\b[^>]*?(?:/>|>[^<]*</f>))?'
    rb"<v>(?:-|\d{8}|[\d.]+[eE]\+?\d))"
)

Broken = tuple[int, int, BrokenCell]  # row and column, from 0


def check_extent(place: str, xml: bytes) -> None:
    """Refuse a sheet whose values span too many cells.

    One stray value far from the table would make the reader allocate all the cells between.
    """
    values = _VALUE_END.match(xml)
    end = values.end() if values else 0
    last_cells = _REFERENCE.findall(xml, max(0, end - 100_000), end)
    rows = max((int(row) for _, row in last_cells), default=0)
    columns = max(
        (column_index(name.decode()) + 1 for name in set(_FAR_COLUMN.findall(xml))), default=26
    )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{place}: its values reach as far as row {rows:,} and column "
            f"{column_letters(columns - 1)}, over the limit of {MAX_CELLS:,} cells; "
            "delete what lies outside the table"
        )


def without_impossible_dates(xml: bytes) -> bytes:
    """Return the XML with each impossible date as a plain number.

    The reader would take -0:15 for 23:45, and would panic at -1e15.
    """
    return _STYLED_ODDLY.sub(b"", xml)


def hidden_rows(xml: bytes) -> list[int]:
    """Return the numbers of the rows that are hidden."""
    tags = re.findall(rb'row [^>]*hidden=["\'](?:1|true)[^>]*', xml) if b"hidden" in xml else []
    return [int(number) for tag in tags for number in re.findall(rb' r=["\'](\d+)', tag)]


def broken_cells(xml: bytes, *, uncalculated: bool) -> Iterator[Broken]:
    """Yield each cell that holds an error, or a formula without a value.

    In an `uncalculated` workbook, a column of formulas that all store 0 has no values yet.
    """
    for match in _ERROR.finditer(xml):
        yield from _located(xml, match, match[1])
    zeros: list[Broken] = []
    calculated = set()
    for match in _FORMULA.finditer(xml):
        if match[2] and not uncalculated:
            continue
        for broken in _located(xml, match, b"=" + (match[1] or b"")):
            if not match[2]:
                yield broken
            elif match[2] == b"0":
                zeros.append(broken)
            else:
                calculated.add(broken[1])
    yield from (broken for broken in zeros if broken[1] not in calculated)


def _located(xml: bytes, match: re.Match[bytes], text: bytes) -> Iterator[Broken]:
    start = xml.rfind(b"<c ", 0, match.start() + 1)
    tag = xml[start : xml.find(b">", start)]
    # A formula of the type "str" that stores nothing has the empty text as its value.
    if (reference := _REFERENCE.search(tag)) and b't="str"' not in tag:
        cell = BrokenCell(html.unescape(text.decode(errors="replace")))
        yield int(reference[2]) - 1, column_index(reference[1].decode()), cell
