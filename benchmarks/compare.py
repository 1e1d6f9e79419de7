"""This solver against its peers: one run at a time, and every plan checked again.

DATA holds a folder for each family (see docs/benchmarks.md). Each run is added to OUT/runs.csv as
it ends, and the same command goes on from there.
"""

import argparse
import csv
import math
from dataclasses import replace
from pathlib import Path

import firm
import peers
from suites import LONGER, LONGER_BY, PYVRP, SUITES, TWO_THREADS, US
from tables import COLUMNS, plot_gaps, print_tables, read_runs

import fvrptw_fast as fv

CHANCE = {"alpha": 0.9, "arithmetic": "exact"}
UNSEEDED = ("OR-Tools", "VROOM")


def our_plan(solver, suite, instance, seed):
    seconds = suite.seconds * (LONGER_BY if solver == LONGER else 1)
    threads = 2 if solver == TWO_THREADS else 1
    options = {"objective": suite.objective, "time_limit": seconds, "threads": threads, **CHANCE}
    return fv.solve(instance, seed=seed, **options).plan


def run_once(solver, suite, path, instance, seed, process):
    """The plan's cost, infinite if it is not feasible, and its vehicles."""
    rounding = suite.options.get("rounding")
    if solver in (US, TWO_THREADS, LONGER):
        plan = our_plan(solver, suite, instance, seed)
    elif suite.rich:
        assert solver == PYVRP
        found = process.run(peers.pyvrp_on_file, (path, rounding), suite.seconds, seed)
        return found or (math.inf, 0)
    elif suite.firm:
        found = process.run(firm.pyvrp_plan, instance, suite.seconds, seed)
        plan = fv.evaluate(instance, found or [], **CHANCE)
    else:
        data = peers.crisp(instance, CHANCE["alpha"], suite.objective)
        routes = process.run(peers.PEERS[solver], data, suite.seconds, seed)
        plan = fv.evaluate(instance, routes or [], **CHANCE)
    cost = plan.cost if plan.feasible else math.inf
    if suite.rich:
        judged = peers.judged_by_pyvrp(path, rounding, plan)
        assert math.isclose(judged, cost), (path, judged, cost)
    if suite.judge and solver == US:
        data = peers.crisp(instance, CHANCE["alpha"], suite.objective, lenient=True)
        assert peers.JUDGES[suite.judge](data, plan), (path, suite.judge)
    return cost, len(plan.routes)


def best_known(suite, path, instance):
    """Its cost and, where they come first, its vehicles."""
    if suite.objective == "vehicles":
        with path.with_name("best.csv").open() as file:
            record = next(row for row in csv.DictReader(file) if row["instance"] == path.stem)
        return record["distance"], record["vehicles"]
    published = path.with_suffix(".sol")
    is_known = published.exists() and not instance.is_fuzzy and not suite.breaks
    return fv.read_plan(published, instance).cost if is_known else "", ""


def instance_of(suite, path):
    instance = fv.read(path, **suite.options)
    if suite.firm:
        return firm.as_firm(instance)
    if not suite.breaks:
        return instance
    fleet = [replace(vehicle, breaks=suite.breaks) for vehicle in instance.vehicles]
    return replace(instance, vehicles=fleet)


def missing_runs(name, data, seed, done, process):
    suite = SUITES[name]
    paths = suite.paths(data)
    if not paths:
        raise SystemExit(f"{data} has no {suite.files}")
    for path in paths:
        solvers = [
            solver
            for solver in suite.solvers
            if (name, path.stem, seed, solver) not in done and not (seed and solver in UNSEEDED)
        ]
        instance = instance_of(suite, path) if solvers else None
        for solver in solvers:
            found = run_once(solver, suite, path, instance, seed, process)
            yield name, path.stem, seed, solver, *found, *best_known(suite, path, instance)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--suites", nargs="*", choices=SUITES, default=list(SUITES))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("comparison"))
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    runs = options.out / "runs.csv"
    if not runs.exists():
        runs.write_text(",".join(COLUMNS) + "\n")
    done = {run[:4] for run in read_runs(runs)}
    with runs.open("a", newline="", buffering=1) as file, peers.PeerProcess() as process:
        for seed in range(options.seeds):
            for name in options.suites:
                for row in missing_runs(name, options.data, seed, done, process):
                    csv.writer(file).writerow(row)
    print_tables(read_runs(runs))
    plot_gaps(read_runs(runs), options.out / "gap-against-time.png")


if __name__ == "__main__":
    main()
