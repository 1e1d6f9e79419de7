"""The row of results for one combination."""

import re

import numpy as np

from fvrptw_fast.model.options import DEFAULT_DAYS
from fvrptw_fast.model.plan import History, Plan, Result, longest_duration
from fvrptw_fast.model.version import __version__
from fvrptw_fast.search.greedy import DEFAULT
from fvrptw_fast.search.log import TARGET_SLACK
from fvrptw_fast.sweeps.grid import Combination
from fvrptw_fast.sweeps.manifest import Manifest
from fvrptw_fast.sweeps.table import Row, Store

_QUANTILES = {
    "best": 0,
    "q05": 0.05,
    "q25": 0.25,
    "median": 0.5,
    "q75": 0.75,
    "q95": 0.95,
    "worst": 1,
}
# The columns that rows of earlier releases lack, with their values there.
_ADDED_LATER = {
    "greedy": DEFAULT,
    "target": None,
    "seconds_to_target": None,
    "days_on_time": None,
    "longest_duration": None,
}
# As in Solomon's R101, Gehring and Homberger's RC2_10_3, and Li and Lim's LC101.
_CLASS = re.compile(r"(L?(?:RC|R|C)[12])(?:\d\d|_\d+_\d+)(?![a-z\d])", re.IGNORECASE)


def row_of(combination: Combination, result: Result) -> Row:
    """Return the row for a finished combination, as it is stored."""
    settings = combination.settings
    plan = result.plan
    complete = result.restart_costs[np.isfinite(result.restart_costs)]
    statistics: Row = dict.fromkeys(["mean", "std", *_QUANTILES])
    if len(complete):
        statistics |= zip(
            _QUANTILES, np.quantile(complete, list(_QUANTILES.values())).tolist(), strict=True
        )
        statistics |= {"mean": float(complete.mean()), "std": float(complete.std())}
    return {
        "instance": combination.label,
        "method": settings.method,
        "alpha": plan.alpha,
        "rcl_size": settings.rcl_size,
        "rcl_threshold": settings.rcl_threshold,
        "seed": settings.seed,
        "spread": None,  # the manifest has this, and the instance's own label
        "arithmetic": plan.arithmetic,
        "objective": settings.objective,
        "engine": settings.engine,
        "time_limit": settings.time_limit,
        "restarts": result.restarts,
        "iterations": result.iterations,
        "feasible": plan.feasible,
        "proven": result.proven,
        "cost": plan.cost,
        "distance": plan.distance,
        "vehicles": len(plan.routes),
        "credibility": plan.credibility,
        "unserved": len(plan.unserved),
        "skipped": len(plan.skipped),
        "failed_restarts": result.failed_restarts,
        **statistics,
        "best_known": None,
        "gap_percent": None,
        "seconds": result.seconds,
        "restarts_per_second": result.restarts / result.seconds,
        "version": __version__,
        "key": combination.key,
        "greedy": settings.greedy.name if settings.greedy else DEFAULT,
        "target": settings.target,
        "seconds_to_target": seconds_to(settings.target, result.history) if plan.feasible else None,
        "days_on_time": days_on_time(plan) if plan.feasible else None,
        "longest_duration": longest_duration(plan),
    }


def seconds_to(target: float | None, history: History) -> float | None:
    """Return when a search first reached the target, or None if it never did."""
    hits = [] if target is None else history.seconds[history.cost <= target * TARGET_SLACK]
    return float(hits[0]) if len(hits) else None


def days_on_time(plan: Plan) -> float:
    """Return the share of days with nobody late, as `simulate` gives it by default."""
    from fvrptw_fast.search.replay import replay  # imports Numba

    days = DEFAULT_DAYS if plan.instance.is_fuzzy else 1
    return replay(plan, days, correlation=0.0, seed=0, threads=1).days_on_time


def class_of(name: str) -> str | None:
    """Return the class that an instance's name shows, such as "RC1", or else None."""
    named = _CLASS.match(name)
    return named[1].upper() if named else None


def stored_rows(store: Store, manifest: Manifest) -> list[Row]:
    """Return the rows as they are stored, in which `instance` is the name of the case."""
    return [row for key in manifest.keys if (row := store.row(key))]


def finished_rows(store: Store, manifest: Manifest) -> list[Row]:
    """Return the rows for the user, with their gaps. Those of the last command come first.

    A proven optimum counts as the best known cost of its problem.
    """
    rows = stored_rows(store, manifest)
    optima = {
        _problem_of(row): row["cost"]
        for row in rows
        if row.get("proven") and row["feasible"] and row["objective"] == "cost"
    }
    finished = []
    for stored in rows:
        problem = _problem_of(stored)
        row = _with_gap(stored, optima.get(problem, manifest.best_known_at(*problem)))
        row |= manifest.cases.get(row["instance"], {"spread": None})
        row |= {name: row.get(name, value) for name, value in _ADDED_LATER.items()}
        finished.append(row | {"class": class_of(row["instance"])})
    return finished


def _problem_of(row: Row) -> tuple[str, float]:
    return row["instance"], row["alpha"]


def _with_gap(row: Row, best_known: float | None) -> Row:
    gap = 100 * (row["cost"] / best_known - 1) if best_known and row["feasible"] else None
    return row | {"best_known": best_known, "gap_percent": gap}
