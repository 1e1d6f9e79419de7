"""Writes an instance as a workbook that can be edited, and that reads back as the same instance."""

import csv
import datetime as dt
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, BinaryIO

import numpy as np

from fvrptw_fast.display.wording import MINUTES_A_DAY
from fvrptw_fast.formats.draft import Load
from fvrptw_fast.formats.instance_writer import implied_by_coordinates
from fvrptw_fast.formats.tables.cells import CLOSED_WORD, text_of
from fvrptw_fast.formats.tables.files.seal import seal
from fvrptw_fast.formats.tables.files.sheets import Row
from fvrptw_fast.formats.tables.files.xlsx_writer import write_workbook
from fvrptw_fast.formats.tables.mapping import MOMENT_ROLES, OWN_PREFIX, slot_of
from fvrptw_fast.formats.tables.reading.entries import NO_VEHICLE
from fvrptw_fast.formats.tables.settings import WORKBOOK_FORMATS
from fvrptw_fast.formats.tables.vocabulary import unit_called
from fvrptw_fast.model.arrays import Integers, row_blocks
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import format_version, problem_version
from fvrptw_fast.model.fields import Field, FieldType, Measure, leading_with
from fvrptw_fast.model.instance import NODE_FIELDS, Instance, pairing_of, times_of, traffic_of
from fvrptw_fast.model.limits import MAX_COLUMNS
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.lookups import entries_of, windows_of
from fvrptw_fast.model.travel import Estimates
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS, extra_columns
from fvrptw_fast.model.windows import Window

Columns = dict[str, Sequence[Any]]  # by header

MOST_AS_LIST = 200  # customers; beyond, matrices are far smaller
MOST_AS_MATRIX = 1_500  # customers; beyond, the workbook could unpack past the limit
LATEST_TIME_CELL = 1_000 * MINUTES_A_DAY


def write_template(instance: Instance, file: BinaryIO) -> list[str]:
    """Write the instance as a workbook, and say which of the user's own cells were cut short.

    The workbook has only those roads that its settings do not imply.
    """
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
    sheets |= _traffic_sheets(instance)
    cut = write_workbook(file, {**sheets, "settings": _settings(instance, estimates)})
    own = {*instance.extras, *extra_columns(instance.vehicles)}
    for cell in cut:
        if cell.header.removeprefix(OWN_PREFIX) not in own:  # so the problem itself would change
            raise InputError(f"{cell}; shorten it, or write .json instead")
    seal(file)
    return [str(cell) for cell in cut]


def _traffic_sheets(instance: Instance) -> dict[str, Iterable[Row]]:
    """Return the sheet of factors and, if there are classes of road, a matrix of those."""
    traffic = traffic_of(instance)
    if traffic is None:
        return {}
    periods = zip(traffic.starts, traffic.factors.T.tolist(), strict=True)
    rows = [[_time_cell(instance, start), *factors] for start, factors in periods]
    if traffic.road_class is None:
        return {"traffic": [["from", "factor"], *rows]}
    if instance.n_customers > MOST_AS_MATRIX or len(traffic.factors) >= MAX_COLUMNS:
        raise InputError(
            f"a workbook holds fewer than {MAX_COLUMNS:,} classes of road, and those of at most "
            f"{MOST_AS_MATRIX:,} customers; write .json instead"
        )
    header = ["from", *(f"class {number}" for number in range(len(traffic.factors)))]
    classes = zip(instance.ids, traffic.road_class.tolist(), strict=True)
    matrix = [["class", *instance.ids], *([name, *row] for name, row in classes)]
    return {"traffic": [header, *rows], "road classes": matrix}


def _settings(instance: Instance, estimates: Estimates | None) -> Iterator[Row]:
    yield "setting", "value"
    least_version = 2 if estimates else 1
    yield "format", WORKBOOK_FORMATS[max(format_version(instance), least_version)]
    yield "name", instance.name
    yield "alpha", instance.alpha
    if instance.date:
        yield "date", instance.date.isoformat()
    yield "depot", instance.ids[0]
    yield from (("unchecked", name) for name in instance.unchecked)
    if estimates:
        yield "speed", estimates.speed
        yield "detour", estimates.detour
        yield "spread", estimates.spread and ", ".join(map(text_of, map(float, estimates.spread)))
        if estimates.rounding != "none":
            yield "rounding", estimates.rounding


def _time_cell(instance: Instance, time: float) -> Any:
    """Return a time as a time cell, or as text where such a cell would lose precision."""
    if not instance.clock or time == math.inf:
        return time
    if time == int(time) and time < LATEST_TIME_CELL:
        length = dt.timedelta(minutes=time)
        return (dt.datetime.min + length).time() if time < MINUTES_A_DAY else length
    text = repr(time)
    if text[-4:-3] == ".":  # exactly three decimals could be read as a group of thousands
        text += "0"
    return f"{text} min"


def _list_cell(names: Sequence[str]) -> str:
    """Return names as one cell, quoted where the reader would otherwise split or change them."""
    text = io.StringIO()
    plain = all(name == name.strip() and name != NO_VEHICLE for name in names)
    csv.writer(text, quoting=csv.QUOTE_MINIMAL if plain else csv.QUOTE_ALL).writerow(names)
    return text.getvalue().removesuffix("\r\n")


def _with_unit(instance: Instance, header: str, measure: Measure | None) -> str:
    """Return the header with the instance's unit, unless the reader will know that anyway."""
    if measure is None or measure not in instance.units:
        return header
    name = instance.units[measure]
    if measure is Measure.TIME and instance.clock:
        return header
    if measure is Measure.DISTANCE and instance.geographic and name == "km":
        return header
    unit = unit_called(name, measure)
    return f"{header} ({unit.name})" if unit else header


def _windows(instance: Instance, offered: Sequence[Sequence[Window]]) -> Columns:
    """Return a column of openings and one of closes for each row's first window, and so on."""
    columns: Columns = {}
    for rank in range(max(map(len, offered))):
        for side, name in enumerate(("open", "close")):
            header = _with_unit(instance, f"{name} {rank + 1}" if rank else name, Measure.TIME)
            columns[header] = [
                _time_cell(instance, windows[rank][side]) if rank < len(windows) else ""
                for windows in offered
            ]
    return columns


def _breaks(instance: Instance, fleet: Sequence[Sequence[Break]]) -> Columns:
    """Return three columns for each vehicle's first break, and so on."""

    def cells(rest: Break) -> list[Any]:
        return [*(_time_cell(instance, time) for time in rest.window), rest.duration]

    columns: Columns = {}
    for rank in range(max(map(len, fleet))):
        rows = [cells(breaks[rank]) if rank < len(breaks) else [""] * 3 for breaks in fleet]
        roles = ("break start", "break latest", "break duration")
        for role, column in zip(roles, zip(*rows, strict=True), strict=True):
            columns[_with_unit(instance, slot_of(role, rank + 1), Measure.TIME)] = column
    return columns


def _shipments(instance: Instance) -> Columns:
    """Return the columns that give each shipment in the row of its origin."""
    if not instance.shipments:
        return {}
    partner, is_origin, change = pairing_of(instance)
    ends = zip(partner.tolist(), is_origin, strict=True)
    columns: Columns = {"shipment to": [instance.ids[to] if sends else "" for to, sends in ends]}
    for name, loads in zip(instance.dimensions, change.T.tolist(), strict=True):
        plain = _with_unit(instance, "shipment load", Measure.LOAD)
        columns[f"shipment load: {name}" if name else plain] = [
            max(load, 0) or "" for load in loads
        ]
    return columns


def _stops(instance: Instance) -> Iterator[Row]:
    nodes = range(len(instance.ids))
    columns: Columns = {}
    for version in range(1, problem_version(instance) + 1):
        if version == 2:
            columns["is depot"] = ["yes" if node < instance.depots else "" for node in nodes]
        for field in leading_with(NODE_FIELDS, "ids", "demand", "pickup", "penalty"):
            if field.version != version:
                continue
            if field.type is FieldType.WINDOW:
                columns |= _windows(instance, [windows_of(instance, node) for node in nodes])
            else:
                columns |= _columns(instance, field, entries_of(instance, field))
    columns |= _shipments(instance)
    return _rows(columns, instance.extras)


def _vehicles(instance: Instance) -> Iterator[Row]:
    fleet = instance.vehicles
    version = problem_version(instance)
    columns: Columns = {}
    for field in leading_with(VEHICLE_FIELDS, "id", "count"):
        if (field.version or 1) <= version:
            columns |= _columns(instance, field, [getattr(each, field.name) for each in fleet])
    return _rows(columns, extra_columns(fleet))


def _rows(columns: Columns, extras: Mapping[str, Sequence[str]]) -> Iterator[Row]:
    yield [*columns, *(OWN_PREFIX + name for name in extras)]
    yield from zip(*columns.values(), *extras.values(), strict=True)


def _columns(instance: Instance, field: Field, values: Sequence[Any]) -> Columns:
    """Return the columns that hold a field's values, by their headers."""
    header = _with_unit(instance, field.column, field.unit)
    match field.type:
        case FieldType.LOAD | FieldType.CAPACITY:
            return {
                f"{field.column}: {name}" if name else header: [_load_cell(v, name) for v in values]
                for name in instance.dimensions
            }
        case FieldType.WINDOW:
            return _windows(instance, [[window] for window in values])
        case FieldType.POINT:
            return _coordinates(instance)
        case FieldType.WINDOWS | FieldType.TEXTS:  # these go with the first window, and last
            return {}
        case FieldType.FLAG:
            return {header: ["yes" if value else "no" for value in values]}
        case FieldType.NAMES | FieldType.CUSTOMERS:
            return {header: list(map(_list_cell, values))}
        case FieldType.BREAKS:
            return _breaks(instance, values)
        case FieldType.COUNT_LIMIT if field.default is not None:
            return {header: ["unlimited" if value is None else value for value in values]}
        case FieldType.AMOUNT if field.column in MOMENT_ROLES:
            return {header: [_time_cell(instance, time) if time else "" for time in values]}
        case FieldType.VEHICLE_IDS | FieldType.DEPOTS:
            return {
                header: ["" if ids is None else _list_cell(ids) or NO_VEHICLE for ids in values]
            }
    return {header: values}


def _load_cell(load: Load, dimension: str) -> float | str:
    amount = by_dimension(load).get(dimension, math.inf)
    return "unlimited" if amount == math.inf else amount


def _coordinates(instance: Instance) -> Columns:
    if instance.coordinates is None:
        return {}
    headers = ["lat", "lon"]
    if not instance.geographic:
        headers = [_with_unit(instance, axis, Measure.DISTANCE) for axis in ("x", "y")]
    return dict(zip(headers, instance.coordinates.T.tolist(), strict=True))


def _known_roads(instance: Instance, estimates: Estimates) -> Iterator[Row] | None:
    """Return the rows for the roads that differ from their estimates, or None if too many do."""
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
    """Yield a list with the distances of the `measured` pairs, and the times of the `timed`."""
    times = [_with_unit(instance, name, Measure.TIME) for name in ("low", "mode", "high")]
    yield ["from", "to", _with_unit(instance, "distance", Measure.DISTANCE), *times]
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
    """Yield the rows of the matrix of times, or else of that of distances."""

    def cell(value: Any) -> Any:
        low, mode, high = value if times else (value,) * 3
        if high == math.inf:
            return CLOSED_WORD
        return mode if low == high else f"({low!r}; {mode!r}; {high!r})"

    measure = Measure.TIME if times else Measure.DISTANCE
    yield [_with_unit(instance, measure.value, measure), *instance.ids]
    for name, row in zip(
        instance.ids, times_of(instance) if times else instance.distance, strict=True
    ):
        yield [name, *map(cell, row.tolist())]
