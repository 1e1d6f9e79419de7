"""Shows how an input is read, as text and as JSON."""

from collections.abc import Iterator

from fvrptw_fast.display.tables import aligned
from fvrptw_fast.display.wording import (
    amount_text,
    counted,
    in_a_sentence,
    listed,
    printable,
    shortened,
)
from fvrptw_fast.formats.inspection import Inspection, Totals
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.plan_json import finite
from fvrptw_fast.formats.tables.advice import options_for
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.mapping import (
    KEEP,
    UNCHECKED,
    WINDOW_ROLES,
    ColumnRole,
    TableMapping,
)
from fvrptw_fast.formats.tables.table import Column
from fvrptw_fast.model.errors import shown

EXAMPLES = 3
LONGEST_EXAMPLE = 24
_NO_LIMIT = 1e100


def inspection_document(found: Inspection) -> Json:
    """Return all that was found, as JSON can hold it."""
    return {
        "file": found.path,
        "tables": [
            {"kind": kind, "place": table.table.place, "columns": _columns(table)}
            for kind, table in found.tables.items()
        ],
        "depots": list(found.depots),
        "customers": found.customers,
        "demand": found.demand,
        "pickup": found.pickup,
        "vehicles": found.vehicles,
        "capacity": {name: finite(total) for name, total in found.capacity.items()},
        "unchecked": list(found.unchecked),
        "error": found.error or None,
    }


def _columns(table: TableMapping) -> list[Json]:
    return [
        {
            "header": column.header,
            "role": role.slot or (UNCHECKED if role.is_unchecked else KEEP),
            "unit": _unit(role),
            "reason": role.reason,
            "values": examples_of(column),
        }
        for column, role in table.columns.items()
    ]


def _unit(role: ColumnRole) -> str:
    """Return the unit of the column's figures, or else the dimension or the skill that it has."""
    if role.unit:
        return role.unit.name
    return role.base.name if role.base and role.role not in WINDOW_ROLES else role.dimension


def examples_of(column: Column) -> list[str]:
    """Return the first few of the column's different values."""
    texts = list(dict.fromkeys(map(text_of, column.sample)))[:EXAMPLES]
    return [shortened(text, LONGEST_EXAMPLE) for text in texts]


def inspection_text(found: Inspection) -> str:
    """Return a table of each table's columns, then the totals, and what is still to be settled."""
    lines = []
    for kind, table in found.tables.items():
        rows = [
            (c["header"], c["role"], c["unit"], " | ".join(c["values"]), c["reason"])
            for c in _columns(table)
        ]
        lines.append(f"{table.table.place}: the {kind} table")
        lines += [
            f"  {line}" for line in aligned([("column", "role", "unit", "values", "reason"), *rows])
        ]
        lines += [*_advice(table), ""]
    lines += totals_of(found)
    lines += found.notices
    if found.unchecked:
        names = in_a_sentence([shown(name) for name in found.unchecked])
        lines.append(f"A plan would take no account of {names}.")
    if found.error:
        lines.append(f"This must be settled before solving: {found.error}")
    return "".join(f"{printable(line)}\n" for line in "\n".join(lines).split("\n"))


def _advice(table: TableMapping) -> Iterator[str]:
    """Yield the roles that each unchecked column could take, and then what those mean."""
    meanings: dict[str, str] = {}
    for column in table.unchecked:
        yield f"  {shown(column.header)} is unchecked. {options_for(table, column)}"
        meanings |= table.columns[column].possible
    yield from (f"    {role} = {meaning}" for role, meaning in meanings.items())


def totals_of(found: Inspection) -> Iterator[str]:
    """Yield a line on the depots, the customers, the loads and the fleet, as far as known."""
    if found.customers is not None:
        depots = listed([shown(depot) for depot in found.depots], 20)
        yield f"{counted(len(found.depots), 'depot')}: {depots}"
        yield counted(found.customers, "customer")
    if found.demand:
        yield f"Total demand: {_amounts(found.demand)}"
    if any(found.pickup.values()):
        yield f"Total pickup: {_amounts(found.pickup)}"
    if found.vehicles is not None:
        yield f"Total capacity: {_amounts(found.capacity)}, in {counted(found.vehicles, 'vehicle')}"


def _amounts(totals: Totals) -> str:
    texts = (
        amount_text(total, name) if total < _NO_LIMIT else f"unlimited {name}".rstrip()
        for name, total in totals.items()
    )
    return ", ".join(texts) or "0"
