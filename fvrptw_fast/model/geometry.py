"""Distances from coordinates."""

from collections.abc import Callable

import numpy as np

from fvrptw_fast.model.arrays import Floats, upper_tiles

EARTH_RADIUS_KM = 6371.0088
_TILE = 256  # points a side, so that a tile stays in the cache until it is mirrored
Rounding = Callable[[Floats], Floats]

# The nudge keeps a distance of exactly 2.3 from being cut to 2.2 by its binary form.
_NUDGE = 1e-9
ROUNDING_RULES: dict[str, Rounding] = {
    "none": lambda distance: distance,
    "round": lambda distance: np.floor(distance + 0.5),
    "thousandths": lambda distance: np.round(distance * 1000) / 1000,
    "dimacs": lambda distance: np.floor(distance * 10 + _NUDGE) / 10,
}


def euclidean(origins: Floats, targets: Floats) -> Floats:
    """Return the straight-line distances between points whose last axis is (x, y)."""
    across = origins[..., 0] - targets[..., 0]
    up = origins[..., 1] - targets[..., 1]
    return np.sqrt(across * across + up * up)


def great_circle(origins: Floats, targets: Floats) -> Floats:
    """Return the kilometres between points whose last axis is (lat, lon) in degrees."""
    start = np.radians(origins)
    end = np.radians(targets)
    north = end[..., 0] - start[..., 0]
    east = end[..., 1] - start[..., 1]
    haversine = np.sin(north / 2) ** 2
    haversine += np.cos(start[..., 0]) * np.cos(end[..., 0]) * np.sin(east / 2) ** 2
    angle: Floats = 2 * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return EARTH_RADIUS_KM * angle


def lon_lat(points: Floats) -> Floats:
    """Turn rows of (lat, lon) into (lon, lat), as OSRM and GeoJSON want them."""
    lat, lon = points.T
    return np.column_stack([lon - 360 * np.round(lon / 360), lat])


def distance_matrix(
    points: Floats,
    rounding: Rounding = ROUNDING_RULES["none"],
    *,
    geographic: bool = False,
    detour: float = 1.0,
) -> Floats:
    """Return the distance between each two points: times the detour, and then rounded."""
    measure = great_circle if geographic else euclidean
    matrix = np.empty((len(points), len(points)))
    for rows, columns in upper_tiles(len(points), _TILE):
        tile = rounding(detour * measure(points[rows, None], points[None, columns]))
        matrix[rows, columns] = tile
        matrix[columns, rows] = tile.T  # both measures are symmetric to the last bit
    return matrix


def without_repeats(line: Floats) -> Floats:
    """Return the line without each point that is the same as the one before."""
    return np.vstack([line[:1], line[1:][(line[1:] != line[:-1]).any(axis=1)]])
