"""Helpers for node-by-node matrices, which may be too large to copy or to have temporaries."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fvrptw_fast.model.errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

_BLOCK_CELLS = 1 << 17


def row_blocks(size: int) -> Iterator[slice]:
    """Yield runs of a square matrix's rows that are small enough for the processor's cache."""
    step = max(1, _BLOCK_CELLS // max(size, 1))
    return (slice(first, min(first + step, size)) for first in range(0, size, step))


def upper_tiles(size: int, side: int) -> Iterator[tuple[slice, slice]]:
    """Return the rows and columns of each square tile on or above a matrix's diagonal."""
    bands = [slice(first, first + side) for first in range(0, size, side)]
    return combinations_with_replacement(bands, 2)


def new_lows(costs: Floats) -> list[int]:
    """Return the indices of the finite costs that lie below all those before them."""
    least = np.fmin.accumulate(np.append(np.inf, costs))
    return [int(index) for index in np.flatnonzero(costs < least[:-1])]


def frozen(array: Floats) -> Floats:
    """Make the array read-only and return it. An Instance takes such a matrix without a copy."""
    array.flags.writeable = False
    return array


def as_triangles(crisp: Floats) -> Floats:
    """Return a view of crisp times as triangles, which takes no memory."""
    return np.broadcast_to(crisp[:, :, None], (*crisp.shape, 3))


def blended(triangles: Floats, lower: int, weight: float) -> Floats:
    """Return each triangle's quantile, by `quantile_weights`. A closed road's is infinite."""
    x, y = triangles[..., lower], triangles[..., lower + 1]
    with np.errstate(invalid="ignore"):
        return np.where(y < np.inf, x + weight * (y - x), np.inf)


def as_floats(name: str, values: ArrayLike) -> Floats:
    """Return the values as an array of floats. `name` is what an error calls them."""
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} is not an array of numbers with rows of equal length") from None
