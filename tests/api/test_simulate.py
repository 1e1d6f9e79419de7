"""Replay against closed forms and plain Python."""

import json
import math
import random
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from builders import with_features
from matplotlib.figure import Figure

import fvrptw_fast as fv
from fvrptw_fast.model.lookups import shift, vehicle_named
from fvrptw_fast.model.route import path_of
from fvrptw_fast.search import replay

DAYS = 40_000
NOISE = 4 * 0.5 / math.sqrt(DAYS)
TIGHT = fv.example("zheng-liu-18-tight")


def spokes(*closes, triangle=(10, 20, 50), **vehicle):
    """A route to each customer."""
    size = len(closes) + 1
    instance = fv.Instance(
        distance=1 - np.eye(size),
        travel_time=np.broadcast_to(triangle, (size, size, 3)),
        window=[(0, math.inf), *((0, each) for each in closes)],
        vehicles=[fv.Vehicle(1, count=size, **vehicle)],
    )
    return fv.evaluate(instance, [[node] for node in range(1, size)])


@pytest.mark.parametrize("correlation", [0, 0.4, 1])
def test_one_road_follows_its_triangle(correlation):
    answer = fv.simulate(spokes(15, 30, 50), DAYS, correlation)
    chances = [5**2 / (40 * 10), 1 - 20**2 / (40 * 30), 1]
    assert list(answer.on_time.values()) == pytest.approx(chances, abs=NOISE)
    assert answer.minutes_late["2"] == pytest.approx(20**3 / (3 * 40 * 30), rel=0.05)
    assert (answer.minutes_late["3"], answer.back_on_time) == (0, (1, 1, 1))


@pytest.mark.parametrize("correlation", [0, 0.3, 0.8, 1])
def test_two_roads_are_both_below_their_medians_as_sheppard_found(correlation):
    answer = fv.simulate(spokes(20, 20, triangle=(10, 20, 30)), DAYS, correlation)
    both = 1 / 4 + math.asin(correlation) / (2 * math.pi)
    assert answer.days_on_time == pytest.approx(both, abs=NOISE)


def test_a_late_end_spoils_the_day():
    plan = spokes(math.inf, triangle=(10, 20, 30), loading=5, max_duration=45)
    answer = fv.simulate(plan, DAYS)
    assert answer.on_time == {"1": 1}
    assert answer.days_on_time == answer.back_on_time[0] == pytest.approx(0.5, abs=NOISE)


def plain_day(plan, correlation, dice):
    """Who is late; None for a route's end."""
    instance = plan.instance
    common = dice.gauss()
    for route in plan.routes:
        vehicle = vehicle_named(instance, route.vehicle)
        path = path_of(route)
        due = shift(instance, vehicle)[1]
        due = min(due, route.departure - vehicle.loading + vehicle.max_duration)
        time = route.departure
        for position in range(len(route) + 1):
            time += instance.service[path[position]]
            if position + 1 < len(path):
                low, mode, high = instance.travel_time[path[position], path[position + 1]]
                normal = correlation**0.5 * common + (1 - correlation) ** 0.5 * dice.gauss()
                level = random.Random()
                level.random = lambda normal=normal: NormalDist().cdf(normal)
                time += level.triangular(low, high, mode)
            stop = route.stops[position] if position < len(route) else None
            opens, closes = stop.window if stop else (0, due)
            time = max(time, opens)
            if time > closes + 1e-6:
                yield stop and stop.customer


@pytest.mark.parametrize("seed", range(4))
def test_real_fleets_against_plain_python(seed):
    plan = fv.solve(with_features(seed, 8), alpha=0.3, iterations=500).plan
    correlation = seed / 4
    dice = random.Random(seed)
    days = [set(plain_day(plan, correlation, dice)) for _ in range(1500)]
    answer = fv.simulate(plan, DAYS, correlation)
    assert answer.days_on_time == pytest.approx(np.mean([not day for day in days]), abs=0.05)
    for stop, share in answer.on_time.items():
        assert share == pytest.approx(np.mean([stop not in day for day in days]), abs=0.05)


def test_the_seed_decides_and_the_threads_do_not(monkeypatch):
    monkeypatch.setattr(replay, "LEGS_A_BLOCK", 100)
    plan = spokes(15, 30)
    one, several = (fv.simulate(plan, 9000, 0.5, threads=threads) for threads in (1, 3))
    assert one == several
    assert one.on_time != fv.simulate(plan, 9000, 0.5, seed=1).on_time


def test_a_closed_road_is_never_on_time_and_no_route_always_is():
    plan = spokes(math.inf, triangle=(math.inf,) * 3)
    answer = fv.simulate(plan, 10)
    assert (answer.days_on_time, answer.minutes_late) == (0, {"1": math.inf})
    assert fv.simulate(fv.evaluate(plan.instance, []), 10).days_on_time == 1


@pytest.mark.parametrize("bad", [{"days": 0}, {"correlation": 1.5}, {"correlation": -0.1}])
def test_bad_settings_are_named(bad):
    with pytest.raises(fv.InputError, match=next(iter(bad))):
        fv.simulate(spokes(1), **bad)


def test_the_command_keeps_the_files_departures(cli, tmp_path):
    result = fv.solve(TIGHT, alpha=0.5)
    fv.write(result, path := tmp_path / "plan.json")
    expected = fv.simulate(result)
    assert cli("simulate", TIGHT.name, path, "--json").json["on_time"] == expected.on_time
    assert "is not a probability" in cli("simulate", TIGHT.name, path).out
    document = json.loads(path.read_text())
    document["routes"][0]["departure"] += 600
    path.write_text(json.dumps(document))
    assert cli("simulate", TIGHT.name, path, "--json").json["days_on_time"] == 0
    assert expected.days_on_time > 0


def test_a_start_at_the_very_close_is_on_time():
    answer = fv.simulate(spokes(20, 20 - 5e-7, 19.99, triangle=(20, 20, 20)), 3)
    assert list(answer.on_time.values()) == [1, 1, 0]


def test_the_command_lists_the_stops_that_are_late_most_often_first(cli, tmp_path):
    plan = spokes(30, 15, 50, 40)
    fv.write(plan.instance, tmp_path / "instance.json")
    fv.write(plan, tmp_path / "plan.json")
    _, *rows, _, _ = cli(
        "simulate", tmp_path / "instance.json", tmp_path / "plan.json"
    ).out.splitlines()
    assert [row.split()[1] for row in rows] == ["2", "1", "4"]


def test_the_command_judges_a_plan_at_its_own_alpha(cli, tmp_path):
    plan = fv.evaluate(spokes(25).instance, [[1]], alpha=0.5)
    fv.write(plan.instance, instance := tmp_path / "instance.json")
    fv.write(plan, path := tmp_path / "plan.json")
    assert cli("simulate", instance, path).err == ""
    assert "breaks 1 constraint at alpha 0.9" in cli("simulate", instance, path, "--alpha", 0.9).err


def test_a_promised_window_that_the_stop_no_longer_has_does_not_count(cli, tmp_path):
    fv.write(spokes(50), plan := tmp_path / "plan.json")
    fv.write(spokes(5).instance, instance := tmp_path / "instance.json")
    assert cli("simulate", instance, plan, "--json").json["days_on_time"] == 0


def test_the_page_and_the_plot_show_the_days(tmp_path):
    table = fv.sweep(TIGHT, alpha=0.5, iterations=2000)
    share = f"{math.floor(1000 * fv.simulate(table.plan(0)).days_on_time + 1e-9) / 10:.1f}%"
    ax = fv.plot_price_of_confidence(table, Figure().add_subplot())
    assert [text.get_text() for text in ax.texts] == [share]
    fv.write(table.plan(0), page := tmp_path / "a.html")
    assert f"<dd>{share}</dd>" in page.read_text()
    fv.write(fv.evaluate(replace(TIGHT, travel_time=None), table.plan(0)), page)
    assert "nobody late" not in page.read_text()


def test_without_the_compiler_the_page_does_without(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    fv.write(spokes(15), page := tmp_path / "a.html")
    assert "nobody late" not in page.read_text()
    with pytest.raises(fv.InputError, match="NUMBA_DISABLE_JIT"):
        fv.simulate(spokes(15))
