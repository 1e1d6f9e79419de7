"""Writes and reads the file in which a person can keep and edit the roles of the columns."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.draft import StoredRoles, given_depots
from fvrptw_fast.formats.files import read_bytes
from fvrptw_fast.formats.tables.advice import options_for
from fvrptw_fast.formats.tables.cells import column_letters
from fvrptw_fast.formats.tables.mapping import KEEP, LOADS, UNCHECKED, ColumnRole, TableMapping
from fvrptw_fast.model.errors import InputError, located, shown, suggestion
from fvrptw_fast.model.notices import Notices

FORMAT = "fvrptw-columns/1"
MAX_BYTES = 1 << 20
_SECTIONS = ("stops", "vehicles", "travel", "distance", "sheets")
_HEADING = """\
# The role of each column, for --columns. Change the text after the = where it is wrong.
# "keep" is for a column that sets no rule. An "unchecked" one is named in every verdict, and so is
# one that is not listed here. A role may have a unit, as in "service (s)" or "demand (t)".
"""


def mapping_text(
    tables: Mapping[str, TableMapping], sheets: Mapping[str, str], depots: Sequence[str]
) -> str:
    """Return the file's text. `sheets` has the role of each unused sheet, by its name."""
    lines = [_HEADING, f"format = {_quoted(FORMAT)}"]
    if depots:
        lines.append(f"depot = [{', '.join(map(_quoted, depots))}]")
    for kind, table in tables.items():
        if not table.matrix:
            lines += ["", f"[{kind}]", *_entries(table)]
    if sheets:
        named = {name.removeprefix("sheet "): role for name, role in sheets.items()}
        lines += ["", "[sheets]", *(f"{_quoted(n)} = {_quoted(r)}" for n, r in named.items())]
    return "\n".join(lines) + "\n"


def role_text(role: ColumnRole) -> str:
    """Return a column's role as the user would give it, with its unit or its dimension."""
    if not role.role:
        return UNCHECKED if role.is_unchecked else KEEP
    implied = role.base.name if role.base else "load"
    if role.dimension and (role.role not in LOADS or role.dimension != implied):
        return f"{role.role}: {role.dimension}"
    # A unit that only the cells state has no size, and must not count for bare numbers.
    if role.unit and (role.unit.size or role.unit.name == role.unit.kind):
        return f"{role.slot} ({role.unit.name})"
    return role.slot


def column_names(table: TableMapping) -> list[str]:
    """Return what to call each column in giving it a role: its header, or else its letter."""
    headers = [" ".join(column.header.casefold().split()) for column in table.columns]
    uses = Counter(headers)
    return [
        f"column {column_letters(column.index)}" if uses[header] > 1 else column.header
        for column, header in zip(table.columns, headers, strict=True)
    ]


def _entries(table: TableMapping) -> Iterator[str]:
    meanings: dict[str, str] = {}
    for name, (column, role) in zip(column_names(table), table.columns.items(), strict=True):
        # A column that is empty today may hold a rule tomorrow.
        is_open = not role.role and not column.sample and not role.is_descriptive
        line = f"{_quoted(name)} = {_quoted(UNCHECKED if is_open else role_text(role))}"
        if role.is_unchecked:
            line += f"  # {options_for(table, column)}"
            meanings |= role.possible
        yield line
    yield from (f"#   {role} = {meaning}" for role, meaning in meanings.items())


def _quoted(text: str) -> str:
    """Return the text as a string of TOML, whose escapes are JSON's."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def read_mapping_file(path: Path) -> StoredRoles:
    """Return the roles that the file states."""
    with located(path):
        document = _parsed(Decoder(None, Notices()).text(read_bytes(path, MAX_BYTES)))
        if (stated := document.pop("format", None)) != FORMAT:
            problem = "is missing" if stated is None else f"is {shown(stated)}"
            raise InputError(f'format {problem}; this version reads format = "{FORMAT}"')
        depots = given_depots(document.pop("depot", None))
        sections = {name: _section(name, entries) for name, entries in document.items()}
    sheets = {f"sheet {name}": role for name, role in sections.pop("sheets", {}).items()}
    return StoredRoles(path, sections, sheets, depots)


def _parsed(text: str) -> dict[str, Any]:
    try:
        lines = re.split(r"\r*\n|\r", text.replace("\xa0", " "))
        return tomllib.loads("\n".join("" if line.startswith("```") else line for line in lines))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f'this is no file of roles: {error}; write each line as in "Weight" = "demand", with '
            "straight double quotes, or have fvrptw inspect write the file anew"
        ) from None


def _section(name: str, entries: object) -> dict[str, str]:
    if name not in _SECTIONS or not isinstance(entries, dict):
        raise InputError(
            f"{shown(name)} is no table{suggestion(name, _SECTIONS)}; put each column under one "
            f"of {', '.join(f'[{section}]' for section in _SECTIONS)}"
        )
    for header, role in entries.items():
        choices = (KEEP, UNCHECKED) if name == "sheets" else ()
        if not isinstance(role, str) or not role.strip() or (choices and role not in choices):
            raise InputError(
                f'[{name}]: {shown(header)} is {shown(role)}; give a role in quotes, as in "{KEEP}"'
            )
    return {header: role.strip() for header, role in entries.items()}
