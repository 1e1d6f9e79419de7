"""A working day in instance files, published formats and plan files."""

import csv
import json

import day_oracle
import pytest
from builders import FROZEN, assert_same_instance, with_workday

import fvrptw_fast as fv

LI_LIM = """\
2\t20\t0
0\t0\t0\t0\t0\t500\t0\t0\t0
1\t3\t4\t-7\t10\t90\t5\t2\t0
2\t6\t8\t7\t0\t40\t5\t0\t1
"""
POINTS = "EDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 20\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n"
TASKS = "PICKUP_AND_DELIVERY_SECTION\n1 0 0 500 0 0 0\n2 -7 10 90 5 3 0\n3 7 0 40 5 0 2\n"
TRIPS = f"""\
TYPE : MTVRPTWR\nVEHICLES : 1\n{POINTS}DEMAND_SECTION\n1 0\n2 15\n3 15
TIME_WINDOW_SECTION\n1 0 99\n2 0 99\n3 0 99\nRELEASE_TIME_SECTION\n1 0\n2 0\n3 30
VEHICLES_RELOAD_DEPOT_SECTION\n1 1
"""


@pytest.fixture(scope="module")
def plan():
    return fv.solve(fv.example("couriers"), iterations=3000, restarts=2).plan


def kinds_in(plan):
    return [[each.kind for each in route.activities] for route in plan.routes]


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_frozen_sample_of_version_three(ending):
    instance = fv.read(FROZEN / f"workday-3.{ending}")
    (bike,) = instance.vehicles
    assert (bike.speed_factor, bike.breaks) == (0.5, (((690, 780), 30),))
    assert (bike.max_reloads, bike.reload_depots) == (None, ("quay",))
    assert instance.release.tolist() == [0, 0, 0, 0, 495]
    assert instance.shipments == (("joiner", "flat", 35),)


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize("seed", range(8))
def test_any_day_survives_a_file(seed, ending, tmp_path):
    instance = with_workday(seed, 6)
    fv.write(instance, tmp_path / f"day.{ending}")
    assert_same_instance(fv.read(tmp_path / f"day.{ending}"), instance)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"first_stops": ["scool"]}, "first_stops has 'scool', which is no customer .did you mean"),
        ({"preloaded": ["quay"]}, "preloaded has 'quay', which is no customer"),
        ({"first_stops": ["school"], "count": 2}, "its count is 2"),
        ({"first_stops": ["flat"]}, "customer 'flat' is pinned to vehicle 'other' too"),
    ],
)
def test_a_bad_pin_is_refused(changes, words, file):
    document = json.loads((FROZEN / "workday-3.json").read_text("utf-8"))
    bike = document["vehicles"][0] | {"count": 1}
    document["vehicles"] = [bike | {"id": "other", "preloaded": ["flat"]}, bike | changes]
    with pytest.raises(fv.InputError, match=words):
        fv.read(file("day.json", json.dumps(document)))


@pytest.mark.parametrize(
    ("text", "ends"), [(LI_LIM, ("2", "1")), (f"TYPE : PDPTW\n{POINTS}{TASKS}", ("3", "2"))]
)
def test_published_shipments(text, ends, file):
    instance = fv.read(file("tasks.txt", text))
    assert instance.shipments == ((*ends, 7),)
    assert instance.window.tolist() == [[0, 500], [10, 90], [0, 40]]
    assert (instance.service.tolist(), instance.demand.any()) == ([0, 5, 5], False)


def test_lkh_gives_amounts_in_that_section_for_simultaneous_pickups(file):
    tasks = "PICKUP_AND_DELIVERY_SECTION\n1 0 0 500 0 0 0\n2 0 10 90 5 3 9\n3 0 0 40 5 1 2\n"
    instance = fv.read(file("a.vrpspdtw", f"TYPE : VRPSPDTW\n{POINTS}{tasks}"))
    assert (instance.pickup.tolist(), instance.demand.tolist()) == ([0, 3, 1], [0, 9, 2])
    assert (instance.shipments, instance.window[1].tolist()) == ((), [10, 90])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\t5\t2\t0", "\t5\t0\t0", "node 2 has a shipment whose other end, 1, does not match"),
        ("-7", "-6", "with the opposite load"),
        ("\t40\t", "\t", "line 4"),
        ("2\t6\t8", "1\t6\t8", "line 4: node 1 is listed twice"),
    ],
)
def test_mistakes_in_li_and_lims_format(old, new, words, file):
    with pytest.raises(fv.InputError, match=words):
        fv.read(file("tasks.txt", LI_LIM.replace(old, new)))


@pytest.mark.parametrize(("limit", "reloads"), [("", None), ("VEHICLES_MAX_RELOADS : 2\n", 2)])
def test_published_reloads_and_a_plan_with_idle_ones(limit, reloads, file):
    instance = fv.read(file("trips.vrp", limit + TRIPS))
    assert (instance.vehicles[0].max_reloads, instance.release.tolist()) == (reloads, [0, 0, 30])
    plan = fv.read_plan(file("trips.sol", "Route #1: 0 1 0 0 2 0\n"), instance)
    assert (plan.feasible, plan.cost) == (True, 30)
    assert day_oracle.day_of(plan.routes[0]) == [1, 0, 2]


@pytest.mark.parametrize("ending", ["json", "sol", "csv", "xlsx"])
def test_a_plan_keeps_its_reloads(plan, ending, tmp_path):
    fv.write(plan, tmp_path / f"plan.{ending}")
    again = fv.read_plan(tmp_path / f"plan.{ending}", plan.instance)
    assert any("reload" in kinds for kinds in kinds_in(plan))
    assert (kinds_in(again), again.cost, again.feasible) == (kinds_in(plan), plan.cost, True)


def test_plan_json_lists_every_activity(plan, tmp_path):
    fv.write(plan, tmp_path / "plan.json")
    routes = json.loads((tmp_path / "plan.json").read_text("utf-8"))["routes"]
    assert [[each["kind"] for each in route["activities"]] for route in routes] == kinds_in(plan)
    assert all(kinds.count("break") == 1 for kinds in kinds_in(plan))
    reloads = [each for route in routes for each in route["activities"] if each["kind"] == "reload"]
    assert {each["depot"] for each in reloads} == {"Hub"}


def test_stops_that_were_edited_without_their_activities_are_an_error(plan, tmp_path):
    fv.write(plan, path := tmp_path / "plan.json")
    document = json.loads(path.read_text("utf-8"))
    for route in document["routes"]:
        route["stops"].reverse()
    path.write_text(json.dumps(document), "utf-8")
    with pytest.raises(fv.InputError, match="its activities and its stops differ"):
        fv.read_plan(path, plan.instance)


def test_the_plan_table_has_a_row_for_each_reload_and_break_on_duty(plan, tmp_path):
    fv.write(plan, tmp_path / "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    on_duty = [kinds[kinds.index("start") + 1 : kinds.index("end")] for kinds in kinds_in(plan)]
    assert [row["activity"] for row in rows] == [kind for kinds in on_duty for kind in kinds]
    assert {row["trip"] for row in rows} >= {"1", "2"}


def test_geojson_passes_the_depot_at_each_reload(plan, tmp_path):
    fv.write(plan, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    lines = [f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "route"]
    reloads = [kinds.count("reload") for kinds in kinds_in(plan)]
    assert [line.count([5.51, 52.24]) - 2 for line in lines] == reloads
    assert sum(f["properties"]["kind"] == "reload" for f in features) == sum(reloads)
