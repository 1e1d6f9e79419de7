"""How far a wave of chains has come, and how many steps its next slice takes."""

from collections.abc import Iterator
from contextlib import contextmanager

from fvrptw_fast.search.control import Control, Pacer
from fvrptw_fast.search.ruin.chain import Slice

SLICE_SECONDS = 0.02
SLICE_STEPS = 4_000  # for each lane, where there is no time limit to size them by
LEAST_SLICES = 8  # a chain decides about its fleet between slices
LEAST_STEPS = 500  # in a slice that is cut short for that reason


class Pacing:
    """Takes the progress from 0 to 1 over the steps or the seconds, whichever end first."""

    def __init__(self, control: Control, pacer: Pacer, steps: int | None, seconds: float) -> None:
        self.progress = 0.0
        self._control = control
        self._pacer = pacer
        self._steps = steps
        self._seconds = max(seconds, 1e-9)
        self._began = control.elapsed
        self._taken = 0
        self._last_stride = 0.0

    @contextmanager
    def slice(self, lanes: int) -> Iterator[Slice]:
        """The next slice of a chain that has so many lanes. It is to be run inside."""
        with self._pacer.slice(min(SLICE_SECONDS, self._seconds / LEAST_SLICES)) as paced:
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
