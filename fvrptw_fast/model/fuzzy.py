"""Triangular fuzzy numbers, their measures, and the chance constraint that is built on them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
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
    """A triangular fuzzy number: a quantity that has a best, a usual and a worst value.

    It can be indexed and unpacked like a tuple. Adding another one, or a plain number, adds
    component by component.

    Parameters
    ----------
    low : float
        The least value that is possible.
    mode : float
        The most possible value.
    high : float
        The greatest value that is possible.

    Raises
    ------
    InputError
        Unless they are numbers with low <= mode <= high.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.Triangular(25, 50, 75) + 10
    Triangular(low=35, mode=60, high=85)
    """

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
        """Return the triangular approximation of the maximum, component by component.

        Parameters
        ----------
        other : Triangular or float
            The number to compare with.

        Returns
        -------
        Triangular
            The greater of each pair of components.

        Raises
        ------
        InputError
            If `other` is no number.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).max(40)
        Triangular(low=40, mode=50, high=75)
        """
        return Triangular(*map(max, self, _parts(other)))

    def min(self, other: Triangular | float) -> Triangular:
        """Return the triangular approximation of the minimum, component by component.

        Parameters
        ----------
        other : Triangular or float
            The number to compare with.

        Returns
        -------
        Triangular
            The lesser of each pair of components.

        Raises
        ------
        InputError
            If `other` is no number.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).min(60)
        Triangular(low=25, mode=50, high=60)
        """
        return Triangular(*map(min, self, _parts(other)))

    def membership(self, x: float) -> float:
        """Return how possible one value is.

        Parameters
        ----------
        x : float
            The value.

        Returns
        -------
        float
            The height of the triangle at `x`: 1 at the mode, and 0 outside the triangle.

        Raises
        ------
        InputError
            If `x` is no number.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).membership(60)
        0.6
        """
        if _number("x", x) <= self.mode:
            return self.possibility(x)
        return 1 - self.necessity(x)

    def alpha_cut(self, level: float) -> tuple[float, float]:
        """Return the interval of the values whose membership is at least `level`.

        Parameters
        ----------
        level : float
            From 0, which gives (low, high), to 1, which gives the mode alone.

        Returns
        -------
        tuple of (float, float)
            The interval's two ends.

        Raises
        ------
        InputError
            If `level` is not from 0 to 1.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).alpha_cut(0.5)
        (37.5, 62.5)
        """
        if not 0 <= _number("level", level) <= 1:
            raise InputError(f"the level of an alpha-cut is {shown(level)}; give 0 to 1")
        return (
            self.low + level * (self.mode - self.low),
            self.high - level * (self.high - self.mode),
        )

    def possibility(self, x: float) -> float:
        """Return the possibility that this number is at most `x`.

        Parameters
        ----------
        x : float
            The value to compare with.

        Returns
        -------
        float
            The measure, which rises from 0 at `low` to 1 at `mode`.

        Raises
        ------
        InputError
            If `x` is no number.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).possibility(30)
        0.2
        """
        return _ramp(_number("x", x), self.low, self.mode)

    def necessity(self, x: float) -> float:
        """Return the necessity that this number is at most `x`.

        Parameters
        ----------
        x : float
            The value to compare with.

        Returns
        -------
        float
            The measure, which rises from 0 at `mode` to 1 at `high`.

        Raises
        ------
        InputError
            If `x` is no number.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).necessity(60)
        0.4
        """
        return _ramp(_number("x", x), self.mode, self.high)

    def credibility(self, x: float) -> float:
        """Return the credibility that this number is at most `x`.

        Parameters
        ----------
        x : float
            The value to compare with.

        Returns
        -------
        float
            The mean of possibility and necessity.

        Raises
        ------
        InputError
            If `x` is no number.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).credibility(60)
        0.7
        """
        return (self.possibility(x) + self.necessity(x)) / 2

    def quantile(self, alpha: float) -> float:
        """Return the least value that this number stays within with credibility `alpha`.

        Parameters
        ----------
        alpha : float
            The credibility, above 0 and at most 1.

        Returns
        -------
        float
            The alpha-quantile.

        Raises
        ------
        InputError
            If `alpha` is outside that range.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.Triangular(25, 50, 75).quantile(0.9)
        70.0
        """
        k, weight = quantile_weights(confidence(alpha))
        x, y = self[k], self[k + 1]
        return y if y == math.inf else x + weight * (y - x)


def _parts(value: Triangular | float) -> Triangular:
    return value if isinstance(value, Triangular) else Triangular(value, value, value)


def _number(name: str, value: Any) -> float:
    """Return the value as a float. Unlike an amount, it may be negative."""
    if not isinstance(value, str | bytes) and not getattr(value, "ndim", 0):
        with suppress(TypeError, ValueError, OverflowError):
            return float(value)
    raise InputError(f"{name} is {shown(value)}; give a number")


def _ramp(x: float, start: float, end: float) -> float:
    if x >= end:
        return 1.0
    return (x - start) / (end - start) if x > start else 0.0
