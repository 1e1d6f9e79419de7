"""Why a customer is not served, and what would help.

Most causes are proven, so the search need not try those customers at all. Proving is quick, and
comes before the search. The advice takes longer, and comes after it.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.evaluation.constraints import access, duration, length, loads, windows
from fvrptw_fast.evaluation.constraints.access import access_table
from fvrptw_fast.evaluation.constraints.base import Fleet, Proof
from fvrptw_fast.evaluation.constraints.loads import shortage
from fvrptw_fast.evaluation.lateness import RELEASE_PROOF, WINDOW_PROOF
from fvrptw_fast.evaluation.obstacles import (
    break_in_the_way,
    first_stops_in_the_way,
    shipment_in_the_way,
    terms_in_the_way,
)
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.evaluation.single_stop import single_stop_costs
from fvrptw_fast.model.arrays import Mask
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, pairing_of, pins_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import demands_of, penalty_of, pickups_of, shift
from fvrptw_fast.model.pins import NOT_PINNED
from fvrptw_fast.model.plan import Unserved
from fvrptw_fast.model.vehicle import Vehicle

# Each proof rules out some vehicles. The cause is the first that leaves none.
_PROOFS = (
    access.VEHICLES_PROOF,
    access.SKILLS_PROOF,
    loads.CAPACITY_PROOF,
    length.STOPS_PROOF,
    windows.WAY_THERE_PROOF,
    windows.WAY_BACK_PROOF,
    length.DISTANCE_PROOF,
    duration.DURATION_PROOF,
    WINDOW_PROOF,
    RELEASE_PROOF,
)


class Diagnosis:
    """Finds the customers that no plan can serve, and explains those that a search left out."""

    def __init__(self, instance: Instance, chance: ChanceConstraint) -> None:
        self._instance = instance
        self._chance = chance
        self._bounds = PathBounds(instance, chance)
        self._access = access_table(instance)
        self._fleet = {k: vehicle for k, vehicle in enumerate(instance.vehicles) if vehicle.count}
        self._shortages: dict[bytes, str] = {}
        self._is_complete = False
        self._partner = pairing_of(instance).partner
        self._holds_alone = cache(self._single_stops_hold)
        # For each customer that no plan serves: the proof, and the vehicles that it ruled out.
        self.proven: dict[int, tuple[Proof, Fleet]] = {}

    def prove(self, checkpoint: Callable[[], None] = lambda: None) -> None:
        """Run the proofs. If `checkpoint` raises, what has been proven by then stays."""
        self._bounds.checkpoint = checkpoint
        if self._is_complete or not self._fleet:
            return
        fleet = list(self._fleet.values())
        nodes = np.flatnonzero(~self._servable_alone)
        partners = np.searchsorted(nodes, self._partner[nodes])
        hopeful = np.ones((len(fleet), len(nodes)), bool)
        for proof in _PROOFS:
            before = hopeful.copy()
            for vehicle, row in zip(fleet, hopeful, strict=True):
                if row.any():
                    row[row] = proof.might_serve(self._bounds, vehicle, nodes[row])
            by_itself = np.asarray(hopeful.any(axis=0))
            hopeful &= hopeful[:, partners]  # one vehicle must serve both ends of a shipment
            for column in np.flatnonzero(before.any(axis=0) & ~hopeful.any(axis=0)):
                found = proof
                if by_itself[column]:
                    found = _for_the_other_end(proof, is_at_fault=not by_itself[partners[column]])
                self.proven[int(nodes[column])] = found, list(compress(fleet, before[:, column]))
        self._is_complete = True

    def explain(self, node: int) -> Unserved:
        """Return why the search left this customer out. The proofs must have been run."""
        name = self._instance.ids[node]
        if node not in self.proven:
            return self._obstacle(node) or Unserved(name, "fleet", self._fleet_advice(node))
        proof, fleet = self.proven[node]
        return Unserved(name, proof.cause, proof.advice(self._bounds, fleet, node))

    def _obstacle(self, node: int) -> Unserved | None:
        """Return what denies the customer even the most direct route, if anything does."""
        allowed = {k: vehicle for k, vehicle in self._fleet.items() if self._access[k, node]}
        fleet = list(allowed.values())
        if fleet and self._instance.terms:
            return terms_in_the_way(self._instance, self._chance, fleet, node)
        if fleet and (found := first_stops_in_the_way(self._instance, self._chance, fleet, node)):
            return found
        if self._servable_alone[node] and any(vehicle.breaks for vehicle in allowed.values()):
            able = [vehicle for k, vehicle in allowed.items() if self._holds_alone(k)[node]]
            return break_in_the_way(self._instance, self._chance, able, node)
        if allowed and self._partner[node] != node and not self._servable_alone[node]:
            return shipment_in_the_way(self._instance, self._chance, fleet, node)
        return None

    def _single_stops_hold(self, vehicle: int) -> Mask:
        """Return whether a vehicle can serve each node on a route of its own, breaks aside."""
        costs = single_stop_costs(self._instance, self._fleet[vehicle], self._chance)
        return np.asarray(self._access[vehicle] & (costs < math.inf))

    @cached_property
    def _servable_alone(self) -> Mask:
        """Whether some vehicle can serve each node on a route of its own, but for its breaks."""
        servable = np.arange(len(self._instance.ids)) < self._instance.depots
        for k in self._fleet:
            if (self._access[k] & ~servable).any():
                servable |= self._holds_alone(k)
        return servable

    def _fleet_advice(self, node: int) -> str:
        if not self._fleet:
            return "Every vehicle has a count of 0. Add one."
        if (owner := pins_of(self._instance).vehicle[node]) != NOT_PINNED:
            name = shown(self._instance.vehicles[owner].id)
            return (
                f"The search found no room for it in vehicle {name}, to which it is pinned. "
                f"Pinning fewer stops to that might serve it, and so might {self._remedies}."
            )
        another = "vehicle" if self._access[:, node].all() else "vehicle that may serve it"
        if short := self._shortage(node):
            return f"{short} Add a {another}, or leave some stops for another day."
        if self._servable_alone[node]:
            return (
                "The search found no room for it. "
                f"Another {another} would do; {self._remedies} might."
            )
        return (
            "It cannot be served alone, and no way by other stops was found. "
            f"A quicker road to or from the depot might serve it, and so might {self._remedies}."
        )

    def _shortage(self, node: int) -> str:
        """Return what the whole fleet lacks, or else the vehicles that may serve this customer."""
        instance = self._instance
        has_loads = np.append(demands_of(instance)[node], pickups_of(instance)[node]) > 0
        key = self._access[:, node].tobytes() + has_loads.tobytes()
        if key not in self._shortages:
            text = self._shortage_among(np.ones(len(self._access), bool), node)
            if not text and (text := self._shortage_among(self._access[:, node], node)):
                text = f"Among the stops that need the same vehicles: {text}"
            self._shortages[key] = text
        return self._shortages[key]

    def _shortage_among(self, group: NDArray[np.bool_], node: int) -> str:
        """Return what a group of vehicles lacks for the customers that only it may serve."""
        instance = self._instance
        bound = np.flatnonzero(~self._access[~group].any(axis=0)).tolist()
        nodes = [
            other
            for other in bound
            if other >= instance.depots
            and other not in self.proven
            and penalty_of(instance, other) == math.inf
        ]
        fleet = [v for k, v in self._fleet.items() if group[k] and _can_leave(instance, v)]
        return shortage(instance, nodes, fleet, node)

    @cached_property
    def _remedies(self) -> str:
        """The changes that might let a customer in, leaving out limits that the instance lacks."""
        instance = self._instance
        fleet = self._fleet.values()
        remedies = []
        if (instance.window[instance.depots :, 1] < math.inf).any():
            remedies.append("wider windows")
        if any(min(shift(instance, v)[1], v.max_duration) < math.inf for v in fleet):
            remedies.append("more working hours")
        if remedies and instance.is_fuzzy:
            remedies.append("a lower alpha")
        if any(length.is_limited(v) for v in fleet):
            remedies.append("looser limits on routes")
        return " or ".join(filter(None, [", ".join(remedies), "a longer search"]))


def _for_the_other_end(proof: Proof, *, is_at_fault: bool) -> Proof:
    """Return the proof for an end of a shipment that some vehicle could serve by itself.

    `is_at_fault` says whether the proof rules the other end out for all vehicles.
    """

    def advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
        other = int(pairing_of(bounds.instance).partner[node])
        name = shown(bounds.instance.ids[other])
        if is_at_fault:
            why = proof.advice(bounds, fleet, other)
            return f"The other end of its shipment, {name}, cannot be served. {why}"
        return (
            f"No one vehicle can serve both it and {name}, the other end of its shipment. Add one."
        )

    return proof._replace(advice=advice)


def _can_leave(instance: Instance, vehicle: Vehicle) -> bool:
    departs, due = shift(instance, vehicle)
    return departs <= due + TOLERANCE
