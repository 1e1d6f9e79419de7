"""What the GRASP loop asks of a method."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.problem import DEPOT, Array, Problem, Record, required_sites
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.objective import without_price
from fvrptw_fast.search.settings import Settings
from fvrptw_fast.search.team import Team


class Found(NamedTuple):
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
    def of(cls, tour: Record, restart: int) -> "Found":
        items = tour["items"][: tour["length"]].tolist()
        return cls(int(tour["missing"]), float(tour["cost"]), int(restart), items)

    @classmethod
    def half_built(cls, problem: Problem, lane: Record) -> "Found":
        """Time ran out in the construction. It is no restart, but better than no plan."""
        found = cls.of(lane["tour"], lane["restart"]["index"])
        missing = np.count_nonzero(~np.isin(required_sites(problem), found.items))
        return found._replace(missing=int(missing), cost=math.inf)


FIRST_SLICE = 2_000_000  # moves evaluated
NOTHING = Found(1 << 30, math.inf, 0, [DEPOT])


def put_tour(tour: Record, items: list[int] | Array) -> None:
    tour["length"] = len(items)
    tour["items"][: len(items)] = items


class Engine(ABC):
    """Runs restarts, and keeps the best plan that they find."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        team: Team,
        control: Control,
        start: list[int] | None,
        vehicle_price: float = 0.0,
    ) -> None:
        """`start` is a tour for restart 0 to begin with."""
        self.problem = problem
        self.settings = settings
        self.team = team
        self.control = control
        self.start = start
        self.customers = len(problem.sites) - (problem.rules.depots if problem.rules else 1)
        self.by_value = settings.rcl_threshold is not None
        self.vehicle_price = vehicle_price  # that the objective has added to each fixed cost
        self.best = NOTHING
        self.iterations = 0

    @abstractmethod
    def restarts(self) -> int | None:
        """How many to run; None for as many as the time allows."""

    @abstractmethod
    def run(self, first: int, rcl: Floats, costs: Floats) -> None:
        """Run a restart for each value in `rcl`, numbered from `first`, until time is up.

        Each writes its cost, or infinity if it is incomplete; one not begun leaves NaN.
        """

    def report(self, done: float, missing: int, cost: float) -> None:
        cost = float(without_price(np.array(cost), self.vehicle_price))
        self.control.report(done / (self.restarts() or math.inf), missing, cost)
