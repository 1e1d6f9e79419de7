"""Traffic in instance JSON, in a workbook, as an option and in Python."""

import datetime as dt
import json
from dataclasses import replace

import openpyxl
import pytest
from builders import FROZEN, assert_same_instance, with_traffic

import fvrptw_fast as fv
from fvrptw_fast.sweeps.manifest import fingerprint

RUSH = {"from": (360, 420, 570), "factors": (1, 1.6, 1.1)}
BAKERY = fv.example("bakery")


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize("seed", range(4))
def test_traffic_survives_a_file(seed, ending, tmp_path):
    instance = replace(with_traffic(seed, 5), clock=seed > 1)
    fv.write(instance, tmp_path / f"day.{ending}")
    assert_same_instance(fv.read(tmp_path / f"day.{ending}"), instance)


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_frozen_sample(ending):
    traffic = fv.read(FROZEN / f"traffic-3.{ending}").traffic
    assert (traffic["from"], traffic["factors"]) == ((0, 420), ((1, 2), (0.5, 0.75)))
    assert traffic["road_class"].tolist() == [[0, 1, 0], [0, 0, 1], [1, 1, 0]]


@pytest.mark.parametrize(
    "given",
    [
        "06:00=1,07:00=1.6,09:30=1.1",
        "6am=1; 420 = 1.6; 9:30=1.1",
        {"06:00": 1, 420: 1.6, "9:30": 1.1},
        RUSH,
    ],
)
def test_the_option(given):
    assert fv.read("bakery", traffic=given).traffic == RUSH


def test_the_option_follows_the_instances_unit_of_time(tmp_path):
    fv.write(replace(with_traffic(0, 3), units={"time": "s"}), tmp_path / "day.json")
    instance = fv.read(tmp_path / "day.json", traffic="00:00=1,00:02=2")
    assert instance.traffic["from"] == (0, 120)
    assert "takes the place" in instance.notices[-1]


def test_a_plan_remembers_the_option(cli, tmp_path):
    plan = tmp_path / "plan.json"
    solved = cli(
        "solve", "bakery", "--traffic", "06:00=1,07:00=1.2", "--iterations", 50, "--out", plan
    )
    assert "(exact arithmetic)" in solved.out
    assert "made with --traffic" in cli("check", "bakery", plan).out
    assert cli("check", "bakery", plan, "--as-planned", "--json").json["caveats"] == []


def with_sheets(path, **sheets):
    fv.write(BAKERY, path)
    book = openpyxl.load_workbook(path)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(path)
    return fv.read(path)


def test_sheets_as_a_planner_types_them(tmp_path):
    path = tmp_path / "day.xlsx"
    rows = [
        ["Start time", "Factor", "Note"],
        [dt.time(6), 1],
        ["7:00", "1,6", "school"],
        ["9:30 am", 1.1],
    ]
    assert with_sheets(path, Rush_hours=rows).traffic == RUSH
    rows = [["From", "Until", "Factor"], ["07:00", "09:00", 1.5], ["16:00", "18:00", 1.4]]
    expected = {"from": (0, 420, 540, 960, 1080), "factors": (1, 1.5, 1, 1.4, 1)}
    assert with_sheets(path, traffic=rows).traffic == expected
    traffic = with_sheets(
        path,
        traffic=[["From", "Town", "Motorway"], ["06:00", 1, 0.5]],
        road_classes=[["From", "To", "Class"], ["Depot", "Hill School", "motorway"]],
    ).traffic
    assert traffic["factors"] == ((1,), (0.5,))
    assert [each.tolist() for each in traffic["road_class"].nonzero()] == [[0, 3], [3, 0]]


def test_another_table_of_that_name_is_only_unchecked(tmp_path):
    instance = with_sheets(tmp_path / "day.xlsx", traffic=[["Street", "Works"], ["High St", "yes"]])
    assert instance.traffic is None
    assert instance.unchecked == ("sheet traffic",)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["07:00", 0]], "row 2, column B .factor.: '0' is no factor"),
        ([[7, 1.5]], "'7' is not a time"),
        ([["09:00", 1], ["08:00", 2]], "row 3.*is not after the row before"),
    ],
)
def test_a_mistake_in_the_sheet(rows, words, tmp_path):
    with pytest.raises(fv.InputError, match=words):
        with_sheets(tmp_path / "day.xlsx", traffic=[["from", "factor"], *rows])


@pytest.mark.parametrize(
    ("traffic", "words"),
    [
        (1.3, "traffic: it is 1.3"),
        ({"from": [0], "factor": [1]}, "did you mean 'factors'"),
        ({"from": [], "factors": []}, "from has 0 times"),
        ({"from": [0, 60], "factors": [1]}, "1 factor for 2 times"),
        ({"from": ["08:00", "07:00"], "factors": [1, 2]}, "07:00 comes after 08:00"),
        ({"from": ["08:00"], "factors": [0]}, "the factor from 08:00 is 0"),
        ({"from": [0], "factors": [[1], [2]]}, "give road_class too"),
        ({"from": [0], "factors": [1], "road_class": [[0] * 3] * 3}, "a list for each class"),
        ({"from": [0], "factors": [[1]], "road_class": [[0]]}, "road_class has 1 rows"),
        (
            {"from": [0], "factors": [[1]], "road_class": [[0, 1, 0]] * 3},
            "from 'yard' to 'inn' is 1",
        ),
    ],
)
def test_a_mistake_in_json(traffic, words, file):
    document = json.loads((FROZEN / "traffic-3.json").read_text()) | {"traffic": traffic}
    with pytest.raises(fv.InputError, match=words):
        fv.read(file("day.json", json.dumps(document)))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--traffic", "07:00"], "give times of day with their factors"),
        (["--traffic", "07:00=2", "--arithmetic", "triangular"], "--arithmetic exact"),
        (["--traffic", "07:00=2", "--method", "vnd"], "traffic by time of day"),
    ],
)
def test_a_mistake_on_the_command_line(arguments, words, cli):
    ran = cli("solve", "bakery", *arguments)
    assert ran.status == 2
    assert words in ran.err


def test_a_sweep_tells_one_traffic_from_another():
    instance = with_traffic(1, 4)
    traffic = instance.traffic
    changes = [{}, {"road_class": traffic["road_class"].T}, {"factors": traffic["factors"][::-1]}]
    assert len({fingerprint(replace(instance, traffic=traffic | each)) for each in changes}) == 3
    assert [row["arithmetic"] for row in fv.sweep(instance, iterations=10)] == ["exact"]
