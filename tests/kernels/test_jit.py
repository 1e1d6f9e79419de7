"""Calling kernels from Python."""

import numba
import numpy as np
import pytest
from builders import run_python

import fvrptw_fast as fv
from fvrptw_fast.kernels.jit import helper


def test_a_helper_can_be_called_before_and_after_a_kernel_has_used_it():
    """In a process of its own, as the failure is a crash."""
    code = """
import numba
from fvrptw_fast.kernels.arithmetic import later, quantile
print(later(1.0, 2.0))
print(numba.njit(lambda: quantile(1.0, 3.0, 0.5))(), quantile(1.0, 3.0, 0.25))
"""
    assert run_python(code).split() == ["2.0", "2.0", "1.5"]


def test_switching_the_compiler_off_is_one_error(cli, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    ran = cli("solve", "zheng-liu-18")
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert "unset it" in ran.err
    with pytest.raises(fv.InputError, match="unset it"):
        fv.evaluate_many(fv.example(), [[1]])


def test_compiling_leaves_the_garbage_collector_as_it_was():
    code = """
import gc, numba
from fvrptw_fast.kernels.arithmetic import credible
seen = set()
gc.set_threshold(123, 4, 5)
numba.core.event.register("numba:run_pass", type("Spy", (numba.core.event.Listener,), {
    "on_start": lambda *_: seen.add(gc.get_threshold()[0]), "on_end": lambda *_: None})())
numba.njit(lambda: credible(1.0, 3.0, 0.5, 2.0))()
print(sorted(seen), gc.get_threshold())
"""
    assert run_python(code).strip() == "[123, 100000] (123, 4, 5)"


GRID = np.dtype([("flag", "?"), ("cells", "f4", (3, 4)), ("marks", "u1", (5,))], align=True)


def rearrange(grids, table, row, column):
    cells = grids[row].cells
    cells[row, column] = table[column, row] + table[-1, 0]
    cells[1][2] = table.T[row, column]
    grids[row].marks[column] = not grids[0].marks[row]
    table[np.uint16(column), 0] += len(cells) + cells.size + cells.shape[1]
    return cells[row, column], grids[row].marks[column]


def test_a_helper_reads_and_writes_arrays_as_python_does():
    compiled = helper(rearrange)
    outcomes = []
    for function in (rearrange, numba.njit(lambda *arguments: compiled(*arguments))):
        grids = np.zeros(3, GRID).view(np.recarray)
        table = np.arange(12).reshape(4, 3)
        results = [function(grids, table, row, 3 - row) for row in range(3)]
        outcomes.append((results, grids.cells.tolist(), grids.marks.tolist(), table.tolist()))
    assert outcomes[0] == outcomes[1]


def test_numbas_check_of_bounds_still_reaches_into_helpers(monkeypatch):
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    code = """
import numba, numpy as np
from fvrptw_fast.kernels.jit import helper
inner = helper(lambda cells, index: cells[index])
outer = helper(lambda cells, index: inner(cells, index))
try:
    numba.njit(lambda cells: outer(cells, 3))(np.zeros(3))
except IndexError:
    print("caught")
"""
    assert run_python(code).strip() == "caught"
