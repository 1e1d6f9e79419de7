"""Writes a plan for a GIS (RFC 7946), with the columns of the plan table as properties."""

import json
import math
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.tables.files.sheets import Row
from fvrptw_fast.formats.tables.mapping import OWN_PREFIX
from fvrptw_fast.formats.tables.plan_table import depot_rows, route_rows, stop_rows
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.geometry import lon_lat, without_repeats
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import path_of
from fvrptw_fast.roads.shapes import CREDIT, Shapes

DECIMALS = 7  # of a degree: a centimetre
Position = list[float]  # longitude, latitude


def degrees_of(instance: Instance) -> Floats:
    """Return each node's (lat, lon), or raise an InputError if the instance has none."""
    if instance.coordinates is None or not instance.geographic:
        raise InputError(
            "GeoJSON needs lat and lon for every stop; add them, or write .html or .png instead"
        )
    return instance.coordinates


def write_geojson(plan: Plan, shapes: Shapes, file: BinaryIO) -> None:
    """Write a line for each route, and a point for each depot, customer and reload."""
    head = {"type": "FeatureCollection", "name": plan.instance.name}
    if shapes.bends:
        head["attribution"] = CREDIT
    features = [*_routes(plan, shapes), *_points(plan)]
    lines = ",\n".join(json.dumps(f, allow_nan=False, ensure_ascii=False) for f in features)
    opening = json.dumps(head, ensure_ascii=False).removesuffix("}")
    file.write(f'{opening}, "features": [\n{lines}\n]}}\n'.encode(errors="replace"))


def _routes(plan: Plan, shapes: Shapes) -> Iterator[Json]:
    degrees = degrees_of(plan.instance)
    header, *rows = route_rows(plan)
    for index, (route, row) in enumerate(zip(plan.routes, rows, strict=True)):
        stops = degrees[path_of(route)]
        line = lon_lat(np.vstack(shapes.legs(index, stops))).round(DECIMALS)
        parts = _cut_at_antimeridian(line.tolist())
        if len(parts) == 1:
            yield _feature("LineString", parts[0], "route", header, row)
        else:
            yield _feature("MultiLineString", parts, "route", header, row)


def _cut_at_antimeridian(line: list[Position]) -> list[list[Position]]:
    """Return the line in parts, of which none crosses longitude 180 (RFC 7946, section 3.1.9)."""
    parts = [line[:1]]
    for lon, lat in line[1:]:
        last_lon, last_lat = parts[-1][-1]
        if abs(lon - last_lon) > 180:
            edge = math.copysign(180, last_lon)
            before, after = 180 - abs(last_lon), 180 - abs(lon)  # degrees on each side of the edge
            share = before / (before + after) if before else 0
            crossing = round(last_lat + share * (lat - last_lat), DECIMALS)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([lon, lat])
    distinct = (without_repeats(np.array(part)).tolist() for part in parts)
    return [part for part in distinct if len(part) > 1] or [[line[0], line[0]]]  # a line needs two


def _points(plan: Plan) -> Iterator[Json]:
    instance = plan.instance
    positions = lon_lat(degrees_of(instance)).round(DECIMALS).tolist()
    places = dict(zip(instance.ids, positions, strict=True))
    kinds = dict.fromkeys(instance.ids[: instance.depots], "reload")
    kinds |= dict.fromkeys(plan.skipped, "skipped")
    kinds |= {entry.customer: "unserved" for entry in plan.unserved}
    kinds |= dict.fromkeys(plan.past.settled if plan.past else (), "settled")
    header, *rows = stop_rows(plan)
    for row in depot_rows(plan):
        yield _feature("Point", places[row[header.index("id")]], "depot", header, row)
    for row in rows:
        if name := row[header.index("id")]:  # a break has no place
            yield _feature("Point", places[name], kinds.get(name, "stop"), header, row)


def _feature(shape: str, coordinates: Any, kind: str, header: Row, row: Row) -> Json:
    properties: Json = {"kind": kind}
    for name, cell in zip(header, row, strict=True):
        while name in properties:
            name = OWN_PREFIX + name
        is_empty = cell == "" or (isinstance(cell, float) and not math.isfinite(cell))
        properties[name] = None if is_empty else cell
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
