"""Parses one cell as a time, a date or some windows. A bad one raises CellError."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

from fvrptw_fast.display.wording import MINUTES_A_DAY
from fvrptw_fast.formats.tables.cells import CellError, is_blank, text_of
from fvrptw_fast.formats.tables.vocabulary import key_of, keys, names_in, says, section, words_of
from fvrptw_fast.formats.text import clock_minutes

NOT_A_TIME = "is not a time; write one such as 09:30, or 25:00 for 01:00 the next day"
NOON = MINUTES_A_DAY / 2
LONGEST_TEXT = 1_000

# 25:00, typed into a time cell, is a day and an hour after the workbook's day zero.
_EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)
_MAC_DAY_ZERO = dt.datetime(1904, 1, 1)

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE = (
    r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?-\d\d?-\d{4}|\d\d?(?:\.\d\d?\.|/\d\d?/)(?:\d{4}|\d\d)"
    rf"|\d\d?[ -]{_MONTH}[ -](?:\d{{4}}|\d\d(?!:))|{_MONTH} \d\d?,? \d{{4}})(?!\d)"
)
_ZONE = r"(?:z|\+\d\d:?\d\d|(?<=:\d\d:\d\d)-\d\d:\d\d(?!:))"
_DATED = re.compile(rf"({_DATE})(?:(?:t|,?\s+)(.+?)\s?({_ZONE})?)?", re.IGNORECASE)
_HOURS_AND_MINUTES = re.compile(r"(\d+)\s*h(?:rs?|ours?)?\s*(\d\d?)\s*(?:m|mins?)", re.IGNORECASE)
_DOTTED = re.compile(r"(\d\d?)\.(15|30|45)\s*h", re.IGNORECASE)
_HALF = re.compile(r"(?<![a-z])([ap])\.?\s?m?\.?$", re.IGNORECASE)
_BARE = re.compile(r"\d+(?:[.,]\d+)?")
_SUFFIX = r"(?:\s*(?:[ap]\.?\s?m|uhr|uur|mins?|hrs?|[hu])|[ap])(?![a-zà-ÿ])\.?"
# With T for a time, < for before, > for after and - for to.
_WINDOW = re.compile(r"(?:>?T[-<]T|>T,<?T(?![-<])|[-<]T|>T|T-)(?:,|(?=[T>])|$)")

Ends = tuple[Any, Any]  # cells for a window's opening and close; empty for no limit

HOURS_A_DAY = 24


class Moment(NamedTuple):
    """A date with a time of day."""

    day: dt.date | str  # as text, its day and month may be in either order
    minutes: float
    zone: str = ""


def minutes_of(cell: Any) -> float | None:
    """Return the minutes in a clock time, or in a duration written like one, or else None."""
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(_EXCEL_DAY_ZERO, cell)
    elif type(cell) is dt.date:
        cell = dt.datetime.combine(cell, dt.time())
    if isinstance(cell, dt.datetime) and cell.year <= 1904:
        cell -= _MAC_DAY_ZERO if cell.year == 1904 else _EXCEL_DAY_ZERO
    if isinstance(cell, dt.timedelta):
        return round(cell.total_seconds(), 2) / 60  # Excel keeps days, which blurs the last digits
    if not isinstance(cell, str):
        return None
    text = text_of(cell).removeprefix("'")
    if both := _HOURS_AND_MINUTES.fullmatch(text):
        return 60 * float(both[1]) + float(both[2])
    return clock_minutes(text)


def time_of_day(cell: Any) -> float | None:
    """Return what `minutes_of` does, but also for forms that no duration has, such as "noon"."""
    text = text_of(cell)
    if says(text.removeprefix("12"), "noon"):
        return NOON
    if says(text.removeprefix("12"), "midnight"):
        return 0.0
    dotted = _DOTTED.fullmatch(text)
    return minutes_of(f"{dotted[1]}:{dotted[2]}" if dotted else cell)


def bare_clock_minutes(cell: Any) -> float | None:
    """Return the minutes since midnight that 830, 8.30 or 8 would be, or else None.

    A number below 1 is the share of a day that a time cell holds beneath its format.
    """
    text = text_of(cell).replace(",", ".")
    if re.fullmatch(r"0\.\d+", text) and isinstance(cell, float):
        return round(cell * MINUTES_A_DAY, 2)
    if isinstance(cell, float) and re.fullmatch(r"\d+\.[1-4]", text):  # .5 may be a half
        text += "0"
    parts = re.fullmatch(r"(\d\d?)(?:\.?([0-5]\d))?", text)
    return 60 * float(parts[1]) + float(parts[2] or 0) if parts and int(parts[1]) <= 48 else None


def moment_of(cell: Any) -> Moment | None:
    """Return the date and time in a cell, or None if it has no real date.

    A date alone stands for its midnight.
    """
    if isinstance(cell, dt.datetime) and cell.year > 1904:
        return Moment(cell.date(), minutes_of(cell.time()) or 0.0)
    if isinstance(cell, dt.date):
        return Moment(cell, 0.0) if cell.year > 1904 else None
    dated = isinstance(cell, str) and _DATED.fullmatch(text_of(cell))
    if not dated or not day_of(dated[1], day_first=True):
        return None
    minutes = time_of_day(dated[2]) if dated[2] else 0.0
    return None if minutes is None else Moment(dated[1], minutes, dated[3] or "")


@lru_cache(maxsize=1024)
def day_of(day: dt.date | str, *, day_first: bool) -> dt.date | None:
    """Return the date, or None. `day_first` counts only where both orders would give one."""
    if isinstance(day, dt.date):
        return day
    from dateutil.parser import parse

    with suppress(ValueError, OverflowError):
        return parse(day, dayfirst=day_first and not day[:4].isdigit()).date()
    return None


def sure_date(cell: Any) -> dt.date | None:
    """Return the date in a cell, or None if it has none or its day and month could be swapped."""
    moment = moment_of(cell)
    if moment is None:
        return None
    european, american = (day_of(moment.day, day_first=first) for first in (True, False))
    return european if european == american or "." in str(moment.day) else None


def windows_in(cell: Any) -> list[Ends]:
    """Return the windows in a cell such as "8am-noon", "before 10:00" or "8-10; 14-16"."""
    text = text_of(cell)
    if is_blank(cell) or says(text, "any"):
        return []
    shape, times = _shape(text[:LONGEST_TEXT])
    parts = _WINDOW.findall("T-T" if shape == "T,T" else shape)
    if not times or len(text) > LONGEST_TEXT or len("".join(parts)) != len(shape):
        raise CellError("is not a window; write one such as 09:00-12:00 or before 10:00")
    windows: list[Ends] = []
    for part in parts:
        first = "" if part[0] in "<-" else times.pop(0)
        has_last = part.count("T") > (1 if first else 0)
        last = times.pop(0) if has_last else ""
        is_break = ",<" in part and (time_of_day(first) or 0) > (time_of_day(last) or 0)
        if is_break:  # as in "after 14:00, before 12:00"
            windows += [("", last), (first, "")]
        else:
            windows.append(_completed(first, last))
    return windows


def window_ends(cells: Iterable[Any], role: str) -> Iterator[Any]:
    """Yield the different times in a column whose role holds times of day, or ranges of them."""
    holds_ranges = role in ("window", "pickup window", "break")
    for cell in set(cells):
        with suppress(CellError):
            windows = windows_in(cell) if holds_ranges else [(cell,)]
            yield from (end for ends in windows for end in ends)


def _shape(text: str) -> tuple[str, list[str]]:
    """Return the text as the signs that `_WINDOW` reads, and the times that stand in it."""
    text = re.sub(r"^(\d+),(\d+)$", r"\1;\2", text.strip("[]() "))
    pieces = _time_pattern().split(text)
    marks = map(_mark, pieces[::2])
    return re.sub(r"^,|,$", "", "T".join(marks)).replace("T+", ">T"), pieces[1::2]


@cache
def _time_pattern() -> re.Pattern[str]:
    words = section("words")
    named = "|".join(re.split(r",\s*", f"{words['noon']}, {words['midnight']}"))
    minutes = r":\d\d?:\d\d?(?:\.\d+)?|[:hu]\d\d(?::\d\d)?|:0"
    number = rf"\d+(?:{minutes}|\.\d+|,\d\d?(?=\s*[-\u2013]|$))?"
    time = rf"(?:(?:12\s*)?\b(?:{named})\b|{number}(?:{_SUFFIX})?)"
    return re.compile(rf"((?:{_DATE}(?:t|,?\s+){time}(?:\s?{_ZONE})?)|{time})", re.IGNORECASE)


def _mark(between: str) -> str:
    """Return the signs for what stands between two times. An unknown word becomes "?"."""
    signs = re.sub(r"[-\u2010-\u2015~]+|\.\.+", "-", between)
    signs = re.sub(r"[;/&|\n]|(?<=\s)\+", ",", signs).replace("≤", "<").replace("≥", ">")
    mark = "".join(dict.fromkeys(re.findall(r"[-<>,+]", signs)))
    words = list(words_of(between))
    if len(words) > 1 and words[0] in keys("and") and "".join(words[1:]) in _limits():
        mark = ","
        del words[0]
    key = "".join(words)
    if not key or says(key, "and"):
        return "," if key and not mark else mark
    return mark + _limits().get(key, "?")


@cache
def _limits() -> dict[str, str]:
    """Return the sign for each word that means "to", "before" or "after"."""
    groups = (("to", "-"), ("before", "<"), ("after", ">"))
    return {"".join(w): sign for group, sign in groups for w in names_in(section("words")[group])}


def _completed(first: str, last: str) -> Ends:
    """Return both ends, after one has lent the other its date, unit or half of the day.

    That happens in 1:00-3:00 PM and in 8-12 Uhr.
    """
    if not first or not last or moment_of(last):
        return first, last
    if moment := moment_of(first):
        return first, f"{moment.day} {last}"
    opens, closes = (time_of_day(end) for end in (first, last))
    in_24_hours = first.startswith("0") and not last.startswith("0")
    if closes is not None and _HALF.search(last) and not in_24_hours:
        earlier = [(t, text) for t, text in _both_halves(first) if t < (closes or MINUTES_A_DAY)]
        first = max(earlier, default=(0, first))[1]
    elif opens is not None and (_HALF.search(first) or says(first, "noon")):
        later = [(t, text) for t, text in _both_halves(last) if t > opens]
        last = min(later, default=(0, last))[1]
    return _with_unit(first, last), _with_unit(last, first)


def _both_halves(end: str) -> list[tuple[float, str]]:
    """Return the time as a.m. and as p.m., unless it names its half already or is past 12."""
    texts = f"{end} am", f"{end} pm"
    return [(time, text) for text in texts if (time := clock_minutes(text)) is not None]


def _with_unit(end: str, other: str) -> str:
    """Return a bare end with the unit that the window's other end implies."""
    if not _BARE.fullmatch(end) or _BARE.fullmatch(other):
        return end
    return f"{end} min" if "min" in key_of(other) else f"{end} uhr"
