"""The vectors against NumPy."""

import numba
import numpy as np
import pytest

from fvrptw_fast.kernels.simd import WIDTH, filled, gather, least, load, store, where


@numba.njit
def everything(numbers, indices, out):
    first, second = load(numbers, 3), gather(numbers, indices, 1)
    store(out[0], 0, first * second + 0.5)
    store(out[1], 0, where(first <= second, first, filled(7)))
    return first <= second, first != second, least(load(numbers, WIDTH))


def bits_of(flags):
    return sum(1 << int(place) for place in np.flatnonzero(flags))


@pytest.mark.parametrize("seed", range(5))
def test_each_operation(seed):
    random = np.random.default_rng(seed)
    numbers = random.integers(-4, 5, 2 * WIDTH).astype(np.float32)
    numbers[5] = np.nan  # which passes no comparison
    indices = random.integers(0, 2 * WIDTH, WIDTH + 1).astype(np.uint16)
    out = np.zeros((2, WIDTH), np.float32)
    first, second = numbers[3 : 3 + WIDTH], numbers[indices[1:]]
    assert everything(numbers, indices, out) == (
        bits_of(first <= second),
        bits_of((first < second) | (first > second)),
        numbers[WIDTH:].min(),
    )
    np.testing.assert_array_equal(out, [first * second + 0.5, np.where(first <= second, first, 7)])
