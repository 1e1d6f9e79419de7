"""Advice on a column lists what it may be, and offers no role that could be wrong."""

import json
import re

import pytest
from builders import FROZEN

import fvrptw_fast as fv


def error_of(read, *tables, **options):
    with pytest.raises(fv.InputError) as error:
        read(*tables, **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("stops", "vehicles", "mend"),
    [
        ("id,Kezdés|d,7:00|a,9:00|b,9:30", None, "Kezdés=open"),
        ("id,open,Vége|d,7:00,19:00|a,9:00,9:30|b,,", None, "Vége=close"),
        ("id,Idősáv|d,|a,9:00-10:00|b,", None, "Idősáv=window"),
        ("id,Idősáv|d,|a,8-12|b,830-1200", None, "Idősáv=window"),
        ("id,Súly (kg)|d,0|a,5|b,6", None, "Súly (kg)=demand"),
        ("id,Loaves|d,|a,5|b,6", None, "Loaves=demand"),
        ("id,Wait|d,|a,15 min|b,5 min", None, "Wait=service"),
        ("id,Servce|d,1|a,15|b,5", None, "Servce=service"),
        ("id,Delivery window|d,|a,morning|b,late", None, "Delivery window=unchecked"),
        ("id,Skills|d,|a,cold|b,", None, "Skills=keep"),
        ("id|d|a|b", "capacity,Ekkor|9,06:00", "Ekkor=open"),
        ("id,kg|d,|a,1|b,2", "id,Raksúly kg|v,9", "Raksúly kg=capacity"),
    ],
)
def test_a_doubt_lists_the_roles_with_their_meanings_and_picks_none(read, stops, vehicles, mend):
    message = error_of(read, stops, vehicles)
    header, _, role = mend.partition("=")
    assert re.findall(r"columns=\{.*?\}", message) == [f'columns={{"{header}": "ROLE"}}']
    assert re.search(rf"\n +{role} = \w+ \w+", message)
    assert read(stops, vehicles, columns=[mend]).n_customers == 2


@pytest.mark.parametrize(
    ("stops", "vehicles", "mend"),
    [
        ("id,Qty,Weight kg|d,0,0|a,1,50|b,2,60", None, "Qty=keep"),
        ("id,Pallets|d,0|a,1|b,2", "Payload kg|90", "Pallets=unchecked"),
        ("id,close,Deadline|d,,|a,9:00,10:00|b,,", None, "Deadline=keep"),
        ("id,window,Ready|d,,|a,8:00-9:00,7:00|b,,", None, "Ready=keep"),
        ("id,Qty,kg|d,,|a,1,50|b,2,60", "Payload kg,Pallets|90,4", "Qty=demand: pallets"),
        ("id,open|d,7:00|a,8|b,", None, "open=open (clock)"),
    ],
)
def test_a_conflict_is_an_error_and_its_mend_works(read, stops, vehicles, mend):
    header, _, role = mend.partition("=")
    assert f'columns={{"{header}": "{role}"}}' in error_of(read, stops, vehicles)
    assert read(stops, vehicles, columns=[mend]).n_customers == 2


def test_a_capacity_without_a_unit_gets_none_suggested(read):
    tables = "id,Weight kg|d,0|a,1|b,2", "Capacity,Weight kg|900,2500"
    assert '"Capacity": "capacity (UNIT)"' in error_of(read, *tables)
    assert read(*tables, columns=["Capacity=capacity (kg)", "Weight kg=keep"]).n_customers == 2


@pytest.mark.parametrize(
    ("stops", "vehicles", "mend"),
    [
        ("id,Qty,Súly kg|d,0,0|a,1,50|b,2,60", "Payload kg|90", "Súly kg=demand: NAME"),
        ("id,window,Or from|d,,|a,8:00-9:00,14:00|b,,", None, "Or from=open 2"),
        ("id,Dock unloading|d,5|a,15|b,5", None, "Dock unloading=service"),
        ("id,Goes with|d,|a,v1|b,", "id,capacity|v1,9|v2,9", "Goes with=vehicles"),
        ("id,kg,Pickup|d,,|a,5,yes|b,5,no", None, "Pickup=unchecked"),
        ("id,Delivery time|d,|a,AM|b,PM", None, "Delivery time=keep"),
        ("id|Yard|a|b", "capacity,Parked|9,Yard", "Parked=start depot"),
        ("id|d|a|b", "capacity,Wear per km|9,0.2", "Wear per km=distance_cost"),
        ("id|d|a|b", "capacity,Battery km|9,200", "Battery km=max_distance"),
        ("id|d|a|b", "capacity,MaxOrderCount|9,1", "MaxOrderCount=max_stops"),
    ],
)
def test_strict_refuses_an_unchecked_column_with_the_same_advice(read, stops, vehicles, mend):
    header, _, role = mend.partition("=")
    lenient = read(stops, vehicles)
    assert lenient.unchecked == (header,)
    assert f"\n  {header!r}: " in lenient.notices[1]
    message = error_of(read, stops, vehicles, strict=True)
    assert f"{header!r} is unchecked, which strict=True forbids" in message
    assert f"\n    {role} = " in message


def test_strict_takes_a_sheet_whose_other_columns_are_descriptive_or_kept(cli, file):
    stops = file("stops.csv", "id,x,y,Phone,Zone\ndepot,0,0,,\na,3,4,555 0100,B\n")
    command = "solve", stops, "--iterations", 10, "--strict"
    refused = cli(*command)
    assert (refused.status, refused.out) == (2, "")
    assert "column E: 'Zone' is unchecked, which --strict forbids" in refused.err
    assert cli(*command, "--column", "Zone=keep").out.endswith("serves everyone and holds.\n")


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_strict_refuses_a_stored_instance_with_unchecked_columns(ending):
    with pytest.raises(fv.InputError, match="no account of 'Zone' and 'sheet Breaks'; if 'Zone'"):
        fv.read(FROZEN / f"unchecked-3.{ending}", strict=True)


@pytest.mark.parametrize("window", ["06:00,18:00", "0,1000"])
def test_numbers_that_may_be_a_shift_or_depots_are_not_guessed(read, window):
    stops = f"Id,From,To,Demand|0,{window},0|2,{window},2|3,{window},0"
    message = error_of(read, stops, "Id,Start,End,Capacity|1,3,0,9")
    assert "'End' may hold times, or the ids of depots" in message
    assert "(clock)" not in message
    assert "start depot = " in message
    told = read(
        stops, "Id,Start,End,Capacity|1,3,0,9", columns=["Start=start depot", "End=end depot"]
    )
    assert (told.vehicles[0].start, told.vehicles[0].end) == ("3", "0")


def test_a_shift_from_0_is_no_depot(read):
    instance = read("Id,Demand|0,0|1,2|2,3", "Start,End,Capacity|0,480,9")
    assert instance.vehicles[0].window == (0, 480)


def test_swapped_degrees_get_one_error_whose_mend_is_right(read):
    stops = "id,Longitude,Latitude|D,7.08,125.61|a,7.07,125.62"
    with pytest.raises(fv.InputError, match=r"^\S+, row 1, column C: .* are swapped") as error:
        read(stops, placed=True)
    mend = json.loads(str(error.value).partition("columns=")[2])
    assert read(stops, placed=True, columns=mend).coordinates[0].tolist() == [7.08, 125.61]


def test_a_second_table_is_told_which_options_take_it(cli):
    assert "put --vehicles, --travel or --distance" in cli("solve", "a.csv", "b.csv").err
    assert "--vehicles" not in cli("solve", "a.csv", "--fast").err


def test_no_amount_is_offered_for_negative_numbers(read):
    instance = read("id|D|a|b", "id,capacity,Southing|van,5,-23.5")
    assert "'Southing': No free role fits its cells." in "".join(instance.notices)
