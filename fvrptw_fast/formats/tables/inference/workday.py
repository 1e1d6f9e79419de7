"""Settles the columns that mean something only beside others, such as those of breaks."""

from collections import Counter
from typing import Any

from fvrptw_fast.formats.tables.cell_types import cell_type
from fvrptw_fast.formats.tables.cells import flag_of, is_blank
from fvrptw_fast.formats.tables.ids import loosely
from fvrptw_fast.formats.tables.inference.meanings import Rank, meanings_of, roles_of
from fvrptw_fast.formats.tables.inference.state import Doubt, Inference
from fvrptw_fast.formats.tables.mapping import (
    BREAK_ROLES,
    PICKUP_POINT_ROLES,
    PICKUP_ROLES,
    PICKUP_WINDOW_ROLES,
    UNCHECKED,
    WINDOW_ROLES,
)
from fvrptw_fast.formats.tables.table import Column, role_option
from fvrptw_fast.formats.tables.vocabulary import key_of, mentions

_FOR_THE_DAY = ("fixed_cost", "max_duration", "max_distance", "max_stops")


def settle_workday(state: Inference) -> None:
    """Take a role from each column that lacks what it needs beside it, so that it is unchecked."""
    _settle_shipment_numbers(state)
    _settle_second_ends(state)
    if not _sequences_have_vehicles(state):
        reason = "not each of its numbers is a place of its own on one named vehicle"
        state.drop_guesses("stops", ["sequence"], reason)
    if "vehicles" in state.uses:
        _number_breaks(state)
        _drop_partial_breaks(state)
        _doubt_figures_by_trip(state)


def collecting_rows(state: Inference) -> list[int]:
    """Return the rows of the stops that have a pickup, by their type or by their load."""
    words = roles_of("stops")["pickup"].names
    marks = [[key_of(text) in words for text in c.texts] for c in state.having("stops", "type")]
    for column in state.having("stops", "pickup"):
        marks.append([bool(cell_type(cell).value) for cell in column.cells])
    return [row for row, found in enumerate(zip(*marks, strict=True)) if any(found)]


def _settle_shipment_numbers(state: Inference) -> None:
    """Decide whether a column such as "Shipment" pairs its rows, or only names them."""
    uses = state.uses["stops"]
    collecting = collecting_rows(state)
    for column in state.columns["stops"]:
        meanings = {meaning.role: meaning for meaning in meanings_of(column.header, "stops")}
        if "shipment" not in meanings or (column in uses and uses[column].rank == Rank.GIVEN):
            continue
        if _ties_rows(column) and any(column.texts[row] for row in collecting):
            uses[column] = meanings["shipment"]._replace(reason="it ties a pickup to another row")
        elif column in state.having("stops", "shipment"):
            state.drop("stops", [column], "none of its rows is a pickup")


def _ties_rows(column: Column) -> bool:
    """Return whether the column has some name twice, or is too empty to name each row."""
    counts = Counter(column.texts)
    return 2 * counts.pop("", 0) > len(column.texts) or 2 in counts.values()


def _settle_second_ends(state: Inference) -> None:
    """Keep the roles such as "pickup open" only if the rows plainly have two ends."""

    def is_filled(*roles: str) -> bool:
        return any(column.sample for column in state.having("stops", *roles))

    if is_filled(*PICKUP_POINT_ROLES):
        return
    has_two_windows = is_filled(*PICKUP_WINDOW_ROLES) and is_filled(*WINDOW_ROLES)
    if not has_two_windows or collecting_rows(state):
        state.drop_guesses("stops", PICKUP_ROLES, "nothing else shows that a row has two ends")


def _sequences_have_vehicles(state: Inference) -> bool:
    """Return whether each row with a sequence number has a place of its own on one vehicle."""
    naming = [column for column in state.having("stops", "vehicles") if column.sample]
    places = [
        (_only_vehicle_called(state, naming[0].cells[row]) if naming else None, loosely(cell))
        for column in state.having("stops", "sequence")
        for row, cell in enumerate(column.cells)
        if cell_type(cell).value
    ]
    return len(set(places)) == len(places) and all(vehicle is not None for vehicle, _ in places)


def _only_vehicle_called(state: Inference, cell: Any) -> int | None:
    """Return the row of the vehicles that the cell names, if that is one vehicle and no more."""
    if "vehicles" not in state.uses or is_blank(cell):
        return None
    name = loosely(cell)
    for column in [*state.having("vehicles", "id", "start depot"), *state.unused("vehicles")]:
        if rows := [row for row, own in enumerate(column.texts) if loosely(own) == name]:
            counts = [count.cells[rows[0]] for count in state.having("vehicles", "count")]
            is_single = all(is_blank(count) or flag_of(count) for count in counts)
            return rows[0] if len(rows) == 1 and is_single else None
    return None


def _number_breaks(state: Inference) -> None:
    """Number breaks such as "Coffee break" and "Lunch" from left to right, if they would clash."""
    uses = state.having("vehicles", *BREAK_ROLES)
    if len({use.slot for use in uses.values()}) == len(uses):
        return
    number = 0
    roles: set[str] = set()  # of the break that is being gathered
    for column in sorted(uses, key=lambda column: column.index):
        role = "break" if uses[column].role == "break start" else uses[column].role
        if role in roles or not roles:
            number += 1
            roles = set()
        roles.add(role)
        state.uses["vehicles"][column] = uses[column]._replace(number=number)


def _drop_partial_breaks(state: Inference) -> None:
    """Take the roles from the columns of a break that lacks its time of day, or its length."""
    uses = state.having("vehicles", *BREAK_ROLES)
    for number in {use.number for use in uses.values()}:
        own = {column: use for column, use in uses.items() if use.number == number}
        roles = {use.role for use in own.values()}
        has_length = bool(roles & {"break end", "break duration"})
        if "break" not in roles and not ("break start" in roles and has_length):
            guessed = [column for column, use in own.items() if use.rank != Rank.GIVEN]
            state.drop("vehicles", guessed, "a break needs both its time of day and its length")


def _doubt_figures_by_trip(state: Inference) -> None:
    """Doubt a column such as "Cost per trip", as the model has that only for a whole day."""
    if not any(column.sample for column in state.having("vehicles", "max trips", "max_reloads")):
        return
    for column, use in state.having("vehicles", *_FOR_THE_DAY).items():
        if use.rank != Rank.GIVEN and column.sample and mentions(column.header, "trip"):
            problem = (
                f"is for each trip, and the {use.role} counts all of a vehicle's trips together; "
                f"add {role_option(column, use.role)} to take it so, "
                f"or else {role_option(column, UNCHECKED)}"
            )
            state.doubts.append(Doubt("vehicles", column, problem, has_mend=True))
