"""TODO."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.windows import ANY_TIME, Window


@dataclass(frozen=True, slots=True)
class Stop:
    customer: str  # the id
    arrival: Triangular
    start: Triangular  # of service, after any wait
    credibility: float  # that service starts before the window closes
    window: Window = ANY_TIME  # the one that is promised


@dataclass(frozen=True, slots=True)
class Route:
    """One vehicle's tour. As a sequence it gives its customers' nodes."""

    vehicle: str
    customers: tuple[int, ...]
    distance: float
    load: float | dict[str, float] = field(hash=False)  # at departure; by dimension, if several
    credibility: float  # the least over the stops and the return
    departure: float
    back: Triangular  # the route's end: at a depot, or else when the last service ends
    back_credibility: float
    stops: tuple[Stop, ...] = field(repr=False)
    cost: float = 0.0
    duration: float = 0.0  # its alpha-quantile, from the start of loading to the end
    latest_departure: float = math.inf  # with which it still holds

    def __iter__(self) -> Iterator[int]:
        return iter(self.customers)

    def __len__(self) -> int:
        return len(self.customers)

    def __getitem__(self, position: int) -> int:
        return self.customers[position]
