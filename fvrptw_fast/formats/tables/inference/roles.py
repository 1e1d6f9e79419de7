"""Finds the role of every column, from headers and cells alone. Nothing is read here."""

from collections.abc import Mapping, Sequence
from typing import Any

from fvrptw_fast.formats.tables.cell_types import Column
from fvrptw_fast.formats.tables.inference.claims import enter_claims, known_names
from fvrptw_fast.formats.tables.inference.doubts import add_doubts
from fvrptw_fast.formats.tables.inference.given import GivenRoles, given_uses
from fvrptw_fast.formats.tables.inference.ids import (
    choose_road_ends,
    choose_stop_ids,
    choose_vehicle_ids,
)
from fvrptw_fast.formats.tables.inference.loads import pair_loads
from fvrptw_fast.formats.tables.inference.meanings import LOADS, Rank
from fvrptw_fast.formats.tables.inference.state import KEEP, Inference, Uses, tier

_WITHOUT_RIVALS = ("id", "type", KEEP, *LOADS)


def find_roles(
    tables: Mapping[str, Sequence[Column]],
    told: GivenRoles,
    *,
    labels: Sequence[Any] = (),
    literal: bool = False,
    has_capacity: bool = False,
) -> Inference:
    """`labels` are those along the matrices of roads. A `literal` workbook is one of ours."""
    state = Inference(tables)
    given = given_uses(tables, told)
    known = known_names(state, given)
    enter_claims(state, given, known, literal=literal)
    choose_stop_ids(state, labels)
    choose_road_ends(state)
    choose_vehicle_ids(state)
    pair_loads(state)
    for table in tables:
        _complete_triangle(state, table)
        _settle_rivals(state, table)
        _settle_windows(state, table)
    add_doubts(state, known, has_capacity=has_capacity)
    for table in tables:
        state.drop(table, *state.having(table, KEEP))
    return state


def _complete_triangle(state: Inference, table: str) -> None:
    """Beside a worst time, "time_min" is the best one, and a plain time the usual one."""
    for role, ending in (("low", "min"), ("mode", "")):
        times = [c for c in state.having(table, "time") if c.header.lower().endswith(ending)]
        if times and state.having(table, "high") and not state.having(table, role):
            use = state.uses[table][times[0]]
            state.uses[table][times[0]] = use._replace(role=role, unit=None if ending else use.unit)
    if state.having(table, "low", "high"):
        state.drop(table, *state.having(table, "time"))
    elif state.having(table, "time"):
        state.drop(table, *state.having(table, "mode"))


def _settle_rivals(state: Inference, table: str) -> None:
    claims: dict[object, Uses] = {}
    for column, use in state.uses[table].items():
        if use.role not in _WITHOUT_RIVALS:
            claims.setdefault((use.role, use.number, use.dimension), {})[column] = use
    for rivals in claims.values():
        are_observations = len({column.header for column in rivals}) == 1
        if not (are_observations and rivals.keys() <= state.having(table, "time").keys()):
            state.settle(table, rivals)


def _settle_windows(state: Inference, table: str) -> None:
    """A window in one column, against its ends in two."""
    for column, window in state.having(table, "window").items():
        having = state.having(table, "open", "close")
        ends = {end: use for end, use in having.items() if use.number == window.number}
        surest = min(map(tier, ends.values()), default=Rank.EMPTY)
        if surest < tier(window):
            state.drop(table, column)
        else:
            for end in ends:
                state.yield_to(table, column, end)
