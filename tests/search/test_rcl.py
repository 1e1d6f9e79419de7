"""The reactive RCL."""

import numpy as np

from fvrptw_fast.search.rcl import SIZES, RclPolicy
from fvrptw_fast.search.settings import checked_settings


def test_the_reactive_rcl_learns():
    policy = RclPolicy(checked_settings(rcl_size="auto"))
    for _ in range(6):
        sizes = policy.next_block(1000)
        policy.learn(sizes, np.where(sizes == 12, np.inf, 100 + 10 * abs(sizes - 4)))
    shares = dict(zip(SIZES, policy.probabilities(), strict=True))
    assert shares[4] > shares[3] > shares[8] > shares[12] > 0
