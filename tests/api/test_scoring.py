"""The public kernels against the plain classes and the judge."""

import itertools
import math

import numba
import numpy as np
import pytest
from builders import chance_of, irregular, one_type

import fvrptw_fast as fv
from fvrptw_fast.search import scoring


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["possibility", "necessity", "credibility"])
def test_measures_on_arrays(name):
    triangles = [*itertools.combinations_with_replacement([0, 2, 6], 3), (math.inf,) * 3]
    deadlines = [-1, 0, 1, 2, 3, 6, 7, math.inf] * 4
    expected = [[getattr(fv.Triangular(*t), name)(x) for x in deadlines] for t in triangles]
    low, mode, high = np.transpose(triangles)[:, :, None]
    np.testing.assert_array_equal(getattr(fv, name)(low, mode, high, deadlines), expected)


def test_measures_inside_compiled_code():
    @numba.njit
    def own(deadlines):
        return fv.credibility(25, 50, 75, 60), fv.necessity(25.0, 50.0, 75.0, deadlines)

    one, several = own(np.array([50.0, 60.0]))
    assert (one, several.tolist()) == (0.7, [0, 0.4])


@pytest.mark.parametrize("seed", range(24))
def test_scores_are_the_evaluators(seed):
    instance = irregular(seed, 7, closed=0.04) if seed % 2 else one_type(seed, 7)
    chance = chance_of(seed)._asdict() | {"arithmetic": ["exact", "triangular"][seed // 12]}
    random = np.random.default_rng(seed)
    plans = random.permuted(np.tile([*range(8), 0, 0, 0], (40, 1)), axis=1)
    plans[::4, 0] = random.integers(8, size=10)
    slots = [vehicle.id for vehicle in instance.vehicles for _ in range(vehicle.count)]
    scores = fv.evaluate_many(instance, plans, **chance)
    for row, *found in zip(plans, *scores, strict=True):
        routes = [
            {"vehicle": slots[min(slot, len(slots) - 1)], "stops": [str(c) for c in part if c]}
            for slot, part in enumerate(np.split(row, np.flatnonzero(row == 0)))
        ]
        plan = fv.evaluate(instance, {"routes": routes}, **chance)
        violation = sum(entry.amount for entry in plan.violations) + len(plan.unserved)
        assert found == pytest.approx([plan.cost, plan.credibility, violation])


def test_blocks_and_threads_change_nothing(monkeypatch):
    instance = fv.example()
    plans = np.random.default_rng(0).random((300, 19)).argsort()
    whole = fv.evaluate_many(instance, plans)
    monkeypatch.setattr(scoring, "STOPS_A_BLOCK", 100)
    np.testing.assert_array_equal(fv.evaluate_many(instance, plans, threads=3), whole)


@pytest.mark.parametrize(
    ("name", "plans", "words"),
    [
        ("zheng-liu-18", [[1, 19]], r"plans\[0, 1\] is 19"),
        ("zheng-liu-18", [[1, -1]], "is -1"),
        ("zheng-liu-18", [[1], [1, 2]], "differ in length"),
        ("zheng-liu-18", [1, 2], "shape"),
        ("wholesaler", [[2]], "several depots"),
    ],
)
def test_bad_plans_are_named(name, plans, words):
    with pytest.raises(fv.InputError, match=words):
        fv.evaluate_many(fv.example(name), plans)


def test_a_spread_is_scored_without_making_its_whole_array():
    crisp = fv.Instance(
        distance=[[0, 10], [10, 0]], window=[(0, 99), (0, 12)], vehicles=[fv.Vehicle(1)]
    )
    instance = crisp.with_spread((0.5, 1, 2))
    assert fv.evaluate_many(instance, [[1]]).credibility.tolist() == [0.6]
    assert "travel_time" not in vars(instance)
