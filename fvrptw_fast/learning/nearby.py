"""Finds the trips of one day that were nearest to a leg, in place and in hour."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.trip_log import Trips

DAYS_APART = 1e6  # in the space that is searched, where no two trips of one day are a tenth of that


class Nearness(NamedTuple):
    """How much each difference between two trips counts, beside that of their midpoints."""

    hour: float = 1.0  # for one standard deviation of the trips' hours, against one of their places
    direction: float = 0.0  # at 0.5, it is the two ends that are compared


class NearbyTrips:
    """An index of trips by their day, their place and their hour."""

    def __init__(self, trips: Trips, nearness: Nearness) -> None:
        self._nearness = nearness
        middles = trips.ends.mean(axis=1)
        hours = trips.leaves[~np.isnan(trips.leaves)]
        self._centre = middles.mean(axis=0)
        self._extent = float(middles.var(axis=0).mean() ** 0.5) or 1.0
        self._usual_hour = float(hours.mean()) if len(hours) else 0.0
        spread = float(hours.std()) if len(hours) else 0.0
        self._hour_scale = nearness.hour / spread if spread > 1e-9 else 0.0
        self._tree = KDTree(self._positions(trips.day, trips.ends, trips.leaves))

    def nearest(self, day: Integers, ends: Floats, leaves: Floats, count: int) -> Integers:
        """Return a row of trips for each leg, with the nearest first.

        If its day has too few, the row is filled up with the number of all trips.
        """
        positions = self._positions(day, ends, leaves)
        ranks = range(1, count + 1)
        return np.asarray(
            self._tree.query(positions, ranks, distance_upper_bound=DAYS_APART / 2)[1]
        )

    def others_near(self, trips: Trips, own: Integers, count: int) -> Integers:
        """Do as `nearest` for the index's trips `own`, each without itself."""
        legs = trips.where(own)
        found = self.nearest(legs.day, legs.ends, legs.leaves, count + 1)
        itself_last = np.argsort(found == own[:, None], axis=1, kind="stable")
        return np.take_along_axis(found, itself_last[:, :count], axis=1)

    def _positions(self, day: Integers, ends: Floats, leaves: Floats) -> Floats:
        middles = (ends.mean(axis=1) - self._centre) / self._extent
        directions = (ends[:, 1] - ends[:, 0]) * (self._nearness.direction / self._extent)
        hours = np.nan_to_num(leaves - self._usual_hour) * self._hour_scale
        within = np.column_stack([middles, directions, hours]).clip(
            -DAYS_APART / 50, DAYS_APART / 50
        )
        return np.column_stack([within, day * DAYS_APART])


def mean_over(found: Integers, values: Floats) -> Floats:
    """Return the mean of the values of each row's trips, or 0 for a row that has none."""
    counts = np.count_nonzero(found < len(values), axis=1)
    return np.asarray(np.append(values, 0.0)[found].sum(axis=1) / np.maximum(counts, 1))
