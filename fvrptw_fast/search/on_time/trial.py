"""A plan on its trial days: how often it is late, and what would have to be sooner."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from fvrptw_fast.evaluation.days import lateness_on
from fvrptw_fast.evaluation.plans import promised_schedule
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import ActivityKind
from fvrptw_fast.search.on_time.trial_days import TrialDays

MOST_OBSTACLES = 20


class Trial:
    """One plan, driven through the days."""

    def __init__(self, plan: Plan, days: TrialDays, seed: int) -> None:
        self.plan = plan
        self.schedules = [promised_schedule(plan, route) for route in plan.routes]
        self._road_times = days.road_times(self.schedules, seed)
        self._lateness = lateness_on(self.schedules, self._road_times, days.drives)
        self.share = self._share_with(np.zeros(len(self._lateness)))

    def alpha_for(self, level: float) -> float:
        """Return the alpha that allows for the routes' driving on this share of days."""
        slow = sum(np.quantile(times.sum(axis=0), level) for times in self._road_times)
        legs = [leg for schedule in self.schedules for leg in schedule.legs]
        triangle = sum((np.array(leg.road.time) for leg in legs), np.zeros(3))
        return float(np.interp(slow, triangle, (0, 0.5, 1)))

    def gains_for(self, share: float) -> Floats:
        """Return by how much each leg must end sooner, for nobody to be late on this share of days.

        Each leg may stay late equally often, so only those that are late most often need to gain.
        """
        ranked = np.maximum(np.sort(self._lateness, axis=1), 0.0).T
        rank = bisect_left(ranked, share, hi=len(ranked) - 1, key=self._share_with)
        return np.asarray(ranked[rank])

    def obstacles(self, share: float) -> tuple[str, ...]:
        """Return what is late most often, until the rest would reach this share of days."""
        is_late = self._lateness > TOLERANCE
        labels = list(self._labels())
        found: list[str] = []
        while is_late.any(axis=0).mean() > 1 - share and len(found) < MOST_OBSTACLES:
            worst = int(is_late.sum(axis=1).argmax())
            found.append(labels[worst])
            is_late[worst] = False
        return tuple(found)

    def _share_with(self, gains: Floats) -> float:
        """Return the share of days with nobody late, if each leg ended so much sooner."""
        return float((self._lateness <= gains[:, None] + TOLERANCE).all(axis=0).mean())

    def _labels(self) -> Iterator[str]:
        """Yield for each leg the id of its stop, or else a few words."""
        for number, schedule in enumerate(self.schedules, 1):
            for kind, node in (leg.activity for leg in schedule.legs):
                if kind is ActivityKind.STOP and node is not None:
                    yield self.plan.instance.ids[node]
                else:
                    yield f"the {kind} of route {number}"
