"""The sheet in which a plan workbook keeps its plan JSON.

The other sheets are for people, who see times to the minute and may edit them. Planning again
needs the plan exactly as it was made.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress

from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.tables.files.sheets import Row

RECORD_SHEET = "record"
_HEADER = "The plan as it was made, for fvrptw replan. Leave this sheet as it is."
_PIECE = 30_000  # characters, which one cell can hold


def record_rows(document: Json) -> Iterator[Row]:
    """Yield the sheet's header, and a row for each piece of the document's text."""
    yield [_HEADER]
    text = json.dumps(document)
    for first in range(0, len(text), _PIECE):
        yield [f"[{text[first : first + _PIECE]}]"]  # the brackets guard spaces at either end


def recorded_in(rows: Iterable[Row]) -> Json | None:
    """Return the document in the sheet's rows, or None if someone has changed them."""
    pieces = (str(row[0])[1:-1] for row in rows if row and row[0] != _HEADER)
    with suppress(ValueError, RecursionError):
        document = json.loads("".join(pieces))
        if isinstance(document, dict) and isinstance(document.get("routes"), list):
            return document
    return None
