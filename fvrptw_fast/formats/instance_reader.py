"""Reads instance JSON, by the declarations of the fields."""

import math
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, product
from typing import Any

import msgspec
import numpy as np

from fvrptw_fast.display.wording import backwards_window
from fvrptw_fast.formats.draft import Draft, Load
from fvrptw_fast.formats.json_values import (
    Json,
    decoded,
    is_null,
    items_of,
    members_of,
    text_of,
    top_level,
)
from fvrptw_fast.formats.text import clock_minutes
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.errors import InputError, located, real_number, shown
from fvrptw_fast.model.fields import Field, FieldType, Measure, Owner
from fvrptw_fast.model.instance import INSTANCE_FIELDS, MEASURED, NODE_FIELDS
from fvrptw_fast.model.limits import check_customer_count, check_depot_count
from fvrptw_fast.model.nodes import unused_name
from fvrptw_fast.model.shipments import SHIPMENT_KEYS, Shipment
from fvrptw_fast.model.traffic import TRAFFIC_KEYS
from fvrptw_fast.model.vehicle import VEHICLE_FIELDS, Vehicle
from fvrptw_fast.model.windows import Window

FORMATS = {1: "fvrptw-instance/1", 2: "fvrptw-instance/2", 3: "fvrptw-instance/3"}
COORDINATE_KEYS = {False: ("x", "y"), True: ("lat", "lon")}  # by whether they are geographic
_DEPOT_FIELDS = [field for field in NODE_FIELDS if field.owner is Owner.NODE]
# Those that a draft keeps in its `nodes`.
_LISTED_FIELDS = [f for f in NODE_FIELDS if f.type not in (FieldType.POINT, FieldType.TEXTS)]
_OWN_FIELDS = [f for f in INSTANCE_FIELDS if f.owner is Owner.WHOLE and f.version]
_DISTANCE = float | None
_TRAVEL_TIME = float | tuple[float, float, float] | None


def read_instance_json(text: str, name: str) -> Draft:
    """Read the text of instance JSON. `name` is the instance's, unless the text gives one."""
    members = top_level(text, *FORMATS.values())
    version = next(v for v, label in FORMATS.items() if label == decoded(members["format"]))
    reader = _FieldReader(version)
    given = {key: None if is_null(value) else value for key, value in members.items()}
    structure = ("format", "depot", "customers")
    raw = reader.members(given, _OWN_FIELDS, ("vehicles", "customers"), structure)
    customers = items_of("customers", raw["customers"])
    check_customer_count(len(customers))
    depots = _depots(raw)
    draft = Draft(name, nodes={field.name: [] for field in _LISTED_FIELDS}, depots=len(depots))
    _add_labels(draft, raw)
    _add_nodes(draft, reader, depots, map(decoded, customers), needs_points="distance" not in raw)

    for number, vehicle in enumerate(map(decoded, items_of("vehicles", raw["vehicles"])), 1):
        draft.vehicles.append(_vehicle(reader, vehicle, number))
    if not draft.vehicles:
        raise InputError('vehicles is empty; add one, such as {"capacity": 100}')
    if "shipments" in raw:
        shipments = map(decoded, items_of("shipments", raw["shipments"]))
        draft.shipments = [_shipment(each, k) for k, each in enumerate(shipments, 1)]
    if "distance" in raw:
        draft.distance = _matrix("distance", raw["distance"], draft.ids)
    if "travel_time" in raw:
        draft.travel_time = _matrix("travel_time", raw["travel_time"], draft.ids)
    if "traffic" in raw:
        with located("traffic"):
            draft.traffic = _traffic(reader, raw["traffic"], draft.ids)
    draft.clock = reader.has_clock_times
    return draft


class _FieldReader:
    """Reads the values of declared fields from a file of one version."""

    def __init__(self, version: int) -> None:
        self.version = version
        self.has_clock_times = False

    def members(
        self,
        value: Any,
        declarations: Sequence[Field],
        required: Sequence[str],
        other_keys: Sequence[str] = (),
    ) -> Json:
        """Return the members of an object, whose keys must be those of this version."""
        known = list(other_keys)
        for field in declarations:
            if isinstance(value, dict) and field.key in value:
                self._check_version(field, value[field.key])
            if field.type is FieldType.POINT:
                known += chain(*COORDINATE_KEYS.values())
            elif (field.version or 1) <= self.version:
                known.append(field.key)
        return members_of(value, known, *required)

    def value(self, field: Field, value: Any) -> Any:
        """Return a member's value as the model takes it. The model checks the plain numbers."""
        key = field.key
        match field.type:
            case FieldType.NAME | FieldType.DEPOT:
                return text_of(key, value)
            case FieldType.NAMES | FieldType.VEHICLE_IDS | FieldType.DEPOTS | FieldType.CUSTOMERS:
                names = value if isinstance(value, list) else [value]
                return tuple(text_of(f"one of {key}", name) for name in names)
            case FieldType.TEXTS:
                return _texts(key, value)
            case FieldType.LOAD:
                return _load(key, value)
            case FieldType.WINDOW:
                return self._window(value)
            case FieldType.WINDOWS:
                return self._windows(value)
            case FieldType.BREAKS:
                return self._breaks(value)
            case _ if field.unit is Measure.TIME:
                return self.time(key, value)
        return value

    def _check_version(self, field: Field, value: Any) -> None:
        needed = field.version or 1
        what = f"the key {shown(field.key)}"
        if needed == 1 and field.unit is Measure.LOAD and isinstance(value, dict):
            needed = 2
            what = f"{field.key} by dimension"
        if needed > self.version:
            mend = f'give "format": "{FORMATS[needed]}"'
            raise InputError(f"{what} belongs to a later format; {mend}")

    def time(self, key: str, value: Any) -> float:
        """Return a number, or the minutes in a time such as "09:30"."""
        if not isinstance(value, str):
            return real_number(key, value)
        minutes = clock_minutes(value)
        if minutes is None:
            raise InputError(f'{key} has {shown(value)}; give "HH:MM", or a number without quotes')
        self.has_clock_times = True
        return minutes

    def _window(self, window: Any) -> Window:
        if not isinstance(window, list) or len(window) != 2:
            mend = "give [opens, closes], with null for no limit"
            raise InputError(f"window is {shown(window)}; {mend}")
        opens = 0.0 if window[0] is None else self.time("window", window[0])
        closes = math.inf if window[1] is None else self.time("window", window[1])
        if closes < opens:
            raise InputError(backwards_window(opens, closes, isinstance(window[1], str)))
        return opens, closes

    def _windows(self, windows: Any) -> list[Window]:
        is_nested = isinstance(windows, list) and all(isinstance(each, list) for each in windows)
        if not (windows and is_nested):
            mend = "give [[opens, closes], [opens, closes]]"
            raise InputError(f"windows is {shown(windows)}; {mend}")
        return [self._window(window) for window in windows]

    def _breaks(self, breaks: Any) -> list[Break]:
        if not isinstance(breaks, list):
            raise InputError(f"breaks is {shown(breaks)}; give a list in [ ]")
        found = []
        for number, entry in enumerate(breaks, 1):
            with located(f"break {number}"):
                members = members_of(entry, Break._fields, *Break._fields)
                window = self._window(members["window"])
                found.append(Break(window, self.time("duration", members["duration"])))
        return found


def _load(key: str, value: Any) -> Load:
    if not isinstance(value, dict):
        return real_number(key, value)
    amounts = members_of(value, None)
    return {name: real_number(f"{key} in {shown(name)}", amounts[name]) for name in amounts}


def _shipment(value: Any, number: int) -> Shipment:
    with located(f"shipment {number}"):
        members = members_of(value, SHIPMENT_KEYS, "from", "to")
        ends = text_of("from", members["from"]), text_of("to", members["to"])
        return Shipment(*ends, _load("load", members.get("load", 0)))


def _traffic(reader: _FieldReader, raw: msgspec.Raw, ids: list[str]) -> Json:
    try:
        members = msgspec.json.decode(raw, type=dict[str, msgspec.Raw])
    except msgspec.ValidationError:
        members = decoded(raw)  # which is no object, as the next line will say
    members = members_of(members, TRAFFIC_KEYS, "from", "factors")
    starts = [reader.time("from", decoded(time)) for time in items_of("from", members["from"])]
    traffic = {"from": starts, "factors": decoded(members["factors"])}
    if "road_class" in members and not is_null(members["road_class"]):
        traffic["road_class"] = _matrix("road_class", members["road_class"], ids)
    return traffic


def _texts(key: str, value: Any, known: Collection[str] | None = None) -> dict[str, str]:
    with located(key):
        return {name: text_of(name, text) for name, text in members_of(value, known).items()}


def _add_labels(draft: Draft, raw: Json) -> None:
    if "name" in raw:
        draft.name = text_of("name", decoded(raw["name"]))
    if "alpha" in raw:
        draft.alpha = decoded(raw["alpha"])
    if "date" in raw:
        draft.date = text_of("date", decoded(raw["date"]))
    if "unchecked" in raw:
        names = map(decoded, items_of("unchecked", raw["unchecked"]))
        draft.unchecked = [text_of("one of unchecked", name) for name in names]
    if "units" in raw:
        draft.units = _texts("units", decoded(raw["units"]), MEASURED)


def _add_nodes(
    draft: Draft,
    reader: _FieldReader,
    depots: Sequence[Any],
    customers: Iterable[Any],
    *,
    needs_points: bool,
) -> None:
    nodes = []
    is_only_depot = len(depots) == 1
    for number, depot in enumerate(depots, 1):
        with located("depot" if is_only_depot else _label("depot", depot, number)):
            nodes.append(reader.members(depot, _DEPOT_FIELDS, () if is_only_depot else ["id"]))
            _add_node(draft, reader, {"id": "depot"} | nodes[-1])
    for number, customer in enumerate(customers, 1):
        with located(_label("customer", customer, number)):
            nodes.append(reader.members(customer, NODE_FIELDS, ["id"]))
            _add_node(draft, reader, nodes[-1])
    if "id" not in nodes[0]:
        draft.ids[0] = unused_name(draft.ids[0], draft.ids[1:])
    # Beside a matrix, coordinates serve only the map, so an incomplete set is passed over.
    all_placed = all(node.keys() & set(chain(*COORDINATE_KEYS.values())) for node in nodes)
    if all_placed or needs_points:
        _add_coordinates(draft, nodes)
    _add_extras(draft, nodes)


def _add_node(draft: Draft, reader: _FieldReader, node: Json) -> None:
    if "window" in node and "windows" in node:
        raise InputError("it has both window and windows; list every window in windows")
    for field in _LISTED_FIELDS:
        value = reader.value(field, node[field.key]) if field.key in node else field.default
        draft.nodes[field.name].append(value)


def _add_extras(draft: Draft, nodes: list[Json]) -> None:
    for index, node in enumerate(nodes):
        with located(shown(draft.ids[index])):
            for name, text in _texts("extra", node.get("extra", {})).items():
                if name not in draft.extras:
                    draft.extras[name] = [""] * len(nodes)
                draft.extras[name][index] = text


def _vehicle(reader: _FieldReader, value: Any, number: int) -> Vehicle:
    with located(_label("vehicle", value, number)):
        if reader.version > 1 and isinstance(value, dict) and value.get("capacity", 0) is None:
            value = value | {"capacity": math.inf}
        members = {"id": number} | reader.members(value, VEHICLE_FIELDS, ["capacity"])
        if "max_reloads" in value:  # null is no limit, though the default is 0
            members.setdefault("max_reloads", None)
        if "count" in value and "count" not in members:
            raise InputError("count is null; give the number of vehicles, or leave it out for 1")
        given = [field for field in VEHICLE_FIELDS if field.key in members]
        arguments = {field.name: reader.value(field, members[field.key]) for field in given}
    return Vehicle(**arguments)


def _depots(raw: Json) -> list[Any]:
    """Return the depots' objects, from the key `depot` or `depots`."""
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


def _add_coordinates(draft: Draft, nodes: list[Json]) -> None:
    given = {key for node in nodes for key in node}
    kinds = [geographic for geographic, keys in COORDINATE_KEYS.items() if given & set(keys)]
    if len(kinds) > 1:
        raise InputError("there are both x, y and lat, lon; keep one kind of coordinates")
    if not kinds:
        return
    draft.geographic = kinds[0]
    keys = COORDINATE_KEYS[draft.geographic]
    for (name, node), key in product(zip(draft.ids, nodes, strict=True), keys):
        value = node.get(key)
        if type(value) not in (int, float) or abs(node[key]) > 1e100:
            raise InputError(
                f"{shown(name)}: {key} is {'missing' if value is None else shown(value)}; "
                f"give every node, the depot too, numbers for {' and '.join(keys)}"
            )
    draft.coordinates = np.array([[node[key] for key in keys] for node in nodes], np.float64)


def _matrix(name: str, raw: msgspec.Raw, ids: list[str]) -> Floats:
    """Decode a matrix a row at a time, so that only the array itself is ever large."""
    rows = items_of(name, raw)
    size = len(ids)
    need = f"give {size}: each depot, then each customer"
    if len(rows) != size:
        raise InputError(f"{name} has {len(rows)} rows; {need}")
    cell_type: Any = _TRAVEL_TIME if name == "travel_time" else _DISTANCE
    decoder = msgspec.json.Decoder(list[cell_type])
    matrix = np.empty((size, size, 3) if name == "travel_time" else (size, size))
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
    """Decode a row that failed as a whole, to find the cell that is at fault."""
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
