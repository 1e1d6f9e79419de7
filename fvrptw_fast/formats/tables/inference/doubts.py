"""Finds the unused columns that stop the command, where any other is only unchecked.

Those are the ones without which the problem would have no windows, loads or times at all.
"""

from difflib import get_close_matches

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.inference.columns import forms_of, looks_like_clock_spans, mostly
from fvrptw_fast.formats.tables.inference.meanings import Rank, meanings_of, roles_of, units_in
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.mapping import OWN_PREFIX, WINDOW_ROLES
from fvrptw_fast.formats.tables.status_words import status_column
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import NOT_LOADS, key_of, mentions
from fvrptw_fast.model.errors import shown

_SPELLING = 0.78


def add_doubts(state: Inference, *, has_capacity: bool) -> None:
    """Note a doubt for each such column. `has_capacity` says whether an option gives one."""
    has_capacity |= bool(state.having("vehicles", "capacity"))
    _doubt_shifts_that_name_stops(state)
    doubted = {doubt.column for doubt in state.doubts}
    for table in state.columns:
        unfilled = {
            name for name, role in roles_of(table).items() if role.holds and not role.lenient
        }
        unfilled -= {"type", "mode", *state.filled_roles(table)}
        for column in state.unused(table):
            if column in doubted or not column.sample or column.header.startswith(OWN_PREFIX):
                continue
            problem = _by_header(column, table, unfilled)
            is_own = mentions(column.header, "own") or status_column(
                column.header, table, column.texts
            )
            if not problem and not is_own:
                problem = _by_cells(column, unfilled, has_capacity)
            if problem:
                state.doubt(table, column, f"{problem} such as {shown(text_of(column.sample[-1]))}")


def _doubt_shifts_that_name_stops(state: Inference) -> None:
    """Doubt the vehicles' "Start" and "End" if they hold the ids of stops that could be depots."""
    ends = [
        column
        for column, use in state.having("vehicles", "open", "close").items()
        if use.rank == Rank.MAYBE and len(meanings_of(column.header, "vehicles")) > 1
    ]
    if not ends or not state.names:
        return
    loads = state.having("stops", "demand", "pickup")
    ids = enumerate(state.names[0].texts)
    idle = {name for row, name in ids if not any(cell_type(c.cells[row]).value for c in loads)}
    named = {text for column in ends for text in column.texts if text}
    has_clock = any(mostly(c, "clock", "range") for c in state.having("stops", *WINDOW_ROLES))
    is_harmless = named == {"0"} and not state.having("vehicles", "close")  # either way
    if named <= idle and (loads or has_clock) and not is_harmless:
        state.drop("vehicles", ends, "it may hold times, or the ids of depots")
        for column in ends:
            state.doubt("vehicles", column, "may hold times, or the ids of depots")


def _by_header(column: Column, table: str, unfilled: set[str]) -> str:
    """Return the problem if the header names an unfilled role, or nearly so."""
    meanings = meanings_of(column.header, table)
    for meaning in meanings:
        if meaning.role in unfilled and meaning.rank <= Rank.NAMED:
            if meaning.role == "skills":
                return "needs a column 'skills' in the vehicles table too, and asks for skills"
            return f"names the {meaning.role}, but holds cells"
    name = column.header.partition("(")[0].strip()
    if name.isalpha() and not meanings and not mentions(name, "own"):
        fitting = [role for role in unfilled if mostly(column, *roles_of(table)[role].holds)]
        if closest := get_close_matches(key_of(name), fitting, 1, _SPELLING):
            return f"looks like a misspelt {closest[0]!r}, and holds cells"
    return ""


def _by_cells(column: Column, unfilled: set[str], has_capacity: bool) -> str:
    """Return the problem if the cells look like those of an unfilled role."""
    is_bare = mostly(column, "number")
    kinds = {unit.kind for unit in units_in(column.header)} if is_bare else set()
    has_load_unit = mostly(column, "load") or bool(kinds.difference(NOT_LOADS))
    # An amount is one of the few numbers that the depot, mostly the first row, lacks.
    is_amount = is_bare and not cell_type(column.cells[0]).value and not mostly(column, "flag")
    has_times = forms_of(column)["clock"] and mostly(column, "clock", "duration")
    for looks_so, what, roles in (
        (has_times, "clock times", {"open", "close"}),
        (mostly(column, "range") or looks_like_clock_spans(column), "ranges", {"window"}),
        (kinds == {"time"} or mostly(column, "duration"), "durations", {"service", "time"}),
        (has_load_unit, "loads", {"demand", "capacity"}),
        (is_amount and has_capacity, "figures", {"demand"}),
        (is_bare, "figures", {"time"}),
    ):
        if looks_so and roles & unfilled:
            return f"has no role, but holds {what}"
    return ""
