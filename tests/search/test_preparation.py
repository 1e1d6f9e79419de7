"""From an instance to the kernels' arrays, and back."""

from dataclasses import replace

import numpy as np
import pytest
from builders import chance_of, irregular

import fvrptw_fast as fv
from fvrptw_fast.kernels.problem import CLOSED, TIMELESS
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.compile.problem import compile_problem


def test_tours_and_itineraries_convert_both_ways():
    instance = replace(irregular(0, 6), vehicles=[fv.Vehicle(9), fv.Vehicle(5), fv.Vehicle(9)])
    prepared = compile_problem(instance, chance_of(0))
    itineraries = [
        Itinerary.serving(0, (4, 2)),
        Itinerary.serving(1, (6,)),
        Itinerary.serving(2, (1, 3)),
    ]
    assert len(prepared.problem.kinds) == 2
    assert prepared.decoder.itineraries(prepared.tour(itineraries)) == itineraries


def test_near_nodes_get_near_numbers():
    instance = fv.generate(400)
    nodes = compile_problem(instance, chance_of(0)).problem.sites["node"][1:]
    assert instance.distance[nodes[:-1], nodes[1:]].mean() < instance.distance.mean() / 3


@pytest.mark.parametrize(("length", "is_irregular"), [(1, False), (50, True), (np.inf, True)])
def test_a_closed_road_or_a_shortcut_makes_a_problem_irregular(length, is_irregular):
    distance = 1 - np.eye(4)
    distance[1, 2] = length
    instance = fv.Instance(distance=distance, vehicles=[fv.Vehicle(1)])
    assert compile_problem(instance, chance_of(0)).problem.irregular == is_irregular


@pytest.mark.parametrize(
    ("window", "vehicle", "timed", "opens"),
    [
        ((5, np.inf), {}, False, 0),
        ((5, 99), {}, True, 5),
        ((5, np.inf), {"window": (0, 99)}, True, 5),
        ((5, np.inf), {"max_duration": 99}, True, TIMELESS),
        ((5, np.inf), {"time_cost": 1}, True, TIMELESS),
    ],
)
def test_times_are_left_out_only_where_none_can_matter(window, vehicle, timed, opens):
    instance = fv.Instance(
        distance=[[0, 3, np.inf], [3, 0, 4], [2, 4, 0]],
        window=[(0, np.inf), window, (0, np.inf)],
        service=[0, 2, 0],
        vehicles=[fv.Vehicle(1, **vehicle)],
    )
    problem = compile_problem(instance, ChanceConstraint(0.9, "exact")).problem
    assert problem.arcs["x"][0].tolist() == [0, 3 * timed, CLOSED]
    assert problem.sites["service"][1] == 2 * timed
    assert problem.sites["opens"][1] == opens
