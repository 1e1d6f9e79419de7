"""One restart: construct, then swap."""

from fvrptw_fast.baseline.construction import construct
from fvrptw_fast.baseline.model import Model, OutOfTime, SplitMix64
from fvrptw_fast.baseline.swaps import SwapSearch
from fvrptw_fast.kernels.problem import Problem


class Grasp:
    def __init__(self, problem: Problem, out_of_time: OutOfTime = lambda _: False) -> None:
        self.model = Model(problem, out_of_time)
        self._out_of_time = out_of_time
        self._true_distance = problem.distance

    def restart(
        self, seed: int, index: int, rcl: float, by_value: bool, start: list[int] | None = None
    ) -> tuple[int, float, list[int], float]:
        """The customers missing, the cost, the tour, and the cost before the swaps."""
        tour = list(start or [0])
        random = SplitMix64(seed, index)
        missing, available = construct(self.model, tour, random, rcl, by_value, self._out_of_time)
        built = self._cost(tour)
        SwapSearch(self.model, tour, available).run(self._out_of_time)
        return missing, self._cost(tour), tour, built

    def _cost(self, tour: list[int]) -> float:
        cost = 0.0
        here = 0
        size = self.model.size
        distance = self._true_distance.item
        for item in tour[1:]:
            if item < size:
                cost = cost + distance(here, item)
                here = item
            elif here:
                cost = cost + (distance(here, 0) + self.model.kinds[item - size].fixed_cost)
                here = 0
        return cost
