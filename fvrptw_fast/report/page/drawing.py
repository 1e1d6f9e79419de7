"""The map's lines and points, in a square of `SIDE` units with north up."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fvrptw_fast.display.wording import DIRECTION_CONTROLS, shortened
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.geometry import without_repeats
from fvrptw_fast.model.map_points import map_points, projected, unprojected
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Status, path_of, trips_in
from fvrptw_fast.roads.shapes import Shapes

SIDE = 1000  # as in the templates
MARGIN = 0.07  # of the side, for the names of the outermost stops
DECIMALS = 3  # the deepest zoom shows one unit
LONGEST_NAME = 24


class Place(NamedTuple):
    """A named point on the map."""

    x: float
    y: float
    name: str


class Track(NamedTuple):
    """A route on the map, with its three parts as SVG paths."""

    way_out: str
    line: str  # from the first stop to the last
    way_back: str  # empty for an open route
    stops: list[Place]
    passed: list[Place]  # those that are done, or have failed


class Drawing(NamedTuple):
    """All that the map shows."""

    tracks: list[Track]
    marks: dict[str, list[Place]]  # by kind: depot, absent, skipped
    edges: list[float] | None  # the degrees of the square's west, north, east and south, if known


def drawing_of(plan: Plan, shapes: Shapes) -> Drawing:
    """Return the plan's routes and marks, fitted into the square."""
    instance = plan.instance
    points = map_points(instance)
    legs = [_legs(plan, shapes, index, points) for index in range(len(plan.routes))]
    everything = np.vstack([points, *(leg for route in legs for leg in route)])
    centre = (everything.min(axis=0) + everything.max(axis=0)) / 2
    scale = (1 - 2 * MARGIN) * SIDE / (np.ptp(everything, axis=0).max() or 1)

    def fitted(line: Floats) -> Floats:
        moved: Floats = (line - centre) * (scale, -scale) + SIDE / 2
        return moved.round(DECIMALS)

    def path(parts: list[Floats]) -> str:
        if not parts:
            return ""
        line = without_repeats(fitted(np.vstack(parts)))
        return "M" + " ".join(f"{x},{y}" for x, y in line.tolist())

    places = {
        name: Place(x, y, _short(name))
        for name, (x, y) in zip(instance.ids, fitted(points).tolist(), strict=True)
    }

    def at(names: Iterable[str]) -> list[Place]:
        return [places[name] for name in names]

    tracks = []
    for route, parts in zip(plan.routes, legs, strict=True):
        home = len(route) + len(trips_in(route.activities)) - 1  # the leg after the last stop
        stops = at(stop.customer for stop in route.stops)
        passed = at(stop.customer for stop in route.stops if stop.status != Status.OPEN)
        ways = path(parts[:1]), path(parts[1:home]), path(parts[home:])
        tracks.append(Track(*ways, stops, passed))
    marks = {
        "depot": at(instance.ids[: instance.depots]),
        "absent": at(entry.customer for entry in plan.unserved),
        "skipped": at(plan.skipped),
    }
    edges = None
    if instance.geographic and instance.coordinates is not None:
        corners = centre + np.array([(-1, 1), (1, -1)]) * SIDE / 2 / scale
        edges = unprojected(corners, instance.coordinates)[:, ::-1].ravel().tolist()
    return Drawing(tracks, marks, edges)


def _legs(plan: Plan, shapes: Shapes, index: int, points: Floats) -> list[Floats]:
    """Return the line of each leg of one route, before it is fitted."""
    instance = plan.instance
    route = plan.routes[index]
    path = path_of(route)
    if instance.coordinates is None or not instance.geographic:
        return shapes.legs(index, points[path])
    degrees = instance.coordinates
    return [projected(leg, degrees) for leg in shapes.legs(index, degrees[path])]


def _short(name: str) -> str:
    return shortened(" ".join(DIRECTION_CONTROLS.sub("", name).split()), LONGEST_NAME)
