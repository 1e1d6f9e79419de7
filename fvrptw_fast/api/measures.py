"""`possibility`, `necessity` and `credibility`: NumPy ufuncs that `@njit` code can call too."""

from collections.abc import Callable
from typing import Any

import numba
from numba.np.ufunc.dufunc import DUFunc

from fvrptw_fast.model.errors import InputError, shown

_LARGEST = 1e308

_compiled: Callable[[Any], Callable[..., float]] = numba.njit


class _Measure(DUFunc):
    """Numba's ufunc, but for the error that it raises when it is given no numbers."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return super().__call__(*arguments, **keywords)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{self.__name__} was given {shown(arguments)}; give low, mode, high and x as "
                "numbers, or as arrays of numbers that broadcast together"
            ) from None


def _ufunc(function: Callable[..., float]) -> Callable[..., Any]:
    """Compile a function of four numbers as `numba.vectorize` would."""
    measure = _Measure(function)
    measure.add("f8(f8, f8, f8, f8)")
    measure.disable_compile()
    return measure


@_compiled
def _ramp(x: float, start: float, end: float) -> float:
    # Vector code works out both sides of a branch, and NumPy would warn of a NaN in the other.
    first = min(start, _LARGEST)
    width = min(end, _LARGEST) - first
    rise = min(max(x - first, 0.0), width) / (width + (width == 0))  # branch-free
    return 1.0 if x >= end else rise


@_ufunc
def possibility(low: float, mode: float, high: float, x: float) -> float:
    """Return the possibility that a triangular fuzzy number is at most `x`.

    This is a NumPy ufunc, and your own `@njit` code can call it.

    Parameters
    ----------
    low, mode, high : float or array_like
        The fuzzy number, with low <= mode <= high.
    x : float or array_like
        The value to compare it with.

    Returns
    -------
    float or numpy.ndarray
        The measure, which rises from 0 at `low` to 1 at `mode`.

    Raises
    ------
    InputError
        If the arguments are not numbers, or their shapes do not broadcast.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.possibility(25, 50, 75, [30, 60]).tolist()
    [0.2, 1.0]
    """
    return _ramp(x, low, mode)


@_ufunc
def necessity(low: float, mode: float, high: float, x: float) -> float:
    """Return the necessity that a triangular fuzzy number is at most `x`.

    This is a NumPy ufunc, and your own `@njit` code can call it.

    Parameters
    ----------
    low, mode, high : float or array_like
        The fuzzy number, with low <= mode <= high.
    x : float or array_like
        The value to compare it with.

    Returns
    -------
    float or numpy.ndarray
        The measure, which rises from 0 at `mode` to 1 at `high`.

    Raises
    ------
    InputError
        If the arguments are not numbers, or their shapes do not broadcast.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.necessity(25, 50, 75, [30, 60]).tolist()
    [0.0, 0.4]
    """
    return _ramp(x, mode, high)


@_ufunc
def credibility(low: float, mode: float, high: float, x: float) -> float:
    """Return the credibility that a triangular fuzzy number is at most `x`.

    This is a NumPy ufunc, and your own `@njit` code can call it.

    Parameters
    ----------
    low, mode, high : float or array_like
        The fuzzy number, with low <= mode <= high.
    x : float or array_like
        The value to compare it with.

    Returns
    -------
    float or numpy.ndarray
        The mean of possibility and necessity. It is 0 at `low`, 0.5 at `mode` and 1 at `high`.

    Raises
    ------
    InputError
        If the arguments are not numbers, or their shapes do not broadcast.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.credibility(25, 50, 75, [30, 60]).tolist()
    [0.1, 0.7]
    """
    return (_ramp(x, low, mode) + _ramp(x, mode, high)) / 2
