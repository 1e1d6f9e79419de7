"""The dynamic programmes of the method `optimal`. Bit k of a subset stands for site k + 1.

Each kernel goes on from `position` for one slice of work, and returns how far it got.
"""

import math
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.arithmetic import credible, earlier
from fvrptw_fast.kernels.jit import copy_record, inline, kernel, lowest_bit
from fvrptw_fast.kernels.problem import DEPOT, Array, Problem, Record
from fvrptw_fast.kernels.travel import arrival, serve

SLICE_WORK = 4_000_000

# A path from the depot through a subset. It ends at `site`, which it leaves at (x, y).
LABEL = np.dtype([("distance", "f8"), ("x", "f8"), ("y", "f8"), ("parent", "i4"), ("site", "i4")])


class Subsets(NamedTuple):
    """What is known of each subset of the customers, whichever vehicle serves it."""

    into: Array  # [target, origin]: the distances between sites
    load: Array  # [subset]
    rest: Array  # [subset, site]: no plan serves the subset from the site on for less
    everyone: int  # the subset of those that can be served
    bound: float  # the cost of a plan that serves them all; infinite if none is known


class RouteLabels(NamedTuple):
    """The shortest routes through each subset, for the vehicles of one shift."""

    vehicle: Array  # one KIND
    labels: Array
    first: Array  # [subset]: its labels begin here, and end where the next one's begin
    length: Array  # [subset]: of its shortest route that holds
    last: Array  # [subset]: that route's last label


class Cover(NamedTuple):
    """The least cost of serving exactly each subset, before and after one more vehicle joins."""

    route_cost: Array  # [subset], for this vehicle
    routes: Array  # the subsets for which that is finite
    sources: Array  # the subsets that it is worth adding a route to
    before: Array
    after: Array
    added: Array  # [subset]: the route that made it cheaper
    # Only vehicles of its kind follow, so this one may as well serve the first customer left.
    in_order: bool


@kernel
def bound_rest(subsets: Subsets, fixed_cost: float, position: int) -> int:
    """Fill in `subsets.rest` by Held and Karp's recursion, without loads, times or a fleet."""
    end = min(position + SLICE_WORK // 200, len(subsets.load))
    for subset in range(position, end):
        rest = subsets.rest[subset]
        for site in range(len(rest)):
            rest[site] = math.inf
        bits = subset
        while bits:
            bit = lowest_bit(bits)
            bits &= bits - 1
            onward = subsets.rest[subset ^ (1 << bit), bit + 1]
            for site in range(len(rest)):
                rest[site] = earlier(rest[site], subsets.into[bit + 1, site] + onward)
        rest[DEPOT] = rest[DEPOT] + fixed_cost if subset else 0.0
        for site in range(1, len(rest)):
            rest[site] = earlier(rest[site], subsets.into[DEPOT, site] + rest[DEPOT])
    return end


@kernel
def label_subsets(problem: Problem, subsets: Subsets, table: RouteLabels, position: int) -> int:
    """Keep each label that no other beats in distance and both times, while there is room."""
    work = 0
    while position < len(subsets.load) and work < SLICE_WORK:
        count = table.first[position]
        bits = position if subsets.load[position] <= table.vehicle[0].capacity else 0
        while bits:
            bit = lowest_bit(bits)
            bits &= bits - 1
            before = position ^ (1 << bit)
            parents = table.first[before + 1] - table.first[before]
            if count + parents > len(table.labels):
                return position
            if parents:
                count = _extend(problem, subsets, table, before, bit + 1, count)
            work += 1 + 4 * parents
        table.first[position + 1] = count
        _drive_home(problem, subsets, table, position)
        position += 1
        work += 1
    return position


@inline
def _extend(
    problem: Problem, subsets: Subsets, table: RouteLabels, before: int, site: int, count: int
) -> int:
    """Extend the labels of the subset `before` to the site. Return the new count of labels."""
    left = subsets.everyone ^ before ^ (1 << (site - 1))
    vehicle = table.vehicle[0]
    longest = subsets.bound - vehicle.fixed_cost - subsets.rest[left, site]
    own = count
    for parent in range(table.first[before], table.first[before + 1]):
        origin = table.labels[parent]
        distance = origin.distance + subsets.into[site, origin.site]
        arc = problem.arcs[origin.site, site]
        x, y, on_time = serve(problem, vehicle, origin.x, origin.y, arc, problem.sites[site])
        if on_time and distance <= longest:
            label = table.labels[count]
            label.distance = distance
            label.x, label.y = x, y
            label.parent = parent
            label.site = site
            count = _admit(table.labels, own, count)
    return count


@inline
def _admit(labels: Array, first: int, new: int) -> int:
    """Keep the new label unless one from `first` on is as good. Return where the labels end."""
    for index in range(first, new):
        if _as_good(labels[index], labels[new]):
            return new
    end = first
    for index in range(first, new + 1):
        if index == new or not _as_good(labels[new], labels[index]):
            if end != index:
                copy_record(labels[end], labels[index])
            end += 1
    return end


@inline
def _as_good(one: Record, other: Record) -> bool:
    return bool((one.distance <= other.distance) & (one.x <= other.x) & (one.y <= other.y))


@inline
def _drive_home(problem: Problem, subsets: Subsets, table: RouteLabels, subset: int) -> None:
    """Close each of the subset's labels at the depot, and note the shortest that is on time."""
    for index in range(table.first[subset], table.first[subset + 1]):
        label = table.labels[index]
        arc = problem.arcs[label.site, DEPOT]
        length = label.distance + subsets.into[DEPOT, label.site]
        x, y = arrival(problem, table.vehicle[0], arc, label.x, label.y)
        returns = credible(x, y, problem.weight, table.vehicle[0].due)
        if returns and length < table.length[subset]:
            table.length[subset] = length
            table.last[subset] = index


@kernel
def add_vehicle(everyone: int, cover: Cover, position: int) -> int:
    """Try each route of one more vehicle on top of each source subset."""
    work = 0
    while position < len(cover.sources) and work < SLICE_WORK:
        served = cover.sources[position]
        position += 1
        left = everyone ^ served
        needed = left & -left if cover.in_order else 0
        free = left ^ needed
        parts = _count_parts(free)
        work += min(parts, len(cover.routes))
        if parts < len(cover.routes):
            part = free
            for _ in range(parts):
                _offer(cover, served, part | needed)
                part = (part - 1) & free
        else:
            for index in range(len(cover.routes)):
                if cover.routes[index] & (served | needed) == needed:
                    _offer(cover, served, cover.routes[index])
    return position


@inline
def _count_parts(subset: int) -> int:
    """Return how many subsets this subset has."""
    parts = 1
    while subset:
        subset &= subset - 1
        parts *= 2
    return parts


@inline
def _offer(cover: Cover, served: int, route: int) -> None:
    """Note the cover of `served` plus a route, if it is the cheapest of their union so far."""
    cost = cover.before[served] + cover.route_cost[route]
    if cost < math.inf and cost < cover.after[served | route]:
        cover.after[served | route] = cost
        cover.added[served | route] = route
