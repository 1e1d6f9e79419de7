"""The columns without a role: which of them are unchecked, and which roles each could take."""

from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.inference.columns import mostly
from fvrptw_fast.formats.tables.inference.ids import is_rival_place
from fvrptw_fast.formats.tables.inference.meanings import meanings_of, roles_of
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.mapping import (
    LOADS,
    OWN_PREFIX,
    PICKUP_POINT_ROLES,
    PLACE,
    POINT_ROLES,
    WINDOW_ROLES,
)
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import keys, mentions, words_of

_TOPICS = {  # the vocabulary's lists of descriptive words, by table
    "stops": ("descriptive", "address"),
    "vehicles": ("descriptive", "make", "driver"),
}
_AROUND = ("describing", "filler", "key", "stop", "delivery")
_NAMES = {"skill": ("text",), "vehicle": ("text",), "stop": ("text", "number")}  # as forms of cell


def is_descriptive(state: Inference, table: str, column: Column) -> bool:
    """Return whether a column that has no role plainly sets no rule."""
    if column in state.descriptive:
        return state.descriptive[column]
    if column.header.startswith(OWN_PREFIX):
        return True
    if mostly(column, "clock", "range", "load"):  # even a column of notes may hold the windows
        return False
    return (
        _has_descriptive_header(state, table, column)
        or _only_identifies(table, column)
        or _gives_one_date(column)
    )


def _has_descriptive_header(state: Inference, table: str, column: Column) -> bool:
    topics = _TOPICS.get(table, ("descriptive",))
    if table == "stops" and any(mentions(c.header, "address") for c in state.columns[table]):
        topics += ("province",)
    around = (*_AROUND, "vehicle") if table == "vehicles" else _AROUND
    words = {word for word in words_of(column.header) if not word.isdecimal()}
    telling = {word for word in words if any(word in keys(topic) for topic in topics)}
    return bool(telling) and all(any(w in keys(g) for g in around) for w in words - telling)


def _only_identifies(table: str, column: Column) -> bool:
    """Return whether the column is a further name for its rows, or just numbers them.

    A number that several stops share may tie them together, as a shipment's does.
    """
    if column.header.startswith(("column ", "Unnamed: ")):
        return mostly(column, "number") and _counts_up(column)
    roles = {meaning.role for meaning in meanings_of(column.header, table)}
    if table != "stops":
        return bool(roles) and roles <= {"id", "from", "to"}
    filled = [text for text in column.texts if text]
    return "id" in roles and (mentions(column.header, "party") or len(set(filled)) == len(filled))


def _counts_up(column: Column) -> bool:
    filled = [text for text in column.texts if text]
    return any(filled == [str(first + k) for k in range(len(filled))] for first in (0, 1))


def _gives_one_date(column: Column) -> bool:
    """Return whether all rows are for the same day. A plan is for one day only."""
    return mostly(column, "date") and len(set(column.sample)) == 1


def possible_roles(state: Inference, table: str, column: Column) -> dict[str, str]:
    """Return the roles that the column's cells fit and that are still free, with their meanings."""
    taken = state.filled_roles(table)
    if taken.intersection(POINT_ROLES):
        taken.update(POINT_ROLES)
    is_negative = mostly(column, "number") and any(
        text_of(c).startswith("-") for c in column.sample
    )
    possible = {}
    for name, role in roles_of(table).items():
        forms = [form for held in role.holds for form in _NAMES.get(held, [held])]
        if name in POINT_ROLES:
            forms = ["point"] if "," in name else ["number"]
        if (
            not mostly(column, *forms)
            or name == "type"
            or (role.hinted_by and not mentions(column.header, role.hinted_by))
            or (is_negative and name not in (*POINT_ROLES, *PICKUP_POINT_ROLES))
        ):
            continue
        if name not in taken:
            possible[name] = role.meaning
        elif name in LOADS:
            possible[f"{name}: NAME"] = f"{role.meaning}, in a further measure of that name"
        elif role.numbered and name in WINDOW_ROLES and mostly(column, "clock", "range"):
            possible[f"{name} 2"] = f"{role.meaning}, in a second window that will do instead"
    if table == "stops" and state.place and is_rival_place(column, state.place):
        possible[PLACE] = "the name by which the travel tables know the stop"

    # A header with several meanings narrows the choice to those.
    named = possible.keys() & {meaning.role for meaning in meanings_of(column.header, table)}
    return {name: possible[name] for name in possible if name in named or len(named) < 2}
