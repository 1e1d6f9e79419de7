"""Numbers for screens in single precision, moved so far that no rounding can cross the true one."""

from fvrptw_fast.kernels.credibility import earlier
from fvrptw_fast.kernels.jit import inline

MARGIN = 1e-6  # relative; several times what single precision loses in a sum of four
TINY = 1e-30
HUGE = 1e15  # so that no product overflows


@inline
def at_most(value: float) -> float:
    return earlier(value * (1 - MARGIN), HUGE)


@inline
def at_least(value: float) -> float:
    return value + abs(value) * MARGIN + TINY
