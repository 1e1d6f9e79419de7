"""The richer families of PyVRP's collection: this solver against PyVRP, one run at a time.

PyVRP reads and judges each of our plans from its .sol file. DATA holds a folder for each family
(see docs/benchmarks.md).
"""

import argparse
import math
import multiprocessing
import tempfile
from pathlib import Path
from statistics import fmean

import fvrptw_fast as fv

# Our rounding, PyVRP's, and the factor by which PyVRP's scales costs.
FAMILIES = {
    "multi-depot": ("thousandths", "exact", 1000),
    "prize-collecting": ("dimacs", "dimacs", 10),
    "mixed-fleet": ("thousandths", "exact", 1000),
    "backhauls": ("round", "round", 1),
    "site-dependent": ("thousandths", "exact", 1000),
}
PATIENCE = 6  # time limits, after which PyVRP is taken not to return


def pyvrp_cost(solution, scale):
    import pyvrp

    if not (solution.is_feasible() and solution.is_complete()):
        return math.inf
    return pyvrp.CostEvaluator([0] * len(solution.excess_load()), 0, 0).cost(solution) / scale


def run_pyvrp(path, rounding, scale, seconds, seed):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(path, rounding)
    return pyvrp_cost(pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best, scale)


def judged_by_pyvrp(path, rounding, scale, plan):
    import pyvrp

    with tempfile.TemporaryDirectory() as folder:
        fv.write(plan, sol := Path(folder) / "plan.sol")
        return pyvrp_cost(pyvrp.read_solution(sol, pyvrp.read(path, rounding)), scale)


def gaps(path, family, seconds, seed):
    """Ours and PyVRP's, in percent; infinite where there is no feasible plan."""
    rounding, *theirs = FAMILIES[family]
    instance = fv.read(path, rounding=rounding)
    known = fv.read_plan(path.with_suffix(".sol"), instance).cost
    plan = fv.solve(instance, time_limit=seconds, seed=seed, threads=1).plan
    ours = judged_by_pyvrp(path, *theirs, plan)
    assert math.isclose(ours, plan.cost if plan.feasible else math.inf), (path, ours, plan.cost)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            peer = pool.apply_async(run_pyvrp, (path, *theirs, seconds, seed)).get(
                PATIENCE * seconds
            )
        except multiprocessing.TimeoutError:
            peer = math.inf
    return [100 * (cost / known - 1) for cost in (ours, peer)]


def mean_text(column):
    found = [gap for gap in column if gap < math.inf]
    failed = f" ({len(column) - len(found)} without a plan)" if len(found) < len(column) else ""
    return f"{fmean(found):.2f}{failed}" if found else failed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--families", nargs="*", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    table = ["| Family | Instances | fvrptw_fast | PyVRP |", "| --- | --- | --- | --- |"]
    for family in options.families:
        paths = sorted((options.data / family).glob("*.vrp"))
        if not paths:
            raise SystemExit(f"{options.data / family} has no .vrp file")
        rows = []
        for path in paths:
            rows.append(gaps(path, family, options.seconds, options.seed))
            print(family, path.stem, *(f"{gap:.2f}" for gap in rows[-1]), flush=True)
        means = " | ".join(map(mean_text, zip(*rows, strict=True)))
        table.append(f"| {family} | {len(rows)} | {means} |")
    print(*table, sep="\n")


if __name__ == "__main__":
    main()
