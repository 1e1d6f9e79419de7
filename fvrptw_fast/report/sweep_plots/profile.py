"""The performance profile, which compares searches over many problems."""

import math
from collections.abc import Iterable
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes

from fvrptw_fast.display.wording import counted
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.report.figures import LINE_STYLES, add_note, axes_or_new, use_log_scale
from fvrptw_fast.report.sweep_plots.choice import MOST_SETTINGS, checked_rows, setting_label
from fvrptw_fast.sweeps.statistics import SEARCH, grouped, performance_ratios, without_proofs
from fvrptw_fast.sweeps.table import Row

_LOGARITHMIC_FROM = 4  # the largest ratio


def plot_performance_profile(
    table: Iterable[Row], ax: Axes | None = None, *, value: str = "cost"
) -> Axes:
    """Draw the share of problems on which each search is within a factor of the best.

    This is the profile of Dolan and Moré (2002). A problem is an instance at one spread, arithmetic
    and alpha. A search is a method other than "optimal", with its greedy function and its RCL. Its
    figure is the mean over its seeds, and it fails on a problem if any of them has no value.

    Parameters
    ----------
    table : Sweep or iterable of dict
        A sweep, or any choice of its rows. Only problems that every search was run on count.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.
    value : str, default "cost"
        The column to compare, such as "seconds_to_target". Lower is better.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If there is no such column of numbers, or the searches have no problem in common.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> table = fv.sweep("bakery", method=["paper", "vnd"], alpha=[0.5, 0.9], restarts=20)
    >>> fv.plot_performance_profile(table).get_title()
    'Performance profile of cost, on 2 problems'
    """
    rows = without_proofs(checked_rows(table))
    ratios = performance_ratios(rows, value)
    if not (problems := len(next(iter(ratios.values())))):
        raise InputError("no problem was given to every search; pick rows that share some")
    ax = axes_or_new(ax)
    largest = _largest(ratios.values())
    ranked = sorted(ratios, key=lambda search: fmean(np.minimum(ratios[search], largest + 0.01)))
    last = 1 + 1.05 * (_largest(ratios[search] for search in ranked[:MOST_SETTINGS]) - 1 or 0.01)
    examples = grouped(rows, SEARCH)
    for index, search in enumerate(ranked[:MOST_SETTINGS]):
        ordered = np.sort(ratios[search])
        factors = np.unique([1, *ordered[ordered < math.inf], last])
        shares = np.searchsorted(ordered, factors, "right") / problems
        label = setting_label(examples[search][0])
        ax.plot(factors, shares, LINE_STYLES[index % 4], drawstyle="steps-post", label=label)
    if last > _LOGARITHMIC_FROM:
        use_log_scale(ax)
    else:
        ax.ticklabel_format(useOffset=False)
    ax.set(xlabel="factor of the best", ylabel="share of problems within it", ylim=(0, 1.02))
    ax.legend(fontsize=8, loc="lower right")
    ax.grid(alpha=0.3)
    if len(ranked) > MOST_SETTINGS:
        add_note(ax, f"These are the best {MOST_SETTINGS} of {len(ranked):,} searches.")
    ax.set_title(f"Performance profile of {value}, on {counted(problems, 'problem')}")
    return ax


def _largest(ratios: Iterable[list[float]]) -> float:
    return max((ratio for each in ratios for ratio in each if ratio < math.inf), default=1)
