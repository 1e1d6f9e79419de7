"""The measures of `(low, mode, high) <= x`, as NumPy ufuncs that `@njit` code can call too."""

from collections.abc import Callable
from typing import Any

import numba

_LARGEST = 1e308

_ufunc: Callable[[Any], Callable[..., Any]] = numba.vectorize(["f8(f8, f8, f8, f8)"])
_compiled: Callable[[Any], Callable[..., float]] = numba.njit


@_compiled
def _ramp(x: float, start: float, end: float) -> float:
    # Vector code works out both sides of a branch, and NumPy would warn of a NaN in the other.
    first = min(start, _LARGEST)
    width = min(end, _LARGEST) - first
    rise = min(max(x - first, 0.0), width) / (width + (width == 0))  # branch-free
    return 1.0 if x >= end else rise


@_ufunc
def possibility(low: float, mode: float, high: float, x: float) -> float:
    """Pos((low, mode, high) <= x)."""
    return _ramp(x, low, mode)


@_ufunc
def necessity(low: float, mode: float, high: float, x: float) -> float:
    """Nec((low, mode, high) <= x)."""
    return _ramp(x, mode, high)


@_ufunc
def credibility(low: float, mode: float, high: float, x: float) -> float:
    """Cr((low, mode, high) <= x): the mean of possibility and necessity."""
    return (_ramp(x, low, mode) + _ramp(x, mode, high)) / 2
