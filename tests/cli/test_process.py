"""The command as a process: what it imports, its terminal and its signals."""

import json
import os
import pty
import signal
import subprocess

import pytest
from builders import COMMAND, hear_ctrl_c, run_python

import fvrptw_fast as fv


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
