"""What is learned from logs whose true traffic is known."""

from dataclasses import replace

import logs
import numpy as np
import pytest
from builders import colours_in

import fvrptw_fast as fv
from fvrptw_fast.api.learning import lesson_from
from fvrptw_fast.formats.verdict import verdict
from fvrptw_fast.learning.lesson import held_out_fit
from fvrptw_fast.model.instance import traffic_of

TOWN = logs.town()
QUICK = replace(TOWN, travel_time=TOWN.travel_time / 10)  # so that few trips span two periods


def rush(day, origin, target, leaves):
    return 1.8 if 480 <= leaves < 600 else 1.1


def factors_at(instance, times, road_class=0):
    traffic = traffic_of(instance)
    return traffic.factors[road_class, traffic.period_at(np.array(times))]


def said(lesson):
    return " ".join(lesson.instance.notices)


def test_the_profile_and_the_spread_are_found(tmp_path):
    lesson = lesson_from(QUICK, logs.log_of(tmp_path, QUICK, rush, luck=0.1))
    assert lesson.instance.traffic["from"] == (0, 480, 600)
    assert lesson.instance.traffic["factors"] == pytest.approx((1.1, 1.8, 1.1), rel=0.03)
    ratios = lesson.instance.travel_time[1, 2] / QUICK.travel_time[1, 2]
    assert ratios == pytest.approx(np.exp([-0.233, 0, 0.233]), rel=0.05)  # 1% and 99%
    fit = held_out_fit(lesson)
    assert (fit.days, fit.error, fit.within) == pytest.approx((10, 0.067, 0.98), abs=0.02)
    assert fit.error_before > 0.1


def test_days_that_are_held_out_play_no_part_in_their_fit(tmp_path):
    log = logs.log_of(tmp_path, QUICK, lambda day, *_: 1.5 if day % 4 == 3 else 1)
    assert held_out_fit(lesson_from(QUICK, log)).within == 0


def test_slow_days_are_no_rush_hour_and_no_fault(tmp_path):
    rows = logs.trips(QUICK, lambda day, *_: 2.5 if day < 10 else 1, luck=0.05)
    mornings_only = [row for row in rows if row[0] >= 10 or row[3] < 600]
    mornings_mostly_slow = [
        r for k, r in enumerate(mornings_only) if r[0] < 10 or r[3] >= 600 or k % 4 == 0
    ]
    lesson = lesson_from(
        QUICK, logs.write(tmp_path / "log.csv", logs.as_cells(QUICK, mornings_mostly_slow))
    )
    assert np.ptp(lesson.profile.factors) < 0.3
    assert lesson.left_out == []
    assert lesson.spread[2] > 2.2


def test_a_jam_in_one_part_of_town_is_no_fault(tmp_path):
    north = TOWN.coordinates[:, 1] > np.median(TOWN.coordinates[:, 1])

    def factor(day, origin, target, leaves):
        return 4 if day == 3 and north[origin] and north[target] else 1

    lesson = lesson_from(
        QUICK, logs.log_of(tmp_path, QUICK, factor, days=10, trips_a_day=300, luck=0.05)
    )
    jammed = (lesson.trips.driven > 2 * lesson.trips.free_time).sum()
    assert jammed > 3 * sum(len(each.rows) for each in lesson.left_out)


def test_absurd_rows_are_reported_and_lead_nothing(tmp_path):
    cells = logs.as_cells(QUICK, logs.trips(QUICK, rush, luck=0.1))
    clean = lesson_from(QUICK, logs.write(tmp_path / "clean.csv", cells))
    lunches = range(5, len(cells), 25)
    for row in lunches:
        cells[row][4] = float(cells[row][4]) + 45
    cells[0][4], cells[1][4], cells[2][4], cells[3][1], cells[4][4] = -3, "", "soon", "gone", 1e9
    lesson = lesson_from(QUICK, logs.write(tmp_path / "dirty.csv", cells))
    rows = {reason.split()[-1]: rows.tolist() for reason, rows in lesson.left_out}
    assert rows.pop("inside") == [6, *(row + 2 for row in lunches)]
    assert rows == {"less": [2], "time": [3], "read": [4], "lacks": [5]}
    assert lesson.spread == pytest.approx(clean.spread, rel=0.02)
    assert "1 row with a time of 0 or less (2)" in said(lesson)


def test_few_trips_give_one_factor_and_a_caveat(tmp_path):
    log = logs.log_of(tmp_path, QUICK, lambda *_: 1.3, days=2, trips_a_day=8, luck=0.1)
    lesson = lesson_from(QUICK, log)
    assert lesson.instance.traffic is None
    assert lesson.instance.travel_time[1, 2, 1] > QUICK.travel_time[1, 2, 1]
    assert "only 16 trips on 2 days" in verdict(fv.evaluate(lesson.instance, [[1]]))
    assert held_out_fit(lesson) is None


def test_noise_is_no_profile(tmp_path):
    lesson = lesson_from(QUICK, logs.log_of(tmp_path, QUICK, lambda *_: 1.3, luck=0.2))
    assert lesson.profile.factors.tolist() == pytest.approx([1.3], rel=0.02)
    assert "shows no rush hour" in said(lesson)


def test_triangles_give_their_modes(tmp_path):
    log = logs.log_of(tmp_path, QUICK, rush, luck=0.1)
    fuzzy = replace(QUICK, travel_time=QUICK.travel_time * [0.2, 1, 7])
    from_crisp, from_fuzzy = (lesson_from(each, log).instance for each in (QUICK, fuzzy))
    np.testing.assert_allclose(from_fuzzy.travel_time, from_crisp.travel_time)


def test_the_instances_own_traffic_is_corrected_and_keeps_its_classes(tmp_path):
    classes = np.add.outer(range(31), range(31)) % 2
    own = {"from": [0, 720], "factors": [[1, 2], [0.5, 0.5]], "road_class": classes}

    def factor(day, origin, target, leaves):
        return own["factors"][classes[origin, target]][leaves >= 720] * rush(0, 0, 0, leaves)

    learned = lesson_from(
        replace(QUICK, traffic=own), logs.log_of(tmp_path, QUICK, factor)
    ).instance
    assert factors_at(learned, [400, 500, 800], 0) == pytest.approx([1.1, 1.8, 2.2], rel=0.02)
    assert factors_at(learned, [400, 500, 800], 1) == pytest.approx([0.55, 0.9, 0.55], rel=0.02)


def test_the_profile_comes_again_on_the_next_day(tmp_path):
    two_days = replace(QUICK, window=QUICK.window + np.array([0, 1440]))
    learned = lesson_from(two_days, logs.log_of(tmp_path, QUICK, rush)).instance
    assert factors_at(learned, [1440 + 400, 1440 + 500]) == pytest.approx([1.1, 1.8], rel=0.02)


def test_the_command_shows_and_writes_what_it_learned(cli, tmp_path):
    fv.write(QUICK, tmp_path / "town.json")
    files = tmp_path / "town.json", logs.log_of(tmp_path, QUICK, rush, luck=0.1)
    outputs = [tmp_path / name for name in ("learned.json", "learned.xlsx", "profile.png")]
    ran = cli("learn", *files, *(f"--out={path}" for path in outputs))
    assert ran.status == 0
    assert "08:00" in ran.out
    assert "10 held-out days" in ran.out
    for path in outputs[:2]:
        assert fv.read(path).traffic == fv.read(files[0], trips=files[1]).traffic
        assert fv.read(path).is_fuzzy
    assert colours_in(outputs[2]) == 1
    assert cli("learn", *files, "--json").json["traffic"]["from"] == [0, 480, 600]
    assert cli("learn", *files, "--out", files[0]).status == 2
