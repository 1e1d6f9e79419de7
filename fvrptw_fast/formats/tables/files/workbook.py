"""Opens an .xlsx workbook, within the limits and without passing over a broken cell."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fvrptw_fast.formats.tables.files.number_formats import as_shown, padded_cells, padding_styles
from fvrptw_fast.formats.tables.files.sheet_xml import (
    broken_cells,
    check_extent,
    hidden_rows,
    without_impossible_dates,
)
from fvrptw_fast.formats.tables.files.sheets import Merge, Sheet
from fvrptw_fast.model.errors import InputError, TooLarge, shown
from fvrptw_fast.model.limits import size_limits

_UNCALCULATED = re.compile(rb'fullCalcOnLoad=["\'](1|true)')
_STYLES = "xl/styles.xml"


class Workbook:
    """An .xlsx file, whose sheets are read as they are asked for."""

    def __init__(self, place: str, data: bytes) -> None:
        self._place = place
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            size = sum(member.file_size for member in self._archive.infolist())
            if size > (most := size_limits().unpacked_bytes):
                raise TooLarge(
                    f"{place}: the workbook unpacks to {size >> 20:,} MiB and the limit is "
                    f"{most >> 20} MiB; save its tables as CSV"
                )
            self._verify_sizes()
            self._parts = self._sheet_parts()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            has_styles = _STYLES in self._archive.namelist()
            self._padding = padding_styles(self._archive.read(_STYLES)) if has_styles else {}
            self._uncalculated = bool(_UNCALCULATED.search(self._archive.read("xl/workbook.xml")))
            self.visible = [
                sheet.name
                for sheet in self._book.sheets_metadata
                if (sheet.typ, sheet.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
            ]
        self.names = list(self._parts)

    def sheet(self, name: str) -> Sheet:
        """Return a sheet's cells, with a merged cell's value in each of its rows."""
        place = f"{self._place}, sheet {shown(name)}"
        with self._reading():
            xml = self._archive.read(self._parts[name])
            check_extent(place, xml)
            plain = without_impossible_dates(xml)
            book = self._book if plain == xml else self._with_part(self._parts[name], plain)
            content = book.get_sheet_by_name(name)
            rows: list[list[Any]] = content.to_python(skip_empty_area=False)
            merged = [Merge(*first, *last) for first, last in content.merged_cell_ranges or ()]
        for row, column, pattern in padded_cells(xml, self._padding):
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = as_shown(rows[row][column], pattern)
        for row, column, cell in broken_cells(xml, uncalculated=self._uncalculated):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = cell
        merged = [m for m in merged if m.top < len(rows) and m.left < len(rows[m.top])]
        merged = [m._replace(bottom=min(m.bottom, len(rows) - 1)) for m in merged]
        for merge in merged:
            spanned = [row for row in rows[merge.top : merge.bottom + 1] if len(row) > merge.left]
            for cells in spanned:
                cells[merge.left] = spanned[0][merge.left]
        return Sheet(place, list(rows), name=name, merged=merged, hidden=hidden_rows(xml))

    def _with_part(self, part: str, xml: bytes) -> CalamineWorkbook:
        """Return a copy of the workbook that has only this one sheet, with other XML."""
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            archive.writestr(part, xml)
            for name in set(self._archive.namelist()) - set(self._parts.values()):
                archive.writestr(name, self._archive.read(name))
        copy.seek(0)
        return CalamineWorkbook.from_filelike(copy)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Turn any failure of the readers inside into an InputError."""
        try:
            yield
        except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # a panic in the reader is not even an Exception
            raise InputError(
                f"{self._place}: the workbook is damaged or is not .xlsx; save it again as .xlsx"
            ) from None

    def _verify_sizes(self) -> None:
        """Read each member through, so that Python checks its stated size and its CRC.

        The fast reader would not stop at the stated size.
        """
        for member in self._archive.infolist():
            with self._archive.open(member) as file:
                while file.read(1 << 20):
                    pass

    def _sheet_parts(self) -> dict[str, str]:
        """Return the archive's member for each sheet, by the sheet's name."""
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.attrib["Target"] for link in links}
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        return {
            sheet.attrib["name"]: posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
