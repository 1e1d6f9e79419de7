"""The day of the plan is kept, for the driver's sheet."""

import datetime as dt

import openpyxl
import pytest
from builders import FROZEN, assert_same_instance

import fvrptw_fast as fv

DAY = dt.date(2026, 3, 24)
DATED = "id,x,y,open,close\ndepot,0,0,,\na,3,4,25.03.2026 08:00,\nb,4,3,,24.03.2026 17:00\n"


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_the_first_date_of_the_windows_is_stored(file, tmp_path, ending):
    instance = fv.read(file("stops.csv", DATED), capacity=5)
    assert instance.date == DAY
    fv.write(instance, tmp_path / f"again.{ending}")
    for stored in map(fv.read, [tmp_path / f"again.{ending}", FROZEN / f"dated-2.{ending}"]):
        assert_same_instance(stored, instance)
        assert stored.date == DAY


@pytest.mark.parametrize("cell", [DAY, "24/3/2026", "3/24/2026", "24 March 2026", "4/3/2026", "x"])
def test_the_settings_take_a_date_that_leaves_no_doubt(tmp_path, cell):
    book = openpyxl.load_workbook(FROZEN / "workbook-1.xlsx")
    book["settings"].append(["Date", cell])
    book.save(tmp_path / "a.xlsx")
    if "24" in str(cell):
        assert fv.read(tmp_path / "a.xlsx").date == DAY
    else:
        with pytest.raises(fv.InputError, match="is no date; give one such as 2026-03-24"):
            fv.read(tmp_path / "a.xlsx")


def test_a_bad_date_in_json_is_named(file):
    text = (FROZEN / "dated-2.json").read_text().replace("2026-03-24", "2026-24-03")
    with pytest.raises(fv.InputError, match=r"a\.json: date is '2026-24-03'"):
        fv.read(file("a.json", text))
