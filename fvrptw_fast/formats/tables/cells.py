"""What a cell means as text, as a number and as a time. A bad one raises CellError."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from fvrptw_fast.formats.clock import clock_minutes
from fvrptw_fast.formats.tables.vocabulary import Unit, keys, says, units_called, words_of

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u202a\u202c"))
_WIDE = {0xFEE0 + code: code for code in range(33, 127)} | {0x2212: ord("-")}  # East Asian forms
_BLANKS = ("", "-", "\u2013", "\u2014", "n/a", "na", "none", "null")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,\s'\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_DECIMAL_LINE = r"\n *[+-]?(?![1-9]\d{0,2}[#]\d{3} *\n)\d*[#]\d+ *\n"  # with # for the mark
_WITH_UNIT = re.compile(r"(.*\d)\s*(min|mins|minutes?|h|hrs?|hours?)\.?", re.IGNORECASE)
_DATED = re.compile(r"(\d{4}-\d\d-\d\d)[T ](.+)")
# 25:00, typed into a time cell, is a day and an hour after the workbook's day zero.
_EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)
_MAC_DAY_ZERO = dt.datetime(1904, 1, 1)
_QUANTITY = re.compile(
    r"(\D{0,4}?)([-+\u2212]?[.,]?\d(?:[\d.,\s'\u2019]*\d)?)\s*([^\d\s:].{0,25})?"
)
_ERRORS = re.compile(  # as a CSV file has them
    r"#(N/A|NV|N/B|N/D|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|WERT|BEZUG|VALEUR|¡\w+)!|NAME\?)"
)


class CellError(Exception):
    """What is wrong with a cell, and the mend."""


class BrokenCell(str):
    """An error such as #N/A, or a formula that was saved without its value."""

    def refuse(self) -> CellError:
        if self.startswith("="):
            return CellError(
                "is a formula without a saved value; open and save the workbook, or type the value"
            )
        return CellError("is an error left by a formula; mend it, or type the value")


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def text_of(cell: Any) -> str:
    """As the sheet shows it, without the spaces and marks that the eye cannot see."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(cell)
    if isinstance(cell, dt.time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    return unicodedata.normalize("NFC", str(cell).translate(_INVISIBLE)).strip()


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and text_of(cell).casefold() in _BLANKS


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells use beyond doubt."""
    lines = "\n" + "\n".join([cell for cell in cells if type(cell) is str]) + "\n"
    return {
        mark
        for mark in ".,"
        if mark in lines and re.search(_DECIMAL_LINE.replace("#", mark), lines)
    }


def number_of(cell: Any, decimal: str) -> float:
    """`decimal` holds the marks that may be read as decimal ones in 1.234 and 1,234.

    The other mark then groups thousands. "." alone, with a "?", leaves the comma in doubt.
    """
    if isinstance(cell, BrokenCell):
        raise cell.refuse()
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    if isinstance(cell, dt.date):
        raise CellError(
            "is a date, perhaps made from a number; format the cell as a number and retype it"
        )
    text = text_of(cell).translate(_WIDE).removeprefix("'")
    if doubt := _AMBIGUOUS.fullmatch(text):
        if doubt[1] not in decimal and "?" in decimal:
            whole = text.replace(doubt[1], "")
            raise CellError(f"could be thousands or a fraction; write {whole} or {text}0")
        text = text.replace(doubt[1], "." if doubt[1] in decimal else "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise CellError("is not a number; write one such as 12 or 12.5, without a unit")
    return float(text)


def moment_of(cell: Any) -> dt.datetime | None:
    """The cell as a date with a time, if it has a real date."""
    if isinstance(cell, str) and (dated := _DATED.fullmatch(text_of(cell))):
        try:
            minutes = clock_minutes(dated[2])
            day = dt.datetime.fromisoformat(dated[1])
            cell = cell if minutes is None else day + dt.timedelta(minutes=minutes)
        except (ValueError, OverflowError):
            return None
    return cell if isinstance(cell, dt.datetime) and cell.year > 1904 else None


def minutes_of(cell: Any, decimal: str) -> float | None:
    """Minutes, if the cell is a clock time or names its unit. None if it is a bare number."""
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(_EXCEL_DAY_ZERO, cell)
    elif type(cell) is dt.date:
        cell = dt.datetime.combine(cell, dt.time())
    if isinstance(cell, dt.datetime) and cell.year <= 1904:
        cell -= _MAC_DAY_ZERO if cell.year == 1904 else _EXCEL_DAY_ZERO
    if isinstance(cell, dt.timedelta):
        return round(cell.total_seconds(), 2) / 60  # Excel keeps days, which blurs the last digits
    if not isinstance(cell, str) or isinstance(cell, BrokenCell):
        return None
    text = text_of(cell).removeprefix("'")
    if unit := _WITH_UNIT.fullmatch(text):
        return number_of(unit[1], decimal) * (60 if unit[2][0] in "hH" else 1)
    minutes = clock_minutes(text)
    if minutes is None and ":" in text:
        raise CellError("is not a time; write one such as 09:30, or 25:00 for 01:00 the next day")
    return minutes


def is_broken(cell: Any) -> bool:
    is_error = isinstance(cell, str) and cell[:1] == "#" and _ERRORS.fullmatch(cell.strip())
    return bool(is_error) or isinstance(cell, BrokenCell)


def quantity_of(cell: Any, decimal: str) -> tuple[float, list[Unit]]:
    """A number, and what its unit may be. A currency is passed over."""
    parts = isinstance(cell, str) and _QUANTITY.fullmatch(text_of(cell))
    if parts and (parts[1] or parts[3]) and not is_broken(cell):
        before, after = (words_of(part or "") for part in (parts[1], parts[3]))
        rest = [word for word in after if word not in keys("money")]
        units = units_called(rest) or units_called([w for w in rest if w not in keys("per")])
        known = set(before) <= keys("money") and (units or not rest)
        if (before or after) and known and not set(parts[1]) & set("<>-("):
            return number_of(parts[2], decimal), units
    return number_of(cell, decimal), []


def flag_of(cell: Any) -> bool | None:
    """None if it is neither yes nor no."""
    text = text_of(cell)
    return True if says(text, "yes") else False if says(text, "no") else None


def names_of(cell: Any, separators: str = ",;|/+\n") -> list[str]:
    """A list in one cell. Double quotes keep a name whole."""
    text = cell if isinstance(cell, str) else text_of(cell)
    found = re.findall(rf'\s*"((?:[^"]|"")*)"\s*|([^{separators}]+)', text)
    names = (quoted.replace('""', '"') or plain.strip() for quoted, plain in found)
    return [name for name in names if name]


def point_of(cell: Any) -> tuple[float, float] | None:
    """Two numbers of degrees in one cell, in their order there."""
    text = text_of(cell)
    if wkt := re.fullmatch(r"POINT\s*\((\S+) (\S+)\)", text, re.IGNORECASE):
        text = f"{wkt[2]}; {wkt[1]}"
    text = text.strip("()[] ")
    for separator in (";", "/", r",\s", ",", r"\s+"):
        if len(parts := re.split(separator, text)) == 2:
            with suppress(CellError):
                return degrees_of(parts[0]), degrees_of(parts[1])
    return None


def degrees_of(cell: Any) -> float:
    text = text_of(cell)
    side = text[-1:].upper()
    if side and side in "NESW" and "-" not in text:
        text = "-" * (side in "SW") + text[:-1]
    return number_of(text.strip().removesuffix("°"), ".,")  # degrees have no thousands
