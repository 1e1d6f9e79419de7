"""What the screens know of each position of the tour, in single precision.

Every figure errs on the optimistic side, so no swap is lost that the exact tests would make. The
figures hold for any vehicle, since a swap may hand a route to another. Times are those of a crisp
schedule of alpha-quantiles, which is never later than the fuzzy one.
"""

import math

from fvrptw_fast.kernels.arithmetic import at_least, at_most, earlier, quantile
from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.problem import DEPOT, Problem, Record
from fvrptw_fast.kernels.tours import is_marker, kind_of
from fvrptw_fast.kernels.travel import arc_times


@inline
def note_tour(problem: Problem, lane: Record) -> None:
    """Store the figures of every item of the tour, and end it with a position that allows all."""
    screen = lane.swaps.screen
    screen.least_time = at_most(problem.least_time)
    beyond = lane.tour.length
    for position in range(1, beyond):
        note_item(problem, lane, position)
    screen.site[beyond] = DEPOT
    screen.leg[beyond] = 0.0
    screen.limit[beyond] = screen.room[beyond] = math.inf


@inline
def note_item(problem: Problem, lane: Record, position: int) -> None:
    """Store the site, window, service and demand of the item that has come to a position."""
    screen = lane.swaps.screen
    item = lane.tour.items[position]
    state = lane.swaps.positions[position]
    screen.item[position] = item
    if is_marker(problem, item):  # it fits anywhere
        state.site = screen.site[position] = DEPOT
        state.fixed_cost = problem.kinds[kind_of(problem, item)].fixed_cost
        screen.due[position] = math.inf
        screen.opens[position] = 0.0
        screen.service[position] = screen.demand[position] = -math.inf
    else:
        site = problem.sites[item]
        state.site = screen.site[position] = item
        state.fixed_cost = 0.0
        screen.due[position] = at_least(site.due)
        screen.opens[position] = at_most(site.opens)
        screen.service[position] = at_most(site.service)
        screen.demand[position] = at_most(site.demand)
        screen.brings[position] = -at_least(site.demand)


@inline
def note_slack(problem: Problem, lane: Record, vehicle: Record, first: int, end: int) -> None:
    """Store the time and the capacity that a route can spare, once it has been scheduled."""
    screen = lane.swaps.screen
    positions = lane.swaps.positions
    marker = positions[end]
    screen.brings[end] = at_most(marker.load)
    room = at_least(marker.room)
    limit = lane.swaps.last_return
    for step in range(end + 1 - first):
        position = end - step
        screen.limit[position] = at_least(limit)
        screen.room[position] = room
        state = positions[position]
        origin = positions[position - 1].site
        x, y = arc_times(vehicle, problem.arcs[origin, state.site])
        busy = problem.sites[origin].service + quantile(x, y, problem.weight)
        limit = earlier(problem.sites[origin].due, limit - at_most(busy))
