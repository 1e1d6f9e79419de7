"""Statuses, as planners write them in a sheet or on the command line."""

import math
from dataclasses import replace

import pytest
from builders import on_a_street

import fvrptw_fast as fv
from fvrptw_fast.formats.status_columns import StatusColumns
from fvrptw_fast.formats.statuses import StatusReader
from fvrptw_fast.formats.tables.status_words import status_column
from fvrptw_fast.model.listed import ListedRoute

VAN = fv.Vehicle(9, id="van", extras={"Driver": "Anna"})
STREET = on_a_street(
    {"a": 10, "007": 20}, VAN, fv.Vehicle(9, id="bike", count=2), fv.Vehicle(1, id="a")
)
ROUTES = [ListedRoute("van", ("a",)), ListedRoute("bike", ("007",))]


def reports(instance=STREET, **given):
    reader = StatusReader(instance, ROUTES, 630)
    reader.read_columns(StatusColumns(instance))
    reader.read_given(given)
    return reader.reports


@pytest.mark.parametrize(
    ("text", "status", "time"),
    [
        ("Delivered", "done", None),
        ("delivered 10:12", "done", 612),
        ("Done at 9.05 am", "done", 545),
        ("picked up (10:12)", "done", 612),
        ("10:12 - geliefert", "done", 612),
        ("delivered: 2026-12-25 10:12:00", "done", 612),
        ("not delivered", "failed", None),
        ("FAILED, 10:30", "failed", 630),
        ("canceled", "cancelled", None),
        ("en route", "open", None),
    ],
)
def test_the_status_of_a_stop(text, status, time):
    assert reports(a=text).stops == {1: (status, time)}


@pytest.mark.parametrize(
    ("text", "hold_up"),
    [
        ("OK", (0, 0)),
        ("delayed 20", (20, 0)),
        ("Delayed by 1,5 h", (90, 0)),
        ("20 min late", (20, 0)),
        ("delayed 1h 15 min", (75, 0)),
        ("delay: 0:45", (45, 0)),
        ("delayed until 11:00", (0, 660)),
        ("Broken-down", (0, math.inf)),
        ("broken down at 10:05", (0, math.inf)),
    ],
)
def test_the_status_of_a_vehicle(text, hold_up):
    assert reports(van=text).routes == {0: hold_up}


def test_a_status_finds_its_owner_by_any_name():
    found = reports(**{"7": "done", "anna": "delayed 5", "Route 2": "delayed 6", "a": "delayed 7"})
    assert found == ({2: ("done", None)}, {0: (5, 0), 1: (6, 0)}, {2: (7, 0)})


def test_times_are_turned_into_the_instances_unit():
    instance = replace(STREET, clock=False, units={"time": "s"})
    assert reports(instance, van="delayed 2 min", a="done 0:10") == (
        {1: ("done", 600)},
        {0: (120, 0)},
        {},
    )


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("aa", "delivered", r"status of 'aa': the instance has no such stop \(did you mean 'a'"),
        ("yard", "delivered", "no such stop"),
        ("vann", "broken down", "no such vehicle .*'van'"),
        ("route 3", "broken down", "'route 1' to 'route 2'"),
        ("bike", "broken down", "stands for 2 vehicles.*'route 2'"),
        ("van", "delivered", "is no status of it"),
        ("a", "half delivered", "is no status of it"),
        ("a", "delivered 2 of 3", "'2 of 3' is not a time"),
        ("a", "delivered 10:31", "between the start of the day, 08:00, and now, 10:30"),
        ("a", "delivered 3", "between the start of the day"),
        ("van", "delayed", "does not say for how long"),
        ("van", "delayed 20 km", "does not say for how long"),
    ],
)
def test_a_bad_status_is_refused(name, text, message):
    with pytest.raises(fv.InputError, match=message):
        reports(**{name: text})


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Order status": ["delivered 9:00", "-"]}, {1: ("done", 540)}),
        ({"Delivered": ["yes", "no"]}, {1: ("done", None), 2: ("open", None)}),
        ({"Delivered at": ["09:00", ""]}, {1: ("done", 540)}),
        ({"Cancelled?": ["no", "x"]}, {2: ("cancelled", None)}),
        (
            {"Actual time": ["9:00", "9:30"], "Status": ["failed", ""]},
            {1: ("failed", 540), 2: ("done", 570)},
        ),
        (
            {"Done at": ["9:00", "9:30"], "Status": ["failed", "done"]},
            {1: ("failed", 540), 2: ("done", 570)},
        ),
        (
            {"Status": ["done 9:00", "open"], "Done": ["yes", "no"]},
            {1: ("done", 540), 2: ("open", None)},
        ),
        ({"Status notes": ["rang twice", ""], "State": ["NY", "NJ"]}, {}),
    ],
)
def test_columns_of_stops(columns, expected):
    extras = {header: ["", *cells] for header, cells in columns.items()}
    assert reports(replace(STREET, extras=extras)).stops == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Status": "broken down"}, (0, math.inf)),
        ({"Broken down": "yes", "Status": "ok"}, (0, math.inf)),
        ({"Status": "broken down", "Delay": "5"}, (0, math.inf)),
        ({"Status": "delayed", "Delay (h)": "0.5"}, (30, 0)),
        ({"Delay (min)": "1"}, (1, 0)),
        ({"Delay (min)": "0", "Status": "ok"}, (0, 0)),
    ],
)
def test_columns_of_vehicles(cells, expected):
    assert reports(replace(STREET, vehicles=[replace(VAN, extras=cells)])).routes == {0: expected}


def test_a_given_status_overrules_the_column():
    instance = replace(STREET, extras={"Status": ["", "done", "done"]})
    assert reports(instance, a="open").stops == {1: ("open", None), 2: ("done", None)}


def test_a_column_about_something_else_is_refused_until_it_is_kept():
    instance = replace(STREET, extras={"Status": ["", "paid", "unpaid"]})
    with pytest.raises(
        fv.InputError, match=r"stop 'a', column 'Status': 'paid' is no status.*keep"
    ):
        reports(instance)
    kept = replace(instance, read_options={"columns": ["status=keep"]})
    assert reports(kept).stops == {}
    assert "no statuses from 'Status'" in StatusColumns(kept).caveats()[0]


def test_true_times_stop_nothing_in_a_sheet_without_windows(file):
    sheet = file("stops.csv", "id,x,y,Delivered at\nyard,0,0,\na,3,4,08:20\n")
    assert fv.read(sheet).unchecked == ("Delivered at",)


@pytest.mark.parametrize(
    "header", ["Delivery time", "Open", "Finish time", "Late", "Deliver by", "Collect"]
)
def test_the_header_of_a_rule_is_no_status(header):
    assert not status_column(header, "stops", ["10:00"])
