"""The quickest ways to a customer and back. Roads need not be metric, so a way round may win."""

import math
from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.judge.schedule import Chance
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.model.instance import Instance, Vehicle, shift
from fvrptw_fast.model.limits import TOLERANCE

NO_DEADLINE = 1e300
CHECKED_FROM = 1_000  # nodes: a smaller search is over at once


class _Tree(NamedTuple):
    label: Floats
    parent: Integers  # the next node towards the depot

    def between(self, node: int) -> tuple[int, ...]:
        """The customers on the way from this one to the depot."""
        way = []
        while node := int(self.parent[node]):
            way.append(node)
        return tuple(way)


class Ways:
    def __init__(self, instance: Instance, chance: Chance, checkpoint: Callable[[], None]) -> None:
        self.instance = instance
        self.chance = chance
        self._checkpoint = checkpoint
        self._lower, self._weight = quantile_weights(chance.alpha)
        self._outward = cache(self._earliest_starts)
        self._homeward = cache(self._latest_starts)

    @cached_property
    def reached(self) -> NDArray[np.bool_]:
        """The nodes that open roads lead to from the depot."""
        return _connected(self.instance.distance)

    @cached_property
    def returning(self) -> NDArray[np.bool_]:
        return _connected(self.instance.distance.T)

    def servable_alone(self, vehicle: Vehicle) -> NDArray[np.bool_]:
        instance = self.instance
        out = instance.travel_time[0]
        home = instance.travel_time[:, 0]
        if self.chance.arithmetic == "exact":
            out, home = (self._quantile(t, self._weight)[:, None].repeat(3, 1) for t in (out, home))
        departs, due = shift(instance, vehicle)
        start = np.maximum(departs + out, instance.window[:, :1])
        back = self._quantile(start + instance.service[:, None] + home, self._weight)
        on_time = self._quantile(start, self._weight) <= instance.window[:, 1] + TOLERANCE
        fits = instance.demand <= vehicle.capacity + TOLERANCE
        return fits & on_time & (back <= due + TOLERANCE) & (back < math.inf)

    def soonest(self, vehicle: Vehicle, node: int) -> float:
        """A lower bound on the alpha-quantile of the start of service."""
        departs = shift(self.instance, vehicle)[0]
        soonest = float(self._outward(departs, self._weight).label[node])
        if self.chance.arithmetic == "exact" or not self.instance.is_fuzzy or soonest == math.inf:
            return soonest
        x, y = (float(self._outward(departs, weight).label[node]) for weight in (0.0, 1.0))
        return max(soonest, x + self._weight * (y - x))

    def latest(self, due: float, node: int) -> float:
        """An upper bound on a start that is on time, and lets the vehicle be back by `due`."""
        return -float(self._homeward(due).label[node])

    def routes(self, vehicle: Vehicle, node: int) -> list[tuple[int, ...]]:
        """The likeliest routes to serve a customer: by the direct roads or the quickest ways."""
        departs, due = shift(self.instance, vehicle)
        there = [(), self._outward(departs, self._weight).between(node)[::-1]]
        back = [(), *(self._homeward(end).between(node) for end in (due, math.inf))]
        routes = dict.fromkeys((*first, node, *last) for first in there for last in back)
        return [route for route in routes if len(set(route)) == len(route)]

    def _quantile(self, triangles: Floats, weight: float) -> Floats:
        x, y = triangles[..., self._lower], triangles[..., self._lower + 1]
        with np.errstate(invalid="ignore"):
            return np.where(y < math.inf, x + weight * (y - x), math.inf)

    def _earliest_starts(self, departs: float, weight: float) -> _Tree:
        instance = self.instance
        opens, closes = instance.window.T
        # Only the quantile itself must meet the windows on the way; a component need not.
        ceiling = closes + TOLERANCE if weight == self._weight else np.full_like(closes, math.inf)

        def steps(node: int) -> Floats:
            service = float(instance.service[node])
            return self._quantile(instance.travel_time[node], weight) + service

        return self._least_labels(departs, opens, ceiling, steps)

    def _latest_starts(self, due: float) -> _Tree:
        """The same search backwards, so its labels are negated times."""
        instance = self.instance
        opens, closes = instance.window.T

        def steps(node: int) -> Floats:
            return self._quantile(instance.travel_time[:, node], self._weight) + instance.service

        return self._least_labels(-min(due, NO_DEADLINE), -closes, TOLERANCE - opens, steps)

    def _least_labels(
        self, start: float, floor: Floats, ceiling: Floats, steps: Callable[[int], Floats]
    ) -> _Tree:
        """Dijkstra from the depot, waiting until `floor` and stopping past `ceiling`."""
        label = np.full(len(floor), math.inf)
        parent = np.zeros(len(floor), np.int64)
        pending = label.copy()
        node = 0
        label[node] = start
        while True:
            if node == 0 or label[node] <= ceiling[node]:
                offer = np.maximum(label[node] + steps(node), floor)
                better = np.flatnonzero(offer < label)
                label[better] = pending[better] = offer[better]
                parent[better] = node
            node = int(pending.argmin())
            if pending[node] == math.inf:
                return _Tree(label, parent)
            pending[node] = math.inf
            if len(floor) > CHECKED_FROM:
                self._checkpoint()


def _connected(distance: Floats) -> NDArray[np.bool_]:
    reached: NDArray[np.bool_] = np.arange(len(distance)) == 0
    queue = [0]
    for node in queue:
        found = np.flatnonzero(~reached & (distance[node] < math.inf))
        reached[found] = True
        queue += found.tolist()
        if len(queue) == len(distance):
            break
    return reached
