"""One restart: construct, then swap."""

from fvrptw_fast.baseline.construction import construct
from fvrptw_fast.baseline.model import Model, OutOfTime, SplitMix64
from fvrptw_fast.baseline.swaps import SwapSearch
from fvrptw_fast.kernels.problem import Problem


class Grasp:
    def __init__(self, problem: Problem, out_of_time: OutOfTime = lambda _: False) -> None:
        self.model, self._out_of_time = Model(problem, out_of_time), out_of_time
        self._true_distance = problem.distance

    def restart(
        self, seed: int, index: int, rcl: float, by_value: bool, start: list[int] | None = None
    ) -> tuple[int, float, list[int]]:
        """The customers missing, the cost and the tour."""
        tour, random = list(start or [0]), SplitMix64(seed, index)
        missing, available = construct(self.model, tour, random, rcl, by_value, self._out_of_time)
        SwapSearch(self.model, tour, available).run(self._out_of_time)
        return missing, self._cost(tour), tour

    def _cost(self, tour: list[int]) -> float:
        cost, here, size, distance = 0.0, 0, self.model.size, self._true_distance.item
        for item in tour[1:]:
            if item < size:
                cost, here = cost + distance(here, item), item
            elif here:
                cost, here = (
                    cost + (distance(here, 0) + self.model.kinds[item - size].fixed_cost),
                    0,
                )
        return cost
