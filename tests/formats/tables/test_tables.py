"""Planners' tables, in and out."""

import csv
import datetime as dt
import math
import zipfile

import openpyxl
import pytest
from builders import assert_same_instance

import fvrptw_fast as fv

STOPS = """id,demand,open,close,service
Depot,0,08:00,,0
Café Müller,2.5,09:00,13:30,15
007,1200,,25:00,5
"""
TRAVEL = """from,to,distance,low,mode,high
Depot,Café Müller,19.5,25,50,75
Depot,007,17,5,10,15
Café Müller,007,6,20,40,60
"""
DISTANCES = ",Depot,Café Müller,007\nCafé Müller,19.5\n007,17,6\n"


@pytest.fixture
def read(file):
    def read_tables(stops=STOPS, travel=TRAVEL, saved_as="utf-8", **options):
        options = {"capacity": 2000} | options
        travel = travel and file("travel.csv", travel, saved_as)
        return fv.read(file("stops.csv", stops, saved_as), travel=travel, **options)

    return read_tables


@pytest.fixture
def workbook(tmp_path):
    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in csv.reader(rows.splitlines()) if isinstance(rows, str) else rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write


def test_clean_tables(read):
    instance = read()
    assert instance.ids == ("Depot", "Café Müller", "007")
    assert instance.window.tolist() == [[480, math.inf], [540, 810], [0, 1500]]
    assert instance.demand.tolist() == [0, 2.5, 1200]
    assert instance.travel_time[2, 1].tolist() == [20, 40, 60]
    assert "3 pairs given in one direction only" in instance.notices[1]


VARIANTS = {
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "thousands": lambda text: text.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "tabs": lambda text: text.replace(",", "\t"),
    "sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "empty sep line": lambda text: "sep=\r\n" + text,
    "title": lambda text: "Monday; north, by van\n,,\n\n" + text.replace("\n", "\n,,,,\n"),
    "spaces": lambda text: text.replace(",", " ,\u00a0"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "shifted": lambda text: "".join(f",{line},\n" for line in text.splitlines()),
    "reversed": lambda text: "\n".join(
        ",".join(line.split(",")[::-1]) for line in text.splitlines()
    ),
    "synonyms": lambda text: text.replace(
        "id,demand,open,close,service", "Customer,QTY (kg),Ready Time,due_date,Service (min)"
    ),
    "twelve hours": lambda text: text.replace("09:00", "9:00 AM").replace(
        "13:30", "1:30\u202fp.m."
    ),
    "seconds": lambda text: text.replace("09:00", "09:00:00").replace("13:30,15", "13:30,0:15"),
    "dates": lambda text: text.replace("08:", "2026-03-02 08:").replace("25:", "2026-03-03T01:"),
    "one window column": lambda text: (
        text.replace("open,close", "window")
        .replace(":00,,", ":00-,")
        .replace("09:00,", "09:00 - ")
        .replace(",,25", ",-25")
    ),
    "depot last": lambda text: (
        text.replace("Depot,0,08:00,,0\n", "") + "Depot,0,08:00,,0\n" * (text == STOPS)
    ),
    "total": lambda text: text + "Total,1202.5,,,\n" * (text == STOPS),
    "zeros lost": lambda text: (
        text if text == STOPS else text.replace("007", "7").replace("Depot", "DEPOT")
    ),
    "units row": lambda text: (
        text.replace("service\n", "service\n-,kg,hh:mm,hh:mm,(h)\n")
        .replace("13:30,15", "13:30,0.25")
        .replace("25:00,5", "25:00,5 min")
    ),
    "repeated header": lambda text: text + text.splitlines()[0],
    "french hours": lambda text: text.replace("09:00", "9h00"),
    "fenced": lambda text: f"```csv\n{text}```\n",
    "no colons": lambda text: text.replace(":", ""),
    "wide digits": lambda text: text.replace("1200", "\uff11\uff12\uff10\uff10"),
    "decomposed": lambda text: text.replace("é", "e\u0301"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_read_as_the_clean_file(read, name):
    assert_same_instance(read(VARIANTS[name](STOPS), VARIANTS[name](TRAVEL)), read())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(read, encoding):
    assert_same_instance(read(saved_as=encoding), read())


def test_a_stray_byte_does_not_garble_the_rest(file):
    with pytest.raises(fv.InputError, match="line 5: the byte 0xe9"):
        fv.read(file("stops.csv", STOPS.encode() + b"Ren\xe9e,1,,,\n"))


def test_other_code_pages(read):
    stops, travel = (text.replace("Café Müller", "Булочная на углу") for text in (STOPS, TRAVEL))
    assert read(stops, travel, "cp1251").ids[1] == "Булочная на углу"
    assert "cp1251, as in 'Булочная'" in read(stops, travel, "cp1251").notices[1]
    assert read(stops, travel, "koi8-r", encoding="koi8-r").ids[1] == "Булочная на углу"


@pytest.mark.parametrize(
    "matrix",
    [
        "T,Window,Depot,Café Müller\nCafé "
        'Müller,x,"(25,50,75)"\n007,x,"(5,10,15)","(20,40,60)"\n'.replace(
            "Müller\nC", "Müller,007\nC"
        ),
        "Times\n,Depot,Café Müller,007\nDepot,-,(25,50,75),(5,10,15)\nCafé Müller,,-,(20,40,60)\n",
        ";Depot;Café Müller;007\nDepot;0;25/50/75;5/10/15\nCafé "
        "Müller;25/50/75;0;20/40/60\n007;5/10/15;20/40/60;0",
    ],
)
def test_matrices(read, file, matrix):
    assert_same_instance(read(travel=matrix, distance=file("distance.csv", DISTANCES)), read())


def test_observed_times_are_fitted(read):
    rows = [f"Depot,007,17,{time}\n" for time in (12, 9, 30, 10)]
    instance = read(travel="from,to,distance,time\n" + "".join(rows) + "007,Depot,closed,\n")
    assert instance.travel_time[0, 2].tolist() == [9, 11, 30]
    assert instance.distance[2, 0] == instance.distance[0, 1] == math.inf
    assert any("taken as closed" in notice for notice in instance.notices)
    assert read(travel="from,to,time\nDepot,007,10\n", spread=(0.5, 1, 2)).travel_time[
        0, 2
    ].tolist() == [5, 10, 20]


def test_observed_times_in_columns(read):
    instance = read(travel="from,to,Time 1,Time 2,Time 3\nDepot,007,12,9,30\n007,Depot,8,,\n")
    assert instance.travel_time[[0, 2], [2, 0]].tolist() == [[9, 12, 30], [8, 8, 8]]


@pytest.mark.parametrize(("days", "minutes"), [(1, 1440), (25 / 24, 1500), (0.6, 864)])
def test_time_cells_that_pass_midnight(workbook, days, minutes):
    path = workbook(stops=STOPS, travel=TRAVEL)
    book = openpyxl.load_workbook(path)
    book["stops"]["D4"].value = days
    book["stops"]["D4"].number_format = "h:mm"
    book.save(path)
    assert fv.read(path, capacity=2000).window[2, 1] == minutes


def test_latitudes_and_longitudes_give_estimates(read):
    instance = read(
        "id,lat,lon\nParis,48.8566,2.3522\nLondon,51.5074,-0.1278\n", None, speed=120, detour=2
    )
    assert instance.distance[0, 1] == pytest.approx(2 * 343.5, abs=1)
    assert instance.travel_time[0, 1, 1] == pytest.approx(343.5, abs=0.5)
    assert sum("estimates" in notice for notice in instance.notices) == 2


def test_coordinates_may_have_gaps_only_beside_a_travel_table(read):
    stops = STOPS.replace("service", "service,x,y").replace(",15", ",15,3,4")
    assert_same_instance(read(stops), read())
    with pytest.raises(fv.InputError, match="needs a coordinate"):
        read(stops, None)


def test_a_vehicles_table_and_the_depots_service(read, file):
    fleet = file(
        "fleet.csv", "Vehicle,Capacity,Count,Fixed cost,Shift end\nvan,10,2,5,18:00\nbike,1,,,\n"
    )
    instance = read(STOPS.replace(",,0", ",,20"), vehicles=fleet, capacity=None)
    assert instance.vehicles == (
        fv.Vehicle(10, id="van", count=2, fixed_cost=5, loading=20, window=(0, 1080)),
        fv.Vehicle(1, id="bike", loading=20),
    )


def test_mistakes_are_listed_together(read):
    stops = (
        STOPS.replace("2.5", "two").replace("25:00", "01:00").replace("1200,", "1200,23:00")
        + "007,1,9,,\n"
    )
    with pytest.raises(fv.InputError) as error:
        read(stops, TRAVEL.replace("Café Müller,007", "Cafe Muller,007"))
    lines = str(error.value).splitlines()
    assert lines[0] == "5 mistakes:"
    assert "stops.csv, row 3, column B (demand): 'two' is not a number" in lines[1]
    assert "row 4, column D (close): '01:00'" in lines[2]
    assert "(25:00)" in lines[2]
    assert "'007' is in row 4 too" in lines[3]
    assert "'9' is a bare number among clock times" in lines[4]
    assert "travel.csv, row 4, column A (from): 'Cafe Muller'" in lines[5]


@pytest.mark.parametrize(
    ("stops", "travel", "words"),
    [
        (STOPS.replace("2.5", '"1,250"'), TRAVEL, "thousands or a fraction"),
        (STOPS.replace("2.5", "2,5"), TRAVEL, "6 cells and the header has 5"),
        (STOPS.replace("demand", "demnad"), TRAVEL, "misspelt 'demand'"),
        (STOPS.replace("service", "close"), TRAVEL, "repeats the column"),
        (STOPS.replace("Café", '"Café'), TRAVEL, "close its double quote"),
        (STOPS.replace("13:30", "noonish"), TRAVEL, "'noonish' is not a time"),
        (STOPS, None, "travel=FILE"),
        (STOPS, TRAVEL.replace("5,10,15", "5,20,15"), r"column F \(high\): '15' is below mode"),
        (STOPS, TRAVEL.replace("5,10,15", "5,,15"), r"column E \(mode\): the empty cell"),
        (STOPS, TRAVEL + "Depot,007,17,5,10,16\n", "same pair as row 3"),
        (STOPS, "a,b\nc,d\n", "no travel table"),
    ],
    ids=range(11),
)
def test_what_is_wrong_or_ambiguous(read, stops, travel, words):
    with pytest.raises(fv.InputError, match=words):
        read(stops, travel)


def test_a_workbook_with_time_cells(read, workbook):
    stops = [
        ["Monday"],
        ["id", "demand", "open", "close", "service"],
        ["Depot", 0, dt.time(8), None, 0],
        ["Café Müller", 2.5, dt.time(9), dt.time(13, 30), dt.time(0, 15)],
        ["007", 1200, None, dt.timedelta(hours=25), 5],
    ]
    assert_same_instance(fv.read(workbook(Stops=stops, TRAVEL=TRAVEL), capacity=2000), read())


@pytest.mark.parametrize(
    ("cell", "words"), [("#N/A", "error left by a formula"), ("=C3+1", "without a saved value")]
)
def test_a_broken_cell_is_not_an_empty_one(workbook, cell, words):
    with pytest.raises(fv.InputError, match=f"sheet 'stops', row 3, column D.*{words}"):
        fv.read(workbook(stops=STOPS.replace("13:30", cell), travel=TRAVEL), capacity=2000)


def test_workbooks_past_the_limits(workbook):
    path = workbook(stops=STOPS)
    book = openpyxl.load_workbook(path)
    book["stops"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(fv.InputError, match="column XFD"):
        fv.read(path)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("filler", "w") as filler,
    ):
        for _ in range(513):
            filler.write(bytes(1 << 20))
    with pytest.raises(fv.InputError, match="limit is 512 MiB"):
        fv.read(path)


def test_the_plan_table_can_be_edited(read, file, tmp_path):
    instance = read(STOPS.replace("service", "service,Note").replace(",15", ",15,=HYPERLINK(1)"))
    plan = fv.evaluate(instance, [[1, 2]])
    fv.write(plan, tmp_path / "plan.csv")
    text = (tmp_path / "plan.csv").read_text("utf-8-sig")
    first = next(csv.DictReader(text.splitlines()))
    assert [first[f"start_{case}"] for case in ("earliest", "usual", "latest")] == [
        "09:00",
        "09:00",
        "09:15",
    ]
    assert (first["waiting"], first["Note"]) == ("10", "'=HYPERLINK(1)")

    def routes_after(old, new):
        return [
            list(r)
            for r in fv.read_plan(file("edited.csv", text.replace(old, new)), instance).routes
        ]

    assert routes_after("1,vehicle,2,007", "1,vehicle,0.5,7") == [[2, 1]]
    assert routes_after("1,vehicle,2,", "2,vehicle,2,") == [[1], [2]]
    assert routes_after("1,vehicle,2,", ",,,") == [[1]]

    fv.write(plan, tmp_path / "plan.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["plan"] for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=HYPERLINK(1)", "007")} == {"s"}


def test_roads_between_latitudes_have_a_usual_detour_and_speed(read):
    instance = read("id,lat,lon\nParis,48.8566,2.3522\nLondon,51.5074,-0.1278\n", None)
    assert instance.distance[0, 1] == pytest.approx(1.3 * 343.5, abs=1)
    assert instance.travel_time[0, 1, 1] == pytest.approx(60 * instance.distance[0, 1] / 40)


def test_a_distance_is_the_median_or_else_the_usual_time(read):
    rows = "".join(f"Depot,007,{length},5\n" for length in (17, 30, 18))
    assert read(travel=f"from,to,distance,time\n{rows}").distance[0, 2] == 18
    assert read(travel="from,to,low,mode,high\nDepot,007,5,10,15\n").distance[0, 2] == 10


def test_a_capacity_may_be_unlimited(read, file):
    instance = read(vehicles=file("fleet.csv", "id,capacity\nvan,Unlimited\n"), capacity=None)
    assert instance.vehicles[0].capacity == math.inf


def test_a_plan_tables_order_decides_and_a_row_without_one_follows_the_row_above(cli, file):
    table = file("plan.csv", "route,order,id\n1,2,5\n1,3,3\n1,1,4\n1,,2\n")
    ran = cli("check", "zheng-liu-18", table, "--json")
    assert [stop["customer"] for stop in ran.json["routes"][0]["stops"]] == ["4", "2", "5", "3"]
    assert "follows the column 'order'" in ran.err


def test_the_plan_workbook_has_reasons_totals_and_the_users_own_columns(read, tmp_path):
    instance = read(STOPS.replace("service", "service,route"), capacity=5)
    fv.write(fv.evaluate(instance, [[1, 2]]), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    header, _, last = book["plan"].values
    assert header[-1] == "input route"
    assert "over the capacity" in last[header.index("reason")]
    assert dict(book["totals"].values)["feasible"] == "no"
    assert dict(zip(*book["routes"].values, strict=True))["load"] == 1202.5
