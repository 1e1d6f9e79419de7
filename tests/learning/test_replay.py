"""Replays of logged days, against days whose outcome is known."""

from dataclasses import replace

import logs
import numpy as np
import pytest
from scipy import stats

import fvrptw_fast as fv

TOWN = logs.town()
FAR = int(TOWN.distance[0].argmax())


def one_errand(leaves=480, slack=1.5, stop=FAR):
    """A plan that is late if its first road takes more than `slack` times its usual time."""
    window = np.tile([0, np.inf], (len(TOWN.ids), 1))
    window[0, 0] = leaves
    window[stop, 1] = leaves + slack * TOWN.travel_time[0, stop, 1]
    return fv.evaluate(replace(TOWN, window=window), [[stop]])


def test_a_bad_day_is_bad_on_the_road_too(tmp_path):
    log = logs.log_of(tmp_path, TOWN, lambda day, *_: 2 if day % 5 == 0 else 1)
    replay = fv.simulate(one_errand(), trips=log)
    assert (replay.days, replay.days_on_time, replay.log) == (40, pytest.approx(0.8), "log.csv")
    late_by = 0.5 * TOWN.travel_time[0, FAR, 1]
    assert replay.minutes_late[TOWN.ids[FAR]] == pytest.approx(0.2 * late_by, rel=0.02)
    assert replay.interval == pytest.approx(
        stats.binomtest(32, 40).proportion_ci(method="wilson"), abs=1e-3
    )


def test_a_leg_takes_the_trips_of_its_own_hour(tmp_path):
    def factor(day, origin, target, leaves):
        return 2 if day % 4 == 0 and leaves > 720 else 1

    log = logs.log_of(tmp_path, TOWN, factor)
    assert fv.simulate(one_errand(leaves=400), trips=log).days_on_time > 0.95
    assert fv.simulate(one_errand(leaves=880), trips=log).days_on_time == pytest.approx(
        0.75, abs=0.05
    )


def test_a_leg_takes_the_trips_of_its_own_part_of_town(tmp_path):
    north = TOWN.coordinates[:, 1] - TOWN.coordinates[0, 1]

    def factor(day, origin, target, leaves):
        return 2 if day % 4 == 0 and north[origin] + north[target] > 0 else 1

    log = logs.log_of(tmp_path, TOWN, factor, trips_a_day=150)
    shares = [
        fv.simulate(one_errand(stop=stop), trips=log).days_on_time
        for stop in (north.argmin(), north.argmax())
    ]
    assert shares == pytest.approx([1, 0.75], abs=0.05)


def test_each_trips_own_luck_is_not_averaged_away(tmp_path):
    log = logs.log_of(tmp_path, TOWN, lambda *_: 1, days=300, luck=0.2)
    replay = fv.simulate(one_errand(slack=np.exp(0.2)), trips=log)
    assert replay.days_on_time == pytest.approx(stats.norm.cdf(1), abs=0.05)


def test_without_dates_the_days_are_random(tmp_path):
    rows = logs.as_cells(TOWN, logs.trips(TOWN, lambda *_: 1, luck=0.2))
    log = logs.write(tmp_path / "log.csv", [row[1:] for row in rows], logs.HEADER[1:])
    replay = fv.simulate(one_errand(), trips=log)
    assert (replay.days, replay.log) == (10_000, None)


def test_the_command_and_the_page_say_which_days_they_mean(cli, tmp_path):
    town, plan, page = (tmp_path / name for name in ("town.json", "plan.json", "plan.html"))
    fv.write(TOWN, town)
    log = logs.log_of(tmp_path, TOWN, lambda day, *_: 1.2 if day % 5 == 0 else 1, luck=0.05)
    outputs = "--iterations", 100, "--out", plan, "--out", page
    assert cli("solve", town, "--trips", log, *outputs).status == 0
    assert "40 logged days" in page.read_text()
    assert "real traffic is not so" not in page.read_text()
    assert "the 40 days in log.csv (95% interval" in cli("simulate", town, plan, "--as-planned").out
    assert cli("solve", town, "--spread", "0.9,1,1.2", *outputs).status == 0
    assert "real traffic is not so" in page.read_text()
    assert cli("simulate", town, plan, "--trips", log, "--json").json["days"] == 40
    assert cli("check", town, plan, "--as-planned", "--traffic", "07:00=0.9").status == 0
