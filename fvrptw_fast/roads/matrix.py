"""The time and distance from each point to each other, asked for in tiles."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.display.progress_bar import Show
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.roads.router import TOO_BIG, Refusal, Router, reading_an_answer

SLACK = 1_000  # metres below zero, which OSRM may give for two points on one piece of road


class RoadTable(NamedTuple):
    """The roads from some points to others. Both figures are infinite where there is no route."""

    seconds: Floats
    metres: Floats
    moved: Floats  # metres from each origin to the road on which it was put


def road_table(router: Router, points: Floats, show: Show | None) -> RoadTable:
    """Return the roads between all points. The tiles are halved if OSRM finds them too big."""
    size = len(points)
    table = RoadTable(np.empty((size, size)), np.empty((size, size)), np.zeros(size))
    side = router.tile
    waiting = [(slice(0, size), slice(0, size))]
    done = 0
    while waiting:
        rows, columns = waiting.pop()
        origins = points[rows]
        targets = points[columns]
        longer = max(len(origins), len(targets))
        if longer > side:
            waiting += product(_parts(rows, side), _parts(columns, side))
            continue
        if show:
            show("Asking for road times", done / size**2, "")
        try:
            tile = one_tile(router, origins, targets)
        except Refusal as refusal:
            if refusal.code != TOO_BIG or longer == 1:
                raise
            side = math.ceil(longer / 2)
            waiting.append((rows, columns))
            continue
        table.seconds[rows, columns] = tile.seconds
        table.metres[rows, columns] = tile.metres
        table.moved[rows] = np.maximum(table.moved[rows], tile.moved)
        done += tile.seconds.size
    return table


def _parts(whole: slice, side: int) -> Iterator[slice]:
    return (slice(k, min(k + side, whole.stop)) for k in range(whole.start, whole.stop, side))


def one_tile(router: Router, origins: Floats, targets: Floats) -> RoadTable:
    """Ask for one tile, and check that its figures make sense."""
    answer = router.table(origins, targets)
    with reading_an_answer():
        seconds = _figures(answer["durations"], len(origins), len(targets))
        metres = _figures(answer["distances"], len(origins), len(targets))
        moved = np.array([float(source["distance"]) for source in answer["sources"]])
        is_sound = seconds.min() >= 0 and metres.min() >= -SLACK and moved.min() >= 0
        if not is_sound or len(moved) != len(origins):
            raise ValueError
    closed = np.isinf(seconds) | np.isinf(metres)
    seconds[closed] = metres[closed] = np.inf
    return RoadTable(seconds, np.maximum(metres, 0), moved)


def _figures(rows: Any, height: int, width: int) -> Floats:
    figures = np.array([list(row) for row in rows], np.float64)  # null becomes NaN
    if figures.shape != (height, width):
        raise ValueError
    return np.where(np.isnan(figures), np.inf, figures)
