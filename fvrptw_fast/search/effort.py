"""How many restarts and steps a search gets, where the user has not said."""

from dataclasses import replace

from fvrptw_fast.model.features import has_workday
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.search.settings import Settings

# Fitted so that the default takes about 0.02 s for each customer on two cores, up to 1,000.
BATCH_WORK = {"paper": 700_000, "vnd": 150_000}
MOST_BATCH_RESTARTS = 20_000
STEPS_A_CUSTOMER = 11_000
LEAST_STEPS = 60_000
MOST_STEPS = 12_000_000

LEAST_BRED = 8  # the fewest restarts that make a population
# The population grows with this power of the steps, as longer restarts then gain more.
BRED_GROWTH = 1 / 8
LEAST_GENERATIONS = 4

# A dispatcher is waiting, and the search starts from a good plan.
REPLANNING_STEPS = 100  # for each open stop, in each restart
WORKDAY_REPLANNING_STEPS = 40  # with breaks, reloads and the like, each step takes far longer
LEAST_REPLANNING_STEPS = 6_000
REPLANNING_RESTARTS = 2
ONE_ROUTE_STEPS = 60  # for each stop


def breeds(settings: Settings) -> bool:
    """Return whether later restarts may start from crossovers of earlier ones.

    Restarts that the user counts or sizes stay independent.
    """
    return settings.method == "ruin" and settings.restarts is None and settings.iterations is None


def planned_restarts(customers: int, settings: Settings) -> int | None:
    """Return how many restarts to run, or None if the clock decides."""
    if settings.restarts is not None or settings.time_limit:
        return settings.restarts
    if settings.method == "ruin":
        return restarts_for(customers, default_steps(customers)) if breeds(settings) else 1
    size = max(customers, 1)
    restarts = BATCH_WORK[settings.method] / size / max(size / 1000, 1) ** 1.5
    return max(2, min(round(restarts), MOST_BATCH_RESTARTS))


def restarts_for(customers: int, steps: float, abreast: int = 1) -> int:
    """Return how many restarts to spread the steps over.

    That is one long anneal, unless there are enough steps for a population. `abreast` restarts run
    side by side.
    """
    most = steps / _settling_steps(customers)
    if most < LEAST_BRED:
        return 1
    best = LEAST_BRED * (most / LEAST_BRED) ** BRED_GROWTH
    return int(min(most, max(best, LEAST_GENERATIONS * abreast)))


def steps_a_restart(customers: int, settings: Settings) -> int | None:
    """Return how many ruin steps each restart takes, or None if the clock decides."""
    if settings.iterations is not None or settings.time_limit:
        return settings.iterations
    steps = default_steps(customers)
    share = steps // (planned_restarts(customers, settings) or 1)
    return max(share, min(_settling_steps(customers), steps))


def default_steps(customers: int) -> int:
    """Return the ruin steps of all restarts together."""
    return max(LEAST_STEPS, min(customers * min(STEPS_A_CUSTOMER, 300 * customers), MOST_STEPS))


def for_replanning(settings: Settings, whole: Instance, open_stops: int) -> Settings:
    """Return the settings with a small effort, unless the user has given one."""
    if settings.time_limit or settings.iterations is not None:
        return settings
    each = WORKDAY_REPLANNING_STEPS if has_workday(whole) else REPLANNING_STEPS
    steps = max(each * open_stops, LEAST_REPLANNING_STEPS)
    return replace(settings, restarts=settings.restarts or REPLANNING_RESTARTS, iterations=steps)


def for_one_route(settings: Settings, customers: int) -> Settings:
    """Return the settings for putting the stops of one route in order."""
    steps = ONE_ROUTE_STEPS * customers
    return replace(settings, restarts=1, iterations=steps, time_limit=None, objective="cost")


def _settling_steps(customers: int) -> int:
    """Return the length past which going on gains less than a new restart would.

    The formula was fitted at 100 and 300 customers.
    """
    return max(4_000, int(11_000 * (customers / 100) ** 3.5))
