"""A sheet is rows of cells, from a CSV file or a workbook, before any has a meaning."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from fvrptw_fast.formats.tables.inference.meanings import meanings_of
from fvrptw_fast.model.errors import InputError

Row = Sequence[Any]  # an empty cell is ""
HEADER_SEARCH = 60  # rows, to get past titles

_DELIMITERS = ("\t", ";", "|", ",")
_FORMULA_START = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


class Merge(NamedTuple):
    """Cells that a workbook shows as one. These count from 0, and include their ends."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    place: str  # the file and, in a workbook, the sheet
    rows: list[Row]
    delimiter: str = ""  # none in a workbook
    name: str = ""  # in its workbook
    merged: Sequence[Merge] = ()  # each has its value in all its rows, in its first column
    hidden: Sequence[int] = ()  # the numbers of rows


def csv_sheet(place: str, text: str, table: str) -> Sheet:
    stated = re.match(r'"?sep=([^"\r\n]?)[^\r\n]*', text, re.IGNORECASE)
    text = text[stated.end() :] if stated else text
    delimiter = (stated and stated[1]) or _delimiter(text[:200_000], table)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        rows.extend(map(tuple, reader))  # the garbage collector soon stops visiting tuples of text
        # An unclosed quote would swallow every row after it.
        unclosed = bool(rows and rows[-1] and text.count('"') % 2 and "\n" in rows[-1][-1])
    except (csv.Error, ValueError):
        rows.append([])
        unclosed = True
    if unclosed:
        raise InputError(f"{place}, row {len(rows)}: a cell never ends; close its double quote")
    if delimiter == "," and "(" in text:
        rows = [_rejoin_triangles(row) for row in rows]
    return Sheet(place, rows, delimiter)


def _delimiter(start: str, table: str) -> str:
    """The one that shows the most known headers; failing that, that splits the most rows."""

    def evidence(delimiter: str) -> tuple[int, int]:
        try:
            reader = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter)
            rows = [row for row in islice(reader, HEADER_SEARCH) if row]
        except csv.Error:
            return 0, 0
        known = max(
            (sum(bool(meanings_of(c.strip(), table)) for c in row[:50]) for row in rows), default=0
        )
        return known if known > 1 else 0, sum(len(row) > 1 for row in rows)

    return max(_DELIMITERS, key=evidence)


def _rejoin_triangles(row: Row) -> Row:
    """Mend (25,50,75), typed without quotes."""
    cells = []
    index = 0
    while index < len(row):
        split = row[index].startswith("(") and ")" not in row[index] and index + 2 < len(row)
        width = 3 if split and row[index + 2].rstrip().endswith(")") else 1
        cells.append(",".join(row[index : index + width]))
        index += width
    return cells


def guarded(text: str) -> str:
    """Text that no spreadsheet takes for a formula when it opens a CSV file."""
    return "'" + text if _FORMULA_START.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text
