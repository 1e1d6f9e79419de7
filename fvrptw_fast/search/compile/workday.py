"""Adds to a Problem with rules what the day build of the kernels needs."""

import math

import numpy as np

from fvrptw_fast.kernels.problem import DAY_KIND, DAY_SITE, NEVER, REQUIRED, Array, Problem
from fvrptw_fast.model.instance import Instance, pairing_of, pins_of, traffic_of
from fvrptw_fast.model.lookups import demands_of, pickups_of
from fvrptw_fast.model.traffic import Traffic
from fvrptw_fast.search.compile.fleet import Fleet, with_tolerance
from fvrptw_fast.search.compile.rules import widened
from fvrptw_fast.search.compile.traffic import table_for_arcs

SAMPLED_SITES = 24
ROUNDING = 1e-6  # relative; the kernels sum distances in single precision


def with_workday(problem: Problem, instance: Instance, fleet: Fleet) -> Problem:
    """Return the problem with the rules of a working day, and with its traffic."""
    rules = problem.rules
    kinds = _kinds(problem, fleet)
    sites = _sites(problem, instance)
    sites["least_trip"] = _least_trips(problem, kinds, sites)
    problem = problem._replace(sites=sites, kinds=kinds)
    loads = rules.loads.copy()
    loads[:, :, 1] += pairing_of(instance).change[sites["node"]]
    traffic = traffic_of(instance)
    rules = rules._replace(
        loads=loads,
        reloads=bool((kinds["max_trips"] > 1).any()),
        releases=instance.release is not None,
        shipments=bool(instance.shipments),
        pins=bool(sites["is_pinned"].any()),
        shortcuts=_has_shortcuts(problem, traffic),
    )
    if traffic:
        rules = rules._replace(**table_for_arcs(traffic)._asdict())
    confirmed = _needs_exact_pass(problem._replace(rules=rules), instance)
    rules = rules._replace(confirmed=confirmed, per_route=rules.per_route or confirmed)
    return problem._replace(rules=rules)


def _kinds(problem: Problem, fleet: Fleet) -> Array:
    """Return the day build's kinds, and allow each of them its depots for reloads."""
    kinds = widened(problem.kinds, DAY_KIND)
    allowed = problem.rules.pairs["allowed"]
    allowed[: problem.rules.depots] = False
    for k, (duty, _) in enumerate(fleet.traits):
        kind = kinds[k]
        kind["slowness"] = 1 / duty.speed_factor
        kind["max_trips"] = duty.max_trips
        kind["first_reload"] = min(duty.reload_depots, default=0)
        kind["end_reload"] = max(duty.reload_depots, default=-1) + 1
        allowed[list(duty.reload_depots), k] = True
        kind["break_count"] = len(duty.breaks)
        for number, ((opens, closes), duration) in enumerate(duty.breaks):
            kind["breaks"][number] = opens, with_tolerance(closes), duration
    return kinds


def _sites(problem: Problem, instance: Instance) -> Array:
    sites = widened(problem.sites, DAY_SITE)
    nodes = sites["node"]
    if instance.release is not None:
        sites["release"] = instance.release[nodes]
    pairing = pairing_of(instance)
    site_of = np.zeros(len(instance.ids), np.int64)
    site_of[nodes] = np.arange(len(nodes))
    origins = np.flatnonzero(pairing.is_origin[nodes])
    destinations = site_of[pairing.partner[nodes[origins]]]
    sites["partner"][origins] = destinations
    sites["partner"][destinations] = origins
    sites["is_origin"][origins] = sites["is_destination"][destinations] = True
    both = np.minimum(sites["penalty"][origins] + sites["penalty"][destinations], REQUIRED)
    sites["penalty"][origins] = both
    sites["penalty"][destinations] = np.where(both < REQUIRED, 0.0, REQUIRED)
    pins = pins_of(instance)
    sites["is_pinned"] = pins.is_pinned[nodes] | pins.is_pinned[pairing.partner[nodes]]
    sites["is_preloaded"] = pins.is_preloaded[nodes]
    sites["rank"] = pins.rank[nodes]
    return sites


def _least_trips(problem: Problem, kinds: Array, sites: Array) -> Array:
    """Return for each site a cost that a further trip to it alone will not undercut.

    Only a vehicle that does everything at one depot gives a bound. Any other may pass by.
    """
    distance = problem.arcs["distance"]
    own = np.arange(len(sites))
    last = np.where(sites["is_origin"], sites["partner"], own)
    least = np.full(len(sites), math.inf)
    for kind in kinds[kinds["max_trips"] > 1]:
        depot = kind["start"]
        if not depot == kind["end"] == kind["first_reload"] == kind["end_reload"] - 1:
            return np.full(len(sites), -math.inf)
        way = distance[depot].astype(np.float64) + distance[own, last] + distance[last, depot]
        least = np.minimum(least, kind["distance_cost"] * way * (1 + ROUNDING))
    return least


def _has_shortcuts(problem: Problem, traffic: Traffic | None) -> bool:
    """Return whether, in a sample of the sites, any way by a stop beats the direct road."""
    if traffic and len(traffic.factors) > 1:  # one class of road may be jammed while others are not
        return True
    sample = slice(None, None, 1 + len(problem.sites) // SAMPLED_SITES)
    slowest = problem.kinds["slowness"].max(initial=1)
    if traffic:
        slowest *= traffic.factors.max() / traffic.factors.min()
    service = np.where(problem.sites["servable"], problem.sites["service"] / slowest, NEVER)[sample]
    arcs = problem.arcs[sample, sample]
    return any(
        (times > (times[:, :, None] + service[:, None] + times).min(axis=1)).any()
        for times in (arcs["x"], arcs["y"])
    )


def _needs_exact_pass(problem: Problem, instance: Instance) -> bool:
    """Return whether an insertion that passes the tests in constant time can break a rule."""
    rules = problem.rules
    kinds = problem.kinds
    if rules.timed or rules.looseness or rules.pins or kinds["break_count"].any():
        return True
    is_limited = (kinds["max_distance"] < NEVER) | (kinds["max_stops"] < instance.n_customers)
    if (rules.reloads or rules.shipments) and is_limited.any():
        return True
    # A pair's places and a new trip are tested in the first dimension only, with no other pickups.
    has_pickups = bool(pickups_of(instance).any())
    if rules.reloads and (rules.dimensions > 1 or has_pickups or rules.shipments):
        return True
    has_other_loads = has_pickups or bool(demands_of(instance).any()) or rules.dimensions > 1
    has_single_stops = 2 * len(instance.shipments) < instance.n_customers
    return bool(rules.shipments and (has_other_loads or has_single_stops or rules.releases))
