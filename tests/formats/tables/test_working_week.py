"""The walk-through's workbook, as a planner goes on editing it."""

import datetime as dt
import math
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from builders import assert_same_instance

import fvrptw_fast as fv

BAKERY = Path(fv.__file__).parent / "examples" / "bakery.csv"
FROZEN = Path(__file__).parents[2] / "frozen"
OPTIONS = {"vehicles": 5, "capacity": 50, "speed": 30, "spread": (0.8, 1, 1.6)}


@pytest.fixture
def monday(tmp_path):
    fv.write(fv.read(BAKERY, **OPTIONS), tmp_path / "monday.xlsx")
    return tmp_path / "monday.xlsx"


@pytest.fixture
def after(monday):
    """The instance once `edit` has had the workbook, and these roads are known."""

    def read(edit=lambda book: None, *roads, **options):
        book = openpyxl.load_workbook(monday)
        edit(book)
        for road in roads:
            book["travel"].append(road)
        book.save(monday)
        return fv.read(monday, **options)

    return read


def test_it_holds_settings_and_time_cells_in_place_of_roads(monday):
    assert_same_instance(fv.read(monday), fv.read(BAKERY, **OPTIONS))
    book = openpyxl.load_workbook(monday)
    assert book["travel"].max_row == 1
    assert book["stops"]["C2"].value == dt.time(5, 30)
    settings = dict(book["settings"].values)
    assert [settings[key] for key in ("speed", "detour", "spread")] == [30, 1.3, "0.8, 1, 1.6"]


def test_stops_may_be_deleted_added_moved_and_summed(after, file):
    def edit(book):
        stops = book["stops"]
        stops.delete_rows(3)
        stops["F3"] = 52.25
        stops.append(["New Deli", 3, dt.time(8), dt.time(9), 5, 52.19, 5.52])
        stops.append(["Total", "=SUM(B2:B26)"])

    lines = BAKERY.read_text("utf-8").replace("52.2105", "52.25").splitlines()
    lines = [*lines[:2], *lines[3:], "New Deli,3,08:00,09:00,5,52.19,5.52,"]
    instance = after(edit, ["Depot", "Corner Café", 9, 10, 11, 12])
    assert_same_instance(instance, fv.read(file("a.csv", "\n".join(lines)), **OPTIONS))
    assert any("1 absent stop" in notice for notice in instance.notices)


def test_known_roads_overrule_the_estimates_and_survive_convert(after, monday):
    before = fv.read(monday)
    instance = after(
        lambda book: None,
        ["Depot", "Corner Café", 6],
        ["Depot", "Station Kiosk", None, None, 30],
        ["Depot", "Hill School", None, 35, 35, 35],
        ["Corner Café", "Hill School", "closed"],
    )
    assert instance.distance[0, :4].tolist() == [0, 6, *before.distance[0, 2:4]]
    times = instance.travel_time[0, 1:4].ravel().tolist()
    assert times == pytest.approx([9.6, 12, 19.2, 24, 30, 48, 35, 35, 35])
    assert instance.distance[1, 3] == math.inf
    assert (instance.travel_time[4:] == before.travel_time[4:]).all()
    fv.write(instance, monday)
    assert openpyxl.load_workbook(monday)["travel"].max_row == 9
    assert_same_instance(fv.read(monday), instance)


@pytest.mark.parametrize(
    "travel", ["from,to,time\nDepot,Hill School,10\n", ",Depot,Hill School\nDepot,,10\n"]
)
def test_single_times_of_any_form_get_the_spread(monday, file, travel):
    instance = fv.read(monday, travel=file("travel.csv", travel))
    assert instance.travel_time[0, 3].tolist() == [8, 10, 16]


def test_a_road_that_differs_one_way_only_stays_so(monday):
    instance = fv.read(monday)
    distance = instance.distance.copy()
    distance[0, 1] = 99
    fv.write(changed := replace(instance, distance=distance), monday)
    assert_same_instance(fv.read(monday), changed)


def test_an_edit_that_keeps_the_seal_is_noticed(cli, monday):
    with zipfile.ZipFile(monday, "a") as archive:
        archive.writestr("xl/comments1.xml", "<comments/>")
    assert cli("convert", "bakery", monday).status == 2


def test_options_overrule_the_settings(after):
    instance = after(speed=60, spread=(1, 1, 2))
    assert instance.travel_time[0, 1].tolist() == [instance.distance[0, 1] * k for k in (1, 1, 2)]


def test_a_slip_in_a_known_road_is_refused(after):
    with pytest.raises(fv.InputError, match="did you mean 'Hill School'"):
        after(lambda book: None, ["Depot", "Hil School", "closed"])


def test_a_bad_setting_is_refused_at_its_cell(after):
    with pytest.raises(fv.InputError, match=r"'settings', row 6, column B.*'fast' is no speed"):
        after(lambda book: book["settings"].cell(6, 2, "fast"))


def test_long_figures_show_few_decimals(tmp_path):
    fv.write(fv.example("bakery"), tmp_path / "a.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["travel"]["C2"]
    assert (cell.value, cell.number_format) == (fv.example("bakery").distance[0, 1], "0.00")


def test_units_and_drivers_go_through_a_workbook(file, tmp_path):
    instance = fv.read(
        file("stops.csv", "id,Weight (t),close (h),service (h)\nd,0,9,0\na,0.5,4,5\n"),
        vehicles=file("vehicles.csv", "Payload (t),Driver,Max hours\n2,Ada,30\n"),
        travel=file("travel.csv", "from,to,miles,hours\nd,a,3,1\n"),
    )
    assert instance.units == {"load": "t", "time": "h", "distance": "mi"}
    fv.write(instance, tmp_path / "a.xlsx")
    again = fv.read(tmp_path / "a.xlsx")
    assert_same_instance(again, instance)
    assert (again.units, again.vehicles[0].extras) == (instance.units, {"Driver": "Ada"})


@pytest.mark.parametrize("released", [False, True])
def test_convert_writes_over_its_own_workbook_until_that_is_edited(cli, monday, released):
    if released:
        shutil.copyfile(FROZEN / "workbook-1.xlsx", monday)
    untouched = monday.read_bytes()
    assert cli("convert", "bakery", monday).status == 0
    monday.write_bytes(untouched)
    openpyxl.load_workbook(monday).save(monday)
    edited = monday.read_bytes()
    ran = cli("convert", "bakery", monday)
    assert (ran.status, monday.read_bytes()) == (2, edited)
    assert "has been edited" in ran.err


def test_a_frozen_workbook_with_estimates_still_opens():
    instance = fv.read(FROZEN / "workbook-2-estimated.xlsx")
    assert instance.window.tolist() == [[360, 1500], [480, 570], [0, 720]]
    assert (instance.distance[1, 0], *instance.travel_time[1, 0]) == (6, 16, 20, 30)
    assert instance.travel_time[0, 2] == pytest.approx([14.18, 17.72, 26.58], abs=0.01)
    assert (instance.units["load"], instance.vehicles[0].extras) == ("kg", {"Driver": "Ada"})
