"""Finds the role of every column from the headers and the cells of all tables together."""

from collections.abc import Mapping, Sequence
from typing import Any

from fvrptw_fast.formats.draft import GivenRoles, StoredRoles
from fvrptw_fast.formats.tables.inference.claims import enter_claims, known_names
from fvrptw_fast.formats.tables.inference.doubts import add_doubts
from fvrptw_fast.formats.tables.inference.given import given_uses, stored_uses
from fvrptw_fast.formats.tables.inference.ids import (
    choose_road_ends,
    choose_stop_ids,
    choose_vehicle_ids,
)
from fvrptw_fast.formats.tables.inference.loads import pair_loads
from fvrptw_fast.formats.tables.inference.meanings import Rank, roles_of
from fvrptw_fast.formats.tables.inference.state import Inference, Uses, tier
from fvrptw_fast.formats.tables.inference.workday import settle_workday
from fvrptw_fast.formats.tables.mapping import KEEP, LOADS, UNCHECKED
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.formats.tables.vocabulary import key_of, mentions, says

_WITHOUT_RIVALS = ("id", "type", KEEP, UNCHECKED, *LOADS)


def find_roles(
    tables: Mapping[str, Sequence[Column]],
    roles: GivenRoles,
    *,
    stored: StoredRoles | None = None,
    labels: Sequence[Any] = (),
    literal: bool = False,
    has_capacity: bool = False,
) -> Inference:
    """Return the roles of the tables' columns, with the doubts about them.

    `roles` are those that the user gives, and they overrule the `stored` ones. `labels` are the ids
    along the matrices of roads. A `literal` workbook is one that this program wrote. `has_capacity`
    says whether an option gives a capacity.
    """
    state = Inference(tables)
    given = given_uses(tables, roles)
    for table, uses in stored_uses(tables, stored).items() if stored else ():
        state.stored |= uses.keys() - given[table].keys()
        given[table] = uses | given[table]
    known = known_names(state, given)
    enter_claims(state, given, known, literal=literal)
    settle_workday(state)
    choose_stop_ids(state, labels)
    choose_road_ends(state)
    choose_vehicle_ids(state)
    pair_loads(state)
    for table in tables:
        _complete_triangle(state, table)
        _settle_rivals(state, table)
        _settle_windows(state, table)
    _drop_idle_types(state)
    add_doubts(state, has_capacity=has_capacity)
    for table in tables:
        for column, use in state.having(table, KEEP, UNCHECKED).items():
            state.descriptive[column] = use.role == KEEP
            state.drop(table, [column], use.reason or f"it was given as {use.role!r}")
    return state


def _complete_triangle(state: Inference, table: str) -> None:
    """Beside a worst time, take "time_min" for the best one and a plain time for the usual."""
    for role, ending in (("low", "min"), ("mode", "")):
        times = [c for c in state.having(table, "time") if c.header.lower().endswith(ending)]
        if times and state.having(table, "high") and not state.having(table, role):
            use = state.uses[table][times[0]]
            state.uses[table][times[0]] = use._replace(
                role=role, unit=None if ending else use.unit, reason="it is a time beside the worst"
            )
    if state.having(table, "low", "high"):
        state.drop(table, state.having(table, "time"), "other columns give the whole triangle")
    elif state.having(table, "time"):
        state.drop(table, state.having(table, "mode"), "another column gives the time")


def _settle_rivals(state: Inference, table: str) -> None:
    """Leave each role to one column. Observed times under one header may all stay."""
    claims: dict[object, Uses] = {}
    for column, use in state.uses[table].items():
        if use.role not in _WITHOUT_RIVALS:
            claims.setdefault((use.role, use.number, use.dimension), {})[column] = use
    for rivals in claims.values():
        are_observations = len({column.header for column in rivals}) == 1
        if not (are_observations and rivals.keys() <= state.having(table, "time").keys()):
            state.settle(table, rivals)


def _settle_windows(state: Inference, table: str) -> None:
    """Choose between a window in one column and its two ends in a column each."""
    for column, window in state.having(table, "window").items():
        having = state.having(table, "open", "close")
        ends = {end: use for end, use in having.items() if use.number == window.number}
        surest = min(map(tier, ends.values()), default=Rank.EMPTY)
        if surest < tier(window):
            state.drop(table, [column], "other columns give the window's ends")
        else:
            for end in ends:
                state.yield_to(table, column, end)


def _drop_idle_types(state: Inference) -> None:
    """Take the role from a column of several types, none of which is a depot or a pickup."""
    pickups = roles_of("stops")["pickup"].names
    for column, use in state.having("stops", "type").items():
        texts = set(column.texts) - {""}
        marks = any(says(text, "depot") or key_of(text) in pickups for text in texts)
        is_idle = len(texts) > 1 and not marks and not mentions(column.header, "depot")
        if is_idle and use.rank != Rank.GIVEN:
            state.drop("stops", [column], "none of its types is a depot or a pickup")
