"""A plan is cut down until it holds, and loses as little as it must."""

import numpy as np

import fvrptw_fast as fv
from fvrptw_fast.evaluation.repair import repaired
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.route import ANY_VEHICLE, Itinerary


def test_a_fleet_that_is_too_small_keeps_the_longest_routes():
    instance = fv.Instance(distance=1 - np.eye(7), vehicles=[fv.Vehicle(9, count=2)])
    routes = [Itinerary.serving(ANY_VEHICLE, stops) for stops in ([1, 2], [3], [4, 5, 6])]
    kept = repaired(instance, routes, ChanceConstraint(0.9, "triangular"))
    assert {itinerary.customers for itinerary in kept} == {(1, 2), (4, 5, 6)}
