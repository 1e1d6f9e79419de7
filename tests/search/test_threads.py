"""Numba's threads beside other threads and forks."""

import os
import subprocess
import sys

import pytest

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
