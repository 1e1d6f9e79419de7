"""Reads a file's vehicles, which are all alike or are listed one by one."""

import math
from itertools import groupby
from typing import Any

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.sol import numbered_id
from fvrptw_fast.formats.text import number_at, whole_at
from fvrptw_fast.formats.vrplib.file import (
    ALLOWED_CLIENTS,
    RELOAD_DEPOTS,
    VEHICLE_KEYS,
    VEHICLE_SECTIONS,
    File,
    Rows,
    as_load,
)
from fvrptw_fast.model.errors import InputError, real_number, whole_number
from fvrptw_fast.model.vehicle import Vehicle


def add_fleet(file: File, draft: Draft, *, returns: bool) -> None:
    """Give the draft the file's vehicles. `returns` is false if their routes are open."""
    if "VEHICLES" in file.keys:
        line, word = file.keys["VEHICLES"]
        draft.count = whole_number(f"line {line}: VEHICLES", whole_at(line, word), 1)
    columns = {**VEHICLE_SECTIONS, ALLOWED_CLIENTS: None, RELOAD_DEPOTS: None}
    listed = {
        name: file.rows(name, "vehicle", columns[name]) for name in columns if name in file.sections
    }
    shared = _shared_fields(file)
    if not returns:
        shared["returns"] = False
    if draft.depots > 1 and "VEHICLES_DEPOT_SECTION" not in listed:
        raise InputError(
            f"there are {draft.depots} depots but no VEHICLES_DEPOT_SECTION; "
            "add it, with each vehicle's depot"
        )
    if not (shared or listed):
        return
    draft.lacks_capacity = "capacity" not in shared and "CAPACITY_SECTION" not in listed
    shared.setdefault("capacity", math.inf)
    if listed:
        _add_listed(draft, shared, listed)
    else:
        count = draft.count or max(len(draft.ids) - 1, 1)
        draft.vehicles = [Vehicle(**shared, count=count, id="vehicle")]


def _shared_fields(file: File) -> dict[str, Any]:
    """Return the fields that keys give to all vehicles."""
    fields = {}
    for key in VEHICLE_KEYS.keys() & file.keys.keys():
        line, text = file.keys[key]
        if f"{key}_SECTION" in file.sections:
            raise InputError(f"line {line}: there are both {key} and {key}_SECTION; keep one")
        words = text.split() if key == "CAPACITY" and text else [text]
        values = [real_number(f"line {line}: {key}", number_at(line, word)) for word in words]
        fields[VEHICLE_KEYS[key]] = as_load(values)
    return fields


def _add_listed(draft: Draft, shared: dict[str, Any], listed: dict[str, Rows]) -> None:
    """Add listed vehicles. Equal ones in a row become one type, so numbers stay in order."""
    count = draft.count or max(1, *map(len, listed.values()))
    for section, rows in listed.items():
        if len(rows) != count or set(rows) != set(range(1, count + 1)):
            raise InputError(f"{section} must have a row for each of the vehicles 1 to {count}")
    alike = groupby(range(1, count + 1), lambda k: [rows[k] for rows in listed.values()])
    groups = [list(numbers) for _, numbers in alike]
    allowed: dict[str, list[str]] = {name: [] for name in draft.ids}
    for numbers in groups:
        name = numbered_id(numbers[0], len(numbers)) if len(groups) > 1 else "vehicle"
        own = {section: rows[numbers[0]] for section, rows in listed.items()}
        for node in own.pop(ALLOWED_CLIENTS, []):
            if (client := f"{node:.15g}") not in allowed:
                raise InputError(
                    f"{ALLOWED_CLIENTS} gives vehicle {numbers[0]} the node {client}, "
                    "which is not listed; remove it"
                )
            allowed[client].append(name)
        fields = dict(shared)
        if RELOAD_DEPOTS in own:
            fields["reload_depots"] = [f"{node:.15g}" for node in own.pop(RELOAD_DEPOTS)]
            fields.setdefault("max_reloads", None)
        fields |= {VEHICLE_KEYS[s.removesuffix("_SECTION")]: as_load(own[s]) for s in own}
        if "start" in fields:
            fields["start"] = f"{fields['start']:.15g}"
        draft.vehicles.append(Vehicle(**fields, count=len(numbers), id=name))
    if ALLOWED_CLIENTS in listed:
        customers = [tuple(allowed[name]) for name in draft.ids[draft.depots :]]
        draft.nodes["allowed_vehicles"] = [*[None] * draft.depots, *customers]
