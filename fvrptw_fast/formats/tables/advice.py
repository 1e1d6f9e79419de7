"""Tells the planner what a column without a role may be, and how to say which.

Nothing here picks a role. A wrong one that the planner followed would give a wrong plan.
"""

from fvrptw_fast.display.wording import in_a_sentence
from fvrptw_fast.formats.tables.mapping import (
    KEEP,
    POINT_ROLES,
    UNCHECKED,
    ColumnMapping,
    TableMapping,
)
from fvrptw_fast.formats.tables.status_words import status_column
from fvrptw_fast.formats.tables.table import MISTAKES_SHOWN, Column, role_option
from fvrptw_fast.formats.tables.vocabulary import mentions, names_in, section, words_of
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.options import column_option, option


def _lacking_rule(kind: str, column: Column) -> str:
    """Return a sentence on the rule that the header hints at and the model lacks, or else ""."""
    if status_column(column.header, kind, column.texts):
        return "Only replan reads statuses."
    words = set(words_of(column.header))
    rules = section("lacking").get(kind, {})
    hinted = [
        rule for rule, names in rules.items() if any(words >= set(n) for n in names_in(names))
    ]
    return f"The model has no rule for {', nor for '.join(hinted)}." if hinted else ""


def options_for(table: TableMapping, column: Column) -> str:
    """Return what the column may be, in one or two sentences."""
    roles = ", ".join(table.columns[column].possible)
    fitting = f"Its cells would fit {roles}." if roles else "No free role fits its cells."
    return f"{_lacking_rule(table.table.kind, column)} {fitting}".lstrip()


def refuse_with_advice(table: TableMapping, column: Column, problem: str) -> None:
    """Note a mistake in a column's header, with the roles that it may have and their meanings."""
    table.table.refuse_header(column, f"{problem}. {options_for(table, column)}")
    table.table.mistakes.explain(
        f"Say what a column is, as in {role_option(column, 'ROLE')}, where ROLE is one of these:",
        {
            KEEP: "it sets no rule, and is only shown",
            UNCHECKED: "it sets a rule that the model lacks, and the verdict is to say so",
            **table.columns[column].possible,
        },
    )


def refuse_unchecked(mapping: ColumnMapping) -> None:
    """Raise an InputError that lists the unchecked columns, if there are any."""
    for table in mapping.tables.values():
        for column in table.unchecked:
            refuse_with_advice(
                table, column, f"is unchecked, which {option('strict', True)} forbids"
            )
    mapping.tables["stops"].table.mistakes.raise_any()


def notice_of_unchecked(mapping: ColumnMapping) -> str:
    """Return a notice on how to settle the unchecked columns, with a line for each."""
    lines = [
        "Unchecked columns play no part. If one sets a rule, give it a role with --column; "
        "fvrptw inspect says what the roles mean. If it sets none, give it the role keep."
    ]
    for table in mapping.tables.values():
        lines += [f"  {shown(c.header)}: {options_for(table, c)}" for c in table.unchecked]
    return "\n".join(lines[: MISTAKES_SHOWN + 1])


def check_capacity_is_given(mapping: ColumnMapping) -> None:
    """Raise an InputError if there is a vehicles table, and it has no capacities."""
    fleet = mapping.tables.get("vehicles")
    if fleet and not fleet.having("capacity"):
        headers = in_a_sentence([shown(column.header) for column in fleet.columns])
        raise InputError(
            f"{fleet.table.place}: the stops have loads, but there is no column 'capacity' among "
            f"{headers}; add one, name it with {column_option({'HEADER': 'capacity'})}, "
            f"or give all vehicles the same with {option('capacity', 'C')}"
        )


def check_places_are_given(mapping: ColumnMapping) -> None:
    """Raise an InputError if the stops have addresses or stray coordinates, and no roads."""
    stops = mapping.tables["stops"]
    is_placed = any(column.sample for column in stops.having(*POINT_ROLES))
    if is_placed or mapping.tables.keys() & {"travel", "distance"}:
        return
    place = stops.table.place
    if axes := [shown(c.header) for c in stops.unchecked if mentions(c.header, "axis")]:
        raise InputError(
            f"{place}: no column gives the stops' places beyond doubt; say which of "
            f"{in_a_sentence(axes)} do, as in {column_option({'HEADER': 'lat', 'OTHER': 'lon'})}"
        )
    if addresses := [shown(c.header) for c in stops.columns if mentions(c.header, "address")]:
        raise InputError(
            f"{place}: this program does not geocode, so it cannot find the places in "
            f"{in_a_sentence(addresses)}; add the columns lat and lon, in decimal degrees, "
            f"or give the times between the stops with {option('travel', 'FILE')}"
        )
