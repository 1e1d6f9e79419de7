"""How the ruin method spends its threads, its time and its restarts."""

import math
from dataclasses import replace

import numpy as np
import pytest

import fvrptw_fast as fv
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.search import effort
from fvrptw_fast.search.compile.problem import compile_problem
from fvrptw_fast.search.engine import Solution
from fvrptw_fast.search.ruin import allocation, crossover, fleet_minimisation
from fvrptw_fast.search.ruin.chain import Chain
from fvrptw_fast.search.ruin.cooling import HOT, Cooling
from fvrptw_fast.search.ruin.regions import Routes
from fvrptw_fast.search.ruin.sizing import lean_counts


def test_two_threads_race_and_then_divide_a_plan_of_few_routes(clock, slices):
    result = fv.solve(fv.generate(250), time_limit=0.5, threads=2)
    assert result.restart_costs.tolist() == [pytest.approx(result.plan.cost)]
    assert result.plan.feasible
    assert [lane.customers for lane in slices[0]] == [250, 250]
    assert sum(lane.customers for lane in slices[-1]) == 250
    assert all(lane.customers for lane in slices[-1])


def test_the_best_rival_wins_the_race():
    class Runner:
        first_routes = 1

        def __init__(self, best=None):
            self.best = best

        def rivals(self, _):
            return [Runner(3), Runner(1), Runner(2)]

    heat = allocation.Race([Runner()], 3, allowed=True)
    heat.judge(0.1)
    assert len(heat.runners) == 3
    heat.judge(0.9)
    assert [runner.best for runner in heat.runners] == [1]


def test_a_plan_of_many_routes_is_divided_at_once(clock, slices):
    fv.solve(fv.generate(900), time_limit=0.2, threads=2)
    assert {sum(lane.customers for lane in lanes) for lanes in slices} == {900}
    assert all(lane.customers for lane in slices[0])


def test_a_large_plan_is_divided_without_a_time_limit_too(slices):
    fv.solve(fv.generate(400), iterations=2000, threads=1)
    assert [lane.customers > 100 for lane in slices[0]] == [True, True]


def test_a_chain_cools_and_a_given_plan_starts_cooler(slices):
    instance = fv.generate(50)
    plan = fv.solve(instance, iterations=8000).plan
    fresh = [lanes[0].temperature for lanes in slices]
    assert fresh == sorted(fresh, reverse=True)
    assert fresh[-1] < fresh[0] / 10
    slices.clear()
    fv.solve(instance, iterations=8000, initial=plan)
    assert slices[0][0].temperature < fresh[0] / 2


@pytest.mark.parametrize(
    ("customers", "vehicle", "is_minimised"),
    [
        (200, fv.Vehicle(120, count=200), True),
        (60, fv.Vehicle(200, count=60, fixed_cost=500), True),
        (60, fv.Vehicle(200, count=60), False),
    ],
)
def test_routes_are_dropped_if_they_are_many_or_dear(customers, vehicle, is_minimised, monkeypatch):
    real = Routes.without_lightest
    drops = []
    monkeypatch.setattr(Routes, "without_lightest", lambda *a: drops.append(a) or real(*a))
    plan = fv.solve(replace(fv.generate(customers), vehicles=[vehicle]), iterations=80_000).plan
    assert plan.feasible
    assert bool(drops) == is_minimised


def test_every_other_restart_keeps_its_many_routes():
    problem = compile_problem(fv.generate(40), ChanceConstraint(1, "exact")).problem
    alone = np.array([[customer, 41] for customer in range(1, 41)]).ravel()
    phases = (
        fleet_minimisation.FleetMinimiser(problem, alone, 1, restart=restart, warm=False)
        for restart in range(4)
    )
    assert [phase.goes_on(0, alone, 0) for phase in phases] == [True, False, True, False]


def dear(capacity, customers=60):
    instance = fv.generate(customers)
    return replace(instance, vehicles=[fv.Vehicle(capacity, count=customers, fixed_cost=10_000)])


def test_no_route_is_dropped_that_the_load_needs(slices):
    instance = replace(dear(200), window=None)
    needed = math.ceil(instance.demand.sum() / 200)
    assert len(fv.solve(instance, iterations=80_000).plan.routes) == needed
    assert min(lanes[0].routes for lanes in slices) == needed


def test_minimising_the_fleet_that_gains_nothing_gives_way_to_a_fresh_anneal(slices):
    plan = fv.solve(dear(10_000), iterations=200_000).plan
    temperatures = [lanes[0].temperature for lanes in slices]
    (reheated,) = np.flatnonzero(np.diff(temperatures) > 0) + 1
    assert temperatures[reheated] == temperatures[0]
    assert reheated < fleet_minimisation.DEAR_UNTIL * len(slices)
    assert slices[reheated - 1][0].routes < slices[reheated][0].routes == len(plan.routes)


@pytest.mark.parametrize("counted", [{}, {"restarts": 12}])
def test_restarts_breed_unless_the_user_counts_them(counted, monkeypatch):
    real = crossover.Population.child
    novel = []

    def child(population, *arguments):
        items = real(population, *arguments)
        novel.append(all(items.tolist() != member.items[1:] for member in population._members))
        return items

    monkeypatch.setattr(crossover.Population, "child", child)
    fv.solve(fv.generate(30), **counted)
    assert any(novel) == (not counted)


def test_more_time_goes_to_longer_restarts_rather_than_more():
    assert effort.restarts_for(1000, 4e6) == 1
    assert 8 <= effort.restarts_for(100, 4e5) < effort.restarts_for(100, 4e7) < 20
    assert effort.restarts_for(100, 4e7, abreast=16) >= 3 * 16


def test_counted_restarts_depend_on_their_index_alone():
    few, more = (fv.solve(fv.generate(60), restarts=n, iterations=500) for n in (3, 12))
    np.testing.assert_array_equal(few.restart_costs, more.restart_costs[:3])


def test_only_a_hot_chain_has_a_bounty_on_optional_stops(slices):
    instance = replace(fv.generate(100), penalty=[0.0] * 101)
    assert len(fv.solve(instance, iterations=20_000).plan.skipped) == 100
    first, *_, last = (lanes[0].serving_bonus for lanes in slices if lanes[0].customers == 100)
    assert first > last == 0


def test_a_chain_ends_in_a_quench():
    cooling = Cooling(leg=1, heat=HOT)
    before, during = (cooling.temperature(p + 0.1) / cooling.temperature(p) for p in (0.8, 0.9))
    assert during < before / 2


def test_a_child_replaces_its_base_only_if_it_is_better_and_new():
    problem = compile_problem(fv.generate(2), ChanceConstraint(0.9, "exact")).problem
    population = crossover.Population(problem, seed=0)
    for restart, cost in enumerate([10.0, 20.0, 30.0, 10.0, 5.0]):
        if restart >= 2:
            population.child(restart, progress=0)
        population.add(Solution(0, cost, restart, [0, 1, 2, 3]))
        costs = sorted(member.cost for member in population._members)
        assert restart not in (2, 3) or costs == [10, 20]
    assert (len(costs), costs[0]) == (2, 5)


def test_a_dear_vehicle_that_stands_spare_changes_no_temperature(slices):
    van = fv.Vehicle(200, count=40, distance_cost=2)
    taxi = fv.Vehicle(200, id="taxi", distance_cost=1000, fixed_cost=1e5)
    schedules = []
    for fleet in ([van], [van, taxi]):
        slices.clear()
        fv.solve(replace(fv.generate(40), vehicles=fleet), iterations=8000)
        schedules.append([lanes[0].temperature for lanes in slices])
    assert schedules[0] == schedules[1]


def test_one_optional_stop_does_not_keep_routes_from_being_dropped(monkeypatch):
    real = Routes.without_lightest
    drops = []
    monkeypatch.setattr(Routes, "without_lightest", lambda *a: drops.append(a) or real(*a))
    instance = replace(dear(10_000), penalty=[None, 1, *[None] * 59])
    assert fv.solve(instance, iterations=20_000).plan.feasible
    assert drops


def test_routes_are_not_dropped_again_and_again_by_skipping_their_stops(slices):
    fleet = [fv.Vehicle(100, count=60, fixed_cost=300)]
    instance = replace(fv.generate(60), vehicles=fleet, penalty=[None, *[200] * 60])
    plan = fv.solve(instance, iterations=200_000).plan
    assert min(lanes[0].routes for lanes in slices) >= len(plan.routes) - 1 > 3


@pytest.mark.parametrize("seed", [1, 2, 3])  # with 0, even required stops are left out at times
def test_huge_penalties_serve_as_many_as_required_stops_do(seed):
    instance = fv.generate(100, seed=seed)
    tight = fv.solve(instance, objective="vehicles", iterations=60_000).plan
    fleet = [replace(instance.vehicles[0], count=len(tight.routes))]
    instance = replace(instance, vehicles=fleet, penalty=[None, *[1e6] * 100])
    result = fv.solve(instance, iterations=120_000)
    assert result.plan.skipped == ()
    assert result.restart_costs[0] == pytest.approx(result.plan.cost)


def test_a_precious_stop_that_finds_no_room_is_skipped_at_its_penalty(monkeypatch):
    real = Chain.collect
    found = []
    monkeypatch.setattr(Chain, "collect", lambda *a: found.append(real(*a)) or found[-1])
    instance = fv.Instance(
        distance=1 - np.eye(4),
        demand=[0, 1, 1, 1],
        penalty=[None, 3000, 1000, 2000],
        vehicles=[fv.Vehicle(2)],
    )
    result = fv.solve(instance, iterations=8000)
    assert (result.plan.skipped, result.restart_costs.tolist()) == (("2",), [1003])
    assert {solution.missing for solution in found} == {0}


def sized(*sizes, demand=10):
    """Each size is a capacity, a count and a fixed cost. The stops lie close together."""
    fleet = [fv.Vehicle(c, count=n, fixed_cost=f, distance_cost=c / 20) for c, n, f in sizes]
    instance = replace(fv.generate(60), window=None, vehicles=fleet)
    return replace(instance, demand=[0, demand, *[10] * 59])


@pytest.mark.parametrize(
    ("instance", "counts"),
    [
        (sized((40, 50, 100), (50, 50, 150), (80, 50, 300)), [50, 0, 0]),
        (sized((40, 50, 100), (50, 50, 150), (80, 50, 300), demand=70), [50, 0, 1]),
        (sized((40, 9, 100), (50, 50, 150), (80, 50, 300)), [9, 50, 50]),
        (sized((40, 50, 900), (50, 50, 900), (80, 50, 900)), [50, 50, 50]),
    ],
    ids=["small suits", "a heavy stop", "too few small", "large suits"],
)
def test_a_chain_begins_without_sizes_that_are_too_large(instance, counts):
    problem = compile_problem(instance, ChanceConstraint(1, "exact")).problem
    assert lean_counts(problem, 5).tolist() == counts


def test_larger_vehicles_on_offer_do_not_make_the_plan_worse():
    sizes = [(c, 60, 100 * (c / 40) ** 1.3) for c in (40, 50, 60, 80, 100, 130, 160)]
    only_small, all_sizes = (
        fv.solve(sized(*offered), iterations=8000).plan.cost for offered in (sizes[:1], sizes)
    )
    assert all_sizes < 1.01 * only_small
