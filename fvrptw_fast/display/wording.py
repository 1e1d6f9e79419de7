"""How numbers, times and users' text are written for people to read."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence

MINUTES_A_DAY = 24 * 60
DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")  # these reverse the text after them
_IN_HOURS_FROM = 100  # minutes
_SINGULARS = {  # of the units in which loads are counted
    "boxes": "box",
    **{
        f"{unit}s": unit
        for unit in (
            *("bag", "bottle", "cage", "carton", "case", "container", "crate", "gallon", "item"),
            *("keg", "litre", "package", "pallet", "parcel", "piece", "seat", "tote", "tray"),
            *("liter", "ton", "tonne", "unit"),
        )
    },
}


def number_text(value: float, decimals: int = 2) -> str:
    """Return a number without trailing zeros, and never so short that it looks like nothing."""
    if not math.isfinite(value):
        return "-"
    if 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def cost_text(value: float) -> str:
    """Return a cost with one or two decimals."""
    text = number_text(value)
    return text + ".0" if text.isdigit() else text


def amount_text(value: float, dimension: str) -> str:
    """Return an amount with its unit, which may be empty."""
    number = number_text(value)
    unit = _SINGULARS.get(dimension.lower(), dimension) if number == "1" else dimension
    return f"{number} {unit}".rstrip()


def load_text(load: float | Mapping[str, float], units: Mapping[str, str]) -> str:
    """Return a load with the name or the unit of each of its dimensions."""
    amounts = load if isinstance(load, Mapping) else {"": load}
    unit = units.get("load", "")
    return ", ".join(amount_text(amount, name or unit) for name, amount in amounts.items())


def distance_text(distance: float, units: Mapping[str, str]) -> str:
    """Return a distance with its unit, if that is known."""
    return f"{cost_text(distance)} {units.get('distance', '')}".rstrip()


def span_text(length: float, clock: bool) -> str:
    """Return a length of time, in minutes if the instance has a clock."""
    return amount_text(length, "min" if clock else "")


def hours_text(length: float, unit: str) -> str:
    """Return a length of time, in hours or seconds where minutes would read badly."""
    if unit == "min" and _IN_HOURS_FROM <= length < math.inf:
        return "{} h {:02d} min".format(*divmod(round(length), 60))
    if unit == "min" and 0 < length < 1:
        return f"{max(round(60 * length), 1)} s"
    return f"{number_text(length, 1 if unit == 'min' else 2)} {unit}".rstrip()


def time_text(value: float, clock: bool) -> str:
    """Return a point in time, as HH:MM if the instance has a clock."""
    if not clock or not math.isfinite(value) or value < 0:
        return number_text(value)
    hours, minutes = divmod(round(value), 60)
    return f"{hours:02d}:{minutes:02d}"


def departure_text(value: float, clock: bool) -> str:
    """Return a departure, rounded down because it may be the last that holds."""
    scale = 1 if clock else 100
    return time_text(math.floor(value * scale + 1e-6) / scale if value < math.inf else value, clock)


def range_text(first: float, last: float, clock: bool) -> str:
    """Return a range of times, or one time if both ends look the same."""
    start = time_text(first, clock)
    end = time_text(last, clock)
    return start if start == end else f"{start}-{end}"


def window_text(opens: float, closes: float, clock: bool) -> str:
    """Return a window, which may be open-ended."""
    if closes == math.inf:
        return f"from {time_text(opens, clock)}" if opens else "any time"
    return f"{time_text(opens, clock)}-{time_text(closes, clock)}"


def credibility_text(value: float, decimals: int = 3) -> str:
    """Return a credibility, rounded down so that a plan never looks safer than it is."""
    scale = 10**decimals
    return f"{math.floor(value * scale + 1e-9) / scale:.{decimals}f}"


def percent_text(share: float) -> str:
    """Return a share in per cent, rounded down."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:.1f}%"


def interval_text(interval: tuple[float, float]) -> str:
    """Return a 95% interval of a share, rounded outwards to whole per cent."""
    low, high = interval
    return f"95% interval: {math.floor(100 * low + 1e-9)}% to {math.ceil(100 * high - 1e-9)}%"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, in the plural if need be."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """Return the first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def in_a_sentence(names: Sequence[str], most: int = 20) -> str:
    """Return names as a sentence lists them, with "and" before the last."""
    if len(names) > most:
        return listed(names, most)
    if len(names) > 1:
        return f"{', '.join(names[:-1])} and {names[-1]}"
    return "".join(names)


def backwards_window(opens: float, closes: float, clock: bool) -> str:
    """Return the complaint about a window that closes before it opens."""
    example = time_text(closes + MINUTES_A_DAY, True) if clock else "25:00 for 01:00"
    return (
        f"the window closes at {time_text(closes, clock)}, before it opens at "
        f"{time_text(opens, clock)}; swap the two or, past midnight, count on from "
        f"24:00 ({example})"
    )


def printable(text: str) -> str:
    """Return the text with control characters spelt out, so it cannot steer a terminal."""
    if text.isprintable():
        return text
    steering = {"Cc", "Cs", "Zl", "Zp"}
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in steering or DIRECTION_CONTROLS.match(char)
        else char
        for char in text
    )


def shortened(text: str, most: int) -> str:
    """Return the text, or as much of it as fits in so many characters with an ellipsis."""
    return text if len(text) <= most else text[: most - 1] + "…"


def without_flags(sentence: str) -> str:
    """Return one of our sentences without its hints at options, such as (--speed)."""
    return re.sub(r" \(--[a-z-]+\)", "", sentence)
