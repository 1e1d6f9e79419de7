"""A reading of the input: the role of each column, and the doubts about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fvrptw_fast.formats.tables.cell_types import Column, cell_type
from fvrptw_fast.formats.tables.inference.meanings import Meaning, Rank
from fvrptw_fast.formats.tables.table import role_option
from fvrptw_fast.formats.tables.vocabulary import Unit, converted
from fvrptw_fast.model.errors import shown

KEEP = "keep"  # the role of a column that is only carried along
WINDOW_ROLES = ("open", "close", "window")

Uses = dict[Column, Meaning]


class Doubt(NamedTuple):
    table: str
    column: Column
    message: str  # with its mend


@dataclass
class Inference:
    columns: Mapping[str, Sequence[Column]]  # by table: stops, vehicles, travel and distance
    uses: dict[str, Uses] = field(default_factory=dict)  # a column with none is carried along
    doubts: list[Doubt] = field(default_factory=list)
    names: list[Column] = field(default_factory=list)  # all that name a stop, its id first
    place: Column | None = None  # by which the travel tables know the stops
    clock: bool = False  # whether windows are times of day
    units: dict[str, Unit] = field(default_factory=dict)  # of the instance, by what they measure

    def having(self, table: str, *roles: str) -> Uses:
        return {c: use for c, use in self.uses.get(table, {}).items() if use.role in roles}

    def unused(self, table: str) -> list[Column]:
        return [column for column in self.columns.get(table, ()) if column not in self.uses[table]]

    def drop(self, table: str, *columns: Column) -> None:
        for column in columns:
            del self.uses[table][column]

    def doubt(self, table: str, column: Column, problem: str, role: str) -> None:
        mend = f"add {role_option(column, role)}, or {role_option(column, KEEP)} to carry it along"
        self.doubts.append(Doubt(table, column, f"{problem}; {mend}"))

    def settle(self, table: str, rivals: Uses) -> Column:
        """One of the columns that claim a role. Those that are as sure must agree with it."""
        winner, *others = by_rank(rivals)
        for other in others:
            self.yield_to(table, winner, other)
        return winner

    def yield_to(self, table: str, winner: Column, loser: Column) -> None:
        won = self.uses[table][winner]
        lost = self.uses[table].pop(loser)
        as_sure = tier(won) == tier(lost) and loser.sample
        if as_sure and _values(winner, won, lost) != _values(loser, lost, won):
            role = won.role if won.role == lost.role else "window"
            twins = winner.header == loser.header
            mend = (
                f"{role_option(loser, KEEP)} or {role_option(winner, KEEP)} "
                "for the one that does not count"
            )
            message = (
                f"repeats the column {role!r}; rename or remove one"
                if twins
                else f"and {shown(winner.header)} both give the {role}, and differ; add {mend}"
            )
            self.doubts.append(Doubt(table, loser, message))


def by_rank(claims: Uses) -> list[Column]:
    return sorted(claims, key=lambda column: (claims[column].rank, claims[column].order))


def tier(use: Meaning) -> Rank:
    """A role's own name beats its other names, but for a window: that is too much to lose."""
    if use.rank == Rank.OWN_NAME and use.role in WINDOW_ROLES:
        return Rank.NAMED
    is_weighed = use.rank == Rank.MAYBE and use.role in ("demand", "pickup") and use.unit
    return Rank.NAMED if is_weighed else use.rank


def _values(column: Column, use: Meaning, rival: Meaning) -> list[object]:
    """In a form that both have: one unit, or one end of a window."""
    values: list[object] = []
    for cell in column.cells:
        form, value, units = cell_type(cell)
        if use.role == "window" != rival.role and form in ("range", "span"):
            value = value[0][rival.role == "close"]  # type: ignore[index]
        elif isinstance(value, float) and form != "clock":
            base = min(filter(None, (use.unit, rival.unit)), key=str, default=None)
            value = round(converted(value, units[0] if units else use.unit, base), 6)
        values.append(value or None)
    return values
