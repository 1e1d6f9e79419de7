"""Reading VROOM's JSON: what is recognised, and what is refused by name."""

import json
from dataclasses import replace

import pytest
from vrooms import instance_of, on_a_line

import fvrptw_fast as fv

LUNCH = {"id": 7, "time_windows": [[500, 600]], "service": 300}


def without(problem, key):
    return {name: value for name, value in problem.items() if name != key}


def test_it_is_recognised_by_its_keys(file):
    instance = fv.read(file("day.txt", json.dumps(on_a_line({"description": "inn"}, {}))))
    assert (instance.name, instance.ids) == ("day", ("depot 1", "job 1", "job 2"))
    assert instance.extras["description"] == ("", "inn", "")


def test_instance_json_without_a_format_is_not_taken_for_it(file):
    text = '{"vehicles": [], "customers": [], "shipments": []}'
    with pytest.raises(fv.InputError, match="format is missing"):
        fv.read(file("day.json", text))


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (without(on_a_line({}), "vehicles"), "vehicles is missing"),
        (on_a_line({}) | {"vehicles": []}, "vehicles is empty"),
        (on_a_line(), "neither jobs nor shipments"),
        (on_a_line({"service": 1.0}), "job 1: service is 1.0; give a whole number"),
        (on_a_line({"service": True}), "job 1: service is true"),
        (on_a_line({"description": None}), "job 1: description is null"),
        (on_a_line({"id": -1}), "id is -1"),
        (on_a_line({}, {"id": 1}), "job 1 is there twice"),
        (on_a_line({"priority": 101}), "priority is 101"),
        (on_a_line({"delivery": [1]}), "delivery is [1]; give a list of 0"),
        (on_a_line({"time_windows": []}), "at least one window"),
        (on_a_line({"time_windows": [[5, 1]]}), "from no later than to"),
        (on_a_line({"time_windows": [[5, 9], [1, 5]]}), "neither overlap nor touch"),
        (on_a_line({"time_windows": [[2 * k, 2 * k] for k in range(17)]}), "the limit is 16"),
        (on_a_line({"service_per_type": {"": 1}}), "service_per_type"),
        (on_a_line({"location_index": 6}), "job 1: its index is 6, but the durations"),
        (on_a_line({}, speed_factor=6), "vehicle 1: speed_factor is 6"),
        (on_a_line({}, capacity=[1] * 9), "the limit is 8"),
        (on_a_line({}, breaks=[LUNCH], time_window=[0, 700]), "inconsistent: break 7"),
        (on_a_line({}, breaks=[LUNCH, LUNCH]), "break 7 is there twice"),
        (on_a_line({}, breaks=[LUNCH | {"max_load": [1]}]), "break 7: max_load is [1]"),
        (on_a_line({}, steps=[{"type": "job", "id": 9}]), "job 9, which does not exist"),
        (on_a_line({}, steps=[{"type": "job", "id": 1}], max_tasks=0), "infeasible route"),
        (on_a_line({}, options={"c": True}), "c asks for plan mode"),
        (on_a_line({}, options={"g": True}), "needs geometry"),
        (on_a_line({}, options={"alpha": 2}), "alpha is 2"),
        (on_a_line({}, options={"spread": [2, 1, 3]}), "low <= mode <= high"),
        (on_a_line({}) | {"vehicles": [{"id": 1}]}, "neither a start nor an end"),
        (without(on_a_line({}), "matrices"), "there are no matrices"),
        (on_a_line({}) | {"jobs": [{"id": 1, "location": [1, 2]}]}, "location_index is missing"),
        (on_a_line({}) | {"shipments": [{"pickup": {"id": 1}}]}, "shipment number 1: pickup: it"),
        (on_a_line({}) | {"matrices": {"van": {"durations": [[0, 1], [1]]}}}, "must be square"),
        (on_a_line({}) | {"matrices": {"van": {"durations": [[0, 1.5], [1, 0]]}}}, "is 1.5"),
        (
            on_a_line({}, max_distance=5) | {"matrices": {"van": {"durations": [[0, 1]] * 2}}},
            "needs distances",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_named(problem, words):
    with pytest.raises(fv.InputError) as error:
        instance_of(problem)
    assert words in str(error.value)


def test_an_unknown_key_is_passed_over_but_named():
    (notice,) = instance_of(on_a_line({"time_window": [0, 1]}, options={"alhpa": 1})).notices
    assert "'alhpa' and 'time_window'" in notice


def test_a_files_effort_is_named_as_left_out(file):
    (notice,) = fv.read(file("day.json", json.dumps(on_a_line({}, options={"l": 5})))).notices
    assert "l, t and x count only in a request" in notice


def test_the_old_matrix_serves_a_client_of_openrouteservice():
    problem = without(on_a_line({}, profile="driving-hgv"), "matrices") | {
        "matrix": [[0, 7], [9, 0]]
    }
    assert fv.evaluate(instance_of(problem), [[1]]).cost == 16


def test_the_old_amount_is_a_delivery():
    instance = instance_of(on_a_line({"amount": [3]}, {"amount": [3], "pickup": [1]}, capacity=[9]))
    assert (instance.demand.tolist(), instance.pickup.tolist()) == ([0, 3, 0], [0, 0, 1])


def test_the_search_starts_from_the_steps():
    steps = [{"type": "start"}, *({"type": "job", "id": k} for k in (2, 1, 3))]
    plan = fv.solve(instance_of(on_a_line({}, {}, {}, steps=steps)), iterations=0).plan
    assert list(plan.routes[0]) == [2, 1, 3]


@pytest.mark.parametrize(
    "change",
    [
        lambda instance: replace(instance, service=[0, 9]),
        lambda instance: replace(instance, distance=instance.distance * 2),
        lambda instance: replace(instance, travel_time=instance.travel_time * 2),
        lambda instance: replace(instance, vehicles=[fv.Vehicle(1, id="other")]),
        lambda instance: replace(instance, vehicles=[replace(instance.vehicles[0], time_cost=1)]),
        lambda instance: replace(instance, traffic={"from": [0], "factors": [2]}),
        lambda instance: replace(instance, terms="none"),
    ],
)
def test_a_change_that_the_terms_would_undo_is_refused(change):
    with pytest.raises(fv.InputError, match="terms are those of a VROOM problem"):
        change(instance_of(on_a_line({})))


def test_a_change_that_they_leave_alone_counts():
    instance = replace(instance_of(on_a_line({})), window=[(0, 999), (0, 150)])
    assert fv.evaluate(instance.with_spread((1, 1, 2)), [[1]]).credibility == 0.75


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "--objective", "balance"],
        ["solve", "--on-time", "0.9"],
        ["solve", "--method", "paper"],
        ["solve", "--capacity", "5"],
        ["solve", "--traffic", "06:00=2"],
        ["convert", "out.json"],
        ["sweep", "--out", "sweep"],
    ],
    ids=" ".join,
)
def test_what_cannot_take_it_says_so(arguments, cli, file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = cli(arguments[0], file("day.json", json.dumps(on_a_line({}))), *arguments[1:])
    assert (ran.status, "VROOM" in ran.err) == (2, True)
