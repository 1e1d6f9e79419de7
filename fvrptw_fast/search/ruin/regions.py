"""Takes a tour apart into routes, and divides those into regions that threads can search apart."""

from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.problem import CLOSED, Array, Problem

LEAST_ROUTES = 4  # in a region


class Region(NamedTuple):
    """The part of a plan that one lane works on."""

    items: Array  # its routes, as in a tour but without the leading depot
    members: Array  # its customers, absent ones too, in the order of their sites
    used: Array  # vehicles of each kind


def kinds_in(problem: Problem, items: Array) -> Array:
    """Return the kind of vehicle of each route of a tour."""
    return problem.kinds[items[items >= len(problem.sites)] - len(problem.sites)]


class Routes:
    """A tour taken apart into its routes. The tour has no leading depot and no idle markers."""

    def __init__(self, problem: Problem, items: Array) -> None:
        self._problem = problem
        self._items = items
        is_marker = items >= len(problem.sites)
        self._route_at = np.searchsorted(np.flatnonzero(is_marker), np.arange(len(items)))
        is_customer = ~is_marker & (items >= (problem.rules.depots if problem.rules else 1))
        self._customers = items[is_customer]
        self._route_of = self._route_at[is_customer]
        self.kinds = items[is_marker].astype(np.int64) - len(problem.sites)

    @property
    def must_drive(self) -> Array:
        """Whether each route has a stop that is pinned to its vehicle."""
        rules = self._problem.rules
        if not (rules and rules.pins):
            return np.zeros(len(self.kinds), bool)
        return np.bincount(self._route_of, self._problem.sites["is_pinned"][self._customers]) > 0

    def without_lightest(self, count: int) -> Array:
        """Return the tour without so many of the lightest routes that need not drive."""
        demand = self._problem.sites["demand"][self._customers]
        sizes, loads = np.bincount(self._route_of), np.bincount(self._route_of, demand)
        order = np.lexsort((sizes, loads, self.must_drive))
        return self._items[~np.isin(self._route_at, order[:count])]

    def crossed_with(self, donor: "Routes", random: np.random.Generator) -> Array:
        """Return the tour with some of the donor's routes in place of those most like them.

        The donor's routes are the ones nearest to a random customer.
        """
        problem = self._problem
        fewest = min(len(self.kinds), len(donor.kinds))
        if fewest < 2:
            return self._items
        count = random.integers(1, fewest // 2 + 1)
        roads = problem.arcs[random.choice(donor._customers), donor._customers]
        nearest = np.full(len(donor.kinds), np.inf)
        np.minimum.at(
            nearest, donor._route_of, np.where(roads["x"] == CLOSED, np.inf, roads["distance"])
        )
        given = np.argsort(nearest, kind="stable")[:count]
        is_given = np.zeros(len(problem.sites) + len(problem.kinds), bool)
        is_given[donor._customers[np.isin(donor._route_of, given)]] = True
        sizes = np.bincount(self._route_of)
        overlap = np.bincount(self._route_of, is_given[self._customers]) / sizes
        replaced = np.argsort(-overlap, kind="stable")[: max(count, np.count_nonzero(overlap == 1))]
        kinds = np.concatenate([np.delete(self.kinds, replaced), donor.kinds[given]])
        if (np.bincount(kinds, minlength=len(problem.kinds)) > problem.kinds["count"]).any():
            return self._items
        kept = self._items[~np.isin(self._route_at, replaced) & ~is_given[self._items]]
        return np.concatenate([kept, donor._items[np.isin(donor._route_at, given)]])

    def divided(self, servable: Array, count: int, random: np.random.Generator) -> list[Region]:
        """Return up to `count` regions of about equal size, by bisections in random directions."""
        routes = len(self.kinds)
        problem = self._problem
        count = max(1, min(count, routes // LEAST_ROUTES))
        if count == 1:
            return [
                Region(self._items, servable, np.bincount(self.kinds, minlength=len(problem.kinds)))
            ]
        # An absent customer or shipment counts as a route of its own.
        group_of = np.full(len(problem.sites), -1)
        group_of[self._customers] = self._route_of
        absent = servable[group_of[servable] < 0]
        ends = absent
        if problem.rules and problem.rules.shipments:
            ends = np.maximum(absent, problem.sites["partner"][absent])
        group_of[absent] = routes + np.unique(ends, return_inverse=True)[1]
        group_of = group_of[servable]
        sizes = np.bincount(group_of)
        region_of = np.zeros(len(sizes), np.int64)

        def bisect(groups: Array, first: int, parts: int) -> None:
            if parts == 1 or len(groups) < 2:
                region_of[groups] = first
                return
            poles = problem.arcs[servable[random.integers(len(servable), size=2)]]
            is_closed = poles["x"] == CLOSED
            distance = np.where(is_closed, poles["distance"].max(), poles["distance"])[:, servable]
            side = np.bincount(group_of, distance[0] - distance[1]) / sizes
            groups = groups[np.argsort(side[groups], kind="stable")]
            middles = np.cumsum(sizes[groups]) - sizes[groups] / 2
            cut = np.searchsorted(middles, sizes[groups].sum() * (parts // 2) / parts)
            bisect(groups[:cut], first, parts // 2)
            bisect(groups[cut:], first + parts // 2, parts - parts // 2)

        bisect(np.arange(len(sizes)), 0, count)
        return [
            Region(
                self._items[region_of[self._route_at] == region],
                servable[region_of[group_of] == region],
                np.bincount(self.kinds[region_of[:routes] == region], minlength=len(problem.kinds)),
            )
            for region in range(count)
        ]
