"""An instance as a workbook: a template to fill in, which reads back as the same instance."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO

from fvrptw_fast.formats.clock import exact_clock
from fvrptw_fast.formats.instance_writer import implied_by_coordinates
from fvrptw_fast.formats.tables.fleet_columns import (
    EXTRA_PREFIX,
    NO_VEHICLE,
    list_cell,
    load_header,
)
from fvrptw_fast.formats.tables.instance_tables import WORKBOOK_FORMATS
from fvrptw_fast.formats.tables.roads import CLOSED_WORD
from fvrptw_fast.formats.tables.sheets import Row
from fvrptw_fast.formats.tables.xlsx_writer import write_workbook
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import format_version
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import demands_of, penalty_of, pickups_of, windows_of
from fvrptw_fast.model.windows import Window

Columns = dict[str, Sequence[Any]]  # by header

MOST_AS_LIST = 200  # customers; beyond, matrices are far smaller
MOST_AS_MATRIX = 1_500  # customers; beyond, the workbook could unpack past the limit


def write_template(instance: Instance, file: BinaryIO) -> None:
    sheets = {"stops": _stops(instance), "vehicles": _vehicles(instance)}
    if instance.n_customers <= MOST_AS_LIST:
        sheets["travel"] = _travel_list(instance)
    elif not implied_by_coordinates(instance):
        if instance.n_customers > MOST_AS_MATRIX:
            raise InputError(
                f"a workbook holds the roads of at most {MOST_AS_MATRIX:,} customers, "
                "and there are "
                f"{instance.n_customers:,}; write .json instead"
            )
        sheets["travel"] = _matrix(instance, times=True)
        sheets["distance"] = _matrix(instance, times=False)
    settings: list[Row] = [
        ["setting", "value"],
        ["format", WORKBOOK_FORMATS[format_version(instance)]],
        ["name", instance.name],
        ["alpha", instance.alpha],
        ["depot", instance.ids[0]],
    ]
    write_workbook(file, {**sheets, "settings": settings})


def time_cell(instance: Instance, time: float) -> Any:
    if not instance.clock or time == math.inf:
        return time
    return exact_clock(time) or f"{time!r}{'0' * (f'{time!r}'[-4:-3] == '.')} min"


def _rows(columns: Columns) -> Iterator[Row]:
    yield list(columns)
    yield from zip(*columns.values(), strict=True)


def _loads(instance: Instance, what: str, amounts: Iterable[Iterable[Any]]) -> Columns:
    headers = (load_header(what, dimension) for dimension in instance.dimensions)
    return dict(zip(headers, zip(*amounts, strict=True), strict=True))


def _windows(instance: Instance, offered: Sequence[Sequence[Window]]) -> Columns:
    columns: Columns = {}
    for rank in range(max(map(len, offered))):
        for side, name in enumerate(("open", "close")):
            columns[f"{name} {rank + 1}" if rank else name] = [
                time_cell(instance, windows[rank][side]) if rank < len(windows) else ""
                for windows in offered
            ]
    return columns


def _stops(instance: Instance) -> Iterator[Row]:
    nodes = range(len(instance.ids))
    columns: Columns = {"id": instance.ids}
    columns |= _loads(instance, "demand", demands_of(instance).tolist())
    columns |= _windows(instance, [windows_of(instance, node) for node in nodes])
    columns["service"] = instance.service.tolist()
    if instance.coordinates is not None:
        axes = ("lat", "lon") if instance.geographic else ("x", "y")
        columns |= zip(axes, instance.coordinates.T.tolist(), strict=True)
    if format_version(instance) > 1:
        columns["is depot"] = ["yes" * (node < instance.depots) for node in nodes]
        columns |= _loads(instance, "pickup", pickups_of(instance).tolist())
        columns["penalty"] = [penalty_of(instance, node) for node in nodes]
        columns["skills"] = [list_cell(names) for names in instance.skills or [()] * len(nodes)]
        columns["vehicles"] = [
            "" if names is None else list_cell(names) or NO_VEHICLE
            for names in instance.allowed_vehicles or [None] * len(nodes)
        ]
    columns |= {EXTRA_PREFIX + name: column for name, column in instance.extras.items()}
    return _rows(columns)


def _vehicles(instance: Instance) -> Iterator[Row]:
    fleet = instance.vehicles

    def fields(*names: str) -> Columns:
        return {name: [getattr(vehicle, name) for vehicle in fleet] for name in names}

    capacities = [
        [
            "unlimited" if most == math.inf else most
            for most in capacities_of(v, instance.dimensions)
        ]
        for v in fleet
    ]
    columns = fields("id", "count") | _loads(instance, "capacity", capacities)
    columns |= fields("fixed_cost", "loading") | _windows(instance, [[v.window] for v in fleet])
    if format_version(instance) > 1:
        columns["start depot"] = [vehicle.start for vehicle in fleet]
        columns["end depot"] = [vehicle.end for vehicle in fleet]
        columns["returns"] = ["yes" if vehicle.returns else "no" for vehicle in fleet]
        columns["skills"] = [list_cell(vehicle.skills) for vehicle in fleet]
        columns |= fields("max_duration", "max_distance", "max_stops", "distance_cost", "time_cost")
    return _rows(columns)


def _travel_list(instance: Instance) -> Iterator[Row]:
    yield ["from", "to", "distance", "low", "mode", "high"]
    for origin, start in enumerate(instance.ids):
        roads = zip(
            instance.distance[origin].tolist(), instance.travel_time[origin].tolist(), strict=True
        )
        for end, (length, time) in zip(instance.ids, roads, strict=True):
            if end != start:
                yield [start, end, *([length, *time] if length < math.inf else [CLOSED_WORD] * 4)]


def _matrix(instance: Instance, *, times: bool) -> Iterator[Row]:
    def cell(value: Any) -> Any:
        low, mode, high = value if times else (value,) * 3
        if high == math.inf:
            return CLOSED_WORD
        return mode if low == high else f"({low!r}; {mode!r}; {high!r})"

    yield ["", *instance.ids]
    for name, row in zip(
        instance.ids, instance.travel_time if times else instance.distance, strict=True
    ):
        yield [name, *map(cell, row.tolist())]
