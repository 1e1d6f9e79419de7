"""The greedy value, against its formula in the manual."""

import numpy as np
import pytest

import fvrptw_fast as fv


@pytest.mark.parametrize("seed", range(20))
def test_a_list_of_one_takes_the_least_greedy_value(seed):
    random = np.random.default_rng(seed)
    distance = random.uniform(1, 30, (7, 7))
    opens = random.uniform(0, 40, 7) * (np.arange(7) > 0)
    closes = random.uniform(200, 400, 7)
    instance = fv.Instance(
        distance=distance,
        demand=[0] + [1] * 6,
        window=np.column_stack([opens, closes]),
        vehicles=[fv.Vehicle(1)],
    )
    values = distance[0] + np.maximum(distance[0], opens) + 0.2 * closes
    (route,) = fv.solve(instance, rcl_size=1, iterations=0).plan.routes
    assert list(route) == [1 + values[1:].argmin()]
