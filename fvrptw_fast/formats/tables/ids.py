"""Finds a stop or a vehicle by its id as it stands in another table."""

import unicodedata
from collections.abc import Sequence
from typing import Any

from fvrptw_fast.formats.tables.cells import CellError, as_typed, is_blank, text_of
from fvrptw_fast.formats.tables.files.sheets import unguarded
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.model.errors import suggestion

SUGGESTIONS = 25  # each searches all ids, so a file full of wrong ones must not get one for each


def loosely(cell: Any) -> str:
    """Return a name without case, doubled spaces, or the leading zeros that a spreadsheet drops."""
    text = " ".join(unicodedata.normalize("NFKC", unguarded(text_of(cell))).casefold().split())
    return (text.lstrip("0") or "0") if text.isdigit() else text


class IdIndex:
    """Looks ids up exactly or, where that is unambiguous, `loosely`."""

    def __init__(self, ids: Sequence[str], owner: str) -> None:
        self._exact = {name: index for index, name in enumerate(ids)}
        self._owner = owner
        self._suggestions = SUGGESTIONS
        self._loose: dict[str, int | None] = {}  # None where two ids are that much alike
        for index, name in enumerate(ids):
            self._loose[loosely(name)] = None if loosely(name) in self._loose else index

    def get(self, cell: Any) -> int | None:
        """Return the index of the id in the cell, or None."""
        text = text_of(cell)
        raw = as_typed(cell)
        for name in (raw, unguarded(raw), text, unguarded(text)):
            if name in self._exact:
                return self._exact[name]
        return self._loose.get(loosely(text))

    def find(self, cell: Any) -> int:
        """Return the index of the id in the cell, or raise CellError."""
        if (index := self.get(cell)) is not None:
            return index
        raise CellError(self.not_found(cell))

    def not_found(self, cell: Any) -> str:
        """Return the complaint about a cell that holds no known id."""
        self._suggestions -= 1
        hint = suggestion(text_of(cell), self._exact) if self._suggestions >= 0 else ""
        return f"is not in {self._owner}{hint}; mend the id, or add it there"


class StopIndex:
    """Finds a row of the stops table by any of the columns that name its stops."""

    def __init__(self, names: Sequence[Column]) -> None:
        self._indexes = [IdIndex(column.typed, "the stops table") for column in names]

    def get(self, cell: Any) -> int | None:
        """Return the row that the cell names, or None."""
        rows = (index.get(cell) for index in self._indexes if cell != "")
        return next((row for row in rows if row is not None), None)

    def find(self, cell: Any) -> int | None:
        """Return the row that the cell names, or None if it is blank. Else raise CellError."""
        row = self.get(cell)
        if row is None and not is_blank(cell):
            raise CellError(self._indexes[0].not_found(cell))
        return row
