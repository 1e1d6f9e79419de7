"""Holds back the vehicles that look too large, while a chain is hot.

A full route grows into the next size in one step, but it takes many routes' surplus to fill a new
small one. So the sizes drift upwards, whether or not that pays, unless the larger ones come late.
"""

import numpy as np

from fvrptw_fast.kernels.problem import Array, Problem


def lean_counts(problem: Problem, leg: float) -> Array:
    """Return how many vehicles of each kind a chain begins with. `leg` is a typical distance."""
    kinds = problem.kinds
    counts = kinds["count"].copy()
    sites = problem.sites[problem.sites["servable"]]
    if not (problem.rules and problem.rules.resizable and sites["demand"].any()):
        return counts
    for first, end in set(kinds[["first_size", "end_size"]].tolist()):
        sizes = kinds[first:end]
        kept = 1 + _largest_that_suits(sizes, sites, leg)
        if sizes["capacity"][:kept] @ sizes["count"][:kept] >= sites["demand"].sum():
            smallest_fitting = np.searchsorted(sizes["capacity"], sites["demand"])
            needed = np.bincount(smallest_fitting, minlength=len(sizes))[kept : len(sizes)]
            counts[first + kept : end] = np.minimum(sizes["count"][kept:], needed)
    return counts


def _largest_that_suits(sizes: Array, sites: Array, leg: float) -> int:
    """Return the largest size that is the cheapest for any site.

    A site pays for one leg, and for a mean share of a full vehicle's fixed cost and round trip.
    """
    way = sizes["fixed_cost"] + sizes["distance_cost"] * sites["round_trip"][:, None]
    share = sites["demand"].mean() / sizes["capacity"]
    return int((way * share + sizes["distance_cost"] * leg).argmin(axis=1).max())
