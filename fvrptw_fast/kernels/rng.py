"""SplitMix64 (Steele, Lea and Flood, 2014), with its state in the lane's `rng` field.

Each restart has a stream of its own, so no result depends on which thread ran it.
"""

import numpy as np

from fvrptw_fast.kernels.jit import inline
from fvrptw_fast.kernels.problem import Record

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)


@inline
def _mix(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@inline
def start_stream(lane: Record, seed: int, index: int) -> None:
    """Seed the generator for one restart, or for one day of a replay."""
    lane.rng = _mix(_mix(np.uint64(seed) + _GAMMA) + np.uint64(index))


@inline
def uniform(lane: Record) -> float:
    """Draw a number in [0, 1)."""
    lane.rng += _GAMMA
    return float(np.int64(_mix(lane.rng) >> np.uint64(11))) * 2.0**-53


@inline
def below(lane: Record, bound: int) -> int:
    """Draw a whole number in [0, bound)."""
    return int(uniform(lane) * bound)
