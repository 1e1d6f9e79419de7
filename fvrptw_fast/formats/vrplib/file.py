"""Splits a file into its keys and its sections. Any that is not modelled is refused by name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from fvrptw_fast.formats.draft import Load
from fvrptw_fast.formats.li_lim import TASK_COLUMNS
from fvrptw_fast.formats.text import (
    number_at,
    numbered_lines,
    starts_with_number,
    whole_at,
    words_at,
)
from fvrptw_fast.model.errors import InputError, located, shown, suggestion, whole_number
from fvrptw_fast.model.limits import MAX_CUSTOMERS, MAX_DEPOTS, check_customer_count

# The field of a Vehicle that each gives: as a key for all vehicles, or as a section for each.
VEHICLE_KEYS = {
    "CAPACITY": "capacity",
    "VEHICLES_DEPOT": "start",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_RELOADS": "max_reloads",
}

_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SERVICE_TIME", "SCALE", "VEHICLES"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *(VEHICLE_KEYS.keys() - {"VEHICLES_DEPOT"}),
}
_SYNONYMS = {
    "SALESMEN": "VEHICLES",
    "DISTANCE": "VEHICLES_MAX_DURATION",  # TSPLIB's limit on driving plus service
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
    "LINEHAUL_SECTION": "DEMAND_SECTION",
}
TASKS = "PICKUP_AND_DELIVERY_SECTION"
NODE_SECTIONS = {  # with their columns; none are named where there is one for each dimension
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": (),
    "BACKHAUL_SECTION": (),
    "TIME_WINDOW_SECTION": ("opens", "closes"),
    "SERVICE_TIME_SECTION": ("service time",),
    "PRIZE_SECTION": ("prize",),
    "RELEASE_TIME_SECTION": ("release time",),
    TASKS: TASK_COLUMNS,
}
# The columns of each section. A capacity has one for each dimension, so it names none.
VEHICLE_SECTIONS = {
    f"{key}_SECTION": () if key == "CAPACITY" else (key.rpartition("_")[2].lower(),)
    for key in VEHICLE_KEYS
}
ALLOWED_CLIENTS = "VEHICLES_ALLOWED_CLIENTS_SECTION"
RELOAD_DEPOTS = "VEHICLES_RELOAD_DEPOT_SECTION"
_SECTIONS = {
    *NODE_SECTIONS,
    *VEHICLE_SECTIONS,
    *(ALLOWED_CLIENTS, RELOAD_DEPOTS, "DEPOT_SECTION", "EDGE_WEIGHT_SECTION"),
}
_SIGNATURE = re.compile(
    r"(^|[\r\n])\s*((DIMENSION|EDGE_WEIGHT_TYPE)\s*[:= \t]\s*\w+\s*[\r\n]|[A-Z_]+_SECTION\b)",
    re.IGNORECASE,
)

Line = tuple[int, str]
Rows = dict[int, list[float]]  # by the number that each begins with


@dataclass
class File:
    """A file's keys and sections, each with the numbers of its lines."""

    keys: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def choice(self, key: str, choices: tuple[str, ...], default: str) -> str:
        """Return a key's value, which must be one of the choices."""
        line, value = self.keys.get(key, (0, default))
        if (word := value.split(" ")[0].upper()) not in choices:
            raise InputError(
                f"line {line}: {key} {shown(value)} is not supported; use {', '.join(choices)}"
            )
        return word

    def number(self, key: str, default: float) -> float:
        """Return a key's value as a number."""
        return number_at(*self.keys[key]) if key in self.keys else default

    def rows(self, section: str, owner: str, columns: Sequence[str] | None) -> Rows:
        """Return a section's rows of numbers, by the node or vehicle that each begins with.

        If `columns` is empty, every row must be as wide as the first. If it is None, any width will
        do.
        """
        lines = self.sections[section]
        if columns == () and lines:
            columns = ["amount"] * max(len(lines[0][1].split()) - 1, 1)
        rows: Rows = {}
        for line, content in lines:
            words = content.split() if columns is None else words_at(line, content, owner, *columns)
            if (number := whole_at(line, words[0])) in rows:
                raise InputError(
                    f"line {line}: {owner} {number} is in {section} twice; keep one row"
                )
            rows[number] = [number_at(line, word) for word in words[1:]]
        return rows


def looks_like_vrplib(start: str) -> bool:
    """Return whether the start of a text has one of VRPLIB's keys or sections."""
    return bool(_SIGNATURE.search(start))


def split(text: str) -> File:
    """Return the keys and sections in the text."""
    file = File()
    section: list[Line] | None = None
    for line, content in numbered_lines(text):
        if section is not None and starts_with_number(content):
            section.append((line, content))
            continue
        word, *rest = re.split(r"\s*[:=]\s*|\s+", content, maxsplit=1)
        key = _SYNONYMS.get(word.upper(), word.upper())
        value = "".join(rest)
        if key == "EOF":
            section = None
        elif key in file.sections or (key in file.keys and key != "COMMENT"):
            raise InputError(f"line {line}: {key} is given twice; keep one")
        elif key in _SECTIONS:
            section = file.sections[key] = [(line, value)] if value else []
        elif key in _KEYS:
            file.keys[key] = (line, value)
            section = None
            if key == "DIMENSION":
                size = whole_at(line, value)
                with located(f"line {line}"):
                    check_node_count(whole_number(key, size, 1))
        else:
            raise InputError(
                f"line {line}: {shown(word)} is not something that this solver models"
                f"{suggestion(key, _KEYS | _SECTIONS)}; remove it only if plans may ignore it"
            )
    return file


def check_node_count(count: int) -> None:
    """Refuse a count of nodes that is over the limit, however many of them are depots."""
    if count > MAX_CUSTOMERS + MAX_DEPOTS:
        check_customer_count(count - 1)


def as_load(amounts: Sequence[float]) -> Load:
    """Return one amount as it is, and several under the names "load 1", "load 2" and so on."""
    if len(amounts) == 1:
        return amounts[0]
    return {f"load {k}": amount for k, amount in enumerate(amounts, 1)}
