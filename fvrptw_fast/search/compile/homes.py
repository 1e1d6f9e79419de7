"""Adds the cost of change to a Problem with rules, and finds it again in a tour's cost."""

from collections.abc import Sequence

import numpy as np

from fvrptw_fast.evaluation.changes import NEW
from fvrptw_fast.kernels.problem import NO_HOME, REQUIRED, Problem
from fvrptw_fast.model.arrays import Integers
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.search.compile.fleet import Fleet
from fvrptw_fast.search.homes import Homes


def with_homes(
    problem: Problem, instance: Instance, fleet: Fleet, homes: Homes, site_of: Integers
) -> Problem:
    """Return the problem with each stop's home, and with penalties and lone routes to match."""
    sites = problem.sites
    for kind, (duty, _) in enumerate(fleet.traits):
        if duty.home != NEW:
            sites["home"][site_of[list(homes.routes[duty.home].customers)]] = kind
    has_home = sites["home"] != NO_HOME
    sites["penalty"] += homes.change_cost * has_home

    moves = has_home[:, None] & (sites["home"][:, None] != np.arange(len(fleet.kinds)))
    pairing = pairing_of(instance)
    partners = site_of[pairing.partner[sites["node"]]]
    partner_moves = moves[partners] & pairing.is_paired[sites["node"], None]
    alone = problem.rules.pairs["alone"]
    alone += homes.change_cost * (moves.astype(int) + partner_moves)
    sites["least_alone"] = alone.min(axis=1, initial=np.inf)
    rules = problem.rules._replace(change_cost=homes.change_cost, per_route=True)
    return problem._replace(rules=rules)


def change_costs_in(problem: Problem, items: Sequence[int]) -> float:
    """Return the part of a tour's cost that is for taking stops from their homes."""
    if not (problem.rules and problem.rules.change_cost):
        return 0.0
    sites = problem.sites
    tour = np.array(items, np.int64)
    is_marker = tour >= len(sites)
    markers = np.flatnonzero(is_marker)
    stops = np.flatnonzero(~is_marker & (tour >= problem.rules.depots))
    # A required stop that is absent costs nothing, so it counts as being at home.
    kinds = np.where(sites["servable"] & (sites["penalty"] < REQUIRED), NO_HOME, sites["home"])
    kinds[tour[stops]] = tour[markers[np.searchsorted(markers, stops)]] - len(sites)
    moved = np.count_nonzero((sites["home"] != NO_HOME) & (kinds != sites["home"]))
    return float(problem.rules.change_cost * moved)
