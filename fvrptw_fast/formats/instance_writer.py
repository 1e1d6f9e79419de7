"""Writes instance JSON, with a line for each vehicle, customer and row of a matrix."""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any, BinaryIO

import numpy as np
from msgspec.json import encode

from fvrptw_fast.formats.instance_reader import COORDINATE_KEYS, FORMATS
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.text import exact_clock
from fvrptw_fast.model.arrays import Floats, row_blocks
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import format_version
from fvrptw_fast.model.fields import Field, FieldType, Owner, leading_with
from fvrptw_fast.model.geometry import euclidean
from fvrptw_fast.model.instance import INSTANCE_FIELDS, NODE_FIELDS, Instance, times_of
from fvrptw_fast.model.limits import MAX_FILE_BYTES
from fvrptw_fast.model.loads import UNNAMED
from fvrptw_fast.model.lookups import (
    entries_of,
)
from fvrptw_fast.model.options import option
from fvrptw_fast.model.shipments import SHIPMENT_KEYS
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS, Vehicle

ALWAYS_EXPLICIT = 2_000  # customers up to which the matrices are written even if implied


def implied_by_coordinates(instance: Instance) -> bool:
    """Return whether every distance and time is the plain Euclidean distance."""
    points = instance.coordinates
    if points is None or instance.geographic or instance.is_fuzzy:
        return False
    return all(
        np.array_equal(instance.distance[rows], euclidean(points[rows, None], points[None]))
        and np.array_equal(instance.distance[rows], times_of(instance)[rows, :, 1])
        for rows in row_blocks(len(points))
    )


def write_instance_json(instance: Instance, file: BinaryIO) -> None:
    """Write the instance in the first version of the format that can hold it."""
    version = format_version(instance)
    file.write(b'{\n "format": %b' % encode(FORMATS[version]))
    for field in INSTANCE_FIELDS:
        is_stored = field.version is not None and field.version <= version
        if field.is_label and field.owner is Owner.WHOLE and is_stored:
            value = getattr(instance, field.name)
            if value not in (None, {}, ()):
                file.write(b',\n "%b": %b' % (field.key.encode(), encode(value)))
    nodes = _nodes(instance)
    if instance.depots > 1:
        _write_list(file, "depots", nodes[: instance.depots])
    else:
        file.write(b',\n "depot": %b' % encode(nodes[0]))
    _write_list(file, "vehicles", (_vehicle(instance, vehicle) for vehicle in instance.vehicles))
    _write_list(file, "customers", nodes[instance.depots :])
    if instance.shipments:
        shipments = (dict(zip(SHIPMENT_KEYS, each, strict=True)) for each in instance.shipments)
        _write_list(file, "shipments", shipments)
    if instance.traffic:
        _write_traffic(instance, instance.traffic, file)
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
                f"keep the instance as coordinates, and give {option('spread')} when you solve it"
            )
    file.write(b"\n ]")


def _write_traffic(instance: Instance, traffic: Mapping[str, Any], file: BinaryIO) -> None:
    starts = encode(_window(instance, traffic["from"]))
    file.write(b',\n "traffic": {"from": %b, "factors": %b' % (starts, encode(traffic["factors"])))
    if "road_class" in traffic:
        _write_list(file, "road_class", (row.tolist() for row in traffic["road_class"]))
    file.write(b"}")


def _triangles(row: Floats) -> list[Any]:
    return [None if time[2] == math.inf else time for time in row.tolist()]


def _nodes(instance: Instance) -> list[Json]:
    nodes: list[Json] = [{} for _ in instance.ids]
    for field in leading_with(NODE_FIELDS, "ids", "window", "windows"):
        first = instance.depots if field.owner is Owner.CUSTOMER else 0
        for node, value in zip(nodes[first:], entries_of(instance, field)[first:], strict=True):
            node |= _members(instance, field, value)
    for node in nodes:
        if "windows" in node:  # its `window` only spans those
            del node["window"]
    return nodes


def _vehicle(instance: Instance, vehicle: Vehicle) -> Json:
    members: Json = {}
    for field in leading_with(VEHICLE_FIELDS, "id", "count"):
        members |= _members(instance, field, getattr(vehicle, field.name))
    return members


def _members(instance: Instance, field: Field, value: Any) -> Json:
    """Return the members that stand for one value. Later fields get none at their defaults."""
    is_default = value == field.default
    match field.type:
        case FieldType.POINT:
            keys = COORDINATE_KEYS[instance.geographic]
            return {} if is_default else dict(zip(keys, value, strict=True))
        case FieldType.TEXTS if is_default:
            return {}
        case FieldType.LOAD:
            is_default = not any(value.values())
            value = value.get(UNNAMED, value)
        case FieldType.CAPACITY if value == math.inf:
            value = sys.float_info.max  # JSON has no infinity, and version 1 takes no null here
        case FieldType.WINDOW:
            value = _window(instance, value)
        case FieldType.BREAKS:
            value = [{**rest._asdict(), "window": _window(instance, rest.window)} for rest in value]
        case FieldType.WINDOWS:
            value = [_window(instance, window) for window in value]
    return {} if is_default and field.version != 1 else {field.key: value}


def _window(instance: Instance, window: Iterable[float]) -> list[Any]:
    if not instance.clock:
        return list(window)
    return [exact_clock(time) or time for time in window]
