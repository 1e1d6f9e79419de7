"""The compiled chance constraint against the fuzzy numbers."""

import numpy as np

import fvrptw_fast as fv
from fvrptw_fast.kernels.arithmetic import credible
from fvrptw_fast.model.fuzzy import quantile_weights


def test_credibility_kernel():
    random = np.random.default_rng(0)
    for _ in range(2000):
        time = fv.Triangular(*sorted(random.integers(0, 20, 3).astype(float)))
        alpha = random.integers(1, 17) / 16
        due = random.integers(0, 80) / 4
        k, weight = quantile_weights(alpha)
        assert credible(time[k], time[k + 1], weight, due) == (time.credibility(due) >= alpha)
