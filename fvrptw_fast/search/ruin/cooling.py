"""The annealing schedule: how far a chain has come, and how hot it is there."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.problem import AFTER, Array, Problem, is_balancing
from fvrptw_fast.search.control import Control, SliceSizer
from fvrptw_fast.search.overtime import TYPICAL_RATE
from fvrptw_fast.search.ruin.regions import kinds_in

# Temperatures, in typical legs. The last part of a chain is quenched from COLD to FROZEN.
HOT = 2.0
WARM = 0.7  # for a plan that is good already, so that it is improved rather than lost
COLD = 0.1
FROZEN = 0.02
QUENCH_FROM = 0.9
SERVING_BONUS = 0.4  # the bonus as a share of the temperature above COLD

SLICE_SECONDS = 0.02
SLICE_STEPS = 4_000  # for each lane, where there is no time limit to size them by
LEAST_SLICES = 8  # for each chain, because it decides about its fleet only between slices
LEAST_STEPS = 500  # in a slice that is shortened for that reason


class Cooling(NamedTuple):
    """A chain's temperature as a function of its progress, which runs from 0 to 1."""

    leg: float  # the cost of a typical leg
    heat: float  # HOT or WARM
    start: float = 0.0  # the progress at which it is that hot

    def temperature(self, progress: float) -> float:
        """Return the temperature, which falls geometrically and is quenched at the end."""
        progress = (progress - self.start) / (1 - self.start)
        quench = max(progress - QUENCH_FROM, 0) / (1 - QUENCH_FROM)
        cooled = self.leg * self.heat * (COLD / self.heat) ** progress
        return float(cooled * (FROZEN / COLD) ** quench)

    def serving_bonus(self, progress: float) -> float:
        """Return what is added to each penalty at this progress.

        At high temperature routes are long, so optional stops look unprofitable and are dropped for
        good. This bonus keeps them in.
        """
        return SERVING_BONUS * max(self.temperature(progress) - COLD * self.leg, 0)


def typical_rate(problem: Problem, items: Array) -> float:
    """Return what a unit of distance costs on the median route of a tour.

    All temperatures are multiples of a typical leg, which is this times the typical distance.
    """
    if is_balancing(problem):
        return TYPICAL_RATE / problem.pace
    kinds = kinds_in(problem, items)
    if problem.rules is None or not len(kinds):
        return 1.0
    return float(np.median(kinds["distance_cost"] + kinds["time_cost"] / problem.pace)) or 1.0


def typical_distance(problem: Problem) -> float:
    """Return the mean distance from a customer to its best few successors."""
    legs = problem.neighbours[1:, AFTER, :5]["distance"].astype(np.float64)
    if not legs.any():
        legs = problem.sites["round_trip"]
    legs = legs[legs > 0]
    if not len(legs):
        return 1.0
    return float(legs[legs <= 1e4 * np.quantile(legs, 0.05)].mean())  # not closed roads' stand-ins


class Slice(NamedTuple):
    """What a chain is to do next."""

    steps: int  # for all its lanes together
    progress: float  # before those steps, from 0 to 1
    stride: float  # by which those steps will advance the progress


class Pacing:
    """Takes the progress from 0 to 1 over the steps or the seconds, whichever end first."""

    def __init__(
        self, control: Control, sizer: SliceSizer, steps: int | None, seconds: float
    ) -> None:
        self.progress = 0.0
        self._control = control
        self._sizer = sizer
        self._steps = steps
        self._seconds = max(seconds, 1e-9)
        self._began = control.elapsed
        self._taken = 0
        self._last_stride = 0.0

    @contextmanager
    def slice(self, lanes: int) -> Iterator[Slice]:
        """Give the next slice of a chain that has so many lanes. The slice is run inside."""
        with self._sizer.slice(min(SLICE_SECONDS, self._seconds / LEAST_SLICES)) as paced:
            work = self._sized(lanes * (paced if self._control.timed else SLICE_STEPS))
            yield work
        self._taken += work.steps
        reached = self._reached()
        self._last_stride = reached - self.progress
        self.progress = reached

    def _sized(self, steps: int) -> Slice:
        if self._steps is None:
            return Slice(steps, self.progress, self._last_stride)
        most = max(self._steps // LEAST_SLICES, LEAST_STEPS)
        steps = min(steps, most, self._steps - self._taken)
        return Slice(steps, self.progress, steps / max(self._steps, 1))

    def _reached(self) -> float:
        if self._control.over or self._taken == self._steps:
            return 1.0
        by_steps = self._taken / self._steps if self._steps else 0.0
        by_time = (self._control.elapsed - self._began) / self._seconds
        return min(max(by_steps, by_time), 1.0)
