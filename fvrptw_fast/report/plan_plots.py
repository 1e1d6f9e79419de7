"""Draws a plan's map and its timeline with Matplotlib."""

import math
import textwrap
from typing import BinaryIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fvrptw_fast.display.wording import cost_text, counted, printable, time_text
from fvrptw_fast.formats.plan_arguments import PlanLike, as_plan
from fvrptw_fast.formats.verdict import verdict
from fvrptw_fast.model.errors import whole_number
from fvrptw_fast.model.map_points import map_points
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Status, depots_of, path_of
from fvrptw_fast.report.figures import LINE_STYLES, axes_or_new, literal, save
from fvrptw_fast.report.hours import hours_of, longest_and_shortest
from fvrptw_fast.report.layout import (
    SCHEMATIC,
    depot_legs,
    events_of,
    outlook,
    time_span,
    time_ticks,
)

MOST_NAMED = 40  # stops on the map
MOST_IN_LEGEND = 10
MOST_ROWS = 60  # beyond, the timeline has a row for each route instead of each stop
_TITLE_WIDTH = 120  # characters


def plot_routes(plan: PlanLike, ax: Axes | None = None) -> Axes:
    """Draw a map of a plan's routes.

    Without coordinates, the map is laid out from the distances, and says so.

    Parameters
    ----------
    plan : Plan, Result or dict
        The plan. A dict must come from `Sweep.plan`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If `plan` is no plan.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.plot_routes(fv.evaluate(fv.example(), [[5, 4, 3]])).get_title()
    'zheng-liu-18: cost 88.0, 1 route'
    """
    plan = as_plan(plan)
    ax = axes_or_new(ax, 7, 7)
    instance = plan.instance
    points = map_points(plan.instance)
    few = instance.n_customers <= MOST_NAMED
    for index, route in enumerate(plan.routes):
        colour = f"C{index % 10}"
        style = LINE_STYLES[index % 4]
        legs = points[depot_legs(instance, route)]
        stops = points[path_of(route)]
        stops[np.array(path_of(route)) < instance.depots] = np.nan  # which leaves a gap
        label = f"{index + 1}: {literal(route.vehicle, 20)}"
        ax.plot(
            *stops[1 : len(stops) - (depots_of(route)[1] is not None)].T,
            style,
            color=colour,
            marker="o",
            ms=5 if few else 2,
            lw=1.6 if few else 1,
            label=label,
        )
        ax.plot(
            *legs.T,
            style,
            color=colour,
            lw=1 if few else 0.6,
            alpha=0.8 if few else 0.25,
        )
        ax.annotate(
            "",
            legs[0, 1],
            (legs[0, 0] + 4 * legs[0, 1]) / 5,
            arrowprops={"arrowstyle": "->", "color": colour},
            visible=few,
        )
    ax.plot(*points[: instance.depots].T, "ks", ms=8, label="depot")
    if absent := [instance.ids.index(entry.customer) for entry in plan.unserved]:
        ax.plot(*points[absent].T, "x", color="crimson", ms=7, mew=2, label="unserved")
    if skipped := [instance.ids.index(name) for name in plan.skipped]:
        ax.plot(
            *points[skipped].T, "o", color="0.5", mfc="none", ms=5 if few else 2, label="skipped"
        )
    passed = [
        n for r in plan.routes for n, s in zip(r, r.stops, strict=True) if s.status != Status.OPEN
    ]
    if passed:
        ax.plot(*points[passed].T, "o", color="0.75", mec="k", ms=5 if few else 2, label="done")
    if few:
        for name, point in zip(instance.ids, points, strict=True):
            ax.annotate(literal(name, 22), point, (4, 4), textcoords="offset points", size=7)
    handles, labels = ax.get_legend_handles_labels()
    for index, route in enumerate(plan.routes):
        labels[index] += f", {literal(hours_of(instance, route), 20)}"
    first = 0 if len(plan.routes) <= MOST_IN_LEGEND else len(plan.routes)
    ax.legend(handles[first:], labels[first:], fontsize=8)
    ax.set(xticks=[], yticks=[], xlabel=SCHEMATIC if instance.coordinates is None else "")
    ax.set_aspect("equal", "datalim")
    ax.margins(0.08)
    ax.set_title(
        f"{literal(instance.name, 40)}: cost {cost_text(plan.cost)}, "
        f"{counted(len(plan.routes), 'route')}"
    )
    return ax


def plot_timeline(plan: PlanLike, ax: Axes | None = None, *, route: int | None = None) -> Axes:
    """Draw each start of service as a triangle against its window.

    A cross marks each start whose credibility is below alpha. A large plan gets one row for each
    route, without the windows.

    Parameters
    ----------
    plan : Plan, Result or dict
        The plan. A dict must come from `Sweep.plan`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The default is those of a new figure.
    route : int, optional
        The number of the only route to draw, from 1.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If `plan` is no plan, or it has no such route.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> ax = fv.plot_timeline(fv.evaluate(fv.example(), [[5, 4, 3]]), route=1)
    >>> ax.get_yticklabels()[0].get_text()
    '1: 5  1.00'
    """
    plan = as_plan(plan)
    numbers = range(1, len(plan.routes) + 1)
    if route is not None:
        numbers = range(whole_number("route", route, 1, len(plan.routes)), route + 1)
    entries = [(k, event) for k in numbers for event in events_of(plan, plan.routes[k - 1])]
    detailed = route is not None or len(entries) <= MOST_ROWS
    ax = axes_or_new(ax, 8, 7)
    first, last = time_span([event for _, event in entries])
    triangles = []
    colours = []
    for index, (number, event) in enumerate(entries):
        row = index if detailed else number
        if event.start.high < math.inf:
            triangles.append(
                np.column_stack([list(event.start), [row + 0.35, row - 0.35, row + 0.35]])
            )
            colours.append(f"C{(number - 1) % 10}")
        if detailed:
            opens = max(event.opens, first)
            closes = min(event.closes, last)
            ax.barh(row, max(closes - opens, 0), 0.8, opens, color="0.9")
            ax.vlines(event.closes if event.closes <= last else [], row - 0.4, row + 0.4, "k")
        if event.credibility < plan.alpha:
            ax.plot(min(event.start.high, last), row, "kx")
    ax.add_collection(
        PolyCollection(triangles, facecolors=colours, edgecolors=colours, alpha=0.8, zorder=2)
    )
    if detailed:
        labels = [f"{k}: {literal(e.label, 24)}  {outlook(e, 2)}" for k, e in entries]
        ax.set_yticks(range(len(entries)), labels, size=8)
        ax.set(ylim=(max(len(entries), 1) - 0.4, -0.6), ylabel="route: stop, credibility")
    else:
        ax.set(ylim=(len(numbers) + 0.6, 0.4), ylabel="route")
        ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    if plan.past:
        ax.axvspan(first, max(plan.past.now, first), color="0.5", alpha=0.15, lw=0)
    ticks = time_ticks(first, last, plan.instance.clock, 8)
    ax.set_xticks(ticks, [time_text(tick, plan.instance.clock) for tick in ticks])
    key = "grey: the window; bar: it closes; " if detailed else ""
    key += "shaded: the past; " if plan.past else ""
    ax.set(
        xlim=(first, last),
        xlabel=f"{key}x: below alpha",
        title="Start of service: earliest, usual, latest",
    )
    return ax


def save_plan_picture(plan: Plan, file: BinaryIO, kind: str) -> None:
    """Write the map and the timeline side by side, as a file of this kind."""
    rows = sum(len(events_of(plan, route)) for route in plan.routes)
    figure = Figure(
        figsize=(13, max(6.5, 0.16 * rows if rows <= MOST_ROWS else 0)), layout="constrained"
    )
    plot_routes(plan, figure.add_subplot(1, 2, 1))
    plot_timeline(plan, figure.add_subplot(1, 2, 2))
    title = f"{verdict(plan)} {longest_and_shortest(plan)}"
    figure.suptitle(textwrap.fill(printable(title), _TITLE_WIDTH), parse_math=False)
    save(figure, file, kind)
