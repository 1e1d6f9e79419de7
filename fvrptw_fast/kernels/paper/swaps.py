"""The paper's local search: swap two items of the tour, be they customers or vehicle markers.

It looks at each position in turn, and makes each improving swap with a later one as it meets it.
"""

from fvrptw_fast.kernels.jit import helper, inline, lowest_bit
from fvrptw_fast.kernels.lane import IDLE_MARKERS
from fvrptw_fast.kernels.paper.bounds import note_item, note_tour
from fvrptw_fast.kernels.paper.positions import (
    at,
    leg_cost,
    rest_on_time,
    routes_hold,
    schedule_rest,
    schedule_routes,
)
from fvrptw_fast.kernels.paper.rows import ALL_ROWS, LAST_ROWS, SHORT_TOUR, fill_rows, swap_rows
from fvrptw_fast.kernels.paper.screen import MOST_PARTNERS, fitting_partners, gaining_partners
from fvrptw_fast.kernels.problem import DEPOT, IMPROVEMENT, NEVER, Problem, Record
from fvrptw_fast.kernels.tours import append, marker_for

NO_SWAP = 0


@helper
def begin_swaps(problem: Problem, lane: Record) -> None:
    """Add markers for idle vehicles to the tour, and schedule it."""
    tour = lane.tour
    state = lane.swaps
    state.first_departure = NEVER
    state.last_return = 0.0
    for kind in range(len(problem.kinds)):
        state.first_departure = min(state.first_departure, problem.kinds[kind].departs)
        state.last_return = max(state.last_return, problem.kinds[kind].due)
        for _ in range(min(lane.construction.spare[kind], IDLE_MARKERS)):
            append(tour, marker_for(problem, kind))
    note_tour(problem, lane)
    schedule_routes(problem, lane, 1, tour.length)
    if tour.length <= SHORT_TOUR:
        for position in range(tour.length):
            fill_rows(problem, lane, ALL_ROWS, position, 0)
    state.cursor = 1
    state.quiet = 0


@helper
def swap_search(problem: Problem, lane: Record) -> bool:
    """Make improving swaps. Return True at a local optimum, or False if the slice ends first."""
    if lane.tour.length <= SHORT_TOUR:
        _search_short_tour(problem, lane)
        return True
    state = lane.swaps
    last = lane.tour.length - 1
    while state.quiet < last - 1:
        if lane.work <= 0:
            return False
        lane.work -= last - state.cursor
        improved = _improve_in_long_tour(problem, lane, state.cursor)
        state.quiet = 0 if improved else state.quiet + 1
        state.cursor = state.cursor + 1 if state.cursor + 1 < last else 1
    return True


@helper
def _search_short_tour(problem: Problem, lane: Record) -> None:
    """Search to the local optimum, which takes too little time to need slices."""
    last = lane.tour.length - 1
    i = 1
    done = 1  # the last partner of `i` that has been tried
    quiet = 0  # how many looks in a row have found nothing
    while quiet < last - 1:
        partners = gaining_partners(problem, lane, ALL_ROWS, i, i + 1, _end_of_partners(lane, i))
        j = _first_swap(problem, lane, i, i + 1, partners & (-1 << (done - i)))
        if j == NO_SWAP:
            quiet += 1
            i = done = i + 1 if i + 1 < last else 1
        else:
            swap_rows(problem, lane, i, j)
            quiet = -1  # the look at `i` goes on, and will not count
            done = j
    lane.work -= last * last


@inline
def _end_of_partners(lane: Record, i: int) -> int:
    """Return the position after the last with which `i` may swap. A tour must end in a marker."""
    return int(lane.tour.length - (at(lane, i).site != DEPOT))


@inline
def _improve_in_long_tour(problem: Problem, lane: Record, i: int) -> bool:
    """Make each improving swap of position `i` that holds, and return whether there was any."""
    improved = False
    stale = 0 if i == 1 else i + 1  # the first position whose rows are out of date
    first = i + 1
    while True:
        while stale <= i + 1:
            fill_rows(problem, lane, LAST_ROWS, stale, stale)
            stale += 1
        end = min(first + MOST_PARTNERS, _end_of_partners(lane, i))
        if first >= end:
            return improved
        partners = gaining_partners(problem, lane, LAST_ROWS, i, first, end)
        partners = fitting_partners(problem, lane, i, first, partners)
        j = _first_swap(problem, lane, i, first, partners)
        if j == NO_SWAP:
            first = end
        else:
            improved = True
            stale = i
            first = j + 1


@inline
def _first_swap(problem: Problem, lane: Record, i: int, first: int, partners: int) -> int:
    """Make the first improving swap of `i` that holds, and return its other position or NO_SWAP.

    `partners` has a bit for each position from `first` on that is worth trying.
    """
    while partners:
        j = first + lowest_bit(partners)
        partners &= partners - 1
        if (
            _loads_fit(problem, lane, i, j)
            and _improves(problem, lane, i, j)
            and _try_swap(problem, lane, i, j)
        ):
            return j
    return NO_SWAP


@inline
def _improves(problem: Problem, lane: Record, i: int, j: int) -> bool:
    """Return whether swapping positions `i` and `j`, with i < j, lowers the cost."""
    one, other = at(lane, i), at(lane, j)
    new_out = old_out = 0.0
    if j + 1 < lane.tour.length:
        new_out = leg_cost(problem, one, at(lane, j + 1))
        old_out = at(lane, j + 1).leg
    new = leg_cost(problem, at(lane, i - 1), other)
    old = one.leg + at(lane, i + 1).leg
    if j == i + 1:
        return bool(new + leg_cost(problem, other, one) + new_out < IMPROVEMENT * (old + old_out))
    new += leg_cost(problem, other, at(lane, i + 1))
    new += leg_cost(problem, at(lane, j - 1), one) + new_out
    return bool(new < IMPROVEMENT * (old + (other.leg + old_out)))


@inline
def _loads_fit(problem: Problem, lane: Record, i: int, j: int) -> bool:
    """Return False if the swap must overload a vehicle, as far as can be told without a scan."""
    one, other = at(lane, i), at(lane, j)
    extra = problem.sites[other.site].demand - problem.sites[one.site].demand
    if one.site == DEPOT:
        return other.site == DEPOT or _can_merge(lane, i, j, problem.sites[other.site].demand)
    if other.site == DEPOT:
        return _can_merge(lane, j, i, problem.sites[one.site].demand)
    fits = (extra <= at(lane, one.end).room) & (-extra <= at(lane, other.end).room)
    return bool(fits | (one.end == other.end))  # branch-free


@inline
def _can_merge(lane: Record, marker: int, source: int, demand: float) -> bool:
    """Return whether one vehicle might carry the two routes that a marker's removal joins.

    The customer at `source`, with its demand, takes the marker's place.
    """
    next_marker = at(lane, marker + 1).end
    own_marker = at(lane, source).end
    nearby = (own_marker == marker) | (own_marker == next_marker)
    return bool(nearby | (at(lane, marker).load + demand <= at(lane, next_marker).room))


@inline
def _try_swap(problem: Problem, lane: Record, i: int, j: int) -> bool:
    """Swap the two items if the routes that this affects still hold. Return whether they do."""
    customers_only = (at(lane, i).site != DEPOT) & (at(lane, j).site != DEPOT)
    same_route = at(lane, i).end == at(lane, j).end
    _swap_items(lane, i, j)
    if customers_only:
        holds = rest_on_time(problem, lane, i) and (same_route or rest_on_time(problem, lane, j))
    else:
        holds = routes_hold(problem, lane, j) and routes_hold(problem, lane, i)
    if not holds:
        _swap_items(lane, i, j)
        return False

    note_item(problem, lane, i)
    note_item(problem, lane, j)
    if customers_only:
        schedule_rest(problem, lane, i)
        if not same_route:
            schedule_rest(problem, lane, j)
    elif schedule_routes(problem, lane, at(lane, i).start, i + 1) <= j + 1:
        schedule_routes(problem, lane, at(lane, j).start, j + 1)
    return True


@inline
def _swap_items(lane: Record, i: int, j: int) -> None:
    items = lane.tour.items
    items[i], items[j] = items[j], items[i]
