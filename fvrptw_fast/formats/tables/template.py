"""An instance as a workbook: a template to fill in, which reads back as the same instance."""

import csv
import datetime as dt
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from fvrptw_fast.display.wording import MINUTES_A_DAY
from fvrptw_fast.formats.instance_writer import implied_by_coordinates
from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.files.seal import seal
from fvrptw_fast.formats.tables.files.sheets import Row
from fvrptw_fast.formats.tables.files.xlsx_writer import write_workbook
from fvrptw_fast.formats.tables.inference.meanings import OWN_PREFIX
from fvrptw_fast.formats.tables.reading.entries import NO_VEHICLE
from fvrptw_fast.formats.tables.reading.travel_cells import CLOSED_WORD
from fvrptw_fast.formats.tables.settings import WORKBOOK_FORMATS
from fvrptw_fast.formats.tables.vocabulary import unit_called
from fvrptw_fast.model.arrays import Integers, row_blocks
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import format_version, has_later_rules
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import demands_of, penalty_of, pickups_of, windows_of
from fvrptw_fast.model.travel import Estimates
from fvrptw_fast.model.vehicle import extra_columns
from fvrptw_fast.model.windows import Window

Columns = dict[str, Sequence[Any]]  # by header

MOST_AS_LIST = 200  # customers; beyond, matrices are far smaller
MOST_AS_MATRIX = 1_500  # customers; beyond, the workbook could unpack past the limit
LATEST_TIME_CELL = 1_000 * MINUTES_A_DAY
_MEASURES = {
    "load": ("demand", "pickup", "capacity"),
    "time": ("open", "close", "service", "loading", "max_duration", "low", "mode", "high", "time"),
    "distance": ("x", "y", "max_distance", "distance"),
}


def write_template(instance: Instance, file: BinaryIO) -> None:
    sheets: dict[str, Iterable[Row]] = {"stops": _stops(instance), "vehicles": _vehicles(instance)}
    estimates = instance.estimates if instance.coordinates is not None else None
    is_large = instance.n_customers > MOST_AS_LIST
    if is_large and not estimates and implied_by_coordinates(instance):
        estimates = Estimates()
    if estimates and (known := _known_roads(instance, estimates)):
        sheets["travel"] = known
    elif instance.n_customers > MOST_AS_MATRIX:
        raise InputError(
            f"a workbook holds the roads of at most {MOST_AS_MATRIX:,} customers, "
            f"and there are {instance.n_customers:,}; write .json instead"
        )
    elif is_large:
        estimates = None
        sheets["travel"] = _matrix(instance, times=True)
        sheets["distance"] = _matrix(instance, times=False)
    else:
        estimates = None
        pairs = np.argwhere(~np.eye(len(instance.ids), dtype=bool))
        sheets["travel"] = _travel_list(instance, pairs, pairs)
    write_workbook(file, {**sheets, "settings": _settings(instance, estimates)})
    seal(file)


def _settings(instance: Instance, estimates: Estimates | None) -> Iterator[Row]:
    yield "setting", "value"
    yield "format", WORKBOOK_FORMATS[2 if estimates else format_version(instance)]
    yield "name", instance.name
    yield "alpha", instance.alpha
    if instance.date:
        yield "date", instance.date.isoformat()
    yield "depot", instance.ids[0]
    if estimates:
        yield "speed", estimates.speed
        yield "detour", estimates.detour
        yield "spread", estimates.spread and ", ".join(map(text_of, map(float, estimates.spread)))
        if estimates.rounding != "none":
            yield "rounding", estimates.rounding


def time_cell(instance: Instance, time: float) -> Any:
    if not instance.clock or time == math.inf:
        return time
    if time == int(time) < LATEST_TIME_CELL:
        length = dt.timedelta(minutes=time)
        return (dt.datetime.min + length).time() if time < MINUTES_A_DAY else length
    return f"{time!r}{'0' * (f'{time!r}'[-4:-3] == '.')} min"


def list_cell(names: Sequence[str]) -> str:
    text = io.StringIO()
    plain = all(name == name.strip() != NO_VEHICLE for name in names)
    csv.writer(text, quoting=csv.QUOTE_MINIMAL if plain else csv.QUOTE_ALL).writerow(names)
    return text.getvalue().removesuffix("\r\n")


def _with_unit(instance: Instance, header: str) -> str:
    for measured, name in instance.units.items():
        unit = unit_called(name, measured)
        is_implied = (measured, name) == ("distance", "km") and instance.geographic
        is_implied |= measured == "time" and instance.clock
        if unit and not is_implied and header.rstrip(" 0123456789") in _MEASURES[measured]:
            return f"{header} ({unit.name})"
    return header


def _rows(instance: Instance, columns: Columns) -> Iterator[Row]:
    yield [_with_unit(instance, header) for header in columns]
    yield from zip(*columns.values(), strict=True)


def _loads(instance: Instance, what: str, amounts: Iterable[Iterable[Any]]) -> Columns:
    headers = (f"{what}: {dimension}" if dimension else what for dimension in instance.dimensions)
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
    if has_later_rules(instance):
        columns["is depot"] = ["yes" * (node < instance.depots) for node in nodes]
        columns |= _loads(instance, "pickup", pickups_of(instance).tolist())
        columns["penalty"] = [penalty_of(instance, node) for node in nodes]
        columns["skills"] = [list_cell(names) for names in instance.skills or [()] * len(nodes)]
        columns["vehicles"] = [
            "" if names is None else list_cell(names) or NO_VEHICLE
            for names in instance.allowed_vehicles or [None] * len(nodes)
        ]
    columns |= {OWN_PREFIX + name: column for name, column in instance.extras.items()}
    return _rows(instance, columns)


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
    if has_later_rules(instance):
        columns["start depot"] = [vehicle.start for vehicle in fleet]
        columns["end depot"] = [vehicle.end for vehicle in fleet]
        columns["returns"] = ["yes" if vehicle.returns else "no" for vehicle in fleet]
        columns["skills"] = [list_cell(vehicle.skills) for vehicle in fleet]
        columns |= fields("max_duration", "max_distance", "max_stops", "distance_cost", "time_cost")
    columns |= {OWN_PREFIX + name: column for name, column in extra_columns(fleet).items()}
    return _rows(instance, columns)


def _known_roads(instance: Instance, estimates: Estimates) -> Iterator[Row] | None:
    """The list of what is not as estimated. None if that is too long."""
    assert instance.coordinates is not None
    distance = instance.distance
    measured = estimates.distances(instance.coordinates, geographic=instance.geographic) != distance
    timed = np.zeros_like(measured)
    for rows in row_blocks(len(distance)):
        timed[rows] = (estimates.times(distance[rows])[:] != times_of(instance)[rows]).any(axis=2)
    if (measured | timed).sum() > MOST_AS_LIST**2:
        return None
    # One direction alone would be read as both.
    return _travel_list(instance, *(np.argwhere(each | each.T) for each in (measured, timed)))


def _travel_list(instance: Instance, measured: Integers, timed: Integers) -> Iterator[Row]:
    """With the distances of some pairs, and the times of some."""
    yield [_with_unit(instance, name) for name in ("from", "to", "distance", "low", "mode", "high")]
    with_length, with_time = (set(map(tuple, pairs.tolist())) for pairs in (measured, timed))
    for pair in sorted(with_length | with_time):
        figures = [float(instance.distance[pair]) if pair in with_length else None]
        figures += times_of(instance)[pair].tolist() if pair in with_time else [None] * 3
        is_closed = instance.distance[pair] == math.inf
        yield [
            *(instance.ids[node] for node in pair),
            *([CLOSED_WORD] * 4 if is_closed else figures),
        ]


def _matrix(instance: Instance, *, times: bool) -> Iterator[Row]:
    def cell(value: Any) -> Any:
        low, mode, high = value if times else (value,) * 3
        if high == math.inf:
            return CLOSED_WORD
        return mode if low == high else f"({low!r}; {mode!r}; {high!r})"

    yield [_with_unit(instance, "time" if times else "distance"), *instance.ids]
    for name, row in zip(
        instance.ids, times_of(instance) if times else instance.distance, strict=True
    ):
        yield [name, *map(cell, row.tolist())]
