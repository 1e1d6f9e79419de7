"""Finds a table's header among its titles, and joins a header that runs over two rows."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from fvrptw_fast.formats.tables.cells import is_blank, text_of
from fvrptw_fast.formats.tables.files.sheets import HEADER_SEARCH, Merge, Row, Sheet
from fvrptw_fast.formats.tables.inference.meanings import meanings_of, roles_of
from fvrptw_fast.formats.tables.table import Mistakes, Table
from fvrptw_fast.formats.tables.vocabulary import keys, units_called, words_of
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.limits import MAX_COLUMNS, check_column_count
from fvrptw_fast.model.options import column_option

WIDEST_GROUP = 6  # columns under one label; a wider one is a title


def table_in(sheet: Sheet, kind: str, mistakes: Mistakes, given: Collection[str] = ()) -> Table:
    """Return the table below the sheet's header. `given` has headers that the user has named."""
    header, roles = find_header(sheet, kind, given)
    if not roles:
        found = [text_of(cell) for cell in sheet.rows[0][:12]] if sheet.rows else []
        raise InputError(
            f"{sheet.place}: no row names the columns (row 1 has {shown(', '.join(found))}); "
            f"add a header with names from: {', '.join(roles_of(kind))}; or give their roles, "
            f"as in {column_option({'HEADER': 'id'})}"
        )
    if len(sheet.rows[header]) > MAX_COLUMNS and kind != "plan":  # a plan adds columns of its own
        with located(f"{sheet.place}, row {header + 1}"):
            sheet = _without_empty_end(sheet, header)
    return Table(sheet, kind, *headers_from(sheet, header, kind), mistakes)


def _without_empty_end(sheet: Sheet, header: int) -> Sheet:
    """Return a wide sheet without the empty columns that a spreadsheet may have saved at its end.

    Raise an InputError if it is still too wide.
    """
    for row in sheet.rows[header:]:
        beyond = row[MAX_COLUMNS:]
        if beyond.count("") < len(beyond):
            check_column_count(max(number for number, cell in enumerate(row, 1) if cell != ""))
    return replace(sheet, rows=[row[:MAX_COLUMNS] for row in sheet.rows])


def roles_named(row: Row, table: str, given: Collection[str] = ()) -> set[str]:
    """Return the roles that the cells of a row name. A row of mostly figures names none."""
    filled = [text for cell in row[:200] if (text := text_of(cell))]
    words = [text for text in filled if not text[0].isdigit() and text[0] not in "-+(."]
    if 2 * len(words) <= len(filled):
        return set()
    meanings = (meanings_of(text, table)[:1] for text in words)
    roles = {m.role for first in meanings for m in first if m.holds != ("clock",)}
    return roles | {header.casefold() for header in given} & {text.casefold() for text in words}


def find_header(sheet: Sheet, table: str, given: Collection[str] = ()) -> tuple[int, set[str]]:
    """Return the row near the top that names the most roles, and those roles."""
    named = [roles_named(row, table, given) for row in sheet.rows[:HEADER_SEARCH]]
    return max(enumerate(named), key=lambda pair: len(pair[1]), default=(0, set()))


def headers_from(sheet: Sheet, header: int, table: str) -> tuple[list[str], int]:
    """Return each column's header, and the last row that the headers take up."""
    near = [m for m in sheet.merged if m.top <= header <= m.bottom + 1 and m.bottom < header + 3]
    groups = [m for m in near if 0 < m.right - m.left < WIDEST_GROUP and m.left]
    first = min([header, *(merge.top for merge in groups)])
    last = max([header, *(merge.bottom for merge in near)])
    if _continues(sheet, last, table):
        last += 1
    headers = []
    for index in range(len(sheet.rows[header])):
        labels = [_label(sheet, groups, row, index, first) for row in range(first, last + 1)]
        headers.append(_joined(list(dict.fromkeys(filter(None, labels))), table))
    for merge in groups:  # such as "Time window" over the columns of its two ends
        name = "".join(headers[merge.left : merge.left + 1])
        is_window = any(meaning.role == "window" for meaning in meanings_of(name, table))
        if is_window and headers[merge.left : merge.right + 1] == [name, name]:
            headers[merge.left : merge.right + 1] = f"{name} from", f"{name} to"
    return headers, last


def _continues(sheet: Sheet, last: int, table: str) -> bool:
    """Return whether the next row holds only units or more headers, and nothing under the ids."""
    below = sheet.rows[last + 1] if last + 1 < len(sheet.rows) else ()
    pairs = [pair for pair in zip(sheet.rows[last], below, strict=False) if not is_blank(pair[1])]
    ids = [above for above, _ in pairs if roles_named([above], table) & {"id", "from"}]
    labels = [text_of(cell) for _, cell in pairs]
    if ids or not labels:
        return False
    all_name_roles = len(labels) > 1 and len(roles_named(below, table)) == len(labels)
    return all(map(_is_unit, labels)) or all_name_roles


def _is_unit(text: str) -> bool:
    words = words_of(text)
    return bool(words) and all(
        units_called([w]) or w in {"mm", "deg", *keys("money")} for w in words
    )


def _label(sheet: Sheet, groups: list[Merge], row: int, index: int, top: int) -> str:
    """Return the text over a column in one row of the header, which may be a merged group's."""
    group = next(
        (m for m in groups if m.top <= row <= m.bottom and m.left <= index <= m.right), None
    )
    cells: Any = sheet.rows[row]
    column = group.left if group else index
    cell = cells[column] if column < len(cells) else ""
    return "" if row > top and is_blank(cell) else text_of(cell)


def _joined(labels: list[str], table: str) -> str:
    """Return one header for a column's labels, given from the top down."""
    if len(labels) > 1 and _is_unit(labels[-1]):
        return f"{_joined(labels[:-1], table)} ({labels[-1].strip('()[]')})"
    whole = " ".join(labels)
    is_clearer_alone = labels and meanings_of(labels[-1], table) and not meanings_of(whole, table)
    return labels[-1] if is_clearer_alone else whole
