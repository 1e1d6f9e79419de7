"""Numbers for screens in single precision, moved so far that no rounding can cross the true one."""

from fvrptw_fast.kernels.jit import inline

MARGIN = 1e-6  # relative; several times what single precision loses in a sum of four
TINY = 1e-30
HUGE = 1e15  # so that no product overflows


@inline
def quantile(x: float, y: float, weight: float) -> float:
    """The alpha-quantile. This form is exact when x == y, however large they are."""
    return x + weight * (y - x)


@inline
def credible(x: float, y: float, weight: float, due: float) -> bool:
    """Whether Cr(time <= due) >= alpha."""
    return quantile(x, y, weight) <= due


@inline
def later(first: float, second: float) -> float:
    """`max` as one instruction: the built-in one spends more on NaN, which cannot occur."""
    return first if first > second else second


@inline
def earlier(first: float, second: float) -> float:
    return first if first < second else second


@inline
def at_most(value: float) -> float:
    return earlier(value * (1 - MARGIN), HUGE)


@inline
def at_least(value: float) -> float:
    return value + abs(value) * MARGIN + TINY
