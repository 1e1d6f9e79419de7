"""The pictures that have a curve for each setting, at one alpha."""

import math
from collections.abc import Collection, Iterable
from numbers import Real
from statistics import median_high
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from fvrptw_fast.display.wording import cost_text, counted
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, real_number, shown
from fvrptw_fast.model.options import DEFAULT_ALPHA
from fvrptw_fast.report.figures import LINE_STYLES, add_note, axes_or_new, use_log_scale
from fvrptw_fast.report.sweep_plots.choice import (
    MOST_SETTINGS,
    Spread,
    chosen_case,
    say_nothing_holds,
    setting_label,
    setting_order,
)
from fvrptw_fast.search.settings import GRASP_METHODS
from fvrptw_fast.sweeps.rows import seconds_to
from fvrptw_fast.sweeps.statistics import SEARCH, grouped
from fvrptw_fast.sweeps.table import Row, Sweep

MOST_SEEDS = 200  # histories read for one setting
MOST_COSTS = 200_000  # restarts read for one setting
TARGET_QUANTILE = 0.02


class _Trials(NamedTuple):
    """A setting's curve of the time to a target."""

    times: Floats
    chances: Floats
    text: str  # on how many trials there were
    drawstyle: str


def _least_cost(row: Row) -> float:
    return float(row["best"]) if row["feasible"] and row["best"] is not None else math.inf


def _restart_costs(rows: Sweep, group: list[Row]) -> Floats:
    """Return the restart costs of a setting's seeds. Of very many, each seed gives its first."""
    most = MOST_COSTS // len(group) + 1
    costs = np.concatenate([rows.restart_costs(row)[:most] for row in group])
    if np.isfinite(costs).any():
        return costs
    # Only later restarts served everyone, and a curve needs at least one that did.
    return np.concatenate([rows.restart_costs(row) for row in group])


def plot_convergence(
    table: Iterable[Row],
    ax: Axes | None = None,
    *,
    instance: str | None = None,
    alpha: float | None = None,
    spread: Spread = None,
    arithmetic: str | None = None,
) -> Axes:
    """Draw the best cost so far against time, for each of the best settings.

    Each line is the mean over the seeds, and the band round it is their range.

    Parameters
    ----------
    table : Sweep or iterable of dict
        A sweep, or any choice of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.
    instance : str, optional
        The name of the instance to show. The default is the first.
    alpha : float, optional
        The alpha to show. The default is the one nearest to 0.9.
    spread : sequence of float or str, optional
        The spread to show, as three factors or as the rows have it. "none" picks the times as they
        were given. The default is the first, and the picture says so if there are others.
    arithmetic : str, optional
        The arithmetic to show. The default is the first, as with the spread.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If there is no row to draw, or the sweep lacks what a keyword asks for.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> table = fv.sweep("zheng-liu-18", method="paper", alpha=[0.5, 0.9], restarts=50)
    >>> fv.plot_convergence(table).get_title()
    'zheng-liu-18: convergence at alpha 0.9'
    """
    case = chosen_case(table, instance, spread, arithmetic)
    rows = case.rows
    ax = axes_or_new(ax)
    alpha, groups = _best_settings(ax, rows, alpha)
    for index, group in enumerate(groups):
        name = setting_label(group[0])
        complete = [row for row in group if row["feasible"]]
        histories = [history for row in complete[:MOST_SEEDS] if len(history := rows.history(row))]
        failures = f" ({counted(len(group) - len(complete), 'seed')} failed)"
        label = name if len(complete) == len(group) else name + failures
        if histories:
            first = max(history.seconds[0] for history in histories)
            times = np.geomspace(first, max(first, *(row["seconds"] for row in group)), 200)
            times = times.clip(first)
            costs = np.array(
                [h.cost[np.searchsorted(h.seconds, times, "right") - 1] for h in histories]
            )
            (line,) = ax.plot(times, costs.mean(axis=0), LINE_STYLES[index % 4], label=label)
            ax.fill_between(
                times, costs.min(axis=0), costs.max(axis=0), color=line.get_color(), alpha=0.15
            )
    if ax.lines:
        use_log_scale(ax)
        ax.legend(fontsize=8)
    else:
        say_nothing_holds(ax)
    ax.set(xlabel="seconds", ylabel="best cost so far")
    ax.grid(alpha=0.3)
    return case.titled(ax, f"convergence at alpha {alpha:g}")


def plot_restart_costs(
    table: Iterable[Row],
    ax: Axes | None = None,
    *,
    instance: str | None = None,
    alpha: float | None = None,
    spread: Spread = None,
    arithmetic: str | None = None,
) -> Axes:
    """Draw the distribution of the restarts' costs, for each of the best settings.

    Parameters
    ----------
    table : Sweep or iterable of dict
        A sweep, or any choice of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.
    instance : str, optional
        The name of the instance to show. The default is the first.
    alpha : float, optional
        The alpha to show. The default is the one nearest to 0.9.
    spread : sequence of float or str, optional
        The spread to show, as three factors or as the rows have it. "none" picks the times as they
        were given. The default is the first, and the picture says so if there are others.
    arithmetic : str, optional
        The arithmetic to show. The default is the first, as with the spread.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If there is no row to draw, or the sweep lacks what a keyword asks for.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> table = fv.sweep("zheng-liu-18", method="paper", alpha=[0.5, 0.9], restarts=50)
    >>> fv.plot_restart_costs(table).get_title()
    'zheng-liu-18: restart costs at alpha 0.9'
    """
    case = chosen_case(table, instance, spread, arithmetic)
    rows = case.rows
    ax = axes_or_new(ax)
    alpha, groups = _best_settings(ax, rows, alpha)
    levels = np.linspace(0, 1, 400)
    for index, group in enumerate(groups):
        name = setting_label(group[0])
        costs = _restart_costs(rows, group)
        complete = costs[np.isfinite(costs)]
        shares = levels * len(complete) / len(costs)
        curve = np.quantile(complete, levels, method="inverted_cdf")
        ax.plot(curve, shares, LINE_STYLES[index % 4], label=name)
    if groups:
        ax.legend(fontsize=8)
    else:
        say_nothing_holds(ax)
    ax.set(xlabel="cost", ylabel="share of restarts at this cost or less", ylim=(0, 1.02))
    ax.grid(alpha=0.3)
    return case.titled(ax, f"restart costs at alpha {alpha:g}")


def plot_time_to_target(
    table: Iterable[Row],
    ax: Axes | None = None,
    *,
    instance: str | None = None,
    alpha: float | None = None,
    target: float | None = None,
    spread: Spread = None,
    arithmetic: str | None = None,
) -> Axes:
    """Draw the chance of reaching a cost within a time (Aiex, Resende and Ribeiro, 2007).

    For "paper" and "vnd", the restarts from one hit to the next make one trial. The restarts of
    "ruin" are few and may build on each other, so there each seed is a trial, whether or not it
    reaches the target.

    Parameters
    ----------
    table : Sweep or iterable of dict
        A sweep, or any choice of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.
    instance : str, optional
        The name of the instance to show. The default is the first.
    alpha : float, optional
        The alpha to show. The default is the one nearest to 0.9.
    target : float, optional
        The cost to reach. The default is the sweep's own target. Failing that, it is what the best
        2% of the restarts of "paper" and "vnd" reach, or else the median of the runs' best costs.
    spread : sequence of float or str, optional
        The spread to show, as three factors or as the rows have it. "none" picks the times as they
        were given. The default is the first, and the picture says so if there are others.
    arithmetic : str, optional
        The arithmetic to show. The default is the first, as with the spread.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If there is no row to draw, or the sweep lacks what a keyword asks for.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> table = fv.sweep("zheng-liu-18", method="paper", alpha=[0.5, 0.9], restarts=50)
    >>> fv.plot_time_to_target(table, target=400).get_title()
    'zheng-liu-18: time to cost 400.0 at alpha 0.9'
    """
    case = chosen_case(table, instance, spread, arithmetic)
    rows = case.rows
    if target is not None:
        target = real_number("target", target, infinite=True)
    ax = axes_or_new(ax)
    alpha, groups = _best_settings(ax, rows, alpha)
    if not groups:
        say_nothing_holds(ax)
        return case.titled(ax, "time to target")
    if target is None:
        target = _usual_target(rows, groups)
    for index, group in enumerate(groups):
        name = setting_label(group[0])
        if group[0]["method"] in GRASP_METHODS:
            trials = _trials_of_restarts(rows, group, target)
        else:
            trials = _trials_of_runs(rows, group, target)
        every = len(trials.times) // 400 + 1
        ax.plot(
            trials.times[::every],
            trials.chances[::every],
            LINE_STYLES[index % 4],
            drawstyle=trials.drawstyle,
            marker="o" if len(trials.times) < 20 else "",
            label=f"{name} ({trials.text})",
        )
    if any(np.size(line.get_xdata()) for line in ax.lines):
        use_log_scale(ax)
    ax.set(xlabel="seconds", ylabel="chance of having reached it", ylim=(0, 1.02))
    ax.legend(fontsize=8)
    ax.grid(alpha=0.3)
    return case.titled(ax, f"time to cost {cost_text(target)} at alpha {alpha:g}")


def _usual_target(rows: Sweep, groups: Collection[list[Row]]) -> float:
    """Return the sweep's own target, or else a cost that is hard to reach and yet often reached."""
    runs = [row for group in groups for row in group if row["feasible"]]
    if own := [row["target"] for row in runs if row.get("target") is not None]:
        return float(own[0])
    many = [_restart_costs(rows, group) for group in groups if group[0]["method"] in GRASP_METHODS]
    if not many:
        return float(median_high(row["cost"] for row in runs))
    costs = np.concatenate(many)
    return float(np.quantile(costs[np.isfinite(costs)], TARGET_QUANTILE, method="inverted_cdf"))


def _trials_of_restarts(rows: Sweep, group: list[Row], target: float) -> _Trials:
    """Take the restarts from one hit to the next for a trial, at their mean pace."""
    hits = np.flatnonzero(_restart_costs(rows, group) <= target + 1e-9)
    pace = sum(row["seconds"] for row in group) / sum(row["restarts"] for row in group)
    times = np.sort(np.diff(hits, prepend=-1)) * pace
    chances = (np.arange(len(times)) + 0.5) / max(len(times), 1)
    return _Trials(
        times, chances, counted(len(times), "trial") if len(times) else "never", "default"
    )


def _trials_of_runs(rows: Sweep, group: list[Row], target: float) -> _Trials:
    """Take each seed for a trial. One that never reaches the target keeps the curve below 1."""
    firsts = (seconds_to(target + 1e-9, rows.history(row)) for row in group if row["feasible"])
    times = np.sort([seconds for seconds in firsts if seconds is not None])
    chances = np.arange(1, len(times) + 1) / len(group)
    return _Trials(times, chances, f"{len(times):,} of {counted(len(group), 'run')}", "steps-post")


def _best_settings(ax: Axes, rows: Sweep, alpha: float | None) -> tuple[float, list[list[Row]]]:
    """Return the alpha to show, and the rows of each of the best settings at it.

    The axes get a note on how many settings that leaves out.
    """
    alphas = sorted({row["alpha"] for row in rows})
    if alpha is None:
        alphas = sorted({row["alpha"] for row in rows if row["feasible"]}) or alphas
        alpha = min(alphas, key=lambda level: abs(level - DEFAULT_ALPHA))
    elif not isinstance(alpha, Real) or alpha not in alphas:
        raise InputError(f"alpha is {shown(alpha)}; the sweep has {', '.join(map(shown, alphas))}")
    groups = grouped(sorted((r for r in rows if r["alpha"] == alpha), key=setting_order), SEARCH)
    least = {search: min(map(_least_cost, group)) for search, group in groups.items()}
    ranked = sorted(
        (search for search in groups if least[search] < math.inf), key=least.__getitem__
    )
    best = [group for search, group in groups.items() if search in ranked[:MOST_SETTINGS]]
    if others := len(groups) - len(best):
        add_note(ax, f"Left out, as worse or without a plan: {counted(others, 'setting')}.")
    return alpha, best
