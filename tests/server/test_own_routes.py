"""Our own routes and their jobs, on a running server."""

import json

import pytest
from builders import wait_until
from servers import grid_roads, instance_json, served

import fvrptw_fast as fv

BAKERY = fv.example("bakery")
EFFORT = {"iterations": 2_000, "seed": 3}


@pytest.fixture(scope="module")
def server():
    with grid_roads() as roads, served("--roads", roads, "--max-stops", 30) as client:
        yield client


@pytest.fixture(scope="module")
def bakery(tmp_path_factory):
    return instance_json(BAKERY, tmp_path_factory.mktemp("bakery"))


@pytest.fixture(scope="module")
def plan(server, bakery):
    return server.post("/v1/solve", json={"instance": bakery, **EFFORT}).json()


def stops_of(plan):
    return [[stop["customer"] for stop in route["stops"]] for route in plan["routes"]]


def test_solve_gives_the_librarys_plan(plan, file):
    expected = fv.solve(BAKERY, **EFFORT).plan
    assert fv.read_plan(file("plan.json", json.dumps(plan)), BAKERY).routes == expected.routes
    assert plan["verdict"] == "The plan serves everyone and holds at alpha 0.9."


def test_check_judges_an_edited_plan(server, bakery, plan):
    backwards = {"routes": [{"stops": stops[::-1]} for stops in stops_of(plan)]}
    judged = server.post("/v1/check", json={"instance": bakery, "plan": backwards}).json()
    assert (judged["feasible"], judged["violations"][0]["constraint"]) == (False, "window")
    assert server.post("/v1/check", json={"instance": bakery, "plan": plan}).json()["feasible"]


def test_simulate_gives_the_librarys_figures(server, bakery, plan):
    request = {"instance": bakery, "plan": plan, "days": 500, "correlation": 1}
    expected = fv.simulate(fv.solve(BAKERY, **EFFORT), days=500, correlation=1)
    assert server.post("/v1/simulate", json=request).json()["days_on_time"] == expected.days_on_time


def test_replan_keeps_what_is_done(server, bakery, plan):
    first = stops_of(plan)[0][0]
    request = {"instance": bakery, "plan": plan, "now": "07:30", "statuses": {first: "failed"}}
    later = server.post("/v1/replan", json=request).json()
    assert (later["past"]["now"], later["routes"][0]["stops"][0]["status"]) == (450, "failed")


def test_the_servers_roads_serve_only_an_instance_without_its_own(server):
    instance = {
        "format": "fvrptw-instance/1",
        "depot": {"lat": 52, "lon": 5},
        "customers": [{"id": "inn", "lat": 52.01, "lon": 5.02}],
        "vehicles": [{"capacity": 1}],
    }
    routed = server.post("/v1/solve", json={"instance": instance, **EFFORT}).json()
    assert routed["cost"] == pytest.approx(6)
    assert any("free-flowing" in notice for notice in routed["notices"])
    given = instance | {"distance": [[0, 1], [1, 0]]}
    own = server.post("/v1/solve", json={"instance": given, **EFFORT}).json()
    assert (own["cost"], own["read_options"]) == (2, {})


def test_a_job_shows_progress_and_gives_its_best_plan_when_stopped(server, bakery):
    started = server.post("/v1/jobs/solve", json={"instance": bakery, "time_limit": 300})
    address = started.headers["location"]
    assert started.status_code == 202
    wait_until(lambda: server.get(address, params={"wait": 0.1}).json()["progress"], 600)
    running = server.get(address).json()
    assert (running["status"], running["progress"]["cost"] > 0) == ("running", True)
    stopped = server.post(f"{address}/stop").json()
    assert (stopped["status"], stopped["progress"]["done"]) == ("done", 1)
    assert stopped["stopped"] and stopped["result"]["feasible"]
    assert server.get(address).json() == stopped
    assert server.delete(address).status_code == 204
    assert server.get(address).status_code == 404


def test_a_job_of_replan_can_be_stopped_at_once(server, bakery, plan):
    request = {"instance": bakery, "plan": plan, "now": "07:30", "time_limit": 300}
    address = server.post("/v1/jobs/replan", json=request).headers["location"]
    server.post(f"{address}/stop")
    wait_until(lambda: server.get(address, params={"wait": 1}).json()["status"] == "done", 200)
    assert server.get(address).json()["result"]["feasible"]


def test_a_job_with_bad_input_fails_with_its_error(server, bakery):
    job = server.post("/v1/jobs/solve", json={"instance": bakery, "alpha": 7}).json()
    failed = server.get(f"/v1/jobs/{job['id']}", params={"wait": 20}).json()
    assert (failed["status"], failed["code"]) == ("failed", 2)
    assert failed["error"].startswith('"alpha" is 7')


def test_a_job_is_found_only_by_its_secret(server, bakery):
    job = server.post("/v1/jobs/solve", json={"instance": bakery, **EFFORT}).json()
    assert len(job["id"]) >= 32
    for path in ("/v1/jobs", "/v1/jobs/", "/v1/jobs/1", f"/v1/jobs/{job['id'][:-1]}"):
        assert server.get(path).status_code == 404


@pytest.mark.parametrize(
    ("route", "members", "status", "words"),
    [
        ("solve", {"instance": None}, 400, "instance is missing"),
        ("solve", {"instance": {"customers": []}}, 400, "instance: format is missing"),
        ("solve", {"time_limt": 1}, 400, "did you mean 'time_limit'"),
        ("solve", {"time_limit": "1"}, 400, "give a number"),
        ("solve", {"time_limit": 301}, 413, "--max-time"),
        ("solve", {"restarts": 10**9}, 413, "ask for fewer"),
        ("solve", {"instance": {"customers": [{}] * 31}}, 413, "31 stops"),
        ("check", {"plan": {"routes": [{"stops": ["nobody"]}]}}, 400, "plan: route 1"),
        ("check", {"plan": {"format": "other"}}, 400, "plan: format is 'other'"),
        ("simulate", {"plan": {"routes": []}, "days": 10**9}, 413, "ask for fewer"),
        ("replan", {"plan": {"routes": []}, "now": "soon"}, 400, "is not a time"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_error(server, bakery, route, members, status, words):
    response = server.post(f"/v1/{route}", json={"instance": bakery} | members)
    assert response.status_code == status
    assert words in response.json()["error"]


def test_no_request_names_a_file(server, bakery, plan, tmp_path):
    fv.write(fv.solve(BAKERY, **EFFORT), path := tmp_path / "plan.json")
    for route, members in (
        ("solve", {"instance": "bakery"}),
        ("solve", {"initial": str(path)}),
        ("solve", {"roads": str(path)}),
        ("solve", {"trips": str(path)}),
        ("solve", {"instance": bakery | {"roads": str(path)}}),
        ("check", {"plan": str(path)}),
        ("replan", {"plan": str(path), "now": "07:30"}),
    ):
        assert server.post(f"/v1/{route}", json={"instance": bakery} | members).status_code == 400
    recorded = plan | {"run": {"read_options": {"trips": str(tmp_path / "none.csv")}}}
    judged = server.post("/v1/check", json={"instance": bakery, "plan": recorded}).json()
    assert judged["verdict"].endswith("--trips 'none.csv', and is judged here without it.")


def test_openapi_describes_every_route(server):
    paths = server.get("/openapi.json").json()["paths"]
    own = {
        "solve",
        "check",
        "simulate",
        "replan",
        "jobs/solve",
        "jobs/replan",
        "jobs/{job_id}",
        "jobs/{job_id}/stop",
    }
    assert set(paths) == {
        "/",
        "/optimization",
        "/vroom/v0",
        "/health",
        *(f"/v1/{name}" for name in own),
    }
    schema = paths["/v1/replan"]["post"]["requestBody"]["content"]["application/json"]["schema"]
    assert schema["required"] == ["instance", "plan", "now"]
    assert server.get("/docs").status_code == 404  # which would load scripts from the network
    assert server.get("/v1/jobs/1", params={"wait": "long"}).json()["error"].startswith("wait: ")
