"""The plain GRASP and the compiled one, restart for restart."""

import numpy as np
import oracle
import pytest
from builders import chance_of, irregular

import fvrptw_fast as fv


@pytest.mark.parametrize("seed", range(24))
def test_both_engines_give_the_same_plans(seed):
    instance = irregular(seed, 4 + seed) if seed % 4 else fv.generate(10 + seed, seed=seed)
    rcl = [
        {"rcl_size": 1 + seed},
        {"rcl_threshold": 0.3},
        {"rcl_size": "auto"},
        {},
        {"rcl_threshold": "auto"},
    ]
    options = {
        "method": "paper",
        "restarts": 60,
        "seed": seed,
        **rcl[seed % 5],
        **chance_of(seed)._asdict(),
    }
    compiled, plain = (
        fv.solve(instance, engine=engine, **options) for engine in ("numba", "python")
    )
    assert compiled.plan == plain.plan
    np.testing.assert_array_equal(compiled.restart_costs, plain.restart_costs)
    oracle.assert_holds(compiled.plan)
