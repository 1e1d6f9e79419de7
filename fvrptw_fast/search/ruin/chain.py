"""One restart of ruin and recreate: its plan, its cooling, and what it does about its fleet."""

from copy import copy

import numpy as np

from fvrptw_fast.kernels.problem import AFTER, DEPOT, Array, Problem, Record
from fvrptw_fast.search.engine import NOTHING, Found
from fvrptw_fast.search.ruin.regions import Region, Routes

# Temperatures, in typical legs. The last part of a chain is quenched from COLD to FROZEN.
HOT = 2.5
WARM = 0.7  # for a plan that is good already, so that it is improved rather than lost
COLD = 0.1
FROZEN = 0.02
QUENCH_FROM = 0.9

# A customer's absence weighs more each time it is tried in vain, until it displaces another.
FIRST_ABSENCE = 20.0
ABOVE_ALL = 1e30  # as the price of absence: no distance outweighs it
PLACING_UNTIL = 0.5  # a chain still incomplete by then counts all absences alike
MOST_PLACED_UNDIVIDED = 20  # so few absent customers may need room in any region

# Annealing seldom empties a route. So a chain with many short routes, or with fixed costs, first
# drops one whenever it is complete, and works its customers in at a moderate price.
SQUEEZE_UNTIL = 0.15
SQUEEZE_PRICE = 0.1  # typical legs
DEAR = 10  # typical legs: a vehicle that costs more is worth a longer squeeze
PRICED_SQUEEZE_UNTIL = 0.75
FIXED_COST_SHARE = 0.002  # is added to the price
SHORT_ROUTE = 20  # customers
MANY_ROUTES = 25
CUSTOMERS_A_DROP = 1_500


def typical_leg(problem: Problem) -> float:
    """The mean distance to a customer's best few successors: the scale of all temperatures."""
    legs = problem.neighbours[1:, AFTER, :5]["distance"].astype(np.float64)
    if not legs.any():
        legs = problem.sites["round_trip"]
    if not len(legs := legs[legs > 0]):
        return 1.0
    return float(legs[legs <= 1e4 * np.quantile(legs, 0.05)].mean())  # without stand-ins


class Chain:
    def __init__(
        self, problem: Problem, seed: int, restart: int, items: Array, leg: float, warm: bool
    ) -> None:
        """`items` is the first tour, without its leading depot."""
        self.restart = restart
        self.best = NOTHING
        self._problem = problem
        self._items = items
        self._leg = leg
        self._heat = WARM if warm else HOT
        self._random = np.random.default_rng([seed, restart])
        self._servable = np.flatnonzero(problem.sites["servable"][1:]) + 1
        self._absence = np.ones(len(problem.sites))
        self._regions = list[Region]()
        self.first_routes = routes = int(np.count_nonzero(items >= len(problem.sites)))
        self._missing = len(self._servable) - (len(items) - routes)
        self._was_complete = not self._missing
        self._growing = False
        many_short = routes >= max(MANY_ROUTES, len(self._servable) / SHORT_ROUTE)
        self._squeeze_until = SQUEEZE_UNTIL if many_short and not warm else 0.0
        self._squeeze_price = SQUEEZE_PRICE * leg
        fixed_cost = float(problem.kinds["fixed_cost"].max(initial=0))
        if fixed_cost and (not warm or restart % 2):
            self._squeeze_until = PRICED_SQUEEZE_UNTIL if fixed_cost > DEAR * leg else SQUEEZE_UNTIL
            self._squeeze_price += FIXED_COST_SHARE * fixed_cost

    def rivals(self, count: int) -> list["Chain"]:
        """Copies of a chain that has not begun, each with random numbers of its own."""
        rivals = [copy(self) for _ in range(count)]
        for rival, random in zip(rivals, self._random.spawn(count), strict=True):
            rival._random = random
            rival._absence = self._absence.copy()
        return rivals

    def load(self, lanes: Array, progress: float, stride: float, steps: int) -> None:
        """Give the lanes `steps` steps between them, which take the progress on by `stride`."""
        squeezing = self._was_complete and progress < self._squeeze_until
        placing = not self._was_complete and progress < PLACING_UNTIL
        self._enter_phase(squeezing, placing)
        count = 1 if placing and self._missing <= MOST_PLACED_UNDIVIDED else len(lanes)
        regions = self._regions = Routes(self._problem, self._items).divided(
            self._servable, count, self._random
        )
        spare = (self._problem.kinds["count"] - sum(region.used for region in regions)) * (
            not squeezing
        )
        turn = int(self._random.integers(len(regions)))  # who gets the odd vehicles
        hot = self._temperature(progress)
        cold = self._temperature(min(progress + stride, 1))
        for index, (lane, region) in enumerate(zip(lanes, regions, strict=False)):
            self._load_region(lane, region)
            share = (spare + (index + turn) % len(regions)) // len(regions)
            lane["region"]["vehicles"][: len(spare)] = region.used + share
            lane["annealing"]["absence_price"] = self._squeeze_price if squeezing else ABOVE_ALL
            lane["annealing"]["steps"] = own_steps = (steps + index) // len(regions)
            lane["annealing"]["temperature"] = hot
            lane["annealing"]["cooling"] = (cold / hot) ** (1 / max(own_steps, 1))
        for idle in lanes[len(regions) :]:
            idle["region"]["size"] = 0
            idle["tour"]["length"] = 1

    def collect(self, lanes: Array) -> None:
        """Take back the lanes' regions. Their bests together are a plan too."""
        for lane, region in zip(lanes, self._regions, strict=False):
            self._absence[region.members] = lane["annealing"]["absence"][region.members]
        tours = lanes["tour"]
        bests = lanes["best"]
        self._items = _joined(tours)
        self._missing = int(tours["missing"].sum())
        rank = int(bests["missing"].sum()), float(bests["cost"].sum())
        if rank < self.best[:2]:
            self.best = Found(*rank, self.restart, [DEPOT, *_joined(bests).tolist()])
        self._was_complete |= not self.best.missing

    def _temperature(self, progress: float) -> float:
        quench = max(progress - QUENCH_FROM, 0) / (1 - QUENCH_FROM)
        return float(
            self._leg * self._heat * (COLD / self._heat) ** progress * (FROZEN / COLD) ** quench
        )

    def _enter_phase(self, squeezing: bool, placing: bool) -> None:
        growing = squeezing or placing
        dropping = squeezing and not self._missing and self.best is not NOTHING
        if (
            self._growing and not growing and self.best.missing
        ):  # it was in vain: go back to the best
            self._items = np.array(self.best.items[1:], np.uint16)
        if growing != self._growing or dropping:
            self._absence[:] = FIRST_ABSENCE if growing else 1
        if dropping:
            count = 1 + len(self._servable) // CUSTOMERS_A_DROP
            self._items = Routes(self._problem, self._items).without_lightest(count)
        self._growing = growing

    def _load_region(self, lane: Record, region: Region) -> None:
        tour = lane["tour"]
        bits = self._random.bit_generator.random_raw()
        tour["length"] = 1 + len(region.items)
        tour["items"][1 : 1 + len(region.items)] = region.items
        lane["region"]["size"] = len(region.members)
        lane["region"]["members"][: len(region.members)] = region.members
        lane["annealing"]["absence"][: len(self._absence)] = self._absence
        lane["annealing"]["absence_growth"] = self._growing
        lane["rng"] = bits
        lane["annealing"]["cursor"] = bits % max(len(region.members), 1)


def _joined(tours: Array) -> Array:
    return np.concatenate([tour["items"][1 : tour["length"]] for tour in tours])
