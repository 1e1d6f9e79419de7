"""Puts all dates of the input on one calendar. One order of day and month must do for all."""

import datetime as dt
import re
from collections.abc import Collection

from fvrptw_fast.formats.tables.inference.state import Inference
from fvrptw_fast.formats.tables.mapping import MOMENT_ROLES, Calendar
from fvrptw_fast.formats.tables.times import day_of, moment_of, window_ends
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.notices import NoticeKind, Notices

Day = dt.date | str


def calendar_of(state: Inference, notices: Notices) -> Calendar:
    """Return the calendar and the time zone of all the windows."""
    moments = [
        moment
        for table in state.uses
        for column, use in state.having(table, *MOMENT_ROLES).items()
        for end in window_ends(column.cells, use.role)
        if (moment := moment_of(end))
    ]
    dates = _likeliest_dates({moment.day for moment in moments}, notices)
    zone = min((moment.zone for moment in moments if moment.zone), default="")
    if zone:
        notice = f"Times are taken as they are written, in the zone {zone}."
        notices.add(NoticeKind.ASSUMPTION, notice)
    return Calendar(dates, zone)


def _likeliest_dates(days: Collection[Day], notices: Notices) -> dict[Day, dt.date]:
    """Read the dates in the order that fits the most, and then that puts them closest together.

    A date that cannot be read in that order is left out.
    """
    european = _dates(days, day_first=True)
    american = _dates(days, day_first=False)
    has_dots = any("." in day for day in days if isinstance(day, str))  # these put the day first
    dates = min(european, american, key=lambda d: (-len(d), 0 if has_dots else _span(d)))
    if european.keys() == american.keys() and european != american and not has_dots:
        day = min(str(day) for day in dates if european[day] != american[day])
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
