"""Why a customer is not served, and what would help.

Every cause but `fleet` is proven, so the search need not try those customers at all.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.evaluation.constraints import access, duration, length, loads, windows
from fvrptw_fast.evaluation.constraints.access import access_table
from fvrptw_fast.evaluation.constraints.base import Fleet
from fvrptw_fast.evaluation.constraints.loads import shortage
from fvrptw_fast.evaluation.lateness import WINDOW_PROOF
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.evaluation.single_stop import single_stop_costs
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import demands_of, penalty_of, pickups_of, shift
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
)


class Diagnosis:
    """Finds the customers that no plan can serve, and explains those that a search left out."""

    def __init__(
        self,
        instance: Instance,
        chance: ChanceConstraint,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> None:
        """Run the proofs. `checkpoint` is called every so often, and may raise to give up."""
        self._instance = instance
        self._access = access_table(instance)
        self._fleet = {k: vehicle for k, vehicle in enumerate(instance.vehicles) if vehicle.count}
        self._servable_alone = np.arange(len(instance.ids)) < instance.depots
        for k, vehicle in self._fleet.items():
            self._servable_alone |= self._access[k] & (
                single_stop_costs(instance, vehicle, chance) < math.inf
            )
        self.proven: dict[int, Unserved] = {}
        bounds = PathBounds(instance, chance, checkpoint)
        doubtful = np.flatnonzero(~self._servable_alone).tolist() if self._fleet else []
        for node in doubtful:
            if proof := _proof_against(bounds, list(self._fleet.values()), node):
                self.proven[node] = proof
        self._shortages: dict[bytes, str] = {}

    def explain(self, node: int) -> Unserved:
        """Return why the search left this customer out."""
        if node in self.proven:
            return self.proven[node]
        return Unserved(self._instance.ids[node], "fleet", self._fleet_advice(node))

    def _fleet_advice(self, node: int) -> str:
        if not self._fleet:
            return "Every vehicle has a count of 0. Add one."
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


def _proof_against(bounds: PathBounds, fleet: Fleet, node: int) -> Unserved | None:
    """Return why no vehicle can serve the node, or None if that cannot be proven."""
    for proof in _PROOFS:
        left = [vehicle for vehicle in fleet if proof.might_serve(bounds, vehicle, node)]
        if not left:
            advice = proof.advice(bounds, fleet, node)
            return Unserved(bounds.instance.ids[node], proof.cause, advice)
        fleet = left
    return None


def _can_leave(instance: Instance, vehicle: Vehicle) -> bool:
    departs, due = shift(instance, vehicle)
    return departs <= due + TOLERANCE
