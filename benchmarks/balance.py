"""The longest route under `--objective balance`: python benchmarks/balance.py FOLDER

The folder has instance JSON, and `best.csv` with each instance's published `longest_route`.
"""

import argparse
import csv
from pathlib import Path
from statistics import fmean

import fvrptw_fast as fv


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with (options.folder / "best.csv").open(newline="") as file:
        published = {row["instance"]: float(row["longest_route"]) for row in csv.DictReader(file)}
    gaps = []
    for name, best in published.items():
        instance = fv.read(options.folder / f"{name}.json")
        settings = {"time_limit": options.seconds, "seed": options.seed, "threads": 1}
        plan = fv.solve(instance, objective="balance", **settings).plan
        assert plan.feasible
        longest = max(route.duration for route in plan.routes)
        gaps.append(100 * (longest / best - 1))
        print(f"{name}: {longest:.2f} against {best:.2f}, {gaps[-1]:+.2f}%", flush=True)
    print(f"mean {fmean(gaps):+.2f}%, worst {max(gaps):+.2f}%")


if __name__ == "__main__":
    main()
