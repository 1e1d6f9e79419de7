"""Optional customers whose penalty is so high that only a lack of room should keep them out.

Annealing offers a skipped customer a place now and then, but does not make room for it. So a chain
first insists on these as on required ones, and only later lets their penalties decide.
"""

import numpy as np

from fvrptw_fast.kernels.problem import REQUIRED, Array, Problem, required_sites
from fvrptw_fast.search.engine import Solution


def precious_sites(problem: Problem) -> Array:
    """Return which optional sites would pay for a vehicle of their own."""
    sites = problem.sites
    if not (problem.rules and problem.rules.optional):
        return np.zeros(len(sites), bool)
    alone = sites["least_alone"]
    dearest = alone.max(initial=0, where=sites["servable"] & (alone < np.inf))
    is_optional = sites["servable"] & (sites["penalty"] < REQUIRED)
    precious = is_optional & (sites["penalty"] > np.minimum(alone, dearest))
    if problem.rules.shipments:  # the origin has the penalty of both ends
        precious |= sites["is_destination"] & precious[sites["partner"]]
    return precious


def wanted_sites(problem: Problem) -> Array:
    """Return the sites that are required or precious."""
    return np.append(required_sites(problem), np.flatnonzero(precious_sites(problem)))


def at_their_penalties(solution: Solution, problem: Problem, insisted: Array) -> Solution:
    """Return the solution with those that were insisted on, and are absent, counted as skipped."""
    absent = np.setdiff1d(np.flatnonzero(insisted), solution.items)
    cost = solution.cost + float(problem.sites["penalty"][absent].sum())
    return solution._replace(missing=solution.missing - len(absent), cost=cost)
