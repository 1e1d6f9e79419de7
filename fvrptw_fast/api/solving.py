"""`solve`: from an instance to a checked plan."""

from dataclasses import replace

from fvrptw_fast.api.arguments import listener_for, warn_of_what_is_gone
from fvrptw_fast.evaluation.changes import with_changes
from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.evaluation.repair import repaired
from fvrptw_fast.formats.files import PathLike
from fvrptw_fast.formats.plan_arguments import Routes, as_json
from fvrptw_fast.formats.stated_plan import StatedPlan
from fvrptw_fast.model.errors import InputError, confidence
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import option
from fvrptw_fast.model.plan import Result
from fvrptw_fast.model.terms import refuse_terms
from fvrptw_fast.roads.shapes import with_ferries_noted
from fvrptw_fast.search.control import Control, catching_interrupts
from fvrptw_fast.search.greedy import GreedyFunction
from fvrptw_fast.search.homes import checked_change_cost, homes_in
from fvrptw_fast.search.log import Callback
from fvrptw_fast.search.progress import progress_display
from fvrptw_fast.search.result import conclude
from fvrptw_fast.search.settings import Auto, Settings, checked_settings, checked_threads

USUAL_ALPHA = 0.5  # at which every road takes its usual time
_PAST_FORGOTTEN = (
    "It begins the day anew, though part of the initial plan was done; replan keeps what is done."
)


def solve(
    instance: Instance,
    *,
    alpha: float | None = None,
    arithmetic: str | None = None,
    objective: str = "cost",
    method: str | None = None,
    rcl_size: int | Auto | None = None,
    rcl_threshold: float | Auto | None = None,
    restarts: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    engine: str = "numba",
    initial: Routes | PathLike | None = None,
    progress: bool | Callback = False,
    target: float | None = None,
    keep: int = 1,
    callback: Callback | None = None,
    greedy: str | GreedyFunction | None = None,
    trips: PathLike | None = None,
    on_time: float | None = None,
    change_cost: float = 0.0,
) -> Result:
    """Search for the cheapest plan that meets every window with credibility `alpha`.

    The best plan leaves the fewest required customers unserved, and then costs the least. Without
    a time limit, the plan depends on the seed and never on the threads. Ctrl-C ends the search, and
    returns the best plan so far with `interrupted` set.

    Parameters
    ----------
    instance : Instance
        The problem.
    alpha : float, optional
        The credibility, above 0 and at most 1. The default is the instance's, or else 0.9.
    arithmetic : {"triangular", "exact"}, optional
        How fuzzy times are added up. "triangular" is the paper's way, the more cautious, and the
        default. An instance with traffic takes only "exact", and has that as its default.
    objective : {"cost", "vehicles", "balance"}, default "cost"
        With "vehicles", fewer vehicles count before a lower cost. With "balance", a shorter
        duration of the longest route does.
    method : {"ruin", "vnd", "paper", "optimal"}, optional
        "ruin", the default, finds the best plans and takes every rule. "vnd" gives many good
        restarts quickly. "paper" is the paper's GRASP. "optimal" proves the best plan for up to 20
        customers.
    rcl_size : int or "auto", optional
        The construction draws each next customer from this many of the best. The default is 3.
        "auto" adapts the size to the results so far.
    rcl_threshold : float or "auto", optional
        In place of `rcl_size`: it draws from the lowest such share of the range of greedy values.
    restarts : int, optional
        How many independent restarts to run. The default depends on the instance's size.
    iterations : int, optional
        How many ruin steps each restart of "ruin" takes.
    time_limit : float, optional
        The seconds for preparing and searching. Compiling does not count.
    seed : int, default 0
        The seed of all random numbers.
    threads : int, optional
        How many threads to use. The default is one for each core.
    engine : {"numba", "python"}, default "numba"
        "python" runs "paper" in plain Python, and gives the same plans far more slowly.
    initial : Plan, Result, dict, iterable of iterables, str or path, optional
        A plan to start from, as `evaluate` takes it or as a plan file. Stops that break a
        constraint are taken out first, and so are stops and vehicles that the instance lacks.
        The new plan's `changes` say what is different.
    progress : bool or callable, default False
        True shows a progress bar on standard error. A function is called as `callback` is, but
        cannot end the search.
    target : float, optional
        The search ends at the first complete plan that costs no more than this.
    keep : int, default 1
        How many of the best plans with different routes to keep in the result's `plans`.
    callback : callable, optional
        It is called after each improvement, and otherwise once a second. Its argument has
        `seconds`, `restarts`, `iterations`, `cost` and `plan`. If it returns True, the search ends.
    greedy : {"default", "nearest", "earliest-close", "solomon"} or callable, optional
        How "paper" and "vnd" value a customer that could come next. A function is called as
        `f(distance, start, opens, closes, demand)`, and a lower value is better. `start` is the
        usual start of service there. Numba must be able to compile the function.
    trips : str or path, optional
        A log of trips, as `read` takes it. The plan is then for the instance with the log's times.
    on_time : float, optional
        The share of days on which nobody may be late, such as 0.9. The days are the logged ones, or
        else the random ones of `simulate`. The plan's `on_time` says what it reaches. `alpha` is
        then only a further demand, and its default is 0.5.
    change_cost : float, default 0.0
        What the search pays for each stop that leaves the vehicle which `initial` gave it. It is
        no part of the plan's `cost`.

    Returns
    -------
    Result
        The best plan, and how the search went.

    Raises
    ------
    InputError
        If a keyword is bad, or the method cannot take the instance.

    Warns
    -----
    UserWarning
        If `initial` has stops or vehicles that the instance lacks.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> result = fv.solve(fv.example("zheng-liu-18"), method="paper", restarts=20_000)
    >>> result.plan.cost, result.plan.feasible
    (321.0, True)
    """
    chance = chance_constraint_for(instance, alpha, arithmetic)
    if trips is not None:
        from fvrptw_fast.api.learning import lesson_from  # imports SciPy

        instance = lesson_from(instance, trips).instance
        chance = chance_constraint_for(instance, alpha, arithmetic)
    if on_time is not None and alpha is None:
        chance = chance._replace(alpha=USUAL_ALPHA)
    settings = checked_settings(
        method=method,
        rcl_size=rcl_size,
        rcl_threshold=rcl_threshold,
        restarts=restarts,
        iterations=iterations,
        time_limit=time_limit,
        seed=seed,
        engine=engine,
        objective=objective,
        target=target,
        keep=keep,
        greedy=greedy,
    )
    if on_time is not None:
        refuse_terms(instance.terms, option("on_time"))
        on_time = _checked_share(on_time, settings)
    threads = checked_threads(threads)
    settings.check_instance(instance)
    listener = listener_for(progress, callback)
    given = former = None
    if initial is not None:
        from fvrptw_fast.formats.reading import earlier_plan

        if isinstance(initial, StatedPlan):  # the command has read it, and has shown its notices
            stated = initial
        else:
            stated = earlier_plan(initial, instance)
            warn_of_what_is_gone(stated)
        itineraries, former = stated.with_vehicles(instance, chance)
        given = [itinerary for itinerary in itineraries if itinerary.customers]
    first_routes = given
    if given is None and instance.terms and instance.terms.initial:
        first_routes = list(instance.terms.initial)
    change_cost = _checked_change_cost(change_cost, settings, has_initial=initial is not None)
    homes = homes_in(instance, given or (), change_cost)

    from fvrptw_fast.search import grasp  # imports Numba, so only now that the input is good
    from fvrptw_fast.search.compile.greedy import compiled_function
    from fvrptw_fast.search.threads import reserved_threads

    if settings.greedy:  # this is quick, and so needs no word about compiling
        compiled_function(settings.greedy)

    with (
        progress_display(progress) as display,
        reserved_threads(threads if engine == "numba" else 1) as team,
    ):
        with display.announcing_compilation():
            grasp.load_kernels(instance, settings, team, homes)
        control = Control(settings.time_limit, display.searching)
        with catching_interrupts(control.interrupt):
            start = None if first_routes is None else repaired(instance, first_routes, chance)
            if on_time is None:
                outcome = grasp.search(
                    instance,
                    chance,
                    settings,
                    team,
                    control,
                    start=start,
                    homes=homes,
                    callback=listener,
                )
                result = conclude(instance, chance, settings, outcome, start, homes)
            else:
                from fvrptw_fast.search.on_time.rounds import OnTimeSearch

                rounds = OnTimeSearch(
                    instance, chance, on_time, settings, team, control, listener, homes
                )
                result = rounds.run(start)
    keywords = result.settings | {"initial": None if given is None else as_json(instance, given)}
    if change_cost:
        keywords["change_cost"] = change_cost
    plan = with_ferries_noted(result.plan if former is None else with_changes(result.plan, former))
    if initial is not None and (stated.past or stated.has_lost_its_past):
        plan = replace(plan, caveats=(*plan.caveats, _PAST_FORGOTTEN))
    result = replace(result, plan=plan, plans=(plan, *result.plans[1:]))
    return replace(result, interrupted=control.interrupt.is_set(), settings=keywords)


def _checked_change_cost(value: object, settings: Settings, *, has_initial: bool) -> float:
    """Return the cost of a change, if it is one and the other settings go with it."""
    change_cost = checked_change_cost(value)
    if change_cost and not has_initial:
        raise InputError(
            f"{option('change_cost')} is for leaving an earlier plan; "
            f"give {option('initial', 'PLAN')} too"
        )
    if change_cost and settings.method != "ruin":
        raise InputError(
            f"the method {settings.method} cannot handle {option('change_cost')}; "
            f"use {option('method', 'ruin')}"
        )
    return change_cost


def _checked_share(on_time: object, settings: Settings) -> float:
    """Return the share of days, if it is one and the other settings go with it."""
    if settings.method != "ruin":
        raise InputError(
            f"{option('on_time')} searches again from its own plans, which the method "
            f"{settings.method} cannot; use {option('method', 'ruin')}"
        )
    for name, is_given in (("target", settings.target is not None), ("keep", settings.keep > 1)):
        if is_given:
            raise InputError(f"{option(name)} does not go with {option('on_time')}; leave one out")
    return confidence(on_time, option("on_time"))
