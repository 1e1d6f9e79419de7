"""The routes of vroom-express, on a running server."""

import importlib.metadata  # noqa: F401  # openrouteservice uses it without importing it
import json

import openrouteservice
import polyline
import pytest
from openrouteservice.optimization import Job, Shipment, ShipmentStep, Vehicle
from servers import COMPILING, grid_roads, served
from vroom_problems import drawn_problem, judged
from vrooms import on_a_line


@pytest.fixture(scope="module")
def server():
    with (
        grid_roads() as roads,
        served("--roads", roads, "--max-stops", 30, "--max-body", 0.5) as client,
    ):
        yield client


@pytest.fixture
def ors(server):
    address = str(server.base_url).rstrip("/")
    return openrouteservice.Client(base_url=address, timeout=COMPILING, retry_timeout=COMPILING)


def test_health_is_empty(server):
    response = server.get("/health")
    assert (response.status_code, response.content) == (200, b"")


@pytest.mark.parametrize("path", ["/", "/optimization"])
def test_plan_mode_agrees_with_an_answer(server, path):
    problem = drawn_problem(len(path), 20)
    response = server.post(path, json=problem)
    answer = response.json()
    verdict = judged(problem, answer)["summary"]
    assert (response.status_code, answer["code"], verdict["violations"]) == (200, 0, [])
    assert verdict["cost"] == answer["summary"]["cost"] > 0


def test_an_unassigned_task_is_no_error(server):
    response = server.post("/", json=on_a_line({"skills": [1]}))
    assert (response.status_code, response.json()["summary"]["unassigned"]) == (200, 1)


def test_the_options_add_a_spread(server):
    options = {"spread": [1, 1, 2], "alpha": 0.6, "t": 1, "x": 0, "l": 0.05, "g": None}
    answer = server.post("/", json=on_a_line({"time_windows": [[0, 150]]}, options=options)).json()
    assert answer["routes"][0]["steps"][1]["credibility"] == 0.75


def test_a_client_of_openrouteservice_gets_roads_and_geometry(ors):
    van = Vehicle(1, start=[5.0, 52.0], capacity=[4])
    jobs = [Job(1, [5.02, 52.01], amount=[1], service=60)]
    parcel = Shipment(ShipmentStep(1, [5.03, 52.02]), ShipmentStep(1, [5.04, 52.04]), [2], [], 0)
    (route,) = ors.optimization(jobs, [van], [parcel], geometry=True)["routes"]
    assert [step["type"] for step in route["steps"]] == [
        "start",
        "job",
        "pickup",
        "delivery",
        "end",
    ]
    assert (route["cost"], route["duration"], route["distance"]) == (800, 800, 8_000)
    line = polyline.decode(route["geometry"])
    assert (line[:3], line[-1]) == ([(52, 5), (52, 5.02), (52.01, 5.02)], (52.04, 5.04))


def test_a_route_with_an_open_start_is_drawn_from_its_first_task(ors):
    jobs = [Job(1, [5.01, 52.0]), Job(2, [5.05, 52.0])]
    (route,) = ors.optimization(jobs, [Vehicle(1, end=[5.0, 52.0])], geometry=True)["routes"]
    assert polyline.decode(route["geometry"]) == [(52, 5.05), (52, 5.01), (52, 5)]


def test_that_client_may_bring_its_matrix(ors):
    van = Vehicle(1, start_index=0, end_index=0)
    answer = ors.optimization([Job(1, location_index=1)], [van], matrix=[[0, 7], [9, 0]])
    assert answer["summary"]["cost"] == 16


def test_that_client_sees_an_error(ors):
    cyclist = Vehicle(1, "cycling-road", start=[5.0, 52.0])
    with pytest.raises(openrouteservice.exceptions.ApiError, match="'cycling-road'"):
        ors.optimization([Job(1, [5.01, 52.0])], [cyclist])


MANY = [{"id": k, "location_index": 1} for k in range(31)]


@pytest.mark.parametrize(
    ("body", "status", "code", "words"),
    [
        (b"", 400, 2, "cut short"),
        (b'{"vehicles": [', 400, 2, "cut short"),
        (b"[]", 400, 2, "not an object"),
        (b'{"\xff": 1}', 400, 2, "UTF-8"),
        (b"[" * 100_000, 400, 2, "not an object"),
        (b'{"vehicles": ' + b"[" * 100_000, 400, 2, "nested too deeply"),
        ({"jobs": []}, 400, 2, "vehicles is missing"),
        (on_a_line(), 400, 2, "neither jobs nor shipments"),
        (on_a_line({"service": -1}), 400, 2, "job 1: service is -1"),
        (on_a_line({}, options={"c": True}), 400, 2, "plan mode"),
        (on_a_line({}) | {"jobs": MANY}, 413, 4, "31 stops"),
        (on_a_line({}) | {"shipments": [{}] * 15}, 413, 4, "31 stops"),
        (on_a_line({}) | {"vehicles": [{}] * 201}, 413, 4, "201 vehicles"),
        (on_a_line({}, options={"l": 301}), 413, 4, "options.l is 301"),
        (b" " * 600_000, 413, 4, "0.5 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_has_its_status_and_its_code(server, body, status, code, words):
    response = server.post("/", content=body if isinstance(body, bytes) else json.dumps(body))
    assert (response.status_code, response.json()["code"]) == (status, code)
    assert words in response.json()["error"]


def test_a_body_of_no_stated_length_is_limited_too(server):
    assert server.post("/", content=(b" " * 100_000 for _ in range(6))).status_code == 413


def test_a_missing_or_failing_map_is_a_routing_error():
    problem = {
        "vehicles": [{"id": 1, "start": [5, 52]}],
        "jobs": [{"id": 1, "location": [5.1, 52]}],
    }
    with grid_roads() as gone:
        pass
    for options, words in (([], "--roads MAP"), (["--roads", gone], "cannot be reached")):
        with served(*options) as server:
            response = server.post("/", json=problem)
        assert (response.status_code, response.json()["code"]) == (500, 3)
        assert words in response.json()["error"]
