"""Bounds on how soon and how cheaply any route can reach a customer and get back.

Roads need not obey the triangle inequality, so a way by other customers may beat the direct road.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.fuzzy import ChanceConstraint, Scenario, quantile_weights
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, shift
from fvrptw_fast.model.travel import least_leg_times
from fvrptw_fast.model.vehicle import Vehicle

_Measure = Literal["distance", "time"]
Steps = Callable[[int], Floats]  # gives the steps from one node to all, or from all to one

NOBODY = -1
NO_DEADLINE = 1e300
CHECKED_FROM = 1_000  # nodes; a smaller search ends so soon that it needs no checkpoint


class _Tree(NamedTuple):
    """The shortest ways between one depot and every customer."""

    label: Floats
    parent: Integers  # the next customer towards the depot, or NOBODY

    def between(self, node: int) -> tuple[int, ...]:
        """Return the customers on the way from this one to the depot."""
        way = []
        while (node := int(self.parent[node])) != NOBODY:
            way.append(node)
        return tuple(way)


class PathBounds:
    """Shortest ways from and to the depots, worked out as they are needed.

    Several windows count here as one that spans them all, which keeps each bound true.
    """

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
        """Return whether open roads lead from the vehicle's start to the node."""
        start = ends_of(self.instance, vehicle)[0]
        direct = self.instance.distance[start, node] < math.inf
        return bool(direct or self._shortest(start, "distance", True)[node] < math.inf)

    def returns(self, vehicle: Vehicle, node: int) -> bool:
        """Return whether open roads lead from the node to the vehicle's end."""
        end = ends_of(self.instance, vehicle)[1]
        if end is None or self.instance.distance[node, end] < math.inf:
            return True
        return bool(self._shortest(end, "distance", False)[node] < math.inf)

    def least(self, measure: _Measure, vehicle: Vehicle, node: int) -> float:
        """Return a lower bound on the distance or time of any route that serves the node.

        The time leaves out the loading.
        """
        start, end = ends_of(self.instance, vehicle)
        there = self._shortest(start, measure, True)[node]
        if end is None:
            return float(there + (self.instance.service[node] if measure == "time" else 0))
        return float(there + self._shortest(end, measure, False)[node])

    def soonest(self, vehicle: Vehicle, node: int) -> float:
        """Return a lower bound on the alpha-quantile of the start of service."""
        soonest = float(self._from_start(vehicle, self._weight).label[node])
        if self.chance.arithmetic == "exact" or not self.instance.is_fuzzy or soonest == math.inf:
            return soonest
        x, y = (float(self._from_start(vehicle, weight).label[node]) for weight in (0.0, 1.0))
        return max(soonest, x + self._weight * (y - x))

    def latest(self, vehicle: Vehicle, node: int, due: float) -> float:
        """Return an upper bound on a start that is on time, and lets the route end by `due`."""
        end = ends_of(self.instance, vehicle)[1]
        if end is None:
            return min(
                float(self.instance.window[node, 1]), due - float(self.instance.service[node])
            )
        return -float(self._homeward(end, due).label[node])

    def routes(self, vehicle: Vehicle, node: int) -> list[tuple[int, ...]]:
        """Return the routes most likely to serve a customer: by direct roads or quickest ways."""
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
        """Return a function for the least times from a start of service to the next one."""
        scenario = Scenario(self._lower, weight)
        times = times_of(self.instance)
        service = self.instance.service
        if outward:
            return lambda node: least_leg_times(times[node], scenario) + float(service[node])
        return lambda node: least_leg_times(times[:, node], scenario) + service

    def _earliest_starts(self, depot: int, departs: float, weight: float) -> _Tree:
        opens, closes = self.instance.window.T
        # Only the quantile itself must meet the windows on the way; a component need not.
        ceiling = closes + TOLERANCE if weight == self._weight else np.full_like(closes, math.inf)
        return self._least_labels(depot, departs, opens, ceiling, self._steps(weight, True))

    def _latest_starts(self, depot: int, due: float) -> _Tree:
        """Search backwards from a depot, so that the labels are negated times."""
        opens, closes = self.instance.window.T
        steps = self._steps(self._weight, False)
        return self._least_labels(depot, -min(due, NO_DEADLINE), -closes, TOLERANCE - opens, steps)

    def _shortest_ways(self, depot: int, measure: _Measure, outward: bool) -> Floats:
        """Return the least distance or time between a depot and each node, ignoring windows."""
        distance = self.instance.distance if outward else self.instance.distance.T
        steps = self._steps(self._weight, outward) if measure == "time" else distance.__getitem__
        floor = np.zeros(len(distance))
        return self._least_labels(depot, 0.0, floor, floor + math.inf, steps).label

    def _least_labels(
        self, depot: int, first: float, floor: Floats, ceiling: Floats, steps: Steps
    ) -> _Tree:
        """Run Dijkstra's algorithm through the customers.

        A label is raised to its `floor`, as a vehicle waits. No way goes on from a label above its
        `ceiling`.
        """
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
