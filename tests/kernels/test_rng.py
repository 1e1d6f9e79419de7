"""The random streams against their twin and published values."""

import numba

from fvrptw_fast.baseline.model import SplitMix64
from fvrptw_fast.kernels import rng
from fvrptw_fast.kernels.lane import new_lanes


def test_random_streams():
    @numba.njit
    def draws(lanes, seed, index):
        rng.start_stream(lanes[0], seed, index)
        return [rng.below(lanes[0], 1000) for _ in range(20)]

    twin = SplitMix64(2**63 - 1, 7)
    assert draws(new_lanes(1), 2**63 - 1, 7) == [twin.below(1000) for _ in range(20)]
    twin.state = 1234567  # the reference implementation's well-known first outputs
    assert [twin.bits(), twin.bits()] == [6457827717110365317, 3203168211198807973]
