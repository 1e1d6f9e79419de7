"""A planner's day, with all that crowds a page: two depots, pickups and nine own columns."""

import csv
import random
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import fvrptw_fast as fv

NOTE = "Use the back door behind the blue containers and never leave goods outside"
OWN = {
    "Contact": "Reception, second floor",
    "Phone": "+31 6 0000 0000",
    "Street": "Long Harbour Embankment 128",
    "Postcode": "3811 AB",
    "Town": "Northbridge",
    "Order reference": "PO-" + "0123456789" * 6,
    "Gate code": "4711#",
    "Account": "Wholesale",
    "Delivery instructions": NOTE,
}
VEHICLES = """id,count,capacity kg,start,end,loading,Driver
truck,1,9000,South depot,South depot,30,Ada
van,500,7000,North depot,North depot,20,
"""


@cache
def delivery_day(stops, *, unserved=7, stops_a_route=9, alpha=0.9):
    """The last stops are in no route, and each route keeps to a strip of the town."""
    rng = random.Random(stops)
    header = ["id", "type", "lat", "lon", "demand kg", "pickup kg", "open", "close", "service"]
    rows = [
        [*header, *OWN],
        ["North depot", "depot", 52.26, 5.45, 0, 0, "06:00", "23:00", 0],
        ["South depot", "depot", 52.14, 5.58, 0, 0, "06:00", "23:00", 0],
    ]
    for k in range(stops):
        where = [round(rng.uniform(52.1, 52.3), 4), round(rng.uniform(5.37, 5.66), 4)]
        rows.append([f"Corner shop {k}.", "", *where, 17, 3, "08:00", "20:00", 12, *OWN.values()])
    with tempfile.TemporaryDirectory() as name:
        with Path(name, "stops.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        Path(name, "vehicles.csv").write_text(VEHICLES)
        instance = fv.read(
            Path(name, "stops.csv"), vehicles=Path(name, "vehicles.csv"), spread=(0.8, 1, 1.6)
        )
    served = sorted(range(2, 2 + stops - unserved), key=lambda node: instance.coordinates[node, 1])
    routes = [served[k : k + stops_a_route] for k in range(0, len(served), stops_a_route)]
    entries = [
        {
            "vehicle": "van" if k else "truck",
            "stops": [{"customer": instance.ids[n]} for n in route],
        }
        for k, route in enumerate(routes)
    ]
    return fv.evaluate(replace(instance, date="2026-12-24"), {"routes": entries}, alpha=alpha)
