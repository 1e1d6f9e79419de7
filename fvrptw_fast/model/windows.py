"""Checks the windows of vehicles and of nodes."""

import math
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.display.wording import backwards_window
from fvrptw_fast.model.arrays import Floats, frozen
from fvrptw_fast.model.errors import InputError, has_length, located, real_number, shown
from fvrptw_fast.model.limits import MAX_WINDOWS
from fvrptw_fast.model.nodes import Nodes

Window = tuple[float, float]  # opens, closes
ANY_TIME = (0.0, math.inf)


def checked_window(window: Any, clock: bool) -> Window:
    """Return a window as two floats. None stands for an end that has no limit."""
    if not has_length(window, 2) or isinstance(window, Set | Mapping):
        raise InputError(f"window is {shown(window)}; give (opens, closes)")
    opens = 0.0 if window[0] is None else real_number("the window's opening", window[0])
    closes = math.inf if window[1] is None else window[1]
    closes = real_number("the window's closing", closes, infinite=True)
    if closes < opens:
        raise InputError(backwards_window(opens, closes, clock))
    return opens, closes


def checked_windows(
    nodes: Nodes, window: ArrayLike | None, windows: Iterable[Any] | None, clock: bool
) -> tuple[Floats, dict[int, tuple[Window, ...]]]:
    """Return each node's span from first opening to last close, and any several windows."""
    spans = nodes.array("window", [ANY_TIME] * len(nodes.ids) if window is None else window, 2)
    opens, closes = spans.T
    for node in np.flatnonzero(~((opens >= 0) & (opens <= closes) & (opens < math.inf))).tolist():
        with located(nodes.label(node)):
            checked_window(spans[node].tolist(), clock)
    several = {}
    spans = spans.copy()
    for node, entry in enumerate([] if windows is None else nodes.entries("windows", windows)):
        with located(nodes.label(node)):
            if not (offered := _in_order(entry, clock)):
                continue
            span = offered[0][0], max(closes for _, closes in offered)
            if tuple(spans[node].tolist()) not in (span, ANY_TIME):
                raise InputError("it has both a window and windows; give one of them")
            if len(offered) > 1 and node < nodes.depots:
                raise InputError("it has several windows, which only a customer can; give one")
        spans[node] = span
        if len(offered) > 1:
            several[node] = offered
    return frozen(spans), several


def _in_order(entry: Any, clock: bool) -> tuple[Window, ...]:
    """Return one node's several windows, checked and sorted."""
    if entry is None:
        return ()
    if not hasattr(entry, "__len__"):
        raise InputError(f"windows is {shown(entry)}; give a list of (opens, closes)")
    if len(entry) > MAX_WINDOWS:
        raise InputError(f"it has {len(entry)} windows and the limit is {MAX_WINDOWS}; drop some")
    return tuple(sorted({checked_window(window, clock) for window in entry}))


def worth_promising(offered: Iterable[Window]) -> list[Window]:
    """Return the windows that lie inside no other, so that openings and closes both rise."""
    kept: list[Window] = []
    for opens, closes in sorted(offered, key=lambda window: (window[0], -window[1])):
        if not kept or closes > kept[-1][1]:
            kept.append((opens, closes))
    return kept
