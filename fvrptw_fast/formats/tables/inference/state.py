"""An inference under way: the role that each column has so far, and the doubts that have arisen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.inference.meanings import Meaning, Rank
from fvrptw_fast.formats.tables.mapping import KEEP, WINDOW_ROLES
from fvrptw_fast.formats.tables.table import Column, role_option
from fvrptw_fast.formats.tables.vocabulary import Unit, converted
from fvrptw_fast.model.errors import shown

Uses = dict[Column, Meaning]


class Doubt(NamedTuple):
    """A column that could be read in several ways. It stops the command, with its message."""

    table: str
    column: Column
    message: str
    has_mend: bool = False  # if not, the error goes on to list the roles that the column may have


@dataclass
class Inference:
    """The state that the steps of the inference share, and change in turn."""

    columns: Mapping[str, Sequence[Column]]  # by table: stops, vehicles, travel and distance
    uses: dict[str, Uses] = field(default_factory=dict)  # those of the columns that have a role
    dropped: dict[Column, str] = field(default_factory=dict)  # why each lost its role
    # Whether a column without a role sets no rule, where the user or a step has decided that.
    descriptive: dict[Column, bool] = field(default_factory=dict)
    stored: set[Column] = field(default_factory=set)  # those whose role a file of roles gave
    doubts: list[Doubt] = field(default_factory=list)
    names: list[Column] = field(default_factory=list)  # all that name a stop, its id first
    place: Column | None = None  # by which the travel tables know the stops
    clock: bool = False  # whether windows are times of day
    units: dict[str, Unit] = field(default_factory=dict)  # of the instance, by what they measure

    def having(self, table: str, *roles: str) -> Uses:
        """Return the table's columns that have one of these roles, with their meanings."""
        return {c: use for c, use in self.uses.get(table, {}).items() if use.role in roles}

    def unused(self, table: str) -> list[Column]:
        """Return the table's columns that have no role."""
        return [column for column in self.columns.get(table, ()) if column not in self.uses[table]]

    def filled_roles(self, table: str) -> set[str]:
        """Return the roles that the table's filled columns have, or that those make needless."""
        filled = {use.slot for column, use in self.uses[table].items() if column.sample}
        if "window" in filled or {"open", "close"} <= filled:
            filled.update(WINDOW_ROLES)
        if any(self.having(other, "time", "mode") for other in self.uses):
            filled.add("time")
        return filled

    def drop(self, table: str, columns: Iterable[Column], reason: str) -> None:
        """Take their roles from the columns."""
        for column in list(columns):
            del self.uses[table][column]
            self.dropped[column] = reason

    def drop_guesses(self, table: str, roles: Sequence[str], reason: str) -> None:
        """Take these roles from the columns to which the user has not given them."""
        having = self.having(table, *roles)
        self.drop(
            table, [column for column, use in having.items() if use.rank != Rank.GIVEN], reason
        )

    def doubt(self, table: str, column: Column, problem: str) -> None:
        """Note a problem with a column, which only the user can settle by giving its role."""
        self.doubts.append(Doubt(table, column, problem))

    def settle(self, table: str, rivals: Uses) -> Column:
        """Choose one of the columns that claim a role, and take the role from the others."""
        winner, *others = by_rank(rivals)
        for other in others:
            self.yield_to(table, winner, other)
        return winner

    def yield_to(self, table: str, winner: Column, loser: Column) -> None:
        """Take its role from the loser. It is a doubt if that was as sure, and differs."""
        won = self.uses[table][winner]
        lost = self.uses[table][loser]
        self.drop(table, [loser], f"{shown(winner.header)} gives the {won.role} instead")
        if _values(winner, won, lost) == _values(loser, lost, won):
            self.descriptive[loser] = True
        elif tier(won) == tier(lost) and loser.sample:
            role = won.role if won.role == lost.role else "window"
            mend = (
                f"{role_option(loser, KEEP)} or {role_option(winner, KEEP)} "
                "for the one that does not count"
            )
            message = f"and {shown(winner.header)} both give the {role}, and differ; add {mend}"
            if winner.header == loser.header:
                message = f"repeats the column {role!r}; rename or remove one"
            self.doubts.append(Doubt(table, loser, message, has_mend=True))


def by_rank(claims: Uses) -> list[Column]:
    """Return the columns with the surest claim first."""
    return sorted(claims, key=lambda column: (claims[column].rank, claims[column].order))


def tier(use: Meaning) -> Rank:
    """Return the rank by which a meaning is compared with a rival's.

    A role's own name usually beats its other names. For a window it does not, because a wrong
    choice would lose a constraint.
    """
    if use.rank == Rank.OWN_NAME and use.role in WINDOW_ROLES:
        return Rank.NAMED
    is_weighed = use.rank == Rank.MAYBE and use.role in ("demand", "pickup") and use.unit
    return Rank.NAMED if is_weighed else use.rank


def _values(column: Column, use: Meaning, rival: Meaning) -> list[object]:
    """Return the column's values in a form that its rival's can be compared with."""
    values: list[object] = []
    for cell in column.cells:
        form, value, units = cell_type(cell)
        if use.role == "window" and rival.role != "window" and form in ("range", "span"):
            opens, closes = cast(Any, value)[0]
            value = closes if rival.role == "close" else opens
        elif isinstance(value, float) and form != "clock":
            base = min(filter(None, (use.unit, rival.unit)), key=str, default=None)
            value = round(converted(value, units[0] if units else use.unit, base), 6)
        values.append(value or None)
    return values
