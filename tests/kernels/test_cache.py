"""The cache of compiled kernels, with real processes."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from builders import COMMAND, hear_ctrl_c

import fvrptw_fast as fv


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
    for ending in ("nbc", "nbi"):
        for cached in package.rglob(f"*.{ending}"):
            cached.write_bytes(b"damaged")
        assert compiled(start())
        assert not compiled(start())
    with (package / "kernels" / "linked" / "timetable.py").open("a") as callee:
        callee.write("# changed\n")
    assert compiled(start())


def test_unlike_processors_share_no_file(install):
    """So no race between their processes can hand one the other's machine code."""
    package, start = install

    def files():
        return {path: path.read_bytes() for path in package.rglob("*.nb[ic]")}

    assert compiled(start())
    own = files()
    assert compiled(start(NUMBA_CPU_NAME="generic"))
    assert files().items() > own.items()
    assert len(files()) == 2 * len(own)
    assert all(f"numba{numba.__version__}.generic." in path.name for path in files().keys() - own)
    assert not compiled(start(NUMBA_CPU_NAME="generic"))
    assert not compiled(start())


def test_builds_that_two_processes_cached_can_be_loaded_together(tmp_path):
    (tmp_path / "reading.py").write_text(f"""
import sys, numpy as np
from fvrptw_fast.kernels.jit import helper, kernel
@helper
def too_long_to_inline(record):
    return record.wanted + int({" * ".join(f"np.sin(record.wanted + {k})" for k in range(60))})
@kernel
def read(records):
    return too_long_to_inline(records[0])
for names in sys.argv[1:]:
    records = np.array([(1, 2)], [(name, "i8") for name in names.split()])
    print(read(records))
""")
    builds = ["wanted other", "other wanted"]
    for given, printed in [(builds[:1], "1"), (builds[1:], "2"), (builds, "1 2")]:
        output = subprocess.check_output(
            [sys.executable, tmp_path / "reading.py", *given], text=True
        )
        assert output.split() == printed.split()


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


def test_a_warm_start_runs_every_kernel_without_setting_up_the_compiler():
    code = """
import sys, fvrptw_fast as fv
for method, name in zip(["paper", "vnd", None, None], ["bakery"] * 3 + ["wholesaler"]):
    steps = None if method else 100
    result = fv.solve(fv.example(name), method=method, restarts=2, iterations=steps, threads=2)
    assert result.plan.routes
print("numba.np.linalg" in sys.modules)
"""
    runs = [subprocess.check_output([sys.executable, "-c", code], text=True) for _ in range(2)]
    assert runs[1] == "False\n"
