"""What workbooks hold that a CSV file cannot."""

import datetime as dt

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import fvrptw_fast as fv

ROWS = [
    ["id", "demand", "open", "close", "service", "x", "y"],
    ["Depot", 0, "07:00", "19:00", 0, 0, 0],
    ["Mill", 4, "10:00", "11:00", 15, 3, -4],
    ["Inn", 5, "09:00", "15:00", 10, 6, 8],
]


@pytest.fixture
def edited(tmp_path):
    """Reads the workbook of ROWS, after `edit` has had its sheet."""

    def read(edit, rows=ROWS, **options):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        edit(book.active)
        book.save(tmp_path / "book.xlsx")
        return fv.read(tmp_path / "book.xlsx", capacity=9, **options)

    return read


def formatted(reference, value, number_format):
    def edit(sheet):
        sheet[reference] = value
        sheet[reference].number_format = number_format

    return edit


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm", "yyyy-mm-dd"])
@pytest.mark.parametrize("days", [-15 / 1440, -1e15])
def test_a_negative_time_is_refused_at_its_cell(edited, days, number_format, capfd):
    with pytest.raises(fv.InputError, match=r"row 3, column E \(service\).* is negative"):
        edited(formatted("E3", days, number_format))
    assert not capfd.readouterr().err


def test_a_number_too_large_for_a_date_is_a_number(edited):
    assert edited(formatted("B3", 1e15, "[h]:mm")).demand[1] == 1e15
    assert edited(formatted("G3", -4, "0.00")).coordinates[1, 1] == -4


def test_a_workbook_that_counts_from_1904(edited):
    def edit(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904
        formatted("D2", 25 / 24, "h:mm")(sheet)
        formatted("D3", 1, "h:mm")(sheet)
        sheet["C3"] = dt.time(10)

    assert edited(edit).window[:2].tolist() == [[420, 1500], [600, 1440]]


def test_formulas_count_only_once_they_have_been_calculated(tmp_path):
    def with_values(*values):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(ROWS):
                sheet.write_row(number, 0, row)
            for number, value in enumerate(values, 1):
                sheet.write_formula(number, 1, f"=F{number + 1}", value=value)
        return fv.read(tmp_path / "a.xlsx", capacity=9)

    assert with_values(0, 3, 6).demand.tolist() == [0, 3, 6]
    with pytest.raises(fv.InputError, match=r"row 3, column B.*'=F3' is a formula without"):
        with_values(0, 0, 0)
