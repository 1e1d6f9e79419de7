"""The reactive RCL."""

import numpy as np
import pytest

import fvrptw_fast as fv
from fvrptw_fast.search.rcl import SIZES, RclPolicy
from fvrptw_fast.search.settings import checked_settings


def test_the_reactive_rcl_learns():
    policy = RclPolicy(checked_settings(rcl_size="auto"))
    for _ in range(6):
        sizes = policy.next_block(1000)
        policy.learn(sizes, np.where(sizes == 12, np.inf, 100 + 10 * abs(sizes - 4)))
    shares = dict(zip(SIZES, policy.probabilities(), strict=True))
    assert shares[4] > shares[3] > shares[8] > shares[12] > 0


@pytest.mark.parametrize("kind", ["rcl_size", "rcl_threshold"])
def test_a_search_teaches_the_policy(kind, monkeypatch):
    policies = []
    real = RclPolicy.next_block
    monkeypatch.setattr(RclPolicy, "next_block", lambda *a: policies.append(a[0]) or real(*a))
    fv.solve(fv.generate(60), method="paper", restarts=100, **{kind: "auto"})
    shares = policies[-1].probabilities()
    assert shares[0] > 2 * shares[-1]
