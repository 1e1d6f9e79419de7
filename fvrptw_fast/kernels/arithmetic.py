"""The chance constraint on the two components (x, y) that matter at one alpha, and safe rounding.

`at_most` and `at_least` serve the screens that work in single precision. They move a number so far
that no rounding can carry it across the true one.
"""

from fvrptw_fast.kernels.jit import inline

MARGIN = 1e-6  # relative; several times what single precision loses in a sum of four
TINY = 1e-30
HUGE = 1e15  # so that no product overflows


@inline
def quantile(x: float, y: float, weight: float) -> float:
    """Return the alpha-quantile. This form is exact when x == y, however large they are."""
    return x + weight * (y - x)


@inline
def credible(x: float, y: float, weight: float, due: float) -> bool:
    """Return whether Cr(time <= due) >= alpha."""
    return quantile(x, y, weight) <= due


@inline
def later(first: float, second: float) -> float:
    """Return the maximum in one instruction. The built-in `max` spends more, to handle NaN."""
    return first if first > second else second


@inline
def earlier(first: float, second: float) -> float:
    """Return the minimum in one instruction."""
    return first if first < second else second


@inline
def at_most(value: float) -> float:
    """Return a lower bound on a value of 0 or more, which stays one in single precision."""
    return earlier(value * (1 - MARGIN), HUGE)


@inline
def at_least(value: float) -> float:
    """Return an upper bound on the value, which stays one in single precision."""
    return value + abs(value) * MARGIN + TINY
