"""Traffic: how many times as long driving takes, by time of day and class of road.

The pace changes in mid-road, as in Ichoua, Gendreau and Potvin (2003). So leaving later never
arrives earlier. A road's own time, which it takes at a factor of 1, is called its *free time*.
"""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.display.wording import counted, time_text
from fvrptw_fast.model.arrays import Floats, as_floats, frozen
from fvrptw_fast.model.errors import InputError, is_list_like, listed_items, real_number, shown
from fvrptw_fast.model.frozen import FrozenDict
from fvrptw_fast.model.limits import MAX_FACTOR, MAX_PERIODS, MAX_ROAD_CLASSES

TRAFFIC_KEYS = ("from", "factors", "road_class")
_EXAMPLE = "{'from': [0, 420, 570], 'factors': [0.8, 1.6, 1.1]}"


@dataclass(frozen=True, eq=False)
class Traffic:
    """The factors on driving times. Its methods take single values or arrays."""

    starts: tuple[float, ...]  # of the periods; the first also holds before, and the last for ever
    factors: Floats  # [class, period]
    road_class: NDArray[np.uint16] | None = None  # [node, node]; without it, all are of class 0

    @cached_property
    def ends(self) -> tuple[float, ...]:
        """When each period ends."""
        return (*self.starts[1:], math.inf)

    @cached_property
    def mirrored(self) -> "Traffic":
        """The same traffic in negated time, through which a road can be driven backwards."""
        starts = tuple(-end for end in reversed(self.ends))
        return Traffic(starts, self.factors[:, ::-1], self.road_class)

    def class_of(self, origins: Any, targets: Any) -> Any:
        """Return the class of the roads between these nodes."""
        return 0 if self.road_class is None else self.road_class[origins, targets]

    def least_factor(self, road_class: Any) -> Any:
        """Return the factor of a class of road at its quietest."""
        return self._least_factors[road_class]

    def period_at(self, time: Any) -> Any:
        """Return the period that holds at this time."""
        if isinstance(time, float):
            return bisect_right(self.ends, time, hi=len(self.ends) - 1)
        return np.searchsorted(self.ends[:-1], time, side="right")

    def driving_time(self, road_class: Any, leaves: Any, free_time: Any) -> Any:
        """Return how long a road of this free time takes, if the vehicle sets off at `leaves`."""
        if not (isinstance(leaves, float) and isinstance(free_time, float)):
            return self._driving_times(road_class, leaves, free_time)
        period = self.period_at(leaves)
        factors = self.factors[road_class]
        passed = 0.0
        while leaves + free_time * factors[period] > self.ends[period]:
            span = self.ends[period] - leaves
            passed += span
            free_time -= span / factors[period]
            leaves = self.ends[period]
            period += 1
        return float(passed + free_time * factors[period])

    @np.errstate(invalid="ignore")  # at and after a closed road
    def free_time(self, road_class: Any, leaves: Any, arrives: Any) -> Any:
        """Return the free time of a road that is driven between these two times."""
        period = self.period_at(leaves)
        total = 0.0
        while np.any(leaves < arrives):
            until = np.minimum(np.take(self.ends, period), arrives)
            total += np.where(leaves < until, until - leaves, 0) / self.factors[road_class, period]
            leaves = until
            period = np.minimum(period + 1, len(self.ends) - 1)
        return total

    @np.errstate(invalid="ignore")  # at and after a closed road
    def _driving_times(self, road_class: Any, leaves: Any, free_time: Any) -> Any:
        ends = np.array(self.ends)
        period = self.period_at(leaves)
        passed: Any = 0.0
        while True:
            factor = self.factors[road_class, period]
            goes_on = (leaves + free_time * factor > ends[period]) & (free_time < math.inf)
            if not goes_on.any():
                return passed + free_time * factor
            span = np.where(goes_on, ends[period] - leaves, 0.0)
            passed = passed + span
            free_time = free_time - span / factor
            leaves = np.where(goes_on, ends[period], leaves)
            period = period + goes_on

    @cached_property
    def _least_factors(self) -> Floats:
        return np.asarray(self.factors.min(axis=1))

    def as_mapping(self) -> Mapping[str, Any]:
        """Return it as an instance takes and shows it."""
        factors = tuple(map(tuple, self.factors.tolist()))
        if self.road_class is None:
            return FrozenDict({"from": self.starts, "factors": factors[0]})
        members = self.starts, factors, self.road_class
        return FrozenDict(zip(TRAFFIC_KEYS, members, strict=True))


def checked_traffic(value: object, ids: tuple[str, ...], clock: bool) -> Traffic:
    """Return the traffic that a mapping describes, for an instance with these nodes."""
    if not isinstance(value, Mapping) or not {"from", "factors"} <= value.keys() <= {*TRAFFIC_KEYS}:
        raise InputError(f"it is {shown(value)}; give its times and factors, as in {_EXAMPLE}")
    starts = _starts(value["from"], clock)
    rows = listed_items("factors", value["factors"], "give a list, such as [0.8, 1.6, 1.1]")
    has_lists = bool(rows) and is_list_like(rows[0])
    if value.get("road_class") is None:
        if has_lists and len(rows) > 1:
            raise InputError("factors has a list for each class of road; give road_class too")
        factors = [_factors(rows[0] if has_lists else rows, starts, clock)]
        return Traffic(starts, frozen(np.array(factors)))
    if not has_lists:
        raise InputError("there is a road_class, so give factors a list for each class")
    if len(rows) > MAX_ROAD_CLASSES:
        raise InputError(
            f"there are {len(rows):,} classes of road and the limit is {MAX_ROAD_CLASSES:,}; "
            "give one class to roads that are alike"
        )
    table = frozen(np.array([_factors(row, starts, clock) for row in rows]))
    return Traffic(starts, table, _road_classes(value["road_class"], ids, len(rows)))


def _starts(values: object, clock: bool) -> tuple[float, ...]:
    given = listed_items("from", values, "give a list of times, such as [0, 420, 570]")
    if not 0 < len(given) <= MAX_PERIODS:
        raise InputError(f"from has {len(given):,} times; give 1 to {MAX_PERIODS:,}")
    starts = tuple(real_number("a time in from", time) for time in given)
    for first, second in pairwise(starts):
        if second <= first:
            raise InputError(
                f"{time_text(second, clock)} comes after {time_text(first, clock)}; give each "
                "time once and in rising order and, past midnight, count on from 24:00"
            )
    return starts


def _factors(values: object, starts: tuple[float, ...], clock: bool) -> list[float]:
    given = listed_items("factors", values, "give a list for each class of road")
    if len(given) != len(starts):
        raise InputError(
            f"there are {counted(len(given), 'factor')} for {counted(len(starts), 'time')}; "
            "give one factor for each time"
        )
    factors = []
    for start, value in zip(starts, given, strict=True):
        name = f"the factor from {time_text(start, clock)}"
        factors.append(real_number(name, value))
        if not 1 / MAX_FACTOR <= factors[-1] <= MAX_FACTOR:
            raise InputError(
                f"{name} is {shown(value)}; give {1 / MAX_FACTOR:g} to {MAX_FACTOR:,}, "
                "such as 1.6 where driving takes 60% longer"
            )
    return factors


def _road_classes(values: Any, ids: tuple[str, ...], count: int) -> NDArray[np.uint16]:
    is_whole = isinstance(values, np.ndarray) and values.dtype.kind in "iu"
    matrix = values if is_whole else as_floats("road_class", values)
    if matrix.shape != (len(ids), len(ids)):
        raise InputError(
            f"road_class has the shape {matrix.shape}; give {len(ids)} rows of {len(ids)}: "
            "each depot, then each customer"
        )
    with np.errstate(invalid="ignore"):
        classes: NDArray[np.uint16] = matrix.astype(np.uint16)
    is_wrong = (classes != matrix) | (classes >= count)
    np.fill_diagonal(is_wrong, False)
    if is_wrong.any():
        origin, target = divmod(int(is_wrong.argmax()), len(ids))
        raise InputError(
            f"road_class from {shown(ids[origin])} to {shown(ids[target])} is "
            f"{shown(matrix[origin, target])}; give a whole number from 0 to {count - 1}, "
            "or add a list to factors"
        )
    np.fill_diagonal(classes, 0)
    classes.flags.writeable = False
    return classes
