"""Units and the vehicles' own columns reach every output."""

import json
from dataclasses import replace

import openpyxl
import pytest

import fvrptw_fast as fv
from fvrptw_fast.report.terminal import plan_text

UNITS = {"distance": "mi", "load": "lb", "time": "h"}


def one_route(units=None, **vehicle):
    instance = fv.Instance(
        distance=[[0, 3], [3, 0]], demand=[0, 7], vehicles=[fv.Vehicle(9, **vehicle)], units=units
    )
    return fv.evaluate(instance, [[1]])


def written(subject, path):
    fv.write(subject, path)
    return openpyxl.load_workbook(path) if path.suffix == ".xlsx" else path.read_text("utf-8-sig")


def test_units_are_said(tmp_path):
    plan = one_route(UNITS)
    assert "distance 6.0 mi, load 7 lb, leaves 0 (times in h)" in plan_text(plan)
    page = written(plan, tmp_path / "a.html")
    assert all(text in page for text in ("6.0 mi", "6 h", "7 lb <small>of 9 lb", "Start (h)"))
    assert json.loads(written(plan, tmp_path / "a.json"))["units"] == UNITS
    assert dict(written(plan, tmp_path / "a.xlsx")["totals"].values)["unit of load"] == "lb"


def test_units_go_through_version_2_of_instance_json(tmp_path):
    instance = one_route(UNITS, max_stops=3).instance
    fv.write(instance, tmp_path / "a.json")
    assert fv.read(tmp_path / "a.json").units == UNITS
    assert "instance/1" in written(one_route(UNITS).instance, tmp_path / "b.json")
    with pytest.raises(fv.InputError, match="'weight'; choose from distance"):
        replace(instance, units={"weight": "kg"})


def test_a_vehicles_own_columns_go_through_to_the_plan(tmp_path):
    extras = {"Driver": "<Ada>", "route": "north"}
    plan = one_route(id="van", extras=extras)
    assert "Route 1 (van, Driver: <Ada>, route: north)" in plan_text(plan)
    assert "Route 1: van, <bdi>&lt;Ada&gt;</bdi>" in written(plan, tmp_path / "a.html")
    assert json.loads(written(plan, tmp_path / "a.json"))["routes"][0]["extra"] == extras
    book = written(plan, tmp_path / "a.xlsx")
    assert [row[-2:] for row in book["plan"].values] == [
        ("Driver", "input route"),
        ("<Ada>", "north"),
    ]
    assert dict(zip(*book["routes"].values, strict=True))["Driver"] == "<Ada>"
    fv.write(plan.instance, tmp_path / "b.json")
    assert fv.read(tmp_path / "b.json").vehicles[0].extras == extras


def test_with_pickups_the_terminal_shows_what_is_aboard():
    instance = fv.Instance(
        ids=["yard", "inn", "mill"],
        coordinates=[(0, 0), (1, 0), (2, 0)],
        demand=[0, 5, 2],
        pickup=[0, 1, 9],
        vehicles=[fv.Vehicle(20)],
    )
    _, header, inn, mill, *_ = plan_text(fv.evaluate(instance, [[1, 2]])).splitlines()
    assert [line.split()[-2] for line in (header, inn, mill)] == ["aboard", "3", "10"]
