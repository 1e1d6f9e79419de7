"""Calling kernels from Python."""

import pytest
from builders import run_python

import fvrptw_fast as fv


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
