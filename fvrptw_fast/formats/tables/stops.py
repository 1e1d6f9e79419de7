"""The stops table and the vehicles table."""

import math
from functools import partial
from typing import Any

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.tables.cells import BrokenCell, CellError, is_blank, number_of, text_of
from fvrptw_fast.formats.tables.fleet_columns import (
    EXTRA_PREFIX,
    amount_or_zero,
    flags_in,
    lists_in,
    loads_in,
    vehicle_options,
)
from fvrptw_fast.formats.tables.table import Table
from fvrptw_fast.formats.tables.windows import Windows
from fvrptw_fast.model.errors import InputError, located
from fvrptw_fast.model.limits import MAX_DEPOTS, check_customer_count
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import ANY_TIME

_DEFAULTS = {
    "demand": "demands are 0",
    "close": "no window closes",
    "service": "service takes no time",
}


def read_stops(
    table: Table, windows: Windows, name: str, depot: str | None, *, has_roads: bool
) -> Draft:
    """A `depot` id marks a workbook that we wrote, whose text is then taken to the letter."""
    with located(table.place):
        check_customer_count(len(table.rows) - (MAX_DEPOTS if "is depot" in table.columns else 1))
        if not table.rows:
            raise InputError(
                "there are no stops below the header; list the depot and the customers"
            )
    text = (
        text_of if depot is None else lambda cell: cell if isinstance(cell, str) else text_of(cell)
    )
    ids = [text(cell) for cell in table.cells("id")]
    _check_ids(table, ids)
    marked = [row for row, is_depot in enumerate(flags_in(table, "is depot", False)) if is_depot]
    homes = marked or [_depot_row(table, ids, depot)]
    order = list(dict.fromkeys([*homes, *range(len(ids))]))

    def ordered(column: list[Any]) -> list[Any]:
        return [column[row] for row in order]

    offered = ordered(windows.read_all(table))
    draft = Draft(
        name=name,
        ids=ordered(ids),
        depots=len(homes),
        demand=ordered(loads_in(table, "demand", partial(amount_or_zero, table))),
        pickup=ordered(loads_in(table, "pickup", partial(amount_or_zero, table))),
        window=[each[0] if len(each) == 1 else ANY_TIME for each in offered],
        windows=offered,
        penalty=ordered(table.amounts("penalty", math.inf)),
        skills=[names or () for names in ordered(lists_in(table, "skills"))],
        allowed_vehicles=ordered(lists_in(table, "vehicles")),
        service=ordered(table.durations("service", 0.0)),
        clock=windows.clock,
        estimates=True,
    )
    if "demand" in table.columns and draft.demand[0]:
        table.refuse(
            homes[0], "demand", "is a demand at the depot; give 0, or add a row with the id depot"
        )
    for pair in (("x", "y"), ("lat", "lon")):
        blanks = [is_blank(cell) for key in pair for cell in table.cells(key)]
        if has_roads and any(blanks) and not all(blanks):
            table.notices.append(
                f"{table.place}: some stops lack {' or '.join(pair)}, so none is used."
            )
        elif points := _coordinates(table, pair):
            draft.coordinates = np.array(ordered(points))
            draft.geographic = "lat" in pair
    for index in table.other_columns():
        header = table.headers[index].removeprefix(EXTRA_PREFIX if depot is not None else "")
        while header in draft.extras:
            header += "*"
        draft.extras[header] = ordered([text(cell) for cell in table.cells(index)])
    _note_defaults(table, draft)
    return draft


def _check_ids(table: Table, ids: list[str]) -> None:
    first_row: dict[str, int] = {}
    for row, (name, cell) in enumerate(zip(ids, table.cells("id"), strict=True)):
        if isinstance(cell, BrokenCell):
            table.refuse(row, "id", str(cell.refuse()))
        elif not name.strip():
            table.refuse(row, "id", "needs an id; give one, or delete the row")
        elif first_row.setdefault(name, row) != row:
            table.refuse(
                row, "id", f"is in row {table.numbers[first_row[name]]} too; give each its own id"
            )


def _depot_row(table: Table, ids: list[str], depot: str | None) -> int:
    if depot is not None and depot in ids:
        return ids.index(depot)
    rows = [row for row, name in enumerate(ids) if name.casefold() == "depot"]
    for row in rows[1:]:
        if ids[row] != ids[rows[0]]:
            table.refuse(row, "id", "is a second depot, and this solver models one; rename it")
    return rows[0] if rows else 0


def _coordinates(table: Table, pair: tuple[str, str]) -> list[tuple[float, float]]:
    given = [key for key in pair if not all(map(is_blank, table.cells(key)))]
    if len(given) == 1:
        table.refuse_header(
            table.columns[given[0]], f"stands alone; give both {' and '.join(pair)}"
        )
    if len(given) < 2:
        return []
    first, second = (table.read(key, partial(_coordinate, table, key), 0.0) for key in pair)
    return list(zip(first, second, strict=True))


def _coordinate(table: Table, key: str, cell: Any) -> float:
    if is_blank(cell):
        raise CellError("needs a coordinate, as other stops have one; fill it in")
    limit = {"lat": 90, "lon": 360}.get(key)
    if limit is None:
        return number_of(cell, table.decimal)
    degrees = number_of(text_of(cell).removesuffix("°"), ".,")  # degrees have no thousands
    if abs(degrees) > limit:
        raise CellError(f"is not on the globe; give decimal degrees from -{limit} to {limit}")
    return degrees


def _note_defaults(table: Table, draft: Draft) -> None:
    for column, meaning in _DEFAULTS.items():
        given = any(name.partition(":")[0] == column for name in table.columns)
        if not given and not (column == "close" and "window" in table.columns):
            table.notices.append(f"{table.place}: there is no column {column!r}, so {meaning}.")
    last = max((closes for _, closes in draft.window if closes < math.inf), default=math.inf)
    if not draft.clock and last <= 24 and max(draft.service) >= 5:
        table.notices.append(
            f"{table.place}: the windows are bare numbers, so they count in the same unit as the "
            "service and travel times. If they are times of day, write them as 09:30."
        )


def read_vehicles(table: Table, windows: Windows) -> list[Vehicle]:
    if not table.rows:
        raise InputError(
            f"{table.place}: there are no vehicles below the header; list at least one"
        )
    ids = [text_of(cell) or str(row) for row, cell in enumerate(table.cells("id"), 1)]
    _check_ids(table, ids)
    table.note_unused()

    def count(cell: Any) -> int:
        number = 1.0 if is_blank(cell) else table.amount(cell)
        if not number.is_integer() or number > 1e18:
            raise CellError("is not a number of vehicles; give one such as 4")
        return int(number)

    def capacity(cell: Any) -> float:
        if is_blank(cell):
            raise CellError("needs the vehicle's capacity; give a number, or unlimited")
        return math.inf if text_of(cell).casefold() == "unlimited" else table.amount(cell)

    columns: dict[str, list[Any]] = {
        "id": ids,
        "count": table.read("count", count, 1),
        "capacity": loads_in(table, "capacity", capacity),
        "fixed_cost": table.amounts("fixed_cost", 0.0),
        "loading": table.durations("loading", 0.0),
        "window": windows.read(table),
    }
    fleet = []
    for row, options in enumerate(vehicle_options(table)):
        with located(f"{table.place}, row {table.numbers[row]}"):
            fleet.append(Vehicle(**{name: columns[name][row] for name in columns}, **options))
    return fleet
