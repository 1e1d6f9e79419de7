"""A town with real traffic: a Solomon instance whose roads follow Bangalore's hourly times.

Each road takes the delays of one of the 13 measured routes, by the compass sector of its middle.
The days are driven here by plain code that shares nothing with the package.
"""

import csv
import datetime as dt
import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

import fvrptw_fast as fv

OPENS, CLOSES = 7 * 60, 20 * 60
USUAL = 0.55  # of the file's time, so that slow days can be met
LONGEST_GAP = 150  # minutes without a measurement, on a day that counts
LOGGED_DAYS = 58
TRIPS_A_DAY = 150
NEAR = 15  # a logged trip goes to one of so many nearest stops, unless it is from or to the depot
DEPOT_SHARE = 0.2


def weekdays(data):
    """For each weekday that is measured throughout: each route's times of day and ratios."""
    measured = defaultdict(lambda: defaultdict(dict))
    with (data / "bangalore" / "csv-traffic-bangalore.csv").open() as file:
        for row in csv.DictReader(file):
            hours, minutes = map(int, row["time"].split(":"))
            if row["duration"] and dt.date.fromisoformat(row["date"]).weekday() < 5:
                of_route = measured[row["date"]][row["route_code"]]
                of_route[60 * hours + minutes] = float(row["duration"])
    routes = sorted({route for day in measured.values() for route in day})

    def is_whole(times):
        return (
            np.diff([OPENS, *sorted(t for t in times if OPENS < t < CLOSES), CLOSES]).max()
            <= LONGEST_GAP
        )

    whole = {date: day for date, day in measured.items() if all(is_whole(day[r]) for r in routes)}
    usual = {r: np.median([t for day in whole.values() for t in day[r].values()]) for r in routes}
    return {
        date: [np.array(sorted(day[route].items())).T / [[1], [usual[route]]] for route in routes]
        for date, day in sorted(whole.items())
    }


class Town:
    """An instance with usual times, and what its roads really take on each day.

    With `luck`, each drive of a road also differs by a log-normal factor with that deviation.
    """

    def __init__(self, path, days, luck, seed):
        given = fv.read(path)
        scale = (CLOSES - OPENS) / given.window[0, 1]
        self.instance = replace(
            given,
            window=OPENS + scale * given.window,
            service=scale * given.service,
            travel_time=USUAL * scale * given.distance,
            vehicles=[replace(given.vehicles[0], count=given.n_customers)],
            estimates=None,
            clock=True,
        )
        self.days = days
        self.luck = luck
        self.random = np.random.default_rng(seed)
        dates = self.random.permutation(list(days)).tolist()
        self.logged, self.unseen = sorted(dates[:LOGGED_DAYS]), sorted(dates[LOGGED_DAYS:])
        points = given.coordinates - given.coordinates[0]
        east, north = np.moveaxis(points[:, None] + points, 2, 0)
        routes = len(days[dates[0]])
        self.sector = (np.arctan2(north, east) / math.tau * routes % routes).astype(int) % routes

    def minutes(self, date, origin, target, leaves):
        ratio = np.interp(leaves, *self.days[date][self.sector[origin, target]])
        usual = self.instance.travel_time[origin, target, 1]
        return usual * ratio * self.random.lognormal(0, self.luck)

    def write_log(self, path):
        ids = self.instance.ids
        nearest = self.instance.distance.argsort(axis=1)[:, 1 : NEAR + 1]
        with path.open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["Date", "From", "To", "Departed", "Minutes"])
            for date in self.logged:
                for leaves in np.sort(self.random.integers(OPENS, CLOSES, TRIPS_A_DAY)):
                    origin = self.random.integers(1, len(ids))
                    ends = origin, self.random.choice(nearest[origin])
                    if self.random.random() < DEPOT_SHARE:
                        ends = self.random.permutation([origin, 0])
                    took = f"{self.minutes(date, *ends, leaves):.1f}"
                    clock = "{:02d}:{:02d}".format(*divmod(leaves, 60))
                    writer.writerow([date, *(ids[end] for end in ends), clock, took])

    def is_on_time(self, route, date):
        instance = self.instance
        clock = route.departure
        for origin, target in zip([0, *route], [*route, 0], strict=True):
            opens, closes = instance.window[target]
            clock = max(clock + self.minutes(date, origin, target, clock), opens)
            if clock > closes + 1e-6:
                return False
            clock += instance.service[target]
        return True

    def days_on_time(self, plan):
        """The share of the unseen days on which nobody is late."""
        dates = self.unseen * (5 if self.luck else 1)
        return float(
            np.mean([all(self.is_on_time(r, date) for r in plan.routes) for date in dates])
        )
