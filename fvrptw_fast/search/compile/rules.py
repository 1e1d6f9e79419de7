"""Adds to a Problem what the general build of the kernels needs."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from fvrptw_fast.evaluation.constraints.loads import collects
from fvrptw_fast.evaluation.single_stop import single_stop_costs
from fvrptw_fast.kernels.linked.rules import length
from fvrptw_fast.kernels.problem import (
    GENERAL_KIND,
    GENERAL_SITE,
    NEVER,
    NO_HOME,
    PAIR,
    REQUIRED,
    TIMELESS,
    Array,
    Problem,
    Rules,
)
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, pins_of
from fvrptw_fast.model.lookups import demands_of, has_reloads, pickups_of, windows_of
from fvrptw_fast.model.windows import worth_promising
from fvrptw_fast.search.compile.fleet import DUTY_FIELDS, Fleet, with_tolerance

LEAST_DISTANCE_COST = 1e-12
OPEN_REACH = 2  # screens count a road both ways, but an open route drives its last one once


def with_rules(
    problem: Problem,
    instance: Instance,
    chance: ChanceConstraint,
    fleet: Fleet,
    depots: int,
    checkpoint: Callable[[], None],
) -> Problem:
    """Return the problem with its rules. `depots` counts the sites where routes start or end."""
    is_open = depots > instance.depots
    problem.arcs[:depots, :depots] = 0
    problem.arcs[:, instance.depots : depots] = 0
    simple_loads = len(instance.dimensions) == 1 and not collects(instance)
    kinds = _kinds(fleet, resizable=simple_loads and not has_reloads(instance))
    pairs = _pairs(instance, chance, fleet, problem.sites["node"], checkpoint)
    sites = _sites(problem, instance, pairs)
    restricted = not pairs["allowed"].all()
    timed = bool(kinds["time_cost"].any() or (kinds["max_duration"] < NEVER / 2).any())
    resizable = bool((kinds["end_size"] - kinds["first_size"] > 1).any())

    measured = length.matters(kinds, instance.n_customers)
    windows = _windows(instance, sites)
    if timed and not has_deadlines(instance):
        # A duration is then a plain sum. With every stop at one time, no change is passed on.
        sites["opens"] = windows[:, 0, 0] = TIMELESS
    rates = kinds["distance_cost"] + kinds["time_cost"] / problem.pace
    cheapest = max(float(rates.min(initial=NEVER)), LEAST_DISTANCE_COST)
    rules = Rules(
        pairs=pairs,
        windows=windows,
        loads=np.stack([demands_of(instance), pickups_of(instance)], axis=2)[sites["node"]].copy(),
        depots=depots,
        open_end=instance.depots if is_open else -1,
        dimensions=0 if simple_loads else len(instance.dimensions),
        restricted=restricted,
        timed=timed,
        deadlines=has_deadlines(instance),
        resizable=resizable,
        optional=instance.penalty is not None,
        per_route=restricted or timed or resizable or measured or not simple_loads,
        reach=(OPEN_REACH if is_open else 1) / cheapest,
        least_time_cost=float(kinds["time_cost"].min(initial=NEVER)),
        change_cost=0.0,
        balancing=False,
        several_windows=windows.shape[1] > 1,
        looseness=_looseness(windows, sites["window_count"], problem.weight),
        confirmed=False,
        reloads=False,
        releases=False,
        shipments=False,
        pins=False,
        shortcuts=False,
    )
    needs_company = bool((sites["servable"] & (sites["least_alone"] == math.inf)).any())
    irregular = problem.irregular or needs_company
    return problem._replace(sites=sites, kinds=kinds, irregular=irregular, rules=rules)


def has_deadlines(instance: Instance) -> bool:
    """Return whether the time of day matters: something closes, or there are breaks or traffic."""
    of_vehicles = any(
        vehicle.window[1] < math.inf or vehicle.breaks for vehicle in instance.vehicles
    )
    of_nodes = (instance.window[:, 1] < math.inf).any() or instance.windows
    return bool(of_vehicles or of_nodes or instance.traffic)


def widened(records: Array, kind: np.dtype[np.void]) -> Array:
    """Return the records in a type that has more fields, which are zero."""
    wide = np.zeros(len(records), kind)
    for name in records.dtype.names:
        wide[name] = records[name]
    return wide


def _kinds(fleet: Fleet, *, resizable: bool) -> Array:
    """Return the general build's kinds. If `resizable`, those of one duty are its sizes."""
    kinds = widened(fleet.kinds, GENERAL_KIND)
    families: dict[object, list[int]] = {}
    for k, (duty, size) in enumerate(fleet.traits):
        for field, figure in zip(DUTY_FIELDS, duty.figures, strict=True):
            kinds[field.name][k] = figure
        kinds["distance_cost"][k] = size.distance_cost
        kinds["capacities"][k, : len(size.capacities)] = size.capacities
        families.setdefault(duty if resizable else k, []).append(k)
    for family in families.values():
        sizes = kinds[family[0] : family[-1] + 1]
        sizes["first_size"] = family[0]
        sizes["end_size"] = family[-1] + 1
        sizes["headroom"] = sizes["capacity"].max() - sizes["capacity"]
        for rank, size in enumerate(sizes[:-1]):
            larger = sizes[rank + 1 :]
            size["least_fixed_rise"] = larger["fixed_cost"].min() - size["fixed_cost"]
            size["least_distance_rise"] = larger["distance_cost"].min() - size["distance_cost"]
    return kinds


def _pairs(
    instance: Instance,
    chance: ChanceConstraint,
    fleet: Fleet,
    nodes: Array,
    checkpoint: Callable[[], None],
) -> Array:
    """Return for each site and kind whether the one may serve the other, and its cost alone."""
    pairs = np.zeros((len(nodes), len(fleet.kinds)), PAIR)
    costs_for = lru_cache(1)(lambda v: single_stop_costs(instance, instance.vehicles[v], chance))
    for kind, (vehicle, *_) in enumerate(fleet.vehicles):
        checkpoint()
        allowed = fleet.access[vehicle, nodes]
        costs = costs_for(vehicle)[nodes]
        pairs["allowed"][:, kind] = allowed
        with np.errstate(over="ignore"):
            pairs["alone"][:, kind] = np.where(allowed, costs, math.inf)
    return pairs


def _sites(problem: Problem, instance: Instance, pairs: Array) -> Array:
    sites = widened(problem.sites, GENERAL_SITE)
    nodes = sites["node"]
    penalties = REQUIRED if instance.penalty is None else instance.penalty[nodes]
    sites["penalty"] = np.minimum(penalties, REQUIRED)
    sites["penalty"][pins_of(instance).is_pinned[nodes]] = REQUIRED
    sites["home"] = NO_HOME
    sites["least_alone"] = pairs["alone"].min(axis=1, initial=math.inf)
    sites["round_trip"] = _shortest_trips(problem)
    return sites


def _windows(instance: Instance, sites: Array) -> Array:
    """Return each site's windows, and fill in the site's count of them."""
    offered = [worth_promising(windows_of(instance, node)) for node in sites["node"].tolist()]
    sites["window_count"] = list(map(len, offered))
    windows = np.zeros((len(sites), sites["window_count"].max(), 2))
    for site, own in enumerate(offered):
        windows[site, : len(own)] = [(opens, with_tolerance(closes)) for opens, closes in own]
    return windows


def _looseness(windows: Array, counts: Array, weight: float) -> float:
    """Return how far the y of a start that is on time in one window can lie in the next."""
    opens, due = windows[:, :, 0], windows[:, :, 1]
    has_next = np.arange(1, windows.shape[1]) < counts[:, None]
    latest_y = opens + (due - opens) / weight
    overlap = (latest_y[:, :-1] - opens[:, 1:]).max(initial=0, where=has_next)
    return float(overlap) if weight < 1 else 0.0


def _shortest_trips(problem: Problem) -> Array:
    """Return the least distance from some vehicle's start to each site, and on to its end."""
    distance = problem.arcs["distance"]
    ends = set(problem.kinds[["start", "end"]].tolist()) or {(0, 0)}
    trips = np.full(len(distance), math.inf)
    for start, end in ends:
        trips = np.minimum(trips, distance[start] + distance[:, end])
    return trips
