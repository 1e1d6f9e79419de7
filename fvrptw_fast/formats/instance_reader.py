"""Reads instance JSON."""

import math
from typing import Any

import msgspec
import numpy as np

from fvrptw_fast.display.wording import backwards_window
from fvrptw_fast.formats.draft import Draft, Load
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
from fvrptw_fast.formats.text import clock_minutes
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, located, real_number, shown
from fvrptw_fast.model.instance import MEASURED
from fvrptw_fast.model.limits import check_customer_count, check_depot_count
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import ANY_TIME, Window

FORMATS = {1: "fvrptw-instance/1", 2: "fvrptw-instance/2"}
_DEPOT_KEYS = ("id", "window", "x", "y", "lat", "lon", "extra")
_FIRST_KEYS = {
    "instance": (
        *("format", "name", "alpha", "depot"),
        *("vehicles", "customers", "distance", "travel_time"),
    ),
    "customer": (*_DEPOT_KEYS, "demand", "service"),
    "vehicle": ("id", "count", "capacity", "fixed_cost", "loading", "window"),
}
_SECOND_KEYS = {
    "instance": ("depots", "units", "date"),
    "customer": ("pickup", "windows", "skills", "vehicles", "penalty"),
    "vehicle": (
        *("start", "end", "returns", "skills", "extra"),
        *("max_duration", "max_distance", "max_stops", "distance_cost", "time_cost"),
    ),
}
_DISTANCE = float | None
_TRAVEL_TIME = float | tuple[float, float, float] | None


def read_instance_json(text: str, name: str) -> Draft:
    members = top_level(text, *FORMATS.values())
    second = decoded(members["format"]) == FORMATS[2]
    given = {key: None if is_null(value) else value for key, value in members.items()}
    raw = _members("instance", second, given, "vehicles", "customers")
    customers = items_of("customers", raw["customers"])
    check_customer_count(len(customers))
    depots = _depots(raw)
    draft = Draft(name=name, ids=[], demand=[], window=[], service=[], depots=len(depots))
    if "name" in raw:
        draft.name = text_of("name", decoded(raw["name"]))
    if "alpha" in raw:
        draft.alpha = decoded(raw["alpha"])
    if "date" in raw:
        draft.date = text_of("date", decoded(raw["date"]))
    if "units" in raw:
        with located("units"):
            units = members_of(decoded(raw["units"]), MEASURED)
            draft.units = {key: text_of(key, unit) for key, unit in units.items()}

    nodes = []
    for number, depot in enumerate(depots, 1):
        with located(_label("depot", depot, number) if len(depots) > 1 else "depot"):
            nodes.append(members_of(depot, _DEPOT_KEYS, *["id"] * (len(depots) > 1)))
            _add_node(draft, nodes[-1])
    for number, customer in enumerate(map(decoded, customers), 1):
        with located(_label("customer", customer, number)):
            nodes.append(_members("customer", second, customer, "id"))
            _add_node(draft, nodes[-1])
    while "id" not in nodes[0] and draft.ids[0] in draft.ids[1:]:
        draft.ids[0] += "*"
    all_placed = all(node.keys() & {"x", "y", "lat", "lon"} for node in nodes)
    if all_placed or "distance" not in raw:  # else they would serve only the map
        _add_coordinates(draft, nodes)
    _add_extras(draft, nodes)

    for number, vehicle in enumerate(map(decoded, items_of("vehicles", raw["vehicles"])), 1):
        draft.vehicles.append(_vehicle(draft, second, vehicle, number))
    if not draft.vehicles:
        raise InputError('vehicles is empty; add one, such as {"capacity": 100}')
    if "distance" in raw:
        draft.distance = _matrix("distance", raw["distance"], draft.ids)
    if "travel_time" in raw:
        draft.travel_time = _matrix("travel_time", raw["travel_time"], draft.ids)
    return draft


def _members(owner: str, second: bool, value: Any, *required: str) -> Json:
    if second:
        return members_of(value, _FIRST_KEYS[owner] + _SECOND_KEYS[owner], *required)
    for key, member in value.items() if isinstance(value, dict) else ():
        by_dimension = key in ("demand", "capacity") and isinstance(member, dict)
        if key in _SECOND_KEYS[owner] or by_dimension:
            what = f"{key} by dimension" if by_dimension else f"the key {shown(key)}"
            raise InputError(f'{what} belongs to a later format; give "format": "{FORMATS[2]}"')
    return members_of(value, _FIRST_KEYS[owner], *required)


def _depots(raw: Json) -> list[Any]:
    if "depots" not in raw:
        return [decoded(raw["depot"]) if "depot" in raw else {}]
    if "depot" in raw:
        raise InputError("there are both depot and depots; list every depot in depots")
    depots = items_of("depots", raw["depots"])
    if not depots:
        raise InputError('depots is empty; add one, such as {"id": "yard"}')
    check_depot_count(len(depots))
    return list(map(decoded, depots))


def _label(what: str, owner: Any, number: int) -> str:
    named = isinstance(owner, dict) and "id" in owner
    return f"{what} {shown(owner['id'])}" if named else f"{what} number {number}"


def _add_node(draft: Draft, node: Json) -> None:
    draft.ids.append(text_of("id", node.get("id", "depot")))
    draft.demand.append(_load(node, "demand"))
    draft.pickup.append(_load(node, "pickup"))
    draft.service.append(_time(draft, "service", node.get("service", 0)))
    draft.window.append(_window(draft, node.get("window")))
    draft.windows.append(_windows(draft, node))
    draft.skills.append(_names(node, "skills") or ())
    draft.allowed_vehicles.append(_names(node, "vehicles"))
    draft.penalty.append(amount_of(node, "penalty") if "penalty" in node else None)


def _load(node: Json, key: str) -> Load:
    if not isinstance(node.get(key), dict):
        return amount_of(node, key)
    amounts = members_of(node[key], None)
    return {name: real_number(f"{key} in {shown(name)}", amounts[name]) for name in amounts}


def _names(owner: Json, key: str) -> tuple[str, ...] | None:
    if key not in owner:
        return None
    names = owner[key] if isinstance(owner[key], list) else [owner[key]]
    return tuple(text_of(f"one of {key}", name) for name in names)


def _windows(draft: Draft, node: Json) -> list[Window]:
    if "windows" not in node:
        return []
    if "window" in node:
        raise InputError("it has both window and windows; list every window in windows")
    windows = node["windows"]
    if not (windows and isinstance(windows, list) and all(isinstance(w, list) for w in windows)):
        raise InputError(f"windows is {shown(windows)}; give [[opens, closes], [opens, closes]]")
    return [_window(draft, window) for window in windows]


def _vehicle(draft: Draft, second: bool, value: Any, number: int) -> Vehicle:
    with located(_label("vehicle", value, number)):
        if second and isinstance(value, dict) and value.get("capacity", 0) is None:
            value = value | {"capacity": math.inf}
        vehicle = _members("vehicle", second, value, "capacity")
        if "count" in value and "count" not in vehicle:
            raise InputError("count is null; give the number of vehicles, or leave it out for 1")
        vehicle.setdefault("id", number)
        vehicle["window"] = _window(draft, vehicle.get("window"))
        vehicle["extras"] = _extra(vehicle.pop("extra", {}))
        vehicle["skills"] = _names(vehicle, "skills") or ()
        vehicle |= {k: text_of(k, vehicle[k]) for k in ("id", "start", "end") if k in vehicle}
        vehicle |= {
            k: _time(draft, k, vehicle[k]) for k in ("loading", "max_duration") if k in vehicle
        }
    return Vehicle(**vehicle)


def _time(draft: Draft, name: str, value: Any) -> float:
    if not isinstance(value, str):
        return real_number(name, value)
    minutes = clock_minutes(value)
    if minutes is None:
        raise InputError(f'{name} has {shown(value)}; give "HH:MM", or a number without quotes')
    draft.clock = True
    return minutes


def _window(draft: Draft, window: Any) -> Window:
    if window is None:
        return ANY_TIME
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
        with located(shown(draft.ids[index])):
            for key, text in _extra(node.get("extra", {})).items():
                if key not in draft.extras:
                    draft.extras[key] = [""] * len(nodes)
                draft.extras[key][index] = text


def _extra(value: Any) -> dict[str, str]:
    with located("extra"):
        return {key: text_of(key, text) for key, text in members_of(value, None).items()}


def _matrix(name: str, raw: msgspec.Raw, ids: list[str]) -> Floats:
    """Decoded a row at a time, so that only the array is ever large."""
    rows = items_of(name, raw)
    size = len(ids)
    need = f"give {size}: each depot, then each customer"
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
