"""Writes instance JSON: a line for each vehicle, customer and matrix row."""

import math
import sys
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
from msgspec.json import encode

from fvrptw_fast.formats.clock import exact_clock
from fvrptw_fast.formats.instance_json import FORMAT
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.model.arrays import Floats, row_blocks
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.geometry import euclidean
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import MAX_FILE_BYTES

ALWAYS_EXPLICIT = 2_000  # customers up to which the matrices are written even if implied


def implied_by_coordinates(instance: Instance) -> bool:
    """Whether every distance and time is the plain Euclidean distance."""
    points = instance.coordinates
    if points is None or instance.geographic or instance.is_fuzzy:
        return False
    return all(
        np.array_equal(instance.distance[rows], euclidean(points[rows, None], points[None]))
        and np.array_equal(instance.distance[rows], instance.travel_time[rows, :, 1])
        for rows in row_blocks(len(points))
    )


def write_instance_json(instance: Instance, file: BinaryIO) -> None:
    file.write(b'{\n "format": %b,\n "name": %b,\n' % (encode(FORMAT), encode(instance.name)))
    if instance.alpha is not None:
        file.write(b' "alpha": %b,\n' % encode(instance.alpha))
    file.write(b' "depot": %b' % encode(_node(instance, 0)))
    _write_list(file, "vehicles", _vehicles(instance))
    _write_list(file, "customers", (_node(instance, node) for node in range(1, len(instance.ids))))
    if instance.n_customers <= ALWAYS_EXPLICIT or not implied_by_coordinates(instance):
        _write_list(file, "distance", (row.tolist() for row in instance.distance))
        _write_list(file, "travel_time", map(_triangles, instance.travel_time))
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
    entry: Json = {"id": instance.ids[node], "window": _window(instance, instance.window[node])}
    if node:
        entry |= {"demand": float(instance.demand[node]), "service": float(instance.service[node])}
    if instance.coordinates is not None:
        keys = ("lat", "lon") if instance.geographic else ("x", "y")
        entry |= zip(keys, instance.coordinates[node].tolist(), strict=True)
    if instance.extras:
        entry["extra"] = {name: column[node] for name, column in instance.extras.items()}
    return entry


def _vehicles(instance: Instance) -> Iterator[Json]:
    for vehicle in instance.vehicles:
        yield {
            "id": vehicle.id,
            "count": vehicle.count,
            "capacity": min(vehicle.capacity, sys.float_info.max),  # JSON has no infinity
            "fixed_cost": vehicle.fixed_cost,
            "loading": vehicle.loading,
            "window": _window(instance, vehicle.window),
        }
