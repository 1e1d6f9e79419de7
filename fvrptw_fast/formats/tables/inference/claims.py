"""Gives each column the role that its header and its cells claim, before rivals are settled."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches

from fvrptw_fast.formats.tables.cells import flag_of, names_of
from fvrptw_fast.formats.tables.ids import loosely
from fvrptw_fast.formats.tables.inference.columns import forms_of, holds_only_flags, mostly
from fvrptw_fast.formats.tables.inference.meanings import (
    Meaning,
    Rank,
    meanings_of,
    reason_for,
    roles_of,
)
from fvrptw_fast.formats.tables.inference.state import Inference, Uses
from fvrptw_fast.formats.tables.mapping import OWN_PREFIX, PICKUP_POINT_ROLES, POINT_ROLES
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import key_of, keys, mentions, words_of

MOST_COMPARED = 20  # cells, for a near miss
_POINTS = Meaning("lat,lon", Rank.MAYBE, reason="its cells hold pairs of degrees")
_AXIS = Meaning("", Rank.MAYBE, reason="its header has the role's name, and no other does")
_SKILL = Meaning("skills", Rank.MAYBE, reason="it holds yes and no, for something in both tables")

Known = Mapping[str, set[str]]  # the names of each "stop", "vehicle" and "skill"


def enter_claims(
    state: Inference, given: Mapping[str, Uses], known: Known, *, literal: bool
) -> None:
    """Give each column the role that it claims.

    In a `literal` workbook, which this program wrote, a role's own name is as good as a given role.
    """
    for table, columns in state.columns.items():
        uses = state.uses[table] = {}
        for column in columns:
            meanings = meanings_of(column.header, table)
            own = [m for m in meanings if literal and _is_own_name(column, m)]
            if use := given[table].get(column):
                uses[column] = use
            elif own:
                uses[column] = own[0]._replace(rank=Rank.GIVEN, reason=reason_for(own[0]))
            elif use := _first_that_fits(column, meanings, known):
                uses[column] = use
    _claim_flags_as_skills(state, known)
    if not state.having("stops", *POINT_ROLES):
        _claim_coordinates(state)
    if not state.having("stops", *POINT_ROLES):  # so the pickups' places are the stops' own
        state.drop_guesses("stops", PICKUP_POINT_ROLES, "the stops have no other place")
        _claim_coordinates(state)


def _claim_coordinates(state: Inference) -> None:
    """Find the stops' places under headers such as "outlet_latitude", or in cells of degrees.

    A second such pair may be the stops' as well as the first, so then neither counts.
    """
    columns = [c for c in state.unused("stops") if not c.header.startswith(OWN_PREFIX)]
    # A depot's own place, repeated in each row, is no stop's.
    figures = [c for c in columns if mostly(c, "number") and not mentions(c.header, "depot")]
    for axes in (("lat", "lon"), ("x", "y")):
        found = [[c for c in figures if _has_name_of(c.header, axis)] for axis in axes]
        if all(len(candidates) == 1 for candidates in found):
            for axis, (column,) in zip(axes, found, strict=True):
                state.uses["stops"][column] = _AXIS._replace(role=axis)
            return
    state.uses["stops"] |= {column: _POINTS for column in columns if mostly(column, "point")}


def _has_name_of(header: str, role: str) -> bool:
    return not roles_of("stops")[role].names.keys().isdisjoint(words_of(header))


def _fits(column: Column, meaning: Meaning, known: Known) -> bool:
    """Return whether the column's cells are of a form that the meaning allows."""
    for form in known.keys() & set(meaning.holds):
        if form == "skill":
            return bool(column.sample and known[form])
        names = {loosely(name) for cell in column.sample for name in (cell, *names_of(cell))}
        near = (name for name in sorted(names)[:MOST_COMPARED] if not name.isdigit())
        return bool(names & known[form]) or any(
            get_close_matches(name, known[form], 1, 0.8) for name in near
        )
    # A close at midnight comes as a date alone.
    dates = ["date"] if "clock" in meaning.holds and forms_of(column)["clock"] else []
    return not meaning.holds or mostly(column, *meaning.holds, *dates)


def _is_own_name(column: Column, meaning: Meaning) -> bool:
    return meaning.rank == Rank.OWN_NAME or key_of(column.header) == key_of(meaning.role)


def _first_that_fits(column: Column, meanings: Iterable[Meaning], known: Known) -> Meaning | None:
    """Return the likeliest of the meanings that the cells fit.

    If none fits, a role's own name is taken all the same, so that its bad cells are reported.
    """
    fitting = [meaning for meaning in meanings if _fits(column, meaning, known)]
    if holds_only_flags(column):  # 1 is a yes, even if some vehicle has the id 1
        fitting.sort(key=lambda meaning: "flag" not in meaning.holds)
    fitting += [m for m in meanings if m.rank == Rank.OWN_NAME and "skill" not in m.holds]
    if fitting and not column.sample and fitting[0].role != "id":
        return fitting[0]._replace(rank=Rank.EMPTY)
    return fitting[0] if fitting else None


def known_names(state: Inference, given: Mapping[str, Uses]) -> Known:
    """Return the names of the stops, the vehicles and the skills that any column may hold."""

    def having(table: str, role: str) -> list[Column]:
        return [
            column
            for column in state.columns.get(table, ())
            for use in [given[table].get(column), *meanings_of(column.header, table)]
            if use and use.role == role
        ]

    def names(table: str, *roles: str) -> set[str]:
        columns = (column for role in roles for column in having(table, role))
        return {loosely(text) for column in columns for text in column.texts if text}

    texts = (c for c in state.columns.get("vehicles", ()) if mostly(c, "text"))
    own = (c for c in texts if not meanings_of(c.header, "vehicles") and not holds_only_flags(c))
    own_cells = {loosely(cell) for column in own for cell in column.sample}
    lists = having("vehicles", "skills")
    skills = {loosely(name) for column in lists for c in column.sample for name in names_of(c)}
    return {
        "stop": names("stops", "id"),
        "vehicle": names("vehicles", "id", "start depot") | own_cells,
        "skill": skills | {""} if lists else set(),
    }


def _claim_flags_as_skills(state: Inference, known: Known) -> None:
    """Take a column of yes and no, such as "Tail lift", for a skill if both tables have it."""

    def by_skill(table: str) -> dict[str, Column]:
        return {
            " ".join(word for word in words_of(column.header) if word not in keys("needed")): column
            for column in state.unused(table)
            if column.sample
            and all(flag_of(cell) is not None for cell in column.sample)
            and not column.header.startswith(OWN_PREFIX)
        }

    needed = by_skill("stops")
    offered = by_skill("vehicles")
    for skill in needed.keys() & (offered.keys() | known["skill"]) - {""}:
        for table, columns in (("stops", needed), ("vehicles", offered)):
            if skill in columns and not mentions(skill, "own"):
                state.uses[table][columns[skill]] = _SKILL._replace(dimension=skill)
