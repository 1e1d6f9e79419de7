"""Makes a plan do with fewer vehicles.

Annealing seldom empties a route. So a chain with many short routes, or with fixed costs, first
drops one whenever it is complete, and works its customers in at a moderate price.
"""

from typing import NamedTuple

from fvrptw_fast.kernels.problem import Array, Problem
from fvrptw_fast.search.ruin.regions import Routes

UNTIL = 0.15
PRICE = 0.1  # typical legs
DEAR = 10  # typical legs: a vehicle that costs more is worth a longer squeeze
DEAR_UNTIL = 0.75
FIXED_COST_SHARE = 0.002  # is added to the price
SHORT_ROUTE = 20  # customers
MANY_ROUTES = 25
CUSTOMERS_A_DROP = 1_500


class Squeeze(NamedTuple):
    until: float  # the chain's progress at which it ends; 0 for no squeeze
    price: float  # of one unit of absence


def planned_squeeze(
    problem: Problem, routes: int, leg: float, *, restart: int, warm: bool
) -> Squeeze:
    """For a chain that begins with so many routes."""
    if problem.rules and problem.rules.optional:  # it would skip everyone, and count as complete
        return Squeeze(0.0, 0.0)
    fixed_cost = float(problem.kinds["fixed_cost"].max(initial=0))
    if fixed_cost and (not warm or restart % 2):  # every other bred plan keeps its fleet
        until = DEAR_UNTIL if fixed_cost > DEAR * leg else UNTIL
        return Squeeze(until, PRICE * leg + FIXED_COST_SHARE * fixed_cost)
    many_short = routes >= max(MANY_ROUTES, _servable(problem) / SHORT_ROUTE)
    return Squeeze(UNTIL if many_short and not warm else 0.0, PRICE * leg)


def with_routes_dropped(problem: Problem, items: Array) -> Array:
    count = 1 + _servable(problem) // CUSTOMERS_A_DROP
    return Routes(problem, items).without_lightest(count)


def _servable(problem: Problem) -> int:
    return int(problem.sites["servable"][1:].sum())
