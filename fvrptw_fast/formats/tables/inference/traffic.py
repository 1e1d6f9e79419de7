"""Finds a workbook's sheets of traffic and of road classes, and the roles of their columns."""

from collections.abc import Mapping

from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.files.sheets import Sheet
from fvrptw_fast.formats.tables.files.workbook import Workbook
from fvrptw_fast.formats.tables.inference.columns import mostly
from fvrptw_fast.formats.tables.inference.headers import find_header, table_in
from fvrptw_fast.formats.tables.inference.meanings import meanings_of
from fvrptw_fast.formats.tables.mapping import RoadClasses, TrafficMapping
from fvrptw_fast.formats.tables.table import Column, Mistakes, Table
from fvrptw_fast.formats.tables.vocabulary import says
from fvrptw_fast.model.errors import InputError, shown


def traffic_sheets(book: Workbook) -> dict[str, Sheet]:
    """Return the sheets "traffic" and "road classes", as far as the workbook has them.

    A sheet that only has the name is some other table.
    """
    found = {
        kind: book.sheet(name)
        for kind in ("traffic", "road classes")
        for name in reversed(book.names)
        if says(name.partition("(")[0], kind)
    }
    roles = find_header(found["traffic"], "traffic")[1] if "traffic" in found else set()
    has_factors = "factor" in roles or "road classes" in found
    return found if "from" in roles and has_factors else {}


def traffic_mapping(sheets: Mapping[str, Sheet], mistakes: Mistakes) -> TrafficMapping | None:
    """Return how to read the sheets of traffic, or None if there are none."""
    if "traffic" not in sheets:
        return None
    table = table_in(sheets["traffic"], "traffic", mistakes)
    if not table.rows:
        return None
    starts, *_ = _having(table, "traffic", "from")
    ends = next(iter(_having(table, "traffic", "to")), None)
    named = _having(table, "traffic", "factor")
    if "road classes" in sheets:
        others = [column for column in table.columns if column not in (starts, ends)]
        factors = [column for column in others if column in named or mostly(column, "number")]
        if not factors:
            raise InputError(f"{table.place}: add a column of factors for each class of road")
        classes = _road_classes(sheets["road classes"], mistakes)
        return TrafficMapping(table, starts, ends, factors, classes)
    if len(named) > 1:
        raise InputError(
            f"{table.place}: {shown(named[0].header)} and {shown(named[1].header)} are both "
            "factors; keep one, or add a sheet 'road classes' with the columns from, to and class"
        )
    return TrafficMapping(table, starts, ends, named, None)


def _having(table: Table, kind: str, role: str) -> list[Column]:
    def has_role(column: Column) -> bool:
        return any(meaning.role == role for meaning in meanings_of(column.header, kind)[:1])

    return list(filter(has_role, table.columns))


def _road_classes(sheet: Sheet, mistakes: Mistakes) -> RoadClasses:
    """Return the layout of a list with from, to and class, or else of a matrix with ids."""
    if {"from", "to", "class"} <= find_header(sheet, "road classes")[1]:
        table = table_in(sheet, "road classes", mistakes)
        origins, targets, classes = (
            _having(table, "road classes", role)[0] for role in ("from", "to", "class")
        )
        return RoadClasses(table, origins, targets, [classes])
    header = next(k for k, row in enumerate(sheet.rows) if any(map(text_of, row)))
    table = Table(sheet, "road classes", list(map(text_of, sheet.rows[header])), header, mistakes)
    return RoadClasses(table, table.columns[0], None, table.columns[1:])
