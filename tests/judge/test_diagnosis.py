"""Why a customer is unserved, and whether the advice helps."""

import numpy as np

import fvrptw_fast as fv


def test_a_late_customer_is_told_the_highest_alpha():
    times = np.array([[(0, 0, 0), (10, 20, 40)], [(10, 20, 40), (0, 0, 0)]])
    instance = fv.Instance(
        distance=1 - np.eye(2),
        travel_time=times,
        window=[(0, 999), (0, 30)],
        vehicles=[fv.Vehicle(1)],
    )
    (entry,) = fv.solve(instance).plan.unserved
    assert entry.cause == "window"
    assert "before 36" in entry.message
    assert "alpha 0.750 or lower" in entry.message
    assert fv.solve(instance, alpha=0.75).plan.feasible
