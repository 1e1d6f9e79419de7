"""Answers in VROOM's format, with VROOM's own plan mode as the judge."""

import json

import pytest
from vroom_problems import FEATURES, drawn_problem, judged, vroom
from vrooms import answer_to, on_a_line

SAME = ("cost", "setup", "service", "duration", "priority", "distance", "delivery", "pickup")


def steps_of(answer, *keys):
    return [tuple(step.get(key) for key in keys) for step in answer["routes"][0]["steps"]]


@pytest.mark.parametrize("seed", range(16))
def test_plan_mode_finds_no_violation_and_the_same_cost(seed):
    problem = drawn_problem(seed, 14, FEATURES if seed == 0 else None)
    answer = answer_to(problem)
    verdict = judged(problem, answer)
    assert answer["routes"]
    assert verdict["summary"]["violations"] == answer["summary"]["violations"] == []
    for ours, theirs in zip(answer["routes"], verdict["routes"], strict=True):
        assert [ours.get(key) for key in SAME] == [theirs.get(key) for key in SAME]
        for step, other in zip(ours["steps"], theirs["steps"], strict=True):
            assert all(
                step.get(key) == other.get(key) for key in ("load", "setup", "service", "id")
            )


def test_the_only_plan_is_written_as_vroom_writes_it():
    breaks = [
        {"id": 4, "time_windows": [[1_050, 1_050]], "service": 30, "description": "tea"},
        {"id": 5, "time_windows": [[5_000, 6_000]], "service": 60},
    ]
    problem = on_a_line(
        {
            "delivery": [2],
            "setup": 3,
            "service": 7,
            "time_windows": [[900, 1_000]],
            "location": [1.5, 2.5],
        },
        {"pickup": [1], "time_windows": [[1_100, 1_150]], "description": "inn", "priority": 3},
        {"skills": [1], "description": "far"},
        capacity=[5],
        breaks=breaks,
        description="Ada",
    )
    ours, theirs = answer_to(problem), vroom(problem)
    assert ours["unassigned"][0].pop("cause") == "skills"
    assert "'1'" in ours["unassigned"][0].pop("reason")
    assert (
        ours["summary"].pop("computing_times").keys()
        == theirs["summary"].pop("computing_times").keys()
    )
    assert ours == theirs


def test_a_priority_beats_more_tasks_and_more_tasks_beat_the_cost():
    heavy, light = {"delivery": [2]}, {"delivery": [1], "location_index": 5}
    for priority, left_out in ((1, [2, 3]), (0, [1])):
        answer = answer_to(on_a_line(heavy | {"priority": priority}, light, light, capacity=[2]))
        assert [task["id"] for task in answer["unassigned"]] == left_out


def test_a_second_task_at_one_place_is_spared_its_setup():
    first = {"setup": 50, "time_windows": [[100, 100]]}
    second = {"location_index": 1, "setup": 900, "time_windows": [[150, 150]]}
    answer = answer_to(on_a_line(first, second, time_window=[0, 250]))
    assert steps_of(answer, "arrival", "setup") == [(0, 0), (100, 50), (150, 0), (250, 0)]


def test_a_break_is_taken_even_if_it_could_be_over_before_the_shift():
    breaks = [{"id": 1, "time_windows": [[0, 500]], "service": 300}]
    answer = answer_to(on_a_line({}, time_window=[500, 9_000], breaks=breaks))
    expected = [("start", 500), ("break", 500), ("job", 900), ("end", 1_000)]
    assert steps_of(answer, "type", "arrival") == expected


def test_a_spread_gives_each_step_its_credibility():
    job = {"time_windows": [[0, 180]]}
    answer = answer_to(on_a_line(job, options={"spread": [0.5, 1, 2], "alpha": 0.9}))
    assert steps_of(answer, "arrival", "credibility") == [
        (0, 1),
        (100, pytest.approx(0.9)),
        (200, 1),
    ]
    assert answer["summary"]["cost"] == 200
    stricter = answer_to(on_a_line(job, options={"spread": [0.5, 1, 2], "alpha": 0.95}))
    assert (stricter["routes"], stricter["unassigned"][0]["cause"]) == ([], "window")


def test_a_low_alpha_shows_the_usual_delay():
    options = {"spread": [0.5, 1, 2], "alpha": 0.1}
    answer = answer_to(on_a_line({"time_windows": [[0, 70]]}, options=options))
    assert answer["summary"]["violations"] == [{"cause": "delay", "duration": 30}]


@pytest.mark.parametrize(
    ("vehicle", "cause"),
    [
        ({"max_travel_time": 199}, "max_travel_time"),
        ({"max_distance": 1_999}, "max_distance"),
        ({"capacity": [0]}, "capacity"),
        ({"time_window": [0, 260], "breaks": [{"id": 1, "service": 61}]}, "return"),
    ],
)
def test_an_unassigned_task_has_its_reason(vehicle, cause):
    (task,) = answer_to(on_a_line({"delivery": [1]}, **{"capacity": [1]} | vehicle))["unassigned"]
    assert task["cause"] == cause
    assert task["reason"].endswith(".")


def test_the_command_writes_it(cli, file, tmp_path):
    problem = file("day.json", json.dumps(on_a_line({}, {})))
    outputs = [
        tmp_path / name for name in ("answer.vroom.json", "plan.json", "plan.html", "plan.xlsx")
    ]
    assert cli("solve", problem, *(f"--out={path}" for path in outputs)).status == 0
    assert json.loads(outputs[0].read_text())["summary"]["cost"] == 400
    assert cli("check", problem, outputs[1], "--json").json["cost"] == 400
    refused = cli("solve", "bakery", "--out", outputs[0])
    assert (refused.status, "only for a problem in VROOM's JSON" in refused.err) == (2, True)
