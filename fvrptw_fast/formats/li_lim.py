"""Reads Li and Lim's text format for pickups and deliveries, which has nothing but numbers."""

from collections.abc import Mapping
from itertools import islice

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
from fvrptw_fast.model.shipments import Shipment
from fvrptw_fast.model.vehicle import Vehicle

_FLEET = ("number of vehicles", "capacity", "speed")
# What a row says of its node, after the number and any coordinates. VRPLIB has the same.
TASK_COLUMNS = ("load", "opens", "closes", "service time", "pickup", "delivery")
_COLUMNS = ("number", "x", "y", *TASK_COLUMNS)


def looks_like_li_lim(start: str) -> bool:
    """Return whether a text begins with a line for the fleet, and one for the depot."""
    lines = [content.split() for _, content in islice(numbered_lines(start), 2)]
    has_shape = list(map(len, lines)) == [len(_FLEET), len(_COLUMNS)]
    return has_shape and all(starts_with_number(word) for words in lines for word in words)


def read_li_lim(text: str, name: str) -> Draft:
    """Read a file whose start `looks_like_li_lim`. Its speed is ignored, as that may be 0."""
    lines = numbered_lines(text)
    line, content = next(lines)
    count, capacity, _ = words_at(line, content, *_FLEET)
    figures = number_at(line, capacity), whole_at(line, count)
    with located(f"line {line}"):
        vehicle = Vehicle(figures[0], count=figures[1], id="vehicle")
    points = []
    tasks: dict[int, list[float]] = {}
    for line, content in lines:
        if len(tasks) > MAX_CUSTOMERS:
            check_customer_count(len(tasks) + sum(1 for _ in lines))
        node, *words = words_at(line, content, *_COLUMNS)
        if (number := whole_at(line, node)) in tasks:
            raise InputError(f"line {line}: node {number} is listed twice; keep one row")
        x, y, *tasks[number] = (number_at(line, word) for word in words)
        points.append((x, y))
    draft = Draft(name, {"ids": list(map(str, tasks))}, vehicles=[vehicle])
    draft.coordinates = np.array(points)
    add_tasks(draft, tasks)
    return draft


def add_tasks(draft: Draft, tasks: Mapping[int, list[float]]) -> None:
    """Give the draft its windows, service times and shipments, from each node's TASK_COLUMNS.

    The load of a node that is in no shipment is its demand.
    """
    rows = _add_times(draft, tasks)
    draft.nodes["demand"] = [0.0 if any(row[-2:]) else row[0] for row in rows]
    for node, (load, *_, pickup, delivery) in tasks.items():
        if pickup or delivery:
            other = pickup or delivery
            wanted = (-load, 0, node) if pickup else (-load, node, 0)
            found = tasks.get(int(other)) if other.is_integer() else None
            if (pickup and delivery) or not found or (found[0], *found[-2:]) != wanted:
                raise InputError(
                    f"node {node} has a shipment whose other end, {shown(other)}, does not match; "
                    "make each end name the other, with the opposite load"
                )
        if delivery:
            draft.shipments.append(Shipment(str(node), str(int(delivery)), load))


def add_amounts(draft: Draft, tasks: Mapping[int, list[float]]) -> None:
    """Do as `add_tasks` where the last two columns are loads, as in LKH-3's type VRPSPD."""
    rows = _add_times(draft, tasks)
    draft.nodes["pickup"] = [pickup for *_, pickup, _ in rows]
    draft.nodes["demand"] = [delivery for *_, delivery in rows]


def _add_times(draft: Draft, tasks: Mapping[int, list[float]]) -> list[list[float]]:
    """Give the draft its windows and service times, and return the tasks in its order."""
    rows = [tasks[int(name)] for name in draft.ids]
    draft.nodes["window"] = [(opens, closes) for _, opens, closes, *_ in rows]
    draft.nodes["service"] = [service for *_, service, _, _ in rows]
    return rows
