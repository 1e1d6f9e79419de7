"""Checks the distance and travel-time matrices of an instance and puts them in normal form.

In normal form the diagonal is 0 and a closed road is infinite in both matrices.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.model.arrays import Floats, as_floats, as_triangles, frozen, row_blocks
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.travel import SpreadTimes, Times, as_stored


def normal_matrices(
    distance: ArrayLike, travel_time: ArrayLike | None, ids: Sequence[str]
) -> tuple[Floats, Times]:
    """Return the distances and the travel times, checked and read-only."""
    if isinstance(travel_time, SpreadTimes) and not travel_time.overflows:
        own = None if travel_time.base is distance else travel_time.base
        lengths, crisp = normal_matrices(distance, own, ids)
        return lengths, replace(travel_time, base=lengths if own is None else crisp[:, :, 1])
    size = len(ids)
    lengths = as_floats("distance", distance)
    if lengths.shape != (size, size):
        raise InputError(
            f"distance has the shape {lengths.shape}; the {size} depots and customers "
            f"need ({size}, {size})"
        )
    times = lengths if travel_time is None else as_floats("travel_time", travel_time)
    if times.shape not in ((size, size), (size, size, 3)):
        raise InputError(
            f"travel_time has the shape {times.shape}; give ({size}, {size}, 3) for fuzzy times "
            f"or ({size}, {size}) for crisp ones"
        )
    times = times[:, :, None] if times.ndim == 2 else as_stored(times)[0]

    checked = [_check_rows(lengths, times, rows, ids) for rows in row_blocks(size)]
    normal = all(checked)
    if not (normal and _adoptable(lengths)):
        lengths = np.array(lengths, order="C")
    if travel_time is None:
        times = lengths[:, :, None]
    elif not (normal and _adoptable(times)):
        times = np.array(times, order="C")
    if not normal:
        _normalise(lengths, times)
    frozen(lengths)
    frozen(times)
    return lengths, as_triangles(times[:, :, 0]) if times.shape[2] == 1 else times


def _adoptable(array: Floats) -> bool:
    """Return whether nobody can change the array, so that it needs no copy."""
    owner = array if array.base is None else array.base
    return array.flags.c_contiguous and isinstance(owner, np.ndarray) and not owner.flags.writeable


def _check_rows(lengths: Floats, times: Floats, rows: slice, ids: Sequence[str]) -> bool:
    """Refuse bad values, and return whether the rows are in normal form already."""
    length = lengths[rows]
    time = times[rows]
    diagonal = np.arange(len(length)), np.arange(rows.start, rows.stop)
    low = time[..., 0]
    mode = time[..., time.shape[2] // 2]
    high = time[..., -1]
    for name, values, valid, mend in (
        ("distance", length, length >= 0, "0 or more"),
        (
            "travel_time",
            time,
            (low >= 0) & (low <= mode) & (mode <= high),
            "0 <= low <= mode <= high",
        ),
    ):
        valid[diagonal] = True
        if not valid.all():
            row, column = np.argwhere(~valid)[0]
            value = ", ".join(map(shown, np.atleast_1d(values[row, column])))
            raise InputError(
                f"{name} from {shown(ids[rows.start + row])} to {shown(ids[column])} is ({value}); "
                f"give {mend}"
            )
    closed = length == np.inf
    agree = np.array_equal(closed, low == np.inf) and np.array_equal(closed, high == np.inf)
    return agree and not length[diagonal].any() and not time[diagonal].any()


def _normalise(lengths: Floats, times: Floats) -> None:
    for rows in row_blocks(len(lengths)):
        closed = (lengths[rows] == np.inf) | (times[rows, :, -1] == np.inf)
        lengths[rows][closed] = np.inf
        times[rows][closed] = np.inf
    diagonal = np.arange(len(lengths))
    lengths[diagonal, diagonal] = 0
    times[diagonal, diagonal] = 0
