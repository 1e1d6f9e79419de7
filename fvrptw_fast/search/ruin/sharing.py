"""How many chains there are, and how they share the threads."""

import math
from typing import NamedTuple

from fvrptw_fast.search import effort
from fvrptw_fast.search.settings import Settings

STEPS_A_SECOND = 400_000  # only to choose the number of restarts
LEAST_IN_A_REGION = 100  # customers

# Without a time limit, these stand in for what the threads would decide.
DIVIDED_FROM = 300  # customers
CUSTOMERS_A_REGION = 400


class Sharing(NamedTuple):
    restarts: int | None  # None for as many as the time allows
    lanes_each: int  # that work on one chain
    abreast: int  # chains that run side by side: a wave


def planned_sharing(customers: int, settings: Settings, threads: int) -> Sharing:
    if not settings.time_limit:
        lanes_each = _regions_by_size(customers)
        restarts = effort.planned_restarts(customers, settings)
        return Sharing(restarts, lanes_each, max(1, threads // lanes_each))
    if not effort.breeds(settings):
        return _by_threads(customers, settings.restarts, threads)
    steps = STEPS_A_SECOND * settings.time_limit * threads
    wanted = effort.restarts_for(customers, steps, threads)
    sharing = _by_threads(customers, wanted, threads)
    waves = math.ceil(wanted / sharing.abreast)
    return sharing._replace(restarts=waves * sharing.abreast)


def _by_threads(customers: int, restarts: int | None, threads: int) -> Sharing:
    lanes_each = max(1, min(threads // (restarts or 1), customers // LEAST_IN_A_REGION))
    return Sharing(restarts, lanes_each, threads // lanes_each)


def _regions_by_size(customers: int) -> int:
    if customers < DIVIDED_FROM:
        return 1
    return 1 << int(math.log2(max(customers / CUSTOMERS_A_REGION, 2)))
