"""The restricted candidate list (RCL): which customers may come next, and the draw among them."""

import math
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels.arithmetic import at_least, at_most, credible, earlier, later, quantile
from fvrptw_fast.kernels.jit import inline, lowest_bit
from fvrptw_fast.kernels.lane import SCREEN_WIDTH
from fvrptw_fast.kernels.problem import Array, Problem, Record
from fvrptw_fast.kernels.rng import below
from fvrptw_fast.kernels.simd import WIDTH, filled, least, load, store, where
from fvrptw_fast.kernels.travel import arrival, arrival_home

# A candidate's greedy value is its distance, plus these shares of its start of service and of its
# window's close. The problem's pace turns those two times into distance.
START_WEIGHT = 1.0
CLOSING_WEIGHT = 0.2
SCREENED_FROM = 10  # the screen pays from this many waiting customers for each one in the RCL


class OpenVehicle(NamedTuple):
    """The vehicle that is being filled, as it stands at its last stop."""

    roads: Array  # from its last stop
    x: float  # when it leaves there
    y: float
    room: float
    due: float  # back at the depot
    kind: int


@inline
def list_candidates(problem: Problem, lane: Record, rcl: float, in_full: bool) -> int:
    """List the feasible customers by their places in `waiting`, with their greedy values.

    Return how many are listed. Unless `in_full`, those that rank too low may be left out.
    """
    state = lane.construction
    if len(problem.lengths) and not in_full and state.waiting_count > SCREENED_FROM * (rcl + 1):
        return _list_best(problem, lane, int(rcl) + 1)
    vehicle = _open_vehicle(problem, state)
    count = 0
    for place in range(state.waiting_count):
        value, feasible = _greedy_value(problem, vehicle, state.waiting[place])
        state.candidates[count] = place
        state.values[count] = value
        count += feasible  # branch-free
    return count


@inline
def _open_vehicle(problem: Problem, state: Record) -> OpenVehicle:
    """Copy the vehicle's state, which the compiler would otherwise reload after each write."""
    due = problem.kinds[state.kind].due
    return OpenVehicle(problem.arcs[state.here], state.x, state.y, state.room, due, state.kind)


@inline
def _greedy_value(problem: Problem, vehicle: OpenVehicle, customer: int) -> tuple[float, bool]:
    """Return the customer's greedy value, and whether it can come next. Branch-free."""
    arc = vehicle.roads[customer]
    site = problem.sites[customer]
    kind = problem.kinds[vehicle.kind]
    x, y = arrival(problem, kind, arc, vehicle.x, vehicle.y)
    x, y = later(x, site.opens), later(y, site.opens)
    start = quantile(x, y, problem.weight)
    x, y = arrival_home(kind, site, x + site.service, y + site.service)
    returns = credible(x, y, problem.weight, vehicle.due) | site.dead_end
    value = arc.distance + START_WEIGHT * problem.pace * start + site.urgency
    return value, (site.demand <= vehicle.room) & (start <= site.due) & returns


@inline
def note_waiting(problem: Problem, state: Record, customer: int, place: int) -> None:
    """Put a customer at a place in the waiting list, and store its bounds for the screen."""
    site = problem.sites[customer]
    state.waiting[place] = customer
    state.place_of[customer] = place
    state.opens[customer] = at_most(site.opens)
    state.due[customer] = at_least(site.due)
    state.urgency[customer] = at_most(site.urgency)
    state.demand[customer] = at_most(site.demand)


@inline
def clear_screen(problem: Problem, state: Record) -> None:
    """Make the screen pass no site at all, until `note_waiting` has entered it."""
    for first in range(0, len(problem.sites) + SCREEN_WIDTH - WIDTH, WIDTH):
        nothing = filled(math.nan)
        store(state.demand, first, nothing)
        store(state.least_value, first, nothing)


@inline
def _list_best(problem: Problem, lane: Record, wanted: int) -> int:
    """List the `wanted` feasible customers of least value, in rising order.

    If there are fewer, they are listed in the order of `waiting`, as the plain scan would.
    """
    state = lane.construction
    vehicle = _open_vehicle(problem, state)
    count = 0
    cutoff = math.inf
    floor = np.float32(-math.inf)
    ceiling = _bound_values(problem, state, wanted)
    for _ in range(2):  # the likeliest few, and then whoever could still beat them
        for first in range(0, len(problem.sites), SCREEN_WIDTH):
            promising = _bounded_between(state, first, floor, ceiling)
            while promising:
                customer = first + lowest_bit(promising)
                promising &= promising - 1
                value, feasible = _greedy_value(problem, vehicle, customer)
                if feasible and value <= cutoff:
                    _enlist(state, count, value, state.place_of[customer])
                    count = min(count + 1, wanted)
                    cutoff = state.values[count - 1] if count == wanted else math.inf
        floor = ceiling
        ceiling = np.float32(at_least(cutoff))
    if count < wanted:
        for slot in range(count):
            _enlist(state, slot, 0.0, state.candidates[slot])
    return count


@inline
def _bound_values(problem: Problem, state: Record, wanted: int) -> np.float32:
    """Store a lower bound on each site's greedy value, and return a threshold for those bounds.

    At least `wanted` bounds are within the threshold. It only decides who is tried first, so it
    may be higher than that needs.
    """
    lengths = problem.lengths[0, state.here]
    leaves = np.float32(at_most(quantile(state.x, state.y, problem.weight)))
    least_time = np.float32(at_most(problem.least_time))
    price = np.float32(at_most(START_WEIGHT * problem.pace))
    room = np.float32(at_least(state.room))
    lows = filled(math.inf)  # the least bound so far in each element of the vectors
    for first in range(0, len(problem.sites), WIDTH):
        length, opens = load(lengths, first), load(state.opens, first)
        arrival = length * least_time + leaves
        start = where(arrival <= opens, opens, arrival)
        fits = (load(state.demand, first) <= room) & (start <= load(state.due, first))
        bounds = where(fits, length + start * price + load(state.urgency, first), math.nan)
        store(state.least_value, first, bounds)
        lows = where(bounds <= lows, bounds, lows)
    for _ in range(min(wanted, WIDTH) - 1):
        lows = where(lows <= least(lows), math.inf, lows)
    return np.float32(least(lows))


@inline
def _bounded_between(state: Record, first: int, floor: np.float32, ceiling: np.float32) -> int:
    """Return a bit for each site from `first` on whose bound is over `floor`, up to `ceiling`."""
    bits = 0
    for step in range(0, SCREEN_WIDTH, WIDTH):
        bounds = load(state.least_value, first + step)
        bits |= ((bounds <= ceiling) & ~(bounds <= floor)) << step
    return bits


@inline
def _enlist(state: Record, slot: int, value: float, place: int) -> None:
    """Insert a candidate among the first `slot`, which are sorted by value and then by place."""
    while slot > 0 and (state.values[slot - 1], state.candidates[slot - 1]) > (value, place):
        state.values[slot] = state.values[slot - 1]
        state.candidates[slot] = state.candidates[slot - 1]
        slot -= 1
    state.values[slot] = value
    state.candidates[slot] = place


@inline
def draw_candidate(lane: Record, count: int, rcl: float, by_value: bool) -> int:
    """Draw from the RCL of the first `count` greedy values, and return the index drawn.

    `rcl` is the list's size. With `by_value`, it is the list's share of the range of values.
    """
    return _draw_by_value(lane, count, rcl) if by_value else _draw_by_rank(lane, count, int(rcl))


@inline
def _draw_by_rank(lane: Record, count: int, size: int) -> int:
    """Draw one of the `size` candidates of least value. Of equals, the earlier ranks first."""
    state = lane.construction
    if size >= count:
        return below(lane, count)
    rank = below(lane, size)
    if rank < 3:
        return _among_best_three(state, count, rank)
    return _ranked_by_sorting(state, count, rank)


@inline
def _among_best_three(state: Record, count: int, rank: int) -> int:
    """Return the candidate of rank 0, 1 or 2. This is the usual case, and needs few branches."""
    first = second = third = math.inf
    for candidate in range(count):
        value = state.values[candidate]
        third = earlier(third, later(second, value))
        second = earlier(second, later(first, value))
        first = earlier(first, value)
    state.lowest[0], state.lowest[1], state.lowest[2] = first, second, third
    wanted = state.lowest[rank]
    equals_ahead = rank - (first < wanted) - (second < wanted)
    for candidate in range(count):
        equals_ahead -= state.values[candidate] == wanted  # branch-free
        if equals_ahead < 0:
            return candidate
    return 0


@inline
def _ranked_by_sorting(state: Record, count: int, rank: int) -> int:
    """Return the candidate of a rank, by keeping the best so far in order."""
    listed = 0
    cutoff = math.inf
    for candidate in range(count):
        value = state.values[candidate]
        if value < cutoff:
            slot = min(listed, rank)
            while slot > 0 and state.values[state.shortlist[slot - 1]] > value:
                state.shortlist[slot] = state.shortlist[slot - 1]
                slot -= 1
            state.shortlist[slot] = candidate
            listed += 1
            if listed > rank:
                cutoff = state.values[state.shortlist[rank]]
    return int(state.shortlist[rank])


@inline
def _draw_by_value(lane: Record, count: int, threshold: float) -> int:
    """Draw one of the candidates whose value lies in the lowest `threshold` of the range."""
    state = lane.construction
    least = most = state.values[0]
    for candidate in range(count):
        least = min(least, state.values[candidate])
        most = max(most, state.values[candidate])
    listed = 0
    cutoff = threshold * (most - least)
    for candidate in range(count):
        state.shortlist[listed] = candidate
        listed += state.values[candidate] - least <= cutoff  # branch-free
    return int(state.shortlist[below(lane, listed)])
