"""Opens an .xlsx workbook, within the limits and without passing over a broken cell."""

import html
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from fvrptw_fast.formats.tables.cells import BrokenCell, column_index, column_letters
from fvrptw_fast.formats.tables.sheets import Sheet
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.limits import MAX_UNPACKED_BYTES

MAX_CELLS = 30_000_000  # in the rectangle that a sheet's values span

_FAR_COLUMN = re.compile(rb' r=["\']([A-Z]{2,})\d+["\'][^>/]*>')
_ROW = re.compile(rb'r=["\'][A-Z]+(\d+)["\']')
_VALUE_END = re.compile(rb"(?s).*</(?:\w+:)?(?:v|is)>")
# The reader would pass both of these off as empty cells.
_ERROR = re.compile(rb' t=["\']e["\'][^>]*>.{0,2000}?v>(#[^<]*)<', re.DOTALL)
_UNCALCULATED = re.compile(rb"<f\b[^>]*>([^<]*)</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_REFERENCE = re.compile(rb' r=["\']([A-Z]+)(\d+)["\']')


class Workbook:
    def __init__(self, place: str, data: bytes) -> None:
        self._place = place
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            size = sum(member.file_size for member in self._archive.infolist())
            if size > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{place}: the workbook unpacks to {size >> 20:,} MiB and the limit is "
                    f"{MAX_UNPACKED_BYTES >> 20} MiB; save its tables as CSV"
                )
            self._verify_sizes()
            self._parts = self._sheet_parts()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.names = list(self._parts)

    def sheet(self, name: str) -> Sheet:
        place = f"{self._place}, sheet {shown(name)}"
        with self._reading():
            xml = self._archive.read(self._parts[name])
            _check_extent(place, xml)
            rows = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for row, column, cell in _broken_cells(xml):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = cell
        return Sheet(place, list(rows))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        damage = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, CalamineError, KeyError)
        try:
            yield
        except InputError:
            raise
        except (*damage, EOFError, RuntimeError, OSError, ValueError, OverflowError):
            raise InputError(
                f"{self._place}: the workbook is damaged or is not .xlsx; save it again as .xlsx"
            ) from None

    def _verify_sizes(self) -> None:
        """Python stops at a member's stated size and checks its CRC; the fast reader would not."""
        for member in self._archive.infolist():
            with self._archive.open(member) as file:
                while file.read(1 << 20):
                    pass

    def _sheet_parts(self) -> dict[str, str]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        return {
            sheet.attrib["name"]: posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }


def _check_extent(place: str, xml: bytes) -> None:
    """One stray value far from the table would make the reader allocate all cells between."""
    values = _VALUE_END.match(xml)
    end = values.end() if values else 0
    rows = max(map(int, _ROW.findall(xml, max(0, end - 100_000), end)), default=0)
    columns = max(
        (column_index(name.decode()) + 1 for name in set(_FAR_COLUMN.findall(xml))), default=26
    )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{place}: its values reach as far as row {rows:,} and column "
            f"{column_letters(columns - 1)}, over the limit of {MAX_CELLS:,} cells; "
            "delete what lies outside the table"
        )


def _broken_cells(xml: bytes) -> Iterator[tuple[int, int, BrokenCell]]:
    for pattern, prefix in ((_ERROR, ""), (_UNCALCULATED, "=")):
        for match in pattern.finditer(xml):
            start = xml.rfind(b"<c ", 0, match.start() + 1)
            tag = xml[start : xml.find(b">", start)]
            if (reference := _REFERENCE.search(tag)) and b't="str"' not in tag:  # that one is ""
                text = prefix + html.unescape(match[1].decode(errors="replace"))
                yield int(reference[2]) - 1, column_index(reference[1].decode()), BrokenCell(text)
