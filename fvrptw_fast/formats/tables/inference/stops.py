"""Finds which rows of the stops table are depots, and which are pickups."""

from collections.abc import Sequence

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import flag_of
from fvrptw_fast.formats.tables.ids import StopIndex
from fvrptw_fast.formats.tables.inference.columns import mostly
from fvrptw_fast.formats.tables.inference.meanings import roles_of
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.mapping import StopRows
from fvrptw_fast.formats.tables.table import Column, Table
from fvrptw_fast.formats.tables.vocabulary import key_of, mentions, says
from fvrptw_fast.model.notices import NoticeKind, Notices


def stop_rows(
    state: Inference, table: Table, stated_depot: str | None, notices: Notices, *, literal: bool
) -> StopRows:
    """Return what the rows are. `stated_depot` is the id that the settings sheet gives."""
    loads = state.having("stops", "demand", "pickup")
    loaded = [
        any(cell_type(column.cells[row]).value for column in loads)
        for row in range(len(table.rows))
    ]
    starts, reason = _start_depots(state, loaded, stated_depot)
    depots = sorted({*starts, *_named_by_vehicles(state, "end depot")})
    return StopRows(
        names=state.names,
        place=state.place,
        ids=_ids(state, literal),
        depots=depots,
        depots_reason=reason,
        home=starts[0] if len(starts) == 1 and len(depots) > 1 else None,
        pickups=_pickups(state, table, notices),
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


def _start_depots(
    state: Inference, loaded: Sequence[bool], stated: str | None
) -> tuple[list[int], str]:
    """Return the rows of the depots, but for those that are only ends, and the reason."""
    ids = state.names[0]
    based = _named_by_vehicles(state, "start depot")
    marked = _marked(state, loaded)
    if not marked and stated in ids.typed:
        marked = [ids.typed.index(stated)]
    if not marked:
        marked = [row for row, name in enumerate(ids.texts) if key_of(name) == "depot"]
    if marked:
        return sorted({*marked, *based}), ""
    if based:
        return sorted(based), "as the vehicles say"
    if (row := _called_like_a_depot(state.names, loaded)) is not None:
        return [row], ""
    return [0], "as it is the first"


def _marked(state: Inference, loaded: Sequence[bool]) -> list[int]:
    """Return the rows that a column of types marks as depots."""
    rows = set()
    for column in state.having("stops", "type"):
        for row, text in enumerate(column.texts):
            if mentions(column.header, "depot"):  # such as "is depot", over yes and no
                is_depot = bool(flag_of(text))
            else:  # a warehouse that has a load is a customer
                is_depot = key_of(text) == "depot" or (says(text, "depot") and not loaded[row])
            if is_depot:
                rows.add(row)
    return sorted(rows)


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
    cells = {cell for column in state.having("vehicles", role) for cell in column.cells}
    if not cells:
        return set()
    rows = map(StopIndex(state.names).get, cells)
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
