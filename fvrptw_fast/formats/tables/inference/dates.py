"""Puts all dates of the input on one calendar. One order of day and month must do for all."""

import datetime as dt
import re
from collections.abc import Collection

from fvrptw_fast.formats.tables.times import day_of
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.notices import NoticeKind, Notices

Day = dt.date | str


def calendar_of(days: Collection[Day], notices: Notices) -> dict[Day, dt.date]:
    """A date that cannot be read in the order of the others is left out."""
    european, american = (_dates(days, day_first=first) for first in (True, False))
    has_dots = any("." in day for day in days if isinstance(day, str))
    dates = min(european, american, key=lambda d: (-len(d), 0 if has_dots else _span(d)))
    if european.keys() == american.keys() and not has_dots:
        for day in sorted(map(str, (day for day in dates if european[day] != american[day])))[:1]:
            notices.add(
                NoticeKind.ASSUMPTION,
                f"Day and month are in doubt: {shown(day)} was read as {dates[day].day} "
                f"{dates[day]:%B}. Dates as in 2026-03-24 leave none.",
            )
    return dates


def _dates(days: Collection[Day], *, day_first: bool) -> dict[Day, dt.date]:
    dates = {}
    for day in days:
        date = day_of(day, day_first=day_first)
        lead = isinstance(day, str) and re.match(r"(\d\d?)\D\d", day)
        if date and (not lead or int(lead[1]) == (date.day if day_first else date.month)):
            dates[day] = date
    return dates


def _span(dates: dict[Day, dt.date]) -> int:
    return (max(dates.values()) - min(dates.values())).days if dates else 0
