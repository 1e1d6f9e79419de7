"""The plain, slow and trusted definition of when a route is where, and whether it is on time."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.model.instance import Instance, Vehicle, shift
from fvrptw_fast.model.limits import TOLERANCE

Triangle = tuple[float, float, float]


class Chance(NamedTuple):
    """The chance constraint: what "on time" means."""

    alpha: float
    arithmetic: str


class Timing(NamedTuple):
    """One stop of a route, or its return (node 0)."""

    node: int
    length: float  # of the road that leads here; infinite if it is closed
    arrival: Triangle
    start: Triangle
    lateness: float  # by how much the start's alpha-quantile misses the deadline; 0 if on time
    credibility: float


def timings(
    instance: Instance, vehicle: Vehicle, customers: Sequence[int], chance: Chance
) -> Iterator[Timing]:
    departs, due_back = shift(instance, vehicle)
    k, weight = quantile_weights(chance.alpha)
    exact = chance.arithmetic == "exact"
    origins = [0, *customers]
    targets = [*customers, 0]
    windows = [*instance.window[list(customers)].tolist(), [0.0, due_back]]

    start: Triangle = (departs, departs, departs)
    quantile = departs
    # By the extension principle a start is the maximum of these: the vehicle drives without a
    # wait from its departure, or from the opening of some stop on the way.
    chains = [start]
    for node, length, time, service, (opens, closes) in zip(
        targets,
        instance.distance[origins, targets].tolist(),
        instance.travel_time[origins, targets].tolist(),
        instance.service[origins].tolist(),
        windows,
        strict=True,
    ):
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
            yield Timing(node, length, arrival, start, math.inf, 0.0)
            continue
        credibility = min(_credibility(chain, closes) for chain in chains)
        if quantile <= closes + TOLERANCE:
            # Within the tolerance counts as reaching alpha, so that the two figures agree.
            yield Timing(node, length, arrival, start, 0.0, max(credibility, chance.alpha))
        else:
            yield Timing(node, length, arrival, start, quantile - closes, credibility)


def load_of(instance: Instance, customers: Sequence[int]) -> float:
    return math.fsum(instance.demand[list(customers)].tolist())


def can_drive(
    instance: Instance, vehicle: Vehicle, customers: Sequence[int], chance: Chance
) -> bool:
    return load_of(instance, customers) <= vehicle.capacity + TOLERANCE and not any(
        timing.lateness for timing in timings(instance, vehicle, customers, chance)
    )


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
