"""Picks the rows that a picture shows, and says so on the picture if it leaves others out."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from fvrptw_fast.display.wording import shortened
from fvrptw_fast.model.errors import InputError, is_list_like, one_of
from fvrptw_fast.model.travel import spread_factors
from fvrptw_fast.report.figures import add_note, literal
from fvrptw_fast.report.summaries import case_text, method_text, setting_text
from fvrptw_fast.search.greedy import DEFAULT
from fvrptw_fast.sweeps.grid import spread_text
from fvrptw_fast.sweeps.table import Row, Sweep

MOST_SETTINGS = 10  # in one picture
NO_SPREAD = "none"

Spread = Sequence[float] | str | None


class ShownCase(NamedTuple):
    """The rows of one instance, spread and arithmetic."""

    rows: Sweep
    note: str  # on the spreads and arithmetics that were passed over

    @property
    def name(self) -> str:
        """The instance, with its spread and arithmetic unless they are the usual ones."""
        return f"{literal(self.rows[0]['instance'], 30)}{literal(case_text(self.rows[0]))}"

    def titled(self, ax: Axes, text: str) -> Axes:
        """Give the axes their title and the note, and return them."""
        ax.set_title(f"{self.name}: {text}")
        if self.note:
            add_note(ax, self.note)
        return ax


def checked_rows(table: Iterable[Row]) -> list[Row]:
    """Return the rows of a sweep or of any choice from one, of which there must be some."""
    rows: list[Any] = list(table) if is_list_like(table) else [table]
    if not all(isinstance(row, dict) and "key" in row for row in rows):
        raise InputError(
            "this is not a list of a sweep's rows; pick some with a slice, "
            "or as in [row for row in table if row['alpha'] > 0.5]"
        )
    if not rows:
        raise InputError("there is no row to draw; run the sweep first, or pick more of its rows")
    return rows


def chosen_case(
    table: Iterable[Row], instance: str | None, spread: Spread, arithmetic: str | None
) -> ShownCase:
    """Return the case that is asked for. Where nothing is, the first one counts."""
    rows = checked_rows(table)
    if spread is not None and not isinstance(spread, str):
        spread = spread_text(spread_factors(spread))
    notes = []
    for column, wanted in (("instance", instance), ("spread", spread), ("arithmetic", arithmetic)):
        names = list(dict.fromkeys(row.get(column) or NO_SPREAD for row in rows))
        name = names[0] if wanted is None else one_of(column, wanted, names)
        rows = [row for row in rows if (row.get(column) or NO_SPREAD) == name]
        if wanted is None and len(names) > 1 and column != "instance":
            notes.append(f"This is the first of {len(names)} {column}s; {column}= picks another.")
    return ShownCase(Sweep(rows), " ".join(notes))


def rcl_order(row: Row) -> tuple[bool, float]:
    """Return a key that sorts RCLs: sizes before thresholds, and "auto" last among each."""
    value = row["rcl_size"] or row["rcl_threshold"]
    return row["rcl_size"] is None, math.inf if value == "auto" else value


def setting_order(row: Row) -> tuple[str, bool, float]:
    """Return a key that sorts settings by their methods, and then by their RCLs."""
    return method_text(row), *rcl_order(row)


def setting_label(row: Row) -> str:
    """Return the name of a row's setting for a legend. A long name of a function is cut short."""
    return literal(setting_text(row | {"greedy": shortened(row.get("greedy", DEFAULT), 40)}), 70)


def say_nothing_holds(ax: Axes) -> None:
    """Say on empty axes why they are empty."""
    ax.text(0.5, 0.5, "No restart served everyone", ha="center", transform=ax.transAxes)
