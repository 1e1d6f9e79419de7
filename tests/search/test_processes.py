"""Threads, forks, signals, terminals and caches: all with real processes."""

import json
import os
import pty
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from builders import COMMAND, hear_ctrl_c, run_python

import fvrptw_fast as fv

POOLS = """
import multiprocessing
from concurrent.futures import ThreadPoolExecutor
import fvrptw_fast as fv

def cost(seed):
    return fv.solve(fv.example(), method="paper", restarts=300, seed=seed, threads=2).plan.cost

if __name__ == "__main__":
    expected = [cost(seed) for seed in range(6)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cost, range(6))) == expected
    for way in ("fork", "spawn"):
        with multiprocessing.get_context(way).Pool(2) as pool:
            assert pool.map_async(cost, range(6)).get(120) == expected
    print("same")
"""


@pytest.mark.parametrize("layer", ["default", "workqueue"])
def test_thread_pools_and_multiprocessing(layer, file):
    environment = os.environ | {"NUMBA_THREADING_LAYER": layer}
    script = [sys.executable, file("pools.py", POOLS)]
    assert subprocess.check_output(script, env=environment, text=True, timeout=200) == "same\n"


def test_help_imports_neither_numba_nor_numpy():
    code = "import sys, contextlib; from fvrptw_fast.cli import main\n"
    code += "with contextlib.suppress(SystemExit): main(['solve', '--help'])\n"
    code += "print({'numba', 'numpy'} & set(sys.modules))"
    assert run_python(code).endswith("set()\n")


@pytest.mark.parametrize("method", ["paper", "ruin"])
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan(method, tmp_path):
    terminal, its_end = pty.openpty()
    arguments = ["solve", "zheng-liu-18", "--method", method, "--time-limit", "500", "--json"]
    with subprocess.Popen(
        [*COMMAND, *arguments, "--out", tmp_path / "plan.sol"],
        stdout=subprocess.PIPE,
        stderr=its_end,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100"},
        preexec_fn=hear_ctrl_c,
    ) as process:
        os.close(its_end)
        seen = b""
        while b"best 3" not in seen:
            seen += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        plan = json.loads(process.communicate(timeout=60)[0])
    os.close(terminal)
    assert (process.returncode, plan["feasible"], plan["run"]["interrupted"]) == (130, True, True)
    assert fv.read_plan(tmp_path / "plan.sol", fv.example()).cost == plan["cost"]


@pytest.fixture
def install(tmp_path):
    """A copy of the package with a cold cache, and the command to run it."""
    shutil.copytree(
        Path(fv.__file__).parent,
        tmp_path / "fvrptw_fast",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}

    def start(**variables):
        # The python engine compiles only the preparation, which keeps these tests short.
        arguments = [*COMMAND, "solve", "zheng-liu-18", "--engine", "python", "--restarts", "2"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "preexec_fn": hear_ctrl_c}
        return subprocess.Popen(
            arguments, cwd=tmp_path, env=environment | variables, text=True, **pipes
        )

    return tmp_path / "fvrptw_fast", start


def compiled(process):
    output = process.communicate(timeout=200)[0]
    assert process.returncode == 0, output
    return "Compiling" in output


def test_cold_processes_share_a_cache_that_follows_every_kernel_file(install):
    package, start = install
    assert any([compiled(process) for process in [start(), start(), start()]])  # noqa: C419
    assert not compiled(start())
    for cached in package.rglob("*.nbc"):
        cached.write_bytes(b"damaged")
    assert compiled(start())
    with (package / "kernels" / "credibility.py").open("a") as callee:
        callee.write("# changed\n")
    assert compiled(start())


def test_ctrl_c_while_compiling(install):
    process = install[1]()
    assert "Compiling" in process.stdout.readline()
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=200)[0] == "Note: Interrupted.\n"
    assert process.returncode == 130


def test_an_install_with_nowhere_to_cache(install):
    package, start = install
    blocker = package / "kernels" / "__pycache__"
    blocker.write_text("a file in the folder's way stops even root")
    assert compiled(start(HOME=str(blocker), XDG_CACHE_HOME=str(blocker)))
    assert not list(package.rglob("*.nbi"))
