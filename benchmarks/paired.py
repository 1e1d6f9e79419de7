"""This checkout's speed over another's: python benchmarks/paired.py OTHER_CHECKOUT

Both do the same seeded work at the same time, pinned to one core, so that the machine's drift
hits them alike. Each is charged its own processor time. This needs Linux.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

HERE = Path(__file__).parents[1]
COMPILING = {
    "compiling paper": "fv.example(), method='paper', restarts=1",
    "compiling vnd": "fv.example(), method='vnd', restarts=1",
    "compiling ruin, plain": "fv.example(), iterations=1",
    "compiling ruin, general": "fv.example('wholesaler'), iterations=1",
    "compiling ruin, day": "fv.example('couriers'), iterations=1",
}
SEARCHING = {
    "paper restarts, 18": "fv.example(), method='paper', restarts=100_000",
    "paper restarts, 18 generated": "made(18), method='paper', restarts=80_000",
    "paper restarts, 100": "made(100), method='paper', restarts=8_000",
    "paper restarts, 1,000": "made(1000), method='paper', restarts=200",
    "vnd restarts, 100": "made(100), method='vnd', restarts=1_500",
    "plain steps, 100": "made(100), iterations=500_000",
    "plain steps, 1,000": "made(1000), iterations=500_000",
    "general steps, 1,000, limits": "made(1000, features='limits'), iterations=600_000",
    "general steps, 1,000, costs": "made(1000, features='costs'), iterations=600_000",
    "general steps, 1,000, windows": "made(1000, features='windows'), iterations=600_000",
    "general steps, 1,000, all": "made(1000, features='all'), iterations=300_000",
    "day steps, 200, breaks": "made(200, features='breaks'), iterations=100_000",
    "day steps, 200, shipments": "made(200, features='shipments'), iterations=100_000",
    "day steps, 200, workday": "made(200, features='workday'), iterations=50_000",
}
# Each line of its input is a call's arguments. It answers with the processor time of that call,
# which includes compiling the instance and checking the plan.
WORKER = """
import functools, os, sys, time
import fvrptw_fast as fv
os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
made = functools.cache(fv.generate)
for arguments in sys.stdin:
    began = time.process_time()
    eval(f"fv.solve({arguments.strip()}, threads=1)")
    print(time.process_time() - began, flush=True)
"""


def worker(checkout, cache):
    return subprocess.Popen(
        [sys.executable, "-c", WORKER],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": cache},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def speed_ratio(pair, arguments):
    for process in pair:
        print(arguments, file=process.stdin, flush=True)
    ours, theirs = (float(process.stdout.readline()) for process in pair)
    return theirs / ours


def report(name, ratios):
    print(f"{name}: {median(ratios):.3f} ({min(ratios):.3f} to {max(ratios):.3f})", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    parser.add_argument("--rounds", type=int, default=5, help="of each search")
    options = parser.parse_args()
    other = options.other.absolute()
    print("Above 1, this checkout is the faster.")
    with tempfile.TemporaryDirectory() as cache:
        for name, arguments in COMPILING.items():
            with worker(HERE, cache) as ours, worker(other, cache) as theirs:
                report(name, [speed_ratio((ours, theirs), arguments)])
        with worker(HERE, cache) as ours, worker(other, cache) as theirs:
            for name, arguments in SEARCHING.items():
                ratios = [speed_ratio((ours, theirs), arguments) for _ in range(options.rounds + 1)]
                report(name, ratios[1:])  # the first round makes the instance


if __name__ == "__main__":
    main()
