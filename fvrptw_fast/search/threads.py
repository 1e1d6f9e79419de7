"""Hands out Numba's threads to one search at a time.

One of Numba's threading layers aborts the process on concurrent calls. Another kills a child that
was forked after the threads had started. So a search that cannot have the threads runs the same
kernel on one lane after another, without the GIL.
"""

import multiprocessing
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numba

from fvrptw_fast.kernels.batch import Batch, LaneKernel, run_lanes
from fvrptw_fast.kernels.jit import address_of, threads_started
from fvrptw_fast.kernels.problem import Array, Problem

_addresses: dict[tuple[LaneKernel, object], int] = {}


@dataclass(frozen=True)
class ThreadTeam:
    """The threads that one search may use."""

    size: int

    def run(self, kernel: LaneKernel, problem: Problem, lanes: Array, batch: Batch) -> None:
        """Run one slice of the kernel on every lane."""
        if self.size == 1 or len(lanes) == 1:
            for index in range(len(lanes)):
                kernel(problem, lanes, index, batch)
            return
        build = kernel, lanes.dtype  # each build has lanes of its own
        if build not in _addresses:
            _addresses[build] = address_of(kernel, problem, lanes, 0, batch)
        run_lanes(_addresses[build], problem._replace(rules=None), problem.rules, lanes, batch)


ONE_THREAD = ThreadTeam(1)
_turn = threading.Lock()


def _bar_inherited_threads() -> None:
    """In a forked child, keep every search away from threads that the parent started."""
    if threads_started():
        _turn.acquire(blocking=False)  # and never release it


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_bar_inherited_threads)
if multiprocessing.parent_process() is not None:  # imported after the fork
    _bar_inherited_threads()


@contextmanager
def reserved_threads(wanted: int) -> Iterator[ThreadTeam]:
    """Give a team of up to `wanted` threads, or of one if another search has them."""
    size = min(wanted, numba.config.NUMBA_NUM_THREADS)
    if size == 1 or not _turn.acquire(blocking=False):
        yield ONE_THREAD
        return
    try:
        before = numba.get_num_threads()
        numba.set_num_threads(size)
        try:
            yield ThreadTeam(size)
        finally:
            numba.set_num_threads(before)
    finally:
        _turn.release()
