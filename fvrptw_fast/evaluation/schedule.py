"""The plain, slow and trusted definition of when a route is where, and whether it is on time."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import Window

Triangle = tuple[float, float, float]


class ChanceConstraint(NamedTuple):
    """The chance constraint: what "on time" means."""

    alpha: float
    arithmetic: str


class Leg(NamedTuple):
    """From one start of service, or the departure, to the next arrival."""

    node: int | None  # that it leads to; None for the end of an open route
    service: float  # before the drive
    length: float  # infinite if the road is closed
    time: Sequence[float]  # low, mode, high


class Timing(NamedTuple):
    """One stop of a route, or its end."""

    arrival: Triangle
    start: Triangle
    quantile: float  # of the start, at alpha
    lateness: float  # by how much that misses the deadline; 0 if on time
    credibility: float


def legs_of(instance: Instance, vehicle: Vehicle, customers: Sequence[int]) -> list[Leg]:
    """One to each customer, and one to the route's end."""
    start, end = ends_of(instance, vehicle)
    origins = [start, *customers]
    targets = [*customers, customers[-1] if end is None else end]  # staying takes no time
    fields = zip(
        [*customers, end],
        instance.service[origins].tolist(),
        instance.distance[origins, targets].tolist(),
        times_of(instance)[origins, targets].tolist(),
        strict=True,
    )
    return [Leg(*leg) for leg in fields]


def timings(
    legs: Sequence[Leg], departure: float, windows: Sequence[Window], chance: ChanceConstraint
) -> Iterator[Timing]:
    k, weight = quantile_weights(chance.alpha)
    exact = chance.arithmetic == "exact"
    start: Triangle = (departure, departure, departure)
    quantile = departure
    # By the extension principle a start is the maximum of these: the vehicle drives without a
    # wait from its departure, or from the opening of some stop on the way.
    chains = [start]
    for (_, service, _, time), (opens, closes) in zip(legs, windows, strict=True):
        arrival = _driven(start, service, time)
        start = (max(arrival[0], opens), max(arrival[1], opens), max(arrival[2], opens))
        if exact:
            drive = time[k] + weight * (time[k + 1] - time[k])
            quantile = max(quantile + service + drive, opens)
            chains = _after_waiting([_driven(chain, service, time) for chain in chains], opens)
        else:
            quantile = start[k] + weight * (start[k + 1] - start[k])
            chains = [start]
        if start[2] == math.inf:  # at or after a closed road
            yield Timing(arrival, start, math.inf, math.inf, 0.0)
            continue
        credibility = min(_credibility(chain, closes) for chain in chains)
        if quantile <= closes + TOLERANCE:
            # Within the tolerance counts as reaching alpha, so that the two figures agree.
            yield Timing(arrival, start, quantile, 0.0, max(credibility, chance.alpha))
        else:
            yield Timing(arrival, start, quantile, quantile - closes, credibility)


def _driven(start: Triangle, service: float, time: Sequence[float]) -> Triangle:
    # The kernels add in this order too, so that both agree to the last bit.
    return start[0] + service + time[0], start[1] + service + time[1], start[2] + service + time[2]


def _after_waiting(chains: list[Triangle], opens: float) -> list[Triangle]:
    if any(chain[0] >= opens for chain in chains):
        return chains
    return [*(chain for chain in chains if chain[2] > opens), (opens, opens, opens)]


def _credibility(start: Triangle, closes: float) -> float:
    """Cr(start <= closes), with the tolerance at the corners, where it can jump."""
    low, mode, high = start
    if closes + TOLERANCE >= high:
        return 1.0
    if closes + TOLERANCE >= mode:
        return 0.5 + max(closes - mode, 0.0) / (2 * (high - mode))
    return (closes - low) / (2 * (mode - low)) if closes > low else 0.0
