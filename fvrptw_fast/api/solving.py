"""`solve`: from an instance to a checked plan."""

import os
from dataclasses import replace

from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.evaluation.repair import repaired
from fvrptw_fast.formats.files import PathLike
from fvrptw_fast.formats.plan_arguments import Routes, as_json, itineraries_from
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import option
from fvrptw_fast.model.plan import Result
from fvrptw_fast.search.control import Control, catching_interrupts
from fvrptw_fast.search.log import Best, Callback
from fvrptw_fast.search.progress import progress_display
from fvrptw_fast.search.result import conclude
from fvrptw_fast.search.settings import Auto, checked_settings, checked_threads


def solve(
    instance: Instance,
    *,
    alpha: float | None = None,
    arithmetic: str = "triangular",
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
) -> Result:
    """Search for the cheapest plan that meets every window with credibility `alpha`.

    The keywords mirror the command's options. `initial` is a plan, routes as `evaluate` takes
    them, or a plan file. Without `time_limit` the plan depends on `seed` and never on `threads`.
    Ctrl-C ends the search and returns the best plan so far, with `interrupted` set.
    `callback` gets the best so far, and ends the search by returning True. So does `progress`, if
    it is a function, but it ends nothing. `keep` is the number of different plans in `plans`.
    """
    chance = chance_constraint_for(instance, alpha, arithmetic)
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
    )
    threads = checked_threads(threads)
    settings.check_instance(instance)
    listener = _listener(progress, callback)
    given = None
    if isinstance(initial, str | os.PathLike):
        from fvrptw_fast.formats.reading import read_stated_plan

        given = read_stated_plan(initial, instance).itineraries
    elif initial is not None:
        given = itineraries_from(instance, initial)

    from fvrptw_fast.search import grasp  # imports Numba, so only now that the input is good
    from fvrptw_fast.search.threads import reserved_threads

    with (
        progress_display(progress) as display,
        reserved_threads(threads if engine == "numba" else 1) as team,
    ):
        with display.announcing_compilation():
            grasp.load_kernels(instance, settings, team)
        control = Control(settings.time_limit, display.searching)
        with catching_interrupts(control.interrupt):
            start = None if given is None else repaired(instance, given, chance)
            outcome = grasp.search(
                instance, chance, settings, team, control, start=start, callback=listener
            )
            result = conclude(instance, chance, settings, outcome, start)
    keywords = result.settings | {"initial": None if given is None else as_json(instance, given)}
    return replace(result, interrupted=control.interrupt.is_set(), settings=keywords)


def _listener(progress: bool | Callback, callback: Callback | None) -> Callback | None:
    if callback is not None and not callable(callback):
        raise InputError(
            f"{option('callback')} is {shown(callback)}; give a function of one argument"
        )
    if not callable(progress):
        return callback

    def both(best: Best) -> object:
        progress(best)
        return None if callback is None else callback(best)

    return both
