"""The random streams against their twin and published values."""

import numpy as np

from fvrptw_fast.baseline.model import SplitMix64
from fvrptw_fast.kernels import rng
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.problem import ARC, Problem


def test_random_streams():
    lane = new_lanes(Problem(np.empty(0, ARC), *[None] * 10), 1)[0]
    rng.start_stream(lane, 2**63 - 1, 7)
    twin = SplitMix64(2**63 - 1, 7)
    assert [rng.below(lane, 1000) for _ in range(20)] == [twin.below(1000) for _ in range(20)]
    twin.state = 1234567  # the reference implementation's well-known first outputs
    assert [twin.bits(), twin.bits()] == [6457827717110365317, 3203168211198807973]
