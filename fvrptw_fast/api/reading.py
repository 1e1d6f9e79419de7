"""`read`, `example` and `read_plan`: from a file to an instance or a plan."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from fvrptw_fast.evaluation.plans import build_plan, chance_constraint_for
from fvrptw_fast.formats.draft import ReadOptions, given_roles
from fvrptw_fast.formats.files import PathLike, as_path
from fvrptw_fast.formats.reading import EXAMPLES, read_instance, read_stated_plan
from fvrptw_fast.model.errors import flag, one_of
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import option
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.travel import spread_factors
from fvrptw_fast.roads import is_address, without_secrets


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
    is_table = isinstance(vehicles, str | os.PathLike)
    files = {"travel": travel, "distance": distance, "vehicles": vehicles if is_table else None}
    tables = {kind: as_path(file, option(kind)) for kind, file in files.items() if file is not None}
    count: Any = None if is_table else vehicles
    columns = list(columns) if isinstance(columns, Iterator) else columns
    options = ReadOptions(
        spread=None if spread is None else spread_factors(spread),
        rounding=rounding,
        count=count,
        capacity=capacity,
        speed=speed,
        detour=detour,
        roads=None if roads is None else _road_source(roads),
        traffic=traffic,
        progress=flag(option("progress"), progress),
        encoding=encoding,
        columns=given_roles(columns),
        tables=tables,
    )
    keywords = {
        "spread": spread,
        "rounding": rounding,
        "capacity": capacity,
        "speed": speed,
        "detour": detour,
        "vehicles": count,
        "encoding": encoding,
        "columns": columns,
        "roads": None if roads is None else without_secrets(str(roads)),
        "traffic": traffic,
    } | tables
    recorded = {name: _plain(value) for name, value in keywords.items() if value is not None}
    return read_instance(path, replace(options, keywords=recorded))


def _road_source(roads: PathLike) -> str:
    """Return an address, or an absolute path: routes are drawn later, perhaps from elsewhere."""
    is_server = isinstance(roads, str) and is_address(roads)
    return str(roads if is_server else as_path(roads, option("roads")).absolute())


def _plain(value: Any) -> Any:
    """Return a keyword's value as JSON can hold it."""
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
