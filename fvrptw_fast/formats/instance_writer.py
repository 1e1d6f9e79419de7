"""Writes instance JSON: a line for each vehicle, customer and matrix row."""

import math
import sys
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
from msgspec.json import encode

from fvrptw_fast.formats.instance_reader import FORMATS
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.text import exact_clock
from fvrptw_fast.model.arrays import Floats, row_blocks
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import format_version
from fvrptw_fast.model.geometry import euclidean
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.limits import MAX_FILE_BYTES
from fvrptw_fast.model.loads import UNNAMED
from fvrptw_fast.model.lookups import customers_of, demands_of, penalty_of, pickups_of, windows_of
from fvrptw_fast.model.vehicle import options_of

ALWAYS_EXPLICIT = 2_000  # customers up to which the matrices are written even if implied


def implied_by_coordinates(instance: Instance) -> bool:
    """Whether every distance and time is the plain Euclidean distance."""
    points = instance.coordinates
    if points is None or instance.geographic or instance.is_fuzzy:
        return False
    return all(
        np.array_equal(instance.distance[rows], euclidean(points[rows, None], points[None]))
        and np.array_equal(instance.distance[rows], times_of(instance)[rows, :, 1])
        for rows in row_blocks(len(points))
    )


def write_instance_json(instance: Instance, file: BinaryIO) -> None:
    version = FORMATS[format_version(instance)]
    file.write(b'{\n "format": %b,\n "name": %b' % (encode(version), encode(instance.name)))
    if instance.alpha is not None:
        file.write(b',\n "alpha": %b' % encode(instance.alpha))
    if instance.date:
        file.write(b',\n "date": %b' % encode(instance.date))
    if instance.units and version != FORMATS[1]:  # labels alone do not call for a later version
        file.write(b',\n "units": %b' % encode(instance.units))
    if instance.depots > 1:
        _write_list(file, "depots", (_node(instance, node) for node in range(instance.depots)))
    else:
        file.write(b',\n "depot": %b' % encode(_node(instance, 0)))
    _write_list(file, "vehicles", _vehicles(instance))
    _write_list(file, "customers", (_node(instance, node) for node in customers_of(instance)))
    if instance.n_customers <= ALWAYS_EXPLICIT or not implied_by_coordinates(instance):
        _write_list(file, "distance", (row.tolist() for row in instance.distance))
        _write_list(file, "travel_time", map(_triangles, times_of(instance)))
    file.write(b"\n}\n")


def _write_list(file: BinaryIO, key: str, items: Iterable[Any]) -> None:
    file.write(b',\n "%b": [' % key.encode())
    for index, item in enumerate(items):
        file.write((b",\n  " if index else b"\n  ") + encode(item))  # infinity becomes null
        if file.tell() > MAX_FILE_BYTES:
            raise InputError(
                f"the file would pass the limit of {MAX_FILE_BYTES >> 20:,} MiB; "
                "keep the instance as coordinates, and give --spread when you solve it"
            )
    file.write(b"\n ]")


def _triangles(row: Floats) -> list[Any]:
    return [None if time[2] == math.inf else time for time in row.tolist()]


def _window(instance: Instance, window: Iterable[float]) -> list[Any]:
    return [(exact_clock(time) if instance.clock else None) or time for time in map(float, window)]


def _node(instance: Instance, node: int) -> Json:
    entry: Json = {"id": instance.ids[node]}
    windows = [_window(instance, window) for window in windows_of(instance, node)]
    entry |= {"windows": windows} if len(windows) > 1 else {"window": windows[0]}
    if node >= instance.depots:
        entry |= _needs(instance, node)
    if instance.coordinates is not None:
        keys = ("lat", "lon") if instance.geographic else ("x", "y")
        entry |= zip(keys, instance.coordinates[node].tolist(), strict=True)
    if instance.extras:
        entry["extra"] = {name: column[node] for name, column in instance.extras.items()}
    return entry


def _needs(instance: Instance, node: int) -> Json:
    needs: Json = {"demand": _load(instance, demands_of(instance)[node])}
    if pickups_of(instance)[node].any():
        needs["pickup"] = _load(instance, pickups_of(instance)[node])
    needs["service"] = float(instance.service[node])
    if instance.skills and instance.skills[node]:
        needs["skills"] = instance.skills[node]
    if instance.allowed_vehicles and instance.allowed_vehicles[node] is not None:
        needs["vehicles"] = instance.allowed_vehicles[node]
    if penalty_of(instance, node) < math.inf:
        needs["penalty"] = penalty_of(instance, node)
    return needs


def _load(instance: Instance, amounts: Floats) -> Any:
    by_name = dict(zip(instance.dimensions, amounts.tolist(), strict=True))
    return by_name.get(UNNAMED, by_name)


def _vehicles(instance: Instance) -> Iterator[Json]:
    for vehicle in instance.vehicles:
        yield {
            "id": vehicle.id,
            "count": vehicle.count,
            # JSON has no infinity, and a plain capacity may not be null.
            "capacity": sys.float_info.max if vehicle.capacity == math.inf else vehicle.capacity,
            "fixed_cost": vehicle.fixed_cost,
            "loading": vehicle.loading,
            "window": _window(instance, vehicle.window),
            **options_of(vehicle),
            **({"extra": vehicle.extras} if vehicle.extras else {}),
        }
