"""The linked plan's running values against a scan from the start."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
from builders import chance_of, irregular

import fvrptw_fast as fv
from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.linked.journal import roll_back
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour, write_tour
from fvrptw_fast.kernels.linked.timetable import rest_holds
from fvrptw_fast.kernels.ruin.annealing import anneal, begin_chain
from fvrptw_fast.kernels.ruin.ruin import ruin
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.compile.problem import compile_problem
from fvrptw_fast.search.engine import Solution, put_tour
from fvrptw_fast.search.ruin.chain import Chain
from fvrptw_fast.search.ruin.cooling import Slice


def rescan(problem, vehicle, sites, x, y):
    """Whether an arrival at (x, y) at the first of the sites keeps the rest on time."""
    for here, there in zip(sites, [*sites[1:], 0], strict=True):
        site = problem.sites[here]
        arc = problem.arcs[here, there]
        x, y = max(x, site["opens"]), max(y, site["opens"])
        if (1 - problem.weight) * x + problem.weight * y > site["due"]:
            return False
        x, y = x + site["service"] + arc["x"], y + site["service"] + arc["y"]
    return (1 - problem.weight) * x + problem.weight * y <= vehicle["due"]


def annealed(seed, steps):
    """A lane after so many steps at a temperature at which most are accepted."""
    instance = irregular(seed, 30)
    chance = chance_of(seed)
    prepared = compile_problem(instance, chance)
    lanes = new_lanes(prepared.problem, 1)
    batch = Batch(seed, 0, False, np.array([3.0]), np.zeros(1), np.array([1]))
    begin_chain(prepared.problem, lanes, 0, batch)
    items = lanes[0]["tour"]["items"][1 : lanes[0]["tour"]["length"]].copy()
    chain = Chain(prepared.problem, items, 10.0, seed=seed, restart=0, warm=False)
    chain.load(lanes, Slice(steps, progress=0.2, stride=0))
    anneal(prepared.problem, lanes, 0, batch)
    return instance, chance, prepared, lanes


def test_constant_time_feasibility_agrees_with_a_rescan():
    random = np.random.default_rng(0)
    verdicts = set()
    decided_by_y = 0
    for seed in range(40):
        _, _, prepared, lanes = annealed(seed, 300)
        problem = prepared.problem
        route = []
        for item in Solution.of(lanes[0]["tour"], 0).items[1:]:
            if item < len(problem.sites):
                route.append(item)
                continue
            vehicle = problem.kinds[item - len(problem.sites)]
            for position in list(range(len(route))) * 15:
                visit = lanes[0]["plan"]["visits"][route[position]]
                x = random.uniform(0, 200)
                y = x + random.exponential(40) * (problem.weight < 1)
                verdict = rescan(problem, vehicle, route[position:], x, y)
                assert rest_holds(visit, x, y, problem.weight) == verdict
                verdicts.add(verdict)
                decided_by_y += not verdict and x + problem.weight * (y - x) <= visit["limit_z"]
            route = []
    assert verdicts == {True, False}
    assert decided_by_y > 20


def test_steps_keep_the_linked_plan_as_a_fresh_one_would_be():
    for seed in range(40):
        instance, chance, prepared, lanes = annealed(seed, 500)
        tour = Solution.of(lanes[0]["tour"], 0)
        plan = lanes[0]["plan"]
        fresh = new_lanes(prepared.problem, 1)
        routes = [(i.vehicle, i.customers) for i in prepared.decoder.itineraries(tour.items)]
        cost = sum(
            oracle.route_cost(instance, instance.vehicles[v], route, *chance) for v, route in routes
        )
        assert plan["cost"] == pytest.approx(cost, rel=1e-6)  # the start plus every step's change
        assert tour.missing == 30 - sum(len(route) for _, route in routes)

        put_tour(fresh[0]["tour"], tour.items)
        claim_everything(prepared.problem, fresh[0])
        link_tour(prepared.problem, fresh[0])
        served = [item for item in tour.items[1:] if item <= 30]
        for field in ("x", "y", "limit_z", "limit_y", "leg", "leg_in"):
            np.testing.assert_array_equal(
                plan["visits"][field][served], fresh[0]["plan"]["visits"][field][served]
            )
        np.testing.assert_array_equal(plan["spare"], fresh[0]["plan"]["spare"])


@pytest.mark.parametrize("features", [(), "pickups"])
def test_a_long_route_is_cut_more_than_once_and_uncrossed(features):
    instance = fv.generate(130, features=features)
    one_way = instance.distance * np.random.default_rng(0).uniform(1, 1.1, (131, 131))
    window = [(0, 1e5), *([(0, 1e5), (500, 9000)] * 65)]
    instance = replace(instance, distance=one_way, window=window, vehicles=[fv.Vehicle(1e6)])
    chance = ChanceConstraint(0.9, "triangular")
    prepared = compile_problem(instance, chance)
    problem = prepared.problem
    lane, fresh = new_lanes(problem, 2)
    tour = prepared.tour([Itinerary.serving(0, tuple(range(1, 131)))])
    put_tour(lane["tour"], tour)
    claim_everything(problem, lane)
    claim_everything(problem, fresh)
    link_tour(problem, lane)
    reversals = 0
    for centre in range(1, 131):
        ruin(problem, lane, centre)
        write_tour(problem, lane["plan"], fresh["tour"])
        route = Solution.of(fresh["tour"], 0).items[1:-1]
        places = [tour.index(site) for site in route]
        reversals += places != sorted(places)
        link_tour(problem, fresh)
        cost = lane["plan"]["cost"] + lane["plan"]["change"]
        assert cost == pytest.approx(fresh["plan"]["cost"])
        for field in ("x", "y", "limit_z", "limit_y", "leg", "leg_in", "road_x"):
            visits = (each["plan"]["visits"][field][route] for each in (lane, fresh))
            np.testing.assert_array_equal(*visits)
        roll_back(lane["plan"])
    assert reversals > 20
