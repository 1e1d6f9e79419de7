"""Shows what a log has taught: as text, as JSON and as a picture."""

import math
from typing import Any, BinaryIO

import numpy as np

from fvrptw_fast.display.tables import aligned
from fvrptw_fast.display.wording import (
    MINUTES_A_DAY,
    counted,
    number_text,
    percent_text,
    printable,
    time_text,
)
from fvrptw_fast.learning.lesson import HELD_OUT, Fit, Lesson
from fvrptw_fast.learning.matching import expected_times
from fvrptw_fast.model.arrays import Floats, Integers

BAR = 20  # characters for the largest factor
MOST_DOTS = 5_000


def lesson_text(lesson: Lesson, fit: Fit | None) -> str:
    """Return the profile as a table with bars, the spread, and the fit."""
    starts, factors = lesson.profile
    rows = [
        (
            _time_text(lesson, start),
            f"{factor:.2f}",
            f"{count:,}",
            "#" * round(BAR * factor / factors.max()),
        )
        for start, factor, count in zip(starts, factors, _trips_by_period(lesson), strict=True)
    ]
    lines = aligned([("from", "factor", "trips", ""), *rows], right=(0, 1, 2))
    low, _, high = map(number_text, lesson.spread)
    lines += [
        "",
        f"Round that, a road takes {low} times as long at best, and {high} times at worst.",
    ]
    if fit is None:
        lines.append(f"With fewer than {HELD_OUT} days, none could be held out to try this on.")
    else:
        lines.append(
            f"On {counted(fit.days, 'held-out day')} with {counted(fit.trips, 'trip')}, the "
            f"learned times miss by {percent_text(fit.error)} at the median, and the instance's "
            f"own by {percent_text(fit.error_before)}."
        )
        lines.append(f"{percent_text(fit.within)} of those trips lie within their triangles.")
    return "\n".join(map(printable, lines)) + "\n"


def lesson_document(lesson: Lesson, fit: Fit | None) -> dict[str, Any]:
    """Return what `learn --json` prints."""
    return {
        "trips": len(lesson.trips.rows),
        "days": lesson.days,
        "traffic": {"from": lesson.profile.starts, "factors": lesson.profile.factors.tolist()},
        "spread": lesson.spread,
        "held_out": fit._asdict() if fit else None,
        "left_out": [{"reason": why, "rows": rows.tolist()} for why, rows in lesson.left_out],
        "notices": list(lesson.notices),
    }


def save_lesson_picture(lesson: Lesson, file: BinaryIO, kind: str) -> None:
    """Draw each trip's ratio against its hour, with the profile and the triangles' range."""
    from fvrptw_fast.report.figures import PrintableFigure, literal, save
    from fvrptw_fast.report.layout import time_ticks

    figure = PrintableFigure(figsize=(8, 4.5), layout="constrained")
    ax = figure.add_subplot()
    trips = lesson.trips
    hours = _halfway(lesson)
    ratios = trips.driven / expected_times(trips, lesson.own_traffic)
    if np.isnan(hours).all():
        hours = np.linspace(0, 1, len(hours))
        ax.set(xlabel="trips, in the order of the log", xticks=[])
    first, last = float(np.nanmin(hours)), float(np.nanmax(hours))
    if ax.get_xlabel() == "":
        ticks = time_ticks(first, last, lesson.day_length == MINUTES_A_DAY, 10)
        ax.set_xticks(ticks, [_time_text(lesson, tick) for tick in ticks])
        ax.set_xlabel("time of day")
    sample = slice(None, None, 1 + len(hours) // MOST_DOTS)
    ax.plot(hours[sample], ratios[sample], ".", ms=3, color="0.45", alpha=0.4, label="a trip")
    edges = np.clip([*lesson.profile.starts, math.inf], first, last)
    low, usual, high = (factor * lesson.profile.factors for factor in lesson.spread)
    ax.stairs(high, edges, baseline=low, fill=True, color="C0", alpha=0.2, label="best to worst")
    ax.stairs(usual, edges, baseline=None, color="C0", lw=2, label="usually", zorder=3)
    ax.set(ylabel="time over the instance's", ylim=(0, 1.3 * high.max()))
    ax.set_title(f"{literal(lesson.instance.name)}: {counted(len(hours), 'trip')}")
    ax.legend(loc="lower right", ncols=3)
    save(figure, file, kind)


def _halfway(lesson: Lesson) -> Floats:
    """Return the time of day at which each trip was half done."""
    return (lesson.trips.leaves + lesson.trips.driven / 2) % (lesson.day_length or math.inf)


def _trips_by_period(lesson: Lesson) -> Integers:
    starts = lesson.profile.starts
    periods = np.searchsorted(starts[1:], np.nan_to_num(_halfway(lesson)), side="right")
    return np.bincount(periods, minlength=len(starts))


def _time_text(lesson: Lesson, time: float) -> str:
    return time_text(time, lesson.day_length == MINUTES_A_DAY)
