"""Reads Solomon's text format, which Gehring and Homberger's original files share."""

import re

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.text import (
    number_at,
    numbered_lines,
    starts_with_number,
    whole_at,
    words_at,
)
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.limits import MAX_CUSTOMERS, check_customer_count
from fvrptw_fast.model.vehicle import Vehicle

_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_HEADER = re.compile(r"^\s*CUST\.?\s*NO\b.*XCOORD", re.IGNORECASE | re.MULTILINE)
_END_MARKER = re.compile(r"9{3,}(\s+0+(\.0*)?)*")  # 999 and nothing but zeros
_HEADINGS = re.compile(r"(VEHICLES?|NUMBER|CAPACITY|CUSTOMERS?|[\s:])+", re.IGNORECASE)


def looks_like_solomon(start: str) -> bool:
    """Return whether the start of a text has the header of Solomon's customer table."""
    header = _HEADER.search(start.replace("\r", "\n"))
    return bool(header and not re.search("[,;]", header[0]))


def read_solomon(text: str, name: str) -> Draft:
    """Read a Solomon file. `name` is the instance's, unless the file's first line gives one."""
    lines = numbered_lines(text)
    fleet: list[tuple[int, str]] = []
    in_title = True
    for index, (line, content) in enumerate(lines):
        if _HEADER.match(content):
            break
        words = [word for word in content.split() if starts_with_number(word)]
        if _HEADINGS.fullmatch(" ".join(word for word in content.split() if word not in words)):
            in_title = False
            fleet += [(line, word) for word in words]
        elif in_title:
            name = content if index == 0 else name
        elif starts_with_number(content):
            fleet += [(line, word) for word in content.split()]
        else:
            raise InputError(f"line {line}: {shown(content)} is not part of the format; remove it")

    ids: list[int] = []
    rows: list[list[float]] = []
    marker = 0  # the line of the end marker, once it has been met
    for line, content in lines:
        if content.upper() == "EOF":
            continue
        if marker:
            raise InputError(
                f"line {line}: {shown(content)} comes after the end marker in line {marker}; "
                "remove one of them"
            )
        if _END_MARKER.fullmatch(content):
            marker = line
            continue
        if len(rows) > MAX_CUSTOMERS:
            check_customer_count(len(rows) + sum(1 for _ in lines))
        node, *values = words_at(line, content, *_COLUMNS)
        ids.append(whole_at(line, node))
        rows.append([number_at(line, value) for value in values])
    if not rows:
        raise InputError("there are no rows below CUST NO.; give the depot and then the customers")
    depot = ids.index(0) if 0 in ids else 0
    ids.insert(0, ids.pop(depot))
    rows.insert(0, rows.pop(depot))
    return Draft(
        name=name,
        nodes={
            "ids": [str(node) for node in ids],
            "demand": [row[2] for row in rows],
            "window": [(row[3], row[4]) for row in rows],
            "service": [row[5] for row in rows],
        },
        coordinates=np.array([row[:2] for row in rows]),
        vehicles=_vehicles(fleet),
    )


def _vehicles(fleet: list[tuple[int, str]]) -> list[Vehicle]:
    if not fleet:
        return []
    line = fleet[-1][0]
    words_at(line, " ".join(word for _, word in fleet), "number of vehicles", "capacity")
    count = whole_at(*fleet[0])
    capacity = number_at(*fleet[1])
    with located(f"line {line}"):
        return [Vehicle(capacity, count=count, id="vehicle")]
