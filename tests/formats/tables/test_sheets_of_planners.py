"""Sheets as people keep them. Each is read rightly, or refused with its mend."""

import math

import pytest

import fvrptw_fast as fv

INF = math.inf


def said(instance):
    return " ".join(instance.notices)


@pytest.mark.parametrize(
    "header",
    [
        "Customer Name,Order weight (kg),Earliest delivery,Deliver by,Time on site (mins)",
        "Kunden-Nr.,Bruttogewicht,Lieferzeitfenster von,Lieferzeitfenster bis,Entladezeit",
        "Nom du client,Poids (kg),Heure de début,Heure de fin,Temps de service",
        "Client,Qté,De,À,Durée (min)",
        "Cliente,Cantidad,Hora de inicio,Hora de fin,Tiempo de servicio",
        "Klant,Gewicht kg,Van,Tot,Lostijd",
        "Nome,Quantità,Dalle,Alle,Tempo di scarico",
        "Cliente,Peso bruto,Início da janela,Fim da janela,Tempo de atendimento",
        "stopId,demandKg,twStart,twEnd,serviceMinutes",
    ],
)
def test_headers_in_seven_languages(read, header):
    instance = read(f"{header}|Depot,0,07:00,19:00,0|a,150,10:00,11:00,15|b,250,14:00,15:00,45")
    assert instance.demand.tolist() == [0, 150, 250]
    assert instance.window.tolist() == [[420, 1140], [600, 660], [840, 900]]
    assert (instance.service.tolist(), instance.extras) == ([0, 15, 45], {})


@pytest.mark.parametrize(
    ("columns", "cells", "windows"),
    [
        ("Slot", "8am-noon", [(480, 720)]),
        ("Slot", "07:00-9:00 PM", [(420, 1260)]),
        ("open,close,Opening hours", "9:00,10:00,8:00-18:00", [(540, 600)]),
        ("Slot", "11-1 PM", [(660, 780)]),
        ("Slot", "6pm - midnight", [(1080, 1440)]),
        ("Créneau", "de 8h à 12h30", [(480, 750)]),
        ("Zeitfenster", "8-12 Uhr", [(480, 720)]),
        ("Opening hours", "08:00-10:00; 14:00-16:00", [(480, 600), (840, 960)]),
        ("Slot", "before 10:00 or after 14:00", [(0, 600), (840, INF)]),
        ("Slot", "08.30-12.00", [(510, 720)]),
        ("Slot (hhmm)", "830-1200", [(510, 720)]),
        ("Window 1,Window 2", "8:00-9:00,13:00-14:00", [(480, 540), (780, 840)]),
        ("From,To,From 2,To 2", "8:00,9:00,13:00,14:00", [(480, 540), (780, 840)]),
        ("Morning,Afternoon", "8:00-9:00,13:00-14:00", [(480, 540), (780, 840)]),
        ("open,close", "after 9:00,before 10:00", [(540, 600)]),
        ("open,close", "22:00,00:00", [(1320, 1440)]),
        ("open,close", "24.03.2026 08:00,25.03.2026 01:00", [(480, 1500)]),
        ("open,close", "31/3/2026 8:00 PM,1/4/2026 1:00 AM", [(1200, 1500)]),
        ("open,close", "2026-03-24T08:00:00+01:00,2026-03-24T09:00:00+01:00", [(480, 540)]),
        ("open,close", '"Mar 24, 2026 8:00 AM",24 March 2026 09:00', [(480, 540)]),
        ("window,open,close", "8:00-9:00,08:00,09:00", [(480, 540)]),
        ("open,close,Order time,ETA", "08:00,09:00,06:12,08:20", [(480, 540)]),
    ],
)
def test_windows(read, columns, cells, windows):
    blank = "," * columns.count(",")
    instance = read(f"id,{columns}|Depot,{blank}|a,{cells}|b,{blank}")
    assert instance.clock
    assert (
        list(instance.windows[1] if instance.windows else map(tuple, instance.window[1:2]))
        == windows
    )
    assert instance.window[2].tolist() == [0, INF]


def test_a_doubt_about_day_and_month_is_said(read):
    stops = "id,close|Depot,|a,{} 09:00|b,{} 09:00"
    instance = read(stops.format("3/4/2026", "3/5/2026"))
    assert instance.window[2, 1] == 1440 + 540
    assert "'3/4/2026' was read as 4 March" in said(instance)
    assert "in doubt" not in said(read(stops.format("3/12/2026", "3/13/2026")))
    with pytest.raises(fv.InputError, match="other way round"):
        read(stops.format("13/3/2026", "3/14/2026"))


@pytest.mark.parametrize(
    ("stops", "vehicles", "demand", "capacity"),
    [
        ("Weight|0|150 kg|0.25 t", "Payload (t)|1.2", [0, 0.15, 0.25], 1.2),
        ("Weight (lbs)|0|1000|0", "Max weight kg|900", [0, 453.59237, 0], 900),
        ("Litres|0|500|250", "Capacity m³|4", [0, 0.5, 0.25], 4),
        ("Qty,Load|0,|1,5 kg|2,6 kg", "Payload kg|800", [0, 5, 6], 800),
        ("Qty|0|5|6", "Payload|800 kg", [0, 5, 6], 800),
        ("Qty,Pallets|0,0|50,1|60,2", "Pallet spaces|6", [0, 1, 2], 6),
        ("demand,Weight|0,0|5,70|6,80", "capacity,Volume m3|20,9", [0, 5, 6], 20),
        ("Weight kg,Weight t|0,0|500,0.5|250,0.25", "capacity|900", [0, 500, 250], 900),
    ],
)
def test_one_load(read, stops, vehicles, demand, capacity):
    rows = zip(("id", "Depot", "a", "b"), stops.split("|"), strict=True)
    instance = read("|".join(map(",".join, rows)), vehicles)
    assert instance.demand.tolist() == pytest.approx(demand)
    assert instance.vehicles[0].capacity == capacity


def test_several_loads_and_pickups(read):
    instance = read(
        "id,Gewicht (t),Palettenanzahl,Retoure kg|Lager,,,|a,0.5,2,30|b,0.25,1,",
        "Fahrzeug,Nutzlast kg,Stellplätze|LKW,7500,18",
    )
    assert instance.vehicles[0].capacity == {"kg": 7500, "pallets": 18}
    assert instance.demand.tolist() == [[0, 0], [500, 2], [250, 1]]
    assert instance.pickup.tolist() == [[0, 0], [30, 0], [0, 0]]


def test_a_type_may_say_what_is_collected(read):
    instance = read("id,Type,kg|a,Delivery,5|b,Pickup,7|Yard,Warehouse,0")
    assert instance.ids == ("Yard", "a", "b")
    assert (instance.demand.tolist(), instance.pickup.tolist()) == ([0, 5, 0], [0, 0, 7])


def test_a_fleet_under_its_usual_names(read):
    instance = read(
        "Name,Weight kg,Needs,Tail lift,Van,Skip cost|North,,,,,|South,,,,,"
        "|a,5,COLD; adr,yes,ab1,€ 80",
        "Reg,Type,Driver,Payload kg,Home depot,Hours a day,Range km,€/km,Cost per hour,Max drops,"
        "Equipment,Has tail lift,Return to depot"
        "|AB1,Luton,Ada,900,North,8,250,0.5,30,12,cold/adr,x,yes"
        "|AB2,Transit,Bo,800,south,7.5,,0.4,24,,,,no",
    )
    first, second = instance.vehicles
    assert first == fv.Vehicle(
        900,
        id="Luton",
        start="North",
        skills=["cold", "adr", "tail lift"],
        max_duration=480,
        max_distance=250,
        max_stops=12,
        distance_cost=0.5,
        time_cost=0.5,
    )
    assert (second.start, second.returns, second.max_duration) == ("South", False, 450)
    assert first.extras == {"Reg": "AB1", "Driver": "Ada"}
    assert (instance.depots, instance.penalty[2]) == (2, 80)
    assert instance.skills[2] == ("cold", "adr", "tail lift")
    assert instance.allowed_vehicles[2] == ("Luton",)


@pytest.mark.parametrize(
    ("vehicles", "fleet"),
    [
        ("Number,Capacity|4,9", [("1", 4)]),
        ("Type,Number,Capacity|van,1,9|lorry,2,9", [("van", 1), ("lorry", 2)]),
        ("Type,Number,Capacity|van,1,9|van,2,9", [("1", 1), ("2", 1)]),
        ("Number,Driver,Capacity|207,Ada,9|113,Bo,9", [("207", 1), ("113", 1)]),
        ("Van,Count,Capacity|a,2,9|b,1,8|Total,3,17", [("a", 2), ("b", 1)]),
    ],
)
def test_a_number_is_an_id_or_a_count(read, vehicles, fleet):
    instance = read("id|Depot|a|b", vehicles)
    assert [(vehicle.id, vehicle.count) for vehicle in instance.vehicles] == fleet


@pytest.mark.parametrize(
    ("stops", "depots"),
    [
        ("id,kg|a,1|Warehouse,0|b,2", ["Warehouse"]),
        ("id,kg|Yard,0|Warehouse,5|b,2", ["Yard"]),
        ("id,kg|a,1|b,2|Main depot Leeds,", ["Main depot Leeds"]),
        ("id,kg,Type|Yard,0,Office|a,5,Warehouse|b,2,Shop", ["Yard"]),
        ("Kertész,kg|Yard,0|a,5|b,2", ["Yard"]),
        ("id|Yard|Home Depot|b", ["Yard"]),
        ("No,Name,Depot?|1,a,|2,b,x|3,c,", ["b"]),
        ("id,Name|1,a|2,Entrepôt|3,c", ["2"]),
    ],
)
def test_the_depot_is_found_and_named(read, stops, depots):
    instance = read(stops)
    assert list(instance.ids[: instance.depots]) == depots
    assert f"The depot is {depots[0]!r}" in instance.notices[0]


@pytest.mark.parametrize(
    ("stops", "travel", "window", "service", "time", "unit"),
    [
        ("open,close,service (h)|480,600,0.25", "time|54", (480, 600), 15, 54, "min"),
        ("open,close,service (h)|8,10,0.25", "time (h)|0.9", (8, 10), 0.25, 0.9, "h"),
        ("open (h),close (h),service|8,10,15", "minutes|54", (480, 600), 15, 54, None),
        ("open,close,service|480,600,15", "duration_s|3240", (480, 600), 15, 54, "min"),
        ("open,close,service|480,600,1 h 30 min", "time|0.9 h", (480, 600), 90, 54, "min"),
        ("open,close,service|8:00,10:00,900 s", "time|0:54", (480, 600), 15, 54, None),
    ],
)
def test_units_of_time(read, stops, travel, window, service, time, unit):
    columns, cells = stops.split("|")
    column, cell = travel.split("|")
    instance = read(f"id,{columns}|d,,,|a,{cells}", travel=f"from,to,km,{column}|d,a,9,{cell}")
    assert (tuple(instance.window[1]), instance.service[1]) == (window, service)
    assert instance.travel_time[0, 1, 1] == pytest.approx(time)
    assert instance.units.get("time") == unit


def test_units_of_distance(read):
    instance = read(
        "id|d|a",
        "capacity,Max miles,Cost per km|9,10,0.5",
        "origin,destination,distance_m|d,a,15000",
        speed=30,
    )
    assert (instance.distance[0, 1], instance.travel_time[0, 1, 1]) == (15000, 30)
    assert instance.vehicles[0].max_distance == 16093.44
    assert fv.evaluate(instance, [[1]]).cost == pytest.approx(15)
    assert instance.units["distance"] == "m"


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("GPS", '"{0}, {1}"'),
        ('"lon,lat"', '"{1},{0}"'),
        ("Where", "({0}; {1})"),
        ("geometry", "POINT ({1} {0})"),
        ("Breitengrad,Längengrad", "{0}° N,{1} E"),
    ],
)
def test_degrees(read, header, cell):
    points = [[52.2, 5.5], [52.2402, 5.5056]]
    instance = read(
        f"id,{header}|d,{cell.format(*points[0])}|a,{cell.format(*points[1])}", placed=True
    )
    assert instance.geographic
    assert instance.coordinates.tolist() == points


@pytest.mark.parametrize(
    "travel",
    [
        "0,7,2|7,0,4|2,4,0",
        "Minutes|0|7,0|2,4,0",
        "a,Depot,b|0,7,2|7,0,4|2,4,0",
        "a,0,7,2|Depot,7,0,4|b,2,4,0",
        ",1,2,3|1,0,7,2|2,7,0,4|3,2,4,0",
        "Time,a,Depot,b,gone|a,,7,2,1|Depot,,,4,1|gone,1,1,1,",
        "from_id,from_name,to_id,to_name,time|9,a,8,Depot,7|9,a,7,b,2|8,Depot,7,b,4",
        "Von,Nach,Fahrzeit|LS1,LS2,7|LS1,LS3,2|LS2,LS3,4",
    ],
)
def test_forms_of_travel_table(read, travel):
    instance = read("id,Postcode|a,LS1|Depot,LS2|b,LS3", travel=travel)
    assert instance.ids == ("Depot", "a", "b")
    assert instance.travel_time[:, :, 1].tolist() == [[0, 7, 4], [7, 0, 2], [4, 2, 0]]


def test_a_matrix_may_state_its_unit(read):
    instance = read("id,close|d,|a,9:00", travel="Driving (h),d,a|d,0,0.5")
    assert instance.travel_time[1, 0, 1] == 30


def test_the_three_times_under_other_names(read):
    instance = read("id|d|a", travel="from,to,time_min,time,time_max|d,a,4,5,9")
    assert instance.travel_time[0, 1].tolist() == [4, 5, 9]


def test_a_travel_list_under_unknown_headers(read):
    with pytest.raises(fv.InputError, match='"HEADER": "from"'):
        read("id|d|a", travel="A,B,km,t|d,a,5,12")
    with pytest.raises(fv.InputError, match=r"'t' has no role.*would fit .*time\."):
        read("id|d|a", travel="A,B,km,t|d,a,5,12", columns=["A=from", "B=to"])
    instance = read("id|d|a", travel="A,B,km,t|d,a,5,12", columns=["A=from", "B=to", "t=time"])
    assert instance.travel_time[0, 1, 1] == 12


def test_a_flag_marks_a_depot_though_a_vehicle_has_that_id(read):
    assert read("id,Depot|a,0|b,1|c,0", "id,capacity|1,9|2,9").ids[0] == "b"


def test_a_stop_may_name_its_depot_or_flag_a_skill(read):
    instance = read("id,Depot,Cold|N,,|S,,|a,S,yes", "id,capacity,Depot,skills|n,9,N,|s,9,S,cold")
    assert (instance.allowed_vehicles[2], instance.skills[2]) == (("s",), ("cold",))


def test_two_orders_share_their_customers_roads(read):
    instance = read(
        "Order,Customer|,Depot|S1,Mill|S2,Mill|S3,Inn",
        travel="from,to,time|Depot,Mill,5|Depot,Inn,7|Mill,Inn,3",
    )
    assert instance.ids == ("Depot", "S1", "S2", "S3")
    assert instance.distance[1].tolist() == [5, 0, 0, 3]


ROADS = "from,to,time|d,Mill,5|d,Inn,7|Mill,Inn,3|d,Farm,1|Mill,Farm,1|Inn,Farm,1"
BOTH_WAYS = ROADS + "|Mill,d,5|Inn,d,7|Inn,Mill,3|Farm,d,1|Farm,Mill,1|Farm,Inn,1"


def test_the_roads_of_an_absent_stop_are_passed_over(read):
    assert "1 absent stop were passed over: 'Farm'" in said(read("id|d|Mill|Inn", travel=ROADS))


@pytest.mark.parametrize(
    ("stops", "travel", "name"),
    [
        ("id|d|Mill|Inn|The Grange", ROADS, "Farm"),
        ("id|d|Mill|Inn|Farm", ROADS.replace("Mill,Inn", "17,Inn"), "17"),
        ("id|d|Mill|Inn|Farm", ROADS.replace("|Mill,", "|Mil,"), "Mil"),
        ("id|d|Mill|Inn|Farm", BOTH_WAYS.replace(",Inn,", ",Pub,"), "Pub"),
    ],
)
def test_but_not_while_a_stop_lacks_its_own(read, stops, travel, name):
    with pytest.raises(fv.InputError, match=f"^[^\n]*'{name}' is not in the stops table[^\n]*$"):
        read(stops, travel=travel)


@pytest.mark.parametrize(
    ("column", "cells", "fate"),
    [
        ("Phone", "555-1234,555-9876", "Carried along"),
        ("House", "2-4,10-12", "Carried along"),
        ("Created", "07:12,07:40", "Unchecked"),
        ("Priority", "1,2", "Unchecked"),
        ("Service level", "1,2", "Unchecked"),
        ("Pickup", "back door,side door", "Unchecked"),
        ("Vehicle", "any van,Luton", "Unchecked"),
        ("Requirements", "ring twice,", "Unchecked"),
        ("Due date", "2026-03-24,2026-03-24", "Carried along"),
        ("Delivery no", "8001,8002", "Carried along"),
        ("input pickup", "7,7", "Carried along"),
    ],
)
def test_own_columns_are_carried_along_and_named(read, column, cells, fate):
    first, second = cells.split(",")
    instance = read(f"id,{column}|d,|a,{first}|b,{second}")
    assert instance.extras == {column: ("", first, second)}
    assert f"{fate}: {column!r}" in instance.notices[0]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Nope": "open"}, "'Nope', which no table has"),
        ({"T1": "opne"}, "did you mean 'open'"),
        (["T1"], "give it as in"),
    ],
)
def test_bad_roles(read, columns, words):
    with pytest.raises(fv.InputError, match=words):
        read("id,T1|d,|a,|b,", columns=columns)


def test_a_header_may_be_meant_for_one_table_or_have_no_name(read):
    told = {"vehicles:Extra": "count", "column b": "demand (t)"}
    instance = read("id,,Extra|d,0,|a,0.5,3|b,1,4", "Payload kg,Extra|900,2", columns=told)
    assert (instance.demand.tolist(), instance.vehicles[0].count) == ([0, 500, 1000], 2)
    assert list(instance.extras) == ["Extra"]


def test_the_summary(read, tmp_path):
    instance = read("Kunde,Gewicht (t),Zone|Yard,0,A|a,1,B|b,2,B", "Payload kg,Driver|3000,Ada")
    assert instance.notices[0].replace(f"{tmp_path}/", "").splitlines() == [
        "How the tables were read:",
        "  stops.csv: id from 'Kunde', demand (t) from 'Gewicht (t)', x, y. The depot is 'Yard' "
        "(row 2), as it is the first. No window closes. Service takes no time. "
        "Unchecked: 'Zone'.",
        "  vehicles.csv: capacity (kg) from 'Payload kg'. Carried along: 'Driver'.",
    ]
    fv.write(fv.evaluate(instance, [[1, 2]]), tmp_path / "plan.html")
    assert "demand (t) from &#39;Gewicht (t)&#39;" in (tmp_path / "plan.html").read_text()


def test_the_summary_does_not_deny_the_loads_of_shipments(read):
    instance = read("id,Shipment to,Shipment load|d,,|a,b,3|b,,")
    assert instance.shipments[0].load == 3
    assert "There are no loads" not in said(instance)
    assert "There are no loads" in said(read("id,Note|d,|a,ring|b,"))


TOWN = "id,lat,lon|d,52.2,5.5|a,52.24,5.51|b,52.21,5.63"
TIMED_TOWN = TOWN.replace("lon", "lon,close").replace("5.63", "5.63,9:00")


@pytest.mark.parametrize(
    ("stops", "travel", "words", "sound"),
    [
        ("id,y,x|d,52.2,5.5|a,52.24,5.51", None, '"x=lon"', ("52.2", "2")),
        ("id,x,y,window|d,0,0,|a,3,4,830-1200", None, '"window=window (clock)"', ("830", "487")),
        ("id,x,y,open,close|d,0,0,,|a,3,4,8,12", None, '"open=open (clock)"', ("8,12", "80,170")),
        (TOWN + "|Farm,5.6,52.3", None, "'Farm' lies far", ("5.6,52.3", "52.3,5.6")),
        (TOWN, "from,to,km|d,a,6|d,b,2|a,b,11", "from 'd' to 'b'", ("b,2|", "b,12|")),
        (TOWN, "from,to,km|d,a,6|d,b,900|a,b,11", "is 900", ("900", "12")),
        (TIMED_TOWN, "from,to,time|d,a,0.2|d,b,0.3|a,b,0.3", "unit wrong", (",0.", ",1")),
        ("id,x,y|Depot A,0,0|Depot B,3,4", None, "'Depot B' is taken", ("Depot B", "B")),
        ("id,x,y,Date|d,0,0,2026-03-24|a,3,4,2026-03-25", None, "Unchecked: 'Date'", ("25", "24")),
        ("id,x,y,Weight (t)|d,0,0,0|a,3,4,0.4", None, "capacity's unit", ("0.4", "400")),
    ],
)
def test_what_is_probably_wrong_is_said(read, stops, travel, words, sound):
    assert words in said(read(stops, travel=travel, placed=True))
    repaired = read(stops.replace(*sound), travel=travel and travel.replace(*sound), placed=True)
    assert words not in said(repaired)


def test_bare_windows_can_be_read_as_clock_times(read):
    instance = read("id,window|d,|a,830-1200|b,8-12", columns={"window": "window (clock)"})
    assert instance.window[1:].tolist() == [[510, 720], [480, 720]]


def test_totals_are_left_out_but_not_a_customer_of_that_name(read):
    stops = "id,kg,x,y|d,0,0,0|Total,5,1,1|Subtotal,5,,|b,6,2,2|Total (2 stops),11,,"
    assert read(stops, placed=True).ids == ("d", "Total", "b")
    assert read("id,kg,x,y|d,0,1,2|a,5,2,3|Sum,5,3,5", placed=True).ids == ("d", "a")


def test_a_stop_that_has_roads_is_no_total(read):
    assert "Total" in read("id|d|a|Total", travel="from,to,time|d,Total,1|a,Total,2|d,a,3").ids


@pytest.mark.parametrize(
    ("stops", "vehicles", "words"),
    [
        ("id,Vehicle|d,|a,lory|b,", "id,capacity|van,9|lorry,9", "did you mean 'lorry'"),
        ("id,close|d,2026-03-24T09:00Z|a,2026-03-24T09:00+01:00|b,", None, "another zone"),
        ("id|d|a|b", "capacity,Shift|9,6:00-9:00; 14:00-18:00", "more than one shift"),
        ("id,kg|d,0|a,5|b,2 pallets", None, "is in pallets, which the demand cannot be"),
    ],
)
def test_cells_that_cannot_be_meant(read, stops, vehicles, words):
    with pytest.raises(fv.InputError, match=words):
        read(stops, vehicles)


def test_units_that_go_without_saying(read):
    instance = read(
        "id,Heure de fin,lat,lon|d,1200,52.2,5.5|a,600,52.3,5.5",
        "capacity,Wage,Shift length,Max miles|9,30,8,10",
        placed=True,
    )
    (vehicle,) = instance.vehicles
    assert (vehicle.time_cost, vehicle.max_duration, vehicle.max_distance) == (0.5, 480, 16.09344)
    assert instance.window[1, 1] == 600


def test_an_end_alone_makes_a_second_depot(read):
    (vehicle,) = read("id|Yard|a|Home", "capacity,End depot|9,Home").vehicles
    assert (vehicle.start, vehicle.end) == ("Yard", "Home")


def test_an_empty_price_is_not_guessed(read):
    with pytest.raises(fv.InputError, match=r"row 3, column B \(Cost per km\).*needs a cost"):
        read("id|d|a|b", "capacity,Cost per km|9,0.4|9,")


@pytest.mark.parametrize("table", ["1,1,#N/A", "#REF!,1,a", "1,#VALUE!,a"])
def test_error_cells_in_a_plan_table(read, file, table):
    with pytest.raises(fv.InputError, match="error left by a formula"):
        fv.read_plan(file("plan.csv", f"route,order,id\n{table}\n"), read("id|d|a|b"))
