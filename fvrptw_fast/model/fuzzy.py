"""Triangular fuzzy numbers, their measures, and the chance constraint that is built on them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from fvrptw_fast.model.errors import InputError, confidence, shown


def quantile_weights(alpha: float) -> tuple[int, float]:
    """Return the component `k` and the weight `w` that give a triangle's alpha-quantile.

    The quantile of a triangle `s` is `s[k] + w * (s[k + 1] - s[k])`.
    """
    return (1, 2 * alpha - 1) if alpha > 0.5 else (0, 2 * alpha)


class Scenario(NamedTuple):
    """A crisp day, on which every road takes the time at the same point of its triangle."""

    lower: int  # the component at or below that point: 0, 1 or 2 for low, mode or high
    weight: float = 0.0  # how far the point lies towards the next component

    def time_in(self, triangle: Any) -> Any:
        """Return this day's time in a triangle, whose three components may be arrays."""
        time = triangle[self.lower]
        if not self.weight:
            return time
        return time + self.weight * (triangle[self.lower + 1] - time)


BEST_CASE = Scenario(0)
USUAL_CASE = Scenario(1)
WORST_CASE = Scenario(2)


class ChanceConstraint(NamedTuple):
    """What "on time" means: Cr(start <= close) >= alpha, under one of the two arithmetics."""

    alpha: float
    arithmetic: str

    @property
    def scenario(self) -> Scenario:
        """The day on which every road takes its own alpha-quantile."""
        return Scenario(*quantile_weights(self.alpha))

    @property
    def components(self) -> tuple[Scenario, Scenario]:
        """The two days, called x and y, whose times are blended into a start's alpha-quantile."""
        scenario = self.scenario
        if self.arithmetic == "exact":
            return scenario, scenario
        return Scenario(scenario.lower), Scenario(scenario.lower + 1)


@dataclass(frozen=True, slots=True)
class Triangular:
    """A quantity that is `low` at best, usually `mode`, and `high` at worst."""

    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        # Schedules make many of these, and the first test is far quicker than the second.
        all_floats = type(self.low) is type(self.mode) is type(self.high) is float
        numeric = all_floats or all(isinstance(part, Real) for part in self)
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
