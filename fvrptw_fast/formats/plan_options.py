"""The options that a plan was made under, and how they differ from those it is judged under."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import PurePath
from typing import Any, NamedTuple

from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.tables.files.sheets import Row
from fvrptw_fast.model.errors import shown
from fvrptw_fast.roads import is_address

READING = (  # the keywords of `read` that shape the problem
    *("vehicles", "travel", "distance", "roads", "traffic", "spread", "rounding"),
    *("capacity", "speed", "detour", "encoding", "columns", "depot", "height", "weight", "ferries"),
    "trips",
)
OF_ROADS = ("roads", "traffic", "height", "weight", "ferries")
FILES = ("vehicles", "travel", "distance", "roads", "columns", "trips")  # these may name one


class PlanOptions(NamedTuple):
    """What a plan file records of how it was made. None is for what it does not record."""

    reading: Mapping[str, Any] | None = None
    alpha: float | None = None
    arithmetic: str | None = None


def options_in_json(document: Json) -> PlanOptions:
    """Return the options that decoded plan JSON records."""
    run = document.get("run")
    reading = (run if isinstance(run, dict) else document).get("read_options")
    return PlanOptions(_known(reading), document.get("alpha"), document.get("arithmetic"))


def options_in_totals(rows: Iterable[Row]) -> PlanOptions:
    """Return the options that the sheet of a plan workbook's totals records."""
    totals = {row[0]: row[1] for row in rows if len(row) > 1}
    with suppress(KeyError, TypeError, ValueError, RecursionError):
        reading = _known(json.loads(totals["read_options"]))
        return PlanOptions(reading, totals.get("alpha"), totals.get("arithmetic"))
    return PlanOptions()


def _known(reading: object) -> dict[str, Any] | None:
    if not isinstance(reading, dict):
        return None
    return {name: reading[name] for name in READING if reading.get(name) is not None}


def changed_options(made_with: Mapping[str, Any], judged_with: Mapping[str, Any]) -> list[str]:
    """Return a sentence on each reading option that differs."""
    sentences = []
    for name in READING:
        then, now = (as_flags(name, given.get(name)) for given in (made_with, judged_with))
        if sorted(then) != sorted(now):
            made = f"with {' '.join(then)}" if then else "without it"
            judged = f"with {' '.join(now)}" if now else "without it"
            sentence = f"It was made {made}, and is judged here {judged}."
            sentences.append(
                sentence if then else f"It is judged here {judged}, but was made {made}."
            )
    return sentences


def as_flags(name: str, value: Any) -> list[str]:
    """Return a keyword's value as the command line gives it. A file goes by its name alone."""
    if value is None:
        return []
    if isinstance(value, Mapping):
        value = [f"{header}={role}" for header, role in value.items()]
    items = value if isinstance(value, list) else [value]
    if name == "ferries":
        return [] if value else ["--no-ferries"]
    if name == "spread":
        return [f"--spread {','.join(map(shown, items))}"]
    return [_flag(name, item) for item in items]


def _flag(name: str, item: Any) -> str:
    if not isinstance(item, str):
        return f"--{name} {shown(item)}"
    if name == "columns" and "=" in item:
        return f"--column {shown(item)}"
    is_file = name in FILES and not is_address(item)
    return f"--{name} {shown(PurePath(item).name if is_file else item)}"
