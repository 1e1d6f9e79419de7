"""How many chains a search runs, and how they share the threads."""

import math
from typing import NamedTuple

from fvrptw_fast.search import effort
from fvrptw_fast.search.ruin.chain import Chain
from fvrptw_fast.search.settings import Settings

STEPS_A_SECOND = 400_000  # a rough rate, used only to choose the number of restarts
STEPS_A_SECOND_UNDER_TERMS = 40_000
LEAST_IN_A_REGION = 100  # customers

# Without a time limit, these stand in for what the threads would decide.
DIVIDED_FROM = 300  # customers
CUSTOMERS_A_REGION = 400

ROUTES_A_REGION = 25  # with fewer routes for each thread, there is a race
RACE_UNTIL = 0.55  # the progress at which it ends


class ThreadAllocation(NamedTuple):
    """How many restarts there are, and how many threads each gets."""

    restarts: int | None  # None for as many as the time allows
    lanes_each: int  # that work on one chain
    abreast: int  # chains that run side by side: a wave


def allocate_threads(
    customers: int, settings: Settings, threads: int, rate: float = STEPS_A_SECOND
) -> ThreadAllocation:
    """Return the allocation. Without a time limit, the threads change only `abreast`."""
    if not settings.time_limit:
        lanes_each = _regions_by_size(customers)
        restarts = effort.planned_restarts(customers, settings)
        return ThreadAllocation(restarts, lanes_each, max(1, threads // lanes_each))
    if not effort.breeds(settings):
        return _by_threads(customers, settings.restarts, threads)
    steps = rate * settings.time_limit * threads
    wanted = effort.restarts_for(customers, steps, threads)
    allocation = _by_threads(customers, wanted, threads)
    waves = math.ceil(wanted / allocation.abreast)
    return allocation._replace(restarts=waves * allocation.abreast)


def _by_threads(customers: int, restarts: int | None, threads: int) -> ThreadAllocation:
    lanes_each = max(1, min(threads // (restarts or 1), customers // LEAST_IN_A_REGION))
    return ThreadAllocation(restarts, lanes_each, threads // lanes_each)


def _regions_by_size(customers: int) -> int:
    if customers < DIVIDED_FROM:
        return 1
    return 1 << int(math.log2(max(customers / CUSTOMERS_A_REGION, 2)))


class Race:
    """Lets the threads of one chain first race on copies of its whole plan.

    Regions of few routes would keep a plan from finding its shape. So only the winner of the race
    is divided into regions.
    """

    def __init__(self, chains: list[Chain], lanes_each: int, *, allowed: bool) -> None:
        few_routes = chains[0].first_routes < ROUTES_A_REGION * lanes_each
        racing = allowed and few_routes and lanes_each > 1
        self._heats = [chain.rivals(lanes_each) if racing else [chain] for chain in chains]

    @property
    def runners(self) -> list[Chain]:
        """The chains that are still running."""
        return [chain for heat in self._heats for chain in heat]

    def judge(self, progress: float) -> None:
        """Once the race is over, let only the best of each chain's rivals go on."""
        if progress >= RACE_UNTIL:
            self._heats = [[min(heat, key=lambda rival: rival.best)] for heat in self._heats]
