"""Two screens that rule out most swaps by bounds, before any is tested exactly.

Each returns a bit for each position from `first` on whose swap with position `i` is still possible.
"""

from fvrptw_fast.kernels.arithmetic import later
from fvrptw_fast.kernels.jit import inline, lowest_bit
from fvrptw_fast.kernels.paper.rows import LAST_ROWS, Layout, distance_at, rows_around
from fvrptw_fast.kernels.problem import Problem, Record
from fvrptw_fast.kernels.simd import WIDTH, load

MOST_PARTNERS = 63  # in one call, as the bits must fit in a signed integer


@inline
def gaining_partners(
    problem: Problem, lane: Record, layout: Layout, i: int, first: int, end: int
) -> int:
    """Pass the swaps that may gain, and reach both items in time. It tests a vector at once."""
    screen = lane.swaps.screen
    rows = screen.rows
    from_before, to_after, to_moved, from_moved = rows_around(problem, layout, i)
    around = screen.leg[i] + screen.leg[i + 1]
    least_time = screen.least_time
    gaining = reached = 0
    j = first
    while j < end:
        in_here, in_there = load(rows, from_before + j), load(rows, to_moved + j - 1)
        new = (in_here + load(rows, to_after + j)) + (in_there + load(rows, from_moved + j + 1))
        passed = new <= load(screen.leg, j) + load(screen.leg, j + 1) + around
        passed &= load(screen.item, j) != screen.item[i]  # two markers may be alike
        passed &= in_here * least_time + screen.leaves[i] <= load(screen.due, j)
        gaining |= passed << (j - first)
        arrival = in_there * least_time + load(screen.leaves, j)
        reached |= (arrival <= screen.due[i]) << (j - first)
        j += WIDTH

    # Within one route, the swap itself changes when the vehicle sets out for the later position.
    reached |= _lowest_bits(lane.swaps.positions[i + 1].end + 1 - first)

    # Neighbours share a leg, which was counted twice above, and is then driven the other way.
    turned = distance_at(screen, from_before + i + 1) + distance_at(screen, to_moved + i + 1)
    turned += distance_at(screen, from_moved + i + 2)
    loses = (first == i + 1) & (turned > around + screen.leg[i + 2])  # branch-free
    return gaining & reached & _lowest_bits(end - first) & ~int(loses)


@inline
def _lowest_bits(count: int) -> int:
    return (1 << min(max(count, 0), MOST_PARTNERS)) - 1


@inline
def fitting_partners(problem: Problem, lane: Record, i: int, first: int, partners: int) -> int:
    """Pass those of a long tour's `partners` for which both routes may have time and room."""
    screen = lane.swaps.screen
    from_before, to_after, to_moved, from_moved = rows_around(problem, LAST_ROWS, i)
    least_time = screen.least_time
    fitting = 0
    while partners:  # the body is branch-free
        j = first + lowest_bit(partners)
        partners &= partners - 1
        in_one_route = j <= lane.swaps.positions[i + 1].end

        arrival = screen.leaves[i] + distance_at(screen, from_before + j) * least_time
        leaves = later(arrival, screen.opens[j]) + screen.service[j]
        fits = leaves + distance_at(screen, to_after + j) * least_time <= screen.limit[i + 1]
        fits &= screen.demand[j] + screen.brings[i] <= screen.room[i + 1]
        fits &= screen.demand[i] + screen.brings[j] <= screen.room[j + 1]
        fits |= in_one_route

        unchanged = screen.leaves[j]
        arrival = leaves if in_one_route else unchanged
        arrival += distance_at(screen, to_moved + j - 1) * least_time
        start = later(arrival, screen.opens[i])
        arrival = start + screen.service[i] + distance_at(screen, from_moved + j + 1) * least_time
        fits &= (start <= screen.due[i]) & (arrival <= screen.limit[j + 1])
        fitting |= int(fits) << (j - first)
    return fitting
