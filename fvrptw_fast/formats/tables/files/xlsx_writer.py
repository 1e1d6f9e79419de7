"""Writes sheets of plain values as a workbook in which text stays text."""

import datetime as dt
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, BinaryIO

from xlsxwriter import Workbook

_SURROGATE = re.compile(r"[\ud800-\udfff]")
_NARROWEST = 10
_WIDEST = 50
_ROWS_MEASURED = 200

Styles = Callable[..., Any]  # from the properties of a cell's format to that format


class _Whole(float):
    """A float that is written with all its digits. XlsxWriter would drop the seventeenth."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


def write_workbook(file: BinaryIO, sheets: Mapping[str, Iterable[Sequence[Any]]]) -> None:
    """Write the sheets, given by name. The first row of each is its header."""
    packed = io.BytesIO()  # XlsxWriter would hide a full disk behind an error of its own
    book = Workbook(packed, {"in_memory": True, "use_zip64": True})
    styles = cache(lambda **properties: book.add_format(properties))
    for name, content in sheets.items():
        sheet = book.add_worksheet(name)
        rows = list(content)
        sheet.freeze_panes(1, 0)
        for index, measured in enumerate(zip(*rows[:_ROWS_MEASURED], strict=False)):
            width = max(len(cell) if isinstance(cell, str) else 0 for cell in measured) + 3
            sheet.set_column(index, index, min(max(width, _NARROWEST), _WIDEST))
        formats = ["0.00000" if header in ("lat", "lon") else "0.00" for header in rows[0]]
        for row, cells in enumerate(rows):
            for column, (value, long_format) in enumerate(zip(cells, formats, strict=False)):
                if isinstance(value, str):
                    _write_text(sheet, row, column, value, styles)
                elif isinstance(value, dt.time | dt.timedelta):
                    clock = "hh:mm" if isinstance(value, dt.time) else "[hh]:mm"
                    sheet.write_datetime(row, column, value, styles(num_format=clock))
                elif not isinstance(value, float):
                    sheet.write(row, column, value)
                elif math.isfinite(value):  # a long number keeps all its digits, and shows a few
                    is_long = round(value, 4) != value and abs(value) >= 0.01
                    style = styles(num_format=long_format) if is_long else None
                    sheet.write_number(row, column, _Whole(value), style)
    book.close()
    file.write(packed.getbuffer())


def _write_text(sheet: Any, row: int, column: int, text: str, styles: Styles) -> None:
    if not text:
        return
    looks_typed = text[0] in "=+-@" or text.isdigit()  # such text must stay text after an edit too
    style = styles(num_format="@" if looks_typed else "General", bold=row == 0)
    sheet.write_string(row, column, _SURROGATE.sub("\ufffd", text), style)
