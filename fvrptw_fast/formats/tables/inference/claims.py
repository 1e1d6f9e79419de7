"""The role that each column claims, by its header and its cells, before rivals are settled."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches

from fvrptw_fast.formats.tables.cell_types import Column
from fvrptw_fast.formats.tables.cells import flag_of, names_of
from fvrptw_fast.formats.tables.ids import loosely
from fvrptw_fast.formats.tables.inference.meanings import OWN_PREFIX, Meaning, Rank, meanings_of
from fvrptw_fast.formats.tables.inference.state import Inference, Uses
from fvrptw_fast.formats.tables.vocabulary import key_of, keys, mentions, words_of

MOST_COMPARED = 20  # cells, for a near miss

Known = Mapping[str, set[str]]  # the names of each "stop", "vehicle" and "skill"


def enter_claims(
    state: Inference, given: Mapping[str, Uses], known: Known, *, literal: bool
) -> None:
    """In a `literal` workbook, which we wrote, a role's own name is as good as told."""
    for table, columns in state.columns.items():
        uses = state.uses[table] = {}
        for column in columns:
            meanings = meanings_of(column.header, table)
            own = [m for m in meanings if literal and _is_own_name(column, m)]
            if use := given[table].get(column):
                uses[column] = use
            elif own:
                uses[column] = own[0]._replace(rank=Rank.GIVEN)
            elif use := _first_that_fits(column, meanings, known):
                uses[column] = use
    _claim_flags_as_skills(state, known)
    if not state.having("stops", "x", "y", "lat", "lon", "lat,lon", "lon,lat"):
        for column in state.unused("stops"):
            if column.mostly("point") and not column.header.startswith(OWN_PREFIX):
                state.uses["stops"][column] = Meaning("lat,lon", Rank.MAYBE)


def fits(column: Column, meaning: Meaning, known: Known) -> bool:
    for form in known.keys() & set(meaning.holds):
        if form == "skill":
            return bool(column.sample and known[form])
        names = {loosely(name) for cell in column.sample for name in (cell, *names_of(cell))}
        near = (name for name in sorted(names)[:MOST_COMPARED] if not name.isdigit())
        return bool(names & known[form]) or any(
            get_close_matches(name, known[form], 1, 0.8) for name in near
        )
    # A close at midnight comes as a date alone.
    dates = ["date"] * bool("clock" in meaning.holds and column.forms["clock"])
    return not meaning.holds or column.mostly(*meaning.holds, *dates)


def _is_own_name(column: Column, meaning: Meaning) -> bool:
    return meaning.rank == Rank.OWN_NAME or key_of(column.header) == key_of(meaning.role)


def _first_that_fits(column: Column, meanings: Iterable[Meaning], known: Known) -> Meaning | None:
    """Failing that, a role's own name is taken all the same, so that its cells are reported."""
    fitting = [meaning for meaning in meanings if fits(column, meaning, known)]
    if column.forms["flag"] == len(column.sample):  # 1 is a yes, though a vehicle be called so
        fitting.sort(key=lambda meaning: "flag" not in meaning.holds)
    fitting += [m for m in meanings if m.rank == Rank.OWN_NAME and "skill" not in m.holds]
    if fitting and not column.sample and fitting[0].role != "id":
        return fitting[0]._replace(rank=Rank.EMPTY)
    return fitting[0] if fitting else None


def known_names(state: Inference, given: Mapping[str, Uses]) -> Known:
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

    lists = having("vehicles", "skills")
    skills = {loosely(name) for column in lists for c in column.sample for name in names_of(c)}
    return {
        "stop": names("stops", "id"),
        "vehicle": names("vehicles", "id", "start depot"),
        "skill": skills | {""} if lists else set(),
    }


def _claim_flags_as_skills(state: Inference, known: Known) -> None:
    """A column of yes and no, such as "Tail lift", is a skill if the vehicles have it too."""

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
                state.uses[table][columns[skill]] = Meaning("skills", Rank.MAYBE, dimension=skill)
