"""Fills a Problem's large arrays, a block of rows at a time, so that a time limit can intervene."""

from typing import NamedTuple

from fvrptw_fast.kernels.arithmetic import credible, later, quantile
from fvrptw_fast.kernels.jit import copy_record, double, helper, inline, kernel
from fvrptw_fast.kernels.problem import (
    AFTER,
    AROUND,
    BEFORE,
    CLOSED,
    FARTHEST,
    LIST_LENGTH,
    NEVER,
    Array,
    Problem,
)
from fvrptw_fast.kernels.travel import StoredTimes, stored_time

WAIT_WEIGHT = 0.2  # how much an unavoidable wait counts against two customers' nearness


class Components(NamedTuple):
    """Which of a road's times become the x and y of its arc."""

    lower: int  # the component that is x; y is the next
    blend: float  # if this is above 0, both x and y are the quantile with this weight
    timed: bool  # if not, open roads take no time


@kernel
def fill_arcs(
    problem: Problem,
    site_of: Array,
    stored: StoredTimes,
    components: Components,
    first: int,
    last: int,
) -> None:
    """Fill in the arcs from some sites. `site_of` has the site of each node."""
    lower, blend, timed = components
    for origin in range(first, last):
        start = problem.sites[origin].node
        for end in range(len(site_of)):  # in the instance's order, which reads fastest
            arc = problem.arcs[origin, site_of[end]]
            x = stored_time(stored, start, end, lower)
            y = stored_time(stored, start, end, lower + 1)
            if not y < NEVER:  # this catches NaN too, which a factor of 0 makes of a closed road
                arc.distance = 0.0
                arc.x, arc.y = CLOSED, CLOSED
                continue
            if not timed:
                x = y = 0.0
            elif blend > 0:
                x = y = quantile(x, y, blend)
            arc.distance = min(problem.distance[start, end], FARTHEST)
            arc.x, arc.y = x, y


@kernel
def list_neighbours(
    problem: Problem, scores: Array, cutoffs: Array, slowness: float, first: int, last: int
) -> None:
    """Offer every road from these origins to the neighbour lists.

    `scores` has the score of each entry, by which the lists are kept sorted. `cutoffs[list, site]`
    repeats each list's last score, where it is quicker to read. `slowness` is the factor on a
    road's time for the fastest vehicle.
    """
    size = len(problem.sites)
    for origin in range(max(first, 1), last):
        if not problem.sites[origin].servable:
            continue
        # Near sites have near numbers: meeting them first saves most of the shifting.
        for begin, end, direction in ((origin + 1, size, 1), (origin - 1, 0, -1)):
            for target in range(begin, end, direction):
                widest = later(
                    cutoffs[AROUND, origin], later(cutoffs[AFTER, origin], cutoffs[BEFORE, target])
                )
                if problem.arcs[origin, target].distance < widest:
                    _offer_road(problem, scores, cutoffs, slowness, origin, target)


@inline
def _offer_road(
    problem: Problem, scores: Array, cutoffs: Array, slowness: float, origin: int, target: int
) -> None:
    """Enter a road in each of the three lists that it is good enough for."""
    arc = problem.arcs[origin, target]
    start = problem.sites[origin]
    end = problem.sites[target]
    if arc.x == CLOSED or not end.servable:
        return
    if arc.distance < cutoffs[AROUND, origin]:
        _enlist(problem, scores, cutoffs, origin, AROUND, target, double(arc.distance))
    leaves = start.opens + start.service
    drive_x, drive_y = arc.x * slowness, arc.y * slowness
    wait = later(end.opens - start.due - start.service - drive_y, 0.0)
    score = arc.distance + WAIT_WEIGHT * problem.pace * wait
    x, y = later(leaves + drive_x, end.opens), later(leaves + drive_y, end.opens)
    if credible(x, y, problem.weight, end.due):
        if score < cutoffs[AFTER, origin]:
            _enlist(problem, scores, cutoffs, origin, AFTER, target, score)
        if score < cutoffs[BEFORE, target]:
            _enlist(problem, scores, cutoffs, target, BEFORE, origin, score)


@helper
def _enlist(
    problem: Problem, scores: Array, cutoffs: Array, site: int, which: int, other: int, score: float
) -> None:
    """Insert `other` in one of the site's lists by its score, dropping the list's last entry."""
    members = problem.neighbours[site, which]
    ranked = scores[site, which]
    rank = LIST_LENGTH - 1
    while rank > 0 and ranked[rank - 1] > score:
        copy_record(members[rank], members[rank - 1])
        ranked[rank] = ranked[rank - 1]
        rank -= 1
    arc = problem.arcs[other, site] if which == BEFORE else problem.arcs[site, other]
    members[rank].site = other
    members[rank].distance = arc.distance
    ranked[rank] = score
    cutoffs[which, site] = ranked[LIST_LENGTH - 1]
