"""What a search leaves beside its best plan. None of it needs Numba, or the large arrays."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.evaluation.assignment import Trip
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.plan import History, as_history

SAME_COST = 1 - 1e-12  # one plan's legs may be summed in two orders


class Legend(NamedTuple):
    """What the items of a tour stand for."""

    nodes: list[int]  # of each site
    vehicles: list[list[int]]  # the instance's that make up each kind
    counts: list[int]  # of each of the instance's vehicles

    def trips(self, items: Sequence[int]) -> list[Trip]:
        left = list(self.counts)
        trips: list[Trip] = []
        customers: list[int] = []
        for item in map(int, items[1:]):
            if item < len(self.nodes):
                customers.append(self.nodes[item])
            elif customers:
                vehicle = next(v for v in self.vehicles[item - len(self.nodes)] if left[v])
                left[vehicle] -= 1
                trips.append(Trip(vehicle, tuple(customers)))
                customers = []
        return trips


class Gain(NamedTuple):
    """A plan that was the best so far."""

    missing: int
    price: float  # its cost to the search
    seconds: float
    restarts: int
    iterations: int
    cost: float

    def beats(self, other: "Gain") -> bool:
        return (self.missing, self.price) < (other.missing, other.price * SAME_COST)


class Notes(NamedTuple):
    built: Floats  # each restart's cost after its construction
    rcl: Floats  # by the restart's number; NaN for one that was not begun
    gains: list[Gain]
    kept: list[list[Trip]]  # the best different plans
    tours: dict[int, Any]  # by number, of the restarts that a second run would not repeat
    legend: Legend


NO_NOTES = Notes(np.empty(0), np.empty(0), [], [], {}, Legend([], [], []))


def history_of(gains: Iterable[Gain]) -> History:
    """Of the plans that serve as many as the last."""
    rising: list[Gain] = []
    for gain in gains:
        if not rising or gain.beats(rising[-1]):
            rising.append(gain)
    return as_history(gain[2:] for gain in rising if gain.missing == rising[-1].missing)
