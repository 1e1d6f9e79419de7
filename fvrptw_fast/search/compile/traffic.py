"""Adds to a Problem what the traffic build of the kernels needs.

An arc has its road's time at the quietest hour, and the table has factors of 1 or more on that. So
the screens, which read the arcs directly, keep bounds that hold at any hour.
"""

import math

import numpy as np

from fvrptw_fast.kernels.problem import CLOSED, FARTHEST, FOR_EVER, PERIOD, Array, TrafficTable
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.traffic import Traffic

SLOTS = 1_024


def traffic_table(starts: tuple[float, ...], factors: Floats) -> TrafficTable:
    """Return the kernels' table for these periods, with a row of factors for each class."""
    changes = starts[1:]
    periods = np.zeros(factors.shape, PERIOD)
    periods["begins"] = -FOR_EVER, *changes
    periods["ends"] = *changes, FOR_EVER
    periods["factor"] = factors
    periods["pace"] = 1 / factors
    width = max((starts[-1] - starts[0]) / (SLOTS - 2), 1e-9)
    # Rounding may put a time into the next slot, so each slot names a period from just before it.
    moments = starts[0] + width * (np.arange(SLOTS) - 0.001)
    slots = np.searchsorted(changes, moments).astype(np.uint16)
    return TrafficTable(periods, slots, starts[0], 1 / width)


def table_for_arcs(traffic: Traffic) -> TrafficTable:
    """Return the table whose factors apply to the arcs' times."""
    return traffic_table(traffic.starts, traffic.factors / traffic.factors.min(axis=1)[:, None])


def only_time_counts(instance: Instance) -> bool:
    """Return whether every vehicle is paid for its time, and none minds its distance."""
    fleet = instance.vehicles
    return all(v.time_cost and not v.distance_cost and v.max_distance == math.inf for v in fleet)


def add_traffic(
    arcs: Array, traffic: Traffic, origins: Integers, targets: Integers, *, times_as_lengths: bool
) -> None:
    """Give the arcs between these nodes their classes, and their times at the quietest hour.

    The search looks for places among near neighbours. With `times_as_lengths`, near means quick.
    """
    classes = traffic.class_of(origins[:, None], targets)
    is_open = arcs["x"] < CLOSED
    arcs["road_class"] = classes
    arcs["x"] = arcs["y"] = np.where(is_open, arcs["x"] * traffic.least_factor(classes), CLOSED)
    if times_as_lengths:
        arcs["distance"] = np.where(is_open, np.minimum(arcs["x"], FARTHEST), 0.0)
