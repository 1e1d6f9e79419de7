"""Made-up logs of trips, whose true traffic is known."""

import csv
import datetime as dt
from dataclasses import replace

import numpy as np

import fvrptw_fast as fv

HEADER = ("Date", "From", "To", "Departed", "Minutes")


def town(seed=0, customers=30):
    """Crisp times in minutes, and a day that starts at 06:00."""
    base = fv.generate(customers, seed=seed)
    scale = 600 / base.window[0, 1]
    return replace(
        base,
        ids=[f"shop {node}" for node in range(customers + 1)],
        travel_time=base.distance * scale,
        window=360 + base.window * scale,
        clock=True,
    )


def trips(instance, factor, days=40, trips_a_day=60, luck=0.0, seed=0):
    """Rows of day, origin, target, departure and minutes. `factor` takes the first four."""
    random = np.random.default_rng(seed)
    for day in range(days):
        for _ in range(trips_a_day):
            origin, target = random.choice(len(instance.ids), 2, replace=False).tolist()
            leaves = int(random.integers(360, 960))
            ratio = factor(day, origin, target, leaves) * random.lognormal(0, luck)
            yield day, origin, target, leaves, instance.travel_time[origin, target, 1] * ratio


def date_of(day):
    return dt.date(2026, 3, 1) + dt.timedelta(days=day)


def clock_of(minutes):
    return "{:02d}:{:02d}".format(*divmod(round(minutes), 60))


def as_cells(instance, rows):
    return [
        [
            date_of(day),
            instance.ids[origin],
            instance.ids[target],
            clock_of(leaves),
            f"{minutes:.2f}",
        ]
        for day, origin, target, leaves, minutes in rows
    ]


def write(path, rows, header=HEADER, **dialect):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, **dialect).writerows([header, *rows])
    return path


def log_of(folder, instance, factor, **more):
    return write(folder / "log.csv", as_cells(instance, trips(instance, factor, **more)))
