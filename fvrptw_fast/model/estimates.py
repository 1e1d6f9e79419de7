"""How roads are estimated from coordinates, where nobody knows better."""

from dataclasses import dataclass

import numpy as np

from fvrptw_fast.model.arrays import Floats, as_triangles, frozen
from fvrptw_fast.model.geometry import ROUNDING_RULES, distance_matrix
from fvrptw_fast.model.spread import Times, spread_times


@dataclass(frozen=True)
class Estimates:
    detour: float = 1.0
    rounding: str = "none"
    speed: float | None = (
        None  # distance an hour, for times in minutes; else they are the distances
    )
    spread: tuple[float, ...] | None = None

    def distances(self, points: Floats, *, geographic: bool) -> Floats:
        rule = ROUNDING_RULES[self.rounding]
        with np.errstate(all="ignore"):  # the Instance names any coordinate that is at fault
            return distance_matrix(points, rule, geographic=geographic, detour=self.detour)

    def crisp_times(self, distance: Floats) -> Floats:
        return distance if self.speed is None else distance * (60 / self.speed)

    def times(self, distance: Floats) -> Times:
        crisp = frozen(self.crisp_times(distance))
        return as_triangles(crisp) if self.spread is None else spread_times(crisp, self.spread)
