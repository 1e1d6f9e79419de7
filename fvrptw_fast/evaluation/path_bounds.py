"""The quickest ways to a customer and back. Roads need not be metric, so a way round may win."""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from fvrptw_fast.evaluation.schedule import ChanceConstraint
from fvrptw_fast.model.arrays import Floats, Integers, blended
from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, shift
from fvrptw_fast.model.vehicle import Vehicle

Measure = Literal["distance", "time"]
Steps = Callable[[int], Floats]  # from one node to all, or from all to one

NOBODY = -1
NO_DEADLINE = 1e300
CHECKED_FROM = 1_000  # nodes: a smaller search is over at once


class _Tree(NamedTuple):
    label: Floats
    parent: Integers  # the next customer towards the depot, or NOBODY

    def between(self, node: int) -> tuple[int, ...]:
        """The customers on the way from this one to the depot."""
        way = []
        while (node := int(self.parent[node])) != NOBODY:
            way.append(node)
        return tuple(way)


class PathBounds:
    """Several windows count here as one from the first to the last, which keeps each bound true."""

    def __init__(
        self, instance: Instance, chance: ChanceConstraint, checkpoint: Callable[[], None]
    ) -> None:
        self.instance = instance
        self.chance = chance
        self._checkpoint = checkpoint
        self._lower, self._weight = quantile_weights(chance.alpha)
        self._outward = cache(self._earliest_starts)
        self._homeward = cache(self._latest_starts)
        self._shortest = cache(self._shortest_ways)

    def reaches(self, vehicle: Vehicle, node: int) -> bool:
        """Whether open roads lead there from its start."""
        start = ends_of(self.instance, vehicle)[0]
        direct = self.instance.distance[start, node] < math.inf
        return bool(direct or self._shortest(start, "distance", True)[node] < math.inf)

    def returns(self, vehicle: Vehicle, node: int) -> bool:
        end = ends_of(self.instance, vehicle)[1]
        if end is None or self.instance.distance[node, end] < math.inf:
            return True
        return bool(self._shortest(end, "distance", False)[node] < math.inf)

    def least(self, measure: Measure, vehicle: Vehicle, node: int) -> float:
        """A lower bound for any route that serves the node. The time leaves out the loading."""
        start, end = ends_of(self.instance, vehicle)
        there = self._shortest(start, measure, True)[node]
        if end is None:
            return float(there + (self.instance.service[node] if measure == "time" else 0))
        return float(there + self._shortest(end, measure, False)[node])

    def soonest(self, vehicle: Vehicle, node: int) -> float:
        """A lower bound on the alpha-quantile of the start of service."""
        soonest = float(self._from_start(vehicle, self._weight).label[node])
        if self.chance.arithmetic == "exact" or not self.instance.is_fuzzy or soonest == math.inf:
            return soonest
        x, y = (float(self._from_start(vehicle, weight).label[node]) for weight in (0.0, 1.0))
        return max(soonest, x + self._weight * (y - x))

    def latest(self, vehicle: Vehicle, node: int, due: float) -> float:
        """An upper bound on a start that is on time, and lets the route end by `due`."""
        end = ends_of(self.instance, vehicle)[1]
        if end is None:
            return min(
                float(self.instance.window[node, 1]), due - float(self.instance.service[node])
            )
        return -float(self._homeward(end, due).label[node])

    def routes(self, vehicle: Vehicle, node: int) -> list[tuple[int, ...]]:
        """The likeliest routes to serve a customer: by the direct roads or the quickest ways."""
        end = ends_of(self.instance, vehicle)[1]
        there = [(), self._from_start(vehicle, self._weight).between(node)[::-1]]
        back: list[tuple[int, ...]] = [()]
        if end is not None:
            dues = shift(self.instance, vehicle)[1], math.inf
            back += [self._homeward(end, due).between(node) for due in dues]
        routes = dict.fromkeys((*first, node, *last) for first in there for last in back)
        return [route for route in routes if len(set(route)) == len(route)]

    def _from_start(self, vehicle: Vehicle, weight: float) -> _Tree:
        start = ends_of(self.instance, vehicle)[0]
        return self._outward(start, shift(self.instance, vehicle)[0], weight)

    def _steps(self, weight: float, outward: bool) -> Steps:
        """From one start of service to the next."""
        times = times_of(self.instance)
        service = self.instance.service
        if outward:
            return lambda node: blended(times[node], self._lower, weight) + float(service[node])
        return lambda node: blended(times[:, node], self._lower, weight) + service

    def _earliest_starts(self, depot: int, departs: float, weight: float) -> _Tree:
        opens, closes = self.instance.window.T
        # Only the quantile itself must meet the windows on the way; a component need not.
        ceiling = closes + TOLERANCE if weight == self._weight else np.full_like(closes, math.inf)
        return self._least_labels(depot, departs, opens, ceiling, self._steps(weight, True))

    def _latest_starts(self, depot: int, due: float) -> _Tree:
        """The same search backwards, so its labels are negated times."""
        opens, closes = self.instance.window.T
        steps = self._steps(self._weight, False)
        return self._least_labels(depot, -min(due, NO_DEADLINE), -closes, TOLERANCE - opens, steps)

    def _shortest_ways(self, depot: int, measure: Measure, outward: bool) -> Floats:
        """Whatever the windows."""
        distance = self.instance.distance if outward else self.instance.distance.T
        steps = self._steps(self._weight, outward) if measure == "time" else distance.__getitem__
        floor = np.zeros(len(distance))
        return self._least_labels(depot, 0.0, floor, floor + math.inf, steps).label

    def _least_labels(
        self, depot: int, first: float, floor: Floats, ceiling: Floats, steps: Steps
    ) -> _Tree:
        """Dijkstra through the customers, waiting until `floor` and stopping past `ceiling`."""
        label = np.maximum(first + steps(depot), floor)
        parent = np.full(len(label), NOBODY)
        pending = label.copy()
        label[: self.instance.depots] = -math.inf  # no way leads through a depot
        pending[: self.instance.depots] = math.inf
        while pending[node := int(pending.argmin())] < math.inf:
            pending[node] = math.inf
            if label[node] <= ceiling[node]:
                offer = np.maximum(label[node] + steps(node), floor)
                better = np.flatnonzero(offer < label)
                label[better] = pending[better] = offer[better]
                parent[better] = node
            if len(label) > CHECKED_FROM:
                self._checkpoint()
        return _Tree(label, parent)
