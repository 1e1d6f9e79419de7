"""Instances with depots, loads, windows, skills and penalties, as Python gives them."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from builders import FEATURES, assert_same_instance, with_features

import fvrptw_fast as fv
from fvrptw_fast.model.features import features_of

TWO = {"kg": 9, "m3": None}


def instance_with(vehicle=None, **fields):
    fleet = [fv.Vehicle(**{"capacity": 9} | (vehicle or {}))]
    return fv.Instance(**{"distance": 1 - np.eye(3), "vehicles": fleet} | fields)


@pytest.mark.parametrize(
    "demand",
    [{"m3": [0, 0, 2], "kg": [0, 1, 0]}, [0, {"kg": 1}, {"m3": 2}], [[0, 0], [1, 0], [0, 2]]],
)
def test_loads_may_be_columns_entries_or_an_array(demand):
    instance = instance_with({"capacity": TWO}, demand=demand)
    assert instance.dimensions == ("kg", "m3")
    assert instance.demand.tolist() == [[0, 0], [1, 0], [0, 2]]
    assert instance.vehicles[0].capacity == {"kg": 9, "m3": math.inf}
    assert fv.evaluate(instance, [[1, 2]]).routes[0].load == {"kg": 1, "m3": 2}


def test_loads_keep_their_names_when_the_fleet_is_replaced():
    instance = instance_with({"capacity": TWO}, demand={"kg": [0, 1, 0]})
    other = replace(instance, vehicles=[fv.Vehicle({"m3": 1, "kg": 2})])
    assert (other.dimensions, other.demand[1].tolist()) == (("m3", "kg"), [0, 1])


def test_one_dimension_and_one_window_keep_the_shapes():
    instance = instance_with(
        {"capacity": {"kg": 9}}, demand=[0, 1, 2], windows=[None, [(1, 2)], []]
    )
    assert (instance.demand.shape, instance.window[1].tolist()) == ((3,), [1, 2])
    assert fv.evaluate(instance, [[1, 2]]).routes[0].load == 3
    assert features_of(instance) == []


def test_a_plain_instance_can_still_be_resized_by_replace():
    sizes = dict.fromkeys(["travel_time", "demand", "window", "service", "ids"])
    assert replace(instance_with(), distance=1 - np.eye(5), **sizes).n_customers == 4


def test_customers_count_from_after_the_depots():
    instance = instance_with({"start": "south"}, depots=["north", "south"])
    assert (instance.ids, instance.n_customers) == (("north", "south", "2"), 1)
    assert fv.evaluate(instance, [[2]]).feasible
    with pytest.raises(fv.InputError, match="from 2 to 2"):
        fv.evaluate(instance, [[1]])


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_is_named_and_survives_a_copy(feature):
    instance = with_features(1, 8, [feature])
    assert len(features_of(instance)) == 1
    assert_same_instance(pickle.loads(pickle.dumps(instance)), instance)
    assert_same_instance(replace(instance), instance)


@pytest.mark.parametrize(
    ("vehicle", "fields", "words"),
    [
        ({"start": "nroth"}, {"depots": ["north"]}, "no depot.*did you mean 'north'"),
        ({}, {"depots": 2}, "start is missing"),
        ({}, {"depots": 1001}, "limit is 1,000"),
        ({}, {"depots": ["b"], "ids": "abc"}, "put them first"),
        ({"start": "0"}, {"depots": 2, "demand": [0, 1, 1]}, "depot '1': demand is 1"),
        ({"end": "0", "returns": False}, {}, "remove one of the two"),
        ({"returns": "no"}, {}, "true or false"),
        ({"max_stops": 1.5}, {}, "whole number"),
        ({"time_cost": -1}, {}, "time_cost is -1"),
        ({}, {"pickup": {"kg": [0, 0, 1]}}, "customer '2': pickup is in 'kg', which no vehicle"),
        ({"capacity": TWO}, {"demand": [0, 1, 1]}, "give it by dimension"),
        ({"capacity": dict.fromkeys("abcdefghi", 1)}, {}, "limit is 8"),
        ({}, {"vehicles": [fv.Vehicle(1), fv.Vehicle(TWO)]}, "plain number"),
        (
            {},
            {"vehicles": [fv.Vehicle({"kg": 1}), fv.Vehicle(TWO)], "demand": {"m3": [0, 1, 1]}},
            "vehicle '1': capacity lacks 'm3'",
        ),
        ({}, {"window": [(0, 9)] * 3, "windows": [None, [(1, 2)], None]}, "both a window and"),
        ({}, {"windows": [None, [(k, k) for k in range(17)], None]}, "limit is 16"),
        ({}, {"windows": [[(0, 1), (2, 3)], None, None]}, "depot '0'.*several windows"),
        ({}, {"skills": [None, [1], None]}, "list of names"),
        ({}, {"skills": ["cold"]}, "has 1 entries"),
        ({}, {"allowed_vehicles": [None, ["van"], None]}, "no vehicle 'van'"),
        ({}, {"penalty": [None, -1, None]}, "penalty is -1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_fleets(vehicle, fields, words):
    with pytest.raises(fv.InputError, match=words):
        instance_with(vehicle, **fields)
