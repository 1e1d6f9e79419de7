"""Where a step strikes, and where it looks for places."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import fvrptw_fast as fv
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.linked.insertion import place_nearby
from fvrptw_fast.kernels.linked.journal import commit, roll_back
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour
from fvrptw_fast.kernels.linked.rules.accounts import may_take
from fvrptw_fast.kernels.linked.rules.length import distance_for
from fvrptw_fast.kernels.ruin.annealing import draw_centre
from fvrptw_fast.kernels.ruin.recreate import recreate
from fvrptw_fast.kernels.ruin.ruin import make_room, ruin
from fvrptw_fast.kernels.ruin.skipping import reconsider_optional
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.compile.problem import compile_problem
from fvrptw_fast.search.engine import put_tour


def linked(instance, routes, vehicles=None):
    """The problem, a lane with these routes, and each node's site."""
    prepared = compile_problem(instance, ChanceConstraint(0.9, "exact"))
    problem = prepared.problem
    lane = new_lanes(problem, 1)[0]
    itineraries = map(Itinerary.serving, vehicles or [0] * len(routes), routes)
    put_tour(lane["tour"], prepared.tour(list(itineraries)))
    claim_everything(problem, lane)
    link_tour(problem, lane)
    lane["annealing"]["absence"] = 1
    return problem, lane, np.argsort(problem.sites["node"])


def at_points(points, vehicle, demand=None):
    distance = distance_matrix(np.array(points, float))
    return fv.Instance(distance=distance, demand=demand, vehicles=[vehicle])


def test_a_customer_with_long_legs_is_most_often_the_centre():
    points = [(x, 50 * (x == 10)) for x in range(21)]
    _, lane, site_of = linked(at_points(points, fv.Vehicle(1)), [range(1, 21)])
    (site, count), *_ = Counter(draw_centre(lane, 0) for _ in range(2000)).most_common()
    assert site == site_of[10]
    assert count > 3 * 2000 / 20


def test_a_customer_in_no_route_is_the_centre_as_often_as_by_chance():
    points = [(x, 0) for x in range(21)]
    _, lane, site_of = linked(at_points(points, fv.Vehicle(1)), [range(1, 20)])
    assert 70 < sum(draw_centre(lane, 0) == site_of[20] for _ in range(2000)) < 130


def test_a_step_that_is_nearly_done_may_ruin_one_more_route():
    instance = fv.generate(100)
    routes = [route.customers for route in fv.solve(instance, iterations=5000).plan.routes]
    problem, lane, _ = linked(instance, routes)
    plan = lane["plan"]
    grown = []
    for step in range(3000):
        ruin(problem, lane, 1 + step % 100)
        removed = int(plan["pool_size"])
        if recreate(problem, lane, 20.0, 0.0):
            assert plan["visits"]["route"][1:101].all()
            grown.append(plan["pool_size"] > removed)
        roll_back(plan)
    assert any(grown)


def test_a_snug_cut_ends_the_search_and_is_sometimes_overlooked():
    """Customer 4 lies on the road from 1 to 2, and nearly on those from 2 to 3 and from 3 on."""
    points = [(0, 0), (100, 0), (110, 0), (100, 1), (105, 0), (110, 1), (200, 0)]
    problem, lane, site_of = linked(at_points(points, fv.Vehicle(1)), [[1, 2, 3, 5, 6]])
    follows = Counter()
    for _ in range(200):
        lane["insertion"]["cuts"][:2] = site_of[[2, 3]]
        lane["insertion"]["cut_count"] = 2
        assert place_nearby(problem, lane, site_of[4], math.inf)
        assert lane["insertion"]["cuts"][lane["insertion"]["cut_count"] - 1] == site_of[4]
        follows[problem.sites["node"][lane["plan"]["visits"]["previous"][site_of[4]]]] += 1
        roll_back(lane["plan"])
    assert follows.keys() == {2, 3}
    assert follows[2] > 5 * follows[3]


def test_a_wide_bound_reaches_far_neighbours():
    """The 50 nearest are on a vehicle that is full."""
    points = [(0, 0), *((100 + k, 0) for k in range(53))]
    instance = at_points(points, fv.Vehicle(50, count=2), demand=[0] + [1] * 53)
    problem, lane, site_of = linked(instance, [range(2, 52), [52, 53]])
    assert place_nearby(problem, lane, site_of[1], math.inf)


@pytest.mark.parametrize(("serving_bonus", "served"), [(0, 0), (1000, 20)])
def test_a_bonus_has_stops_served_that_do_not_pay(serving_bonus, served):
    problem, lane, _ = linked(replace(fv.generate(20), penalty=[0] + [0.01] * 20), [])
    plan = lane["plan"]
    plan["serving_bonus"] = serving_bonus
    for step in range(400):
        reconsider_optional(problem, lane, 1 + step % 20)
        ruin(problem, lane, 1 + step % 20)
        (commit if recreate(problem, lane, 0.0, 0.0) else roll_back)(plan)
    assert np.count_nonzero(plan["visits"]["route"][1:21]) == served


def two_trades():
    """Three stops in a row for each of two vans, which may not serve each other's."""
    points = [(0, 0), *((100 + k, k % 2) for k in range(6))]
    fleet = [fv.Vehicle(9, id="even"), fv.Vehicle(9, id="odd")]
    instance = replace(
        at_points(points, fleet[0]),
        vehicles=fleet,
        allowed_vehicles=[None, *[["even"], ["odd"]] * 3],
    )
    return linked(instance, [[1, 3, 5], [2, 4, 6]], vehicles=[0, 1])


def test_most_steps_spare_the_routes_that_their_centre_may_not_join():
    problem, lane, site_of = two_trades()
    plan = lane["plan"]
    spared = 0
    for _ in range(200):
        ruin(problem, lane, site_of[3])
        spared += plan["visits"]["route"][site_of[[2, 4, 6]]].all()
        roll_back(plan)
    assert 100 < spared < 180


def test_room_is_made_only_on_a_vehicle_that_may_serve_the_customer():
    problem, lane, site_of = two_trades()
    assert make_room(problem, lane, site_of[3])
    assert not make_room(problem, lane, site_of[3])
    assert lane["plan"]["visits"]["route"][site_of[[2, 4, 6]]].all()


def test_paid_hours_shorten_the_detour_that_a_cost_buys():
    fleet = [fv.Vehicle(9, distance_cost=2, time_cost=3), fv.Vehicle(9, id="dear", time_cost=9)]
    instance = fv.Instance(distance=1 - np.eye(2), service=[0, 10], vehicles=fleet)
    problem, _, _ = linked(instance, [])
    assert distance_for(problem, 1, 80.0) == pytest.approx((80 - 3 * 10) / (2 + 3))


def test_a_full_route_is_passed_over_if_its_next_size_costs_too_much():
    fleet = [fv.Vehicle(1), fv.Vehicle(2, id="large", fixed_cost=5, distance_cost=3)]
    instance = fv.Instance(distance=10 - 10 * np.eye(3), demand=[0, 1, 1], vehicles=fleet)
    problem, lane, site_of = linked(instance, [[1]])
    route = lane["plan"]["routes"][1]
    rise = 5 + (3 - 1) * 20
    assert may_take(problem, route, site_of[2], rise + 0.1)
    assert not may_take(problem, route, site_of[2], rise - 0.1)
