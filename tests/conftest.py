import errno
import json
import os
import shutil
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import pytest
from hypothesis import settings

# Numba starts no more threads than there are cores, and the tests of threads need two.
os.environ.setdefault("NUMBA_NUM_THREADS", str(max(os.cpu_count() or 1, 2)))
# The tests share the cores with each other, so a waiting thread must not spin.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

from fvrptw_fast.cli import main
from fvrptw_fast.kernels.ruin.annealing import anneal
from fvrptw_fast.search import control
from fvrptw_fast.search.threads import ThreadTeam

os.environ["MPLBACKEND"] = "agg"
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("quick")


class Given(NamedTuple):
    customers: int  # that the lane may touch
    routes: int  # in its tour
    temperature: float
    serving_bonus: float

    @classmethod
    def to(cls, lane, problem):
        routes = (lane["tour"]["items"][: lane["tour"]["length"]] >= len(problem.sites)).sum()
        serving_bonus = float(lane["plan"]["serving_bonus"]) if problem.rules else 0.0
        temperature = float(lane["annealing"]["temperature"])
        return cls(int(lane["region"]["size"]), int(routes), temperature, serving_bonus)


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(scope="session", autouse=True)
def graph_cache(tmp_path_factory):
    """Keeps the graphs of maps out of the user's own cache."""
    folder = tmp_path_factory.mktemp("graphs")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FVRPTW_CACHE_DIR", str(folder))
        yield folder


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright  # which the tests of roads do without

    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not path and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def file(tmp_path):
    """Writes a file and returns its path."""

    def write(name, content, encoding="utf-8"):
        (tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else content.encode(encoding)
        )
        return tmp_path / name

    return write


@pytest.fixture
def hold_open(monkeypatch):
    """Makes a file behave as one that Excel has open on Windows."""

    def hold(held):
        real_open = Path.open

        def guarded_open(path, mode="r", *more, **named):
            if path == held and set(mode) & set("+wa"):
                raise PermissionError(errno.EACCES, "Permission denied")
            return real_open(path, mode, *more, **named)

        monkeypatch.setattr(Path, "open", guarded_open)

    return hold


@pytest.fixture
def clock(monkeypatch):
    """Gives searches a clock that moves only with the work done, and a little when it is read."""
    fake = SimpleNamespace(now=0.0)
    real_run = ThreadTeam.run

    def read():
        fake.now += 1e-4
        return fake.now

    def run(team, kernel, problem, lanes, batch):
        fake.now += 1e-5 * lanes["annealing"]["steps"].max() + 2e-8 * lanes["work"].max()
        real_run(team, kernel, problem, lanes, batch)

    monkeypatch.setattr(control, "time", SimpleNamespace(perf_counter=read))
    monkeypatch.setattr(ThreadTeam, "run", run)
    return fake


@pytest.fixture
def slices(monkeypatch):
    """Records what each lane of the ruin method is given in each slice."""
    seen = []
    real_run = ThreadTeam.run

    def run(team, kernel, problem, lanes, batch):
        if kernel is anneal and len(problem.sites) > 3:  # not the search that loads the kernels
            seen.append([Given.to(lane, problem) for lane in lanes])
        real_run(team, kernel, problem, lanes, batch)

    monkeypatch.setattr(ThreadTeam, "run", run)
    return seen
