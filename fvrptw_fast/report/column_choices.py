"""Shows how an input is read, with the roles that a planner can choose for each column."""

from collections.abc import Iterator

from fvrptw_fast.display.wording import without_flags
from fvrptw_fast.formats.inspection import Inspection
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.tables.advice import options_for
from fvrptw_fast.formats.tables.inference import roles_of
from fvrptw_fast.formats.tables.mapping import KEEP, MOMENT_ROLES, UNCHECKED, TableMapping
from fvrptw_fast.formats.tables.mapping_file import column_names, role_text
from fvrptw_fast.report.inspection import examples_of, totals_of

_WITHOUT_A_ROLE = {
    KEEP: "only a note, which sets no rule",
    UNCHECKED: "a rule that the plan cannot keep, as its verdict will say",
}
_UNITS_OF_TIME = ("s", "min", "h")


def choices_document(found: Inspection) -> Json:
    """Return the tables with their columns, and what has been made of them."""
    tables = [
        {"kind": kind, "place": table.table.place, "columns": list(_columns(table))}
        for kind, table in found.tables.items()
        if not table.matrix
    ]
    if found.sheets:
        sheets = [_unused_sheet(name, role) for name, role in found.sheets.items()]
        tables.append({"kind": "unused sheets", "place": found.path, "columns": sheets})
    return {
        "tables": tables,
        "totals": list(totals_of(found)),
        "notices": list(map(without_flags, found.notices)),
        "error": found.error,
    }


def _columns(table: TableMapping) -> Iterator[Json]:
    """Yield each column. Its `key` is the name by which a role is given to it."""
    kind = table.table.kind
    for name, (column, role) in zip(column_names(table), table.columns.items(), strict=True):
        fitting = {
            text.replace("NAME", column.header): meaning for text, meaning in role.possible.items()
        }
        choices = _WITHOUT_A_ROLE | fitting | dict(_roles(kind))
        if role.role:
            meaning = roles_of(kind)[role.role].meaning if role.role in roles_of(kind) else ""
            choices = {role_text(role): meaning} | choices
        yield {
            "key": f"{kind}:{name}",
            "header": column.header,
            "values": examples_of(column),
            "role": role_text(role),
            "reason": options_for(table, column) if role.is_unchecked else role.reason,
            "choices": list(choices.items()),
        }


def _roles(kind: str) -> Iterator[tuple[str, str]]:
    """Yield each role of a kind of table with its meaning, and its other forms."""
    for name, role in roles_of(kind).items():
        yield name, role.meaning
        if role.units == ("time",) and name not in MOMENT_ROLES:
            yield from ((f"{name} ({unit})", role.meaning) for unit in _UNITS_OF_TIME)
        if role.numbered:
            yield f"{name} 2", f"{role.meaning}, a second time"


def _unused_sheet(name: str, role: str) -> Json:
    return {
        "key": name,
        "header": name,
        "values": [],
        "role": role,
        "reason": "it is none of the tables that a plan is made from",
        "choices": list(_WITHOUT_A_ROLE.items()),
    }
