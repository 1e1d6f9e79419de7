"""Makes a plan do with fewer vehicles.

Annealing seldom empties a route. So a chain with many short routes, or with fixed costs, begins
with a phase that drops a route whenever the plan is complete. Its customers are then worked into
the other routes. That bends those routes, so the phase ends as soon as it stops paying.
"""

import math

import numpy as np

from fvrptw_fast.kernels.problem import Array, Problem
from fvrptw_fast.search.ruin.precious import wanted_sites
from fvrptw_fast.search.ruin.regions import Routes, kinds_in

UNTIL = 0.15  # the chain's progress at which the phase ends
PRICE = 0.1  # of one unit of absence, in typical legs
DEAR = 10  # typical legs; a vehicle that costs more gets the longer phase
DEAR_UNTIL = 0.6
PATIENCE = 0.2  # the progress that may pass without fewer absent customers than before
FIXED_COST_SHARE = 0.002  # of the fixed cost, which is added to the price
DEAREST = 2_000  # typical legs; a higher fixed cost raises the price no further
SHORT_ROUTE = 20  # customers
MANY_ROUTES = 25
CUSTOMERS_A_DROP = 1_500  # a plan drops one more route at once for each so many customers


class FleetMinimiser:
    """Decides when a chain drops routes, and when it stops trying."""

    def __init__(
        self, problem: Problem, items: Array, leg: float, *, restart: int, warm: bool
    ) -> None:
        """Set up the phase for a chain that begins with this tour."""
        kinds = kinds_in(problem, items)
        # A dear vehicle that stands spare must not set the terms.
        fixed_cost = float(np.median(kinds["fixed_cost"])) if len(kinds) else 0.0
        # What one unit of a customer's absence costs during the phase.
        self.price = PRICE * leg + FIXED_COST_SHARE * min(fixed_cost, DEAREST * leg)
        self._until = 0.0  # the chain's progress at which it ends
        self._problem = problem
        self._servable = int(problem.sites["servable"][1:].sum())
        wanted = wanted_sites(problem)
        self._demand = problem.sites["demand"][wanted].sum()  # in the first dimension
        self._may_skip = len(wanted) < self._servable
        self._least_missing = math.inf  # since the last drop
        self._last_gain = 0.0
        has_short_routes = len(kinds) >= max(MANY_ROUTES, self._servable / SHORT_ROUTE)
        is_crowded = has_short_routes and 2 * len(wanted) > self._servable
        if fixed_cost and (not warm or restart % 2):  # every other bred plan keeps its fleet
            self._until = DEAR_UNTIL if fixed_cost > DEAR * leg else UNTIL
        elif not warm and is_crowded and restart % 2 == 0:  # the best plan may have more routes
            self._until = UNTIL

    def goes_on(self, progress: float, items: Array, missing: int) -> bool:
        """Return whether the phase goes on.

        It ends early if no vehicle can be saved, or if nothing has been gained for long.
        """
        if missing < self._least_missing:
            self._least_missing = missing
            self._last_gain = progress
        is_done = not missing and self._spare_routes(items) <= 0
        if is_done or progress > self._last_gain + PATIENCE:
            self._until = min(self._until, progress)
        return progress < self._until

    def has_paid(self, items: Array, best: Array) -> bool:
        """Return whether a complete tour may lose another route, given the best tour so far.

        Skipping stops makes any tour complete. So the last drop must then have paid.
        """
        routes, best_routes = (len(kinds_in(self._problem, tour)) for tour in (items, best))
        return not self._may_skip or best_routes <= routes

    def with_routes_dropped(self, items: Array) -> Array:
        """Return the tour without its lightest route or, if it is large, a few."""
        self._least_missing = math.inf
        count = min(1 + self._servable // CUSTOMERS_A_DROP, self._spare_routes(items))
        return Routes(self._problem, items).without_lightest(count)

    def _spare_routes(self, items: Array) -> int:
        """Return how many of the tour's vehicles the load could do without.

        Only those that drive count, as the phase takes no others.
        """
        kinds = kinds_in(self._problem, items)
        rules = self._problem.rules
        trips = kinds["max_trips"] if rules and rules.reloads else 1
        carried = np.cumsum(np.sort(kinds["capacity"] * trips)[::-1])
        needed = 1 + int(np.searchsorted(carried, self._demand))
        if rules and rules.pins:
            needed = max(needed, int(Routes(self._problem, items).must_drive.sum()))
        return len(kinds) - needed
