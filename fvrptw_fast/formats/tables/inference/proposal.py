"""Finds the tables in some files, and proposes a role for each of their columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.tables.files.sheets import Sheet, TableFile
from fvrptw_fast.formats.tables.inference.columns import decimal_marks_of, holds_only_flags
from fvrptw_fast.formats.tables.inference.depots import add_missing_depots
from fvrptw_fast.formats.tables.inference.footers import drop_footers
from fvrptw_fast.formats.tables.inference.headers import table_in
from fvrptw_fast.formats.tables.inference.matrices import Matrix, find_matrix, is_matrix
from fvrptw_fast.formats.tables.inference.meanings import Rank, meanings_of, reason_for, roles_of
from fvrptw_fast.formats.tables.inference.roles import find_roles
from fvrptw_fast.formats.tables.inference.sheets import instance_sheets
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.inference.traffic import traffic_mapping
from fvrptw_fast.formats.tables.inference.unchecked import is_descriptive, possible_roles
from fvrptw_fast.formats.tables.inference.units import weigh_units
from fvrptw_fast.formats.tables.mapping import (
    PLACE,
    UNCHECKED,
    ColumnRole,
    TableMapping,
    TrafficMapping,
)
from fvrptw_fast.formats.tables.settings import Settings, read_settings
from fvrptw_fast.formats.tables.status_words import status_column
from fvrptw_fast.formats.tables.table import Column, Mistakes, Table
from fvrptw_fast.formats.tables.vocabulary import key_of
from fvrptw_fast.model.errors import InputError, located
from fvrptw_fast.model.limits import (
    MAX_CUSTOMERS,
    MAX_DEPOTS,
    check_customer_count,
    check_vehicle_type_count,
)
from fvrptw_fast.model.notices import Notices

_ROADS = ("travel", "distance")
_NO_ROLE = "neither its header nor its cells suggest a role"
_DESCRIPTIVE = "it only describes its row"


class Proposal(NamedTuple):
    """The roles of all columns, some of which may still be in doubt."""

    tables: dict[str, TableMapping]  # by kind
    sheets: dict[str, str]  # "keep" or "unchecked" for each unused sheet, as "sheet NAME"
    state: Inference
    settings: Settings
    depots: list[str]  # the ids of those that the user gives
    traffic: TrafficMapping | None


def propose_roles(
    files: Mapping[str, TableFile], options: ReadOptions, notices: Notices
) -> Proposal:
    """Return the tables with a role or a reason for each column, and raise no error for a doubt.

    `files` has the main file under "stops", and any others under their kind of table.
    """
    mistakes = Mistakes()
    sheets, spare = instance_sheets(files, options.roles_in("stops"), notices)
    settings = _settings(sheets.get("settings"), mistakes)
    given = {**settings.columns, **options.columns}
    stored = options.stored.sheets if options.stored else {}
    spare_roles = {name: given.pop(name, stored.get(name, UNCHECKED)) for name in spare}
    options = replace(options, columns=given)
    lists = _find_lists(sheets, options, mistakes, notices)

    def roles_with(labels: Sequence[Any]) -> Inference:
        with located(files["stops"].path):
            return find_roles(
                {kind: table.columns for kind, table in lists.items()},
                given,
                stored=options.stored,
                labels=labels,
                literal=settings.is_literal,
                has_capacity=options.capacity is not None,
            )

    # A depot's new row needs the roles, and a matrix needs all the rows.
    roads = {kind: sheets[kind] for kind in _ROADS if kind in sheets}
    depots: list[str] = []
    if options.depots and (state := roles_with(())).names:
        with located(lists["stops"].place):
            depots = add_missing_depots(state, lists["stops"], options.depots, [*roads.values()])
    matrices = {
        kind: find_matrix(sheet, kind, lists["stops"], mistakes)
        for kind, sheet in roads.items()
        if kind not in lists
    }
    state = roles_with([label for matrix in matrices.values() for label in matrix.labels])
    for kind, matrix in matrices.items():
        state.uses[kind] = {matrix.layout.whole: matrix.meaning}
    by_speed = options.speed is not None or "speed" in settings.values
    fills_gaps = settings.fills_gaps or options.roads is not None
    weigh_units(state, by_speed=by_speed, fills_gaps=fills_gaps)

    tables = lists | {kind: matrix.table for kind, matrix in matrices.items()}
    mapped = {
        kind: table_mapping(state, tables[kind], matrices.get(kind))
        for kind in ("stops", "vehicles", *_ROADS)
        if kind in tables
    }
    if options.has_statuses:
        mapped = {kind: _with_statuses(table) for kind, table in mapped.items()}
    return Proposal(mapped, spare_roles, state, settings, depots, traffic_mapping(sheets, mistakes))


def _with_statuses(mapping: TableMapping) -> TableMapping:
    """Return the mapping with no column of statuses unchecked."""
    roles = dict(mapping.columns)
    for column in mapping.unchecked:
        if status_column(column.header, mapping.table.kind, column.texts):
            roles[column] = replace(roles[column], is_unchecked=False)
    return replace(mapping, columns=roles)


def _settings(sheet: Sheet | None, mistakes: Mistakes) -> Settings:
    if sheet is None:
        return Settings({}, {}, [], fills_gaps=False)
    table = table_in(sheet, "settings", mistakes)
    columns = {
        m.role: c for c in reversed(table.columns) for m in meanings_of(c.header, "settings")
    }
    if columns.keys() != {"setting", "value"}:
        raise InputError(f"{table.place}: it needs the columns 'setting' and 'value'; add them")
    return read_settings(table, columns["setting"], columns["value"])


def _find_lists(
    sheets: Mapping[str, Sheet], options: ReadOptions, mistakes: Mistakes, notices: Notices
) -> dict[str, Table]:
    """Return the table in each sheet that is no matrix."""
    tables: dict[str, Table] = {}
    roads = [sheets[kind] for kind in _ROADS if kind in sheets]
    for kind in (kind for kind in ("stops", "vehicles", *_ROADS) if kind in sheets):
        given = options.roles_in(kind)
        if kind in _ROADS and is_matrix(sheets[kind], given):
            continue
        tables[kind] = table_in(sheets[kind], kind, mistakes, given)
        if kind == "stops":
            _check_size(tables[kind])
        drop_footers(tables[kind], roads if kind == "stops" else [], notices)
        if kind == "vehicles":
            with located(tables[kind].place):
                check_vehicle_type_count(len(tables[kind].rows))
    return tables


def _check_size(stops: Table) -> None:
    with located(stops.place):
        if len(stops.rows) > MAX_CUSTOMERS + MAX_DEPOTS:
            check_customer_count(len(stops.rows) - 1)
        if not stops.rows:
            raise InputError(
                "there are no stops below the header; list the depot and the customers"
            )


def table_mapping(state: Inference, table: Table, matrix: Matrix | None) -> TableMapping:
    """Return the table with the role that the inference has reached for each column."""
    if matrix:
        whole = matrix.layout.whole
        roles = {whole: _role(state, table.kind, whole)}
        return TableMapping(table, roles, matrix.decimal, matrix.layout)
    decimal = decimal_marks_of(table, {c: use.role for c, use in state.uses[table.kind].items()})
    return TableMapping(table, {c: _role(state, table.kind, c) for c in table.columns}, decimal)


def _role(state: Inference, kind: str, column: Column) -> ColumnRole:
    use = state.uses[kind].get(column)
    if use is None:
        descriptive = is_descriptive(state, kind, column)
        return ColumnRole(
            role="",
            reason=state.dropped.get(column, _DESCRIPTIVE if descriptive else _NO_ROLE),
            is_carried=True,
            is_descriptive=descriptive,
            is_unchecked=bool(column.sample) and not descriptive,
            possible=possible_roles(state, kind, column),
        )
    roles = roles_of(kind)
    # Among real prices, the default of 1 for each unit of distance would be a guess.
    is_stored_name = column in state.stored and key_of(column.header) != key_of(use.role)
    is_real_price = use.role == "distance_cost" and (use.rank > Rank.OWN_NAME or is_stored_name)
    return ColumnRole(
        role=use.role,
        reason=reason_for(use),
        unit=use.unit,
        base=use.base,
        measures=(use.role in roles and roles[use.role].units) or (),
        number=use.number,
        dimension=use.dimension,
        # A stop's type may mark the depot, and still tell a driver something.
        is_carried=use.role == PLACE or (use.role == "type" and not holds_only_flags(column)),
        must_be_filled=is_real_price and bool(column.sample),
    )
