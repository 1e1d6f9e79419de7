"""Fills a Problem's large arrays, a block of rows at a time so that the clock is heard."""

from fvrptw_fast.kernels.credibility import later, quantile, serve
from fvrptw_fast.kernels.jit import copy_record, double, helper, kernel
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

WAIT_WEIGHT = 0.2  # of an unavoidable wait, against distance, in how near two customers are


@kernel
def fill_arcs(
    problem: Problem, times: Array, lower: int, blend: float, first: int, last: int
) -> None:
    """x and y are the components `lower` and the next; with a `blend`, both are that quantile."""
    upper = min(lower + 1, times.shape[2] - 1)
    for origin in range(first, last):
        start = problem.sites[origin].node
        for target in range(len(problem.sites)):
            end, arc = problem.sites[target].node, problem.arcs[origin, target]
            x, y = times[start, end, lower], times[start, end, upper]
            if y >= NEVER:
                arc.distance, arc.x, arc.y = 0.0, CLOSED, CLOSED
                continue
            if blend > 0:
                x = y = quantile(x, y, blend)
            arc.distance, arc.x, arc.y = min(problem.distance[start, end], FARTHEST), x, y


@kernel
def list_neighbours(problem: Problem, scores: Array, cutoffs: Array, first: int, last: int) -> None:
    """Offer every road from these origins to the neighbour lists, which `scores` keeps sorted.

    `cutoffs[list, site]` repeats each list's last score, where it is quicker to read.
    """
    size = len(problem.sites)
    for origin in range(max(first, 1), last):
        start = problem.sites[origin]
        leaves = start.opens + start.service
        for offset in range(1, size):
            # Near sites have near numbers: meeting them first saves most of the shifting.
            target = origin + (offset + 1) // 2 * (1 if offset & 1 else -1)
            target += size if target < 0 else -size if target >= size else 0
            arc, end = problem.arcs[origin, target], problem.sites[target]
            if target == 0 or arc.x == CLOSED or not (start.servable and end.servable):
                continue
            if arc.distance < cutoffs[AROUND, origin]:
                _enlist(problem, scores, cutoffs, origin, AROUND, target, double(arc.distance))
            wait = later(end.opens - start.due - start.service - arc.y, 0.0)
            score = arc.distance + WAIT_WEIGHT * problem.pace * wait
            if score < cutoffs[AFTER, origin] or score < cutoffs[BEFORE, target]:
                if not serve(leaves, leaves, arc, end, problem.weight)[2]:
                    continue
                if score < cutoffs[AFTER, origin]:
                    _enlist(problem, scores, cutoffs, origin, AFTER, target, score)
                if score < cutoffs[BEFORE, target]:
                    _enlist(problem, scores, cutoffs, target, BEFORE, origin, score)


@helper
def _enlist(
    problem: Problem, scores: Array, cutoffs: Array, site: int, which: int, other: int, score: float
) -> None:
    members, ranked = problem.neighbours[site, which], scores[site, which]
    rank = LIST_LENGTH - 1
    while rank > 0 and ranked[rank - 1] > score:
        copy_record(members[rank], members[rank - 1])
        ranked[rank] = ranked[rank - 1]
        rank -= 1
    arc = problem.arcs[other, site] if which == BEFORE else problem.arcs[site, other]
    members[rank].site, members[rank].distance, ranked[rank] = other, arc.distance, score
    cutoffs[which, site] = ranked[LIST_LENGTH - 1]
