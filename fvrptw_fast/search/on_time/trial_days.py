"""The days on which plans are tried: those of the log, or else random ones."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.instance import Instance

RANDOM_DAYS = 2_000


class TrialDays(Protocol):
    """Gives the roads of any plan their times on a number of drives."""

    count: int  # of days that are independent of each other
    drives: int

    def road_times(self, schedules: Sequence[Schedule], seed: int) -> list[Floats]:
        """Return the time of each route's roads, but for the hour's traffic, as [leg, drive]."""


class RandomDays:
    """Days like those of `simulate`: each road's time has its triangle as its density."""

    count = drives = RANDOM_DAYS

    def road_times(self, schedules: Sequence[Schedule], seed: int) -> list[Floats]:
        """Return the time of each route's roads, but for the hour's traffic, as [leg, drive]."""
        random = np.random.default_rng(seed)

        def drawn(low: float, mode: float, high: float) -> Floats:
            if low == high:
                return np.full(self.drives, high)
            return random.triangular(low, mode, high, self.drives)

        return [np.array([drawn(*leg.road.time) for leg in each.legs]) for each in schedules]


def trial_days(instance: Instance) -> TrialDays:
    """Return the instance's logged days, or random ones if it has none."""
    if instance.logged_days is None:
        return RandomDays()
    from fvrptw_fast.learning.replay import DayReplay  # imports SciPy

    return DayReplay(instance.logged_days)
