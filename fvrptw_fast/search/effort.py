"""How much to search, where the user has not said."""

import math

from fvrptw_fast.settings import Settings

STEPS_A_CUSTOMER = 8_000  # in all
MOST_STEPS = 10_000_000
# Fitted so that the default takes about 0.02 s for each customer, up to 1,000 of them.
BATCH_WORK = {"paper": 400_000, "vnd": 60_000}


def planned_restarts(customers: int, settings: Settings) -> int | None:
    """None if the clock decides."""
    if settings.restarts is not None:
        return settings.restarts
    if settings.method == "ruin":
        if settings.time_limit:
            return None
        return 1 if settings.iterations is not None else chains_for(customers, default_steps(customers))
    if settings.time_limit:
        return None
    size = max(customers, 20)
    restarts = BATCH_WORK[settings.method] / size / max(size / 1000, 1) ** 1.5
    return max(2, round(restarts))


def default_steps(customers: int) -> int:
    """For all restarts together."""
    return min(STEPS_A_CUSTOMER * max(customers, 1), MOST_STEPS)


def chains_for(customers: int, steps: float) -> int:
    """Past a length that grows with the instance, several restarts do better than a longer one."""
    return max(1, min(2 * math.floor(steps / (40 * max(customers, 20) ** 2)), 1000))


def steps_a_restart(customers: int, settings: Settings) -> int | None:
    """None if the clock decides."""
    if settings.iterations is not None or settings.time_limit:
        return settings.iterations
    steps = default_steps(customers)
    return steps // chains_for(customers, steps)
