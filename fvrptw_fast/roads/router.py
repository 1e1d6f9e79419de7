"""What a map file and a server have in common: OSRM's two questions, and its refusals."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, shown

TOO_BIG = "TooBig"


class Router(Protocol):
    """Points are rows of (lon, lat). An answer reads like OSRM's JSON."""

    tile: int  # the most origins, and targets, to ask for at once

    def table(self, origins: Floats, targets: Floats) -> Any: ...

    def route(self, points: Floats) -> Any: ...


class Refusal(InputError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(
            f"OSRM refuses with {shown(f'{code}: {message}')}; check that its map covers the "
            "stops, that lat and lon are not swapped, and that it is OSRM 5.20 or later"
        )
        self.code = code


@contextmanager
def reading_an_answer() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError):
        raise InputError(
            "the answer is not what OSRM gives; give the address of OSRM 5.20 or later"
        ) from None
