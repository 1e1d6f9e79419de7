"""Finds the table in a log of trips, and the roles of its columns."""

from fvrptw_fast.formats.tables.files.sheets import Sheet, TableFile
from fvrptw_fast.formats.tables.files.workbook import Workbook
from fvrptw_fast.formats.tables.inference.columns import decimal_marks_of, mostly
from fvrptw_fast.formats.tables.inference.headers import find_header, table_in
from fvrptw_fast.formats.tables.inference.meanings import Meaning, Rank, meanings_of, reason_for
from fvrptw_fast.formats.tables.inference.sheets import sheets_in
from fvrptw_fast.formats.tables.mapping import ColumnRole, TableMapping
from fvrptw_fast.formats.tables.table import Column, Mistakes
from fvrptw_fast.formats.tables.times import moment_of
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.limits import MAX_TRIPS
from fvrptw_fast.model.notices import Notices

_NO_ROLE = ColumnRole("", "a log has no use for it")


def infer_log_columns(file: TableFile, notices: Notices) -> TableMapping:
    """Return how to read a log of trips."""
    table = table_in(_sheet(file, notices), "log", Mistakes())
    claims = [
        (column, meaning)
        for column in table.columns
        for meaning in meanings_of(column.header, "log")
        if column.sample and _fits(column, meaning)
    ]
    uses: dict[Column, Meaning] = {}
    # A header such as "Start" may be a time or a place. Its cells can only vouch for the time.
    for column, meaning in sorted(claims, key=lambda claim: _preference(claim[1])):
        rival = next((other for other, use in uses.items() if use.role == meaning.role), None)
        if column in uses:
            continue
        if rival is None:
            uses[column] = meaning
        elif uses[rival][:3] == meaning[:3] and rival.cells != column.cells:
            problem = (
                f"and {shown(rival.header)} both give the {meaning.role}; rename or remove one"
            )
            table.refuse_header(column, problem)
    table.mistakes.raise_any()
    if all(use.role != "departure" for use in uses.values()):
        stamped = [c for c, use in uses.items() if use.role == "date" and _has_times_of_day(c)]
        uses |= {column: uses[column]._replace(role="departure") for column in stamped}
    roles = {c: ColumnRole(use.role, reason_for(use), use.unit) for c, use in uses.items()}
    decimal = decimal_marks_of(table, {c: "time" for c in uses if uses[c].role == "duration"})
    return TableMapping(table, {c: roles.get(c, _NO_ROLE) for c in table.columns}, decimal)


def _fits(column: Column, meaning: Meaning) -> bool:
    """Return whether the cells suit the role. Bare numbers are times only under a sure header."""
    if all(map(moment_of, column.sample)) and not _has_times_of_day(column):
        return meaning.role == "date"
    is_only_meaning = len(meanings_of(column.header, "log")) == 1
    return (
        not meaning.holds
        or mostly(column, *meaning.holds)
        or (is_only_meaning and meaning.rank <= Rank.NAMED)
    )


def _has_times_of_day(column: Column) -> bool:
    """Return whether any of the column's dates has a time other than midnight."""
    return any(moment and moment.minutes for moment in map(moment_of, column.sample))


def _preference(meaning: Meaning) -> tuple[bool, int, int]:
    return not meaning.holds, meaning.rank, meaning.order


def _sheet(file: TableFile, notices: Notices) -> Sheet:
    """Return a CSV file's sheet, or that of a workbook's whose header has most of a log's roles."""
    if isinstance(file.content, bytes):
        book = Workbook(str(file.path), file.content)
        sheets = map(book.sheet, book.visible or book.names)
        return max(sheets, key=lambda sheet: len(find_header(sheet, "log")[1]))
    lines = max(map(file.content.count, "\r\n"))
    if lines > MAX_TRIPS + 1:
        raise InputError(
            f"{file.path}: there are {lines:,} rows and the limit is {MAX_TRIPS:,}; "
            "keep the most recent days"
        )
    return sheets_in(file, ["log"], (), notices).tables["log"]
