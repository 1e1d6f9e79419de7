"""Groups a fleet into the kernels' kinds. Vehicles of one kind are alike in all that can matter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.evaluation.changes import NEW
from fvrptw_fast.evaluation.constraints.access import access_table
from fvrptw_fast.kernels.problem import GENERAL_KIND, KIND, NEVER, Array
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.fields import Field, FieldType, Measure
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import ends_of, most_trips, reload_depots_of, shift
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS, Vehicle
from fvrptw_fast.search.homes import Homes

# The declared fields that the general build's record of a kind adds under the same name. The cost
# of distance is one too, but belongs to the size.
DUTY_FIELDS = [
    field
    for field in VEHICLE_FIELDS
    if field.name in (GENERAL_KIND.names or ())
    and field.name not in (*(KIND.names or ()), "distance_cost")
]


class Duty(NamedTuple):
    """All of a vehicle but its size. A route can move between sizes with no change in its times."""

    departs: float
    due: float
    start: int  # sites
    end: int
    figures: tuple[float, ...]  # in the order of DUTY_FIELDS
    access: bytes  # for each node
    speed_factor: float
    breaks: tuple[Break, ...]
    max_trips: int
    reload_depots: tuple[int, ...]
    home: int = NEW  # the index of the route that it drives in an initial plan, if that matters
    terms: tuple[object, ...] = ()  # all that only the terms of a VROOM problem know of it


class Size(NamedTuple):
    """What a vehicle carries, and what it costs."""

    capacities: tuple[float, ...]
    fixed_cost: float
    distance_cost: float


class Fleet(NamedTuple):
    """The fleet as the kernels see it."""

    kinds: Array  # KIND
    traits: list[tuple[Duty, Size]]  # for each kind
    vehicles: list[list[int]]  # the indices of the instance's vehicles that make up each kind
    counts: list[list[int]]  # how many of each of those
    access: NDArray[np.bool_]  # by the instance's vehicle and node


def grouped_fleet(
    instance: Instance, homes: Homes, *, has_rules: bool, terms: Sequence[tuple[object, ...]] = ()
) -> Fleet:
    """Return the kinds of those vehicles that can drive at all. Each home is a kind of its own.

    `terms` has whatever else tells each vehicle from the others, if anything does.
    """
    access = access_table(instance)
    groups: dict[tuple[Duty, Size], dict[int, int]] = {}  # the counts, by vehicle
    for index, vehicle in enumerate(instance.vehicles):
        duty = _duty(instance, vehicle, access[index])
        if terms:
            duty = duty._replace(terms=terms[index])
        capacities = tuple(map(with_tolerance, capacities_of(vehicle, instance.dimensions)))
        size = Size(capacities, vehicle.fixed_cost, vehicle.distance_cost)
        if duty.departs > duty.due:
            continue
        own = [home for home, route in enumerate(homes.routes) if route.vehicle == index]
        for home in own:
            groups[duty._replace(home=home), size] = {index: 1}
        if vehicle.count > len(own):
            groups.setdefault((duty, size), {})[index] = vehicle.count - len(own)
    traits = list(groups)
    if has_rules:  # the sizes of one duty must lie next to each other
        traits.sort()
    kinds = np.zeros(len(traits), KIND)
    for k, (duty, size) in enumerate(traits):
        count = min(sum(groups[duty, size].values()), instance.n_customers)
        kinds[k] = (
            size.capacities[0],
            size.fixed_cost,
            duty.departs,
            duty.due,
            count,
            duty.start,
            duty.end,
        )
    vehicles = [list(groups[each]) for each in traits]
    return Fleet(kinds, traits, vehicles, [list(groups[each].values()) for each in traits], access)


def plain_kinds(instance: Instance, vehicles: Sequence[Vehicle]) -> Array:
    """Return a KIND for each vehicle, without tolerances, for kernels that judge given routes."""
    kinds = np.zeros(len(vehicles), KIND)
    for kind, vehicle in zip(kinds, vehicles, strict=True):
        kind["capacity"] = capacities_of(vehicle, instance.dimensions)[0]
        kind["fixed_cost"] = vehicle.fixed_cost
        kind["departs"], kind["due"] = shift(instance, vehicle)
        kind["count"] = vehicle.count
    return kinds


def with_tolerance(limit: float) -> float:
    """Return a limit as the kernels compare with it: finite, and with the tolerance added."""
    return min(limit, NEVER) + TOLERANCE


def _duty(instance: Instance, vehicle: Vehicle, access: NDArray[np.bool_]) -> Duty:
    departs, due = shift(instance, vehicle)
    start, end = ends_of(instance, vehicle)
    return Duty(
        departs=departs,
        due=with_tolerance(due),
        start=start,
        end=instance.depots if end is None else end,
        figures=tuple(_figure(instance, vehicle, field) for field in DUTY_FIELDS),
        access=access.tobytes(),
        speed_factor=vehicle.speed_factor,
        breaks=vehicle.breaks,
        max_trips=most_trips(instance, vehicle),
        reload_depots=tuple(sorted(reload_depots_of(instance, vehicle))),
    )


def _figure(instance: Instance, vehicle: Vehicle, field: Field) -> float:
    """Return the value of one of the vehicle's fields as the kernels hold it."""
    value: float = getattr(vehicle, field.name)
    if field.type is FieldType.COUNT_LIMIT:
        return instance.n_customers if value is None else min(value, instance.n_customers)
    if field.type is FieldType.LIMIT and field.unit is Measure.TIME:
        return with_tolerance(min(value, NEVER / 2))  # a late route's duration is NEVER
    if field.type is FieldType.LIMIT:
        return with_tolerance(value)
    is_timed = vehicle.time_cost or vehicle.max_duration < NEVER
    loads_again = vehicle.max_reloads != 0 or vehicle.breaks or instance.release is not None
    if field.name == "loading" and not (is_timed or loads_again):
        return 0.0  # it is part of `departs` already, and matters nowhere else
    return value
