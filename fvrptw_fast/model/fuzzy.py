"""Triangular fuzzy numbers and their measures."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

from fvrptw_fast.model.errors import InputError, confidence, shown


def quantile_weights(alpha: float) -> tuple[int, float]:
    """`(k, w)` such that the alpha-quantile of `s` is `s[k] + w * (s[k + 1] - s[k])`."""
    return (1, 2 * alpha - 1) if alpha > 0.5 else (0, 2 * alpha)


@dataclass(frozen=True, slots=True)
class Triangular:
    """A quantity that is `low` at best, usually `mode`, and `high` at worst."""

    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        numeric = all(isinstance(part, float | Real) for part in self)
        if not (numeric and self.low <= self.mode <= self.high):
            raise InputError(
                f"({', '.join(map(shown, self))}) is no triangular number; "
                "give three numbers with low <= mode <= high"
            )

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.mode, self.high))

    def __len__(self) -> int:
        return 3

    def __getitem__(self, index: int) -> float:
        return (self.low, self.mode, self.high)[index]

    def __add__(self, other: Triangular | float) -> Triangular:
        low, mode, high = _parts(other)
        return Triangular(self.low + low, self.mode + mode, self.high + high)

    __radd__ = __add__

    def max(self, other: Triangular | float) -> Triangular:
        """The triangular approximation of the maximum: component by component."""
        return Triangular(*map(max, self, _parts(other)))

    def min(self, other: Triangular | float) -> Triangular:
        """The triangular approximation of the minimum: component by component."""
        return Triangular(*map(min, self, _parts(other)))

    def membership(self, x: float) -> float:
        """How possible the value `x` is."""
        if x <= self.mode:
            return self.possibility(x)
        return 1 - self.necessity(x)

    def alpha_cut(self, level: float) -> tuple[float, float]:
        """The interval of values whose membership is at least `level`; the support at 0."""
        if not 0 <= level <= 1:
            raise InputError(f"the level of an alpha-cut is {shown(level)}; give 0 to 1")
        return (
            self.low + level * (self.mode - self.low),
            self.high - level * (self.high - self.mode),
        )

    def possibility(self, x: float) -> float:
        """Pos(self <= x)."""
        return _ramp(x, self.low, self.mode)

    def necessity(self, x: float) -> float:
        """Nec(self <= x)."""
        return _ramp(x, self.mode, self.high)

    def credibility(self, x: float) -> float:
        """Cr(self <= x): the mean of possibility and necessity."""
        return (self.possibility(x) + self.necessity(x)) / 2

    def quantile(self, alpha: float) -> float:
        """The least `x` whose credibility reaches `alpha`."""
        k, weight = quantile_weights(confidence(alpha))
        x, y = self[k], self[k + 1]
        return y if y == math.inf else x + weight * (y - x)


def _parts(value: Triangular | float) -> Triangular:
    return value if isinstance(value, Triangular) else Triangular(value, value, value)


def _ramp(x: float, start: float, end: float) -> float:
    if x >= end:
        return 1.0
    return (x - start) / (end - start) if x > start else 0.0
