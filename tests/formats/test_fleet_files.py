"""Real fleets in files."""

import json

import pytest
from builders import FEATURES, assert_same_instance, with_features

import fvrptw_fast as fv

JSON = """{"format": "fvrptw-instance/2",
 "depots": [{"id": "north", "x": 0, "y": 0}, {"id": "south", "x": 0, "y": 9}],
 "vehicles": [{"id": "van", "capacity": {"kg": 900, "pallets": null}, "start": "north",
               "end": "south", "skills": ["cold"], "max_duration": "08:00", "time_cost": 0.5}],
 "customers": [{"id": "school", "x": 0, "y": 4, "demand": {"kg": 120}, "pickup": {"pallets": 3},
                "windows": [["14:00", null], ["08:00", "10:00"]], "skills": ["cold"]},
               {"id": "farm", "x": 50, "y": 0, "vehicles": ["van"], "penalty": 80}]}"""


def test_instance_json_and_the_plans_new_keys(cli, file):
    ran = cli("check", file("a.json", JSON), file("a.sol", "Route #1: 2"), "--json")
    (route,) = ran.json["routes"]
    assert (ran.status, ran.json["skipped"], ran.json["cost"]) == (0, ["farm"], 93.5)
    assert (route["cost"], route["duration"], route["load"]) == (13.5, 9, {"kg": 120, "pallets": 0})
    assert (route["departure"], route["latest_departure"]) == (476, 596)
    assert route["stops"][0]["window"] == [480, 600]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("instance/2", "instance/1", "'depots' belongs to a later format"),
        ('"depots"', '"depot": {}, "depots"', "both depot and depots"),
        ('"windows"', '"window": [0, 1], "windows"', "'school'.*both window and windows"),
        ('[["14:00", null], ["08:00", "10:00"]]', "[1, 2]", r"give \[\[opens"),
        ('"end": "south"', '"end": "west"', "vehicle 'van': end is 'west'"),
        ('{"kg": 120}', '{"m3": 1}', "'school': demand is in 'm3'"),
        ('{"kg": 120}', '{"kg": "much"}', "demand in 'kg' is 'much'"),
        ('["van"]', '["lorry"]', "'farm'.*no vehicle 'lorry'"),
        ('"id": "south", ', "", "depot number 2: id is missing"),
    ],
)
def test_errors_in_instance_json(file, old, new, words):
    assert old in JSON
    with pytest.raises(fv.InputError, match=words):
        fv.read(file("a.json", JSON.replace(old, new)))


@pytest.mark.parametrize("ending", [".json"])
@pytest.mark.parametrize("features", [*([name] for name in FEATURES), FEATURES], ids="+".join)
def test_every_feature_survives_a_round_trip(tmp_path, features, ending):
    instance = with_features(1, 9, features)
    fv.write(instance, tmp_path / f"a{ending}")
    assert_same_instance(fv.read(tmp_path / f"a{ending}"), instance)


def test_version_1_is_written_where_it_is_enough(tmp_path):
    fv.write(fv.example("bakery"), tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["format"] == "fvrptw-instance/1"
