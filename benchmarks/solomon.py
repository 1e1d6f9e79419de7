"""On Solomon's instances in DATA/solomon: fleets, and what the fuzzy model buys."""

import argparse
from pathlib import Path

import fvrptw_fast as fv


def fleets(folder):
    instances = [fv.read(path) for path in sorted(folder.glob("*.txt"))]
    results = [fv.solve(instance, method="paper", restarts=200) for instance in instances]
    worst = max(results, key=lambda result: result.failed_restarts)
    print(
        f"The paper's GRASP completes {sum(r.plan.feasible for r in results)} of "
        f"{len(results)}; at worst "
        f"{worst.failed_restarts} of 200 restarts fail ({worst.plan.instance.name})."
    )
    for name, vehicles in (("R101", 19), ("R201", 4), ("RC105", 14)):
        instance = fv.read(folder / f"{name}.txt", vehicles=vehicles)
        plans = [fv.solve(instance, time_limit=1, threads=1, seed=seed).plan for seed in range(3)]
        print(
            f"{name} with {vehicles} vehicles, 1 s:",
            *(f"{p.cost:.1f}" if p.feasible else "incomplete" for p in plans),
        )


def price_of_confidence(folder):
    print("| Instance | Usual times | Alpha 0.9 | Worst-case times |\n| --- | --- | --- | --- |")
    for name in ("C104", "R101", "R105", "RC101", "RC202"):
        instance = fv.read(folder / f"{name}.txt", rounding="dimacs", spread=(0.5, 0.7, 1))
        plans = [fv.solve(instance, alpha=alpha, time_limit=1).plan for alpha in (0.5, 0.9, 1)]
        assert all(plan.feasible for plan in plans)
        print(
            f"| {name} |",
            " | ".join(f"{p.distance:.1f} at {p.credibility:.2f}" for p in plans),
            "|",
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    solomon = parser.parse_args().data / "solomon"
    fleets(solomon)
    price_of_confidence(solomon)
