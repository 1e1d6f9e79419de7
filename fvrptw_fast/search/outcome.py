"""What a search found, before the evaluator has checked it. None of this needs Numba."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.plan import History, Unserved, as_history
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.compile.tours import TourDecoder

SAME_COST = 1 - 1e-12  # one plan's legs may be summed in two orders


class Improvement(NamedTuple):
    """The record of a plan that was the best so far."""

    missing: int
    price: float  # its cost to the search
    seconds: float
    restarts: int
    iterations: int
    cost: float

    def beats(self, other: "Improvement") -> bool:
        """Return whether this plan is better by more than rounding."""
        return (self.missing, self.price) < (other.missing, other.price * SAME_COST)


class SearchRecord(NamedTuple):
    """What a search leaves beside its best plan."""

    built: Floats  # each restart's cost after its construction
    rcl: Floats  # by the restart's number; NaN for one that was not begun
    improvements: list[Improvement]
    kept: list[list[Itinerary]]  # the best different plans
    tours: dict[int, Any]  # by number, for the restarts that a second run would not repeat
    decoder: TourDecoder


EMPTY_RECORD = SearchRecord(np.empty(0), np.empty(0), [], [], {}, TourDecoder([], [], []))


def history_of(improvements: Iterable[Improvement]) -> History:
    """Return the improvements that serve as many customers as the last, as a History."""
    rising: list[Improvement] = []
    for improvement in improvements:
        if not rising or improvement.beats(rising[-1]):
            rising.append(improvement)
    return as_history(
        improvement[2:] for improvement in rising if improvement.missing == rising[-1].missing
    )


class Outcome(NamedTuple):
    """The best plan of a search, with the costs of its restarts."""

    rank: tuple[int, float, int]  # of the best plan: customers missing, cost, restart
    itineraries: list[Itinerary]
    reasons: dict[int, Unserved]
    costs: Floats
    iterations: int
    seconds: float
    threads: int
    record: SearchRecord = EMPTY_RECORD
    proven: bool = False


def joined(parts: Sequence[Outcome]) -> Outcome:
    """Return the outcome of consecutive parts of one batch, as if they had run in turn."""
    improvements = []
    seconds = 0.0
    steps = 0
    for part in parts:
        for improvement in part.record.improvements:
            improvements.append(
                improvement._replace(
                    seconds=seconds + improvement.seconds, iterations=steps + improvement.iterations
                )
            )
        seconds += part.seconds
        steps += part.iterations
    return min(parts, key=lambda part: part.rank)._replace(
        costs=np.concatenate([part.costs for part in parts]),
        iterations=steps,
        seconds=seconds,
        record=EMPTY_RECORD._replace(improvements=improvements),  # all that a sweep keeps
    )
