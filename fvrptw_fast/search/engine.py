"""What the GRASP loop asks of a method."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.problem import DEPOT, Array, Problem, Record, required_sites
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search.log import SearchLog
from fvrptw_fast.search.outcome import Improvement
from fvrptw_fast.search.settings import Settings
from fvrptw_fast.search.threads import ThreadTeam


class Solution(NamedTuple):
    """A restart's plan. The least of these is the best, whichever thread found it."""

    missing: int
    cost: float
    restart: int
    items: list[int]  # the tour

    @property
    def standing(self) -> tuple[int, float]:
        """By the objective alone."""
        return self.missing, self.cost

    @classmethod
    def of(cls, tour: Record, restart: int) -> "Solution":
        items = tour["items"][: tour["length"]].tolist()
        return cls(int(tour["missing"]), float(tour["cost"]), int(restart), items)

    @classmethod
    def half_built(cls, problem: Problem, lane: Record) -> "Solution":
        """Time ran out in the construction. It is no restart, but better than no plan."""
        solution = cls.of(lane["tour"], lane["restart"]["index"])
        missing = np.count_nonzero(~np.isin(required_sites(problem), solution.items))
        return solution._replace(missing=int(missing), cost=math.inf)


FIRST_SLICE = 2_000_000  # moves evaluated
NO_SOLUTION = Solution(1 << 30, math.inf, 0, [DEPOT])


def put_tour(tour: Record, items: list[int] | Array) -> None:
    tour["length"] = len(items)
    tour["items"][: len(items)] = items


class Engine(ABC):
    """Runs restarts, and keeps the best plan that they find."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        team: ThreadTeam,
        log: SearchLog,
        start: list[int] | None,
    ) -> None:
        """`start` is a tour for restart 0 to begin with."""
        self.problem = problem
        self.settings = settings
        self.team = team
        self.log = log
        self.control = log.control
        self.start = start
        self.customers = len(problem.sites) - (problem.rules.depots if problem.rules else 1)
        self.by_value = settings.rcl_threshold is not None
        self.best = NO_SOLUTION
        self.iterations = 0

    @abstractmethod
    def restarts(self) -> int | None:
        """How many to run; None for as many as the time allows."""

    @abstractmethod
    def run(self, first: int, rcl: Floats, costs: Floats, built: Floats) -> None:
        """Run a restart for each value in `rcl`, numbered from `first`, until time is up.

        Each writes its cost, and that of its construction, or infinity if it is incomplete. One
        not begun leaves NaN as its cost.
        """

    def report(self, done: float, leader: Solution) -> Improvement:
        """Tell the progress bar and the callback, after so many restarts."""
        improvement = self.log.improvement(*leader.standing, math.ceil(done), self.iterations)
        self.control.report(
            done / (self.restarts() or math.inf), improvement.missing, improvement.cost
        )
        self.log.tell(improvement, leader.items)
        return improvement
