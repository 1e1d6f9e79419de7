"""What the solver and the evaluator return."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.instance import Instance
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


@dataclass(frozen=True, slots=True)
class Unserved:
    customer: str
    cause: str  # the rule that keeps it out; else fleet or missing
    message: str


@dataclass(frozen=True, slots=True)
class Violation:
    route: int  # from 1
    stop: str | None  # a customer's id, the depot's for the return, None for the whole route
    constraint: str
    amount: float
    message: str


@dataclass(frozen=True)
class Plan:
    """Routes with their schedules. Only the evaluator makes one, so its figures are checked."""

    instance: Instance = field(compare=False)
    alpha: float
    arithmetic: str
    cost: float  # of the routes, plus the penalties of the skipped
    distance: float
    credibility: float
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    skipped: tuple[str, ...] = ()  # the ids of optional customers that are in no route

    @property
    def feasible(self) -> bool:
        """Whether the plan serves every required customer and breaks no constraint."""
        return not self.unserved and not self.violations


@dataclass(frozen=True, eq=False)
class Result:
    """The best plan of a search, and how the search went."""

    plan: Plan
    restart_costs: Floats  # one for each restart; infinite if it could not place everyone
    method: str
    seed: int
    threads: int
    iterations: int  # ruin steps, over all restarts
    seconds: float  # the search with its preparation, without reading or compiling
    interrupted: bool  # by Ctrl-C

    @property
    def restarts(self) -> int:
        return len(self.restart_costs)

    @property
    def failed_restarts(self) -> int:
        return int(np.isinf(self.restart_costs).sum())
