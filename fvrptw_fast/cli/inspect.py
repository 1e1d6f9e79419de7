"""`fvrptw inspect`: how some files are read, and a file of their columns' roles."""

import json
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fvrptw_fast.api.reading import read_options
from fvrptw_fast.api.writing import checked_ending
from fvrptw_fast.cli.output import OK, output
from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.files import as_path, check_writable, matching, write_bytes
from fvrptw_fast.formats.inspection import Inspection, inspect_input, sorted_into_tables
from fvrptw_fast.formats.plan_options import OF_ROADS
from fvrptw_fast.formats.tables.mapping_file import mapping_text
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.report.inspection import inspection_document, inspection_text

ENDINGS = (".toml", ".txt")


def inspect(options: Namespace, keywords: Mapping[str, Any]) -> int:
    """Show the files' columns and totals, and return the exit status.

    `keywords` are those of `read`. No roads are asked for, as they change no column.
    """
    paths = [path for name in options.instance for path in matching(name)]
    instances, tables = sorted_into_tables(paths, options.encoding)
    if twice := [kind for kind in tables if keywords[kind] is not None]:
        raise InputError(
            f"{tables[twice[0]]} is a {twice[0]} table, and so is --{twice[0]}; give one"
        )
    reading = read_options({**keywords, **tables, **dict.fromkeys(OF_ROADS)})
    inspections = [inspect_input(path, reading) for path in instances]
    if options.out:
        _write_roles(inspections, as_path(options.out), reading)
    if options.json:
        documents = list(map(inspection_document, inspections))
        output(json.dumps(documents[0] if len(documents) == 1 else documents) + "\n")
    else:
        output("\n".join(map(inspection_text, inspections)))
    if options.strict and any(found.unchecked or found.error for found in inspections):
        raise InputError("--strict forbids what is unchecked or still to be settled; see above")
    return OK


def _write_roles(inspections: Sequence[Inspection], path: Path, reading: ReadOptions) -> None:
    found, *others = inspections
    if others or not found.tables:
        raise InputError(
            "--out writes the roles of one stops table; give just one, with its tables"
        )
    checked_ending(path, ENDINGS)
    check_writable(path, [Path(found.path), *reading.tables.values()])
    data = mapping_text(found.tables, found.sheets, found.given_depots).encode(errors="replace")
    if path.exists():
        is_the_source = reading.stored is not None and path.samefile(reading.stored.path)
        if not is_the_source and path.read_bytes() != data:
            raise InputError(
                f"{path}: this file has other roles, which would be lost; "
                f"build on them with --columns {path}, or choose another name"
            )
    write_bytes(path, data)
