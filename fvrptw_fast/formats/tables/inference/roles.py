"""Finds the role of every column, from headers and cells alone. Nothing is read here."""

from collections.abc import Mapping, Sequence
from typing import Any

from fvrptw_fast.formats.tables.cell_types import Column
from fvrptw_fast.formats.tables.inference.claims import enter_claims, known_names
from fvrptw_fast.formats.tables.inference.doubts import add_doubts
from fvrptw_fast.formats.tables.inference.given import Told, told_uses
from fvrptw_fast.formats.tables.inference.ids import (
    choose_road_ends,
    choose_stop_ids,
    choose_vehicle_ids,
)
from fvrptw_fast.formats.tables.inference.loads import pair_loads
from fvrptw_fast.formats.tables.inference.meanings import LOADS, Rank
from fvrptw_fast.formats.tables.inference.state import KEEP, Reading, Uses, tier

_WITHOUT_RIVALS = ("id", "type", KEEP, *LOADS)


def find_roles(
    tables: Mapping[str, Sequence[Column]],
    told: Told,
    *,
    labels: Sequence[Any] = (),
    literal: bool = False,
    has_capacity: bool = False,
) -> Reading:
    """`labels` are those along the matrices of roads. A `literal` workbook is one of ours."""
    reading = Reading(tables)
    given = told_uses(tables, told)
    known = known_names(reading, given)
    enter_claims(reading, given, known, literal=literal)
    choose_stop_ids(reading, labels)
    choose_road_ends(reading)
    choose_vehicle_ids(reading)
    pair_loads(reading)
    for table in tables:
        _complete_triangle(reading, table)
        _settle_rivals(reading, table)
        _settle_windows(reading, table)
    add_doubts(reading, known, has_capacity=has_capacity)
    for table in tables:
        reading.drop(table, *reading.having(table, KEEP))
    return reading


def _complete_triangle(reading: Reading, table: str) -> None:
    """Beside a worst time, "time_min" is the best one, and a plain time the usual one."""
    for role, ending in (("low", "min"), ("mode", "")):
        times = [c for c in reading.having(table, "time") if c.header.lower().endswith(ending)]
        if times and reading.having(table, "high") and not reading.having(table, role):
            use = reading.uses[table][times[0]]
            reading.uses[table][times[0]] = use._replace(
                role=role, unit=None if ending else use.unit
            )
    if reading.having(table, "low", "high"):
        reading.drop(table, *reading.having(table, "time"))
    elif reading.having(table, "time"):
        reading.drop(table, *reading.having(table, "mode"))


def _settle_rivals(reading: Reading, table: str) -> None:
    claims: dict[object, Uses] = {}
    for column, use in reading.uses[table].items():
        if use.role not in _WITHOUT_RIVALS:
            claims.setdefault((use.role, use.number, use.dimension), {})[column] = use
    for rivals in claims.values():
        are_observations = len({column.header for column in rivals}) == 1
        if not (are_observations and rivals.keys() <= reading.having(table, "time").keys()):
            reading.settle(table, rivals)


def _settle_windows(reading: Reading, table: str) -> None:
    """A window in one column, against its ends in two."""
    for column, window in reading.having(table, "window").items():
        having = reading.having(table, "open", "close")
        ends = {end: use for end, use in having.items() if use.number == window.number}
        surest = min(map(tier, ends.values()), default=Rank.EMPTY)
        if surest < tier(window):
            reading.drop(table, column)
        else:
            for end in ends:
                reading.yield_to(table, column, end)
