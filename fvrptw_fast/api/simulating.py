"""`simulate`: what a plan's credibility means on the road."""

from fvrptw_fast.formats.plan_arguments import PlanLike, as_plan
from fvrptw_fast.model.errors import InputError, real_number, shown, whole_number
from fvrptw_fast.model.limits import MAX_DAYS
from fvrptw_fast.model.options import DEFAULT_DAYS, option
from fvrptw_fast.model.plan import Simulation
from fvrptw_fast.search.settings import check_compiling, checked_threads


def simulate(
    plan: PlanLike,
    days: int = DEFAULT_DAYS,
    correlation: float = 0.0,
    seed: int = 0,
    *,
    threads: int | None = None,
) -> Simulation:
    """Drive the plan through random days, from its own departures and promised windows.

    Each road's time is drawn with its triangle as the probability density. `correlation` runs from
    0, for independent roads, to 1, for one quantile all day. The threads never change the answer.
    """
    checked = as_plan(plan)
    days = whole_number(option("days"), days, 1, MAX_DAYS)
    seed = whole_number(option("seed"), seed, 0)
    if real_number(option("correlation"), correlation) > 1:
        raise InputError(f"{option('correlation')} is {shown(correlation)}; give 0 to 1")
    threads = checked_threads(threads)
    check_compiling()

    from fvrptw_fast.search.replay import replay  # imports Numba

    return replay(checked, days, float(correlation), seed, threads)
