"""Forecasts and plans from a log, against days of real traffic that the log does not have.

DATA holds the folders `solomon` and `bangalore`. The log has 58 weekdays, drawn at random.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from bangalore import Town, weekdays

import fvrptw_fast as fv

# No constant of the learning or of the margins was chosen on these.
INSTANCES = ("R102", "R106", "R109", "R202", "RC102", "RC106", "RC202", "C105")
ALPHAS = (0.5, 0.6, 0.7, 0.8, 0.9, 1)
LUCK = 0.15
SECONDS = 15


def towns(data, names, luck, folder):
    days = weekdays(data)
    for seed, name in enumerate(names):
        town = Town(data / "solomon" / f"{name}.txt", days, luck, seed)
        town.write_log(folder / f"{name}.csv")
        yield town, folder / f"{name}.csv"


def learned(town, log):
    path = log.with_suffix(".json")
    fv.write(town.instance, path)
    return fv.read(path, trips=log)


def forecasts(data, names, folder):
    print("| Drivers | Alpha | Distance | Unseen days | Log | Error | Independent roads | Error |")
    for luck in (0, LUCK):
        figures = []
        for town, log in towns(data, names, luck, folder):
            instance = learned(town, log)
            plans = [fv.solve(instance, alpha=alpha, iterations=200_000).plan for alpha in ALPHAS]
            unlogged = replace(instance, logged_days=None)
            figures.append(
                [
                    (
                        plan.distance / plans[0].distance - 1,
                        town.days_on_time(plan),
                        fv.simulate(plan).days_on_time,
                        fv.simulate(replace(plan, instance=unlogged)).days_on_time,
                    )
                    for plan in plans
                ]
            )
        figures = 100 * np.array(figures)
        by_alpha = [
            *zip(ALPHAS, figures.swapaxes(0, 1), strict=True),
            ("all", figures.reshape(-1, 4)),
        ]
        for alpha, rows in by_alpha:
            more, true, *forecast = rows.T
            cells = [
                f"{f.mean():.0f}% | {abs(f - true).mean():.1f} ({abs(f - true).max():.0f})"
                for f in forecast
            ]
            print(
                f"| {luck} | {alpha} | +{more.mean():.1f}% | {true.mean():.0f}% |",
                " | ".join(cells),
                "|",
            )
    print(f"{len(town.logged)} logged and {len(town.unseen)} unseen days")


def on_time(data, names, folder):
    print(
        "| Drivers | Instance | Promised | Unseen days | Cost | Over alpha 0.9 | Over the spread |"
    )
    for luck in (0, LUCK):
        for town, log in towns(data, names, luck, folder):
            instance = learned(town, log)
            plan = fv.solve(instance, on_time=0.9, time_limit=SECONDS).plan
            cells = []
            for problem in (instance, town.instance.with_spread((0.6, 1, 2))):
                rival = fv.solve(problem, alpha=0.9, time_limit=SECONDS).plan
                lost = f", with {len(rival.unserved)} unserved" if rival.unserved else ""
                cells.append(f"{plan.cost / rival.cost - 1:+.1%}{lost}")
            shares = f"{plan.on_time.reached:.0%} | {town.days_on_time(plan):.0%}"
            assert plan.feasible
            print(
                f"| {luck} | {instance.name} | {shares} | {plan.cost:.1f} |",
                " | ".join(cells),
                "|",
                flush=True,
            )


PARTS = {"forecasts": forecasts, "on-time": on_time}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--parts", nargs="*", choices=PARTS, default=list(PARTS))
    parser.add_argument("--instances", nargs="*", default=INSTANCES)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in options.parts:
            PARTS[part](options.data, options.instances, Path(scratch))
