"""Start-up, memory, scale, sweeps and reading, each measured in fresh processes."""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "fvrptw_fast"]


def timed(command, **options):
    """Seconds, peak bytes of memory, and standard output."""
    began = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, **options
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_maxrss * 1024, output.strip()


def python(code):
    return timed([sys.executable, "-c", f"import fvrptw_fast as fv\n{code}"])


def startup(folder):
    for example, method in (
        ("zheng-liu-18", "paper"),
        ("zheng-liu-18", "ruin"),
        ("wholesaler", "ruin"),
        ("couriers", "ruin"),
    ):
        command = [*COMMAND, "solve", example, "--method", method]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / f"{example}-{method}")}
        cold, *warm = (timed(command, env=environment)[0] for _ in range(4))
        print(
            f"{example}, {method}: {cold:.1f} s cold, {sorted(warm)[1]:.2f} s warm, search included"
        )
    print(f"--help: {timed([*COMMAND, '--help'])[0]:.2f} s")


def effort(_):
    for size in (20, 100, 1000):
        print(
            f"default effort, {size} customers:",
            python(f"print(f'{{fv.solve(fv.generate({size})).seconds:.2f}} s')")[2],
        )


def memory(_):
    for restarts in (10_000, 1_000_000):
        seconds, peak, _ = python(f"fv.solve(fv.example(), method='paper', restarts={restarts})")
        print(f"{restarts:,} restarts: {peak / 1e6:.0f} MB, {seconds:.1f} s")


def steps(_):
    code = """
from dataclasses import replace
fuzzy = fv.generate(1000)
crisp = replace(fuzzy, travel_time=fuzzy.travel_time @ [0, 0.2, 0.8])  # the 0.9-quantiles
steps = [fv.solve(i, time_limit=1, threads=1).iterations for i in (fuzzy, crisp) * 6]
triangular, plain = sum(steps[::2]) / 6, sum(steps[1::2]) / 6
print(f"steps a second: {triangular:,.0f} triangular, {plain:,.0f} crisp: {triangular / plain:.2f}")
"""
    print(python(code)[2])


def rules(_):
    code = """
from statistics import median
from fvrptw_fast.model.generator import FEATURES, WORKDAY_FEATURES
def rate(instance):
    result = fv.solve(instance, time_limit=1, threads=1)
    return result.iterations / result.seconds
plain = fv.generate(1000)
for feature in (*FEATURES, "all", *WORKDAY_FEATURES, "workday"):
    general = fv.generate(1000, features=feature)
    print(f"{feature}: {median(rate(general) / rate(plain) for _ in range(3)):.2f}", end="; ")
"""
    print("step rate of the general build over the plain one:", python(code)[2])


def scale(_):
    code = """
instance = fv.generate({})
first = fv.solve(instance, iterations=0, threads=1)
result = fv.solve(instance, time_limit={}, threads=1)
step = 1e6 * (result.seconds - first.seconds) / result.iterations
print(f"first plan {{first.seconds:.2f}} s, ended at {{result.seconds:.2f}} s,", end=" ")
print(f"feasible {{result.plan.feasible}}, {{step:.1f}} microseconds a step")
"""
    for size, limit in ((1000, 3), (10_000, 30)):
        _, peak, output = python(code.format(size, limit))
        print(
            f"{size:,} customers, limit {limit} s: {output}, peak "
            f"{peak / (size + 1) ** 2:.1f} bytes a pair"
        )


def largest(folder):
    import numpy as np

    random = np.random.default_rng(0)
    rows = ["id,lat,lon,demand,open,close,service", "depot,52.5,13.4,0,06:00,20:00,0"]
    for stop in range(10_000):
        lat, lon = random.normal((52.5, 13.4), (0.08, 0.12))
        demand, opens = random.integers((1, 7), (20, 15))
        rows.append(f"{stop},{lat:.5f},{lon:.5f},{demand},{opens}:00,{opens + 3}:00,5")
    (folder / "stops.csv").write_text("\n".join(rows))
    command = [*COMMAND, "solve", "stops.csv", "--spread", "0.8,1,1.4", "--capacity", "200"]
    command += ["--time-limit", "20", "--out", "plan.html", "--out", "plan.xlsx"]
    seconds, peak, _ = timed(command, cwd=folder)
    print(
        f"10,000 stops from CSV to page and workbook: {seconds - 20:.1f} s outside the limit, "
        f"{peak / 10_001**2:.1f} bytes a pair"
    )


def stopping(_):
    code = """
import signal, threading, time
instance = fv.generate(10_000)
fv.solve(fv.example(), method="{0}", restarts=1)
first = fv.solve(instance, method="ruin", iterations=0, threads=1).seconds
past_limit, past_signal = [], []
for moment in (first * share for share in (0.1, 0.5, 0.8, 0.95)):
    past_limit.append(fv.solve(instance, method="{0}", time_limit=moment).seconds - moment)
    threading.Timer(moment, signal.raise_signal, [signal.SIGINT]).start()
    began = time.perf_counter()
    fv.solve(instance, method="{0}")
    past_signal.append(time.perf_counter() - began - moment)
print(f"{{max(past_limit):.2f}} s past a limit, {{max(past_signal):.2f}} s from Ctrl-C to a plan")
"""
    for method in ("ruin", "paper"):
        print(f"{method}, stopped before its first plan: at most", python(code.format(method))[2])


def sweep_command(out, count, restarts, *more):
    seeds = ",".join(map(str, range(count)))
    return [
        *COMMAND,
        "sweep",
        "zheng-liu-18-tight",
        "--method",
        "paper",
        "--restarts",
        str(restarts),
        "--seed",
        seeds,
        "--out",
        out,
        *more,
    ]


def restarts_for(seconds):
    code = (
        "r = fv.solve(fv.example('zheng-liu-18-tight'), method='paper', "
        "restarts=50_000, threads=1)\n"
    )
    return int(python(code + f"print(int({seconds} * r.restarts / r.seconds))")[2])


def sweeps(folder):
    restarts = restarts_for(0.05)
    code = (
        "r = fv.solve(fv.example('zheng-liu-18-tight'), method='paper', "
        f"restarts={200 * restarts}, threads=2)\n"
    )
    kernel = 5 * float(python(code + "print(r.seconds)")[2])
    wall = timed(sweep_command(folder / "a", 1000, restarts))[0]
    with (folder / "a" / "results.csv").open() as file:
        searching = sum(float(row["seconds"]) for row in csv.DictReader(file)) / 2
    print(
        f"1,000 combinations: {wall:.1f} s in all; their searches {searching:.1f} s a core; "
        f"as one batch {kernel:.1f} s"
    )
    for count in (1000, 10_000):
        seconds, peak, _ = timed(sweep_command(folder / str(count), count, 20))
        print(f"{count:,} tiny combinations: {seconds:.1f} s, {peak / 1e6:.0f} MB")


def cluster(folder):
    from distributed import LocalCluster

    restarts = restarts_for(1)
    local = timed(sweep_command(folder / "local", 24, restarts))[0]
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as dask:
        remote = timed(
            sweep_command(folder / "dask", 24, restarts, "--scheduler", dask.scheduler_address)
        )[0]
    print(
        f"24 combinations of 1 s: {local:.1f} s on two threads, {remote:.1f} s on two "
        f"workers: {local / remote:.0%}"
    )


def reading(folder):
    import numpy as np

    for size in (317, 1001):
        (folder / "stops.csv").write_text("id\n" + "".join(f"stop {i}\n" for i in range(size)))
        values = iter(
            np.sort(np.random.default_rng(0).uniform(1, 500, (size * size, 4))).round(2).tolist()
        )
        rows = [
            [f"stop {i}", f"stop {j}", *next(values)]
            for i in range(size)
            for j in range(size)
            if i != j
        ]
        with (folder / "travel.csv").open("w", newline="") as file:
            csv.writer(file).writerows([["from", "to", "distance", "low", "mode", "high"], *rows])
        seconds = python(
            f"fv.read({str(folder / 'stops.csv')!r}, travel={str(folder / 'travel.csv')!r})"
        )[0]
        print(f"a travel table of {len(rows):,} rows: {seconds:.1f} s")


def log(folder):
    import numpy as np

    import fvrptw_fast as fv

    random = np.random.default_rng(0)
    points = random.uniform([52, 5], [52.3, 5.5], (1000, 2))
    stops = [(f"stop {k}" if k else "depot", *point) for k, point in enumerate(points.tolist())]
    with (folder / "stops.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("id", "lat", "lon"), *stops])
    origins, targets = random.integers(1000, size=(2, 1_000_000))
    seconds = random.integers(6 * 3600, 20 * 3600, len(origins))
    minutes = fv.read(folder / "stops.csv").travel_time[origins, targets, 1]
    minutes *= (1.2 + 0.3 * np.sin(seconds / 4000)) * random.lognormal(0, 0.15, len(origins))
    days = np.datetime64("2025-01-01") + np.arange(len(origins)) * 365 // len(origins)
    left = days + seconds.astype("m8[s]")
    ids = np.array([stop[0] for stop in stops])
    ends = [
        (points[k] + random.normal(0, 1e-4, (len(k), 2))).round(6).T for k in (origins, targets)
    ]
    arrived = left + (60 * minutes).astype("m8[s]")
    for header, columns in {
        "date,from,to,left,minutes": [
            days,
            ids[origins],
            ids[targets],
            [t[11:] for t in left.astype(str)],
            minutes.round(1),
        ],
        "from lat,from lon,to lat,to lon,departed,arrived": [*ends[0], *ends[1], left, arrived],
    }.items():
        with (folder / "log.csv").open("w") as file:
            print(header, file=file)
            file.writelines(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))
        took, peak, _ = timed([*COMMAND, "learn", folder / "stops.csv", folder / "log.csv"])
        print(f"a log of 1,000,000 rows with {header}: {took:.1f} s, {peak / 1e9:.2f} GB")


PARTS = {
    part.__name__: part
    for part in (
        startup,
        effort,
        memory,
        steps,
        rules,
        scale,
        largest,
        stopping,
        sweeps,
        cluster,
        reading,
        log,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)"
    )
    names = parser.parse_args().parts or PARTS
    python(
        "for method in ('paper', 'ruin'): fv.solve(fv.example(), method=method, restarts=2)"
    )  # fill the cache
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch))
