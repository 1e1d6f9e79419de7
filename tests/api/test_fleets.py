"""`solve` on real fleets."""

from dataclasses import replace

import numpy as np
import oracle
import pytest
from builders import FEATURES, chance_of, lasting, run_python, with_features

import fvrptw_fast as fv
from fvrptw_fast.model.features import features_of


@pytest.fixture(autouse=True)
def unmended(monkeypatch):
    """The kernels alone must get it right."""
    monkeypatch.setattr("fvrptw_fast.search.result.repaired", None)


@pytest.mark.parametrize("seed", range(60))
def test_ruin_finds_the_optimum_of_any_mixture(seed):
    instance = with_features(seed, 5, FEATURES if seed % 6 == 0 else None)
    chance = chance_of(seed)
    result = fv.solve(instance, restarts=4, iterations=3000, **chance._asdict())
    oracle.assert_holds(result.plan)
    best = oracle.optimum(instance, oracle.best_routes(instance, *chance))
    assert (len(result.plan.unserved), result.plan.cost) == pytest.approx(best, abs=1e-4)
    if result.plan.feasible:
        assert result.restart_costs.min() == pytest.approx(result.plan.cost, abs=1e-3)


@pytest.mark.parametrize("customers", [20, 320])
def test_threads_do_not_change_the_plan(customers):
    instance = with_features(1, customers, FEATURES)
    effort = {"iterations": 20_000} if customers > 100 else {}
    one, two = (fv.solve(instance, threads=threads, **effort) for threads in (1, 2))
    assert one.plan == two.plan
    assert not one.plan.violations


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("options", [{"method": "paper"}, {"method": "vnd"}, {"engine": "python"}])
def test_the_other_methods_refuse_a_feature_by_name(feature, options):
    instance = with_features(1, 8, [feature])
    for call in (fv.solve, fv.sweep):
        with pytest.raises(fv.InputError, match='method="ruin"') as error:
            call(instance, **options)
        assert features_of(instance)[0] in str(error.value)


@pytest.mark.parametrize(("penalty", "served"), [(12, 30), (6, 10)])
def test_a_far_cluster_is_served_if_it_pays_as_a_whole(penalty, served):
    random = np.random.default_rng(0)
    points = np.vstack([[0, 0], random.normal(0, 2, (10, 2)), random.normal(70, 1, (20, 2))])
    instance = fv.Instance(
        coordinates=points, penalty=[None] * 11 + [penalty] * 20, vehicles=[fv.Vehicle(1)]
    )
    for start in (range(1, 11), range(1, 31)):
        plan = fv.solve(instance, initial=[start], iterations=20_000).plan
        assert sum(map(len, plan.routes)) == served


def test_a_required_customer_displaces_optional_ones_whatever_they_pay():
    instance = fv.Instance(
        distance=1 - np.eye(4),
        demand=[0, 1, 1, 2],
        penalty=[None, 1e6, 1e6, None],
        vehicles=[fv.Vehicle(2)],
    )
    plan = fv.solve(instance, initial=[[1, 2]]).plan
    assert (plan.feasible, plan.skipped) == (True, ("1", "2"))


@pytest.mark.parametrize("seed", range(8))
def test_a_broken_start_is_mended(seed):
    instance = with_features(seed, 12)
    nodes = list(range(instance.depots, len(instance.ids)))
    oracle.assert_holds(fv.solve(instance, initial=[nodes[:7], nodes[5:]], iterations=0).plan)


def test_a_route_may_be_exactly_as_long_as_its_limit():
    distance = np.full((3, 3), 1000.1)
    for limit, routes in ((3000.3, 1), (3000.29999, 2)):
        fleet = [fv.Vehicle(1, count=2, max_distance=limit)]
        assert len(fv.solve(fv.Instance(distance=distance, vehicles=fleet)).plan.routes) == routes


@pytest.mark.parametrize("count", [0, 1])
@pytest.mark.parametrize("customers", [0, 2])
def test_nobody_to_serve_or_nothing_to_drive(count, customers):
    vehicle = fv.Vehicle(99, count=count, returns=False, max_stops=0, distance_cost=0)
    plan = fv.solve(replace(fv.generate(customers), vehicles=[vehicle])).plan
    assert (plan.routes, len(plan.unserved)) == ((), customers)


def test_a_sweep_resumes_only_the_same_fleet(tmp_path):
    instance = with_features(1, 8, FEATURES)
    options = {"alpha": [0.5, 0.9], "iterations": 500, "out": tmp_path}
    table = fv.sweep(instance, **options)
    assert table[1]["cost"] == fv.solve(instance, iterations=500).plan.cost
    assert lasting(fv.sweep(instance, **options)) == lasting(table)
    slower = [replace(vehicle, time_cost=9) for vehicle in instance.vehicles]
    changes = ["pickup", "penalty", "skills", "allowed_vehicles", "windows"]
    for change in [{"vehicles": slower}, *({name: None} for name in changes)]:
        with pytest.raises(fv.InputError, match="has changed"):
            fv.sweep(replace(instance, **change), **options)


def test_the_papers_problem_needs_no_general_build():
    code = """
import fvrptw_fast as fv
from fvrptw_fast.kernels.ruin.annealing import anneal
fv.solve(fv.example("bakery"), iterations=1)
print([signature[0][-1] for signature in anneal.signatures])
"""
    assert run_python(code) == "[none]\n"


def test_the_rcl_sets_how_much_first_plans_differ():
    instance = fv.generate(40, features="pickups")
    narrow, wide = (fv.solve(instance, rcl_size=k, restarts=5, iterations=0) for k in (1, 9))
    assert [len(set(result.restart_costs)) for result in (narrow, wide)] == [1, 5]
