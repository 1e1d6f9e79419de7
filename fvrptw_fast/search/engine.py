"""The interface between the GRASP loop and a method, and the solutions that pass through it."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.problem import (
    DEPOT,
    PINNED,
    Array,
    Problem,
    Record,
    required_sites,
    weight_of_absent,
)
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search.compile.homes import change_costs_in
from fvrptw_fast.search.log import SearchLog
from fvrptw_fast.search.outcome import Improvement
from fvrptw_fast.search.settings import Settings
from fvrptw_fast.search.threads import ThreadTeam


class Solution(NamedTuple):
    """A restart's plan as a tour. Solutions sort best first, whichever thread found them."""

    missing: int  # required customers, plus PINNED for each pin and each point of priority
    cost: float
    restart: int
    items: list[int]  # the tour

    @property
    def standing(self) -> tuple[int, float]:
        """Its rank by the objective alone: the customers missing, then the cost."""
        return self.missing, self.cost

    @classmethod
    def of(cls, tour: Record, restart: int) -> "Solution":
        """Return the solution that a lane's tour holds."""
        items = tour["items"][: tour["length"]].tolist()
        return cls(int(tour["missing"]), float(tour["cost"]), int(restart), items)

    @classmethod
    def half_built(cls, problem: Problem, lane: Record) -> "Solution":
        """Return a construction that time cut short. It is no restart, but better than none."""
        solution = cls.of(lane["tour"], lane["restart"]["index"])
        absent = np.setdiff1d(required_sites(problem), solution.items)
        return solution._replace(missing=weight_of_absent(problem, absent), cost=math.inf)


FIRST_SLICE = 2_000_000  # work in the first slice, in moves evaluated
NO_SOLUTION = Solution(1 << 62, math.inf, 0, [DEPOT])


def put_tour(tour: Record, items: list[int] | Array) -> None:
    """Write the items into a lane's tour."""
    tour["length"] = len(items)
    tour["items"][: len(items)] = items


class Engine(ABC):
    """Runs the restarts of one method, and keeps the best solution that they find."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        team: ThreadTeam,
        log: SearchLog,
        start: list[int] | None,
    ) -> None:
        """Set up a search. If `start` is a tour, restart 0 begins with it."""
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
        """Return how many restarts to run, or None for as many as the time allows."""

    @abstractmethod
    def run(self, first: int, rcl: Floats, costs: Floats, built: Floats) -> None:
        """Run a restart for each value in `rcl`, numbered from `first`, until time is up.

        Each writes its final cost to `costs` and that of its construction to `built`, or infinity
        if its plan is incomplete. A restart that was not begun leaves NaN.
        """

    def report(self, done: float, leader: Solution) -> Improvement:
        """Tell the progress bar and the callback of the leader, after `done` restarts."""
        effort = math.ceil(done), self.iterations
        change_costs = change_costs_in(self.problem, leader.items)
        improvement = self.log.improvement(*leader.standing, *effort, change_costs)
        share = done / (self.restarts() or math.inf)
        self.control.report(share, improvement.missing % PINNED, improvement.cost)
        self.log.tell(improvement, leader.items)
        return improvement
