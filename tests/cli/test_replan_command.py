"""`fvrptw replan`, and every output of its plan."""

import csv
import json

import openpyxl
import pytest
from builders import FROZEN

import fvrptw_fast as fv

STOPS = """\
id,lat,lon,demand,open,close,service,Status,Delivered at
Yard,52.0,5.0,0,08:00,17:00,0,,
Anker,52.0,5.1,1,08:00,08:30,10,{},{}
Boot,52.0,5.2,1,08:00,09:30,10,{},
Cafe,52.0,5.3,1,09:00,12:00,10,{},
Dorp,52.0,5.4,1,10:00,12:00,10,{},
"""
VANS = "id,capacity,fixed_cost,Driver,Status\nvan,9,0,Anna,{}\nspare,9,50,Bram,ok\n"


@pytest.fixture
def day(cli, tmp_path, monkeypatch):
    """Solves the morning's sheet, and returns a function that runs a command on a later one."""
    monkeypatch.chdir(tmp_path)

    def run(command, *arguments, stops=("",) * 5, van="ok"):
        (tmp_path / "stops.csv").write_text(STOPS.format(*stops))
        (tmp_path / "vans.csv").write_text(VANS.format(van))
        return cli(command, "stops.csv", "--vehicles", "vans.csv", *arguments)

    outs = [f"--out=morning.{ending}" for ending in ("json", "xlsx", "csv", "sol")]
    assert run("solve", "--iterations", 200, *outs).status == 0
    return run


EVENTS = {"stops": ("delivered", "08:20", "failed", "open", "cancelled"), "van": "broken down"}


@pytest.mark.parametrize("ending", ["json", "xlsx", "csv", "sol"])
def test_any_plan_file_is_planned_again_with_the_statuses_in_the_sheets(day, ending):
    ran = day("replan", f"morning.{ending}", "--now", "09:00", "--json", "--strict", **EVENTS)
    plan = ran.json
    assert (ran.status, plan["unchecked"]) == (0, [])
    assert "nchecked" not in ran.err
    assert [[(s["customer"], s["status"]) for s in r["stops"]] for r in plan["routes"]] == [
        [("Anker", "done"), ("Boot", "failed")],
        [("Cafe", "open")],
    ]
    assert plan["routes"][0]["stops"][0]["start"] == [500] * 3
    assert plan["past"] == {
        "now": 540,
        "settled": {"Dorp": "cancelled"},
        "held": [],
        "resent": ["Cafe"],
    }


def test_python_reads_the_same_columns(day):
    expected = day("replan", "morning.json", "--now", "09:00", "--json", **EVENTS).json
    plan = fv.replan(fv.read("stops.csv", vehicles="vans.csv"), "morning.json", "09:00").plan
    assert (plan.cost, plan.instance.unchecked) == (expected["cost"], ())


def test_solve_leaves_statuses_unchecked(day):
    ran = day("solve", "--iterations", 9, **EVENTS)
    assert "takes no account of 'Status' and 'Delivered at'" in ran.out
    assert "'Status': Only replan reads statuses." in ran.err


def test_every_output_shows_what_is_done(day, tmp_path):
    endings = ("html", "csv", "xlsx", "geojson", "svg", "png", "sol")
    ran = day(
        "replan", "morning.json", "--now", "9:00", *(f"--out=new.{e}" for e in endings), **EVENTS
    )
    rows = [line.split() for line in ran.out.splitlines()]
    assert [row[-1] for row in rows if row[:1] in (["Anker"], ["Boot"])] == ["done", "failed"]
    for text in (
        "(broken down)",
        "left 08:00",
        "Cancelled: Dorp",
        "Sent again from the depot: Cafe in route 2",
    ):
        assert text in ran.out
    assert ran.out.splitlines()[-1] == (
        "The plan serves everyone else and holds from 09:00 on. Broken down: 'van'. The goods that "
        "were aboard must be sent again from the depot, for 'Cafe'. "
        "Failed, and not tried again: 'Boot'."
    )
    page = (tmp_path / "new.html").read_text()
    for text in ("✓ done", "✕ failed", "The day at 09:00", "2 of 3", 'class="passed"', "Left at"):
        assert text in page
    assert "only shows them: &#39;Driver&#39;." in page
    statuses = {"Anker": "done", "Boot": "failed", "Cafe": "open", "Dorp": "cancelled"}
    with (tmp_path / "new.csv").open(encoding="utf-8-sig") as file:
        assert {row["id"]: row["status"] for row in csv.DictReader(file)} == statuses
    points = [
        f["properties"] for f in json.loads((tmp_path / "new.geojson").read_text())["features"]
    ]
    assert {p["id"]: p["status"] for p in points if p.get("status")} == statuses
    picture = (tmp_path / "new.svg").read_text()
    assert "Boot  failed" in picture and "shaded: the past" in picture
    assert "Now 540" in (tmp_path / "new.sol").read_text()


def test_a_late_order_that_is_aboard_gives_status_1(day):
    ran = day("replan", "morning.json", "--now", "08:25", "--status", "Anna=delayed 1 h")
    assert ran.status == 1
    assert "route 1 (window): Service at 'Boot' starts 6.7 min too late" in ran.out


def test_a_stop_that_was_served_late_is_named_but_no_violation(day):
    ran = day("replan", "morning.json", "--now", "08:45", "--status", "Anker=delivered 08:40")
    assert (ran.status, ran.out.endswith("Served late already: 'Anker'.\n")) == (0, True)


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_new_plan_can_be_checked_replayed_and_planned_again(day, ending):
    new = day("replan", "morning.json", "--now", "09:00", "--json", f"--out=new.{ending}", **EVENTS)
    assert day("check", f"new.{ending}", "--json", **EVENTS).json["routes"] == new.json["routes"]
    assert day("simulate", f"new.{ending}", "--json").json["days_on_time"] == 1
    later = day("replan", f"new.{ending}", "--now", "12:00", "--json").json
    assert later["routes"][0]["stops"] == new.json["routes"][0]["stops"]
    assert later["routes"][1]["stops"][0]["status"] == "done"
    assert later["past"]["settled"] == {"Dorp": "cancelled"}


@pytest.mark.parametrize("ending", ["csv", "sol"])
def test_a_file_without_the_past_says_so(day, ending):
    day("replan", "morning.json", "--now", "09:00", f"--out=new.{ending}")
    assert "judged here from the morning on" in day("check", f"new.{ending}").out
    ran = day("replan", f"new.{ending}", "--now", "10:00")
    assert (ran.status, ran.out) == (2, "")
    assert f"new.{ending}: the plan was made in the course of its day" in ran.err


def test_only_the_rest_of_the_day_can_be_edited(day):
    def with_order(name, order):
        day("replan", "morning.json", "--now", "08:25", "--out=new.xlsx")
        book = openpyxl.load_workbook("new.xlsx")
        next(row for row in book["plan"].rows if row[3].value == name)[2].value = order
        book.save("edited.xlsx")
        return day("check", "edited.xlsx", "--json")

    stops = with_order("Cafe", 9).json["routes"][0]["stops"]
    assert [(s["customer"], s["status"]) for s in stops][::3] == [
        ("Anker", "done"),
        ("Cafe", "open"),
    ]
    assert "'Anker' was stop 1 of route 1 before 08:25" in with_order("Anker", 9).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--now", "07:00"], "--now is 07:00, but the day begins at 08:00"),
        (["--now", "9:00", "--status", "Ankre=done"], "no such stop (did you mean 'Anker'?)"),
        (["--now", "9:00", "--status", "done"], "names nothing"),
        ([], "--now"),
    ],
)
def test_bad_input_gets_one_error(day, arguments, message):
    ran = day("replan", "morning.json", *arguments)
    assert (ran.status, ran.out, ran.err.count("Error:")) == (2, "", 1)
    assert message in ran.err


def test_a_plan_of_another_instance_gets_one_error(day, cli):
    cli("solve", "zheng-liu-18", "--iterations", 9, "--out", "other.json")
    ran = day("replan", "other.json", "--now", "9:00")
    assert (ran.status, ran.err.count("Error: other.json: ")) == (2, 1)


def test_a_stored_plan_with_a_past_keeps_opening():
    instance = fv.read(FROZEN / "workday-3.json")
    stored = json.loads((FROZEN / "plan-with-a-past.json").read_text())
    plan = fv.read_plan(FROZEN / "plan-with-a-past.json", instance)
    assert (plan.cost, plan.past.now) == (pytest.approx(stored["cost"]), stored["past"]["now"])
    for route, members in zip(plan.routes, stored["routes"], strict=True):
        assert [each.status for each in route.activities] == [
            a["status"] for a in members["activities"]
        ]
        assert list(route.back) == pytest.approx(members["back"])
