"""How roads are estimated from coordinates, where nobody knows better."""

from dataclasses import dataclass

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.geometry import ROUNDING_RULES, distance_matrix
from fvrptw_fast.model.spread import SpreadTimes, with_factors


@dataclass(frozen=True)
class Estimates:
    detour: float = 1.0
    rounding: str = "none"
    speed: float | None = None  # distance an hour; without it, a time equals its distance
    spread: tuple[float, ...] | None = None

    def distances(self, points: Floats, *, geographic: bool) -> Floats:
        rule = ROUNDING_RULES[self.rounding]
        with np.errstate(all="ignore"):  # the Instance names any coordinate that is at fault
            return distance_matrix(points, rule, geographic=geographic, detour=self.detour)

    def times(self, distance: Floats) -> SpreadTimes:
        crisp = SpreadTimes(distance, scale=1.0 if self.speed is None else 60 / self.speed)
        return crisp if self.spread is None else with_factors(crisp, self.spread)
