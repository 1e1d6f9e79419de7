"""Demands and pickups, in the dimensions that the vehicles' capacities name."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fvrptw_fast.model.arrays import Floats, as_floats, frozen
from fvrptw_fast.model.errors import InputError, real_number, shown, suggestion
from fvrptw_fast.model.limits import MAX_DIMENSIONS
from fvrptw_fast.model.nodes import Nodes
from fvrptw_fast.model.vehicle import Vehicle

UNNAMED = ""  # the dimension of a plain number


def by_dimension(amount: float | Mapping[str, float]) -> Mapping[str, float]:
    """Return an amount as a mapping by dimension, in which a plain number is UNNAMED."""
    return amount if isinstance(amount, Mapping) else {UNNAMED: amount}


def as_columns(loads: Floats) -> Floats:
    """Return the loads with a column for each dimension, even if there is only one."""
    return loads.reshape(len(loads), -1)


def dimensions_of(fleet: Sequence[Vehicle]) -> tuple[str, ...]:
    """Return the names of the dimensions, in the order in which the capacities give them."""
    names = tuple(dict.fromkeys(name for v in fleet for name in by_dimension(v.capacity)))
    if len(names) > MAX_DIMENSIONS:
        raise InputError(
            f"the capacities have {len(names)} dimensions and the limit is {MAX_DIMENSIONS}; "
            "drop those that never bind"
        )
    if UNNAMED in names and len(names) > 1:
        plain = next(vehicle for vehicle in fleet if not isinstance(vehicle.capacity, Mapping))
        raise InputError(
            f"vehicle {shown(plain.id)}: capacity is a plain number, and others name theirs; "
            f"give it for {_listed(names)}"
        )
    return names


def checked_loads(
    name: str, values: Any, nodes: Nodes, dimensions: Sequence[str], columns: Sequence[str]
) -> Floats:
    """Return each node's demand or pickup, in columns if there are several dimensions.

    `columns` names the columns of `values`, if that is an array.
    """
    loads = np.zeros((len(nodes.ids), len(dimensions)))
    for dimension, column in _columns(name, values, nodes, columns).items():
        what = f"{name} in {shown(dimension)}" if dimension else name
        amounts = nodes.amounts(what, column)
        if dimension in dimensions:
            loads[:, dimensions.index(dimension)] += amounts
        elif dimension == UNNAMED and len(dimensions) == 1:
            loads[:, 0] += amounts
        elif amounts.any():
            owner = nodes.label(int(np.flatnonzero(amounts)[0]))
            raise InputError(f"{owner}: {_unknown(name, dimension, dimensions)}")
    return frozen(loads[:, 0].copy() if len(dimensions) == 1 else loads)


def checked_load(name: str, value: Any, dimensions: Sequence[str]) -> dict[str, float]:
    """Return one load, given as a number or by dimension, with an amount in each dimension."""
    amounts = dict.fromkeys(dimensions, 0.0)
    for dimension, given in by_dimension(value).items():
        amount = real_number(f"{name} in {shown(dimension)}" if dimension else name, given)
        if dimension in dimensions:
            amounts[dimension] += amount
        elif dimension == UNNAMED and len(dimensions) == 1:
            amounts[dimensions[0]] += amount
        elif amount:
            raise InputError(_unknown(name, dimension, dimensions))
    return amounts


def check_capacities(fleet: Sequence[Vehicle], dimensions: Sequence[str], *loads: Floats) -> None:
    """Raise an InputError if a vehicle has no capacity in a dimension that is in use."""
    in_use = np.any([as_columns(each).any(axis=0) for each in loads], axis=0)
    for vehicle in fleet:
        for dimension, used in zip(dimensions, in_use, strict=True):
            if used and dimension not in by_dimension(vehicle.capacity):
                raise InputError(
                    f"vehicle {shown(vehicle.id)}: capacity lacks {shown(dimension)}, which "
                    "customers use; give a number, or null for no limit"
                )


def capacities_of(vehicle: Vehicle, dimensions: Sequence[str]) -> list[float]:
    """Return the vehicle's capacity in each dimension, which is infinite if it names none."""
    return [by_dimension(vehicle.capacity).get(name, math.inf) for name in dimensions]


def _columns(name: str, values: Any, nodes: Nodes, columns: Sequence[str]) -> Mapping[str, Any]:
    """Return the loads by dimension.

    They may be given as a mapping of columns, as an array, or as a list with a number or a mapping
    for each node.
    """
    if values is None or isinstance(values, Mapping):
        return values or {}
    if isinstance(values, list | tuple) and any(isinstance(entry, Mapping) for entry in values):
        entries = [by_dimension(entry or 0) for entry in nodes.entries(name, values)]
        used = dict.fromkeys(dimension for entry in entries for dimension in entry)
        return {dimension: [entry.get(dimension, 0) for entry in entries] for dimension in used}
    array = as_floats(name, values)
    if array.ndim == 2 and array.shape[1] == len(columns):
        return dict(zip(columns, array.T, strict=True))
    return {UNNAMED: array}


def _unknown(name: str, dimension: str, dimensions: Sequence[str]) -> str:
    if dimension == UNNAMED:
        return f"{name} is a plain number; give it by dimension: {_listed(dimensions)}"
    return (
        f"{name} is in {shown(dimension)}, which no vehicle's capacity names"
        f"{suggestion(str(dimension), dimensions)}; add it to every vehicle, or remove it here"
    )


def _listed(dimensions: Sequence[str]) -> str:
    return ", ".join(shown(name) for name in dimensions if name)
