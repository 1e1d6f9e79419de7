"""The places that the travel tables name.

A name that no stop has either belongs to a stop that is absent today, or is a slip.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import partial
from typing import Any

import numpy as np

from fvrptw_fast.display.wording import counted, listed
from fvrptw_fast.formats.tables.cells import CellError, text_of
from fvrptw_fast.formats.tables.ids import IdIndex, loosely
from fvrptw_fast.formats.tables.reading.table import MappedTable
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.notices import NoticeKind, Notices

NOWHERE = -1
MOST_COMPARED = 200  # unknown names, for a near miss


class Places:
    """Numbers the different places of the stops, and keeps track of names that are unknown."""

    def __init__(self, names: Sequence[str]) -> None:
        """Take the place of each stop. Two orders may share one."""
        numbers = {name: k for k, name in enumerate(dict.fromkeys(names))}
        self.names = list(numbers)
        self.of_stops = [numbers[name] for name in names]
        self._index = IdIndex(self.names, "the stops table")
        self._uses: Counter[str] = Counter()
        self._refusals: dict[str, Callable[[str], None]] = {}  # at each unknown name's first cell

    def __len__(self) -> int:
        return len(self.names)

    def in_column(self, table: MappedTable, column: Column) -> Integers:
        """Return the place that each cell of a column names, or NOWHERE."""
        places = np.array(table.read(column, self._place, NOWHERE), np.int64)
        for row in np.flatnonzero(places == NOWHERE).tolist():
            self._note(column.cells[row], partial(table.refuse, row, column))
        return places

    def in_header(self, table: MappedTable, column: Column, cell: Any) -> int:
        """Return the place that a cell above a matrix names, or NOWHERE."""
        if (place := self._place(cell)) == NOWHERE:
            self._note(cell, partial(table.refuse_header, column))
        return place

    def judge_unknown(self, matrix: Floats, place: str, notices: Notices, *, sparse: bool) -> None:
        """Refuse each unknown name that looks like a slip, and note the others.

        `matrix` still has its gaps. They are no sign of a slip if the table may be `sparse`.
        """
        if not self._uses:
            return
        missing = np.isnan(matrix.reshape(len(self), len(self), -1)[:, :, -1])
        np.fill_diagonal(missing, False)
        if (missing ^ missing.T).sum() > (~missing & ~missing.T).sum() - len(self):
            missing &= missing.T  # most pairs are given one way
        lacking = (missing | missing.T).any(axis=1)
        most_gaps = max(missing.sum(axis=0).max(), missing.sum(axis=1).max())
        has_none = most_gaps > 0 and most_gaps == len(self) - 1  # some place has no roads at all
        needy = [loosely(self.names[k]) for k in np.flatnonzero(lacking)]
        absent = []
        for number, (name, uses) in enumerate(self._uses.items()):
            is_slip = not sparse and (has_none or (uses == 1 and needy))
            if is_slip or (number < MOST_COMPARED and _nearly_one_of(name, needy)):
                self._refusals[name](self._index.not_found(name))
            else:
                absent.append(name)
        if absent:
            names = listed([shown(name) for name in absent])
            stops = counted(len(absent), "absent stop")
            notices.add(
                NoticeKind.LEFT_OUT, f"{place}: the roads of {stops} were passed over: {names}."
            )
        self._uses.clear()
        self._refusals.clear()

    def _place(self, cell: Any) -> int:
        if not text_of(cell):
            raise CellError("needs the id of a stop; fill it in, or delete the row")
        place = self._index.get(cell)
        return NOWHERE if place is None else place

    def _note(self, cell: Any, refuse: Callable[[str], None]) -> None:
        if name := text_of(cell):
            self._uses[name] += 1
            self._refusals.setdefault(name, refuse)


def _nearly_one_of(name: str, names: Sequence[str]) -> bool:
    """Return whether the name is nearly one of these. Shop 12 is not nearly Shop 13."""
    name = loosely(name)
    digits = re.findall(r"\d+", name)
    alike = [other for other in names if re.findall(r"\d+", other) == digits]
    return bool(get_close_matches(name, alike, 1, 0.8))
