"""`sweep`: check everything, run what is missing, then write the table and the pictures."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

from fvrptw_fast.formats.files import PathLike, as_path, matching
from fvrptw_fast.formats.reading import read
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.search.settings import Auto, checked_threads
from fvrptw_fast.sweeps.cluster import connected
from fvrptw_fast.sweeps.grid import Combination, combinations, fingerprint, labelled, values_of
from fvrptw_fast.sweeps.lock import locked
from fvrptw_fast.sweeps.rows import best_known_cost, with_gap
from fvrptw_fast.sweeps.running import run_missing
from fvrptw_fast.sweeps.store import Folder
from fvrptw_fast.sweeps.table import MemoryStore, Sweep


def sweep(
    instances: Instance | PathLike | Iterable[Instance | PathLike],
    *,
    alpha: float | Iterable[float] | None = None,
    method: str | Iterable[str] | None = None,
    rcl_size: int | Auto | Iterable[int | Auto] | None = None,
    rcl_threshold: float | Auto | Iterable[float | Auto] | None = None,
    seed: int | Iterable[int] = 0,
    arithmetic: str = "triangular",
    restarts: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    engine: str = "numba",
    out: PathLike | None = None,
    scheduler: Any = None,
    progress: bool = False,
) -> Sweep:
    """Solve every combination of the instances, methods, alphas, RCLs and seeds.

    With `out`, results and pictures go to that folder, and the same call runs only what is
    missing there. `scheduler` is a Dask scheduler's address or a `Client`. Ctrl-C raises
    KeyboardInterrupt once what is finished has been kept.
    """
    given = values_of("instances", instances)
    by_label = labelled(instance for item in given for instance in _instances_of(item))
    axes = {
        "alpha": alpha,
        "method": method,
        "rcl_size": rcl_size,
        "rcl_threshold": rcl_threshold,
        "seed": seed,
    }
    shared = {
        "restarts": restarts,
        "iterations": iterations,
        "time_limit": time_limit,
        "engine": engine,
    }
    grid = combinations(by_label, axes, arithmetic, **shared)
    threads = checked_threads(threads)
    best_known = {label: best_known_cost(instance) for label, instance in by_label.items()}
    notices: list[str] = []

    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connected(scheduler))
        if out is None:
            memory = MemoryStore()
            run_missing(by_label, grid, memory, threads, client, progress)
            rows = (row for combination in grid if (row := memory.row(combination.key)))
            return Sweep((with_gap(row, best_known[row["instance"]]) for row in rows), memory)

        folder = Folder(as_path(out))
        stack.enter_context(locked(folder.path, notices))
        fingerprints = {label: fingerprint(instance) for label, instance in by_label.items()}
        manifest = folder.manifest_for(_folder_settings(grid), fingerprints)
        grid = [replace(c, stem=manifest.stem(c.label)) for c in grid]
        manifest.enter_keys(combination.key for combination in grid)
        manifest.best_known |= best_known
        folder.begin(manifest)
        try:
            run_missing(by_label, grid, folder, threads, client, progress)
        except (KeyboardInterrupt, InputError):
            with suppress(InputError):
                folder.write_results(folder.table())
            raise
        from fvrptw_fast.report.sweep_plots import save_sweep_pictures

        table = folder.table()
        folder.write_results(table)
        save_sweep_pictures(table, folder.path)
        return Sweep(table[: len(grid)], folder, notices)


def _instances_of(item: Instance | PathLike) -> list[Instance]:
    return [item] if isinstance(item, Instance) else [read(path) for path in matching(item)]


def _folder_settings(grid: Sequence[Combination]) -> dict[str, Any]:
    """What all combinations in one folder have in common."""
    settings = next(
        (c.settings for c in grid if c.settings.iterations is not None), grid[0].settings
    )
    shared = {
        name: getattr(settings, name) for name in ("restarts", "iterations", "time_limit", "engine")
    }
    return {"arithmetic": grid[0].chance.arithmetic, **shared}
