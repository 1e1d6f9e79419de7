"""A spread is stored as crisp times and three factors, and must read as the full array does."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from builders import chance_of, irregular

import fvrptw_fast as fv
from fvrptw_fast.model.instance import times_of
from fvrptw_fast.sweeps.manifest import fingerprint

SPREADS = [(0.5, 0.7, 1.3), (0, 0, 1), (2, 2, 2), (1, 1, 1)]


def twins(seed, spread):
    """With the factors, and with the triangles that they stand for."""
    instance = irregular(seed, 12, closed=0.2)
    crisp = instance.travel_time[:, :, 1]
    triangles = np.where(crisp < np.inf, crisp, 0)[:, :, None] * spread
    triangles[crisp == np.inf] = np.inf
    lean = replace(instance, travel_time=crisp).with_spread(spread)
    return lean, replace(instance, travel_time=triangles)


@pytest.mark.parametrize("spread", SPREADS)
def test_a_spread_reads_as_its_triangles(spread):
    lean, full = twins(0, spread)
    for index in np.s_[3, 2:5, (1, 2), ([1, 2], [3, 4]), np.s_[:, 4], np.s_[::2, ::3, 1]]:
        np.testing.assert_array_equal(times_of(lean)[index], full.travel_time[index])
    assert lean.is_fuzzy == full.is_fuzzy
    assert fingerprint(lean) == fingerprint(full)
    for copy in (pickle.loads(pickle.dumps(lean)), replace(lean, name="other"), lean):
        assert type(copy.travel_time) is np.ndarray
        assert not copy.travel_time.flags.writeable
        np.testing.assert_array_equal(copy.travel_time, full.travel_time)


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("seed", range(6))
def test_a_spread_gives_the_plans_of_its_triangles(seed, spread):
    options = {"method": "paper", "restarts": 5, **chance_of(seed)._asdict()}
    lean, full = (fv.solve(instance, **options).plan for instance in twins(seed, spread))
    assert lean.routes == full.routes


def test_a_stand_in_that_overflows_closes_its_road():
    times = np.array([[0, 1.7e308], [1, 0]])
    crisp = fv.Instance(distance=1 - np.eye(2), travel_time=times, vehicles=[fv.Vehicle(1)])
    assert crisp.with_spread((1, 1, 2)).distance[0, 1] == np.inf


def test_a_spread_takes_no_memory_on_the_way_to_a_plan(file, tmp_path):
    rows = "".join(f"{k},{k % 37},{k // 37}\n" for k in range(300))
    instance = fv.read(file("stops.csv", "id,x,y\n" + rows), speed=40)
    tracemalloc.start()
    fuzzy = instance.with_spread((0.8, 1, 1.5))
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < instance.distance.nbytes / 4
    plan = fv.solve(fuzzy, iterations=10).plan
    for name in ("plan.html", "plan.xlsx", "plan.json"):
        fv.write(plan, tmp_path / name)
    assert "travel_time" not in vars(fuzzy)
    assert times_of(fuzzy).base is fuzzy.distance
    np.testing.assert_array_equal(fuzzy.travel_time[:, :, 0], fuzzy.distance * 1.5 * 0.8)
