"""Sweeps on a real Dask scheduler with two worker processes, all on loopback."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from builders import lasting, run_python, wait_until
from distributed import Client, LocalCluster

import fvrptw_fast as fv
from fvrptw_fast.sweeps import cluster as dispatch

TIGHT = fv.example("zheng-liu-18-tight")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with (
        LocalCluster(n_workers=0, **options) as local,
        Client(local, set_as_default=False) as client,
    ):
        arguments = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        arguments += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        arguments += ["--dashboard-address", "127.0.0.1:0"]
        folder = tmp_path_factory.mktemp("workers")
        workers = [
            subprocess.Popen(arguments, cwd=folder, stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.parametrize(
    "options",
    [
        {"method": "paper", "restarts": 3001},
        {"method": ["vnd", "ruin"], "rcl_size": [2, "auto"], "restarts": 30, "iterations": 200},
    ],
)
def test_results_equal_a_local_run(cluster, options):
    remote = fv.sweep(TIGHT, **options, scheduler=cluster[0].scheduler.address)
    assert lasting(remote) == lasting(fv.sweep(TIGHT, **options))


def test_one_batch_is_split_and_its_instance_sent_once(cluster, monkeypatch):
    client = cluster[0]
    calls = []
    for name in ("scatter", "submit"):
        real = getattr(client, name)
        monkeypatch.setattr(
            client, name, lambda *a, real=real, **k: calls.append(a) or real(*a, **k)
        )
    fv.sweep(TIGHT, method="paper", restarts=800, scheduler=client)
    assert calls[0] == ([TIGHT],)
    assert [task[3] for task in calls[1:]] == [range(k, k + 100) for k in range(0, 800, 100)]
    assert not any(TIGHT is argument for task in calls[1:] for argument in task)


def test_a_worker_with_another_version(cluster, monkeypatch):
    monkeypatch.setattr(dispatch, "__version__", "0.0.0")
    with pytest.raises(fv.InputError, match=rf"version {fv.__version__}, and this is 0\.0\.0"):
        fv.sweep(TIGHT, scheduler=cluster[0])


def test_an_unreachable_scheduler(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        ran = cli("sweep", TIGHT.name, "--scheduler", address, "--out", tmp_path / "out")
    assert ran.status == 2
    assert address in ran.err


def test_dask_is_not_needed_without_a_scheduler():
    code = """
import sys
sys.modules["distributed"] = sys.modules["dask"] = None
import fvrptw_fast as fv
print(len(fv.sweep("zheng-liu-18", method="paper", restarts=5, threads=1)))
try:
    fv.sweep("zheng-liu-18", scheduler="tcp://127.0.0.1:1")
except fv.InputError as error:
    print(error)
"""
    first, second = run_python(code).splitlines()
    assert first == "1"
    assert 'pip install ".[cluster]"' in second


def test_a_worker_is_killed_mid_run(cluster, tmp_path):
    """Last, as it leaves the cluster a worker short."""
    client, workers = cluster
    options = {"method": "paper", "restarts": 8000, "seed": range(30)}
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(fv.sweep, TIGHT, **options, scheduler=client, out=tmp_path)
        wait_until(lambda: running.done() or len(list(tmp_path.glob("runs/*.row.json"))) >= 3)
        workers[0].kill()
        assert len(list(tmp_path.glob("runs/*.row.json"))) < 30
        assert lasting(running.result(200)) == lasting(fv.sweep(TIGHT, **options))
