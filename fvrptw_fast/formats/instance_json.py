"""Reads instance JSON."""

import math
from typing import Any

import msgspec
import numpy as np

from fvrptw_fast.formats.clock import clock_minutes
from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.json_values import (
    Json,
    amount_of,
    decoded,
    is_null,
    items_of,
    members_of,
    text_of,
    top_level,
)
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, located, real_number, shown
from fvrptw_fast.model.instance import Vehicle
from fvrptw_fast.model.limits import check_customer_count
from fvrptw_fast.model.wording import backwards_window

FORMAT = "fvrptw-instance/1"
_KEYS = ("format", "name", "alpha", "depot", "vehicles", "customers", "distance", "travel_time")
_DEPOT_KEYS = ("id", "window", "x", "y", "lat", "lon", "extra")
_CUSTOMER_KEYS = (*_DEPOT_KEYS, "demand", "service")
_VEHICLE_KEYS = ("id", "count", "capacity", "fixed_cost", "loading", "window")
_DISTANCE = float | None
_TRAVEL_TIME = float | tuple[float, float, float] | None


def read_instance_json(text: str, name: str) -> Draft:
    given = {
        key: None if is_null(value) else value for key, value in top_level(text, FORMAT).items()
    }
    raw = members_of(given, _KEYS, "vehicles", "customers")
    customers = items_of("customers", raw["customers"])
    check_customer_count(len(customers))
    draft = Draft(name=name, ids=[], demand=[], window=[], service=[])
    if "name" in raw:
        draft.name = text_of("name", decoded(raw["name"]))
    if "alpha" in raw:
        draft.alpha = decoded(raw["alpha"])

    nodes: list[Any] = [decoded(raw["depot"]) if "depot" in raw else {}, *map(decoded, customers)]
    for index, node in enumerate(nodes):
        with located(_label("customer", node, index) if index else "depot"):
            nodes[index] = (
                members_of(node, _CUSTOMER_KEYS, "id") if index else members_of(node, _DEPOT_KEYS)
            )
            _add_node(draft, nodes[index])
    while "id" not in nodes[0] and draft.ids[0] in draft.ids[1:]:
        draft.ids[0] += "*"
    placed = [bool(node.keys() & {"x", "y", "lat", "lon"}) for node in nodes]
    if (
        all(placed) or "distance" not in raw
    ):  # else they would serve only the map, which can do without
        _add_coordinates(draft, nodes)
    _add_extras(draft, nodes)

    for index, vehicle in enumerate(map(decoded, items_of("vehicles", raw["vehicles"])), 1):
        draft.vehicles.append(_vehicle(draft, vehicle, index))
    if not draft.vehicles:
        raise InputError('vehicles is empty; add one, such as {"capacity": 100}')
    if "distance" in raw:
        draft.distance = _matrix("distance", raw["distance"], draft.ids)
    if "travel_time" in raw:
        draft.travel_time = _matrix("travel_time", raw["travel_time"], draft.ids)
    return draft


def _label(what: str, owner: Any, number: int) -> str:
    named = isinstance(owner, dict) and "id" in owner
    return f"{what} {shown(owner['id'])}" if named else f"{what} number {number}"


def _add_node(draft: Draft, node: Json) -> None:
    draft.ids.append(text_of("id", node.get("id", "depot")))
    draft.demand.append(amount_of(node, "demand"))
    draft.service.append(_time(draft, "service", node.get("service", 0)))
    draft.window.append(_window(draft, node))


def _vehicle(draft: Draft, value: Any, number: int) -> Vehicle:
    with located(_label("vehicle", value, number)):
        vehicle = members_of(value, _VEHICLE_KEYS, "capacity")
        if "count" in value and "count" not in vehicle:
            raise InputError("count is null; give the number of vehicles, or leave it out for 1")
        vehicle["id"] = text_of("id", vehicle.get("id", number))
        vehicle["window"] = _window(draft, vehicle)
        vehicle["loading"] = _time(draft, "loading", vehicle.get("loading", 0))
    return Vehicle(**vehicle)


def _time(draft: Draft, name: str, value: Any) -> float:
    if not isinstance(value, str):
        return real_number(name, value)
    minutes = clock_minutes(value)
    if minutes is None:
        raise InputError(f'{name} has {shown(value)}; give "HH:MM", or a number without quotes')
    draft.clock = True
    return minutes


def _window(draft: Draft, owner: Json) -> tuple[float, float]:
    window = owner.get("window", [None, None])
    if not isinstance(window, list) or len(window) != 2:
        raise InputError(f"window is {shown(window)}; give [opens, closes], with null for no limit")
    opens = 0.0 if window[0] is None else _time(draft, "window", window[0])
    closes = math.inf if window[1] is None else _time(draft, "window", window[1])
    if closes < opens:
        raise InputError(backwards_window(opens, closes, isinstance(window[1], str)))
    return opens, closes


def _add_coordinates(draft: Draft, nodes: list[Json]) -> None:
    pairs = [
        pair for pair in (("x", "y"), ("lat", "lon")) if any(set(pair) & set(n) for n in nodes)
    ]
    if len(pairs) > 1:
        raise InputError("there are both x, y and lat, lon; keep one kind of coordinates")
    for pair in pairs:
        for name, node in zip(draft.ids, nodes, strict=True):
            for key in pair:
                value = node.get(key)
                if (
                    isinstance(value, bool)
                    or not isinstance(value, int | float)
                    or abs(value) > 1e100
                ):
                    raise InputError(
                        f"{shown(name)}: {key} is {'missing' if value is None else shown(value)}; "
                        f"give every node, the depot too, numbers for {' and '.join(pair)}"
                    )
        draft.coordinates = np.array([[node[key] for key in pair] for node in nodes], np.float64)
        draft.geographic = pair[0] == "lat"


def _add_extras(draft: Draft, nodes: list[Json]) -> None:
    for index, node in enumerate(nodes):
        with located(f"{shown(draft.ids[index])}, extra"):
            for key, value in members_of(node.get("extra", {}), None).items():
                if key not in draft.extras:
                    draft.extras[key] = [""] * len(nodes)
                draft.extras[key][index] = text_of(key, value)


def _matrix(name: str, raw: msgspec.Raw, ids: list[str]) -> Floats:
    """Decoded a row at a time, so that only the array is ever large."""
    rows = items_of(name, raw)
    size = len(ids)
    need = f"give {size}: the depot, then each customer"
    if len(rows) != size:
        raise InputError(f"{name} has {len(rows)} rows; {need}")
    cell_type: Any = _DISTANCE if name == "distance" else _TRAVEL_TIME
    decoder = msgspec.json.Decoder(list[cell_type])
    matrix = np.empty((size, size) if name == "distance" else (size, size, 3))
    for origin, row in enumerate(rows):
        place = f"{name} from {shown(ids[origin])}"
        try:
            cells = decoder.decode(row)
        except msgspec.ValidationError:
            cells = _cells_one_by_one(place, items_of(place, row), cell_type, origin, ids)
        if len(cells) != size:
            raise InputError(f"{place} has {len(cells)} entries; {need}")
        cells = [math.inf if cell is None else cell for cell in cells]
        if matrix.ndim == 3:
            cells = [cell if isinstance(cell, tuple) else (cell, cell, cell) for cell in cells]
        matrix[origin] = cells
    return matrix


def _cells_one_by_one(
    place: str, cells: list[msgspec.Raw], cell_type: Any, origin: int, ids: list[str]
) -> list[Any]:
    values: list[Any] = [0.0] * len(cells)
    for target, (cell, name) in enumerate(zip(cells, ids, strict=False)):
        try:
            if target != origin:  # the diagonal is ignored, whatever it holds
                values[target] = msgspec.json.decode(cell, type=cell_type)
        except msgspec.ValidationError:
            forms = "a number" if cell_type is _DISTANCE else "[low, mode, high], a number"
            raise InputError(
                f"{place} to {shown(name)} is {shown(decoded(cell))}; give {forms} or null"
            ) from None
    return values
