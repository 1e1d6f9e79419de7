"""Where the nodes lie on a flat map, even if the instance has no coordinates."""

import math

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.instance import Instance

LANDMARKS = 200


def map_points(instance: Instance) -> Floats:
    """Return a point on the map for each node, with the same scale across and up."""
    points = instance.coordinates
    if points is None:
        return _from_distances(instance.distance)
    return projected(points, points) if instance.geographic else points


def projected(degrees: Floats, nodes: Floats) -> Floats:
    """Turn rows of (lat, lon) into points on a flat map that is centred on the `nodes`."""
    east = (degrees[:, 1] - nodes[0, 1] + 180) % 360 - 180
    return np.column_stack([east * math.cos(math.radians(nodes[:, 0].mean())), degrees[:, 0]])


def unprojected(points: Floats, nodes: Floats) -> Floats:
    """Turn points on that map back into rows of (lat, lon)."""
    east = points[:, 0] / math.cos(math.radians(nodes[:, 0].mean()))
    return np.column_stack([points[:, 1], nodes[0, 1] + east])


def _from_distances(distance: Floats) -> Floats:
    """Lay the nodes out so that their distances are roughly kept.

    This is classical multidimensional scaling on a few landmarks (de Silva and Tenenbaum, 2004).
    """
    marks = np.unique(np.linspace(0, len(distance) - 1, LANDMARKS).astype(int))
    lengths = np.minimum(distance[marks], distance[:, marks].T)
    real = lengths[(lengths > 0) & (lengths < math.inf)]
    if not len(real):
        return np.column_stack([np.arange(len(distance)), np.zeros(len(distance))])
    # Far longer roads than this only stand in for closed ones.
    far = real[real <= 1e4 * np.quantile(real, 0.02)].max()
    if (lengths > far).any():  # estimate those by way of a landmark
        for mark, row in zip(marks, lengths, strict=True):
            np.minimum(lengths, lengths[:, mark, None] + row, out=lengths, where=lengths > far)
    squares = (np.minimum(lengths, 2 * far) / far) ** 2
    among = squares[:, marks]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    axes = vectors[:, :-3:-1] / np.sqrt(np.maximum(values[:-3:-1], 1e-9))
    return np.asarray(-(squares.T - among.mean(axis=1)) @ axes / 2)
