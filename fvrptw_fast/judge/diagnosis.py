"""Why a customer is not served, and what would help.

A cause other than `fleet` is a proof, so the search need not try those customers at all.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from fvrptw_fast.judge.schedule import Chance
from fvrptw_fast.judge.shortage import shortage
from fvrptw_fast.judge.ways import Ways
from fvrptw_fast.judge.window_advice import window_advice
from fvrptw_fast.model.instance import Instance, Vehicle, shift
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.plan import Unserved
from fvrptw_fast.model.wording import number_text


class Diagnosis:
    def __init__(
        self, instance: Instance, chance: Chance, checkpoint: Callable[[], None] = lambda: None
    ) -> None:
        """`checkpoint` is called every so often, and may raise to give up."""
        self._instance = instance
        self._ways = Ways(instance, chance, checkpoint)
        self._fleet = [vehicle for vehicle in instance.vehicles if vehicle.count]
        self._servable_alone = np.arange(len(instance.ids)) == 0
        for vehicle in self._fleet:
            self._servable_alone |= self._ways.servable_alone(vehicle)
        suspects = np.flatnonzero(~self._servable_alone).tolist() if self._fleet else []
        self.proven = {node: found for node in suspects if (found := self._prove(node))}

    def explain(self, node: int) -> Unserved:
        if node in self.proven:
            return self.proven[node]
        return Unserved(self._instance.ids[node], "fleet", self._fleet_advice(node))

    def _prove(self, node: int) -> Unserved | None:
        instance = self._instance
        name = instance.ids[node]
        demand = float(instance.demand[node])
        carriers = [vehicle for vehicle in self._fleet if demand <= vehicle.capacity + TOLERANCE]
        if not carriers:
            largest = number_text(max(vehicle.capacity for vehicle in self._fleet))
            message = (
                f"Its demand of {number_text(demand)} is over the largest capacity, {largest}. "
                "Split the delivery or add a larger vehicle."
            )
            return Unserved(name, "capacity", message)
        if instance.distance[0, node] == math.inf and not self._ways.reached[node]:
            message = "No open road leads to it from the depot. Open one."
            return Unserved(name, "unreachable", message)
        if instance.distance[node, 0] == math.inf and not self._ways.returning[node]:
            message = "No open road leads from it to the depot. Open one."
            return Unserved(name, "unreachable", message)
        if any(self._might_be_on_time(vehicle, node) for vehicle in carriers):
            return None
        return Unserved(name, "window", window_advice(self._ways, carriers, node))

    def _might_be_on_time(self, vehicle: Vehicle, node: int) -> bool:
        soonest = self._ways.soonest(vehicle, node)
        if soonest == math.inf or soonest > self._instance.window[node, 1] + TOLERANCE:
            return False
        return soonest <= self._ways.latest(shift(self._instance, vehicle)[1], node) + TOLERANCE

    def _fleet_advice(self, node: int) -> str:
        if not self._fleet:
            return "Every vehicle has a count of 0. Add one."
        if self._shortage and self._instance.demand[node]:
            return f"{self._shortage} Add a vehicle, or leave some deliveries for another day."
        if self._servable_alone[node]:
            return (
                "The search found no room for it. Another vehicle would serve it; "
                f"{self._hopes} might."
            )
        return (
            "It cannot be served alone, and no way by other stops was found. "
            f"A quicker road to or from the depot might serve it, and so might {self._hopes}."
        )

    @cached_property
    def _shortage(self) -> str | None:
        instance = self._instance
        demands = np.delete(instance.demand, [0, *self.proven])
        shifts = [shift(instance, vehicle) for vehicle in self._fleet]
        driving = [
            vehicle
            for vehicle, (departs, due) in zip(self._fleet, shifts, strict=True)
            if departs <= due + TOLERANCE
        ]
        return shortage(demands, driving)

    @cached_property
    def _hopes(self) -> str:
        """Where nothing closes, times do not matter."""
        instance = self._instance
        hopes = []
        if (instance.window[1:, 1] < math.inf).any():
            hopes.append("wider windows")
        if any(shift(instance, vehicle)[1] < math.inf for vehicle in self._fleet):
            hopes.append("more working hours")
        if hopes and instance.is_fuzzy:
            hopes.append("a lower alpha")
        return " or ".join(filter(None, [", ".join(hopes), "a longer search"]))
