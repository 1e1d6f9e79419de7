"""Clock times as people type them."""

import math
import re

_CLOCK = re.compile(
    r"(?P<hours>\d{1,9})"
    r"(?:(?P<mark>[:.hu])(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?)?"
    r"\s*(?P<suffix>[ap]\.?\s?m\.?|(?<=\d)[ap]|uhr|uur|u|(?:(?<=:\d\d)|(?<=:\d\d\s))(?:h|hrs?))?",
    re.IGNORECASE,
)


def clock_minutes(text: str) -> float | None:
    """Minutes since midnight for 9:00, 09:00:00, 9:00 AM, 9h00 or 25:00; None for anything else."""
    match = _CLOCK.fullmatch(text.strip())
    if not match or (match["mark"] in (None, ".") and not match["suffix"]):
        return None
    hours = int(match["hours"])
    half = (match["suffix"] or "").lower()[:1]
    if half in ("a", "p"):
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if half == "p" else 0)
    seconds = float((match["seconds"] or "0").replace(",", "."))
    return 60 * hours + int(match["minutes"] or 0) + seconds / 60


def exact_clock(minutes: float) -> str | None:
    """HH:MM, if that loses nothing."""
    if math.isfinite(minutes) and minutes == int(minutes) and minutes < 6e9:
        return "{:02d}:{:02d}".format(*divmod(int(minutes), 60))
    return None
