"""The calls of the planner's page, without a browser."""

import io
import json
from base64 import b64encode

import openpyxl
import pytest

import fvrptw_fast as fv
from fvrptw_fast.api.hosted.calls import Host, Progress, TooLarge
from fvrptw_fast.api.hosted.desk import CALLS

HOST = Host(max_stops=40, max_seconds=5, max_bytes=1 << 20)
STOPS = "id,x,y,demand,Zone\nyard,0,0,0,\nnear,1,0,1,7\nfar,3,0,1,9\nmiddle,2,0,1,7\n"
VANS = "vehicle,capacity,driver\nvan,2,Ada\nlorry,9,Bo\n"


def call(action, **members):
    with HOST.in_force():
        answer = CALLS[action].answer(HOST, json.dumps(members).encode(), Progress())
    return answer if action == "download" else json.loads(answer)


def upload(name, content):
    data = content.encode() if isinstance(content, str) else content
    return {"name": name, "data": b64encode(data).decode()}


def source_of(**files):
    return {"files": [upload(f"{name}.csv", text) for name, text in files.items()]}


def stops_of(view):
    return [[stop["customer"] for stop in route["stops"]] for route in view["plan"]["routes"]]


def moved(source, view, name, target):
    return call(
        "move",
        source=source,
        plan=view["plan"],
        earlier=view["plan"],
        node=view["ids"].index(name),
        target=target,
    )


def test_each_choice_for_a_column_is_a_role_that_the_reader_knows():
    source = source_of(stops=STOPS, vans=VANS)
    reading = call("inspect", source=source)
    assert reading["kinds"] == ["stops", "vehicles"]
    for table in reading["tables"]:
        column = table["columns"][-1]
        for role, _ in column["choices"]:
            try:
                error = call("inspect", source=source | {"columns": {column["key"]: role}})["error"]
            except fv.InputError as raised:
                error = str(raised)
            assert "table lacks" not in error


def test_a_later_table_of_stops_replaces_an_earlier_one():
    reading = call("inspect", source=source_of(monday=STOPS, vans=VANS, tuesday=STOPS))
    assert (reading["kinds"], reading["tables"][0]["place"]) == (
        ["", "vehicles", "stops"],
        "tuesday.csv",
    )


def test_an_error_speaks_of_the_pages_fields():
    assert 'give "capacity"' in call("inspect", source=source_of(stops=STOPS))["error"]


@pytest.mark.parametrize(
    "name", ["../../up.csv", "/tmp/x/y.csv", "a\\b:c.csv", "..", "", "nul", "é" * 300, "\0"]
)
def test_a_files_name_leads_nowhere(name, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    reading = call("inspect", source={"files": [upload(name, STOPS)], "capacity": 5})
    assert (reading["error"], "/" in reading["tables"][0]["place"]) == ("", False)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("key", ["vehicles", "travel", "roads", "trips", "columns"])
def test_no_setting_names_a_file(key, file):
    with pytest.raises(fv.InputError, match="source is not as the page sends it"):
        call("inspect", source=source_of(stops=STOPS) | {key: str(file("vans.csv", VANS))})


def test_nor_does_a_workbook(file):
    book = openpyxl.Workbook()
    for row in STOPS.splitlines():
        book.active.append(row.split(","))
    settings = book.create_sheet("settings")
    for row in (["setting", "value"], ["vehicles", str(file("vans.csv", VANS))]):
        settings.append(row)
    book.save(data := io.BytesIO())
    assert (
        "is unknown"
        in call("inspect", source={"files": [upload("day.xlsx", data.getvalue())]})["error"]
    )


def test_the_hosts_limits_hold_for_files():
    rows = "".join(f"stop {k},{k},0\n" for k in range(42))
    with pytest.raises(TooLarge, match="41 customers and the limit is 40"):
        call("solve", source=source_of(stops="id,x,y\n" + rows))
    book = openpyxl.Workbook()
    for k in range(200):
        book.active.append([str(k) + "x" * 30_000])
    book.save(data := io.BytesIO())
    with pytest.raises(TooLarge, match="the limit is 4 MiB"):
        call("inspect", source={"files": [upload("day.xlsx", data.getvalue())]})


@pytest.fixture(scope="module")
def day():
    source = source_of(stops=STOPS, vans=VANS)
    return source, call("solve", source=source)


def test_a_stop_goes_to_a_spare_vehicle_and_then_to_the_best_place(day):
    source, view = day
    assert view["targets"] == ["Route 1 (lorry, Bo)", "A new route (van, Ada)"]
    view = moved(source, moved(source, view, "far", 1), "near", 1)
    assert sorted(stops_of(view)[1]) == ["far", "near"]
    assert (view["plan"]["cost"], view["plan"]["feasible"]) == (10, True)
    view = moved(source, view, "middle", 1)
    assert (len(stops_of(view)), view["plan"]["cost"]) == (1, 6)
    assert view["plan"]["violations"][0]["constraint"] == "capacity"
    assert "breaks 1 constraint" in view["verdict"]


def test_the_best_place_is_one_that_is_on_time():
    table = "id,x,y,close\nyard,0,0,\nfirst,9,0,9\nsecond,1,-1,\nthird,9,5,\n"
    source = source_of(stops=table)
    view = moved(source, call("solve", source=source), "second", 1)
    assert stops_of(moved(source, view, "second", 0))[0][0] == "first"


def test_a_shipment_moves_whole():
    source = call("example", name="couriers")
    view = call("solve", source=source, time_limit=0.2)
    origin, destination, _ = fv.example("couriers").shipments[0]
    target = next(k for k, stops in enumerate(stops_of(view)) if origin not in stops)
    route = stops_of(moved(source, view, destination, target))[target]
    assert route.index(origin) < route.index(destination)


def test_after_planning_again_goods_stay_where_they_are():
    source = call("example", name="bakery")
    morning = call("solve", source=source)
    view = call(
        "replan",
        source=source,
        plan=morning["plan"],
        now="07:30",
        statuses={"route 1": "broken down"},
    )
    routes = view["plan"]["routes"]
    driving = next(
        k for k, route in enumerate(routes) if k and route["stops"][-1]["status"] == "open"
    )
    resent = view["plan"]["past"]["resent"][-1]
    with pytest.raises(fv.InputError, match="aboard"):
        moved(source, view, routes[driving]["stops"][-1]["customer"], len(routes))
    with pytest.raises(fv.InputError, match="that vehicle has left"):
        moved(source, view, resent, driving)
    later = moved(source, view, resent, len(routes))
    assert [resent] in stops_of(later)
    assert later["plan"]["routes"][driving] == routes[driving]


def test_the_downloads_are_the_commands(day, file):
    source, view = day
    workbook = file("plan.xlsx", call("download", source=source, plan=view["plan"], ending=".xlsx"))
    instance = fv.read(file("stops.csv", STOPS), vehicles=file("vans.csv", VANS))
    assert fv.read_plan(workbook, instance).cost == view["plan"]["cost"]
    sheets = call("download", source=source, plan=view["plan"], ending=".html").decode()
    assert ("Route 1: lorry" in sheets, "data-move" in sheets) == (True, False)
