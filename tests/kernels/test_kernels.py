"""The kernels against plain code."""

from dataclasses import replace
from itertools import combinations

import numba
import numpy as np
import oracle
import pytest
from builders import awkward

import fvrptw_fast as fv
from fvrptw_fast.baseline.model import SplitMix64
from fvrptw_fast.judge.assignment import Trip
from fvrptw_fast.judge.schedule import Chance
from fvrptw_fast.kernels import rng
from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.credibility import credible
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.linked.linking import claim_everything, link_tour
from fvrptw_fast.kernels.linked.timetable import rest_holds
from fvrptw_fast.kernels.ruin.annealing import anneal, begin_chain
from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.search.engine import Found, put_tour
from fvrptw_fast.search.preparation import prepare
from fvrptw_fast.search.ruin.chain import Chain

ALPHAS = (0.3, 0.5, 0.6, 0.75, 0.9, 1.0)


def chance_of(seed):
    return Chance(ALPHAS[seed % 6], "exact" if seed % 5 == 0 else "triangular")


def test_credibility_kernel():
    compiled, random = numba.njit(lambda *a: credible(*a)), np.random.default_rng(0)
    for _ in range(2000):
        time = fv.Triangular(*sorted(random.integers(0, 20, 3).astype(float)))
        alpha, due = random.integers(1, 17) / 16, random.integers(0, 80) / 4
        k, weight = quantile_weights(alpha)
        assert compiled(time[k], time[k + 1], weight, due) == (time.credibility(due) >= alpha)


def test_random_streams():
    @numba.njit
    def draws(lanes, seed, index):
        rng.start_stream(lanes[0], seed, index)
        return [rng.below(lanes[0], 1000) for _ in range(20)]

    twin = SplitMix64(2**63 - 1, 7)
    assert draws(new_lanes(1), 2**63 - 1, 7) == [twin.below(1000) for _ in range(20)]
    twin.state = 1234567  # the reference implementation's well-known first outputs
    assert [twin.bits(), twin.bits()] == [6457827717110365317, 3203168211198807973]


def rescan(problem, vehicle, sites, x, y):
    """Whether an arrival at (x, y) at the first of the sites keeps the rest on time."""
    for here, there in zip(sites, [*sites[1:], 0], strict=True):
        site, arc = problem.sites[here], problem.arcs[here, there]
        x, y = max(x, site["opens"]), max(y, site["opens"])
        if (1 - problem.weight) * x + problem.weight * y > site["due"]:
            return False
        x, y = x + site["service"] + arc["x"], y + site["service"] + arc["y"]
    return (1 - problem.weight) * x + problem.weight * y <= vehicle["due"]


def annealed(seed, steps):
    """A lane after so many steps at a temperature at which most are accepted."""
    instance, chance = awkward(seed, 30), chance_of(seed)
    prepared, lanes = prepare(instance, chance), new_lanes(1)
    batch = Batch(seed, 0, False, np.array([3.0]), np.zeros(1), np.array([1]))
    begin_chain(prepared.problem, lanes, 0, batch)
    Chain(
        prepared.problem,
        seed,
        0,
        lanes[0]["tour"]["items"][1 : lanes[0]["tour"]["length"]].copy(),
        10.0,
        False,
    ).load(lanes, 0.2, 0, steps)
    anneal(prepared.problem, lanes, 0, batch)
    return instance, chance, prepared, lanes


def test_constant_time_feasibility_agrees_with_a_rescan():
    holds = numba.njit(lambda lanes, site, *a: rest_holds(lanes[0].plan.visits[site], *a))
    random, verdicts, decided_by_y = np.random.default_rng(0), set(), 0
    for seed in range(40):
        _, _, prepared, lanes = annealed(seed, 300)
        problem, route = prepared.problem, []
        for item in Found.of(lanes[0]["tour"], 0).items[1:]:
            if item < len(problem.sites):
                route.append(item)
                continue
            vehicle = problem.kinds[item - len(problem.sites)]
            for position in list(range(len(route))) * 15:
                visit, x = lanes[0]["plan"]["visits"][route[position]], random.uniform(0, 200)
                y = x + random.exponential(40) * (problem.weight < 1)
                verdict = rescan(problem, vehicle, route[position:], x, y)
                assert holds(lanes, route[position], x, y, problem.weight) == verdict
                verdicts.add(verdict)
                decided_by_y += not verdict and x + problem.weight * (y - x) <= visit["limit_z"]
            route = []
    assert verdicts == {True, False}
    assert decided_by_y > 20


def test_steps_keep_the_linked_plan_as_a_fresh_one_would_be():
    @numba.njit
    def relink(problem, lanes):
        claim_everything(problem, lanes[0])
        link_tour(problem, lanes[0])

    for seed in range(40):
        instance, chance, prepared, lanes = annealed(seed, 500)
        tour, plan, fresh = Found.of(lanes[0]["tour"], 0), lanes[0]["plan"], new_lanes(1)
        trips = prepared.trips(tour.items)
        cost = sum(
            oracle.route_cost(instance, instance.vehicles[v], route, *chance) for v, route in trips
        )
        assert plan["cost"] == pytest.approx(cost, rel=1e-6)  # the start plus every step's change
        assert tour.missing == 30 - sum(len(route) for _, route in trips)

        put_tour(fresh[0]["tour"], tour.items)
        relink(prepared.problem, fresh)
        served = [item for item in tour.items[1:] if item <= 30]
        for field in ("x", "y", "limit_z", "limit_y", "leg", "leg_in"):
            np.testing.assert_array_equal(
                plan["visits"][field][served], fresh[0]["plan"]["visits"][field][served]
            )
        np.testing.assert_array_equal(plan["spare"], fresh[0]["plan"]["spare"])


@pytest.mark.parametrize("seed", range(24))
def test_both_engines_give_the_same_plans(seed):
    instance = awkward(seed, 4 + seed) if seed % 4 else fv.generate(10 + seed, seed=seed)
    rcl = [
        {"rcl_size": 1 + seed},
        {"rcl_threshold": 0.3},
        {"rcl_size": "auto"},
        {},
        {"rcl_threshold": "auto"},
    ]
    options = {
        "method": "paper",
        "restarts": 60,
        "seed": seed,
        **rcl[seed % 5],
        **chance_of(seed)._asdict(),
    }
    compiled, plain = (
        fv.solve(instance, engine=engine, **options) for engine in ("numba", "python")
    )
    assert compiled.plan == plain.plan
    np.testing.assert_array_equal(compiled.restart_costs, plain.restart_costs)
    oracle.assert_holds(compiled.plan)


def cost_of(instance, routes, chance):
    return sum(
        oracle.route_cost(instance, instance.vehicles[0], route, *chance)
        for route in routes
        if route
    )


def one_type(seed, customers):
    instance = awkward(seed, customers, closed=0.03)
    return replace(instance, vehicles=[fv.Vehicle(30, count=customers, fixed_cost=seed % 2 * 20)])


@pytest.mark.parametrize("seed", range(8))
def test_no_swap_of_two_customers_improves_the_paper_search(seed):
    instance, chance = one_type(seed, 14), chance_of(seed)
    plan = fv.solve(instance, method="paper", restarts=1, **chance._asdict()).plan
    for one, other in combinations([c for route in plan.routes for c in route], 2):
        swap = {one: other, other: one}
        routes = [[swap.get(c, c) for c in route] for route in plan.routes]
        assert cost_of(instance, routes, chance) > plan.cost - 1e-4


def descent_neighbours(routes):
    """Each pair of routes before and after an Or-opt, 2-opt or 2-opt* that joins two customers."""
    for route in routes:
        for i, j in combinations(range(len(route) + 1), 2):
            if j - i < len(route):
                yield [route], [route[:i] + route[i:j][::-1] + route[j:]]
            if j - i <= 3:
                rest = route[:i] + route[j:]
                for k in range(len(rest) + 1):
                    yield [route], [rest[:k] + route[i:j] + rest[k:]]
                for other in (other for other in routes if other is not route):
                    for k in range(len(other) + 1):
                        yield [route, other], [rest, other[:k] + route[i:j] + other[k:]]
    for one, other in combinations(routes, 2):
        for i in range(len(one) + 1):
            for j in range(len(other) + 1):
                yield [one, other], [one[:i] + other[j:], other[:j] + one[i:]]


@pytest.mark.parametrize("seed", range(12))
def test_no_plain_move_improves_the_descent(seed):
    instance, chance = one_type(seed, 16), chance_of(seed)
    plan = fv.solve(instance, method="vnd", restarts=1, **chance._asdict()).plan
    oracle.assert_holds(plan)
    for before, after in descent_neighbours([list(route) for route in plan.routes]):
        assert cost_of(instance, after, chance) > cost_of(instance, before, chance) - 1e-4


@pytest.mark.parametrize("seed", range(30))
def test_ruin_finds_the_optimum_and_its_proofs_are_true(seed):
    instance, chance = awkward(seed, 5, closed=0.15 * (seed % 4)), chance_of(seed)
    plan = fv.solve(instance, restarts=4, iterations=3000, **chance._asdict()).plan
    oracle.assert_holds(plan)
    tables = oracle.best_routes(instance, *chance)
    assert (len(plan.unserved), plan.cost) == pytest.approx(oracle.optimum(instance, tables))
    servable = {
        c
        for table, v in zip(tables, instance.vehicles, strict=True)
        if v.count
        for s in table
        for c in s
    }
    assert not {int(entry.customer) for entry in plan.unserved if entry.cause != "fleet"} & servable


def test_tours_and_trips_convert_both_ways():
    instance = replace(awkward(0, 6), vehicles=[fv.Vehicle(9), fv.Vehicle(5), fv.Vehicle(9)])
    prepared, trips = (
        prepare(instance, chance_of(0)),
        [Trip(0, (4, 2)), Trip(1, (6,)), Trip(2, (1, 3))],
    )
    assert len(prepared.problem.kinds) == 2
    assert prepared.trips(prepared.tour(trips)) == trips
