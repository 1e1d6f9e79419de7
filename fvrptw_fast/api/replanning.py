"""`replan`: from a day that is under way to a new plan for all of it."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import replace

from fvrptw_fast.api.arguments import listener_for, warn_of_what_is_gone
from fvrptw_fast.evaluation.changes import with_changes
from fvrptw_fast.evaluation.constraints.loads import collects
from fvrptw_fast.evaluation.midday.day import day_so_far
from fvrptw_fast.evaluation.midday.rest import RestOfDay
from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.formats.files import PathLike
from fvrptw_fast.formats.plan_arguments import Routes
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan, Result
from fvrptw_fast.model.terms import refuse_terms
from fvrptw_fast.roads.shapes import with_ferries_noted
from fvrptw_fast.search.control import Control, catching_interrupts
from fvrptw_fast.search.homes import checked_change_cost
from fvrptw_fast.search.log import Callback
from fvrptw_fast.search.progress import progress_display
from fvrptw_fast.search.settings import checked_settings, checked_threads

_SETTINGS = (
    "alpha",
    "arithmetic",
    "objective",
    "restarts",
    "iterations",
    "time_limit",
    "seed",
    "threads",
)


def replan(
    instance: Instance,
    plan: Routes | PathLike,
    now: float | str | dt.time,
    *,
    statuses: Mapping[str, str] | None = None,
    alpha: float | None = None,
    arithmetic: str | None = None,
    objective: str | None = None,
    change_cost: float = 0.0,
    restarts: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | Callback = False,
    callback: Callback | None = None,
) -> Result:
    """Plan the rest of a day that is under way, and keep what is done.

    Goods stay with the vehicle that has loaded them. A stop whose goods are aboard stays in its
    route even if it is late, and the plan then has a violation.

    Parameters
    ----------
    instance : Instance
        The day as it now stands, with its new orders and without its cancelled ones. Its columns
        of statuses are read.
    plan : Plan, Result, dict, iterable of iterables, str or path
        The plan that the day has gone by, as `evaluate` takes it or as a plan file.
    now : float, str or datetime.time
        The time, such as "10:30", or a number in the instance's unit of time. What the plan's
        usual times put before it is done, and each vehicle keeps the stop that it is driving to.
    statuses : mapping of str to str, optional
        What overrules those times and the instance's columns. By a stop's id: "delivered",
        "delivered 10:12", "failed", "cancelled" or "open". By a vehicle's id, its driver or
        "route 2": "ok", "delayed 20 min", "delayed until 11:00" or "broken down".
    alpha : float, optional
        The credibility, above 0 and at most 1. The default is the plan's.
    arithmetic : {"triangular", "exact"}, optional
        How fuzzy times are added up. The default is the plan's, or "exact" with traffic.
    objective : {"cost", "vehicles", "balance"}, optional
        What counts first, as in `solve`. The default is the plan's.
    change_cost : float, default 0.0
        What the search pays for each stop that leaves the vehicle which `plan` gave it.
    restarts : int, optional
        How many independent restarts to run.
    iterations : int, optional
        How many ruin steps each restart takes. By default the search is much shorter than that
        of `solve`.
    time_limit : float, optional
        The seconds for searching. Compiling does not count.
    seed : int, default 0
        The seed of all random numbers.
    threads : int, optional
        How many threads to use. The default is one for each core.
    progress : bool or callable, default False
        True shows a progress bar on standard error. A function is called as in `solve`.
    callback : callable, optional
        It is called as in `solve`. If it returns True, the search ends.

    Returns
    -------
    Result
        A plan for the whole day, with a `status` for each stop, a `past` and its `changes`. It can
        be planned again.

    Raises
    ------
    InputError
        If `now` is before the day, a status or a keyword is bad, or the plan is another instance's.

    Warns
    -----
    UserWarning
        If `plan` has stops or vehicles that the instance lacks.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> instance = fv.example("bakery")
    >>> morning = fv.solve(instance, iterations=2_000)
    >>> plan = fv.replan(instance, morning, "07:30").plan
    >>> sorted({stop.status for route in plan.routes for stop in route.stops})
    ['done', 'open']
    """
    from fvrptw_fast.formats.reading import plan_of_the_day  # these are slow to import
    from fvrptw_fast.formats.status_columns import StatusColumns
    from fvrptw_fast.formats.statuses import StatusReader, checked_now

    chance_constraint_for(instance, alpha, arithmetic)  # to refuse a bad one first
    refuse_terms(instance.terms, "replan")
    if isinstance(plan, StatedPlan):  # the command has read it, and has shown its notices
        stated = plan
    else:
        stated = plan_of_the_day(plan, instance)
        warn_of_what_is_gone(stated)
    with located(stated.source) if stated.source else nullcontext():
        chance = stated.chance_on(instance, alpha, arithmetic)
        earlier = stated.as_earlier(instance, chance)
    now = checked_now(instance, now, stated.past)
    settings = checked_settings(
        objective=stated.objective if objective is None else objective,
        restarts=restarts,
        iterations=iterations,
        time_limit=time_limit,
        seed=seed,
    )
    change_cost = checked_change_cost(change_cost)
    threads = checked_threads(threads)
    listener = listener_for(progress, callback)

    columns = StatusColumns(instance)
    reader = StatusReader(instance, earlier.listed, now)
    reader.read_columns(columns)
    reader.read_given(_checked_statuses(statuses))
    instance = columns.checked_off()
    rest = RestOfDay(instance, day_so_far(instance, earlier, now, reader.reports))

    from fvrptw_fast.search.replanning import Replanning  # imports Numba
    from fvrptw_fast.search.threads import reserved_threads

    with progress_display(progress) as display, reserved_threads(threads) as team:
        with display.announcing_compilation():
            search = Replanning(rest, rest.planned_routes(earlier), chance, settings, change_cost)
            search.load_kernels(team)
        control = Control(settings.time_limit, display.searching)
        with catching_interrupts(control.interrupt):
            result = search.run(team, control, listener)

    found = with_changes(result.plan, earlier.listed)
    caveats = (*stated.caveats_on(instance), *columns.caveats(), *_guesses(stated, found))
    found = with_ferries_noted(replace(found, caveats=caveats))
    keywords = {name: result.settings[name] for name in _SETTINGS}
    keywords |= {"now": now, "statuses": dict(statuses or {}), "change_cost": change_cost}
    return replace(
        result,
        plan=found,
        plans=(found,),
        settings=keywords,
        interrupted=control.interrupt.is_set(),
    )


def _checked_statuses(statuses: object) -> Mapping[str, str]:
    if statuses is None:
        return {}
    if not isinstance(statuses, Mapping) or not all(
        isinstance(text, str) for pair in statuses.items() for text in pair
    ):
        raise InputError(
            f"statuses is {shown(statuses)}; give texts by id, as in {{'A12': 'delivered'}}"
        )
    return statuses


def _guesses(stated: StatedPlan, plan: Plan) -> Iterator[str]:
    """Yield a sentence on each thing about the day so far that the input leaves in doubt."""
    instance = plan.instance
    untimed = (route for route in stated.listed if not (route.has_its_times or route.has_left))
    if {name for route in untimed for name in route.stops}.difference(instance.ids):
        yield (
            "The earlier plan has no times, so what is done was worked out without the stops that "
            "are gone; a .json or .xlsx plan keeps its times."
        )
    has_loads = instance.demand.any() or collects(instance)
    if plan.changes and plan.changes.moved and not has_loads:
        yield "No stop has a demand, so nothing counts as aboard, and stops have changed vehicles."
