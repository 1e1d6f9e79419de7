"""Compiles the terms of a VROOM problem.

The search sees an ordinary instance whose distances are one vehicle's costs. If that is the whole
truth, the quicker builds solve it. Otherwise the day build gets the terms too, for its exact pass.
"""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.problem import (
    FARTHEST,
    NEVER,
    OWN_ROAD,
    OWN_TERMS,
    OWN_WORK,
    Array,
    Problem,
)
from fvrptw_fast.model.arrays import Floats, Integers, frozen
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, changed, times_of
from fvrptw_fast.model.terms import ANYWHERE, Terms
from fvrptw_fast.model.travel import as_stored
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.search.compile.fleet import Fleet, with_tolerance

# Among plans of one cost, these make the search prefer fewer vehicles, and then less driving.
LEAST_FIXED_COST = 1e-4
LEAST_DRIVING_COST = 1e-9
SAMPLED_PLACES = 32
# While absences grow, a stop with a priority counts as 2 to 8 without one.
LEAST_MILD = 2.0
MILD_SPAN = 6.0


class Tariff(NamedTuple):
    """All that decides what a road costs a vehicle."""

    network: int
    driving_cost: float
    distance_cost: float


class Relaxation(NamedTuple):
    """An instance without terms, which allows every route that the terms do."""

    instance: Instance
    is_exact: bool  # whether it allows no other, and has the same costs


def relaxed(instance: Instance) -> Relaxation:
    """Return the instance as the search is to see it."""
    terms = instance.terms
    if terms is None:
        return Relaxation(instance, is_exact=True)
    tariffs = [_tariff(terms, vehicle) for vehicle in instance.vehicles]
    typical = Counter(tariffs).most_common(1)[0][0]
    rates = {tariff: _fitted_rate(terms, tariff, typical) for tariff in set(tariffs)}
    fleet = [
        replace(
            vehicle,
            fixed_cost=max(vehicle.fixed_cost, LEAST_FIXED_COST),
            distance_cost=rates[tariff],
            max_distance=math.inf,
        )
        for vehicle, tariff in zip(instance.vehicles, tariffs, strict=True)
    ]
    costs = frozen(terms.between_nodes(_road_costs(terms, typical, slice(None))))
    have_one_shape = all(_are_proportional(terms, tariff, typical) for tariff in rates)
    is_exact = have_one_shape and not _has_rules(instance, terms)
    return Relaxation(changed(instance, terms=None, distance=costs, vehicles=fleet), is_exact)


def by_vehicle(instance: Instance) -> list[tuple[object, ...]]:
    """Return for each vehicle all that its relaxation has lost."""
    assert instance.terms is not None
    own = instance.terms.vehicles
    return [(own[each.id], each.distance_cost, each.max_distance) for each in instance.vehicles]


def _tariff(terms: Terms, vehicle: Vehicle) -> Tariff:
    own = terms.vehicles[vehicle.id]
    is_free = not (own.driving_cost or vehicle.distance_cost)
    return Tariff(
        own.network, LEAST_DRIVING_COST if is_free else own.driving_cost, vehicle.distance_cost
    )


@np.errstate(invalid="ignore")  # a rate of 0 on a closed road
def _road_costs(terms: Terms, tariff: Tariff, origins: slice) -> Floats:
    """Return what the road from each of these places to each other costs."""
    time, distance, toll = (matrix[origins] for matrix in terms.networks[tariff.network])
    costs = toll + tariff.driving_cost * time + tariff.distance_cost * distance
    return np.where(time < math.inf, costs, math.inf)


def _fitted_rate(terms: Terms, tariff: Tariff, typical: Tariff) -> float:
    """Return how many times the typical cost the median road costs under this tariff."""
    sample = slice(None, None, 1 + len(terms.networks[0].time) // SAMPLED_PLACES)
    own, usual = (_road_costs(terms, each, sample) for each in (tariff, typical))
    has_a_cost = (usual > 0) & (usual < math.inf) & (own < math.inf)
    return float(np.median(own[has_a_cost] / usual[has_a_cost])) if has_a_cost.any() else 1.0


def _are_proportional(terms: Terms, one: Tariff, other: Tariff) -> bool:
    """Return whether one factor turns the costs of all roads under one tariff into the other's."""
    if one == other:
        return True
    if one.network != other.network or terms.networks[one.network].toll.any():
        return False
    crosswise = one.driving_cost * other.distance_cost, other.driving_cost * one.distance_cost
    return math.isclose(*crosswise)


def _has_rules(instance: Instance, terms: Terms) -> bool:
    """Return whether the terms say more than what each road costs."""
    own = terms.vehicles.values()
    return bool(
        len(terms.networks) > 1
        or terms.priorities.any()
        or (terms.setup + terms.service != instance.service).any()
        or any(each.work_cost or each.breaks or each.max_driving < math.inf for each in own)
        or any(vehicle.max_distance < math.inf for vehicle in instance.vehicles)
    )


def with_terms(
    problem: Problem, instance: Instance, terms: Terms, chance: ChanceConstraint, fleet: Fleet
) -> Problem:
    """Return a problem of the day build with the terms of the instance that was relaxed for it."""
    sites = problem.sites
    nodes = sites["node"]
    sites["place"] = terms.places[nodes]
    sites["priority"] = terms.priorities[nodes]
    sites["mild_weight"] = _mild_weights(terms.priorities[nodes])
    if problem.rules.open_end >= 0:
        sites["place"][problem.rules.open_end] = ANYWHERE

    roads = np.empty((len(terms.networks), *terms.networks[0].time.shape), OWN_ROAD)
    for own_roads, network in zip(roads, terms.networks, strict=True):
        for figure, matrix in network._asdict().items():
            own_roads[figure] = matrix.clip(max=FARTHEST)
    work = np.empty((len(terms.setup), len(nodes)), OWN_WORK)
    work["setup"], work["service"] = terms.setup[:, nodes], terms.service[:, nodes]
    records = np.zeros(len(problem.kinds), OWN_TERMS)
    for record, (vehicle, *_) in zip(records, fleet.vehicles, strict=True):
        _fill_in(record, instance, terms, instance.vehicles[vehicle], chance)

    rules = problem.rules._replace(
        has_terms=True,
        terms=records,
        own_roads=roads,
        own_work=work,
        confirmed=True,
        per_route=True,
    )
    return problem._replace(rules=rules)


def _mild_weights(priorities: Integers) -> Floats:
    """Return a weight for each priority, which is 1 for none."""
    share = priorities / max(priorities.max(), 1)
    return np.where(priorities > 0, LEAST_MILD + MILD_SPAN * share, 1.0)


def _fill_in(
    record: Array, instance: Instance, terms: Terms, vehicle: Vehicle, chance: ChanceConstraint
) -> None:
    own = terms.vehicles[vehicle.id]
    spread = np.divide(as_stored(times_of(instance))[1], vehicle.speed_factor)
    record["network"] = own.network
    record["crew"] = own.crew
    record["factor_x"], record["factor_y"] = (day.time_in(spread) for day in chance.components)
    record["driving_cost"] = _tariff(terms, vehicle).driving_cost
    record["distance_cost"] = vehicle.distance_cost
    record["work_cost"] = own.work_cost
    factor = chance.scenario.time_in(spread)
    record["max_driving"] = with_tolerance(own.max_driving) / factor if factor else NEVER
    record["max_distance"] = with_tolerance(vehicle.max_distance)
    record["max_loads"] = NEVER
    record["limits_loads"] = any(each.max_load for each in own.breaks)
    for number, (windows, max_load) in enumerate(own.breaks):
        record["max_loads"][number, : len(max_load)] = max_load
        for rank, (opens, closes) in enumerate(windows):
            record["break_windows"][number, rank] = opens, with_tolerance(closes)
