"""Who may use Numba's threads.

One of its threading layers aborts the process on concurrent calls, and another kills a child
that was forked after the threads started. So one search at a time gets the threads, no such
child does, and all others run the same kernel one lane after another, without the GIL.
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

_addresses: dict[tuple[LaneKernel, bool], int] = {}


@dataclass(frozen=True)
class ThreadTeam:
    size: int

    def run(self, kernel: LaneKernel, problem: Problem, lanes: Array, batch: Batch) -> None:
        if self.size == 1 or len(lanes) == 1:
            for index in range(len(lanes)):
                kernel(problem, lanes, index, batch)
            return
        build = kernel, problem.rules is None  # which settles the arguments' types
        if build not in _addresses:
            _addresses[build] = address_of(kernel, problem, lanes, 0, batch)
        run_lanes(_addresses[build], problem._replace(rules=None), problem.rules, lanes, batch)


ONE_THREAD = ThreadTeam(1)
_turn = threading.Lock()


def _bar_inherited_threads() -> None:
    if threads_started():
        _turn.acquire(blocking=False)  # and never release it


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_bar_inherited_threads)
if multiprocessing.parent_process() is not None:  # imported after the fork
    _bar_inherited_threads()


@contextmanager
def reserved_threads(wanted: int) -> Iterator[ThreadTeam]:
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
