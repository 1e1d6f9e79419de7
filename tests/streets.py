"""A made-up town as an OpenStreetMap file: a grid with one one-way street, and an island."""

import math
import os
from importlib.util import find_spec

import pytest

BLOCK = 0.2  # km
ONE_WAY = 2  # the row that may be driven only eastwards
ISLAND = -6  # the row of a street that joins no other

# Where they are required, their absence must fail the tests rather than skip them.
HAS_BINDINGS = bool(find_spec("osrm") or os.environ.get("REQUIRE_ROADS"))
needs_bindings = pytest.mark.skipif(not HAS_BINDINGS, reason="osrm-bindings needs Python 3.12")


def place(row, column):
    """Latitude and longitude."""
    degrees = BLOCK / 111.2
    return round(52 + row * degrees, 6), round(5 + column * degrees / math.cos(math.radians(52)), 6)


def town(side):
    """From 17 streets a side, OSRM counts the grid as mainland and moves islanders there."""
    streets = [[(row, column) for column in range(side)] for row in range(side)]
    streets += [[(row, column) for row in range(side)] for column in range(side)]
    streets.append([(ISLAND, column) for column in range(3)])
    corners = sorted({corner for street in streets for corner in street})
    numbers = {corner: number for number, corner in enumerate(corners, 1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for corner, number in numbers.items():
        lines.append('<node id="{}" lat="{}" lon="{}"/>'.format(number, *place(*corner)))
    for index, street in enumerate(streets):
        lines.append(f'<way id="{index + 1}">')
        lines += [f'<nd ref="{numbers[corner]}"/>' for corner in street]
        lines += ['<tag k="oneway" v="yes"/>'] * (index == ONE_WAY)
        lines.append('<tag k="highway" v="residential"/></way>')
    return "\n".join([*lines, "</osm>"])


def stops_table(stops):
    """From a row and a column for each id."""
    rows = ["{},{},{}\n".format(name, *place(*corner)) for name, corner in stops.items()]
    return "id,lat,lon\n" + "".join(rows)
