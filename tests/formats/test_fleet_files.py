"""Real fleets in files."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from builders import FEATURES, FROZEN, assert_same_instance, with_features

import fvrptw_fast as fv
from fvrptw_fast.model.features import features_of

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


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
@pytest.mark.parametrize("features", [*([name] for name in FEATURES), FEATURES], ids="+".join)
def test_every_feature_survives_a_round_trip(tmp_path, features, ending):
    instance = with_features(1, 9, features)
    fv.write(instance, tmp_path / f"a{ending}")
    assert_same_instance(fv.read(tmp_path / f"a{ending}"), instance)


def test_version_1_is_written_where_it_is_enough(tmp_path):
    fv.write(fv.example("bakery"), tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())["format"] == "fvrptw-instance/1"


def test_awkward_names_survive_a_workbook(tmp_path):
    names = ["a, b", ' "c" ', "(none)", "=1", "7"]
    fleet = [fv.Vehicle({"kg (net)": 1, "m: 3": None}, id=str(k), skills=names) for k in (7, 8)]
    instance = replace(
        fv.generate(5),
        vehicles=fleet,
        demand=None,
        skills=[None, *([name] for name in names)],
        allowed_vehicles=[None, [], ["7"], ["7", "8"], None, None],
        extras={"pickup": list("abcdef")},
    )
    fv.write(instance, tmp_path / "a.xlsx")
    assert_same_instance(fv.read(tmp_path / "a.xlsx"), instance)


def test_an_empty_first_window_in_a_workbook_is_no_window(tmp_path):
    fv.write(fv.example("wholesaler"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    header = [cell.value for cell in book["stops"][1]]
    for name in ("open", "close"):
        book["stops"][5][header.index(name)].value = None
    book.save(tmp_path / "a.xlsx")
    assert fv.read(tmp_path / "a.xlsx").window[3].tolist() == [840, 960]


@pytest.mark.parametrize("ending", [".json", ".sol", ".csv", ".xlsx"])
def test_plans_of_real_fleets_survive_a_round_trip(tmp_path, ending):
    plan = fv.solve(fv.example("wholesaler"), iterations=20_000).plan
    fv.write(plan, tmp_path / f"a{ending}")
    assert fv.read_plan(tmp_path / f"a{ending}", plan.instance) == plan


def test_the_plan_table_shows_promises_loads_and_skips(file, tmp_path):
    fv.write(fv.evaluate(fv.read(file("a.json", JSON)), [[2]]), tmp_path / "a.csv")
    school, farm = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    shown = {"close": "10:00", "demand_kg": "120", "aboard_kg": "0", "aboard_pallets": "3"}
    shown |= {"route_departure": "07:56", "route_start": "north", "route_end": "south"}
    assert school.items() >= shown.items()
    assert (farm["route"], farm["reason"]) == ("", "Skipped, at a penalty of 80.0.")


@pytest.mark.parametrize("name", ["instance-2.json", "workbook-2.xlsx"])
def test_frozen_files_of_version_2_still_open(name):
    stated = json.loads((FROZEN / "plan-of-instance-2.json").read_text())
    found = fv.read_plan(FROZEN / "plan-of-instance-2.json", fv.read(FROZEN / name))
    assert len(features_of(found.instance)) == 13
    assert_same_instance(found.instance, fv.read(FROZEN / "instance-2.json"))
    assert (found.feasible, found.cost) == (True, pytest.approx(stated["cost"]))


NODES = "DIMENSION: 4\nNODE_COORD_SECTION\n1 0 0\n2 0 10\n3 0 3\n4 0 8\n"
LISTED = f"""{NODES}VEHICLES: 3
VEHICLES_MAX_DISTANCE: 50
DEMAND_SECTION\n1 0 0\n2 0 0\n3 1 2\n4 3 4
CAPACITY_SECTION\n1 5 6\n2 5 6\n3 7 8
VEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 2
VEHICLES_FIXED_COST_SECTION\n1 100\n2 100\n3 0
VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 2\n2 2\n3 1
VEHICLES_MAX_DURATION_SECTION\n1 30\n2 30\n3 40
VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3 4\n2 3 4\n3 4
PRIZE_SECTION\n1 0\n2 0\n3 0\n4 9
DEPOT_SECTION\n1\n2\n-1
"""


def test_vrplib_with_listed_vehicles(file):
    instance = fv.read(file("a.vrp", LISTED))
    assert instance.vehicles[0] == fv.Vehicle(
        {"load 1": 5, "load 2": 6},
        id="no. 1-2",
        count=2,
        start="1",
        fixed_cost=100,
        distance_cost=2,
        max_duration=30,
        max_distance=50,
    )
    assert (instance.depots, instance.demand[3].tolist()) == (2, [3, 4])
    assert instance.allowed_vehicles[2:] == (("no. 1-2",), ("no. 1-2", "no. 3"))
    assert instance.penalty[2:].tolist() == [math.inf, 9]


def test_route_k_is_vehicle_k_where_the_file_lists_them(cli, file, tmp_path):
    instance = fv.read(file("a.vrp", LISTED))
    plan = fv.read_plan(file("a.sol", "Route #2: 2\nRoute #3: 3\n"), instance)
    fv.write(plan, tmp_path / "b.sol")
    assert (tmp_path / "b.sol").read_text() == "Route #1: 2\nRoute #2:\nRoute #3: 3\nCost 116\n"
    (violation,) = fv.read_plan(file("c.sol", "Route #3: 2\n"), instance).violations
    assert violation.constraint == "vehicles"
    assert "lists 1 to 3" in cli("check", tmp_path / "a.vrp", file("d.sol", "Route #4: 2")).err


def test_a_cost_that_is_scaled_by_a_power_of_ten_agrees(cli, file):
    instance = file("a.vrp", "DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n")
    for cost, agrees in ((2828, True), (2830.5, False)):
        ran = cli(
            "check",
            instance,
            file("a.sol", f"Route #1: 1\nCost: {cost}"),
            "--rounding",
            "thousandths",
        )
        assert ("states a cost" not in ran.err) == agrees


def test_backhauls_come_after_a_delivery(file):
    loads = "LINEHAUL_SECTION\n1 0\n2 1\n3 0\n4 1\nBACKHAUL_SECTION\n1 0\n2 0\n3 2\n4 0\n"
    instance = fv.read(file("a.vrp", f"TYPE: VRPB\nCAPACITY: 5\nDISTANCE: 70\n{NODES}{loads}"))
    assert np.argwhere(np.isinf(instance.distance)).tolist() == [[0, 2], [2, 1], [2, 3]]
    assert (instance.pickup.tolist(), instance.vehicles[0].max_duration) == ([0, 0, 2, 0], 70)
    assert not fv.read(file("b.vrp", f"TYPE: OVRP\n{NODES}")).vehicles[0].returns


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("VEHICLES: 3", "VEHICLES: 4", "a row for each of the vehicles 1 to 4"),
        ("VEHICLES: 3", "VEHICLES_MAX_DURATION: 3", "both VEHICLES_MAX_DURATION and"),
        ("VEHICLES: 3", "TYPE: VRPB", "no BACKHAUL_SECTION"),
        ("VEHICLES: 3", "MUTUALLY_EXCLUSIVE_GROUP_SECTION", "MUTUALLY_EXCLUSIVE_GROUP_SECTION"),
        ("VEHICLES: 3", "PICKUP_AND_DELIVERY_SECTION", "PICKUP_AND_DELIVERY_SECTION"),
        ("\n3 2\n", "\n3 4\n", "start is '4', which is no depot"),
        ("\n3 4\n", "\n3 9\n", "the node 9, which is not listed"),
        ("\n4 3 4\n", "\n4 3\n", "has 2 values; give 3"),
    ],
)
def test_errors_in_vrplib_fleets(file, old, new, words):
    assert old in LISTED
    with pytest.raises(fv.InputError, match=words):
        fv.read(file("a.vrp", LISTED.replace(old, new)))


def test_a_rule_under_a_wrong_name_is_not_taken_for_a_note(tmp_path):
    fv.write(fv.example("wholesaler"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    next(cell for cell in book["stops"][1] if cell.value == "penalty").value = "penalti"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(fv.InputError, match="'penalti' looks like a misspelt 'penalty'"):
        fv.read(tmp_path / "a.xlsx")


def test_a_plain_capacity_may_be_null_in_version_2(file):
    text = '{"format": "fvrptw-instance/2", "vehicles": [{"capacity": null}], "customers": [], '
    assert fv.read(file("a.json", text + '"distance": [[0]]}')).vehicles[0].capacity == math.inf
