"""A driver's breaks, and the checks on them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fvrptw_fast.display.wording import span_text, window_text
from fvrptw_fast.model.errors import (
    InputError,
    has_length,
    listed_items,
    located,
    real_number,
    shown,
)
from fvrptw_fast.model.limits import MAX_BREAKS, TOLERANCE
from fvrptw_fast.model.windows import Window, checked_window

_EXAMPLE = "{'window': (690, 780), 'duration': 30}"


class Break(NamedTuple):
    """A rest, which is taken wherever the vehicle is."""

    window: Window  # in which it must start
    duration: float


def checked_breaks(name: str, value: object) -> tuple[Break, ...]:
    """Return the breaks, each given as a mapping or as a pair of its window and its duration."""
    entries = [] if value is None else listed_items(name, value, f"give a list, as in [{_EXAMPLE}]")
    if len(entries) > MAX_BREAKS:
        raise InputError(f"it has {len(entries)} breaks and the limit is {MAX_BREAKS}; drop some")
    breaks = []
    last_ends = 0.0  # at the earliest
    for number, entry in enumerate(entries, 1):
        with located(f"break {number}"):
            rest = _checked_break(entry)
            if last_ends > rest.window[1] + TOLERANCE:
                raise InputError(
                    f"it must start before break {number - 1} can end; "
                    "list the breaks in the order of the day, or widen its window"
                )
        last_ends = max(last_ends, rest.window[0]) + rest.duration
        breaks.append(rest)
    return tuple(breaks)


def _checked_break(entry: Any) -> Break:
    if isinstance(entry, Mapping) and entry.keys() == set(Break._fields):
        entry = entry["window"], entry["duration"]
    if isinstance(entry, Mapping) or not has_length(entry, 2):
        raise InputError(f"it is {shown(entry)}; give its window and duration, as in {_EXAMPLE}")
    window, duration = entry
    return Break(checked_window(window, clock=False), real_number("duration", duration))


def check_fits_a_shift(rest: Break, shifts: Sequence[Window], clock: bool) -> None:
    """Raise an InputError if the break lies in none of the fleet's shifts.

    A vehicle may well be off duty for its own break. But if all would be, a time is mistyped.
    """
    opens, closes = rest.window
    for begins, ends in shifts:
        if max(opens, begins) <= min(closes, ends - rest.duration) + TOLERANCE:
            return
    raise InputError(
        f"its break of {span_text(rest.duration, clock)}, to start within "
        f"{window_text(opens, closes, clock)}, fits no shift; move the break, or remove it"
    )
