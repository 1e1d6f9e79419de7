"""Solving, sweeping and replaying with the rules of a working day."""

import math
from dataclasses import replace

import day_oracle
import pytest
from builders import FEATURES, WORKDAY, chance_of, shipments_only, with_workday

import fvrptw_fast as fv
from fvrptw_fast.model.features import features_of


@pytest.fixture(autouse=True)
def unmended(monkeypatch):
    """The kernels alone must get it right."""
    monkeypatch.setattr("fvrptw_fast.search.result.repaired", None)


def assert_finds_the_optimum(instance, chance):
    result = fv.solve(instance, restarts=4, iterations=3000, **chance._asdict())
    day_oracle.assert_holds(result.plan)
    best = day_oracle.optimum(instance, *chance)
    assert (len(result.plan.unserved), result.plan.cost) == pytest.approx(best, abs=1e-3)


# The last two need a chain through a shipment, and another vehicle for a day of single stops.
@pytest.mark.parametrize("seed", [*range(64), 350, 530])
def test_ruin_finds_the_optimum_of_any_day(seed):
    instance = with_workday(seed, 4 + seed % 2, (*FEATURES, *WORKDAY) if seed % 8 == 0 else None)
    assert_finds_the_optimum(instance, chance_of(seed))


@pytest.mark.parametrize("seed", range(6))
def test_ruin_finds_the_optimum_of_shipments_alone(seed):
    assert_finds_the_optimum(shipments_only(seed, 6), chance_of(seed))


@pytest.mark.parametrize("rule", [{"max_duration": 60}, {"time_cost": 1, "fixed_cost": 100}])
def test_a_stop_moves_to_its_later_window_to_make_room_for_another(rule):
    instance = fv.Instance(
        coordinates=[(0, 0), (10, 0), (20, 0), (10, 10)],
        windows=[None, [(10, 20), (310, 320)], [(20, 30), (320, 330)], [(330, 340)]],
        vehicles=[fv.Vehicle(9, **rule)],
    )
    (route,) = fv.solve(instance, iterations=500).plan.routes
    assert [stop.window[0] for stop in route.stops] == [310, 320, 330]


@pytest.mark.parametrize("feature", [*WORKDAY, "workday"])
def test_a_generated_day_can_be_served_whole(feature):
    instance = fv.generate(40, seed=3, features=[feature, "all"][: 1 + (feature == "workday")])
    plan = fv.solve(instance, alpha=1, iterations=3000).plan
    assert plan.feasible
    assert len(features_of(instance)) >= 1 + 4 * (feature == "workday")


def test_threads_do_not_change_the_plan():
    instance = fv.generate(320, seed=1, features="workday")
    one, two = (fv.solve(instance, threads=threads, iterations=8000) for threads in (1, 2))
    assert one.plan == two.plan
    assert one.plan.feasible
    assert any(each.kind == "reload" for route in one.plan.routes for each in route.activities)


def test_fewest_vehicles_means_more_trips():
    van = fv.Vehicle(60, count=30, max_reloads=None)
    instance = replace(fv.generate(30, seed=2), window=None, windows=None, vehicles=[van])
    (route,) = fv.solve(instance, objective="vehicles", iterations=20_000).plan.routes
    assert len(route) == 30


def test_a_given_plan_keeps_its_reloads():
    instance = fv.generate(30, seed=1, features="workday")
    first = fv.solve(instance, iterations=3000).plan
    again = fv.solve(instance, initial=first, iterations=0).plan
    days = [sorted(map(day_oracle.day_of, plan.routes)) for plan in (first, again)]
    assert days[0] == days[1]
    assert any(0 in day for day in days[0])


@pytest.mark.parametrize("seed", range(12))
def test_a_broken_start_is_mended(seed):
    instance = with_workday(seed, 10)
    backwards = list(range(len(instance.ids) - 1, instance.depots - 1, -1))
    day_oracle.assert_holds(fv.solve(instance, initial=[backwards], iterations=300).plan)


@pytest.mark.parametrize("feature", WORKDAY)
def test_the_other_methods_refuse_a_rule_by_name(feature):
    instance = with_workday(1, 6, [feature])
    for method in ("paper", "vnd", "optimal"):
        with pytest.raises(fv.InputError, match=feature[:5]):
            fv.solve(instance, method=method)


def test_a_sweep_resumes_only_the_same_shipments(tmp_path):
    instance = fv.generate(12, seed=1, features="workday")
    options = {"method": "ruin", "iterations": 200, "restarts": 1, "out": tmp_path / "sweep"}
    table = fv.sweep(instance, **options)
    assert all("activities" in route for row in table for route in table.plan(row)["routes"])
    with pytest.raises(fv.InputError, match=r"another|different|changed"):
        fv.sweep(replace(instance, shipments=instance.shipments[1:]), **options)


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_that_holds_at_alpha_one_is_on_time_every_day(seed):
    plan = fv.solve(with_workday(seed, 8), alpha=1, iterations=300).plan
    assert fv.simulate(plan, days=200).days_on_time == 1


@pytest.mark.parametrize(
    ("rule", "share"),
    [({}, 1), ({"breaks": [((5, 5), 10)]}, 0.5), ({"speed_factor": 2 / 3}, 0.5)],
    ids=str,
)
def test_a_replay_takes_breaks_and_speeds(rule, share):
    """The road takes 15, 20 or 25 minutes, and the shop closes at 30."""
    instance = fv.Instance(
        distance=[[0, 1], [1, 0]],
        travel_time=[[(0, 0, 0), (15, 20, 25)], [(15, 20, 25), (0, 0, 0)]],
        window=[(0, 99), (0, 30)],
        vehicles=[fv.Vehicle(1, **rule)],
    )
    plan = fv.evaluate(instance, [[1]], alpha=0.5)
    assert fv.simulate(plan, days=4000).days_on_time == pytest.approx(share, abs=0.03)


@pytest.mark.parametrize("seed", range(24))
def test_ruin_finds_the_optimum_where_durations_count_and_nothing_closes(seed):
    days = [[], ["reloads", "releases"], ["shipments", "speeds"], ["depots", "open"]]
    instance = with_workday(seed, 5, ["time_cost", "max_duration", *days[seed % 4]])
    fleet = [replace(vehicle, window=(vehicle.window[0], None)) for vehicle in instance.vehicles]
    window = [(opens, math.inf) for opens, _ in instance.window]
    assert_finds_the_optimum(replace(instance, vehicles=fleet, window=window), chance_of(seed))
