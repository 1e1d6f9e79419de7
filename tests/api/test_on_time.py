"""Plans for a share of days with nobody late."""

from dataclasses import replace

import logs
import numpy as np
import pytest
from builders import with_traffic, with_workday

import fvrptw_fast as fv
from fvrptw_fast.search.on_time import rounds

TOWN = logs.town(customers=25)
EFFORT = {"iterations": 1500, "threads": 1}


def bad_days(seed):
    levels = np.random.default_rng(seed).lognormal(0, 0.12, 400)
    return lambda day, *_: 0.8 * levels[day]


def test_unseen_days_bear_the_share_out(tmp_path):
    log = logs.log_of(tmp_path, TOWN, bad_days(0), days=60, luck=0.1)
    plan = fv.solve(TOWN, trips=log, on_time=0.9, **EFFORT).plan
    assert plan.feasible
    np.testing.assert_array_equal(plan.instance.window, TOWN.window)
    usual = fv.solve(plan.instance, alpha=0.5, **EFFORT).plan
    unseen = logs.log_of(tmp_path, TOWN, bad_days(1), days=400, luck=0.1, seed=1)
    share, usual_share = (fv.simulate(each, trips=unseen).days_on_time for each in (plan, usual))
    assert 0.9 <= plan.on_time.reached == pytest.approx(share, abs=0.05)
    assert usual_share < 0.8
    assert plan.cost < fv.solve(TOWN.with_spread((0.6, 1, 2)), **EFFORT).plan.cost


def two_vans_or_one(**vehicle):
    """One van is on time at the second stop only if the road to it takes under 11 minutes."""
    times = np.full((3, 3, 3), 10.0)
    times[1, 2] = times[2, 1] = 1, 10, 20
    window = [(0, 500), (100, 100), (100, 111)]
    fleet = [fv.Vehicle(9, **{"count": 2} | vehicle)]
    return fv.Instance(distance=np.ones((3, 3)), travel_time=times, window=window, vehicles=fleet)


def test_margins_mend_what_no_alpha_can(file):
    """On one day in five a road is slow, but in too few trips for the triangles to show it."""
    instance = replace(two_vans_or_one(), travel_time=np.full((3, 3), 10.0), clock=True)
    rows = [f"{day},0,{1 + k % 2},01:30,10" for day in range(40) for k in range(30)]
    rows += [f"{day},1,2,01:40,{10 if day % 5 else 14}" for day in range(40)]
    coordinates = [(0, 0), (90, 0), (90, 40)]
    log = file("log.csv", "\n".join(["day,from,to,left,minutes", *rows]))
    learned = fv.solve(
        replace(instance, coordinates=coordinates), trips=log, alpha=1, **EFFORT
    ).plan
    assert len(learned.routes) == 1
    assert len(fv.solve(learned.instance, on_time=0.9, **EFFORT).plan.routes) == 2


def test_without_a_log_the_days_are_those_of_simulate():
    cheap, safe = (fv.solve(two_vans_or_one(), on_time=p, **EFFORT).plan for p in (0.4, 0.9))
    assert (len(cheap.routes), len(safe.routes)) == (1, 2)
    assert cheap.on_time.reached == fv.simulate(cheap).days_on_time == pytest.approx(0.57, abs=0.02)


def test_paid_time_does_not_spend_the_margin():
    times = np.full((2, 2, 3), (5, 10, 20.0))
    van = fv.Vehicle(1, time_cost=1)
    instance = fv.Instance(
        distance=1 - np.eye(2), travel_time=times, window=[(0, 500), (100, 101)], vehicles=[van]
    )
    assert fv.simulate(fv.solve(instance, alpha=0.5).plan).days_on_time < 0.6
    plan = fv.solve(instance, on_time=0.9, **EFFORT).plan
    assert fv.simulate(plan).days_on_time >= 0.9


def test_a_share_out_of_reach_is_said_with_what_prevents_it(cli, tmp_path):
    fv.write(two_vans_or_one(count=1), tmp_path / "day.json")
    arguments = "solve", tmp_path / "day.json", "--on-time", 0.9, "--iterations", 100
    ran = cli(*arguments, "--json")
    assert (ran.status, ran.json["feasible"], ran.json["on_time"]["obstacles"]) == (1, True, ["2"])
    assert "short of 90%. Late most often: 2." in cli(*arguments).out


def test_few_days_cannot_show_a_high_share(tmp_path):
    log = logs.log_of(tmp_path, TOWN, lambda *_: 0.5, days=4)
    on_time = fv.solve(TOWN, trips=log, on_time=0.9, iterations=50).plan.on_time
    assert (on_time.reached, on_time.obstacles) == (0.8, ())


@pytest.mark.parametrize("make", [with_workday, with_traffic])
@pytest.mark.parametrize("seed", range(8))
def test_it_goes_with_every_rule(make, seed, monkeypatch):
    monkeypatch.setattr(rounds, "ROUNDS", 8)
    instance = make(seed, 10)
    usual = fv.solve(instance, alpha=0.5, **EFFORT).plan
    plan = fv.solve(instance, on_time=0.95, **EFFORT).plan
    again = fv.evaluate(instance, plan, alpha=0.5)
    assert not plan.violations and not again.violations
    assert plan.cost >= again.cost - 1e-4
    assert len(plan.unserved) <= len(usual.unserved)


def test_the_rounds_share_the_time_limit(clock):
    heard = []
    instance = TOWN.with_spread((0.8, 1, 1.5))
    result = fv.solve(instance, on_time=0.9, time_limit=1, threads=1, callback=heard.append)
    assert result.seconds == pytest.approx(1, abs=0.05)
    assert len(heard) == result.restarts > 20
    assert heard[-1].plan.instance is instance


@pytest.mark.parametrize("rounds_done", [0, 1])
def test_a_callback_can_end_it_in_the_midst_of_a_round(clock, rounds_done):
    heard = []

    def listen(best):
        heard.append(best)
        return sum(each.restarts == rounds_done for each in heard) == 3

    instance = TOWN.with_spread((0.8, 1, 1.5))
    result = fv.solve(instance, on_time=0.9, time_limit=60, threads=1, callback=listen)
    assert result.restarts == rounds_done + 1
    assert result.seconds < 8 * rounds_done + 6  # a round would take 8 s
    assert result.plan.feasible
    assert all(best.plan.instance is instance for best in heard)


def test_only_true_from_a_callback_ends_it():
    result = fv.solve(two_vans_or_one(), on_time=0.9, iterations=20, callback=lambda _: 1)
    assert result.restarts > 1


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"on_time": 90}, "0.9 for 90%"),
        ({"method": "vnd"}, "ruin"),
        ({"target": 5}, "leave one out"),
    ],
)
def test_what_does_not_go_with_it(keywords, words):
    with pytest.raises(fv.InputError, match=words):
        fv.solve(TOWN, **{"on_time": 0.9} | keywords)
