"""Weighted statistics that a few absurd values cannot lead."""

import numpy as np

from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.trip_log import Trips

NORMAL_SCALE = 1.4826  # a normal standard deviation, in median absolute deviations


def weights_of(trips: Trips) -> Floats:
    """Return what each trip counts for. The ratio of a short one is mostly rounding and parking."""
    return np.asarray(np.minimum(trips.free_time / np.median(trips.free_time), 1.0))


def quantile_of(values: Floats, weights: Floats, level: float) -> float:
    """Return the least value at or below which this share of the weight lies."""
    return float(np.quantile(values, level, weights=weights, method="inverted_cdf"))


def deviation_of(residuals: Floats, weights: Floats) -> float:
    """Return a standard deviation that is estimated from the median size of the residuals."""
    return NORMAL_SCALE * quantile_of(np.abs(residuals), weights, 0.5)


def medians_by(groups: Integers, values: Floats, weights: Floats) -> Floats:
    """Return the median of each group. The groups are numbered from 0, and none is empty."""
    order = np.lexsort((values, groups))
    totals = np.bincount(groups, weights)
    middles = np.cumsum(totals) - totals / 2
    ranks = np.searchsorted(np.cumsum(weights[order]), middles)
    return np.asarray(values[order[ranks.clip(max=len(order) - 1)]])


def numbered(labels: Integers) -> Integers:
    """Return each label's rank among the different ones."""
    return np.unique(labels, return_inverse=True)[1]
