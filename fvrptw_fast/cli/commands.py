"""What each command does."""

import json
import logging
import threading
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fvrptw_fast.api.reading import read_and_learn, read_options
from fvrptw_fast.api.solving import solve
from fvrptw_fast.api.writing import (
    INSTANCE_ENDINGS,
    PLAN_ENDINGS,
    check_suits,
    checked_ending,
    write_with_notices,
)
from fvrptw_fast.cli.compare import compare
from fvrptw_fast.cli.output import INTERRUPTED, NOT_FEASIBLE, OK, output, tell
from fvrptw_fast.display.wording import printable
from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.formats.files import PathLike, as_path, check_writable, matching, replacing
from fvrptw_fast.formats.plan_json import document_text, plan_document
from fvrptw_fast.formats.plan_options import READING, as_flags
from fvrptw_fast.formats.reading import (
    earlier_plan,
    plan_of_the_day,
    read_plan_options,
    read_stated_plan,
)
from fvrptw_fast.formats.traffic_option import is_profile
from fvrptw_fast.formats.verdict import is_qualified, verdict
from fvrptw_fast.model.errors import InputError, confidence
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import DEFAULT_DAYS, option
from fvrptw_fast.model.plan import Plan, Result
from fvrptw_fast.report.terminal import plan_text
from fvrptw_fast.search.control import catching_interrupts
from fvrptw_fast.search.settings import checked_settings

_TABLES = ("vehicles", "travel", "distance")
_PICTURES = (".png", ".svg")
_EFFORT = ("restarts", "iterations", "time_limit", "seed", "threads")
_SEARCH = (
    *("alpha", "arithmetic", "objective", "method", "rcl_size", "rcl_threshold"),
    *(*_EFFORT, "engine", "greedy", "target"),
)


def _pick(options: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}


def _notify(notices: Iterable[str]) -> None:
    for notice in notices:
        tell("Note", notice)


def _read(options: Namespace, path: PathLike, **instead: Any) -> Instance:
    keywords = _pick(options, READING) | instead
    reading = read_options(keywords, strict=options.strict, progress=True)
    reading = replace(reading, has_statuses=options.command == "replan")
    instance = read_and_learn(path, reading, keywords["trips"])
    _notify(instance.notices)
    return instance


def _note_if_crisp(instance: Instance) -> None:
    if instance.n_customers and not instance.is_fuzzy:
        tell(
            "Note",
            f"The times of {instance.name} are crisp, so alpha has no effect; "
            "--spread makes them fuzzy.",
        )


def _check_outputs(options: Namespace, names: list[str], endings: Collection[str]) -> None:
    """Refuse an output that cannot be written or is an input, before any work is done."""
    given = (
        getattr(options, name, None) for name in ("instance", "plan", "initial", "trips", *_TABLES)
    )
    inputs = [as_path(name) for name in given if isinstance(name, str)]
    for path in map(as_path, names):
        checked_ending(path, endings)
        check_writable(path, inputs)


def _read_for_plans(options: Namespace) -> Instance:
    _check_outputs(options, options.out, PLAN_ENDINGS)
    instance = _read(options, options.instance)
    for name in options.out:
        check_suits(instance, as_path(name))
    return instance


def _deliver(subject: Plan | Result, options: Namespace) -> int:
    """Print and write the plan, and return the exit status.

    Neither an output that fails nor Ctrl-C may cost the other outputs.
    """
    failures = []
    interrupt = threading.Event()
    text = document_text(plan_document(subject)) if options.json else plan_text(subject)
    with catching_interrupts(interrupt):
        for path in [*options.out, None]:
            try:
                if path:
                    _notify(write_with_notices(subject, as_path(path)))
                else:
                    output(text)
            except InputError as error:
                failures.append(str(error))
    if failures:
        raise InputError("\n".join(failures))
    if interrupt.is_set() or (isinstance(subject, Result) and subject.interrupted):
        return INTERRUPTED
    plan = subject.plan if isinstance(subject, Result) else subject
    if options.json and is_qualified(plan):
        tell("Note", verdict(plan))
    falls_short = plan.on_time is not None and not plan.on_time.is_met
    return OK if plan.feasible and not falls_short else NOT_FEASIBLE


def _solve(options: Namespace) -> int:
    instance = _read_for_plans(options)
    chance_constraint_for(instance, options.alpha, options.arithmetic)  # to refuse a bad one now
    initial = None
    if options.initial is not None:
        initial = earlier_plan(options.initial, instance, options.encoding)
        _notify(initial.notices)
    checked_settings(**_pick(options, {*_SEARCH} - {"alpha", "arithmetic", "threads"}))
    _note_if_crisp(instance)
    keywords = _pick(options, [*_SEARCH, "on_time", "change_cost"])
    return _deliver(solve(instance, **keywords, initial=initial, progress=True), options)


def _replan(options: Namespace) -> int:
    from fvrptw_fast.api.replanning import replan

    _take_plans_options(options)
    instance = _read_for_plans(options)
    stated = plan_of_the_day(options.plan, instance, options.encoding)
    _notify(stated.notices)
    keywords = _pick(options, ("alpha", "arithmetic", "objective", "change_cost", *_EFFORT))
    statuses = dict(options.status)
    result = replan(instance, stated, options.now, statuses=statuses, **keywords, progress=True)
    return _deliver(result, options)


def _check(options: Namespace) -> int:
    _take_plans_options(options)
    instance = _read_for_plans(options)
    chance = chance_constraint_for(instance, options.alpha, options.arithmetic)
    stated = read_stated_plan(options.plan, instance, options.encoding)
    plan = stated.evaluated(instance, chance)
    _note_if_crisp(instance)
    _notify([*stated.notices, *stated.differences(plan)])
    return _deliver(plan, options)


def _take_plans_options(options: Namespace) -> None:
    """With --as-planned, fill in each option that is not given from the plan file."""
    if not options.as_planned:
        return
    reading, alpha, arithmetic = read_plan_options(options.plan, options.encoding)
    if reading is None:
        raise InputError(
            f"{options.plan} records no options, so --as-planned has none to take; "
            "give them yourself, or give the plan as .json or .xlsx"
        )
    recorded = {**reading, "alpha": alpha, "arithmetic": arithmetic}
    if options.trips or is_profile(options.traffic):  # which may rule out the plan's arithmetic
        recorded["arithmetic"] = None
    taken = {name: value for name, value in recorded.items() if getattr(options, name) is None}
    vars(options).update(taken)
    if flags := [flag for name, value in taken.items() for flag in as_flags(name, value)]:
        tell("Note", f"From the plan: {' '.join(flags)}")


def _simulate(options: Namespace) -> int:
    from fvrptw_fast.api.simulating import simulate
    from fvrptw_fast.report.summaries import simulation_document, simulation_text

    _take_plans_options(options)
    instance = _read(options, options.instance)
    stated = read_stated_plan(options.plan, instance, options.encoding)
    plan = stated.evaluated(instance, stated.chance_on(instance, options.alpha, options.arithmetic))
    _notify([*stated.notices, *stated.differences(plan)])
    if instance.logged_days and (options.days != DEFAULT_DAYS or options.correlation):
        tell("Note", "The days are those of the log, so --days and --correlation play no part.")
    if not plan.feasible:
        tell("Note", f"{verdict(plan)} fvrptw check says why.")
    elif options.json and is_qualified(plan):
        tell("Note", verdict(plan))
    if not instance.is_fuzzy:
        tell("Note", "The times are crisp, so every day is the same; --spread makes them fuzzy.")
    settings = _pick(options, ("days", "correlation", "seed", "threads"))
    simulation = simulate(stated.as_promised(plan), **settings)
    answer = simulation_document(simulation)
    output(json.dumps(answer) + "\n" if options.json else simulation_text(plan, simulation))
    return OK


def _learn(options: Namespace) -> int:
    from fvrptw_fast.api.learning import lesson_from
    from fvrptw_fast.formats.tables.files.seal import check_untouched
    from fvrptw_fast.learning.lesson import held_out_fit
    from fvrptw_fast.report.lesson import lesson_document, lesson_text, save_lesson_picture

    _check_outputs(options, options.out, [*INSTANCE_ENDINGS, *_PICTURES])
    paths = list(map(as_path, options.out))
    for path in paths:
        check_untouched(path)
    lesson = lesson_from(_read(options, options.instance, trips=None), options.trips)
    _notify(lesson.notices)
    fit = held_out_fit(lesson)
    for path in paths:
        if path.suffix.lower() in _PICTURES:
            with replacing(path) as file:
                save_lesson_picture(lesson, file, path.suffix.lower()[1:])
        else:
            _notify(write_with_notices(lesson.instance, path))
    output(
        json.dumps(lesson_document(lesson, fit)) + "\n"
        if options.json
        else lesson_text(lesson, fit)
    )
    return OK


def _compare(options: Namespace) -> int:
    settings = _pick(options, ("alpha", "arithmetic", "restarts", "rcl_size", "seed"))
    instances = [_read(options, path) for name in options.instance for path in matching(name)]
    return compare(instances, settings, options.repeats, as_json=options.json)


def _convert(options: Namespace) -> int:
    from fvrptw_fast.formats.tables.files.seal import check_untouched

    _check_outputs(options, [options.out], INSTANCE_ENDINGS)
    check_untouched(as_path(options.out))
    instance = _read(options, options.instance)
    if options.alpha is not None:
        instance = replace(instance, alpha=confidence(options.alpha, option("alpha")))
    _notify(write_with_notices(instance, as_path(options.out)))
    return OK


def _inspect(options: Namespace) -> int:
    from fvrptw_fast.cli.inspect import inspect

    return inspect(options, _pick(options, READING))


def _serve(options: Namespace) -> int:
    from fvrptw_fast.cli.serve import serve

    return serve(options)


def _sweep(options: Namespace) -> int:
    from fvrptw_fast.api.sweeping import sweep
    from fvrptw_fast.report.summaries import sweep_text
    from fvrptw_fast.sweeps.grid import Variants

    instances = [
        Variants(_read(options, path, spread=spread) for spread in options.spread or [None])
        for name in options.instance
        for path in matching(name)
    ]
    for variants in instances:
        _note_if_crisp(variants[0])
    if options.scheduler:  # Dask logs a traceback for each failure that we explain ourselves
        logging.disable()
    try:
        table = sweep(
            instances,
            **_pick(options, _SEARCH),
            out=options.out,
            scheduler=options.scheduler,
            wait=options.wait,
            force_gap=options.force_gap,
            progress=True,
        )
    except KeyboardInterrupt:
        tell("Note", f"Interrupted. The same command runs what is missing from {options.out}.")
        return INTERRUPTED
    finally:
        logging.disable(logging.NOTSET)
    _notify(table.notices)
    output(
        json.dumps(table, indent=1) + "\n" if options.json else sweep_text(table, Path(options.out))
    )
    return OK


def _report(options: Namespace) -> int:
    from fvrptw_fast.api.reporting import write_report

    page = write_report(options.folder, options.out)
    output(f"The report is {printable(str(page))}, with its tables and figures beside it.\n")
    return OK


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "solve": _solve,
    "replan": _replan,
    "check": _check,
    "simulate": _simulate,
    "learn": _learn,
    "compare": _compare,
    "convert": _convert,
    "inspect": _inspect,
    "sweep": _sweep,
    "report": _report,
    "serve": _serve,
}
