"""The heat map of alpha against the RCL, with a panel for each method and greedy function."""

import math
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.patches import Rectangle

from fvrptw_fast.display.wording import cost_text
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.report.figures import add_note, axes_or_new, literal
from fvrptw_fast.report.summaries import method_text, standing
from fvrptw_fast.report.sweep_plots.choice import (
    Spread,
    chosen_case,
    rcl_order,
)
from fvrptw_fast.sweeps.statistics import Gaps, grouped, without_proofs
from fvrptw_fast.sweeps.table import Row

MOST_TICKS = 20
MOST_LABELLED_CELLS = 120
MOST_FAILURES = 0.5  # beyond this share, the mean of the rest says too little to get a colour


class _Cell(NamedTuple):
    """What is shown of the runs of one setting at one alpha."""

    text: str
    value: float  # which decides its colour; NaN if all failed
    failed: float  # as a share


class _Panel(NamedTuple):
    """The cells of one method and greedy function."""

    title: str
    columns: list[str]  # the label of each RCL
    cells: dict[tuple[int, int], _Cell]  # by row and column
    values: Floats  # NaN where a cell has no colour


def plot_heatmap(
    table: Iterable[Row],
    ax: Axes | None = None,
    *,
    instance: str | None = None,
    spread: Spread = None,
    arithmetic: str | None = None,
) -> Axes:
    """Draw the best cost and the mean cost of a restart, by alpha and RCL.

    Each method and greedy function gets a panel. The colours compare one method's means within each
    alpha. The means are of the restarts that served everyone, so a cell where some did not is
    hatched and gives their share. One where most failed has no colour.

    Parameters
    ----------
    table : Sweep or iterable of dict
        A sweep, or any choice of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.
    instance : str, optional
        The name of the instance to show. The default is the first.
    spread : sequence of float or str, optional
        The spread to show, as three factors or as the rows have it. "none" picks the times as they
        were given. The default is the first, and the picture says so if there are others.
    arithmetic : str, optional
        The arithmetic to show. The default is the first, as with the spread.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the first panel. Any others share its place in the figure.

    Raises
    ------
    InputError
        If there is no row to draw, or the sweep lacks what a keyword asks for.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> table = fv.sweep("zheng-liu-18", method="paper", alpha=[0.5, 0.9], restarts=50)
    >>> fv.plot_heatmap(table).get_title()
    'zheng-liu-18: best cost, with the mean below'
    """
    case = chosen_case(table, instance, spread, arithmetic)
    panels = _draw(ax, case.rows, _cell_of_one_case, "restarts' mean, % above least")
    if len(panels) == 1:
        return case.titled(panels[0], "best cost, with the mean below")
    for panel in panels:
        panel.set_title(f"{case.name}: {panel.get_title()}", size=10)
    for note in filter(None, ["Best cost, with the mean of restarts below.", case.note]):
        add_note(panels[-1], note)
    return panels[0]


def plot_gaps(rows: Sequence[Row], ax: Axes) -> None:
    """Draw the mean gap of the runs' best plans over all instances, by alpha and RCL."""
    gaps = Gaps(rows)

    def cell_of(runs: Sequence[Row]) -> _Cell:
        failed, mean = gaps.standing(runs)
        return _Cell(f"{mean:.2f}", mean, failed)

    _draw(ax, without_proofs(rows), cell_of, "mean gap in %", within_alpha=False)


def _cell_of_one_case(runs: Sequence[Row]) -> _Cell:
    feasible = [row for row in runs if row["feasible"]]
    if not feasible:
        return _Cell("", math.nan, 1.0)
    best = min(feasible, key=lambda row: standing([row]))["cost"]
    mean = fmean(map(_mean_cost, feasible))
    restarts = sum(row["restarts"] for row in runs)
    failed = sum(row["failed_restarts"] for row in runs if not row.get("proven"))
    text = "\n".join(cost_text(round(cost, 1)) for cost in (best, mean))
    return _Cell(text, mean, failed / max(restarts, 1))


def _mean_cost(row: Row) -> float:
    """Return the mean cost of the row's restarts, or its own cost if that is proven."""
    return float(row["cost"] if row.get("proven") or row["mean"] is None else row["mean"])


def _draw(
    ax: Axes | None,
    rows: Sequence[Row],
    cell_of: Callable[[Sequence[Row]], _Cell],
    legend: str,
    *,
    within_alpha: bool = True,
) -> list[Axes]:
    """Draw a panel for each method and greedy function, and return them."""
    alphas = sorted({row["alpha"] for row in rows})
    methods = [_panels_of(runs, alphas, cell_of) for runs in grouped(rows, ["method"]).values()]
    axes = _split(ax, sum(map(len, methods)))
    free = iter(axes)
    for panels in methods:
        values = [panel.values for panel in panels]
        if within_alpha:
            least = np.fmin.reduce(np.hstack(values), axis=1, keepdims=True)
            values = [100 * (each - least) / np.where(least > 0, least, 1) for each in values]
        known = [value for each in values for value in each[np.isfinite(each)]]
        low = min(known, default=0)
        scale = Normalize(low, max(known) if known and max(known) > low else low + 1)
        for panel, colours in zip(panels, values, strict=True):
            _draw_panel(next(free), panel, alphas, colours, scale, legend)
    return axes


def _panels_of(
    rows: Sequence[Row], alphas: list[float], cell_of: Callable[[Sequence[Row]], _Cell]
) -> list[_Panel]:
    """Return a panel for each greedy function of one method."""
    panels = []
    for runs in grouped(rows, ["greedy"]).values():
        lists = list(grouped(sorted(runs, key=rcl_order), ["rcl_size", "rcl_threshold"]).items())
        cells = {
            (alphas.index(alpha), column): cell_of(seeds)
            for column, (_, group) in enumerate(lists)
            for (alpha,), seeds in grouped(group, ["alpha"]).items()
        }
        values = np.full((len(alphas), len(lists)), np.nan)
        for place, cell in cells.items():
            values[place] = cell.value if cell.failed <= MOST_FAILURES else np.nan
        labels = [f"t={threshold}" if size is None else str(size) for (size, threshold), _ in lists]
        panels.append(_Panel(literal(method_text(runs[0]), 40), labels, cells, values))
    return panels


def _split(ax: Axes | None, count: int) -> list[Axes]:
    """Return so many axes in the place of these, or else in a new figure."""
    across, down = _panel_grid(count)
    first = axes_or_new(ax, *figure_size(count))
    if count == 1:
        return [first]
    left, bottom, right, top = first.get_position().extents
    place = first.get_subplotspec()  # axes that were placed by hand have none
    place = place or first.figure.add_gridspec(left=left, bottom=bottom, right=right, top=top)[0]
    room: Any = {} if first.figure.figure.get_layout_engine() else {"wspace": 0.3, "hspace": 0.4}
    grid = place.subgridspec(down, across, **room)
    first.set_subplotspec(grid[0])
    return [first, *(first.figure.add_subplot(grid[k]) for k in range(1, count))]


def _panel_grid(count: int) -> tuple[int, int]:
    """Return how many panels stand side by side, and how many above each other."""
    across = math.ceil(math.sqrt(count))
    return across, math.ceil(count / across)


def figure_size(count: int) -> tuple[float, float]:
    """Return the inches that a figure with so many panels needs."""
    across, down = _panel_grid(count)
    return max(7.5, 5.0 * across), max(5.0, 3.8 * down)


def _draw_panel(
    ax: Axes, panel: _Panel, alphas: list[float], colours: Floats, scale: Normalize, legend: str
) -> None:
    shades = colormaps["viridis"].with_extremes(bad="0.92")
    image = ax.imshow(colours, origin="lower", aspect="auto", cmap=shades, norm=scale)
    if np.isfinite(colours).any():
        ax.figure.colorbar(image, ax=ax, label=legend)
    for (y, x), cell in panel.cells.items():
        if cell.failed:
            hatching: Any = {"hatch": "//", "fill": False, "edgecolor": "0.6", "linewidth": 0}
            ax.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, **hatching))
        if colours.size <= MOST_LABELLED_CELLS:
            colour = "white" if scale(colours[y, x]) <= 0.55 else "black"
            backing = {"color": shades(scale(colours[y, x])), "pad": 1}  # hides the hatching
            ax.text(
                x, y, _label(cell), ha="center", va="center", size=8, color=colour, bbox=backing
            )

    levels = [f"{alpha:g}" for alpha in alphas]
    for set_ticks, names in ((ax.set_xticks, panel.columns), (ax.set_yticks, levels)):
        step = math.ceil(len(names) / MOST_TICKS)
        set_ticks(range(0, len(names), step), names[::step])
    has_thresholds = any(label.startswith("t=") for label in panel.columns)
    ax.set(xlabel="RCL size or threshold (t)" if has_thresholds else "RCL size", ylabel="alpha")
    ax.set_title(panel.title)


def _label(cell: _Cell) -> str:
    if math.isnan(cell.value):
        return "none"
    if not cell.failed:
        return cell.text
    share = min(max(round(100 * cell.failed), 1), 99)  # neither none nor all
    return f"{cell.text}\n{share}% failed"
