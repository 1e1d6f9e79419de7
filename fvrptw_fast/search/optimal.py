"""The method `optimal`: the best route through each subset, and then the best partition.

A heuristic plan comes first. Its cost prunes both steps, and it is the answer if time runs out.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.optimal import (
    LABEL,
    Cover,
    RouteLabels,
    Subsets,
    add_vehicle,
    bound_rest,
    label_subsets,
)
from fvrptw_fast.kernels.problem import DEPOT, Array, Problem, required_sites
from fvrptw_fast.search.control import OutOfTime
from fvrptw_fast.search.engine import Solution
from fvrptw_fast.search.outcome import SAME_COST

FIRST_LABELS = 1 << 18
MOST_LABELS = 40_000_000  # 1.3 GB
ROUNDING = 1e-9  # of a cost


class _Turn(NamedTuple):
    """The subsets that one more vehicle made cheaper to serve."""

    kind: int
    subsets: Array  # that it made cheaper, in rising order
    routes: Array  # the vehicle's own part of each


def optimum(problem: Problem, known: Solution, is_over: Callable[[], bool]) -> Solution | None:
    """Return the best solution, or None if the time or the room for labels ran out.

    `is_over` is asked between slices whether the proof must end.
    """
    try:
        solution = _Proof(problem, known, is_over).best()
    except OutOfTime:
        return None
    if solution.standing < (known.missing, known.cost * SAME_COST):
        return solution._replace(restart=known.restart)
    # Only rounding at the very edge of a limit could hide the known plan from the proof.
    return known if solution.standing <= (known.missing, known.cost * (1 + ROUNDING)) else None


class _Proof:
    """The two dynamic programmes, for one problem."""

    def __init__(self, problem: Problem, known: Solution, is_over: Callable[[], bool]) -> None:
        self._problem = problem
        self._is_over = is_over
        sites = problem.sites
        load = np.zeros(1)
        for demand in np.where(sites["servable"], sites["demand"], math.inf)[1:]:
            load = np.concatenate([load, load + demand])
        self._subsets = Subsets(
            into=problem.distance[np.ix_(sites["node"], sites["node"])].T.copy(),
            load=load,
            rest=np.zeros((len(load), len(sites))),
            everyone=sum(1 << (site - 1) for site in required_sites(problem).tolist()),
            bound=math.inf if known.missing else known.cost * (1 + ROUNDING),
        )
        if self._subsets.bound < math.inf and len(problem.kinds):
            least = float(problem.kinds["fixed_cost"].min())
            self._run(partial(bound_rest, self._subsets, least), 0, len(load))

    def best(self) -> Solution:
        """Return the cheapest of the solutions that serve the most customers."""
        costs, turns = self._covers()
        served = np.flatnonzero(costs < math.inf)
        sizes = np.bitwise_count(served)
        largest = served[sizes == sizes.max()]
        subset = int(largest[costs[largest].argmin()])
        missing = (self._subsets.everyone ^ subset).bit_count()
        solution = Solution(missing, float(costs[subset]), 0, [DEPOT])
        for kind, subsets, routes in reversed(turns):
            place = np.searchsorted(subsets, subset)
            if place < len(subsets) and subsets[place] == subset:
                solution.items.extend(self._route(kind, int(routes[place])))
                subset ^= int(routes[place])
        return solution

    def _covers(self) -> tuple[Array, list[_Turn]]:
        """Return the least cost of serving exactly each subset, and each vehicle's part in it."""
        kinds = self._problem.kinds
        everyone = self._subsets.everyone
        costs = np.full(len(self._subsets.load), math.inf)
        costs[0] = 0
        turns = []
        for rank, (kind, route_cost) in enumerate(self._route_costs(), 1):
            in_order = rank == len(kinds) and self._subsets.bound < math.inf
            routes = self._promising(np.flatnonzero(route_cost < math.inf), route_cost)
            changed = np.flatnonzero(costs < math.inf)
            for _ in range(kinds["count"][kind]):
                sources = self._promising(changed, costs)
                if not (len(sources) and len(routes)):
                    break
                added = np.zeros(len(costs), np.int32)
                cover = Cover(route_cost, routes, sources, costs, costs.copy(), added, in_order)
                self._run(partial(add_vehicle, everyone, cover), 0, len(sources))
                costs = cover.after
                changed = np.flatnonzero(added)
                turns.append(_Turn(kind, changed.astype(np.int32), added[changed]))
        return costs, turns

    def _promising(self, subsets: Array, costs: Array) -> Array:
        """Return those subsets whose cost, with a bound for the rest, is within the bound."""
        rest = self._subsets.rest[self._subsets.everyone ^ subsets, DEPOT]
        return subsets[costs[subsets] + rest <= self._subsets.bound]

    def _route_costs(self) -> Iterator[tuple[int, Array]]:
        """Yield each kind with its cost for each subset. Kinds of one shift share labels."""
        kinds = self._problem.kinds
        shifts = kinds[["departs", "due"]].tolist()
        order = sorted(range(len(kinds)), key=shifts.__getitem__)
        for _, members in groupby(order, shifts.__getitem__):
            group = list(members)
            ideal = kinds[group[:1]]
            ideal["capacity"] = kinds["capacity"][group].max()
            ideal["fixed_cost"] = kinds["fixed_cost"][group].min()
            length = self._label_routes(self._subsets, ideal).length
            for kind in group:
                fits = self._subsets.load <= kinds["capacity"][kind]
                yield kind, np.where(fits, length + kinds["fixed_cost"][kind], math.inf)

    def _route(self, kind: int, subset: int) -> list[int]:
        """Return the best route through a subset, with its marker.

        It is found a second time, which spares keeping the labels of every shift.
        """
        load = self._subsets.load[: subset + 1]
        within = np.where(np.arange(len(load)) & ~subset, math.inf, load)
        table = self._label_routes(self._subsets._replace(load=within), self._problem.kinds[[kind]])
        items = [len(self._problem.sites) + kind]
        label = table.labels[table.last[subset]]
        while label["site"] != DEPOT:
            items.append(int(label["site"]))
            label = table.labels[label["parent"]]
        return items[::-1]

    def _label_routes(self, subsets: Subsets, vehicle: Array) -> RouteLabels:
        """Return the shortest route of the vehicle through each subset."""
        count = len(subsets.load)
        table = RouteLabels(
            vehicle=vehicle,
            labels=np.zeros(FIRST_LABELS, LABEL),
            first=np.zeros(count + 1, np.int64),
            length=np.full(count, math.inf),
            last=np.zeros(count, np.int64),
        )
        table.labels["x"][0] = table.labels["y"][0] = vehicle["departs"][0]
        table.first[1] = 1

        def go_on(position: int) -> int:
            reached = label_subsets(self._problem, subsets, table, position)
            if reached == position:
                if len(table.labels) == MOST_LABELS:
                    raise OutOfTime
                table.labels.resize(min(len(table.labels) * 3 // 2, MOST_LABELS), refcheck=False)
            return reached

        self._run(go_on, 1, count)
        return table

    def _run(self, go_on: Callable[[int], int], position: int, end: int) -> None:
        """Call a kernel slice by slice, until it has got from `position` to `end`."""
        while position < end:
            if self._is_over():
                raise OutOfTime
            position = go_on(position)
