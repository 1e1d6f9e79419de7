"""JSON, Solomon, VRPLIB and .sol files, and writing in general."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from builders import CASES, FROZEN, assert_same_instance, irregular

import fvrptw_fast as fv
from fvrptw_fast.api import writing

SOLOMON = (CASES / "published" / "decimals.txt").read_text()
VRPLIB = """NAME : tiny
TYPE : VRPTW
DIMENSION : 3
CAPACITY : 10
SERVICE_TIME : 2
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
3 0 4
1 1 1
2 0 0
DEMAND_SECTION
1 4
2 0
3 5
TIME_WINDOW_SECTION
2 0 100
3 5 50
1 0 20
DEPOT_SECTION
2
-1
EOF
"""
JSON = (CASES / "edges" / "past-midnight.json").read_text().replace("alder", "äldér")


def test_vrplib_rows_go_by_node_number(file):
    instance = fv.read(file("a.vrp", VRPLIB))
    assert instance.ids == ("2", "1", "3")
    assert instance.demand.tolist() == [0, 4, 5]
    assert instance.service.tolist() == [0, 2, 2]
    assert instance.window.tolist() == [[0, 100], [0, 20], [5, 50]]
    assert instance.distance[0].tolist() == [0, math.sqrt(2), 4]
    assert instance.vehicles[0].count == 2
    keys, sections = VRPLIB.replace("EOF\n", "").split("NODE_COORD")
    assert_same_instance(fv.read(file("b.txt", f"NODE_COORD{sections}{keys}")), instance)


@pytest.mark.parametrize(
    ("weights", "rounding", "expected"),
    [
        ("EUC_2D", "round", 1),
        ("EUC_2D", "dimacs", 1.4),
        ("EXACT_2D", "none", math.sqrt(2)),
        ("CEIL_2D", None, 2),
        ("CEIL_2D", "none", math.sqrt(2)),
        ("FLOOR_2D\nSCALE: 100", None, 1.41),
        ("FLOOR_2D\nSCALE: 100", "none", math.sqrt(2)),
    ],
)
def test_vrplib_distances(file, weights, rounding, expected):
    assert (
        fv.read(file("a.vrp", VRPLIB.replace("EUC_2D", weights)), rounding=rounding).distance[0, 1]
        == expected
    )


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5\n2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_vrplib_matrix_layouts(file, layout, numbers):
    text = (
        "DIMENSION: 4\nEDGE_WEIGHT_FORMAT: "
        f"{layout}\nEDGE_WEIGHT_SECTION\n{numbers}\nDEPOT_SECTION\n3\n"
    )
    assert fv.read(file("a.vrp", text)).distance.tolist() == [
        [0, 2, 4, 6],
        [2, 0, 1, 3],
        [4, 1, 0, 5],
        [6, 3, 5, 0],
    ]


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (VRPLIB, "EOF", "VEHICLES_MAX_OVERTIME : 2", "line 22: 'VEHICLES_MAX_OVERTIME'"),
        (VRPLIB, "EOF", "RELEASE_TIME_SECTION", "RELEASE_TIME_SECTION"),
        (VRPLIB, "VRPTW", "CARP", "line 2: TYPE 'CARP'"),
        (VRPLIB, "VRPTW", "PDPTW", "there is no PICKUP_AND_DELIVERY_SECTION"),
        (VRPLIB, "2\n-1", "2\n1\n-1", "2 depots"),
        (VRPLIB, "3 5\n", "", "DEMAND_SECTION has no row for node 3"),
        (VRPLIB, "3 5\n", "3 five\n", "line 14: 'five'"),
        (VRPLIB, "3 5\n", "3 5 1\n", "line 14"),
        (VRPLIB, ": 3", ": 900000000", "limit is 10,000"),
        (VRPLIB, ": 3", ": 4", "DIMENSION is 4"),
        (SOLOMON, "2.5", "2,5", "line 11: '2,5'"),
        (SOLOMON, " 50.5", "", "line 11"),
        (JSON, '"demand"', '"demand": 1, "demand"', "twice"),
        (JSON, '"25:00"', '"25:61"', "äldér.*25:61"),
        (JSON, '"25:00"', '"01:00"', r"count on from 24:00 \(25:00\)"),
        (JSON, '"count"', '"cuont"', "did you mean 'count'"),
        (JSON, '"customers"', "customers", "line 1, column"),
    ],
    ids=lambda value: value[:12],
)
def test_errors_name_the_place(file, text, old, new, words):
    assert old in text
    with pytest.raises(fv.InputError, match=f"bad.txt: .*{words}"):
        fv.read(file("bad.txt", text.replace(old, new)))


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB, JSON], ids=["solomon", "vrplib", "json"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r", " \t\n\n"])
def test_text_as_it_is_saved(file, text, encoding, newline):
    saved = file("saved", "\n" + text.replace("\n", newline), encoding)
    assert_same_instance(fv.read(saved), fv.read(file("clean", text)))


@pytest.mark.parametrize("text", [SOLOMON, VRPLIB, JSON], ids=["solomon", "vrplib", "json"])
def test_damage_never_gives_a_traceback(file, text):
    random = np.random.default_rng(0)
    refused = 0
    pieces = ["", "-", "null", "[]", "{}", '"', "1e999", "x", "\n", ":", "true", "9" * 400, " "]
    for _ in range(600):
        start = random.integers(len(text))
        try:
            fv.read(
                file(
                    "a.txt",
                    text[:start] + random.choice(pieces) + text[start + random.integers(4) :],
                )
            )
        except fv.InputError:
            refused += 1
    assert refused > 200


@pytest.mark.parametrize("marker", ["999 0 0 0 0 0 0", " 999  0.00 0.00 0.00", "9999\nEOF"])
def test_an_end_marker_is_no_customer(file, marker):
    assert fv.read(file("a.txt", f"{SOLOMON}{marker}\n")).ids == ("0", "1")
    with pytest.raises(fv.InputError, match="after the end marker in line 12"):
        fv.read(file("a.txt", f"{SOLOMON}{marker}\n2 1 1 1 0 9 0\n"))


def test_a_real_customer_may_be_number_999(file):
    assert fv.read(file("a.txt", f"{SOLOMON}999 0 0 0 0 50 0\n")).ids == ("0", "1", "999")


def test_a_file_over_the_limit_is_not_read(tmp_path):
    with (tmp_path / "huge.json").open("wb") as sparse:
        sparse.truncate(2**30 + 1)
    with pytest.raises(fv.InputError, match="limit of 1,024 MiB"):
        fv.read(tmp_path / "huge.json")


def test_spread(file):
    path = file("a.txt", SOLOMON)
    assert fv.read(path, spread=(0.8, 1, 2)).travel_time[0, 1].tolist() == [2, 2.5, 5]
    with pytest.raises(fv.InputError, match="fuzzy already"):
        fv.read("zheng-liu-18", spread=(0.8, 1, 2))
    with pytest.raises(fv.InputError, match="low <= mode <= high"):
        fv.read(path, spread=(1, 0.8, 2))


def troublesome():
    ids = ["home", "Depot", "007", "7", "=1+1", " a ", "a", "Łódź\x1b[0m", "_x000A_", "Total"]
    extras = {"id": ["@x"] * 10, "note": ["", *ids[1:]]}
    instance = irregular(1, 9)
    return replace(
        instance, ids=ids, extras=extras, window=instance.window + 0.125, clock=True, alpha=0.75
    )


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
@pytest.mark.parametrize(
    "make",
    [
        fv.example,
        troublesome,
        lambda: fv.example("bakery"),
        lambda: fv.generate(0),
        lambda: fv.generate(201),
    ],
)
def test_any_instance_survives_a_round_trip(tmp_path, make, ending):
    instance = make()
    fv.write(instance, tmp_path / f"a{ending}")
    again = fv.read(tmp_path / f"a{ending}")
    assert_same_instance(again, instance)
    assert (again.name, again.alpha) == (instance.name, instance.alpha)


@pytest.mark.parametrize("ending", [".json", ".sol", ".csv", ".xlsx"])
def test_plans_survive_a_round_trip(tmp_path, ending):
    instance = troublesome()
    plan = fv.solve(instance, restarts=1, iterations=500).plan
    fv.write(plan, tmp_path / f"a{ending}")
    again = fv.read_plan(tmp_path / f"a{ending}", instance)
    assert [route.stops for route in again.routes] == [
        route.stops for route in plan.routes
    ] or ending == ".sol"
    assert [route.customers for route in again.routes] == [route.customers for route in plan.routes]
    assert not again.violations


def test_a_sol_file_numbers_customers_in_order_and_hints_at_its_rounding(cli, file):
    ran = cli("check", file("a.vrp", VRPLIB), file("a.sol", "Route #1: 1 2\nCost 8.5\n"), "--json")
    assert [stop["customer"] for stop in ran.json["routes"][0]["stops"]] == ["1", "3"]
    assert "--rounding dimacs" in ran.err


def test_a_failed_write_leaves_the_old_file(file, monkeypatch):
    def fill_the_disk(instance, stream):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "write_instance_json", fill_the_disk)
    path = file("a.json", "old")
    with pytest.raises(fv.InputError, match="No space left"):
        fv.write(fv.example(), path)
    assert [other.read_text() for other in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("instance", ["instance-1.json", "workbook-1.xlsx"])
@pytest.mark.parametrize("plan", ["plan-1.json", "plan-1.csv"])
def test_frozen_files_still_open(instance, plan):
    stated = json.loads((FROZEN / "plan-1.json").read_text())
    found = fv.read_plan(FROZEN / plan, fv.read(FROZEN / instance))
    assert_same_instance(found.instance, fv.read(FROZEN / "instance-1.json"))
    assert (found.feasible, found.cost, found.credibility) == (
        True,
        stated["cost"],
        stated["credibility"],
    )


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [("EOF", "VEHICLES: 7", 7), ("EOF", "SALESMEN: 5", 5), ("VRPTW", "TSPTW", 1)],
)
def test_vrplib_fleet_sizes(file, old, new, count):
    assert fv.read(file("a.vrp", VRPLIB.replace(old, new))).vehicles[0].count == count


def test_vrplib_scale_service_times_and_display_data(file):
    more = "SCALE: 1000\nSERVICE_TIME_SECTION\n1 6\n2 0\n3 7"
    instance = fv.read(file("a.vrp", VRPLIB.replace("EOF", more)))
    assert (instance.distance[0, 1], instance.service.tolist()) == (1.414, [0, 6, 7])
    drawn = "DIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1 1 0\nDISPLAY_DATA_SECTION\n1 3 4\n2 5 6\n"
    assert fv.read(file("b.vrp", drawn)).coordinates.tolist() == [[3, 4], [5, 6]]


def test_solomons_depot_is_node_0_wherever_it_stands(file):
    *head, depot, customer = SOLOMON.splitlines()
    assert fv.read(file("a.txt", "\n".join([*head, customer, depot]))).ids == ("0", "1")


def test_a_sol_file_may_list_the_depot(file):
    plan = fv.read_plan(file("a.sol", "Route #1: 0 2 1 0\n"), fv.example())
    assert list(plan.routes[0]) == [2, 1]


def test_a_large_instance_is_written_without_roads_that_its_coordinates_imply(tmp_path):
    points = np.random.default_rng(0).random((2002, 2))
    fv.write(fv.Instance(coordinates=points, vehicles=[fv.Vehicle(1)]), tmp_path / "a.json")
    assert (tmp_path / "a.json").stat().st_size < 1e6
    with pytest.raises(fv.InputError, match="at most 1,500 customers"):
        fv.write(fv.generate(1501), tmp_path / "a.xlsx")


def test_one_count_or_capacity_cannot_set_a_mixed_fleet(tmp_path):
    fv.write(irregular(0, 2), tmp_path / "a.json")
    with pytest.raises(fv.InputError, match="fleet of one type"):
        fv.read(tmp_path / "a.json", capacity=5)


def test_a_file_that_is_replaced_keeps_its_mode(file):
    path = file("a.json", "old")
    path.chmod(0o600)
    fv.write(fv.example(), path)
    assert path.stat().st_mode & 0o777 == 0o600


def test_a_half_is_rounded_up_as_tsplib_does(file):
    stops = file("stops.csv", "id,x,y\ndepot,0,0\nnear,2.5,0\nfar,3.5,0\n")
    assert fv.read(stops, rounding="round").distance[0].tolist() == [0, 3, 4]
