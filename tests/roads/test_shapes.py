"""Routes are drawn along the streets of the town."""

import json
import re
from itertools import pairwise

import numpy as np
import pytest
from streets import ISLAND, ONE_WAY, needs_bindings, place, stops_table

import fvrptw_fast as fv
from fvrptw_fast.model.geometry import great_circle

pytestmark = needs_bindings
STOPS = {"depot": (0, 0.5), "west": (ONE_WAY, 1.25), "east": (ONE_WAY, 1.75), "north": (5, 4.5)}


@pytest.fixture
def drawn(file, tmp_path):
    """A plan of one route, and its line as rows of (lat, lon)."""

    def draw(roads, stops):
        instance = fv.read(file("stops.csv", stops_table(stops)), roads=roads)
        plan = fv.evaluate(instance, [range(len(stops) - 1, 0, -1)])
        fv.write(plan, tmp_path / "plan.geojson")
        route = json.loads((tmp_path / "plan.geojson").read_bytes())["features"][0]
        return plan, np.array(route["geometry"]["coordinates"])[:, ::-1]

    return draw


def length(line):
    return great_circle(line[:-1], line[1:]).sum()


def test_the_line_is_the_way_that_was_costed(drawn, roads):
    plan, line = drawn(roads, STOPS)
    assert length(line) == pytest.approx(plan.distance, rel=0.005)
    assert (np.abs(np.diff(line, axis=0)).min(axis=1) < 3e-6).all()  # never across a block
    on_the_one_way = np.abs(line[:, 0] - place(ONE_WAY, 0)[0]) < 1e-5
    assert (np.diff(line[:, 1])[on_the_one_way[1:] & on_the_one_way[:-1]] > -3e-6).all()


def test_the_page_draws_along_the_streets_and_credits_them(drawn, roads, tmp_path):
    plan, _ = drawn(roads, STOPS)
    fv.write(plan, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text("utf-8")
    ways = " ".join(re.findall(r'class="way \w+" d="M([^"]+)"', page))
    line = np.array([point.split(",") for point in ways.split()], float)
    assert len(line) > 10
    assert (np.abs(np.diff(line, axis=0)).min(axis=1) < 1).all()
    assert "© OpenStreetMap contributors" in page
    assert "free-flowing" in page
    assert "are estimates" not in page


def test_a_long_route_is_asked_for_in_parts(drawn, serve):
    stops = {f"s{k}": (k % 17, k // 17 + 0.5) for k in range(70)}
    with serve("--max-viaroute-size", "7") as address:
        plan, line = drawn(address, stops)
    assert length(line) == pytest.approx(plan.distance, rel=0.005)


def test_only_the_legs_without_a_road_are_straight(drawn, roads):
    _, line = drawn(roads, STOPS | {"isle": (ISLAND, 1), "last": (1, 3.5)})
    slanted = [(a, b) for a, b in pairwise(map(tuple, line)) if min(abs(np.subtract(a, b))) > 1e-5]
    isle = place(ISLAND, 1)
    assert slanted == [(place(1, 3.5), isle), (isle, place(*STOPS["north"]))]


def test_a_map_that_is_gone_costs_the_shapes_but_not_the_file(file, town_map, tmp_path):
    copy = file("copy.osm", town_map.read_bytes())
    plan = fv.evaluate(fv.read(file("stops.csv", stops_table(STOPS)), roads=copy), [[1, 2, 3]])
    copy.unlink()
    with pytest.raises(fv.InputError, match=r"straight lines in place of roads: .*copy\.osm"):
        fv.write(plan, tmp_path / "plan.geojson")
    route = json.loads((tmp_path / "plan.geojson").read_bytes())["features"][0]
    assert len(route["geometry"]["coordinates"]) == 5
