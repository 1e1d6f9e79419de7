"""Random fuzzy instances of any size."""

import math
from collections.abc import Iterable

import numpy as np

from fvrptw_fast.model.arrays import frozen, row_blocks
from fvrptw_fast.model.errors import whole_number
from fvrptw_fast.model.generated_fleets import checked_features, with_features
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import MAX_CUSTOMERS
from fvrptw_fast.model.vehicle import Vehicle

SPACING = 8.0  # the side of the square that holds one customer, on average
CAPACITY = 200
DEPOTS = 4  # where there are several
SERVICE = 10.0
BEST = (0.7, 0.95)  # the range of a road's best time, as a share of its usual one
WORST = (1.1, 1.6)
WIDTHS = (0.05, 0.4)  # the range of a window's width, as a share of the day


def generate(customers: int, *, seed: int = 0, features: str | Iterable[str] = ()) -> Instance:
    """Customers in a square round the depot, half of them in clusters.

    Each road has its own best and worst time. The fleet has no limit, and every customer can be
    served even at alpha 1. `features` names parts of real fleets to add, or is "all".
    """
    wanted = checked_features(features)
    depots = DEPOTS if "depots" in wanted else 1
    size = whole_number("customers", customers, 0, MAX_CUSTOMERS) + depots
    random = np.random.default_rng(whole_number("seed", seed, 0))
    side = SPACING * math.sqrt(size)
    points = random.uniform(0, side, (size, 2))
    centres = random.uniform(0, side, (1 + size // 50, 2))
    clustered = len(points[1::2])
    points[1::2] = random.normal(centres[random.integers(len(centres), size=clustered)], SPACING)
    points = points.clip(0, side).round(2)
    points[0] = round(side / 2, 2)

    distance = frozen(distance_matrix(points))
    times = np.empty((size, size, 3))
    for rows in row_blocks(size):
        usual = times[rows, :, 1] = distance[rows]
        times[rows, :, 0] = usual * random.uniform(*BEST, usual.shape)
        times[rows, :, 2] = usual * random.uniform(*WORST, usual.shape)

    day = math.ceil(2 * WORST[1] * side + 12 * SERVICE)
    middle = random.uniform(times[0, :, 2], day - SERVICE - times[:, 0, 2])
    half = random.uniform(*WIDTHS, size) * day / 2
    window = np.column_stack([np.floor(middle - half), np.ceil(middle + half)]).clip(0, day)
    window[:depots] = 0, day
    is_customer = np.arange(size) >= depots
    start = "0" if depots > 1 else None
    instance = Instance(
        name=f"random-{size - depots}-{seed}",
        coordinates=points,
        distance=distance,
        travel_time=frozen(times),
        demand=random.integers(1, 31, size) * is_customer,
        window=window,
        service=SERVICE * is_customer,
        vehicles=[Vehicle(CAPACITY, count=max(size - depots, 1), id="vehicle", start=start)],
        depots=depots,
    )
    return with_features(instance, wanted, random) if wanted else instance
