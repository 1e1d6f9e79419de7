"""Groups a fleet into the kernels' kinds: those alike in all that can change a plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.evaluation.constraints.access import access_table
from fvrptw_fast.kernels.problem import KIND, NEVER, Array
from fvrptw_fast.model.features import features_of
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import ends_of, shift
from fvrptw_fast.model.vehicle import Vehicle


class Duty(NamedTuple):
    """All of a vehicle but its size. Routes move between sizes without a change in their times."""

    departs: float
    due: float
    start: int  # sites
    end: int
    loading: float
    max_duration: float
    max_distance: float
    max_stops: int
    time_cost: float
    access: bytes  # for each node


class Size(NamedTuple):
    capacities: tuple[float, ...]
    fixed_cost: float
    distance_cost: float


class Fleet(NamedTuple):
    kinds: Array  # KIND
    traits: list[tuple[Duty, Size]]  # of each kind
    vehicles: list[list[int]]  # the instance's that make up each kind
    access: NDArray[np.bool_]  # by the instance's vehicle and node


def grouped_fleet(instance: Instance) -> Fleet:
    """Of the vehicles that can drive at all."""
    access = access_table(instance)
    groups: dict[tuple[Duty, Size], list[int]] = {}
    for index, vehicle in enumerate(instance.vehicles):
        duty = _duty(instance, vehicle, access[index])
        capacities = tuple(map(with_tolerance, capacities_of(vehicle, instance.dimensions)))
        size = Size(capacities, vehicle.fixed_cost, vehicle.distance_cost)
        if vehicle.count and duty.departs <= duty.due:
            groups.setdefault((duty, size), []).append(index)
    traits = list(groups)
    if features_of(instance):  # the sizes of one duty must lie together
        traits.sort()
    kinds = np.zeros(len(traits), KIND)
    for k, (duty, size) in enumerate(traits):
        count = min(
            sum(instance.vehicles[v].count for v in groups[duty, size]), instance.n_customers
        )
        kinds[k] = (
            size.capacities[0],
            size.fixed_cost,
            duty.departs,
            duty.due,
            count,
            duty.start,
            duty.end,
        )
    return Fleet(kinds, traits, [groups[each] for each in traits], access)


def with_tolerance(limit: float) -> float:
    return min(limit, NEVER) + TOLERANCE


def _duty(instance: Instance, vehicle: Vehicle, access: NDArray[np.bool_]) -> Duty:
    departs, due = shift(instance, vehicle)
    start, end = ends_of(instance, vehicle)
    timed = vehicle.time_cost or vehicle.max_duration < NEVER
    stops = instance.n_customers if vehicle.max_stops is None else vehicle.max_stops
    return Duty(
        departs=departs,
        due=with_tolerance(due),
        start=start,
        end=instance.depots if end is None else end,
        loading=vehicle.loading if timed else 0.0,
        max_duration=with_tolerance(min(vehicle.max_duration, NEVER / 2)),  # below LATE
        max_distance=with_tolerance(vehicle.max_distance),
        max_stops=min(stops, instance.n_customers),
        time_cost=vehicle.time_cost,
        access=access.tobytes(),
    )
