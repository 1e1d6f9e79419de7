"""Breaks, trips, speeds, releases and shipments, as planners write them."""

import pytest
from builders import FROZEN

import fvrptw_fast as fv
from fvrptw_fast.formats.verdict import verdict

STOPS = "id,demand,window|d,,7:00-18:00|a,1,|b,2,"


@pytest.mark.parametrize(
    ("headers", "cells", "breaks"),
    [
        ("Lunch break", "12:00-12:30", [((720, 720), 30)]),
        ("Lunch break,Break duration", "11:30-13:30,30", [((690, 780), 30)]),
        ("Break from,Break until", "12:00,12:45", [((720, 720), 45)]),
        ("Break start,Break (min)", "12:00,20", [((720, 720), 20)]),
        ("Break earliest,Break latest,Break length", "12:00,13:00,0:30", [((720, 780), 30)]),
        ("Mittagspause", "12-13 Uhr", [((720, 720), 60)]),
        ("Lunch,Coffee break", "12:00-12:30,9:00-9:15", [((540, 540), 15), ((720, 720), 30)]),
        ("Breaks", "9:00-9:15; 12:00-12:30", [((540, 540), 15), ((720, 720), 30)]),
    ],
)
def test_breaks(read, headers, cells, breaks):
    blank = "," * headers.count(",")
    instance = read(STOPS, f"id,capacity,{headers}|v,9,{cells}|w,9,{blank}")
    assert [list(vehicle.breaks) for vehicle in instance.vehicles] == [breaks, []]
    assert not instance.unchecked


def test_a_break_without_a_time_of_day_is_unchecked(read):
    instance = read(STOPS, "id,capacity,Break (min)|v,9,30")
    assert (instance.vehicles[0].breaks, instance.unchecked) == ((), ("Break (min)",))


@pytest.mark.parametrize(
    ("header", "cell", "reloads"),
    [
        ("Max trips", "3", 2),
        ("Trips per day", "1", 0),
        ("Reloads", "2", 2),
        ("Trips", "unlimited", None),
    ],
)
def test_trips(read, header, cell, reloads):
    assert read(STOPS, f"id,capacity,{header}|v,9,{cell}").vehicles[0].max_reloads == reloads


@pytest.mark.parametrize(
    ("header", "cells", "options", "minutes"),
    [
        ("Speed km/h", ("15", "60"), {}, [20, 5]),
        ("Speed km/h", ("15", ""), {"speed": 30}, [20, 10]),
        ("Speed factor", ("0.5", ""), {"speed": 30}, [20, 10]),
    ],
)
def test_each_vehicle_drives_the_five_kilometres_at_its_own_speed(
    read, header, cells, options, minutes
):
    instance = read(STOPS, f"id,capacity,{header}|v,9,{cells[0]}|w,9,{cells[1]}", **options)
    usual = instance.travel_time[0, 1, 1]
    assert [usual / each.speed_factor for each in instance.vehicles] == pytest.approx(minutes)


@pytest.mark.parametrize("header", ["Release", "Available_Time", "Goods ready"])
def test_releases(read, header):
    instance = read(f"id,{header},Deadline|d,,|a,11:00,16:00|b,,")
    assert (instance.release.tolist(), instance.window[1].tolist()) == ([0, 660, 0], [0, 960])


@pytest.mark.parametrize(
    "stops",
    [
        "id,type,Shipment,demand|d,depot,,|a,delivery,S1,4|b,pickup,S1,4",
        "id,type,Pair no,demand|d,depot,,|a,delivery,7,|b,pickup,7,4",
        "id,Shipment,demand,pickup|d,,,|a,S1,4,|b,S1,,4",
        "id,Deliver to,Shipment load|depot,,|a,,|b,a,4",
    ],
)
def test_two_rows_are_one_shipment(read, stops):
    instance = read(stops)
    assert instance.shipments == (("b", "a", 4),)
    assert (instance.demand.any(), instance.pickup) == (False, None)


def test_a_number_that_only_names_each_row_ties_none(read):
    assert not read("id,Shipment,demand|d,,|a,S1,4|b,S2,4").shipments


def test_one_row_has_both_ends(read):
    stops = "id,pickup_lat,pickup_lon,delivery_lat,delivery_lon,kg|J1,48.1,11.5,48.2,11.6,3"
    instance = read(stops, placed=True, depot="48,11")
    assert instance.shipments == (("J1 pickup", "J1", 3),)
    places = dict(zip(instance.ids, instance.coordinates.tolist(), strict=True))
    assert sorted(places["J1 pickup"]) == [11.5, 48.1]
    assert sorted(places["J1"]) == [11.6, 48.2]


def test_a_pickup_with_a_window_and_no_place_lies_at_the_depot(read):
    headers = "id,demand,pickup_start,pickup_end,delivery_start,delivery_end"
    instance = read(f"{headers}|d,0,,,,|a,1,7:00,8:00,14:00,15:00|b,2,,,,")
    origin = instance.ids.index("a pickup")
    assert instance.shipments == (("a pickup", "a", 1),)
    assert (instance.window[origin].tolist(), instance.distance[0, origin]) == ([420, 480], 0)
    assert any("lies at the depot" in notice for notice in instance.notices)


@pytest.mark.parametrize(
    ("stops", "vehicles", "words"),
    [
        ("id,type,Shipment,kg|d,depot,,|a,delivery,,4|b,pickup,S1,4", None, "with one end"),
        ("id,type,Shipment,kg|d,depot,,|a,delivery,S1,5|b,pickup,S1,4", None, "another load"),
        ("id,type,Shipment,kg|d,depot,,|a,pickup,S1,4|b,pickup,S1,4", None, "2 of its 2 rows"),
        (STOPS, "id,capacity,Lunch,Break duration|v,9,12:00-12:20,30", "too short for the break"),
        (STOPS, "id,capacity,Lunch|v,9,19:00-19:30", "fits no shift"),
        (STOPS, "id,capacity,Max trips|v,9,0", "Max trips"),
        (STOPS, "id,capacity,Max trips,Cost per trip|v,9,2,5", "is for each trip"),
    ],
)
def test_a_contradiction_is_an_error(read, stops, vehicles, words):
    with pytest.raises(fv.InputError, match=words):
        read(stops, vehicles)


def test_a_released_workbook_keeps_its_own_columns_whatever_they_are_called():
    instance = fv.read(FROZEN / "own-columns-2.xlsx")
    assert set(instance.extras) == {"release", "shipment", "shipment to", "pickup x"}
    assert set(instance.vehicles[0].extras) == {"break", "speed", "speed_factor", "max_reloads"}
    assert (instance.release, instance.shipments) == (None, ())
    (van,) = instance.vehicles
    assert (van.breaks, van.speed_factor, van.max_reloads) == ((), 1, 0)


DRIVERS = "id,capacity,count,Driver,Zone|v,9,1,Ada,north|w,9,1,Bo,north|pool,9,3,,south"


@pytest.mark.parametrize(
    ("headers", "cells", "first_stops"),
    [
        ("Driver,Sequence", ("Bo,2", "bo,1"), [(), ("b", "a"), ()]),
        ("Vehicle,Seq", ("v,1", "w,1"), [("a",), ("b",), ()]),
        ("Fahrer,Reihenfolge", ("Ada,", "Ada,1"), [("b",), (), ()]),
    ],
)
def test_a_driver_and_a_sequence_number_make_a_first_stop(read, headers, cells, first_stops):
    instance = read(f"id,demand,{headers}|d,,,|a,1,{cells[0]}|b,2,{cells[1]}", DRIVERS)
    assert [vehicle.first_stops for vehicle in instance.vehicles] == first_stops
    assert instance.unchecked == ("Zone",)


@pytest.mark.parametrize(
    ("cells", "mistake"),
    [
        (("v,1", ",2"), "is a place on one vehicle's route"),
        (("north,1", ","), "is a place on one vehicle's route"),
        (("pool,1", ","), "is a place on one vehicle's route"),
        (("v,1", "Ada,1"), "is in row 3 too"),
    ],
)
def test_a_sequence_that_fits_no_one_vehicle_is_unchecked_unless_given(read, cells, mistake):
    stops = f"id,demand,Vehicle,Sequence|d,,,|a,1,{cells[0]}|b,2,{cells[1]}"
    assert "Sequence" in read(stops, DRIVERS).unchecked
    with pytest.raises(fv.InputError, match=mistake):
        read(stops, DRIVERS, columns={"Sequence": "sequence"})


def test_the_verdict_names_a_gap_in_a_sequence(read):
    instance = read("id,demand,Driver,Sequence|d,,,|a,1,Ada,5|b,2,,", DRIVERS)
    assert "'Sequence' skips numbers for 'v'" in verdict(fv.evaluate(instance, [["a", "b"]]))
