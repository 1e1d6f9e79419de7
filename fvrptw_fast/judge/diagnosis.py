"""Why a customer is not served, and what would help.

A cause other than `fleet` is a proof, so the search need not try those customers at all. Roads
need not be metric, so a proof looks at every way there and back, not only the direct one.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.judge.schedule import Chance, can_drive, timings
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.model.instance import Instance, Vehicle, shift
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.plan import Unserved
from fvrptw_fast.model.wording import credibility_text, number_text, time_text


class Diagnosis:
    def __init__(
        self, instance: Instance, chance: Chance, checkpoint: Callable[[], None] = lambda: None
    ) -> None:
        """`checkpoint` is called every so often, and may raise to give up."""
        self._instance = instance
        self._chance = chance
        self._checkpoint = checkpoint
        self._lower, self._weight = quantile_weights(chance.alpha)
        self._fleet = [vehicle for vehicle in instance.vehicles if vehicle.count]
        self._earliest = cache(self._earliest_starts)
        self._latest = cache(self._latest_starts)
        self._suspects = set(np.flatnonzero(~self._servable_alone()).tolist()) - {0}
        self.proven = {
            node: found for node in sorted(self._suspects) if (found := self._prove(node))
        }

    def explain(self, node: int) -> Unserved:
        if node in self.proven:
            return self.proven[node]
        if not self._fleet:
            advice = "Every vehicle has a count of 0. Add one."
        elif node in self._suspects:
            advice = (
                "It cannot be served alone, and no way by other stops was found. "
                "Widen its window, open a road or search longer."
            )
        else:
            lower = ", a lower alpha" if self._instance.is_fuzzy else ""
            advice = (
                "The search found no room for it. Another vehicle would serve it; "
                f"wider windows{lower} or a longer search might."
            )
        return Unserved(self._instance.ids[node], "fleet", advice)

    def _quantile(self, triangles: Floats, weight: float) -> Floats:
        x, y = triangles[..., self._lower], triangles[..., self._lower + 1]
        with np.errstate(invalid="ignore"):
            return np.where(y < math.inf, x + weight * (y - x), math.inf)

    def _servable_alone(self) -> NDArray[np.bool_]:
        instance = self._instance
        out = instance.travel_time[0]
        home = instance.travel_time[:, 0]
        if self._chance.arithmetic == "exact":
            out, home = (self._quantile(t, self._weight)[:, None].repeat(3, 1) for t in (out, home))
        servable = np.zeros(len(instance.ids), bool)
        for vehicle in self._fleet:
            departs, due = shift(instance, vehicle)
            start = np.maximum(departs + out, instance.window[:, :1])
            back = self._quantile(start + instance.service[:, None] + home, self._weight)
            on_time = self._quantile(start, self._weight) <= instance.window[:, 1] + TOLERANCE
            fits = instance.demand <= vehicle.capacity + TOLERANCE
            servable |= fits & on_time & (back <= due + TOLERANCE) & (back < math.inf)
        return servable

    def _prove(self, node: int) -> Unserved | None:
        instance = self._instance
        name = self._instance.ids[node]
        demand = float(instance.demand[node])
        carriers = [vehicle for vehicle in self._fleet if demand <= vehicle.capacity + TOLERANCE]
        if not self._fleet:
            return None
        if not carriers:
            largest = number_text(max(vehicle.capacity for vehicle in self._fleet))
            message = (
                f"Its demand of {number_text(demand)} is over the largest capacity, {largest}. "
                "Split the delivery or add a larger vehicle."
            )
            return Unserved(name, "capacity", message)
        if instance.distance[0, node] == math.inf and not self._reached[node]:
            return Unserved(
                name, "unreachable", "No open road leads to it from the depot. Open one."
            )
        if instance.distance[node, 0] == math.inf and not self._returns[node]:
            return Unserved(
                name, "unreachable", "No open road leads from it to the depot. Open one."
            )
        if any(self._might_be_on_time(vehicle, node) for vehicle in carriers):
            return None
        return Unserved(name, "window", self._window_advice(carriers, node))

    @cached_property
    def _reached(self) -> NDArray[np.bool_]:
        return _connected(self._instance.distance)

    @cached_property
    def _returns(self) -> NDArray[np.bool_]:
        return _connected(self._instance.distance.T)

    def _soonest(self, vehicle: Vehicle, node: int) -> float:
        """A lower bound on the alpha-quantile of the start of service."""
        departs = shift(self._instance, vehicle)[0]
        soonest = float(self._earliest(departs, self._weight)[0][node])
        if (
            self._chance.arithmetic == "triangular"
            and self._instance.is_fuzzy
            and soonest < math.inf
        ):
            x, y = (float(self._earliest(departs, weight)[0][node]) for weight in (0.0, 1.0))
            soonest = max(soonest, x + self._weight * (y - x))
        return soonest

    def _might_be_on_time(self, vehicle: Vehicle, node: int) -> bool:
        soonest = self._soonest(vehicle, node)
        if soonest == math.inf or soonest > self._instance.window[node, 1] + TOLERANCE:
            return False
        return bool(soonest <= self._latest(shift(self._instance, vehicle)[1])[node] + TOLERANCE)

    def _earliest_starts(self, departs: float, weight: float) -> tuple[Floats, Integers]:
        instance = self._instance
        opens, closes = instance.window.T
        # Only the quantile itself must meet the windows on the way; a component need not.
        ceiling = closes + TOLERANCE if weight == self._weight else np.full_like(closes, math.inf)

        def steps(node: int) -> Floats:
            return self._quantile(instance.travel_time[node], weight) + float(
                instance.service[node]
            )

        return self._least_labels(departs, opens, ceiling, steps)

    def _latest_starts(self, due: float) -> Floats:
        """The last start from which the depot is reached in time: the same search, backwards."""
        instance = self._instance
        opens, closes = instance.window.T

        def steps(node: int) -> Floats:
            return self._quantile(instance.travel_time[:, node], self._weight) + instance.service

        return -self._least_labels(-min(due, 1e300), -closes, TOLERANCE - opens, steps)[0]

    def _least_labels(
        self, start: float, floor: Floats, ceiling: Floats, steps: Callable[[int], Floats]
    ) -> tuple[Floats, Integers]:
        """Dijkstra from the depot, waiting until `floor` and stopping past `ceiling`."""
        label = np.full(len(floor), math.inf)
        previous = np.zeros(len(floor), np.int64)
        pending = label.copy()
        node = 0
        label[0] = start
        while True:
            if node == 0 or label[node] <= ceiling[node]:
                offer = np.maximum(label[node] + steps(node), floor)
                better = np.flatnonzero(offer < label)
                label[better] = pending[better] = offer[better]
                previous[better] = node
            node = int(pending.argmin())
            if pending[node] == math.inf:
                return label, previous
            pending[node] = math.inf
            if len(floor) > 1000:
                self._checkpoint()

    def _window_advice(self, carriers: list[Vehicle], node: int) -> str:
        instance = self._instance
        alpha = self._chance.alpha
        vehicle = min(carriers, key=lambda vehicle: self._soonest(vehicle, node))
        soonest = self._soonest(vehicle, node)
        closes = float(instance.window[node, 1])
        level = f"At alpha {alpha:g} " if instance.is_fuzzy else "By any way, "
        if soonest == math.inf:
            advice = f"{level}the stops that lead to it close too early. Widen their windows."
        elif soonest > closes + TOLERANCE:
            when = time_text(math.ceil(soonest) if instance.clock else soonest, instance.clock)
            advice = (
                f"{level}service cannot start before {when}, and its window closes at "
                f"{time_text(closes, instance.clock)}. Keep it open until then, or leave earlier."
            )
        else:
            due = time_text(shift(instance, vehicle)[1], instance.clock)
            advice = (
                f"{level}no vehicle can serve it and be back by {due}. "
                "Lengthen the shift or the depot's hours."
            )
        highest = max(self._highest_alpha(vehicle, node) for vehicle in carriers)
        if highest >= 0.001:
            return f"{advice} It can be served at alpha {credibility_text(highest)} or lower."
        return advice

    def _highest_alpha(self, vehicle: Vehicle, node: int) -> float:
        """On the direct way or on the quickest one."""
        previous = self._earliest(shift(self._instance, vehicle)[0], self._weight)[1]
        way = [node]
        while previous[way[0]]:
            way.insert(0, int(previous[way[0]]))
        levels = [0.0]
        for route in {(node,), tuple(way)}:
            level = min(
                t.credibility for t in timings(self._instance, vehicle, route, self._chance)
            )
            if level and can_drive(
                self._instance, vehicle, route, self._chance._replace(alpha=level)
            ):
                levels.append(level)
        return max(levels)


def _connected(distance: Floats) -> NDArray[np.bool_]:
    """The nodes that open roads lead to from the depot."""
    reached: NDArray[np.bool_] = np.arange(len(distance)) == 0
    queue = [0]
    for node in queue:
        found = np.flatnonzero(~reached & (distance[node] < math.inf))
        reached[found] = True
        queue += found.tolist()
        if len(queue) == len(distance):
            break
    return reached
