"""Recognises statuses, and the headers of the columns that hold them."""

import re
from collections.abc import Iterable, Sequence

from fvrptw_fast.formats.tables.cells import text_of
from fvrptw_fast.formats.tables.vocabulary import keys, says, words_of

# Each is the name of a list of words in the vocabulary.
STATUS = "status"
TRUE_TIME = "true time"
OF_STOPS = ("done", "failed", "cancelled", "open")
OF_VEHICLES = ("delayed", "broken down", "running well")
_HEADERS = {"stops": (TRUE_TIME, *OF_STOPS[:-1]), "vehicles": OF_VEHICLES[:-1]}
_MOST_WORDS = 4  # in any one status


def status_column(header: str, kind: str, cells: Iterable[str]) -> str:
    """Return what a column without a role holds: STATUS, TRUE_TIME, the status it heads, or ""."""
    if kind not in _HEADERS:
        return ""
    words = words_of(re.sub(r"\(.*", "", header))
    around = keys("filler") | keys("stop") | keys("delivery") | keys("vehicle")
    if says("".join(word for word in words if word not in around), STATUS):
        found = (split_status(cell, (*OF_STOPS, *OF_VEHICLES))[0] for cell in set(cells))
        return STATUS if not says(header, "province") or any(found) else ""
    bare = "".join(word for word in words if word not in keys("joining") | keys("time"))
    names = ("".join(words), bare)
    return next((group for group in _HEADERS[kind] if any(says(n, group) for n in names)), "")


def split_status(text: str, groups: Sequence[str]) -> tuple[str, str]:
    """Return which of these statuses the text begins or ends with, or "", and the rest of it."""
    words = re.sub(r"[()+;@]|[,:](?!\d)|\s[-\u2013]\s", " ", text_of(text)).split()
    for count in range(min(len(words), _MOST_WORDS), 0, -1):
        for status, rest in ((words[:count], words[count:]), (words[-count:], words[:-count])):
            group = next((group for group in groups if says(" ".join(status), group)), "")
            if group and _is_a_time(rest):
                return group, " ".join(rest[1:] if rest and says(rest[0], "joining") else rest)
    return "", ""


def _is_a_time(words: Sequence[str]) -> bool:
    """Return whether the words beside a status may be its time. Others may change its sense."""
    return not words or any(word[0].isdigit() for word in words[:3])
