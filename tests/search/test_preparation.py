"""From an instance to the kernels' arrays, and back."""

from dataclasses import replace

from builders import awkward, chance_of

import fvrptw_fast as fv
from fvrptw_fast.judge.assignment import Trip
from fvrptw_fast.search.preparation import prepare


def test_tours_and_trips_convert_both_ways():
    instance = replace(awkward(0, 6), vehicles=[fv.Vehicle(9), fv.Vehicle(5), fv.Vehicle(9)])
    prepared = prepare(instance, chance_of(0))
    trips = [Trip(0, (4, 2)), Trip(1, (6,)), Trip(2, (1, 3))]
    assert len(prepared.problem.kinds) == 2
    assert prepared.trips(prepared.tour(trips)) == trips
