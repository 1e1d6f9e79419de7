"""One log, as people save it in many ways."""

import datetime as dt
from dataclasses import replace

import logs
import numpy as np
import openpyxl
import pytest
from logs import clock_of, date_of

import fvrptw_fast as fv
from fvrptw_fast.api.learning import lesson_from
from fvrptw_fast.formats.tables.inference import log as log_inference

TOWN = logs.town()
ROWS = [(*row[:4], max(round(row[4]), 1)) for row in logs.trips(TOWN, lambda *_: 1.2, 4, 9, 0.1)]


def stamp(day, minutes):
    return dt.datetime.combine(date_of(day), dt.time()) + dt.timedelta(minutes=minutes)


def ids(origin, target):
    return TOWN.ids[origin], TOWN.ids[target]


def xy(node):
    return TOWN.coordinates[node].tolist()


STYLES = {
    "Date,From,To,Departed,Arrived": lambda d, a, b, t, m: (
        date_of(d),
        *ids(a, b),
        clock_of(t),
        clock_of(t + m),
    ),
    "origin,destination,start,end,driver": lambda d, a, b, t, m: (
        *ids(a, b),
        stamp(d, t).isoformat(),
        stamp(d, t + m).isoformat(),
        "Ada",
    ),
    "Start,End,Timestamp,Duration (s)": lambda d, a, b, t, m: (
        *ids(a, b),
        f"{stamp(d, t):%m/%d/%Y %I:%M %p}",
        60 * m,
    ),
    "Datum,Von,Nach,Abfahrt,Fahrzeit": lambda d, a, b, t, m: (
        f"{date_of(d):%d.%m.%Y}",
        *map(str.upper, ids(a, b)),
        f"{clock_of(t)} Uhr",
        f"{m} min",
    ),
    "Day,From stop,To stop,Time,Travel time": lambda d, a, b, t, m: (
        d + 1,
        *ids(a, b),
        clock_of(t),
        clock_of(m),
    ),
    "Start Date,Start Time,End Date,End Time,Origin,Destination": lambda d, a, b, t, m: (
        date_of(d),
        clock_of(t),
        date_of(d),
        clock_of(t + m),
        *ids(a, b),
    ),
    "Date,From,To,Minutes,km": lambda d, a, b, t, m: (stamp(d, t), *ids(a, b), m, 3),
    "date,from x,from y,to x,to y,left,minutes": lambda d, a, b, t, m: (
        date_of(d),
        *xy(a),
        *xy(b),
        clock_of(t),
        m,
    ),
    "date,from,to,left,minutes": lambda d, a, b, t, m: (
        date_of(d),
        *("{}, {}".format(*xy(end)) for end in (a, b)),
        clock_of(t),
        m,
    ),
}


def assert_is_the_log(path, instance=TOWN, minute=1):
    trips = lesson_from(instance, path).trips
    days, origins, targets, leaves, minutes = np.transpose(ROWS)
    np.testing.assert_array_equal(trips.day, days)
    np.testing.assert_allclose([trips.leaves, trips.driven], [minute * leaves, minute * minutes])
    np.testing.assert_allclose(trips.free_time, instance.travel_time[origins, targets, 1])


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("header", STYLES)
def test_a_csv_file(header, delimiter, tmp_path):
    cells = [list(STYLES[header](*row)) for row in ROWS]
    if delimiter == ";":
        cells = [
            [str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in cells
        ]
    assert_is_the_log(
        logs.write(tmp_path / "log.csv", cells, header.split(","), delimiter=delimiter)
    )


def test_a_workbook_with_a_title_and_real_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Exported on Monday"])
    sheet = book.create_sheet("March")
    for row in [["Trips of March"], [], ["Date", "From", "To", "Left", "Arrived"]]:
        sheet.append(row)
    for day, origin, target, leaves, minutes in ROWS:
        sheet.append(
            [
                date_of(day),
                *ids(origin, target),
                stamp(day, leaves).time(),
                stamp(day, leaves + minutes),
            ]
        )
    book.save(tmp_path / "log.xlsx")
    assert_is_the_log(tmp_path / "log.xlsx")


def test_an_instance_in_seconds(tmp_path):
    seconds = replace(TOWN, clock=False, units={"time": "s"}, travel_time=60 * TOWN.travel_time)
    assert_is_the_log(logs.write(tmp_path / "log.csv", logs.as_cells(TOWN, ROWS)), seconds, 60)


def test_a_trip_may_pass_midnight(file):
    log = file(
        "log.csv", "from,to,left,arrived\nshop 1,shop 2,23:50,00:20\nshop 1,shop 2,9:30,9:00\n"
    )
    lesson = lesson_from(TOWN, log)
    assert lesson.trips.driven.tolist() == [30]
    assert lesson.left_out[0].rows.tolist() == [3]


def test_a_slow_vehicle_is_no_slow_road(file):
    fleet = [fv.Vehicle(9, id="van"), fv.Vehicle(9, id="bike", speed_factor=0.5)]
    log = file("log.csv", "from,to,minutes,vehicle\nshop 1,shop 2,40,van\nshop 1,shop 2,80,bike\n")
    assert lesson_from(replace(TOWN, vehicles=fleet), log).spread == (1, 1, 1)


def test_places_that_are_not_todays_stops(file):
    bakery = fv.read(fv.example("bakery").source.with_suffix(".csv"), capacity=50)
    minutes = 2 * 0.1 * 111.195 * 1.3 / 40 * 60  # twice the estimate for a tenth of a degree
    log = file(
        "log.csv", f"from lat,from lon,to lat,to lon,minutes\n52.15,5.5,52.25,5.5,{minutes}\n"
    )
    assert lesson_from(bakery, log).profile.factors == pytest.approx([2], rel=0.01)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,minutes\n", "no trips"),
        ("from,minutes,date\nshop 1,5,2026-03-01\n", "no column 'to'"),
        ("from,to,left\nshop 1,shop 2,09:00\n", "how long each trip took"),
        ("from,to,minutes\nnowhere,shop 2,5\n", "1 row with a place that the instance lacks"),
        (
            "from,to,minutes\nshop 1,shop 2,long\n",
            "row 2, column C .minutes.: 'long' is not a number",
        ),
        ("from,to,left,minutes\nshop 1,shop 2,830,30\n", "'830' is not a time"),
        ("from,to,duration\nshop 1,shop 2,3000\n", "name their unit"),
        ("from,to,minutes,minutes\nshop 1,shop 2,5,6\n", "both give the duration"),
        ("from,to,minutes\n" + "shop 1,shop 2,5\n" * 11, "the limit is 10"),
    ],
)
def test_a_bad_log_is_named_with_its_mend(text, words, file, monkeypatch):
    monkeypatch.setattr(log_inference, "MAX_TRIPS", 10)
    with pytest.raises(fv.InputError, match=rf"(?s)log\.csv.*{words}"):
        lesson_from(TOWN, file("log.csv", text))
