"""VRPLIB and TSPLIB files, as CVRPLIB, LKH-3, PyVRP and ORTEC write them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.lines import (
    number_at,
    numbered_lines,
    starts_with_number,
    whole_at,
    words_at,
)
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, located, shown, suggestion, whole_number
from fvrptw_fast.model.geometry import Rounding
from fvrptw_fast.model.limits import check_customer_count
from fvrptw_fast.model.vehicle import Vehicle

_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME", "SCALE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
}
_SYNONYMS = {"SALESMEN": "VEHICLES", "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION"}
_NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("opens", "closes"),
    "SERVICE_TIME_SECTION": ("service time",),
}
_SECTIONS = {*_NODE_SECTIONS, "DEPOT_SECTION", "EDGE_WEIGHT_SECTION"}
_ONE_VEHICLE_TYPES = ("TSP", "ATSP", "TSPTW")
_TYPES = ("CVRP", "ACVRP", "VRP", "VRPTW", "CVRPTW", *_ONE_VEHICLE_TYPES)
_EDGE_WEIGHT_TYPES = ("EUC_2D", "EXACT_2D", "FLOOR_2D", "CEIL_2D", "EXPLICIT")

# For each layout, the columns that it lists in row i of n. A triangle by columns is the
# opposite triangle by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(i + 1)),
}
_SIGNATURE = re.compile(
    r"(^|[\r\n])\s*((DIMENSION|EDGE_WEIGHT_TYPE)\s*[:= \t]\s*\w+\s*[\r\n]|[A-Z_]+_SECTION\b)",
    re.IGNORECASE,
)

Line = tuple[int, str]


@dataclass
class _File:
    keys: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def choice(self, key: str, choices: tuple[str, ...], default: str) -> str:
        line, value = self.keys.get(key, (0, default))
        if (word := value.split(" ")[0].upper()) not in choices:
            raise InputError(
                f"line {line}: {key} {shown(value)} is not supported; use {', '.join(choices)}"
            )
        return word

    def number(self, key: str, default: float) -> float:
        return number_at(*self.keys[key]) if key in self.keys else default


def looks_like_vrplib(start: str) -> bool:
    return bool(_SIGNATURE.search(start))


def read_vrplib(text: str, name: str) -> Draft:
    file = _split(text)
    problem_type = file.choice("TYPE", _TYPES, "CVRP")
    tables = {
        key: _by_node(key, file.sections[key]) for key in _NODE_SECTIONS if key in file.sections
    }
    nodes = _nodes(file, tables)
    depot = _depot(file, nodes)
    order = [depot, *(node for node in nodes if node != depot)]

    def column(section: str, *default: float) -> list[list[float]]:
        return [tables[section][node] if section in tables else list(default) for node in order]

    if "DEMAND_SECTION" not in tables and "CAPACITY" in file.keys:
        raise InputError("there is a CAPACITY but no DEMAND_SECTION; is the file cut short?")
    if "TIME_WINDOW_SECTION" not in tables and problem_type.endswith("TW"):
        raise InputError(
            f"TYPE is {problem_type} but there is no TIME_WINDOW_SECTION; add it, or make TYPE CVRP"
        )
    draft = Draft(
        name=file.keys.get("NAME", (0, ""))[1].strip('"') or name,
        ids=[str(node) for node in order],
        demand=[row[0] for row in column("DEMAND_SECTION", 0)],
        window=[(row[0], row[1]) for row in column("TIME_WINDOW_SECTION", 0, math.inf)],
        service=[row[0] for row in column("SERVICE_TIME_SECTION", file.number("SERVICE_TIME", 0))],
        count=1 if problem_type in _ONE_VEHICLE_TYPES else None,
    )
    if "SERVICE_TIME_SECTION" not in tables:
        draft.service[0] = 0
    for section in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
        if section in tables:
            draft.coordinates = np.array(column(section))
    _add_fleet(file, draft)

    explicit = "EDGE_WEIGHT_SECTION" in file.sections
    weights = file.choice(
        "EDGE_WEIGHT_TYPE", _EDGE_WEIGHT_TYPES, "EXPLICIT" if explicit else "EUC_2D"
    )
    needed = "EDGE_WEIGHT_SECTION" if weights == "EXPLICIT" else "NODE_COORD_SECTION"
    if needed not in file.sections or (explicit and weights != "EXPLICIT"):
        raise InputError(f"EDGE_WEIGHT_TYPE is {weights}; give the distances by a {needed} alone")
    if explicit:
        draft.distance = _matrix(file, np.searchsorted(nodes, order).tolist())
    else:
        draft.rounding = _rounding(file, weights)
    return draft


def _split(text: str) -> _File:
    file = _File()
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
                    check_customer_count(whole_number(key, size, 1) - 1)
        else:
            raise InputError(
                f"line {line}: {shown(word)} is not something that this solver models"
                f"{suggestion(key, _KEYS | _SECTIONS)}; remove it only if plans may ignore it"
            )
    return file


def _by_node(section: str, lines: list[Line]) -> dict[int, list[float]]:
    check_customer_count(len(lines) - 1)
    table: dict[int, list[float]] = {}
    for line, content in lines:
        word, *values = words_at(line, content, "node", *_NODE_SECTIONS[section])
        if (node := whole_at(line, word)) in table:
            raise InputError(f"line {line}: node {node} is in {section} twice; keep one row")
        table[node] = [number_at(line, value) for value in values]
    return table


def _nodes(file: _File, tables: dict[str, dict[int, list[float]]]) -> list[int]:
    nodes = sorted({node for table in tables.values() for node in table})
    size = int(file.number("DIMENSION", len(nodes)))
    if not size:
        raise InputError("there is no DIMENSION and no node; is the file cut short?")
    nodes = nodes or list(range(1, size + 1))
    for section, table in tables.items():
        if missing := [node for node in nodes if node not in table]:
            raise InputError(f"{section} has no row for node {missing[0]}; add one")
    if len(nodes) != size:
        raise InputError(f"DIMENSION is {size} but {len(nodes)} nodes are listed; make them agree")
    return nodes


def _depot(file: _File, nodes: list[int]) -> int:
    listed = [
        (line, node)
        for line, content in file.sections.get("DEPOT_SECTION", [])
        for word in content.split()
        if (node := whole_at(line, word)) != -1
    ]
    if len(listed) > 1:
        raise InputError(
            f"line {listed[1][0]}: DEPOT_SECTION lists {len(listed)} depots, and this solver "
            "models one; keep one"
        )
    line, depot = listed[0] if listed else (0, nodes[0])
    if depot not in nodes:
        raise InputError(
            f"line {line}: the depot {depot} is not a node; give a listed node's number"
        )
    return depot


def _add_fleet(file: _File, draft: Draft) -> None:
    if "VEHICLES" in file.keys:
        count = whole_at(*file.keys["VEHICLES"])
        draft.count = whole_number(f"line {file.keys['VEHICLES'][0]}: VEHICLES", count, 1)
    if "CAPACITY" in file.keys:
        capacity = file.number("CAPACITY", 0)
        count = draft.count or max(len(draft.ids) - 1, 1)
        with located(f"line {file.keys['CAPACITY'][0]}"):
            draft.vehicles = [Vehicle(capacity, count=count, id="vehicle")]


def _rounding(file: _File, weights: str) -> Rounding | None:
    """LKH-3 scales a distance, makes it whole and scales it back."""
    scale = file.number("SCALE", 1)
    if scale <= 0:
        raise InputError(f"line {file.keys['SCALE'][0]}: SCALE is {shown(scale)}; give 1 or more")
    if weights == "FLOOR_2D":
        return lambda distance: np.floor(scale * distance + 1e-9) / scale
    if weights == "CEIL_2D":
        return lambda distance: np.abs(np.ceil(scale * distance - 1e-9)) / scale
    if "SCALE" in file.keys:
        return lambda distance: np.floor(scale * distance + 0.5) / scale
    return None


def _matrix(file: _File, order: list[int]) -> Floats:
    layout = file.choice("EDGE_WEIGHT_FORMAT", tuple(_LAYOUTS), "FULL_MATRIX")
    size = len(order)
    values = np.concatenate(
        [[], *(_numbers(*line) for line in file.sections["EDGE_WEIGHT_SECTION"])]
    )
    spans = [_LAYOUTS[layout](row, size) for row in range(size)]
    if len(values) != (expected := sum(map(len, spans))):
        raise InputError(
            f"EDGE_WEIGHT_SECTION has {len(values):,} numbers, but {layout} for {size} nodes has "
            f"{expected:,}; check EDGE_WEIGHT_FORMAT and DIMENSION"
        )
    matrix = np.zeros((size, size))
    taken = 0
    for row, span in enumerate(spans):
        matrix[row, span.start : span.stop] = part = values[taken : taken + len(span)]
        if layout != "FULL_MATRIX":
            matrix[span.start : span.stop, row] = part
        taken += len(span)
    return matrix if order == sorted(order) else matrix[np.ix_(order, order)]


def _numbers(line: int, content: str) -> Floats:
    try:
        return np.array(content.split(), np.float64)
    except ValueError:  # again, slowly, to name the word
        return np.array([number_at(line, word) for word in content.split()])
