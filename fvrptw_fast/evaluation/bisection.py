"""Searches for the highest alpha at which something still holds."""

from collections.abc import Callable
from typing import TypeVar

Found = TypeVar("Found")


def at_highest_alpha(
    attempt: Callable[[float], Found | None], asked: float, bisections: int
) -> Found | None:
    """Bisect between the alpha `asked` and 1, and return what the highest success has found.

    `attempt` returns None for an alpha that is too high. So does this, if every attempt fails.
    """
    best = None
    reached = asked
    missed = alpha = 1.0
    for _ in range(bisections):
        found = attempt(alpha)
        if found is None:
            missed = alpha
        else:
            best = found
            reached = alpha
        if reached == 1:
            break
        alpha = (reached + missed) / 2
    return best
