"""Reads a file's nodes, and puts the draft together."""

import math

import numpy as np

from fvrptw_fast.formats.draft import Draft
from fvrptw_fast.formats.li_lim import add_amounts, add_tasks
from fvrptw_fast.formats.text import whole_at
from fvrptw_fast.formats.vrplib.distances import add_distances
from fvrptw_fast.formats.vrplib.file import (
    ALLOWED_CLIENTS,
    NODE_SECTIONS,
    RELOAD_DEPOTS,
    TASKS,
    File,
    Rows,
    as_load,
    check_node_count,
    split,
)
from fvrptw_fast.formats.vrplib.fleet import add_fleet
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.limits import check_customer_count

_ONE_VEHICLE_TYPES = ("TSP", "ATSP", "TSPTW")
_TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "OVRP", *_ONE_VEHICLE_TYPES),
    *("MDVRP", "MDVRPTW", "HFVRP", "HFVRPTW", "SDVRPTW", "PCVRP", "PCVRPTW"),
    *("VRPB", "VRPSPD", "VRPSPDTW", "MTVRP", "MTVRPTW", "MTVRPTWR", "VRPTWR", "PDP", "PDPTW"),
)
_NEEDED = {  # by the beginning of a type
    "SD": ALLOWED_CLIENTS,
    "PC": "PRIZE_SECTION",
    "VRPB": "BACKHAUL_SECTION",
    "VRPSPD": "BACKHAUL_SECTION",
    "MT": RELOAD_DEPOTS,
    "PDP": TASKS,
}
_IN_TASKS = ("DEMAND_SECTION", "BACKHAUL_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION")


def read_vrplib(text: str, name: str) -> Draft:
    """Read a VRPLIB file. `name` is the instance's, unless the file has a NAME."""
    file = split(text)
    problem_type = file.choice("TYPE", _TYPES, "CVRP")
    tables = {key: _by_node(file, key) for key in NODE_SECTIONS if key in file.sections}
    nodes = _nodes(file, tables)
    depots = _depots(file, nodes)
    order = [*depots, *sorted(set(nodes) - set(depots))]
    _check_complete(file, problem_type)

    def column(section: str, *default: float) -> list[list[float]]:
        return [tables[section][node] if section in tables else list(default) for node in order]

    service = file.number("SERVICE_TIME", 0)
    draft = Draft(
        name=file.keys.get("NAME", (0, ""))[1].strip('"') or name,
        depots=len(depots),
        nodes={
            "ids": [str(node) for node in order],
            "demand": list(map(as_load, column("DEMAND_SECTION", 0))),
            "pickup": list(map(as_load, column("BACKHAUL_SECTION", 0))),
            "release": [release for (release,) in column("RELEASE_TIME_SECTION", 0)],
            "penalty": [prize or None for (prize,) in column("PRIZE_SECTION", 0)],
            "window": [(row[0], row[1]) for row in column("TIME_WINDOW_SECTION", 0, math.inf)],
            "service": [row[0] for row in column("SERVICE_TIME_SECTION", service)],
        },
        count=1 if problem_type in _ONE_VEHICLE_TYPES else None,
    )
    if "SERVICE_TIME_SECTION" not in tables:
        draft.nodes["service"][: len(depots)] = [0] * len(depots)
    if TASKS in tables:
        add = add_amounts if problem_type.startswith("VRPSPD") else add_tasks
        add(draft, tables[TASKS])
    for section in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
        if section in tables:
            draft.coordinates = np.array(column(section))
    if problem_type == "VRPB":  # deliveries come first, and a route must have one
        linehauls = np.flatnonzero(np.any(column("DEMAND_SECTION", 0), axis=1)).tolist()
        backhauls = np.flatnonzero(np.any(column("BACKHAUL_SECTION"), axis=1)).tolist()
        draft.closed = [(list(range(len(depots))), backhauls), (backhauls, linehauls)]
    add_fleet(file, draft, returns=problem_type != "OVRP")
    add_distances(file, draft, np.searchsorted(nodes, order).tolist())
    return draft


def _check_complete(file: File, problem_type: str) -> None:
    """Raise an InputError if the file lacks a section that its type calls for."""
    for section in _IN_TASKS:
        if {TASKS, section} <= file.sections.keys():
            raise InputError(f"there are both {TASKS} and {section}, which it repeats; keep one")
    has_loads = {"DEMAND_SECTION", "BACKHAUL_SECTION", TASKS} & file.sections.keys()
    if not has_loads and "CAPACITY" in file.keys:
        raise InputError("there is a CAPACITY but no DEMAND_SECTION; is the file cut short?")
    needed = [section for start, section in _NEEDED.items() if problem_type.startswith(start)]
    if problem_type.endswith(("TW", "TWR")):
        needed.append("TIME_WINDOW_SECTION")
    if problem_type.endswith("TWR"):
        needed.append("RELEASE_TIME_SECTION")
    for section in needed:
        is_in_tasks = TASKS in file.sections and section in _IN_TASKS
        if section not in file.sections and not is_in_tasks:
            raise InputError(
                f"TYPE is {problem_type} but there is no {section}; add it, or make TYPE CVRP"
            )


def _by_node(file: File, section: str) -> Rows:
    check_node_count(len(file.sections[section]))
    return file.rows(section, "node", NODE_SECTIONS[section])


def _nodes(file: File, tables: dict[str, Rows]) -> list[int]:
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


def _depots(file: File, nodes: list[int]) -> list[int]:
    depots = []
    for line, content in file.sections.get("DEPOT_SECTION", []):
        for node in (whole_at(line, word) for word in content.split()):
            if node != -1 and node not in nodes:
                raise InputError(
                    f"line {line}: the depot {node} is not a node; give a listed node's number"
                )
            if node != -1 and node not in depots:
                depots.append(node)
    check_customer_count(len(nodes) - max(len(depots), 1))
    return depots or nodes[:1]
