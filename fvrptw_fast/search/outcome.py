"""What a search found, and how that becomes a Result that the evaluator has checked."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.evaluation.assignment import Trip
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.plan import History, Unserved, as_history
from fvrptw_fast.search.compile.tours import Legend

SAME_COST = 1 - 1e-12  # one plan's legs may be summed in two orders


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


class Outcome(NamedTuple):
    rank: tuple[int, float, int]  # of the best plan: customers missing, cost, restart
    trips: list[Trip]
    reasons: dict[int, Unserved]
    costs: Floats
    iterations: int
    seconds: float
    threads: int
    notes: Notes = NO_NOTES
    proven: bool = False


def joined(parts: Sequence[Outcome]) -> Outcome:
    """The outcome of consecutive parts of one batch, as if one thread had run them in turn."""
    gains = []
    seconds = 0.0
    steps = 0
    for part in parts:
        for gain in part.notes.gains:
            gains.append(
                gain._replace(seconds=seconds + gain.seconds, iterations=steps + gain.iterations)
            )
        seconds += part.seconds
        steps += part.iterations
    return min(parts, key=lambda part: part.rank)._replace(
        costs=np.concatenate([part.costs for part in parts]),
        iterations=steps,
        seconds=seconds,
        notes=NO_NOTES._replace(gains=gains),  # all that a sweep keeps
    )
