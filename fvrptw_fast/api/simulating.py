"""`simulate`: what a plan's credibility means on the road."""

from dataclasses import replace

from fvrptw_fast.formats.files import PathLike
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
    trips: PathLike | None = None,
) -> Simulation:
    """Drive a plan through logged or random days, and count how often it is on time.

    The days are those of the log `trips`, or of the log that the plan's instance has learned from.
    Without one, each road's time is drawn with its triangle as the probability density. The
    vehicles keep the plan's departures and promised windows. A late one serves the stop anyway.

    Parameters
    ----------
    plan : Plan, Result or dict
        The plan. A dict must come from `Sweep.plan`.
    days : int, default 10000
        How many days to draw, if there is no log.
    correlation : float, default 0.0
        From 0, for roads that are independent, to 1, for one quantile on all roads all day. It
        plays no part if there is a log.
    seed : int, default 0
        The same seed gives the same days.
    threads : int, optional
        How many threads to use. The default is one for each core. They never change the answer.
    trips : str or path, optional
        A log of trips, as `read` takes it.

    Returns
    -------
    Simulation
        The share of days with nobody late, and the figures for each stop and route.

    Raises
    ------
    InputError
        If `plan` is no plan, a number is out of range, or the log cannot be read.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> plan = fv.evaluate(fv.example(), [[5, 4, 3]])
    >>> fv.simulate(plan, days=1000, correlation=0.5).days_on_time
    1.0
    """
    checked = as_plan(plan)
    days = whole_number(option("days"), days, 1, MAX_DAYS)
    seed = whole_number(option("seed"), seed, 0)
    if real_number(option("correlation"), correlation) > 1:
        raise InputError(f"{option('correlation')} is {shown(correlation)}; give 0 to 1")
    threads = checked_threads(threads)
    if trips is not None:
        from fvrptw_fast.api.learning import lesson_from  # imports SciPy

        checked = replace(checked, instance=lesson_from(checked.instance, trips).instance)
    if logged := checked.instance.logged_days:
        from fvrptw_fast.learning.replay import replay_log

        return replay_log(checked, logged, seed)
    check_compiling()

    from fvrptw_fast.search.replay import replay  # imports Numba

    return replay(checked, days, float(correlation), seed, threads)
