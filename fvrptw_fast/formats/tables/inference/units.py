"""Works out the units of time and distance: those of each column, and those of the instance."""

import math
import re
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from fvrptw_fast.formats.tables.cell_types import CellType, cell_type
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.inference.meanings import Meaning, Rank, roles_of
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.mapping import MOMENT_ROLES
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.times import HOURS_A_DAY, window_ends
from fvrptw_fast.formats.tables.vocabulary import CLOCK, HOUR, KILOMETRE, KM_AN_HOUR, MINUTE, Unit

# A bare column is taken to be in the hours or seconds of another only within these bounds.
_LATEST_CLOSE = {"h": (0.0, 3.0 * HOURS_A_DAY), "s": (3_000.0, math.inf)}
_USUAL_DURATION = {"h": (0.0, 4.0), "s": (120.0, math.inf)}
_LONGEST_BREAK = 2  # hours; nobody rests for so few minutes
_LEADING_ZERO = re.compile(r"0\d[.,]?[0-5]\d")


class _Figures(NamedTuple):
    """A column that holds times or distances."""

    table: str
    column: Column
    use: Meaning


def weigh_units(state: Inference, *, by_speed: bool, fills_gaps: bool) -> None:
    """Give each column of times or distances its unit, and the unit to convert it to.

    `by_speed` says whether a speed is given, from which estimated times are in minutes.
    `fills_gaps` says whether estimates will stand beside the travel table's figures.
    """
    geographic = bool(state.having("stops", "lat", "lat,lon", "lon,lat"))
    has_times = any(state.having(table, "time", "mode") for table in state.uses)
    for _, column, use in _measuring(state, "speed"):
        by_speed = True
        is_stated = use.unit or _cell_unit(column, "speed")
        state.uses["vehicles"][column] = use._replace(base=KM_AN_HOUR if is_stated else None)
    sets_unit = by_speed or geographic or not state.having("stops", *MOMENT_ROLES)
    _weigh_times(state, in_minutes=sets_unit and (fills_gaps or not has_times))
    distances = sorted(_measuring(state, "distance"), key=lambda f: f.use.role != "distance")
    stated = [f.use.unit or _cell_unit(f.column, "distance") for f in distances]
    if geographic and (fills_gaps or not any(f.use.role == "distance" for f in distances)):
        stated.insert(0, KILOMETRE)
    if base := next(filter(None, stated), None):
        state.units["distance"] = base
    for table, column, use in distances:
        state.uses[table][column] = use._replace(base=base)


def _weigh_times(state: Inference, *, in_minutes: bool) -> None:
    """Settle whether windows are clock times, and the unit of every column of times."""
    times = [f._replace(use=_with_evident_unit(f)) for f in _measuring(state, "time")]
    windows = [f for f in times if f.use.role in MOMENT_ROLES]
    ends = [end for _, column, use in windows for end in window_ends(column.cells, use.role)]
    types = [cell_type(end) for end in ends]
    bare = _bare_numbers(types)
    of_windows = next((f.use.unit for f in windows if f.use.unit), None)
    if any(_LEADING_ZERO.fullmatch(text_of(end)) for end in ends if isinstance(end, str)):
        of_windows = CLOCK
    state.clock = of_windows == CLOCK or any(
        typed.form in ("clock", "duration", "date", "range") for typed in types
    )
    stated = {f.use.unit or _cell_unit(f.column, "time") for f in times} - {None, CLOCK}
    if not (state.clock or stated):
        return
    if not state.clock:
        of_windows = of_windows or _plausible(stated, max(bare, default=None), _LATEST_CLOSE)
    of_work = {f.use.unit for f in times if f.table != "vehicles"}
    shared: set[Unit | None] = set()  # the units that a column without one may be in
    if not state.clock:
        shared = {of_windows} if bare else of_work - {None}
    units = {}
    for _, column, use in times:
        if use.unit or use.role == "time_cost":  # a rate without one is for the instance's unit
            units[column] = use.unit
        elif use.role in MOMENT_ROLES:  # among clock times, a bare number is a mistake
            units[column] = of_windows if of_windows == CLOCK or shared else None
        else:
            units[column] = _assumed(column, use, shared)
    kinds = ({units[f.column] for f in times if f.column.sample} | stated) - {None}
    base = next(iter(kinds)) if len(kinds) == 1 and not (state.clock or in_minutes) else MINUTE
    state.units["time"] = base = base or MINUTE
    if bare and of_windows == HOUR and base != HOUR:  # hours beside minutes are times of day
        state.clock = True
    for table, column, use in times:
        state.uses[table][column] = use._replace(unit=units[column], base=base)


def _with_evident_unit(figures: _Figures) -> Meaning:
    """Return the column's meaning, with a unit that its role implies or rules out.

    A wage is by the hour. In "Heure de début", though, the hour is no unit.
    """
    _, column, use = figures
    if use.role == "time_cost" and not use.unit and use.rank > Rank.OWN_NAME:
        return use._replace(unit=HOUR)
    if use.role in MOMENT_ROLES and use.unit == HOUR and not set(column.header) & set("(["):
        numbers = _bare_numbers(map(cell_type, window_ends(column.cells, use.role)))
        if not 0 < max(numbers, default=0) <= _LATEST_CLOSE["h"][1]:
            return use._replace(unit=None)
    return use


def _assumed(column: Column, use: Meaning, shared: set[Unit | None]) -> Unit:
    """Return the unit of a column of bare durations, given the units that other columns have."""
    bare = _bare_numbers(map(cell_type, column.sample))
    usual = median([number for number in bare if number] or [0])
    if use.role == "break duration" and 0 < usual <= _LONGEST_BREAK and use.rank != Rank.GIVEN:
        return HOUR
    if use.role == "max_duration":
        is_hours = 0 < usual <= HOURS_A_DAY and (use.rank != Rank.GIVEN or HOUR in shared)
        return HOUR if is_hours else _plausible(shared - {HOUR}, usual, _USUAL_DURATION)
    return _plausible(shared, usual or None, _USUAL_DURATION)


def _bare_numbers(types: Iterable[CellType]) -> list[float]:
    return [
        typed.value for typed in types if typed.form == "number" and isinstance(typed.value, float)
    ]


def _plausible(
    units: set[Unit | None], figure: float | None, bounds: dict[str, tuple[float, float]]
) -> Unit:
    """Return the first unit in which the figure is within the bounds, or else minutes."""
    for unit in sorted(filter(None, units)):
        if (span := bounds.get(unit.name)) and (figure is None or span[0] <= figure <= span[1]):
            return unit
    return MINUTE


def _measuring(state: Inference, kind: str) -> list[_Figures]:
    """Return the columns whose role takes units of this kind."""
    return [
        _Figures(table, column, use)
        for table, uses in state.uses.items()
        for column, use in uses.items()
        if (role := roles_of(table).get(use.role)) and kind in (role.units or ())
    ]


def _cell_unit(column: Column, kind: str) -> Unit | None:
    """Return the first unit of this kind that a cell states. 0:15 counts as stating minutes."""
    for typed in map(cell_type, column.sample):
        if units := [unit for unit in typed.units if unit.kind == kind]:
            return units[0]
        if kind == "time" and typed.form in ("duration", "clock"):
            return MINUTE
    return None
