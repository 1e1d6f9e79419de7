"""Reads a log of trips. A few rows that cannot be read are left out, and many are an error.

A log may have millions of rows, so columns are parsed in bulk, or once for each different cell.
"""

import math
import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from fvrptw_fast.display.wording import MINUTES_A_DAY
from fvrptw_fast.formats.tables.cells import (
    CellError,
    degrees_of,
    is_blank,
    number_of,
    point_of,
    quantity_of,
    text_of,
)
from fvrptw_fast.formats.tables.ids import IdIndex
from fvrptw_fast.formats.tables.mapping import TableMapping
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.times import NOT_A_TIME, day_of, minutes_of, moment_of, time_of_day
from fvrptw_fast.formats.tables.vocabulary import MINUTE, converted
from fvrptw_fast.formats.traffic_option import minute_in
from fvrptw_fast.model.arrays import Floats, Integers, Mask
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.trip_log import NO_DAY, NO_NODE, LeftOut, TripLog

MOST_UNREADABLE = 0.2  # share of a column's cells; with more, the column itself is misread
LONGEST_OVERNIGHT = 360  # minutes; an arrival that is earlier by the clock is on the next day

_STAMP = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})([T ])\d\d?:\d\d.*")
_FRACTION = re.compile(r"(?<=:\d\d:\d\d)\.\d+")  # of a second
_ENDS = ("from", "to")


def read_log_table(
    mapping: TableMapping, instance: Instance, name: str, notices: Notices
) -> TripLog:
    """Return the trips in a log, for this instance."""
    reader = _LogReader(mapping, instance)
    reader.check_columns()
    day, leaves = reader.moments("departure")
    driven = reader.driving_times(day, leaves)
    if dates := reader.column("date"):
        day = reader.parsed(dates, reader.day_in, NO_DAY).astype(np.int64)
    nodes = np.column_stack([reader.nodes(end) for end in _ENDS])
    coordinates = np.stack([reader.coordinates(end) for end in _ENDS], axis=1)
    speeds = reader.speed_factors()
    mapping.table.mistakes.raise_any()
    if reader.zones:
        zones = ", ".join(map(shown, sorted(reader.zones)))
        notices.add(
            NoticeKind.ASSUMPTION, f"{name}: times are taken as written, in the zone {zones}."
        )

    rows = np.array(mapping.table.numbers)
    is_whole = ~reader.unreadable & ~np.isnan(driven)
    left_out = [
        LeftOut("with a cell that cannot be read", rows[reader.unreadable]),
        LeftOut("without a time", rows[~reader.unreadable & np.isnan(driven)]),
    ]
    day_length = MINUTES_A_DAY * reader.minute if reader.has_clock_times else None
    return TripLog(
        name=name,
        rows=rows[is_whole],
        day=day[is_whole],
        leaves=leaves[is_whole] % day_length if day_length else leaves[is_whole],
        driven=driven[is_whole],
        nodes=nodes[is_whole],
        coordinates=coordinates[is_whole],
        speed_factor=speeds[is_whole],
        day_length=day_length,
        left_out=left_out,
    )


class _LogReader:
    """Parses the columns of one log, and notes the rows in which a cell cannot be read."""

    def __init__(self, mapping: TableMapping, instance: Instance) -> None:
        self._mapping = mapping
        self._instance = instance
        self._size = len(mapping.table.rows)
        self._days: dict[Hashable, int] = {}
        self._day_number = cache(self._number_of_day)
        self._time_with_zone = cache(self._read_time_with_zone)
        self.minute = minute_in(instance.units)
        self.unreadable: Mask = np.zeros(self._size, bool)
        self.has_clock_times = instance.clock
        self.zones: set[str] = set()

    def column(self, role: str) -> Column | None:
        """Return the column that has this role, or None."""
        return next(iter(self._mapping.having(role)), None)

    def check_columns(self) -> None:
        """Raise an InputError unless the columns tell each trip's two ends and its time."""
        table = self._mapping.table
        found = f"among {shown(', '.join(table.headers))}"
        if not table.rows:
            raise InputError(f"{table.place}: there are no trips below the header; add some")
        for end in _ENDS:
            if not self.column(end) and not self._coordinate_columns(end):
                first, second = self._axes
                points = f", or '{end} {first}' and '{end} {second}'" if self._is_on_a_map else ""
                raise InputError(
                    f"{table.place}: there is no column {end!r} {found}; add one with the "
                    f"stops' ids{points}"
                )
        if not self.column("duration") and not (
            self.column("departure") and self.column("arrival")
        ):
            raise InputError(
                f"{table.place}: no column {found} says how long each trip took; add 'minutes', "
                "or both 'departed' and 'arrived'"
            )

    def parsed(self, column: Column, parse: Callable[[Any], Any], missing: Any) -> Floats:
        """Return what `parse` makes of each cell, and `missing` for a blank or a bad one."""
        values: dict[Any, Any] = {}
        problems: dict[Any, str] = {}
        for cell in dict.fromkeys(column.cells):
            try:
                values[cell] = parse(cell)
            except CellError as error:
                values[cell] = missing
                if not is_blank(cell):
                    problems[cell] = str(error)
        if problems:
            is_bad = np.array([cell in problems for cell in column.cells])
            self.unreadable |= is_bad
            for row in np.flatnonzero(is_bad)[:3] if is_bad.mean() > MOST_UNREADABLE else ():
                self._mapping.table.refuse(int(row), column, problems[column.cells[row]])
        return np.array([values[cell] for cell in column.cells], float)

    def day_in(self, cell: Any) -> int:
        """Return the number of the day that a cell names, by a date or by any other label."""
        if is_blank(cell):
            return NO_DAY
        if isinstance(cell, str) and (stamp := _STAMP.fullmatch(cell)):
            return self._day_number(stamp[1])
        moment = moment_of(cell)
        return self._day_number(moment.day if moment else text_of(cell))

    def moments(self, role: str) -> tuple[Integers, Floats]:
        """Return the day and the time of day in each row of a column, as far as it tells them."""
        column = self.column(role)
        if column is None:
            return np.full(self._size, NO_DAY), np.full(self._size, math.nan)
        if parts := _dates_and_times(column):
            day = self.parsed(parts[0], self._date_in, NO_DAY)
            time = self.parsed(parts[1], self._time_in, math.nan)
        else:
            day, time = self.parsed(column, partial(self._moment, column), (NO_DAY, math.nan)).T
        return day.astype(np.int64), time

    def driving_times(self, day: Integers, leaves: Floats) -> Floats:
        """Return how long each trip took: as stated, or else from its departure to its arrival."""
        column = self.column("duration")
        driven = self._durations(column) if column else np.full(self._size, math.nan)
        if np.isnan(driven).any() and self.column("arrival"):
            arrival_day, arrives = self.moments("arrival")
            span = arrives - leaves
            overnight = span + MINUTES_A_DAY * self.minute
            is_dated = (day != NO_DAY) & (arrival_day != NO_DAY)
            is_short_night = self.has_clock_times & (overnight <= LONGEST_OVERNIGHT * self.minute)
            is_next_day = np.where(is_dated, day != arrival_day, is_short_night)
            driven = np.where(np.isnan(driven), np.where(is_next_day, overnight, span), driven)
        return driven

    def nodes(self, end: str) -> Integers:
        """Return the node at one end of each trip, or NO_NODE."""
        column = self.column(end)
        if column is None:
            return np.full(self._size, NO_NODE)
        stops = IdIndex(self._instance.ids, "")

        def node_in(cell: Any) -> int:
            node = stops.get(cell)
            return NO_NODE if node is None else node

        return self.parsed(column, node_in, NO_NODE).astype(np.int64)

    def coordinates(self, end: str) -> Floats:
        """Return the coordinates of one end of each trip, or NaN."""
        unknown = math.nan, math.nan
        if columns := self._coordinate_columns(end):
            return np.column_stack([self._coordinate(column) for column in columns])
        column = self.column(end)
        if column and self._is_on_a_map and any(map(point_of, column.sample)):
            return self.parsed(column, lambda cell: _point_in(cell) or unknown, unknown)
        return np.broadcast_to(math.nan, (self._size, 2))

    def speed_factors(self) -> Floats:
        """Return the speed of each trip's vehicle. If that is unknown, take the fleet's usual."""
        fleet = self._instance.vehicles
        usual = float(np.median([vehicle.speed_factor for vehicle in fleet]))
        column = self.column("vehicle")
        if column is None:
            return np.full(self._size, usual)
        vehicles = IdIndex([vehicle.id for vehicle in fleet], "")

        def speed_in(cell: Any) -> float:
            index = vehicles.get(cell)
            return usual if index is None else fleet[index].speed_factor

        return self.parsed(column, speed_in, usual)

    @property
    def _is_on_a_map(self) -> bool:
        return self._instance.coordinates is not None

    @property
    def _axes(self) -> tuple[str, str]:
        return ("lat", "lon") if self._instance.geographic else ("x", "y")

    def _coordinate_columns(self, end: str) -> list[Column]:
        columns = [c for axis in self._axes for c in self._mapping.having(f"{end} {axis}")]
        return columns if len(columns) == len(self._axes) and self._is_on_a_map else []

    def _coordinate(self, column: Column) -> Floats:
        """Return a column's numbers. A log is long, so the quick ways to read them come first."""
        with suppress(TypeError, ValueError):
            return np.array(column.cells, float)
        cells = [c.replace(",", ".") or "nan" if isinstance(c, str) else c for c in column.cells]
        with suppress(TypeError, ValueError):
            return np.array(cells, float)
        return self.parsed(column, degrees_of, math.nan)

    def _durations(self, column: Column) -> Floats:
        unit = self._mapping.columns[column].unit
        scale = converted(self.minute, unit, MINUTE) if unit else 1.0
        if "." in self._mapping.decimal:
            with suppress(TypeError, ValueError):
                return np.asarray(np.array(column.cells, float) * scale)

        def duration_in(cell: Any) -> float:
            if (minutes := minutes_of(cell)) is not None:
                return minutes * self.minute
            number, units = quantity_of(cell, self._mapping.decimal)
            stated = next((each for each in units if each.kind == "time"), None)
            if units and not stated:
                raise CellError("is no length of time; give the minutes")
            return float(
                converted(number * self.minute, stated, MINUTE) if stated else number * scale
            )

        return self.parsed(column, duration_in, math.nan)

    def _moment(self, column: Column, cell: Any) -> tuple[int, float]:
        """Return the day and the time of day in a cell."""
        if moment := moment_of(cell):
            self.zones |= {moment.zone} - {""}
            return self._day_number(moment.day), self._clock_time(moment.minutes)
        if (minutes := time_of_day(cell)) is not None:
            return NO_DAY, self._clock_time(minutes)
        unit = self._mapping.columns[column].unit
        if self._instance.clock and not unit:  # 830 and 8.30 could each be two different times
            raise CellError(NOT_A_TIME)
        number = number_of(cell, self._mapping.decimal)
        if number < 0:
            raise CellError(NOT_A_TIME)
        return NO_DAY, float(converted(number * self.minute, unit, MINUTE) if unit else number)

    def _date_in(self, text: str) -> int:
        if moment_of(text) is None:
            raise CellError("has no date, as other rows have; write one such as 2026-03-24 09:30")
        return self._day_number(text)

    def _time_in(self, text: str) -> float:
        return self._time_with_zone(_FRACTION.sub("", text) if "." in text else text)

    def _read_time_with_zone(self, text: str) -> float:
        moment = moment_of(f"2000-01-01 {text}") if text.strip() else None
        if moment is None:
            raise CellError(NOT_A_TIME)
        self.zones |= {moment.zone} - {""}
        return self._clock_time(moment.minutes)

    def _clock_time(self, minutes: float) -> float:
        self.has_clock_times = True
        return minutes * self.minute

    def _number_of_day(self, label: Any) -> int:
        """Number a day. As days need only be told apart, day and month may be in any order."""
        moment = moment_of(label)
        key = day_of(moment.day, day_first=True) if moment else label
        return self._days.setdefault(key, len(self._days))


def _dates_and_times(column: Column) -> tuple[Column, Column] | None:
    """Split a column of texts such as 2026-03-24T09:30 in two, each with few different cells."""
    stamps = [_STAMP.fullmatch(cell) for cell in column.sample if isinstance(cell, str)]
    marks = {stamp[2] for stamp in stamps if stamp}
    if len(marks) != 1 or set(map(type, column.cells)) != {str}:
        return None
    (mark,) = marks
    dates, times = ([cell.partition(mark)[part] for cell in column.cells] for part in (0, 2))
    return replace(column, cells=dates), replace(column, cells=times)


def _point_in(cell: Any) -> tuple[float, float] | None:
    """Do as `point_of`, but quickly for the usual form."""
    with suppress(ValueError, AttributeError):
        first, second = cell.split(",")
        return float(first), float(second)
    return point_of(cell)
