"""Finds which rows of the stops table are depots, and which are pickups."""

from collections.abc import Collection, Sequence
from typing import Any

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import flag_of, names_of
from fvrptw_fast.formats.tables.ids import StopIndex
from fvrptw_fast.formats.tables.inference.columns import mostly
from fvrptw_fast.formats.tables.inference.meanings import roles_of
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.inference.workday import collecting_rows
from fvrptw_fast.formats.tables.mapping import FIRST_ROW, PICKUP_ROLES, StopRows
from fvrptw_fast.formats.tables.settings import Settings
from fvrptw_fast.formats.tables.table import Column, Table
from fvrptw_fast.formats.tables.vocabulary import key_of, mentions, says
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option


def stop_rows(
    state: Inference,
    table: Table,
    given_depots: Sequence[str],
    settings: Settings,
    notices: Notices,
) -> StopRows:
    """Return what the rows are. `given_depots` are the ids that the user gives."""
    loads = state.having("stops", "demand", "pickup")
    loaded = [
        any(cell_type(column.cells[row]).value for column in loads)
        for row in range(len(table.rows))
    ]
    given = _rows_of(state, given_depots)
    based = _named_by_vehicles(state, "start depot")
    stated = given | _marked(state, loaded, settings.values.get("depot"))
    starts = sorted(stated | based)
    reason = "" if stated else "as the vehicles say"
    if not starts:
        named = _called_like_a_depot(state.names, loaded)
        starts = [named or 0]
        reason = FIRST_ROW if named is None else ""
    ids = _ids(state, settings.is_literal)
    if reason == FIRST_ROW and any(c.texts[0] for c in state.having("stops", *PICKUP_ROLES)):
        raise InputError(
            f"{table.place}: no row is a depot, as even the first has a pickup and a delivery; add "
            f"one, or say where the vehicles start with {option('depot', 'LAT,LON')}"
        )
    if reason == FIRST_ROW and not any(loaded) and ids[0] != "0":
        notices.add(
            NoticeKind.CAVEAT,
            f"The first row, {shown(ids[0])}, is taken for the depot, and is not served (--depot).",
        )
    return StopRows(
        names=state.names,
        place=state.place,
        ids=ids,
        depots=sorted({*starts, *_named_by_vehicles(state, "end depot"), *_for_reloads(state)}),
        depots_reason=reason,
        homes=sorted(given) or starts,
        pickups=_pickups(state, table, notices),
        collecting=collecting_rows(state),
    )


def _ids(state: Inference, literal: bool) -> list[str]:
    """Return each row's id. A depot has no order number, so it may go by its other text."""
    ids = list(state.names[0].typed if literal else state.names[0].texts)
    if ids.count("") == 1 and "depot" not in map(key_of, ids):
        row = ids.index("")
        amounts = [load.texts[row].strip("0.,") for load in state.having("stops", "demand")]
        texts = [column.texts[row] for column in state.columns["stops"] if mostly(column, "text")]
        if not any(amounts):
            ids[row] = next(filter(None, texts), "")
    return ids


def _marked(state: Inference, loaded: Sequence[bool], stated: str | None) -> set[int]:
    """Return the rows that a column of types, the settings or the id "depot" marks as depots."""
    rows = set()
    for column in state.having("stops", "type"):
        for row, text in enumerate(column.texts):
            if mentions(column.header, "depot"):  # such as "is depot", over yes and no
                is_depot = bool(flag_of(text))
            else:  # a warehouse that has a load is a customer
                is_depot = key_of(text) == "depot" or (says(text, "depot") and not loaded[row])
            if is_depot:
                rows.add(row)
    ids = state.names[0]
    if not rows and stated in ids.typed:
        return {ids.typed.index(stated)}
    return rows or {row for row, name in enumerate(ids.texts) if key_of(name) == "depot"}


def _called_like_a_depot(names: Sequence[Column], loaded: Sequence[bool]) -> int | None:
    """Return a row without a load whose name suggests a depot, if there is one."""
    idle = [row for row, has_load in enumerate(loaded) if not has_load]
    wholly = [row for row in idle if any(says(column.texts[row], "depot") for column in names)]
    partly = [row for row in idle if any(mentions(column.texts[row], "depot") for column in names)]
    if 0 in partly:
        return 0
    if wholly:  # such as "Warehouse"
        return wholly[0]
    if partly and loaded[0]:  # such as "Main depot", unless the first row may be the depot
        return partly[0]
    return None


def _named_by_vehicles(state: Inference, role: str) -> set[int]:
    """Return the rows that the vehicles' column of this role names."""
    return _rows_of(state, {c for column in state.having("vehicles", role) for c in column.cells})


def _for_reloads(state: Inference) -> set[int]:
    """Return the rows that the vehicles name as their depots for reloads."""
    cells = {cell for column in state.having("vehicles", "reload depots") for cell in column.cells}
    return _rows_of(state, {name for cell in cells for name in (cell, *names_of(cell))})


def _rows_of(state: Inference, names: Collection[Any]) -> set[int]:
    rows = map(StopIndex(state.names).get, names) if names else ()
    return {row for row in rows if row is not None}


def _pickups(state: Inference, table: Table, notices: Notices) -> list[int]:
    """Return the rows whose type says that their load is collected, if no column has pickups."""
    if state.having("stops", "pickup"):
        return []
    words = roles_of("stops")["pickup"].names
    pickups: set[int] = set()
    for column in state.having("stops", "type"):
        if rows := [row for row, text in enumerate(column.texts) if key_of(text) in words]:
            pickups.update(rows)
            notices.add(
                NoticeKind.ASSUMPTION,
                f"{table.place}: the load is a pickup where {column.header!r} says "
                f"{column.texts[rows[0]]!r}.",
            )
    return sorted(pickups)
