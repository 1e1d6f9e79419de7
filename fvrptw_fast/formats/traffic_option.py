"""The option `traffic` as a profile over the day, such as 06:00=1,07:00=1.6,09:30=1.1."""

import re
from collections.abc import Mapping
from typing import Any

from fvrptw_fast.formats.tables.vocabulary import MINUTE, converted, unit_called
from fvrptw_fast.formats.text import clock_minutes
from fvrptw_fast.model.errors import InputError, has_length, is_list_like, shown
from fvrptw_fast.model.options import option

_EXAMPLE = "06:00=1,07:00=1.6,09:30=1.1"


def is_profile(traffic: object) -> bool:
    """Return whether the option gives times of day, rather than one factor."""
    return isinstance(traffic, str | Mapping)


def profile_text(traffic: str | Mapping[Any, Any]) -> str:
    """Return the option as text. A mapping has factors by time, or `from` and `factors`."""
    if isinstance(traffic, str):
        return traffic
    pairs: Any = traffic.items()
    if traffic.keys() & {"from", "factors"}:
        starts = list(traffic["from"]) if is_list_like(traffic.get("from")) else []
        if len(traffic) > 2 or not has_length(traffic.get("factors"), len(starts)):
            raise InputError(
                f"{option('traffic')} is {shown(traffic)}; give one factor for each time in from, "
                "or put traffic with classes of road into the instance itself"
            )
        pairs = zip(starts, traffic["factors"], strict=True)
    return ",".join(f"{time}={factor}" for time, factor in pairs)


def traffic_in(text: str, units: Mapping[str, str]) -> dict[str, list[float]]:
    """Return the traffic that the text gives, for an instance with these units."""
    starts = []
    factors = []
    for entry in re.split(r"[,;]", text.strip(" ,;")):
        time, _, factor = entry.partition("=")
        minutes = clock_minutes(time)
        try:
            starts.append(float(time) if minutes is None else minutes * minute_in(units))
            factors.append(float(factor))
        except ValueError:
            raise InputError(
                f"{option('traffic')} has {shown(entry.strip())}; give times of day with their "
                f"factors, as in {option('traffic', _EXAMPLE)}"
            ) from None
    return {"from": starts, "factors": factors}


def minute_in(units: Mapping[str, str]) -> float:
    """Return a minute in the unit of time that the labels name. That is minutes by default."""
    return float(converted(1.0, MINUTE, unit_called(units.get("time", "min"), "time")))
