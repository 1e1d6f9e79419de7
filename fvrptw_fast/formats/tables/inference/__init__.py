"""All guessing about tables. What comes out of it is a column mapping, and nothing else.

The steps are: find the sheets, then their headers and footers, then the role and the unit of each
column, and last the depots and the dates. An ambiguous column stops the command.
"""

from collections.abc import Mapping
from itertools import product

from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.tables.advice import refuse_with_advice
from fvrptw_fast.formats.tables.files.sheets import TableFile
from fvrptw_fast.formats.tables.inference.dates import calendar_of
from fvrptw_fast.formats.tables.inference.headers import table_in
from fvrptw_fast.formats.tables.inference.log import infer_log_columns
from fvrptw_fast.formats.tables.inference.meanings import meanings_of, roles_of
from fvrptw_fast.formats.tables.inference.proposal import propose_roles, table_mapping
from fvrptw_fast.formats.tables.inference.sheets import kind_of_file, sheets_in
from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.inference.stops import stop_rows
from fvrptw_fast.formats.tables.mapping import (
    KEEP,
    OWN_PREFIX,
    UNCHECKED,
    ColumnMapping,
    TableMapping,
)
from fvrptw_fast.formats.tables.table import Mistakes
from fvrptw_fast.formats.tables.vocabulary import keys, mentions, words_of
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.notices import Notices
from fvrptw_fast.model.options import column_option

__all__ = [
    "infer_columns",
    "infer_log_columns",
    "infer_plan_columns",
    "kind_of_file",
    "propose_roles",
    "roles_named_by",
    "roles_of",
]


def infer_columns(
    files: Mapping[str, TableFile], options: ReadOptions, notices: Notices
) -> ColumnMapping:
    """Return how to read an instance's tables.

    `files` has the main file under "stops", and any others under their kind of table.
    """
    tables, sheets, state, settings, depots, traffic = propose_roles(files, options, notices)
    _check_settled(state, tables)
    calendar = calendar_of(state, notices)
    stops = stop_rows(state, tables["stops"].table, depots, settings, notices)
    given = {**settings.columns, **options.columns}
    settled = {h.removeprefix(OWN_PREFIX) for h, role in given.items() if role != UNCHECKED}
    return ColumnMapping(
        tables=tables,
        stops=stops,
        units=state.units,
        clock=state.clock,
        calendar=calendar,
        literal=settings.is_literal,
        fills_gaps=settings.fills_gaps or options.roads is not None,
        settings=settings.values,
        unchecked_elsewhere=[
            *(name for name in settings.unchecked if name not in settled),
            *(name for name, role in sheets.items() if role != KEEP),
        ],
        traffic=traffic,
    )


def infer_plan_columns(file: TableFile, notices: Notices) -> TableMapping:
    """Return how to read a plan table."""
    table = table_in(sheets_in(file, ["plan"], (), notices).tables["plan"], "plan", Mistakes())
    state = Inference({"plan": table.columns}, {"plan": {}})
    claims = [(c, meaning) for c in table.columns for meaning in meanings_of(c.header, "plan")]
    for column, meaning in sorted(claims, key=lambda claim: claim[1].order):
        rivals = state.having("plan", meaning.role).values()
        if not rivals:
            state.uses["plan"][column] = meaning
        elif any(rival.order == meaning.order for rival in rivals):
            problem = f"repeats the column {meaning.role!r}; rename or remove one"
            table.refuse_header(column, problem)
    return table_mapping(state, table, None)


def roles_named_by(header: str, kind: str) -> set[str]:
    """Return the roles that a header alone suggests in this kind of table.

    Reports and writers ask this of the user's own columns. Beside the vocabulary's roles there are
    three that change no plan: "driver", "plate" and "date".
    """
    roles = {meaning.role for meaning in meanings_of(header, kind)}
    words = words_of(header)
    # As in "Driver", "Drivers" and "Driver's name".
    drivers = product(keys("driver"), ("", "s"), ("", *keys("name"), *keys("key")))
    if "".join(words) in map("".join, drivers):
        roles.add("driver")
    if mentions(header, "plate"):
        roles.add("plate")
    if words and words[-1] in keys("date"):
        roles.add("date")
    return roles


def _check_settled(state: Inference, tables: Mapping[str, TableMapping]) -> None:
    """Raise an InputError if any column is in doubt, or if none names the stops."""
    for kind, column, message, has_mend in state.doubts:
        if has_mend:
            tables[kind].table.refuse_header(column, message)
        else:
            refuse_with_advice(tables[kind], column, message)
    stops = tables["stops"].table
    stops.mistakes.raise_any()
    if not state.names:
        raise InputError(
            f"{stops.place}: there is no column 'id' among {shown(', '.join(stops.headers))}; "
            f"add one with each stop's name, or add {column_option({'HEADER': 'id'})}"
        )
