"""A chain is one restart of ruin and recreate. It holds the plan between slices of steps."""

import math
from copy import copy

import numpy as np

from fvrptw_fast.kernels.problem import (
    DEPOT,
    PINNED,
    Array,
    Problem,
    Record,
    has_terms,
    is_balancing,
)
from fvrptw_fast.search.compile.homes import change_costs_in
from fvrptw_fast.search.engine import NO_SOLUTION, Solution, put_tour
from fvrptw_fast.search.overtime import TYPICAL_RATE, price_all_time, price_overtime
from fvrptw_fast.search.ruin.cooling import HOT, WARM, Cooling, Slice
from fvrptw_fast.search.ruin.fleet_minimisation import FleetMinimiser
from fvrptw_fast.search.ruin.precious import at_their_penalties, precious_sites, wanted_sites
from fvrptw_fast.search.ruin.regions import Region, Routes

# A customer's absence weighs more each time it is tried in vain, until it displaces another.
FIRST_ABSENCE = 20.0
ABOVE_ALL = 1e30  # a price of absence that no distance outweighs
# From this progress on, an incomplete chain counts all absences alike, and all sizes are on offer.
PLACING_UNTIL = 0.5
# Until then, one unit of absence costs so many typical legs under terms. Their fleets are often too
# small, and only short routes leave room for one more stop. This was tuned on 41 drawn problems.
PLACING_PRICE = 1.0
MOST_PLACED_UNDIVIDED = 20  # with so few absent, the plan stays whole, as room may be anywhere


class Chain:
    """One restart, with its current plan, its best plan and its temperature."""

    def __init__(
        self,
        problem: Problem,
        items: Array,
        leg: float,
        *,
        seed: int,
        restart: int,
        warm: bool,
        lean: Array | None = None,
    ) -> None:
        """Begin with the tour `items`, which lacks its leading depot.

        `leg` is the cost of a typical leg. A `warm` tour is good already, and is heated less.
        `lean` has the vehicles of each kind that may be used at first, if that is not all.
        """
        self.restart = restart
        self.best = NO_SOLUTION
        self.first_cost = math.inf
        self.first_routes = int(np.count_nonzero(items >= len(problem.sites)))
        self._problem = problem
        self._items = items
        self._random = np.random.default_rng([seed, restart])
        self._cooling = Cooling(leg, WARM if warm else HOT)
        self._minimiser = FleetMinimiser(problem, items, leg, restart=restart, warm=warm)
        self._servable = np.flatnonzero(problem.sites["servable"][1:]) + 1
        self._precious = precious_sites(problem)
        self._insists = False  # on the precious customers
        self._missing = int(np.count_nonzero(~np.isin(wanted_sites(problem), items)))
        self._was_complete = not self._missing
        self._lean = lean if self._was_complete else None
        self._absence = np.ones(len(problem.sites))
        self._absence_grows = False
        self._regions: list[Region] = []
        self._longest = 0.0  # duration in the current plan, once a slice has balanced it

    def rivals(self, count: int) -> list["Chain"]:
        """Return copies of a chain that has not begun, each with random numbers of its own."""
        rivals = [copy(self) for _ in range(count)]
        for rival, random in zip(rivals, self._random.spawn(count), strict=True):
            rival._random = random
            rival._absence = self._absence.copy()
            rival._minimiser = copy(self._minimiser)
        return rivals

    def load(self, lanes: Array, work: Slice) -> None:
        """Divide the plan, the spare vehicles and the steps among the lanes."""
        minimiser = self._minimiser
        minimising = self._was_complete and minimiser.goes_on(
            work.progress, self._items, self._missing
        )
        placing = not self._was_complete and work.progress < PLACING_UNTIL
        self._let_absence_grow(minimising or placing, work.progress)
        # The required customers come first, so that no optional one can keep them out.
        self._insists = (minimising or placing) and not self.best.missing
        may_drop = minimising and not self._missing and self.best is not NO_SOLUTION
        if may_drop and minimiser.has_paid(self._items, np.array(self.best.items)):
            self._items = minimiser.with_routes_dropped(self._items)
            self._absence[:] = FIRST_ABSENCE
        if work.progress >= PLACING_UNTIL:
            self._lean = None

        undivided = placing and self._missing % PINNED <= MOST_PLACED_UNDIVIDED
        routes = Routes(self._problem, self._items)
        self._regions = routes.divided(self._servable, 1 if undivided else len(lanes), self._random)
        count = len(self._regions)
        spares = self._spare_vehicles(withheld=minimising)
        price = minimiser.price if minimising else ABOVE_ALL
        if placing and has_terms(self._problem):
            price = PLACING_PRICE * self._cooling.leg
        for index, region in enumerate(self._regions):
            lane = lanes[index]
            self._load_region(lane, region, spares[index])
            self._load_cooling(lane["annealing"], work, (work.steps + index) // count)
            lane["annealing"]["absence_price"] = price
            if self._problem.rules:
                lane["plan"]["insists"][: len(self._precious)] = self._precious & self._insists
                lane["plan"]["serving_bonus"] = self._cooling.serving_bonus(
                    work.progress + work.stride
                )
            if is_balancing(self._problem):
                self._load_overtime(lane["plan"], work.progress)
        for idle in lanes[count:]:
            idle["region"]["size"] = 0
            put_tour(idle["tour"], [DEPOT])

    def collect(self, lanes: Array) -> Solution:
        """Take back the lanes' regions, and return their best plans joined into one."""
        if self.best is NO_SOLUTION:
            self.first_cost = float(lanes["annealing"]["first_cost"].sum())
            self.first_cost -= change_costs_in(self._problem, self._items.tolist())
        for lane, region in zip(lanes, self._regions, strict=False):
            self._absence[region.members] = lane["annealing"]["absence"][region.members]
        self._items = _joined(lanes["tour"])
        self._missing = int(lanes["tour"]["missing"].sum())
        missing = int(lanes["best"]["missing"].sum())
        cost = float(lanes["best"]["cost"].sum())
        if is_balancing(self._problem):
            cost = float(lanes["best"]["cost"].max())
            self._longest = float(lanes["tour"]["cost"].max())
        solution = Solution(missing, cost, self.restart, [DEPOT, *_joined(lanes["best"]).tolist()])
        self._was_complete |= not missing and (self._insists or not self._precious.any())
        if self._insists and self._precious.any():
            solution = at_their_penalties(solution, self._problem, self._precious)
        if solution.standing < self.best.standing:
            self.best = solution
        return solution

    def _let_absence_grow(self, grows: bool, progress: float) -> None:
        """Switch on or off the growing weight of customers that are tried in vain."""
        if grows == self._absence_grows:
            return
        # The fleet is settled, but that has bent the routes. Anneal the best plan anew.
        if not grows:
            self._items = np.array(self.best.items[1:], np.uint16)
            self._cooling = self._cooling._replace(start=progress)
        self._absence[:] = FIRST_ABSENCE if grows else 1
        self._absence_grows = grows

    def _spare_vehicles(self, *, withheld: bool) -> list[Array]:
        """Return each region's share of the spare vehicles of each kind."""
        count = len(self._regions)
        fleet = self._problem.kinds["count"] if self._lean is None else self._lean
        spare = np.maximum(fleet - sum(region.used for region in self._regions), 0)
        if withheld:
            spare[:] = 0
        turn = int(self._random.integers(count))  # decides who gets the vehicles that are left over
        return [(spare + (index + turn) % count) // count for index in range(count)]

    def _load_region(self, lane: Record, region: Region, spare: Array) -> None:
        size = len(region.members)
        put_tour(lane["tour"], np.append(DEPOT, region.items))
        lane["region"]["size"] = size
        lane["region"]["members"][:size] = region.members
        lane["region"]["vehicles"][: len(spare)] = region.used + spare
        lane["annealing"]["absence"][: len(self._absence)] = self._absence
        lane["annealing"]["absence_growth"] = self._absence_grows
        bits = self._random.bit_generator.random_raw()
        lane["rng"] = bits
        lane["annealing"]["cursor"] = bits % max(size, 1)

    def _load_overtime(self, plan: Record, progress: float) -> None:
        if self._longest:
            price_overtime(plan, self._longest, progress)
        else:
            price_all_time(plan, self._cooling.leg / TYPICAL_RATE)

    def _load_cooling(self, annealing: Record, work: Slice, steps: int) -> None:
        hot = self._cooling.temperature(work.progress)
        cold = self._cooling.temperature(min(work.progress + work.stride, 1))
        annealing["steps"] = steps
        annealing["temperature"] = hot
        annealing["cooling"] = (cold / hot) ** (1 / max(steps, 1))


def _joined(tours: Array) -> Array:
    return np.concatenate([tour["items"][1 : tour["length"]] for tour in tours])
