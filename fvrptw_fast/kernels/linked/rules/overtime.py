"""Overtime, by which the search shortens the longest day.

Only one day is the longest, so that figure alone would leave most steps without a guide. Instead
each day pays for the square of the time by which it exceeds a fair duration. The chain moves that
duration from slice to slice, and the best plan is still the one whose longest day is shortest.
"""

from fvrptw_fast.kernels.arithmetic import later
from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.linked.visits import FIRST_ROUTE, holds_vehicle
from fvrptw_fast.kernels.problem import Record


@inline
def cost_of(plan: Record, duration: float) -> float:
    """Return what a day of this duration pays for its overtime."""
    overtime = later(duration - plan.fair_duration, 0.0)
    return float(plan.overtime_price * overtime * overtime)


@inline
def rate_at(plan: Record, duration: float) -> float:
    """Return how fast that cost rises at this duration. At a longer one it rises no slower."""
    return float(2 * plan.overtime_price * later(duration - plan.fair_duration, 0.0))


@inline
def longest_day(plan: Record) -> float:
    """Return the longest duration of any vehicle's day."""
    longest = 0.0
    for index in range(FIRST_ROUTE, plan.route_count):
        longest = later(longest, plan.routes[index].duration * holds_vehicle(plan.routes[index]))
    return longest
