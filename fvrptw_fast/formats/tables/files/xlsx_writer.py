"""Writes sheets of plain values as a workbook in which text stays text."""

import datetime as dt
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, BinaryIO, cast

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font

from fvrptw_fast.formats.tables.cells import column_letters

# XML cannot hold control characters, so a workbook spells them _x001B_.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NARROWEST = 10
_WIDEST = 50
_ROWS_MEASURED = 200


def write_workbook(file: BinaryIO, sheets: Mapping[str, Iterable[Sequence[Any]]]) -> None:
    """Each sheet's first row is its header."""
    book = Workbook(write_only=True)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        rows = list(content)
        sheet.freeze_panes = "A2"
        for index, column in enumerate(zip(*rows[:_ROWS_MEASURED], strict=False)):
            width = max(len(cell) if isinstance(cell, str) else 0 for cell in column) + 3
            sheet.column_dimensions[column_letters(index)].width = min(
                max(width, _NARROWEST), _WIDEST
            )
        formats = ["0.00000" if header in ("lat", "lon") else "0.00" for header in rows[0]]
        sheet.append([_text_cell(sheet, header, bold=True) for header in rows[0]])
        for row in rows[1:]:
            sheet.append([_cell(sheet, *entry) for entry in zip(row, formats, strict=False)])
    book.save(file)


def _cell(sheet: Any, value: Any, long_format: str) -> Any:
    """A long number keeps all its digits, and shows a few."""
    if isinstance(value, str):
        return _text_cell(sheet, value, bold=False)
    if isinstance(value, dt.time | dt.timedelta):
        cell = WriteOnlyCell(sheet, cast(Any, value))
        cell.number_format = "hh:mm" if isinstance(value, dt.time) else "[hh]:mm"
        return cell
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return None
    is_short = round(value, 4) == value
    if is_short and float(f"{value:.16g}") == value:
        return value
    cell = WriteOnlyCell(sheet, repr(value))  # openpyxl would drop the seventeenth digit
    cell.data_type = "n"
    if not is_short and abs(value) >= 0.01:
        cell.number_format = long_format
    return cell


def _text_cell(sheet: Any, value: str, *, bold: bool) -> Any:
    if not value:
        return None
    cell = WriteOnlyCell(sheet, _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", value))
    cell.data_type = "s"
    if value[0] in "=+-@" or value.isdigit():
        cell.number_format = "@"  # so that it is still text after it has been edited
    if bold:
        cell.font = Font(bold=True)
    return cell
