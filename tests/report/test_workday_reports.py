"""Trips, breaks and shipments in the terminal, the plots and the driver's sheet."""

import csv
import json

import numpy as np
import pytest
from openpyxl import load_workbook

import fvrptw_fast as fv
from fvrptw_fast.report.terminal import plan_text


@pytest.fixture
def plan():
    """Two trips with lunch in the second, and a coffee break when the day is done."""
    breaks = [((720, 720), 30), ((1000, 1000), 10)]
    instance = fv.Instance(
        ids=["yard", "inn", "joiner", "flat"],
        coordinates=[(0, 0), (30, 0), (0, 40), (30, 40)],
        demand=[0, 8, 0, 3],
        window=[(600, 1200)] * 4,
        shipments=[("joiner", "flat", 5)],
        vehicles=[fv.Vehicle(9, id="van", loading=5, max_reloads=1, breaks=breaks)],
        clock=True,
    )
    return fv.evaluate(instance, [["inn", "yard", "joiner", "flat"]])


def test_the_terminal(plan):
    heading, _, *rows = plan_text(plan).split("\n\n")[0].splitlines()
    assert "3 stops in 2 trips" in heading
    assert "load 8 then 3" in heading
    names = [row.strip().split("  ")[0] for row in rows]
    on_duty = ["inn", "(reload at yard)", "joiner", "(break of 30 min)", "flat", "(back)"]
    assert names == [*on_duty, "(break off duty)"]


def test_the_map_draws_no_road_between_two_trips(plan):
    drawn = next(line for line in fv.plot_routes(plan).lines if line.get_marker() == "o")
    np.testing.assert_array_equal(drawn.get_xdata(), [30, np.nan, 0, 30])


def test_the_timeline_has_a_row_for_a_reload_and_for_a_break(plan):
    labels = " ".join(label.get_text() for label in fv.plot_timeline(plan).get_yticklabels())
    assert labels.index("reload") < labels.index("joiner") < labels.index("break")


def test_the_sheet_has_each_load_and_each_break_in_its_place(plan, show):
    page = show(plan)
    rows = page.locator("#route-1 tbody[class$=-row]")
    kinds = [row.get_attribute("class").removesuffix("-row") for row in rows.all()]
    assert kinds == ["stop", "reload", "stop", "break", "stop", "end"]
    assert "Load 3 for trip 2." in rows.nth(1).inner_text()
    assert "flat" in rows.nth(2).inner_text()
    assert "12:00" in rows.nth(3).inner_text()
    facts = " ".join(page.inner_text("#route-1 dl").lower().split())
    assert "take along on trip 1 8" in facts
    assert "break after the route" in facts


def test_every_report_shows_the_hours_with_the_longest_and_the_shortest(cli, tmp_path):
    places = [(0, 0), (65, 0), (0, 20)]
    instance = fv.Instance(coordinates=places, clock=True, vehicles=[fv.Vehicle(1, count=2)])
    plan = fv.evaluate(instance, [[2], [1]])
    for ending in ("json", "xlsx", "csv", "html", "svg"):
        fv.write(plan, tmp_path / f"plan.{ending}")
    fv.write(instance, tmp_path / "day.json")
    printed = cli("check", tmp_path / "day.json", tmp_path / "plan.json").out
    summary = "The longest route lasts 2 h 10 min (route 2), and the shortest 40 min (route 1)."
    assert "lasts 40 min\n" in printed and summary in printed
    assert "1: 1, 40 min" in (tmp_path / "plan.svg").read_text("utf-8")
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert "Longest route</dt><dd>2 h 10 min" in page and 'data-label="Duration">40 min' in page
    document = json.loads((tmp_path / "plan.json").read_text("utf-8"))
    assert (document["longest_duration"], document["shortest_duration"]) == (130, 40)
    totals = dict(load_workbook(tmp_path / "plan.xlsx")["totals"].values)
    assert (totals["longest_duration"], totals["shortest_duration"]) == (130, 40)
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert [row["route_duration"] for row in rows] == ["40", "130"]
