"""Finds the statuses in an instance's own columns, and words each row's as one text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fvrptw_fast.display.wording import in_a_sentence
from fvrptw_fast.formats.tables.cells import flag_of, is_blank
from fvrptw_fast.formats.tables.ids import loosely
from fvrptw_fast.formats.tables.mapping import KEEP
from fvrptw_fast.formats.tables.status_words import (
    OF_STOPS,
    OF_VEHICLES,
    STATUS,
    TRUE_TIME,
    split_status,
    status_column,
)
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance, changed
from fvrptw_fast.model.lookups import customers_of
from fvrptw_fast.model.route import Status
from fvrptw_fast.model.vehicle import extra_columns


class RowStatus(NamedTuple):
    """What the columns say of one stop or vehicle."""

    row: int  # the stop's node, or the vehicle's index
    text: str  # as in "delivered 10:12"
    headers: list[str]  # of the cells that are not empty


class _Column(NamedTuple):
    header: str
    meaning: str
    cells: Sequence[str]


class StatusColumns:
    """The columns of statuses, but for those that the user has said to carry along only."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._ignored: list[str] = []
        self._of_stops = self._found("stops", instance.extras)
        self._of_vehicles = self._found("vehicles", extra_columns(instance.vehicles))

    @property
    def headers(self) -> set[str]:
        """The headers of the columns that are read."""
        return {column.header for column in (*self._of_stops, *self._of_vehicles)}

    def of_stops(self) -> Iterator[RowStatus]:
        """Yield the status of each stop that has one."""
        for node in customers_of(self._instance):
            filled = [column for column in self._of_stops if not is_blank(column.cells[node])]
            if text := _text_of_stop({column.meaning: column.cells[node] for column in filled}):
                yield RowStatus(node, text, [column.header for column in filled])

    def of_vehicles(self) -> Iterator[RowStatus]:
        """Yield the status of each type of vehicle that has one."""
        for index in range(len(self._instance.vehicles)):
            filled = [column for column in self._of_vehicles if not is_blank(column.cells[index])]
            cells = {column.meaning: _with_unit(column, index) for column in filled}
            if text := _text_of_vehicle(cells):
                yield RowStatus(index, text, [column.header for column in filled])

    def checked_off(self) -> Instance:
        """Return the instance without these columns among its unchecked ones."""
        instance = self._instance
        read = self.headers
        if read.isdisjoint(instance.unchecked):
            return instance
        return changed(
            instance, unchecked=[name for name in instance.unchecked if name not in read]
        )

    def caveats(self) -> list[str]:
        """Return a sentence on the columns that are not read, if there are any."""
        headers = in_a_sentence(list(map(shown, dict.fromkeys(self._ignored))))
        return [f"It takes no statuses from {headers}, whose role is keep."] if headers else []

    def _found(self, kind: str, own: Mapping[str, Sequence[str]]) -> list[_Column]:
        kept = _kept_headers(self._instance)
        columns = []
        for header, cells in own.items():
            meaning = status_column(header, kind, cells)
            if meaning and loosely(header) in kept:
                self._ignored.append(header)
            elif meaning:
                columns.append(_Column(header, meaning, cells))
        return columns


def _kept_headers(instance: Instance) -> set[str]:
    """Return the headers to which the options for reading the instance gave the role keep."""
    given = instance.read_options.get("columns") or {}
    if not isinstance(given, Mapping):
        entries = [given] if isinstance(given, str) else given
        given = dict(entry.rpartition("=")[::2] for entry in entries)
    return {loosely(header) for header, role in given.items() if loosely(role) == KEEP}


def _text_of_stop(cells: Mapping[str, str]) -> str:
    """Return a stop's status from its cells by their meaning. The worst news counts."""
    status, time = split_status(cells.get(STATUS, ""), OF_STOPS)
    if STATUS in cells and not status:
        return cells[STATUS]  # which is an error, in the user's own words
    said = {status}
    for meaning, cell in cells.items():
        if meaning != STATUS and flag_of(cell) is False:
            said.add(Status.OPEN if meaning == Status.DONE else "")
        elif meaning != STATUS:
            said.add(Status.DONE if meaning == TRUE_TIME else meaning)
            time = time if flag_of(cell) else cell
    ranking = (Status.CANCELLED, Status.FAILED, Status.DONE, Status.OPEN)
    return next((f"{each} {time}".strip() for each in ranking if each in said), "")


def _text_of_vehicle(cells: Mapping[str, str]) -> str:
    """Return a vehicle's status from its cells by their meaning. The worst news counts."""
    status = cells.get(STATUS, "")
    word = split_status(status, OF_VEHICLES)[0]
    if word == "broken down" or (status and not word):
        return status
    broken = cells.get("broken down", "no")
    if flag_of(broken) is not False:
        return "broken down" if flag_of(broken) else broken
    delay = cells.get("delayed", "no")
    return status if flag_of(delay) is False else f"delayed {delay}"


def _with_unit(column: _Column, index: int) -> str:
    """Return a cell, with the unit that its header has in brackets if it is a bare number."""
    cell = column.cells[index]
    unit = re.search(r"\((.+)\)", column.header)
    is_bare = re.fullmatch(r"[\d.,]+", cell) and column.meaning == "delayed"
    return f"{cell} {unit[1]}" if unit and is_bare else cell
