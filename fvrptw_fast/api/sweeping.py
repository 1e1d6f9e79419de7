"""`sweep`: check everything, run what is missing, then write the table and the pictures."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from typing import Any

from fvrptw_fast.api.reading import read
from fvrptw_fast.display.wording import in_a_sentence
from fvrptw_fast.formats.files import PathLike, as_path, matching
from fvrptw_fast.model.errors import InputError, flag, located, one_of, real_number, shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import ARITHMETICS, option
from fvrptw_fast.search.greedy import GreedyFunction
from fvrptw_fast.search.settings import Auto, checked_threads
from fvrptw_fast.sweeps.cluster import connected
from fvrptw_fast.sweeps.grid import (
    Case,
    Combination,
    Variants,
    axes_of,
    cases_of,
    combinations,
    greedy_functions_in,
    labels_for,
    spreads_of,
    targets_of,
    values_of,
)
from fvrptw_fast.sweeps.manifest import Manifest
from fvrptw_fast.sweeps.provenance import call_text, run_record, this_machine
from fvrptw_fast.sweeps.reference import gap_notices, reference_for
from fvrptw_fast.sweeps.rows import finished_rows, stored_rows
from fvrptw_fast.sweeps.running import run_missing
from fvrptw_fast.sweeps.store import Folder, locked
from fvrptw_fast.sweeps.table import MemoryStore, Row, Sweep


def sweep(
    instances: Instance | PathLike | Iterable[Instance | PathLike | Variants],
    *,
    alpha: float | Iterable[float] | None = None,
    method: str | Iterable[str] | None = None,
    rcl_size: int | Auto | Iterable[int | Auto] | None = None,
    rcl_threshold: float | Auto | Iterable[float | Auto] | None = None,
    seed: int | Iterable[int] = 0,
    arithmetic: str | Iterable[str] | None = None,
    spread: Sequence[float] | Iterable[Sequence[float] | None] | None = None,
    objective: str = "cost",
    restarts: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    engine: str = "numba",
    out: PathLike | None = None,
    scheduler: Any = None,
    progress: bool | Callable[[float], object] = False,
    force_gap: bool = False,
    wait: float | None = None,
    greedy: str | GreedyFunction | Iterable[str | GreedyFunction] | None = None,
    target: float | Mapping[str, float] | None = None,
) -> Sweep:
    """Solve every combination of some instances and settings.

    Each of `alpha`, `method`, `rcl_size`, `rcl_threshold`, `greedy`, `seed`, `arithmetic` and
    `spread` takes one value or a list of them. Sizes and thresholds are two kinds of RCL, so their
    counts add up rather than multiply.

    Parameters
    ----------
    instances : Instance, str, path, or an iterable of those
        The problems. A file's name may hold `*` and `?`.
    alpha : float or iterable of float, optional
        The credibilities. The default is each instance's own, or else 0.9.
    method : str or iterable of str, optional
        The methods, as `solve` names them. The default is "ruin".
    rcl_size : int, "auto", or an iterable of those, optional
        The sizes of the restricted candidate list. The default is 3.
    rcl_threshold : float, "auto", or an iterable of those, optional
        The thresholds of the restricted candidate list.
    seed : int or iterable of int, default 0
        The seeds.
    arithmetic : str or iterable of str, optional
        "triangular", "exact" or both. The default is the first, unless an instance has traffic.
    spread : sequence of three floats, or an iterable of those, optional
        The factors that make crisp times fuzzy. None in a list leaves the times as they are.
    objective : {"cost", "vehicles", "balance"}, default "cost"
        With "vehicles", fewer vehicles count before a lower cost. With "balance", a shorter
        duration of the longest route does.
    restarts : int, optional
        How many restarts each combination runs.
    iterations : int, optional
        How many steps each restart of "ruin" takes.
    time_limit : float, optional
        The seconds for each combination, which then gets one thread.
    threads : int, optional
        How many threads to use on this machine. The default is one for each core.
    engine : {"numba", "python"}, default "numba"
        "python" runs "paper" in plain Python.
    out : str or path, optional
        A folder for the results and the pictures. The same call then runs only what it lacks.
    scheduler : str or distributed.Client, optional
        The address of a Dask scheduler, or a client, on whose workers to run.
    progress : bool or callable, default False
        True shows a progress bar on standard error. A function is called with the share done.
    force_gap : bool, default False
        Whether to give a gap to the .sol file beside an instance, even where the problem that is
        solved is not the file's own.
    wait : float, optional
        The seconds to wait for the scheduler, and for a worker.
    greedy : str, callable or iterable of them, optional
        The greedy functions for "paper" and "vnd", as `solve` takes them. In the rows, a function
        goes by its `__name__`.
    target : float or mapping, optional
        Each search ends at its first complete plan that costs no more than this. A mapping has a
        cost for each instance, by its name.

    Returns
    -------
    Sweep
        A row for each combination.

    Raises
    ------
    InputError
        If an instance or a keyword is bad, the folder holds another sweep, or the cluster fails.
    KeyboardInterrupt
        After Ctrl-C, once the finished combinations have been kept.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> table = fv.sweep("zheng-liu-18-tight", method="paper", alpha=[0.5, 0.9], restarts=100)
    >>> [(row["alpha"], row["feasible"]) for row in table]
    [(0.5, True), (0.9, True)]
    """
    spreads = spreads_of(spread)
    items = values_of("instances", instances)
    given = [variants for item in items for variants in _variants_of(item, spreads)]
    if arithmetic is None:  # one for all instances, so that their rows can be compared
        has_traffic = any(variants[0].traffic for variants in given)
        arithmetic = "exact" if has_traffic else "triangular"
    arithmetics = [
        one_of(option("arithmetic"), a, ARITHMETICS) for a in values_of("arithmetic", arithmetic)
    ]
    labels = labels_for(variants[0].name for variants in given)
    groups = [cases_of(*pair, arithmetics) for pair in zip(labels, given, strict=True)]
    axes = axes_of(
        alpha=alpha,
        method=method,
        greedy=greedy,
        rcl_size=rcl_size,
        rcl_threshold=rcl_threshold,
        seed=seed,
    )
    shared = {
        "restarts": restarts,
        "iterations": iterations,
        "time_limit": time_limit,
        "engine": engine,
        "objective": objective,
    }
    targets = targets_of(target, labels)
    grid = combinations([case for group in groups for case in group], axes, targets, **shared)
    threads = checked_threads(threads)
    if wait is not None:
        wait = real_number(option("wait"), wait, infinite=True)
    if not callable(progress):
        flag(option("progress"), progress)
    force_gap = flag(option("force_gap"), force_gap)
    _compile_greedy_functions(grid)
    notices = _caveats(groups)
    others = {
        "spread": spreads,
        "arithmetic": arithmetics,
        "target": target,
        "force_gap": force_gap,
    }
    call = call_text(items, axes | shared | others)

    with ExitStack() as stack:
        cluster = None if scheduler is None else stack.enter_context(connected(scheduler, wait))
        folder = None if out is None else Folder(as_path(out))
        manifest = Manifest(_shared_settings(grid))
        if folder:
            stack.enter_context(locked(folder.path, notices))
            manifest = folder.manifest_for(manifest.settings)
        with located(folder.path) if folder else nullcontext():
            manifest.enter_targets(targets)
            by_label, grid = _enter_cases(manifest, groups, grid)
            for function in greedy_functions_in(grid):
                manifest.enter_greedy(function)
        by_stem = {manifest.stem(label): instance for label, instance in by_label.items()}
        store = folder or MemoryStore(by_stem)
        earlier = stored_rows(store, manifest)
        manifest.enter_keys(combination.key for combination in grid)
        for notice in _enter_references(manifest, by_label, grid, earlier, forced=force_gap):
            notices.add(NoticeKind.LEFT_OUT, notice)
        if folder and {c.key for c in grid} - {row["key"] for row in earlier}:
            manifest.enter_run(run_record(call, cluster.machines() if cluster else this_machine()))
        with _reported(folder, manifest, by_stem) if folder else nullcontext():
            run_missing(by_label, grid, store, threads, cluster, progress)
        return Sweep(finished_rows(store, manifest)[: len(grid)], store, notices)


def _caveats(groups: Sequence[Sequence[Case]]) -> Notices:
    """Return a notice for each instance that has unchecked columns."""
    notices = Notices()
    for case, *_ in groups:
        if names := in_a_sentence([shown(name) for name in case.instance.unchecked]):
            notices.add(NoticeKind.CAVEAT, f"The plans of {case.label} take no account of {names}.")
    return notices


def _compile_greedy_functions(grid: Sequence[Combination]) -> None:
    """Raise an InputError now, before any work, if Numba cannot compile one of them."""
    for function in greedy_functions_in(grid):
        from fvrptw_fast.search.compile.greedy import compiled_function  # imports Numba

        compiled_function(function)


@contextmanager
def _reported(
    folder: Folder, manifest: Manifest, by_stem: Mapping[str, Instance]
) -> Iterator[None]:
    """Write the table of what was finished inside and, if all was finished, the pictures."""
    folder.begin(manifest)
    for stem, instance in by_stem.items():
        folder.keep_instance(stem, instance)
    try:
        yield
    except (KeyboardInterrupt, InputError):
        with suppress(InputError):
            folder.write_results(finished_rows(folder, manifest))
        raise
    from fvrptw_fast.report.sweep_plots import save_sweep_pictures  # imports Matplotlib

    table = Sweep(finished_rows(folder, manifest), folder)
    folder.write_results(table)
    save_sweep_pictures(table, folder.path)


def _enter_cases(
    manifest: Manifest, groups: Sequence[Sequence[Case]], grid: Sequence[Combination]
) -> tuple[dict[str, Instance], list[Combination]]:
    """Return the instances and the grid, under the names that the manifest gives their cases."""
    instances = {}
    name_of = {}
    for group in groups:
        for case, name in zip(group, manifest.enter_cases(group), strict=True):
            instances[name] = case.instance
            name_of[case.full_name] = name
    named = (replace(c, label=name_of[c.label], stem=manifest.stem(name_of[c.label])) for c in grid)
    return instances, list(dict.fromkeys(named))  # two spreads may give the same times


def _enter_references(
    manifest: Manifest,
    instances: Mapping[str, Instance],
    grid: Sequence[Combination],
    earlier: Sequence[Row],
    *,
    forced: bool,
) -> list[str]:
    """Enter the best known costs, for these instances' earlier rows too. Return any notices."""
    chances: defaultdict[str, set[ChanceConstraint]] = defaultdict(set)
    for combination in grid:
        chances[combination.label].add(combination.chance)
    for row in earlier:
        chances[row["instance"]].add(ChanceConstraint(row["alpha"], row["arithmetic"]))
    references = {
        label: reference_for(instance, chances[label], grid[0].settings.objective, forced=forced)
        for label, instance in instances.items()
    }
    for label, reference in references.items():
        manifest.enter_reference(label, reference)
    return list(gap_notices(references))


def _variants_of(
    item: Instance | PathLike | Variants, spreads: Sequence[Sequence[float] | None]
) -> list[Variants]:
    if isinstance(item, Variants):
        return [item]
    if isinstance(item, Instance):
        return [Variants(item.with_spread(each) if each else item for each in spreads)]
    return [Variants(read(path, spread=each) for each in spreads) for path in matching(item)]


def _shared_settings(grid: Sequence[Combination]) -> dict[str, Any]:
    """Return what all combinations in one folder have in common, and its first arithmetic."""
    settings = next(
        (c.settings for c in grid if c.settings.iterations is not None), grid[0].settings
    )
    shared = {
        name: getattr(settings, name) for name in ("restarts", "iterations", "time_limit", "engine")
    }
    return {"arithmetic": grid[0].chance.arithmetic, "objective": settings.objective, **shared}
