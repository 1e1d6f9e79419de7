"""A server's calls on the roads of a map file."""

import json
from base64 import b64encode

import numpy as np
import polyline
import pytest
from streets import BLOCK, needs_bindings, place, stops_table

from fvrptw_fast.api.hosted.calls import Progress
from fvrptw_fast.api.hosted.desk import CALLS
from fvrptw_fast.api.hosted.vroom import VROOM
from fvrptw_fast.cli.arguments import parse
from fvrptw_fast.cli.serve import settings_of
from fvrptw_fast.model.geometry import great_circle
from fvrptw_fast.roads import map_file

pytestmark = needs_bindings


@pytest.fixture
def ask(town_map, monkeypatch):
    """Makes a call as a server does that was started in the map's folder."""
    monkeypatch.chdir(town_map.parent)
    host = settings_of(parse(["serve", "--roads", town_map.name])).host

    def answer(call, request):
        with host.in_force():
            return json.loads(call.answer(host, json.dumps(request).encode(), Progress()))

    return answer


def test_the_geometry_is_as_long_as_the_distance_and_the_map_is_loaded_once(ask, monkeypatch):
    depot, shop = (place(*corner)[::-1] for corner in ((0, 0), (4, 5)))
    problem = {"vehicles": [{"id": 1, "start": depot}], "jobs": [{"id": 1, "location": shop}]}
    (route,) = ask(VROOM, problem | {"options": {"g": True}})["routes"]
    line = np.array(polyline.decode(route["geometry"]))
    assert route["distance"] == pytest.approx(9_000 * BLOCK, rel=0.01)
    assert 1_000 * great_circle(line[:-1], line[1:]).sum() == pytest.approx(
        route["distance"], rel=0.01
    )
    monkeypatch.delattr(map_file, "MapFile")
    assert ask(VROOM, problem)["routes"][0]["duration"] == route["duration"]


def test_the_page_plans_on_the_map_and_tells_nobody_its_folder(ask, town_map):
    table = stops_table({"depot": (0, 0), "shop": (4, 5)}).encode()
    view = ask(
        CALLS["solve"],
        {"source": {"files": [{"name": "day.csv", "data": b64encode(table).decode()}]}},
    )
    assert view["plan"]["distance"] == pytest.approx(18 * BLOCK, rel=0.01)
    assert str(town_map.parent) not in json.dumps(view)
