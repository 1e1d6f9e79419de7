"""Proofs that no plan can serve a customer. Rule after rule, no vehicle is left for it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fvrptw_fast.display.wording import amount_text, number_text, span_text
from fvrptw_fast.evaluation.constraints.access import is_allowed, lacking_skills
from fvrptw_fast.evaluation.constraints.loads import fits_alone
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.evaluation.window_advice import window_advice
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import demands_of, pickups_of, shift, windows_of
from fvrptw_fast.model.plan import Unserved
from fvrptw_fast.model.vehicle import Vehicle

Fleet = Sequence[Vehicle]


class _Proof(NamedTuple):
    cause: str
    passes: Callable[[PathBounds, Vehicle, int], bool]
    advice: Callable[
        [PathBounds, Fleet, int], str
    ]  # given the vehicles that passed the earlier ones


def proof_against(bounds: PathBounds, fleet: Fleet, node: int) -> Unserved | None:
    for cause, passes, advice in _PROOFS:
        left = [vehicle for vehicle in fleet if passes(bounds, vehicle, node)]
        if not left:
            return Unserved(bounds.instance.ids[node], cause, advice(bounds, fleet, node))
        fleet = left
    return None


def _skills_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    nearest = min(fleet, key=lambda vehicle: len(lacking_skills(bounds.instance, vehicle, node)))
    lacking = ", ".join(map(shown, lacking_skills(bounds.instance, nearest, node)))
    return (
        f"No vehicle that may serve it has all its skills; {shown(nearest.id)} lacks {lacking}. "
        "Add a vehicle that has them."
    )


def _fits(bounds: PathBounds, vehicle: Vehicle, node: int) -> bool:
    return bool(fits_alone(bounds.instance, vehicle, node))


def _capacity_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    instance = bounds.instance
    largest = np.max([capacities_of(vehicle, instance.dimensions) for vehicle in fleet], axis=0)
    whose = " of a vehicle that may serve it" * bool(instance.skills or instance.allowed_vehicles)
    mend = "Split the delivery or add a larger vehicle."
    for what, loads in (("demand", demands_of(instance)), ("pickup", pickups_of(instance))):
        for dimension, load, capacity in zip(
            instance.dimensions, loads[node], largest, strict=True
        ):
            if load > capacity + TOLERANCE:
                return (
                    f"Its {what} of {amount_text(load, dimension)} is over the largest "
                    f"capacity{whose}, {number_text(capacity)}. {mend}"
                )
    return f"No one capacity{whose} is enough in all of {', '.join(instance.dimensions)}. {mend}"


def _might_be_on_time(bounds: PathBounds, vehicle: Vehicle, node: int) -> bool:
    soonest = bounds.soonest(vehicle, node)
    if soonest == math.inf or soonest > bounds.instance.window[node, 1] + TOLERANCE:
        return False
    latest = bounds.latest(vehicle, node, shift(bounds.instance, vehicle)[1])
    return any(
        max(soonest, opens) <= min(latest, closes) + TOLERANCE
        for opens, closes in windows_of(bounds.instance, node)
    )


def _near_enough(bounds: PathBounds, vehicle: Vehicle, node: int) -> bool:
    limit = vehicle.max_distance
    return limit == math.inf or bounds.least("distance", vehicle, node) <= limit + TOLERANCE


def _distance_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    vehicle = min(fleet, key=lambda v: bounds.least("distance", v, node) - v.max_distance)
    least = number_text(bounds.least("distance", vehicle, node))
    return (
        f"A route to it covers at least {least}, and vehicle {shown(vehicle.id)} may drive "
        f"{number_text(vehicle.max_distance)}. Raise its max_distance."
    )


def _least_duration(bounds: PathBounds, vehicle: Vehicle, node: int) -> float:
    return vehicle.loading + bounds.least("time", vehicle, node)


def _quick_enough(bounds: PathBounds, vehicle: Vehicle, node: int) -> bool:
    limit = vehicle.max_duration
    return limit == math.inf or _least_duration(bounds, vehicle, node) <= limit + TOLERANCE


def _duration_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    vehicle = min(fleet, key=lambda v: _least_duration(bounds, v, node) - v.max_duration)
    clock = bounds.instance.clock
    return (
        f"A route to it lasts at least {span_text(_least_duration(bounds, vehicle, node), clock)}, "
        f"and vehicle {shown(vehicle.id)} may work for {span_text(vehicle.max_duration, clock)}. "
        "Raise its max_duration."
    )


_PROOFS = (
    _Proof(
        "vehicles",
        lambda bounds, vehicle, node: is_allowed(bounds.instance, vehicle, node),
        lambda *_: "None of the vehicles that it names is available. Add one, or name another.",
    ),
    _Proof(
        "skills",
        lambda bounds, vehicle, node: not lacking_skills(bounds.instance, vehicle, node),
        _skills_advice,
    ),
    _Proof("capacity", _fits, _capacity_advice),
    _Proof(
        "max_stops",
        lambda _, vehicle, __: vehicle.max_stops != 0,
        lambda *_: "Every vehicle that could take it may make 0 stops. Raise max_stops.",
    ),
    _Proof(
        "unreachable",
        PathBounds.reaches,
        lambda *_: "No open road leads to it from the depot. Open one.",
    ),
    _Proof(
        "unreachable",
        PathBounds.returns,
        lambda *_: "No open road leads from it to the depot. Open one.",
    ),
    _Proof("max_distance", _near_enough, _distance_advice),
    _Proof("max_duration", _quick_enough, _duration_advice),
    _Proof("window", _might_be_on_time, window_advice),
)
