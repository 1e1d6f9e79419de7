"""Finds the road of each logged trip, and the time that the instance expects of it."""

import math

import numpy as np
from scipy.spatial import KDTree

from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.geometry import euclidean
from fvrptw_fast.model.instance import Instance, times_of, traffic_of
from fvrptw_fast.model.map_points import projected
from fvrptw_fast.model.traffic import Traffic
from fvrptw_fast.model.trip_log import NO_NODE, LeftOut, TripLog, Trips

# A trip counts as one on the road between the nearest stops if its two ends together lie within
# this share of its length from them.
NEAR_ENOUGH = 0.5
FARTHEST = 3  # times the instance's extent; an end further from every stop is a slip
SAMPLED_NODES = 64


def matched_trips(instance: Instance, points: Floats, log: TripLog) -> tuple[Trips, list[LeftOut]]:
    """Return the trips that can be compared with the instance, and the rows that cannot.

    `points` are those of the nodes on the instance's map.
    """
    nodes = log.nodes.copy()
    ends = points[nodes]
    is_loose = (nodes == NO_NODE) & (np.abs(log.coordinates) < 1e100).all(axis=2)
    if is_loose.any():
        ends[is_loose] = _on_the_map(instance, log.coordinates[is_loose])
        gaps, nearest = KDTree(points).query(ends[is_loose])
        is_near = gaps <= FARTHEST * np.ptp(points, axis=0).max()
        nodes[is_loose] = np.where(is_near, nearest, NO_NODE)
    free_time = times_of(instance)[nodes[:, 0], nodes[:, 1], 1]
    loose = is_loose.any(axis=1)
    if loose.any():
        free_time[loose] = _estimated(instance, points, nodes[loose], ends[loose], free_time[loose])
    traffic = traffic_of(instance)
    classes = np.broadcast_to(traffic.class_of(*nodes.T) if traffic else 0, len(nodes))
    figures = log.rows, log.day, log.leaves, log.driven, free_time / log.speed_factor
    trips = Trips(*figures, classes.astype(np.int64), ends)

    usable = np.ones(len(nodes), bool)
    left_out = []
    for reason, is_wrong in (
        ("with a place that the instance lacks", (nodes == NO_NODE).any(axis=1)),
        ("on a road that is closed, or takes no time", ~((free_time > 0) & (free_time < math.inf))),
        ("with a time of 0 or less", log.driven <= 0),
        ("with an endless time", log.driven > 1e100),
    ):
        left_out.append(LeftOut(reason, log.rows[usable & is_wrong]))
        usable &= ~is_wrong
    return trips.where(usable), left_out


def expected_times(trips: Trips, traffic: Traffic | None) -> Floats:
    """Return how long the trips take in this traffic.

    A trip without a time of day gets the mean factor between the first change and the last.
    """
    free_time = trips.free_time
    if traffic is None:
        return free_time
    spans = np.diff(traffic.starts)
    means = traffic.factors[:, 0]
    if len(spans):
        means = np.average(traffic.factors[:, :-1], axis=1, weights=spans)
    timed = traffic.driving_time(trips.road_class, np.nan_to_num(trips.leaves), free_time)
    return np.where(np.isnan(trips.leaves), free_time * means[trips.road_class], timed)


def _on_the_map(instance: Instance, coordinates: Floats) -> Floats:
    assert instance.coordinates is not None
    return projected(coordinates, instance.coordinates) if instance.geographic else coordinates


def _estimated(
    instance: Instance, points: Floats, nodes: Integers, ends: Floats, road_times: Floats
) -> Floats:
    """Return the usual times of trips that are given by coordinates, from their straight lines.

    A trip takes the pace of the road between the nearest stops, or else that of a typical road.
    """
    length = euclidean(ends[:, 0], ends[:, 1])
    road_length = euclidean(points[nodes[:, 0]], points[nodes[:, 1]])
    is_on_the_road = euclidean(ends, points[nodes]).sum(axis=1) < NEAR_ENOUGH * length
    with np.errstate(divide="ignore", invalid="ignore"):
        pace = np.where(is_on_the_road, road_times / road_length, _typical_pace(instance, points))
        return np.asarray(length * pace)


def _typical_pace(instance: Instance, points: Floats) -> float:
    """Return the median time of a road for each unit of its straight line."""
    sample = slice(None, None, 1 + len(points) // SAMPLED_NODES)
    lines = euclidean(points[sample, None], points[None, sample])
    times = times_of(instance)[sample, sample, 1]
    is_real = (lines > 0) & (times < math.inf)
    return float(np.median(times[is_real] / lines[is_real])) if is_real.any() else math.nan
