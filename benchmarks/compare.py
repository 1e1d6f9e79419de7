"""This solver against PyVRP, OR-Tools and VROOM: one run at a time, every plan re-checked.

DATA holds the folders solomon, gehring-homberger and ortec (see docs/benchmarks.md).
"""

import argparse
import csv
import re
from pathlib import Path
from typing import NamedTuple

from peers import PEERS, crisp
from tables import TWO_THREADS, US, plot_gaps, print_tables

import fvrptw_fast as fv

ALPHA = 0.9
SPREAD = (0.6, 0.8, 1)
SOLOMON = "solomon/*.txt"
LARGE = "gehring-homberger/*.vrp"
ROADS = "ortec/*.txt"
ONE_A_CLASS = "gehring-homberger/*_10_1.vrp"


class Suite(NamedTuple):
    files: str
    seconds: float
    seeds: int
    solvers: tuple = (US, "PyVRP")
    fuzzy: bool = False


SUITES = {
    "solomon": Suite(SOLOMON, 1, 3, (US, "PyVRP", "OR-Tools", "VROOM")),
    "large": Suite(LARGE, 10, 3),
    "roads": Suite(ROADS, 10, 3),
    "large-1s": Suite(ONE_A_CLASS, 1, 1),
    "large-3s": Suite(ONE_A_CLASS, 3, 1),
    "large-60s": Suite(ONE_A_CLASS, 60, 1, (US, TWO_THREADS, "PyVRP")),
    "fuzzy-solomon": Suite(SOLOMON, 1, 3, fuzzy=True),
    "fuzzy-large": Suite(LARGE, 10, 3, fuzzy=True),
    "fuzzy-roads": Suite(ROADS, 10, 3, fuzzy=True),
}


def run_once(solver, instance, seconds, seed):
    if solver in PEERS:
        routes, took = PEERS[solver](crisp(instance, ALPHA), seconds, seed)
    else:
        threads = 2 if solver == TWO_THREADS else 1
        result = fv.solve(
            instance,
            alpha=ALPHA,
            arithmetic="exact",
            time_limit=seconds,
            seed=seed,
            threads=threads,
        )
        routes = [list(route) for route in result.plan.routes]
        took = result.seconds
    plan = fv.evaluate(instance, routes, alpha=ALPHA, arithmetic="exact")
    return {"feasible": plan.feasible, "cost": round(plan.cost, 3), "seconds": round(took, 3)}


def run_suite(name, suite, data, seeds):
    paths = sorted(data.glob(suite.files))
    if not paths:
        raise SystemExit(f"{data} has no {suite.files}")
    for seed in range(min(seeds, suite.seeds)):
        for path in paths:
            options = {"vehicles": 100} if suite.files == ROADS else {"rounding": "dimacs"}
            instance = fv.read(path, spread=SPREAD if suite.fuzzy else None, **options)
            known = path.with_suffix(".sol")
            best = fv.read_plan(known, instance).cost if known.exists() and not suite.fuzzy else ""
            group = "ORTEC" if suite.files == ROADS else re.match(r"[A-Z]+\d", path.stem)[0]
            for solver in suite.solvers:
                if seed == 0 or solver not in ("OR-Tools", "VROOM"):  # they take no seed
                    row = {
                        "suite": name,
                        "limit": suite.seconds,
                        "class": group,
                        "instance": path.stem,
                    }
                    row |= {"seed": seed, "solver": solver, "best_known": best}
                    yield row | run_once(solver, instance, suite.seconds, seed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--suites", nargs="*", choices=SUITES, default=list(SUITES))
    parser.add_argument("--fuzzy-seeds", type=int, default=3)
    parser.add_argument(
        "--out", type=Path, default=Path("comparison"), help="folder for runs.csv and the plot"
    )
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    rows = []
    with (options.out / "runs.csv").open("w", newline="", buffering=1) as file:
        writer = csv.writer(file)
        for name in options.suites:
            suite = SUITES[name]
            for row in run_suite(
                name, suite, options.data, options.fuzzy_seeds if suite.fuzzy else 3
            ):
                writer.writerows([row.values()] if rows else [row.keys(), row.values()])
                rows.append(row)
    print_tables(rows)
    plot_gaps(rows, options.out / "gap-against-time.png")


if __name__ == "__main__":
    main()
