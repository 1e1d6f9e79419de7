"""Reads the values in VROOM's JSON, as strictly as VROOM does."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, TypeVar

import msgspec
import numpy as np

from fvrptw_fast.formats.json_values import decoded, items_of
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.limits import MAX_WINDOWS

LARGEST = 2**32 - 1  # of times, amounts, skills and costs
LARGEST_ID = 2**64 - 1

Value = TypeVar("Value")
Parser = Callable[[str, Any], Value]  # takes a key and its value
Span = tuple[int, int]
Point = tuple[float, float]  # longitude and latitude


class Members:
    """The members of one object. It notes which keys nobody has asked for."""

    def __init__(self, value: object) -> None:
        if not isinstance(value, dict):
            raise InputError(f"it is {_as_json(value)}; give an object in {{ }}")
        self._members = value
        self.unread = set(value)

    def __contains__(self, key: str) -> bool:
        return key in self._members

    def get(self, key: str, parse: Parser[Value], default: Any = None) -> Value:
        """Return a member as `parse` reads it, or the default if it is not there."""
        self.unread.discard(key)
        return parse(key, self._members[key]) if key in self._members else default

    def require(self, key: str, parse: Parser[Value]) -> Value:
        """Return a member as `parse` reads it. It must be there."""
        if key not in self._members:
            raise InputError(f"{key} is missing; add it")
        return self.get(key, parse)


def _as_json(value: object) -> str:
    if isinstance(value, str):
        return shown(value)
    text = msgspec.json.encode(value).decode()
    return text if len(text) <= 80 else text[:77] + "..."


def wrong(key: str, value: object, wanted: str) -> InputError:
    """Return the error for a member that is not what is `wanted`."""
    return InputError(f"{key} is {_as_json(value)}; give {wanted}")


def as_it_is(key: str, value: Any) -> Any:
    """Return the value unchecked, for a caller that reads it further."""
    return value


def whole(key: str, value: object, most: int = LARGEST) -> int:
    """Return a whole number. As in VROOM, 1.0 is none."""
    if type(value) is not int or not 0 <= value <= most:
        raise wrong(key, value, f"a whole number from 0 to {most:,}, with no decimal point")
    return value


def identifier(key: str, value: object) -> int:
    """Return an id."""
    return whole(key, value, LARGEST_ID)


def number(key: str, value: object) -> float:
    """Return a number that may have a fraction."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise wrong(key, value, "a number")
    return float(value)


def yes_or_no(key: str, value: object) -> bool:
    """Return true or false."""
    if not isinstance(value, bool):
        raise wrong(key, value, "true or false")
    return value


def text(key: str, value: object) -> str:
    """Return a string."""
    if not isinstance(value, str):
        raise wrong(key, value, "text in double quotes, or leave it out")
    return value


def items(key: str, value: object) -> list[Any]:
    """Return the items of a list."""
    if not isinstance(value, list):
        raise wrong(key, value, "a list in [ ]")
    return value


def wholes(key: str, value: object) -> tuple[int, ...]:
    """Return a list of whole numbers."""
    return tuple(whole(f"one of {key}", item) for item in items(key, value))


def point(key: str, value: object) -> Point:
    """Return a longitude and a latitude."""
    if not isinstance(value, list) or len(value) < 2:
        raise wrong(key, value, "[lon, lat]")
    return number(f"the lon of {key}", value[0]), number(f"the lat of {key}", value[1])


def window(key: str, value: object) -> Span:
    """Return the two ends of a time window."""
    ends = wholes(key, value)
    if len(ends) != 2 or ends[0] > ends[1]:
        raise wrong(key, value, "[from, to] in seconds, with from no later than to")
    return ends[0], ends[1]


def windows(key: str, value: object) -> tuple[Span, ...]:
    """Return some time windows in rising order. They may not touch."""
    spans = sorted(window(f"one of {key}", item) for item in items(key, value))
    if not spans:
        raise wrong(key, value, "at least one window, or leave it out")
    if len(spans) > MAX_WINDOWS:
        raise InputError(f"it has {len(spans)} {key} and the limit is {MAX_WINDOWS}; drop some")
    if any(later[0] <= earlier[1] for earlier, later in pairwise(spans)):
        raise wrong(key, value, "windows that neither overlap nor touch")
    return tuple(spans)


def by_type(key: str, value: object) -> dict[str, int]:
    """Return seconds by the type of vehicle."""
    if not isinstance(value, dict) or "" in value:
        raise wrong(key, value, 'seconds by a vehicle\'s type, as in {"van": 300}')
    return {name: whole(f"{key} for {shown(name)}", seconds) for name, seconds in value.items()}


def matrix(key: str, raw: msgspec.Raw) -> Floats:
    """Return a square matrix of whole numbers. It is decoded a row at a time, to save memory."""
    rows = items_of(key, raw)
    if not rows:
        raise InputError(f"{key} is empty; give a row for each location_index")
    decoder = msgspec.json.Decoder(list[int])
    checked = []
    for index, row in enumerate(rows):
        try:
            cells = decoder.decode(row)
        except msgspec.ValidationError:
            cells = []
        if not cells or min(cells) < 0 or max(cells) > LARGEST:
            cells = list(wholes(f"row {index} of {key}", decoded(row)))
        if len(cells) != len(rows):
            raise InputError(
                f"row {index} of {key} has {len(cells):,} entries; give {len(rows):,}, "
                "as it must be square"
            )
        checked.append(np.array(cells, np.float64))
    return np.array(checked)
