"""Reads instances and plans. A file's content decides its format, not its name."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from fvrptw_fast.evaluation.plans import build_plan, chance_constraint_for
from fvrptw_fast.formats.completion import complete
from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.draft import Draft, ReadOptions
from fvrptw_fast.formats.files import PathLike, as_path, is_workbook, read_bytes
from fvrptw_fast.formats.instance_reader import read_instance_json
from fvrptw_fast.formats.plan_json import read_plan_json
from fvrptw_fast.formats.sol import looks_like_sol, read_sol
from fvrptw_fast.formats.solomon import looks_like_solomon, read_solomon
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.formats.vrplib.file import looks_like_vrplib
from fvrptw_fast.formats.vrplib.reader import read_vrplib
from fvrptw_fast.model.errors import InputError, located, one_of, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.notices import Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.roads import is_address, without_secrets

_EXAMPLES = Path(__file__).parent.parent / "examples"
EXAMPLES = {path.stem: path for path in sorted(_EXAMPLES.glob("*.json"))}
_START = 20_000  # characters that are enough to tell the format


def example(name: str = "zheng-liu-18") -> Instance:
    """A bundled instance: zheng-liu-18, zheng-liu-18-tight, bakery or wholesaler."""
    return read(EXAMPLES[one_of("example", name, EXAMPLES)])


def read(
    path: PathLike,
    *,
    spread: Sequence[float] | None = None,
    rounding: str | None = None,
    vehicles: int | PathLike | None = None,
    capacity: float | None = None,
    travel: PathLike | None = None,
    distance: PathLike | None = None,
    speed: float | None = None,
    detour: float | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | Iterable[str] | None = None,
    roads: PathLike | None = None,
    traffic: float | None = None,
    progress: bool = False,
) -> Instance:
    """Read instance JSON, a Solomon or VRPLIB file, a stops table, a workbook or an example.

    The keywords mirror the command's options. `vehicles` is a number or a vehicles table.
    `columns` gives roles by header, as in `{"Deliver after": "open"}`. `roads` is a map
    file or an OSRM server's address, and `progress` shows how asking it goes. Whatever had to be
    assumed is in the instance's `notices`.
    """
    file = as_path(path)
    if str(path) in EXAMPLES and not file.is_file():
        file = EXAMPLES[str(path)]
    fleet, count = (vehicles, None) if isinstance(vehicles, str | os.PathLike) else (None, vehicles)
    source = None if roads is None else _road_source(roads)
    options = ReadOptions(
        spread, rounding, count, capacity, speed, detour, source, traffic, bool(progress)
    )
    given = {"travel": travel, "distance": distance, "vehicles": fleet}
    companions = {role: as_path(other) for role, other in given.items() if other is not None}
    columns = list(columns) if isinstance(columns, Iterator) else columns
    keywords: dict[str, Any] = {
        "spread": spread,
        "rounding": rounding,
        "capacity": capacity,
        "speed": speed,
        "detour": detour,
        "vehicles": count,
        "encoding": encoding,
        "columns": columns,
        "roads": roads and without_secrets(str(roads)),
        "traffic": traffic,
    }
    notices = Notices()
    decoder = Decoder(encoding, notices)
    with located(path):
        content = _content(file, decoder)
        draft = _read_text(content, file) if isinstance(content, str) else None
        if draft and companions:
            keyword, table = next(iter(companions.items()))
            raise InputError(
                f"{option(keyword)} names the table {shown(table)}, which goes with a stops "
                "table only; "
                "leave it out, or convert this file to .xlsx and edit that"
            )
        if draft and columns:
            raise InputError(f"{option('columns')} goes with a stops table only; leave it out")
    if draft is None:
        from fvrptw_fast.formats.tables.files.loading import instance_sheets
        from fvrptw_fast.formats.tables.inference.given import given_roles
        from fvrptw_fast.formats.tables.instance_tables import read_tables

        told = given_roles(columns)
        sheets = instance_sheets(file, content, companions, decoder, told, notices)
        with decoder.admitting_a_guess():
            draft, options = read_tables(file, sheets, told, options, notices)
        del sheets
    del content
    with located(path):
        recorded = {k: _plain(v) for k, v in (keywords | companions).items() if v is not None}
        return complete(draft, options, file.absolute(), recorded, notices)


def _road_source(roads: PathLike) -> str:
    """Routes are drawn from it later, perhaps from another working folder."""
    is_server = isinstance(roads, str) and is_address(roads)
    return str(roads if is_server else as_path(roads).absolute())


def _plain(value: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else min(float(value), 1e308)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(map(_plain, value))
    return str(value)


def read_plan(
    path: PathLike,
    instance: Instance,
    *,
    alpha: float | None = None,
    arithmetic: str = "triangular",
) -> Plan:
    """Read the routes of plan JSON, a .sol file or a plan table, and evaluate them afresh."""
    chance = chance_constraint_for(instance, alpha, arithmetic)
    return build_plan(instance, read_stated_plan(path, instance).itineraries, chance)


def read_stated_plan(path: PathLike, instance: Instance, encoding: str | None = None) -> StatedPlan:
    file = as_path(path)
    notices = Notices()
    with located(path):
        content = _content(file, Decoder(encoding, notices))
        if isinstance(content, str) and _is_json(content, file):
            return read_plan_json(content, instance)
        if isinstance(content, str) and (
            file.suffix.lower() == ".sol" or looks_like_sol(content[:200])
        ):
            return read_sol(content, instance)
    from fvrptw_fast.formats.tables.files.loading import load_sheets
    from fvrptw_fast.formats.tables.reading.plan import read_plan_table

    stated = read_plan_table(load_sheets(file, content, ["plan"], notices)["plan"], instance)
    return replace(stated, notices=Notices(notices + stated.notices))


def _content(file: Path, decoder: Decoder) -> bytes | str:
    """A workbook's bytes, or any other file's text."""
    data = read_bytes(file)
    return data if is_workbook(data) else decoder.text(data)


def _is_json(text: str, file: Path) -> bool:
    return text[:_START].lstrip().startswith("{") or file.suffix.lower() == ".json"


def _read_text(text: str, file: Path) -> Draft | None:
    """None for a table."""
    start = text[:_START]
    if _is_json(text, file):
        return read_instance_json(text, file.stem)
    if looks_like_solomon(start):
        return read_solomon(text, file.stem)
    if looks_like_vrplib(start) or file.suffix.lower() in (".vrp", ".vrptw"):
        return read_vrplib(text, file.stem)
    if file.suffix.lower() not in (".csv", ".tsv") and not set(start) & set(",;\t|"):
        raise InputError(
            "the format is unknown; give instance JSON, a Solomon or VRPLIB file, or a stops table"
        )
    return None
