"""Instances, given and generated."""

import math
import pickle

import numpy as np
import pytest
from builders import assert_same_instance

import fvrptw_fast as fv
from fvrptw_fast.model.features import features_of
from fvrptw_fast.model.generator import FEATURES
from fvrptw_fast.model.geometry import distance_matrix, great_circle


def test_instance_neither_changes_nor_follows_its_arguments():
    distance = np.full((2, 2), 7.0)
    instance = fv.Instance(distance=distance, vehicles=[fv.Vehicle(1)])
    assert distance[0, 0] == 7
    distance[0, 1] = 9
    assert instance.distance.tolist() == [[0, 7], [7, 0]]
    assert instance.travel_time.shape == (2, 2, 3)
    for copy in (instance, pickle.loads(pickle.dumps(instance))):
        assert_same_instance(copy, instance)
        with pytest.raises(ValueError, match="read-only"):
            copy.distance[0, 1] = 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"demand": [0, -1]}, "customer '1': demand is -1"),
        ({"demand": [1]}, "demand has the shape"),
        ({"distance": [[0, math.nan], [1, 0]]}, "distance from '0' to '1'"),
        ({"distance": [[0, 1], [1]]}, "rows of equal length"),
        ({"window": [(0, 1), (5, 4)]}, "past midnight"),
        ({"vehicles": []}, "at least one vehicle"),
        ({"ids": ["a", "a"]}, "id 'a'"),
        ({"ids": map(str, range(10_002))}, "limit is 10,000"),
        ({"vehicles": [fv.Vehicle(1)] * 1001}, "limit is 1,000"),
        ({"alpha": 0}, "alpha is 0"),
    ],
)
def test_bad_instances(change, words):
    with pytest.raises(fv.InputError, match=words):
        fv.Instance(**{"distance": 1 - np.eye(2), "vehicles": [fv.Vehicle(1)]} | change)


def test_generated_instances_are_seeded_and_servable():
    instance = fv.generate(60, seed=3)
    assert_same_instance(instance, fv.generate(60, seed=3))
    assert not np.array_equal(instance.distance, fv.generate(60, seed=4).distance)
    assert instance.is_fuzzy
    assert fv.evaluate(instance, [[c] for c in range(1, 61)], alpha=1).feasible


def test_a_read_only_matrix_is_not_copied():
    distance = 1 - np.eye(3)
    distance.flags.writeable = False
    assert fv.Instance(distance=distance, vehicles=[fv.Vehicle(1)]).distance is distance


@pytest.mark.parametrize("feature", [*FEATURES, "all"])
def test_generated_fleets_have_their_feature_and_can_serve_everyone(feature):
    instance = fv.generate(60, seed=1, features=feature)
    assert len(features_of(instance)) == {"all": 13, "limits": 3, "costs": 2}.get(feature, 1)
    lone = [[node] for node in range(instance.depots, len(instance.ids))]
    assert (len(lone), fv.evaluate(instance, lone, alpha=1).feasible) == (60, True)


def test_mirrored_distances_are_those_measured_both_ways():
    points = np.random.default_rng(0).uniform(-80, 80, (700, 2))
    both_ways = great_circle(points[:, None], points[None])
    np.testing.assert_array_equal(distance_matrix(points, geographic=True), both_ways)
