"""How long `replan` takes, and what a long search would save: python benchmarks/replanning.py

Each day has ten new orders, a vehicle that breaks down and two that are delayed. It is planned
again when a tenth of its stops are done, which leaves nearly all of the work.
"""

import argparse
import time
from dataclasses import replace
from statistics import fmean, median

import numpy as np

import fvrptw_fast as fv

RULES = {
    "plain": [],
    "traffic": [],
    "fleets": ["all"],
    "workday": ["workday"],
    "fleets and workday": ["all", "workday"],
}
NEW_ORDERS = 10


def with_rush_hour(instance):
    length = instance.window[0, 1]
    return replace(
        instance, traffic={"from": [0, length / 5, length / 2], "factors": [0.8, 1, 0.7]}
    )


def morning_plan(instance):
    """A plan from before the last orders came in."""
    late = set(instance.ids[-NEW_ORDERS:])
    allowed = instance.allowed_vehicles or [None] * len(instance.ids)
    known = [() if name in late else each for name, each in zip(instance.ids, allowed, strict=True)]
    return fv.solve(replace(instance, allowed_vehicles=known), iterations=100_000).plan


def measure(instance, threads):
    """The seconds that it takes, and the per cent by which it costs more than a long search."""
    plan = morning_plan(instance)
    now = np.quantile([stop.start.mode for route in plan.routes for stop in route.stops], 0.1)
    first, second, third = np.argsort([route.departure for route in plan.routes])[:3] + 1
    delay = f"delayed {0.15 * median(route.duration for route in plan.routes)}"
    statuses = {f"route {first}": "broken down", f"route {second}": delay, f"route {third}": delay}
    fv.replan(instance, plan, now, statuses=statuses, iterations=1)  # compiles
    began = time.perf_counter()
    quick = fv.replan(instance, plan, now, statuses=statuses, threads=threads).plan
    seconds = time.perf_counter() - began
    slow = fv.replan(instance, plan, now, statuses=statuses, time_limit=10).plan
    return seconds, 100 * (quick.cost / slow.cost - 1), len(quick.unserved) - len(slow.unserved)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=200)
    parser.add_argument("--seeds", type=int, nargs="+", default=[201, 202, 203, 301, 302, 303])
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    for name, features in RULES.items():
        days = (fv.generate(options.stops, seed=seed, features=features) for seed in options.seeds)
        days = map(with_rush_hour, days) if name == "traffic" else days
        seconds, gaps, lost = zip(*(measure(day, options.threads) for day in days), strict=True)
        print(
            f"{name}: {fmean(seconds):.2f} s, worst {max(seconds):.2f} s; "
            f"cost {fmean(gaps):+.2f}%, worst {max(gaps):+.2f}%; {sum(lost)} more unserved",
            flush=True,
        )


if __name__ == "__main__":
    main()
