"""Rules out most swaps, many at a time, in a loop that compiles to vector instructions.

Every figure here errs on the optimistic side, so no swap is lost that the exact tests would make.
Times are those of a crisp schedule of alpha-quantiles, which is never later than the fuzzy one.
"""

import math

import numpy as np

from fvrptw_fast.kernels.arithmetic import at_least, at_most, earlier, later, quantile
from fvrptw_fast.kernels.jit import double, inline
from fvrptw_fast.kernels.lane import SCREEN_WIDTH
from fvrptw_fast.kernels.problem import Problem, Record

SHORT_TOUR = SCREEN_WIDTH  # items; on a shorter tour the bounds cost more to keep than they save


@inline
def note_route(problem: Problem, lane: Record, first: int, end: int) -> None:
    """Store the bounds of a route that has just been scheduled.

    They must hold for every vehicle, since a swap may hand the route to another.
    """
    if lane.tour.length <= SHORT_TOUR:
        return
    screen = lane.swaps.screen
    positions = lane.swaps.positions
    head_start = positions[first].x - lane.swaps.first_departure
    limit = lane.swaps.last_return
    for position in range(end, first - 1, -1):
        at = positions[position]
        if position == end:  # a marker fits anywhere
            screen.due[position] = math.inf
            screen.opens[position] = 0.0
            screen.service[position] = screen.demand[position] = -math.inf
            screen.brings[position] = at_most(at.load)
        else:
            site = problem.sites[at.site]
            busy = site.service + positions[position + 1].drive
            limit = earlier(site.due, limit - at_most(busy))
            screen.due[position] = at_least(site.due)
            screen.opens[position] = at_most(site.opens)
            screen.service[position] = at_most(site.service)
            screen.demand[position] = at_most(site.demand)
            screen.brings[position] = -at_least(site.demand)
        screen.leaves[position] = at_most(quantile(at.x, at.y, problem.weight)) - head_start
        screen.limit[position] = at_least(limit)
        screen.leg[position] = at_least(at.leg)
        screen.room[position] = at_least(at.room)
        screen.site[position] = at.site


@inline
def _fill_rows(problem: Problem, lane: Record, position: int) -> None:
    """Gather the distances between this position and the later ones, in the tour's order."""
    screen = lane.swaps.screen
    for way in range(len(problem.lengths)):
        source = problem.lengths[way, screen.site[position]]
        row = screen.rows[way, position & 3]
        for other in range(np.uint64(position), np.uint64(lane.tour.length)):
            row[other] = source[screen.site[other]]


@inline
def promising_partners(problem: Problem, lane: Record, i: int, first: int, stale: int) -> int:
    """Return a bit for each position from `first` on whose swap with `i` may gain and hold.

    The rows of the positions from `stale` to `i + 1` are out of date, and are filled first.
    """
    if lane.tour.length <= SHORT_TOUR:
        return _gaining(problem, lane, i, first)
    for position in range(stale, i + 2):
        _fill_rows(problem, lane, position)
    return _gaining_and_fitting(problem, lane, i, first)


@inline
def _gaining(problem: Problem, lane: Record, i: int, first: int) -> int:
    """Return a bit for each swap that may gain. This is the whole screen on a short tour."""
    at = lane.swaps.positions
    lengths = problem.lengths[0]
    before, moved, after = at[i - 1].site, at[i].site, at[i + 1].site
    around = at[i].leg + at[i + 1].leg
    one = np.uint64(1)
    # Neighbours share a leg, which is counted twice below, and is then driven the other way.
    turned = (at[i + 1].leg + lengths[after, moved]) * (first == i + 1)  # branch-free
    bits = 0
    for j in range(np.uint64(first), np.uint64(lane.tour.length - 1)):
        new = turned + lengths[before, at[j].site] + lengths[at[j].site, after]
        new += double(lengths[at[j - one].site, moved]) + lengths[moved, at[j + one].site]
        bits |= int(new < around + (at[j].leg + at[j + one].leg)) << int(np.int64(j))
        turned = 0.0
    return bits >> first


@inline
def _gaining_and_fitting(problem: Problem, lane: Record, i: int, first: int) -> int:
    """Return a bit for each swap that may gain and may hold. Branch-free, to be vectorised."""
    screen = lane.swaps.screen
    outward = screen.rows[0]
    inward = screen.rows[len(problem.lengths) - 1]
    from_before, to_after = outward[(i - 1) & 3], inward[(i + 1) & 3]
    to_moved, from_moved = inward[i & 3], outward[i & 3]
    least_time = np.float32(at_most(problem.least_time))
    shared = np.int32(lane.swaps.positions[i + 1].end - first)  # up to here, one route has both
    one = np.uint64(1)
    here = np.uint64(i)  # unsigned, or Numba checks for a negative index
    around = screen.leg[here] + screen.leg[here + one]
    bits = np.uint32(0)
    for bit in range(SCREEN_WIDTH):
        j = np.uint64(first + bit)
        in_here, out_here = from_before[j], to_after[j]
        in_there, out_there = to_moved[j - one], from_moved[j + one]
        new = (in_here + out_here) + (in_there + out_there)
        gains = new <= around + (screen.leg[j] + screen.leg[j + one])
        fits = _fits(screen, j, here, in_here * least_time, out_here * least_time)
        fits &= _fits(screen, here, j, in_there * least_time, out_there * least_time)
        promising = gains & (fits | (np.int32(bit) <= shared))
        bits = np.uint32(bits | np.uint32(promising) << np.uint32(bit))
    return int(bits)


@inline
def _fits(screen: Record, item: np.uint64, slot: np.uint64, way_in: float, way_out: float) -> bool:
    """Return whether the item at one position might fit in place of that at `slot`."""
    following = slot + np.uint64(1)
    start = later(screen.leaves[slot] + way_in, screen.opens[item])
    return bool(
        (start <= screen.due[item])
        & (start + screen.service[item] + way_out <= screen.limit[following])
        & (screen.demand[item] + screen.brings[slot] <= screen.room[following])
    )
