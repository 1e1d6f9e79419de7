"""Finds unused columns that look like a role which no column has yet. Each stops the command."""

from difflib import get_close_matches

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import flag_of, is_blank, text_of
from fvrptw_fast.formats.tables.ids import loosely
from fvrptw_fast.formats.tables.inference.claims import Known
from fvrptw_fast.formats.tables.inference.columns import forms_of, looks_like_clock_spans, mostly
from fvrptw_fast.formats.tables.inference.meanings import Rank, meanings_of, roles_of, units_in
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.mapping import OWN_PREFIX
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import key_of, mentions, says, words_of
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.fields import Measure
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS

_DURATIONS = {"stops": "service", "vehicles": "max_duration", "travel": "time"}
_LOADS = {"stops": "demand", "vehicles": "capacity"}
_VEHICLES_DISTANCES = [field.column for field in VEHICLE_FIELDS if field.unit is Measure.DISTANCE]
_FILLS = {"window": ("open", "close"), "mode": ("time",), "time": ("low", "mode", "high")}
_TOO_COMMON = {"time", "times", "hours", "a", "by", "de", "da", "na", "min", "max"}
_SPELLING = 0.78


def add_doubts(state: Inference, known: Known, *, has_capacity: bool) -> None:
    """Note a doubt for each such column. `has_capacity` says whether an option gives one."""
    has_capacity |= bool(state.having("vehicles", "capacity"))
    for table in state.columns:
        doubted = {doubt.column for doubt in state.doubts}
        unfilled = _unfilled(state, table)
        for column in state.unused(table):
            if column in doubted or not column.sample or column.header.startswith(OWN_PREFIX):
                continue
            suspicion = _by_header(column, table, unfilled)
            if not suspicion and not mentions(column.header, "own"):
                suspicion = _by_cells(column, table, unfilled, has_capacity)
                suspicion = suspicion or _by_capacity(state, column, table)
                suspicion = suspicion or _by_names(column, unfilled, known)
            if suspicion:
                state.doubt(table, column, *suspicion)
                if suspicion[1] == "open" and "close" in unfilled:
                    unfilled.remove("open")  # the next such column is more likely the close


def _unfilled(state: Inference, table: str) -> set[str]:
    """Return the roles of the table that no column has."""
    filled = {use.slot for use in state.uses[table].values() if use.rank != Rank.EMPTY}
    filled |= {other for role in filled for other in _FILLS.get(role, ())}
    if {"open", "close"} <= filled:
        filled.add("window")
    if any(state.having(other, "time", "mode") for other in state.uses):
        filled.add("time")
    further = {"open 2", "close 2", "window 2"} if table == "stops" else set()
    roles = {name for name, role in roles_of(table).items() if role.holds} | further
    return roles - filled - {"type"}


def _by_header(column: Column, table: str, unfilled: set[str]) -> tuple[str, str] | None:
    """Return a problem and a role, if the column's header hints at an unfilled role."""
    example = shown(text_of(column.sample[0]))
    for meaning in meanings_of(column.header, table):
        if meaning.role == "skills" and meaning.rank <= Rank.NAMED and "skills" in unfilled:
            return "asks for skills, and no vehicles table has a column 'skills'", "skills"
        is_yes = meaning.role == "pickup" and any(map(flag_of, column.sample))
        is_vague = meaning.role == "window" and says(text_of(column.sample[0]), "part of day")
        if meaning.role in unfilled and (meaning.rank <= Rank.NAMED or is_yes or is_vague):
            return f"names the {meaning.role}, but holds cells such as {example}", meaning.role
    roles = roles_of(table)
    fitting = [
        name for name in sorted(unfilled & roles.keys()) if mostly(column, *roles[name].holds)
    ]
    spelt = {key_of(name): name for name in fitting if len(name) > 3}
    plain = key_of(column.header.partition("(")[0])
    if not meanings_of(column.header, table) and not mentions(column.header, "own"):
        if closest := get_close_matches(plain, spelt, 1, _SPELLING):
            return f"looks like a misspelt {spelt[closest[0]]!r}", spelt[closest[0]]
        for name in fitting:
            named = [
                roles[name].names.get(word) for word in words_of(column.header) if len(word) > 3
            ]
            if any(meaning and meaning.rank <= Rank.NAMED for meaning in named):
                return f"has no role, but may be the {name}", name
    return None


def _by_cells(
    column: Column, table: str, unfilled: set[str], has_capacity: bool
) -> tuple[str, str] | None:
    """Return a problem and a role, if the column's cells look like those of an unfilled role."""
    kinds = {unit.kind for unit in units_in(column.header) if mostly(column, "number")}
    has_load_unit = mostly(column, "load") or bool(kinds - {"time", "clock", "distance"})
    # An amount is one of the few numbers that the depot, mostly the first row, lacks.
    lacks_first = mostly(column, "number") and not cell_type(column.cells[0]).value
    is_amount = table == "stops" and has_capacity and lacks_first and not mostly(column, "flag")
    times = forms_of(column)["clock"] and mostly(column, "clock", "duration")
    ranges = mostly(column, "range") or looks_like_clock_spans(column)
    timed = kinds == {"time"} or mostly(column, "duration")
    measured = ("distance" in kinds and words_of(column.header)[1:]) or mostly(column, "distance")
    is_price = mentions(column.header, "per") or mentions(column.header, "money")
    for looks_so, what, roles in (
        (times, "clock times", ("open", "close", *_further(column, "open", "close"))),
        (ranges, "windows", ("window", *_further(column, "window"))),
        (timed and is_price, "figures", ("time_cost",)),
        (measured and is_price, "figures", ("distance_cost",)),
        (timed, "durations", (_DURATIONS.get(table),)),
        (has_load_unit or is_amount, "loads", (_LOADS.get(table),)),
        (measured, "distances", ("distance", *_VEHICLES_DISTANCES)),
        (mostly(column, "number"), "figures", ("time",)),
    ):
        for role in roles:
            if looks_so and role in unfilled:
                example = next(text_of(cell) for cell in column.cells[::-1] if not is_blank(cell))
                return f"has no role, but holds {what} such as {shown(example)}", role
    return None


def _further(column: Column, *roles: str) -> list[str]:
    """Return the second window's roles that a word of the header names."""
    names = roles_of("stops")
    # A column whose header has a meaning has lost its role to a surer one.
    has_lost = bool(meanings_of(column.header, "stops"))
    words = set() if has_lost else set(words_of(column.header))
    return [f"{role} 2" for role in roles if words & names[role].names.keys() - _TOO_COMMON]


def _by_names(column: Column, unfilled: set[str], known: Known) -> tuple[str, str] | None:
    """Return a problem and a role, if the column's cells are the ids of vehicles or stops."""
    names = set(map(loosely, column.sample))
    for role, owner in (("vehicles", "vehicle"), ("start depot", "stop")):
        if role in unfilled and mostly(column, "text") and names <= known[owner]:
            return f"has no role, but names {owner}s", role
    return None


def _by_capacity(state: Inference, column: Column, table: str) -> tuple[str, str] | None:
    """Return a problem and a role, if the column is in the unit of a capacity with no demand."""
    capacities = [
        meaning.unit.kind
        for other in state.columns.get("vehicles", ())
        for meaning in meanings_of(other.header, "vehicles")
        if meaning.role == "capacity" and meaning.unit and meaning.rank <= Rank.NAMED
    ]
    met = [use.unit.kind for use in state.having("stops", "demand").values() if use.unit]
    if table != "stops" or not mostly(column, "number", "load"):
        return None
    for unit in units_in(column.header):
        if unit.kind in capacities and unit.kind not in met:
            return "has no role, but is in the unit of a capacity", "demand"
    return None
