"""Makes up the bakery's log of trips: python scripts/bakery_log.py bakery-trips.csv

The vans drive the same rounds on 40 weekdays. There is a rush hour, each day has a level of its
own, and now and then one side of town is jammed. A few rows are as wrong as real ones.
"""

import csv
import sys
from pathlib import Path

import numpy as np

import fvrptw_fast as fv

DAYS = 40
HOURS = 60 * np.array([5, 6.5, 7.5, 8.5, 9.5, 11, 13])
RUSH = (0.8, 0.9, 1.35, 1.4, 1.05, 0.95, 1.0)  # the factor at each of those hours
JAM_SHARE = 0.15
COFFEE_SHARE = 0.005


def rows(instance, random):
    plan = fv.solve(instance, method="paper", restarts=200).plan
    east = instance.coordinates[:, 1] > instance.coordinates[0, 1]
    for date in np.busday_offset("2026-01-05", range(DAYS)):
        level = random.lognormal(0, 0.07)
        jammed = random.integers(2) if random.random() < JAM_SHARE else None
        for route in plan.routes:
            clock = route.departure + random.integers(-10, 30)
            for origin, target in zip([0, *route], [*route, 0], strict=True):
                factor = level * np.interp(clock, HOURS, RUSH) * random.lognormal(0, 0.06)
                factor *= 1.3 if east[target] == jammed else 1
                minutes = instance.travel_time[origin, target, 1] * factor
                minutes += 35 if random.random() < COFFEE_SHARE else 0
                left = "{:02d}:{:02d}".format(*divmod(int(clock), 60))
                yield date, instance.ids[origin], instance.ids[target], left, f"{minutes:.1f}"
                clock = max(clock + minutes, instance.window[target, 0]) + instance.service[target]


if __name__ == "__main__":
    with Path(sys.argv[1]).open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["Date", "From", "To", "Left", "Minutes"])
        writer.writerows(rows(fv.example("bakery"), np.random.default_rng(0)))
