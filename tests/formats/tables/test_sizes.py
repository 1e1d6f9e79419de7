"""Tables that are large in some way other than their stops."""

import openpyxl
import pytest

import fvrptw_fast as fv

NAMES = [f"n{k}x" for k in range(10_001)]


def widened(rows, columns):
    header, *rest = rows.split("|")
    return "|".join([",".join([header, *NAMES[:columns]]), *(row + ",7" * columns for row in rest)])


def test_too_many_columns(read):
    with pytest.raises(fv.InputError, match=r"stops.csv, row 1: .* 5,003 columns .* is 1,000"):
        read(widened("id|D|a|b", 5000))
    with pytest.raises(fv.InputError, match=r"vehicles.csv, row 1: there are 1,001 columns"):
        read("id|D|a|b", widened("id,capacity|van,5", 999))
    with pytest.raises(fv.InputError, match=r"travel.csv, row 1: there are 1,003 columns"):
        read("id|D|a", travel=widened("from,to,time|D,a,5", 1000))


def test_empty_columns_at_the_end_do_not_count(read):
    rows = [row + "," * 16_000 for row in ("id,x,y,demand", "D,0,0,0", "a,3,4,5")]
    assert read("|".join(rows), placed=True).demand.tolist() == [0, 5]


def test_a_zero_past_the_limit_is_not_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "x", "y", *NAMES[:997], 0], ["D", 0, 0], ["a", 3, 4]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(fv.InputError, match="there are 1,001 columns"):
        fv.read(tmp_path / "a.xlsx")


def test_too_many_skills(read):
    vans = "id,capacity,skills|van,5," + ";".join(NAMES[1:])
    assert len(read(f"id,skills|D,|a,{NAMES[1]}|b,", vans).vehicles[0].skills) == 10_000
    with pytest.raises(fv.InputError, match="10,001 different skills and the limit is 10,000"):
        read(f"id,skills|D,|a,{NAMES[0]}|b,", vans)


def test_too_many_vehicles_are_refused_before_their_cells_are_read(read):
    with pytest.raises(fv.InputError, match=r"vehicles.csv: there are 1,001 vehicle types"):
        read("id|D|a|b", "id,capacity" + "|van,much" * 1001)


@pytest.mark.parametrize(
    "keywords",
    [
        {"extras": dict.fromkeys(NAMES, ("", "")), "vehicles": [fv.Vehicle(1)]},
        {"vehicles": [fv.Vehicle(1, extras=dict.fromkeys(NAMES, "a"))]},
    ],
)
def test_an_instance_has_the_same_limit_on_columns(keywords):
    with pytest.raises(fv.InputError, match="10,001 columns and the limit is 1,000"):
        fv.Instance(distance=[[0, 1], [1, 0]], **keywords)


@pytest.mark.parametrize("note", ["x" * 32_768, "x" * 200_000, "\U0001f69a" * 20_000], ids=len)
def test_a_workbook_says_that_it_cut_a_long_note(cli, file, tmp_path, note):
    stops = file("stops.csv", f"id,x,y,remarks\nD,0,0,\na,3,4,{note}\n")
    out = tmp_path / "out.xlsx"
    commands = {
        "sheet 'stops', row 3, column 'input remarks'": ["convert", stops],
        "sheet 'plan', row 2, column 'remarks'": ["solve", stops, "--out"],
    }
    for place, command in commands.items():
        ran = cli(*command, out)
        assert ran.status == 0
        assert f"{place}: the text has {len(note):,} characters" in ran.err
        kept = list(openpyxl.load_workbook(out).active.values)[-1][-1]
        assert note.startswith(kept.removesuffix("…"))
        assert 32_000 < len(kept.encode("utf-16-le")) / 2 <= 32_767


def test_from_python_a_cut_note_is_a_warning(read, tmp_path):
    instance = read(f"id,note|D,|a,{'x' * 40_000}|b,{'y' * 40_000}")
    with pytest.warns(UserWarning, match="It lost its end, as did 1 other"):
        fv.write(instance, tmp_path / "a.xlsx")


def test_a_rule_is_never_cut_short(read, tmp_path):
    instance = read("id|D|a|b", "id,capacity,skills|van,5," + ";".join(NAMES[1:]))
    with pytest.raises(fv.InputError, match=r"column 'skills': .* write .json instead"):
        fv.write(instance, tmp_path / "a.xlsx")
    assert not (tmp_path / "a.xlsx").exists()
