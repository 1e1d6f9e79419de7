"""An instance as a workbook: a template to fill in, which reads back as the same instance."""

import math
from collections.abc import Iterator
from typing import Any, BinaryIO

from fvrptw_fast.formats.clock import exact_clock
from fvrptw_fast.formats.instance_writer import implied_by_coordinates
from fvrptw_fast.formats.tables.instance_tables import WORKBOOK_FORMAT
from fvrptw_fast.formats.tables.roads import CLOSED_WORD
from fvrptw_fast.formats.tables.sheets import Row
from fvrptw_fast.formats.tables.stops import EXTRA_PREFIX
from fvrptw_fast.formats.tables.xlsx_writer import write_workbook
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance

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
        ["format", WORKBOOK_FORMAT],
        ["name", instance.name],
        ["alpha", instance.alpha],
        ["depot", instance.ids[0]],
    ]
    write_workbook(file, {**sheets, "settings": settings})


def time_cell(instance: Instance, time: float) -> Any:
    if not instance.clock or time == math.inf:
        return time
    return exact_clock(time) or f"{time!r}{'0' * (f'{time!r}'[-4:-3] == '.')} min"


def _stops(instance: Instance) -> Iterator[Row]:
    points = instance.coordinates
    axes = [] if points is None else ["lat", "lon"] if instance.geographic else ["x", "y"]
    extras = [EXTRA_PREFIX + name for name in instance.extras]
    yield ["id", "demand", "open", "close", "service", *axes, *extras]
    for node, name in enumerate(instance.ids):
        yield [
            name,
            float(instance.demand[node]),
            *(time_cell(instance, time) for time in instance.window[node].tolist()),
            float(instance.service[node]),
            *([] if points is None else points[node].tolist()),
            *(column[node] for column in instance.extras.values()),
        ]


def _vehicles(instance: Instance) -> Iterator[Row]:
    yield ["id", "count", "capacity", "fixed_cost", "loading", "open", "close"]
    for vehicle in instance.vehicles:
        capacity = "unlimited" if vehicle.capacity == math.inf else vehicle.capacity
        shift = [time_cell(instance, time) for time in vehicle.window]
        yield [vehicle.id, vehicle.count, capacity, vehicle.fixed_cost, vehicle.loading, *shift]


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
