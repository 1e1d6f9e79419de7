"""The objective `balance`, against brute force."""

import math
from dataclasses import replace

import day_oracle
import oracle
import pytest
from builders import chance_of, irregular, with_features, with_traffic, with_workday

import fvrptw_fast as fv


def longest(plan):
    return max((route.duration for route in plan.routes), default=0)


def optimum(instance, chance):
    """The fewest customers unserved, then the shortest longest duration, then the least cost."""
    paid = [replace(v, fixed_cost=0, distance_cost=0, time_cost=1) for v in instance.vehicles]
    durations = day_oracle.best_days(replace(instance, vehicles=paid), *chance)

    def unserved_within(limit):
        tables = [{key: 0 for key, lasts in t.items() if lasts <= limit} for t in durations]
        return oracle.optimum(instance, tables)[0]

    fewest = unserved_within(math.inf)
    limits = sorted({0, *(lasts for table in durations for lasts in table.values())})
    limit = next(limit for limit in limits if unserved_within(limit) == fewest)
    fleet = [replace(v, max_duration=min(v.max_duration, limit + 1e-5)) for v in instance.vehicles]
    return fewest, limit, day_oracle.optimum(replace(instance, vehicles=fleet), *chance)[1]


@pytest.mark.parametrize("make", [irregular, with_features, with_workday, with_traffic])
@pytest.mark.parametrize("seed", range(12))
def test_ruin_finds_the_optimum(seed, make):
    instance = make(seed, 4 if make is with_traffic else 5)
    chance = chance_of(seed)._replace(**{"arithmetic": "exact"} if instance.traffic else {})
    plan = fv.solve(instance, objective="balance", **chance._asdict()).plan
    day_oracle.assert_holds(plan)
    found = len(plan.unserved), longest(plan), plan.cost
    assert found == pytest.approx(optimum(instance, chance), abs=1e-3)


def star(**vehicle):
    """Four spokes of six stops each, so that each of four vans should take one."""
    spokes = [(k * x, k * y) for x, y in [(1, 0), (0, 1), (-1, 0), (0, -1)] for k in range(5, 11)]
    return fv.Instance(coordinates=[(0, 0), *spokes], vehicles=[fv.Vehicle(1, count=4, **vehicle)])


def test_no_fixed_cost_outweighs_a_shorter_day():
    assert len(fv.solve(star(fixed_cost=1e6), iterations=2000).plan.routes) == 1
    plan = fv.solve(star(fixed_cost=1e6), objective="balance", iterations=2000).plan
    assert [route.duration for route in plan.routes] == [20] * 4


def test_regions_share_the_work_too():
    instance = fv.generate(320, seed=1)
    cheap, fair = (
        fv.solve(instance, objective=o, iterations=30_000).plan for o in ("cost", "balance")
    )
    assert fair.feasible and longest(fair) < 0.8 * longest(cheap)


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_a_van_leaves_late_to_keep_its_day_short_and_still_does_when_checked(ending, tmp_path):
    instance = fv.Instance(
        coordinates=[(0, 0), (10, 0), (20, 0)],
        window=[(0, 999), (0, 500), (300, 310)],
        vehicles=[fv.Vehicle(1)],
    )
    assert longest(fv.evaluate(instance, [[1, 2]])) == 320
    result = fv.solve(instance, objective="balance", iterations=300)
    fv.write(result, tmp_path / f"plan.{ending}")
    assert (
        longest(result.plan) == longest(fv.read_plan(tmp_path / f"plan.{ending}", instance)) == 40
    )


def test_the_result_and_the_callback_give_true_costs(clock):
    heard = []
    options = {"restarts": 3, "time_limit": 0.2, "callback": heard.append}
    result = fv.solve(star(fixed_cost=100), objective="balance", **options)
    assert result.restart_costs.tolist() == [result.restart_plan(k).cost for k in range(3)]
    assert [best.cost for best in heard] == [best.plan.cost for best in heard]
    assert heard[-1].cost == result.history.cost[-1] == result.plan.cost == 480
    assert 0.19 < clock.now < 0.5


def test_a_callback_ends_both_stages():
    result = fv.solve(star(), objective="balance", iterations=50_000, callback=lambda best: True)
    assert result.plan.feasible and result.iterations < 10_000


def test_a_sweep_ranks_by_the_longest_route():
    (row,) = fv.sweep(star(), objective="balance", method="ruin", iterations=2000)
    assert (row["longest_duration"], row["vehicles"]) == (20, 4)


@pytest.mark.parametrize("options", [{"method": "vnd"}, {"method": "optimal"}, {"target": 5}])
def test_what_cannot_balance_is_refused(options):
    with pytest.raises(fv.InputError, match='objective="balance"'):
        fv.solve(star(), objective="balance", **options)
