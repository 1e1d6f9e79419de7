"""The column mapping: what each column of a set of tables means, in which unit, and why.

`inference/` makes the mapping, and does all the guessing. `reading/` takes it and guesses nothing.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fvrptw_fast.formats.tables.table import Column, Table
from fvrptw_fast.formats.tables.vocabulary import (
    Unit,
)

OWN_PREFIX = "input "  # in front of a header, it marks the column as the user's own
FIRST_ROW = "as it is the first"  # the reason for a depot that nothing else points to
LOADS = ("demand", "pickup", "shipment load", "capacity")
# What the user may give in place of a role.
KEEP = "keep"  # the column is only descriptive
UNCHECKED = "unchecked"
PLACE = "travel id"  # the travel tables know the stops by this column, rather than by their ids

WINDOW_ROLES = ("open", "close", "window")
POINT_ROLES = ("x", "y", "lat", "lon", "lat,lon", "lon,lat")
# Of a row that has both ends of a shipment, these tell of the origin.
PICKUP = "pickup "
PICKUP_POINT_ROLES = tuple(PICKUP + role for role in POINT_ROLES[:4])
PICKUP_WINDOW_ROLES = tuple(PICKUP + role for role in WINDOW_ROLES)
PICKUP_ROLES = (*PICKUP_POINT_ROLES, *PICKUP_WINDOW_ROLES, "pickup service")
BREAK_TIME_ROLES = ("break", "break start", "break end", "break latest")
BREAK_ROLES = (*BREAK_TIME_ROLES, "break duration")
# Those that hold times of day, rather than lengths of time.
MOMENT_ROLES = (*WINDOW_ROLES, *PICKUP_WINDOW_ROLES, *BREAK_TIME_ROLES, "release")


@dataclass(frozen=True)
class ColumnRole:
    """What one column means."""

    role: str  # as vocabulary.toml names it; empty if the column has none
    reason: str  # why it has this role, or none
    unit: Unit | None = None  # of its bare numbers
    base: Unit | None = None  # into which its figures are converted
    measures: tuple[str, ...] = ()  # the kinds of unit that a cell may state for itself
    number: int = 1  # of a second or third window
    dimension: str = ""  # of a load; or the skill that a column of yes and no stands for
    is_carried: bool = False  # whether its text goes through to the plan
    is_descriptive: bool = False  # whether it has no role, and plainly sets no rule
    is_unchecked: bool = False  # whether it has no role, and yet holds what may be a rule
    # If it has no role, those that are free and that its cells fit, with what each means.
    possible: Mapping[str, str] = field(default_factory=dict)
    must_be_filled: bool = False  # whether an empty cell is a mistake, though it has a default

    @property
    def slot(self) -> str:
        """The role with its number, as in "open 2"."""
        return slot_of(self.role, self.number)


def slot_of(role: str, number: int) -> str:
    """Return a role's name with its number, which the first of its kind goes without."""
    return f"{role} {number}" if number > 1 else role


class MatrixLayout(NamedTuple):
    """Where the ids and the figures of a matrix are."""

    left: Column | None  # the ids down its side
    top: dict[Column, Any]  # each column of figures, with the id above it if there is one
    whole: Column  # stands for all its figures, which share one role


@dataclass(frozen=True)
class TableMapping:
    """One table, with the role of each of its columns."""

    table: Table
    columns: Mapping[Column, ColumnRole]  # from left to right
    decimal: str  # how to read 1.234 and 1,234; see `number_of`
    matrix: MatrixLayout | None = None

    def having(self, *roles: str) -> list[Column]:
        """Return the columns that have one of these roles. The empty role finds the unused."""
        return [column for column, given in self.columns.items() if given.role in roles]

    @property
    def unchecked(self) -> list[Column]:
        """The columns that have no role, and yet may set a rule."""
        return [column for column, given in self.columns.items() if given.is_unchecked]


class Calendar(NamedTuple):
    """How the dates in the windows are to be read."""

    dates: Mapping[dt.date | str, dt.date]  # for each date as it is written
    zone: str  # in which all times must be, if any states one

    @property
    def first_date(self) -> dt.date | None:
        """The day from whose midnight the times count."""
        return min(self.dates.values(), default=None)


class StopRows(NamedTuple):
    """Which rows of the stops table are what, and by which names they go."""

    names: Sequence[Column]  # all the columns that name a stop, with that of its id first
    place: Column | None  # the column by which the travel tables know the stops
    ids: Sequence[str]
    depots: Sequence[int]
    depots_reason: str  # empty if the table itself says which they are
    homes: Sequence[int]  # the depots from which a vehicle may start, if it names none
    pickups: Sequence[int]  # the rows whose load is collected, though its column is the demand
    collecting: Sequence[int]  # the rows that have a pickup, by their type or by their load


class RoadClasses(NamedTuple):
    """Where a sheet has the class of each road: in a list, or in a matrix with ids."""

    table: Table
    origins: Column
    targets: Column | None  # in a matrix, the headers of the columns of classes
    classes: Sequence[Column]


class TrafficMapping(NamedTuple):
    """The columns of the sheet of traffic."""

    table: Table
    starts: Column
    ends: Column | None
    factors: Sequence[Column]  # one for each class of road, which its header names
    classes: RoadClasses | None


@dataclass(frozen=True)
class ColumnMapping:
    """How to read the tables of one instance."""

    tables: Mapping[str, TableMapping]  # by kind: stops, vehicles, travel and distance
    stops: StopRows
    units: Mapping[str, Unit]  # of the instance, by what they measure
    clock: bool  # whether the windows are times of day
    calendar: Calendar
    literal: bool  # whether this program wrote the workbook, so that its text counts to the letter
    fills_gaps: bool  # whether the roads that no table gives are to be filled in
    settings: Mapping[str, Any]  # the values of the settings sheet
    unchecked_elsewhere: Sequence[str]  # unused sheets, and what the settings sheet lists
    traffic: TrafficMapping | None = None

    @property
    def unchecked(self) -> list[str]:
        """The names of all that plays no part, though it may set a rule."""
        headers = [c.header for table in self.tables.values() for c in table.unchecked]
        return list(dict.fromkeys([*headers, *self.unchecked_elsewhere]))
