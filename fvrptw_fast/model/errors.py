"""The one error that bad input raises, and the checks for single values.

Each check takes the name by which its error calls the value, and returns the value to use.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any, TypeGuard


class InputError(ValueError):
    """The error that all bad input raises. It is a `ValueError`.

    Its message names the place, the value, and what would mend it.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> try:
    ...     fv.Vehicle(-5)
    ... except fv.InputError as error:
    ...     print(error)
    vehicle: capacity is -5; give a finite number, 0 or more
    """


class TooLarge(InputError):
    """The input is past a limit on its size."""


class RoutingError(InputError):
    """A map or a routing server is needed, and is missing or fails."""


def reworded(error: InputError, message: str) -> InputError:
    """Return the error with another message. It stays one of the two kinds above, if it is."""
    kind = type(error) if isinstance(error, TooLarge | RoutingError) else InputError
    return kind(message)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of the message of any InputError that is raised inside."""
    try:
        yield
    except InputError as error:
        raise reworded(error, f"{place}: {error}") from None


def shown(value: object) -> str:
    """Return a user's value, quoted and cut to a length that fits in a message."""
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):.15g}"
    text = repr(str(value)) if isinstance(value, str) else str(value)
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return " (did you mean ...?)" with the nearest known word, or "" if none is near."""
    close = get_close_matches(word[:100], list(known), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""


def whole_number(name: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    """Return the value as an int from `least` to `most`."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {shown(value)}; give a whole number, {least} or more")
    if int(value) > most:
        raise InputError(f"{name} is {shown(value)}; the limit is {most:,}")
    return int(value)


def real_number(name: str, value: object, *, infinite: bool = False) -> float:
    """Return the value as a float that is not negative, and is finite unless `infinite`."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and value > 1e308 else float(value)
        if number >= 0 and (infinite or number < math.inf):
            return number
    raise InputError(f"{name} is {shown(value)}; give a finite number, 0 or more")


def confidence(value: object, name: str = "alpha") -> float:
    """Return the value as an alpha: above 0, and at most 1."""
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or not value <= 1:
        raise InputError(
            f"{name} is {shown(value)}; give a number above 0 and at most 1, such as 0.9 for 90%"
        )
    return float(value)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Return the value, which must be one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {shown(value)}; choose from {', '.join(choices)}")
    return value


def flag(name: str, value: object) -> bool:
    """Return the value as a bool. Text is refused, because even "no" would count as true."""
    is_number = isinstance(value, Real) or type(value).__name__ == "bool"  # NumPy's is no Real
    if value is not None and not is_number:
        raise InputError(f"{name} is {shown(value)}; give true or false")
    return bool(value)


def listed_items(name: str, value: object, mend: str) -> list[Any]:
    """Return the items of a list or of anything like one, but not those of text or of a mapping."""
    if not is_list_like(value) or isinstance(value, bytes | Mapping):
        raise InputError(f"{name} is {shown(value)}; {mend}")
    return list(value)


def is_list_like(value: object) -> TypeGuard[Iterable[Any]]:
    """Return whether the value holds several items. Text counts as one item."""
    is_scalar = getattr(value, "ndim", 1) == 0  # such an array only claims to be iterable
    return isinstance(value, Iterable) and not isinstance(value, str) and not is_scalar


def has_length(value: Any, length: int) -> bool:
    """Return whether the value is a sequence of so many items."""
    return is_list_like(value) and isinstance(value, Sized) and len(value) == length
