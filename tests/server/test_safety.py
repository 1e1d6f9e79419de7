"""Who may use a server, its queue, and what becomes of work that nobody waits for."""

import asyncio
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import httpx
import psutil
import pytest
from builders import wait_until
from servers import instance_json, served
from vrooms import on_a_line

import fvrptw_fast as fv
from fvrptw_fast.cli.arguments import parse
from fvrptw_fast.cli.serve import settings_of
from fvrptw_fast.server import jobs
from fvrptw_fast.server.app import application
from fvrptw_fast.server.pool import Task
from fvrptw_fast.server.refusals import Refusal

SITE = "https://dispatch.example"


def response_of(options, path="/openapi.json", method="GET", **headers):
    """Asks an application that listens nowhere."""
    transport = httpx.ASGITransport(application(settings_of(parse(["serve", *options]))))
    client = httpx.AsyncClient(transport=transport, base_url="http://localhost:3000")
    return asyncio.run(client.request(method, path, headers=headers))


def status_of(*arguments, **headers):
    return response_of(*arguments, **headers).status_code


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("127.0.0.1:3000", 200),
        ("[::1]:3000", 200),
        ("LocalHost", 200),
        ("", 403),
        ("[", 403),
        ("stranger.example", 403),
        ("localhost.stranger.example", 403),
        ("192.0.2.1", 403),
    ],
)
def test_the_host_must_be_its_own(host, status):
    assert status_of([], host=host) == status_of([], "/", host=host) == status


def test_on_another_address_it_goes_by_any_number_but_by_no_strangers_name():
    options = ["--host", "192.0.2.1", "--token", "s3cret", "--allow-origin", SITE]
    for host, status in (
        ("192.0.2.7:80", 200),
        ("dispatch.example", 200),
        ("stranger.example", 403),
    ):
        assert status_of(options, "/health", host=host) == status


@pytest.mark.parametrize(
    ("origin", "status"),
    [("http://localhost:3000", 200), ("http://localhost:8080", 403), ("null", 403), (SITE, 403)],
)
def test_another_page_may_not_use_it(origin, status):
    assert status_of([], origin=origin) == status
    assert status_of([], "/", "POST", origin=origin) == (400 if status == 200 else 403)


def test_an_allowed_origin_gets_its_headers():
    options = ["--allow-origin", SITE + "/", "--token", "s3cret"]
    asking = {
        "access-control-request-method": "POST",
        "access-control-request-headers": "authorization",
    }
    assert status_of(options, "/", "OPTIONS", origin=SITE, **asking) == 200
    assert (
        response_of(options, "/health", origin=SITE).headers["access-control-allow-origin"] == SITE
    )
    refused = response_of(options, "/health", origin="https://stranger.example")
    assert (refused.status_code, "access-control-allow-origin" in refused.headers) == (403, False)


def test_a_token_guards_all_but_the_health_and_the_pages_own_files(monkeypatch):
    monkeypatch.setenv("FVRPTW_TOKEN", "s3cret")
    for path in ("/", "/optimization", "/v1/solve", "/page/inspect", "/v1/jobs/1/stop"):
        assert (
            status_of([], path, "POST")
            == status_of([], path, "POST", authorization="Bearer s3")
            == 401
        )
    assert status_of([]) == 401
    assert (
        status_of([], authorization="Bearer s3cret") == status_of([], authorization="s3cret") == 200
    )
    assert [status_of([], path) for path in ("/", "/health", "/static/planner.js")] == [200] * 3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--host", "192.0.2.1"], "needs a token"),
        (["--token", ""], "the token"),
        (["--allow-origin", "*"], "one site"),
        (["--port", "70000"], "the limit is 65,535"),
        (["--max-time", "0"], "above 0"),
        (["--roads", "none.osm"], "no such file"),
        (["--traffic", "1.2"], "--roads"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_option_starts_nothing(cli, options, words):
    ran = cli("serve", *options)
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err or "Python 3.12" in ran.err


def test_a_port_that_is_taken_is_one_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = cli("serve", "--port", taken.getsockname()[1])
    assert (ran.status, "already in use" in ran.err) == (2, True)


@pytest.fixture(scope="module")
def narrow():
    """A server with one worker, and room for one more request."""
    with served("--workers", 1, "--max-queue", 1) as client:
        yield client


@pytest.fixture
def long_search(tmp_path):
    return {"instance": instance_json(fv.example(), tmp_path), "time_limit": 300}


def admitted(server, path, request):
    """The first response that is not the one for a full queue."""
    while (response := server.post(path, json=request)).status_code == 429:
        time.sleep(0.05)
    return response


def started(server, request):
    """The address of a job that is searching."""
    address = admitted(server, "/v1/jobs/solve", request).headers["location"]
    wait_until(lambda: server.get(address, params={"wait": 0.05}).json()["progress"], 600)
    return address


def workers_of(server):
    children = psutil.Process(server.process.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def test_it_listens_on_loopback_alone(narrow):
    sockets = psutil.Process(narrow.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_full_queue_refuses_a_search_and_nothing_else(narrow, long_search):
    running = started(narrow, long_search)
    waiting = narrow.post("/v1/jobs/solve", json=long_search)
    refused = narrow.post("/", json=on_a_line({}))
    assert (refused.status_code, refused.headers["retry-after"]) == (429, "5")
    assert narrow.get("/health").status_code == 200
    check = {"instance": long_search["instance"], "plan": {"routes": []}}
    assert narrow.post("/v1/check", json=check).status_code == 200
    for address in (waiting.headers["location"], running):
        narrow.delete(address)
    wait_until(lambda: narrow.post("/", json=on_a_line({})).status_code == 200)


def test_a_client_that_goes_away_frees_its_worker(narrow, long_search):
    narrow.delete(started(narrow, long_search))
    wait_until(lambda: narrow.post("/", json=on_a_line({})).status_code == 200)
    for _ in range(3):  # which would fill the worker and the queue for five minutes
        with suppress(httpx.ReadTimeout):
            narrow.post("/v1/solve", json=long_search, timeout=0.7)
    wait_until(lambda: narrow.post("/", json=on_a_line({}), timeout=100).status_code == 200, 100)


def test_a_worker_that_dies_fails_one_request_and_is_replaced(narrow, long_search):
    address = started(narrow, long_search)
    for worker in workers_of(narrow):
        worker.kill()
    failed = narrow.get(address, params={"wait": 20}).json()
    assert (failed["status"], failed["code"]) == ("failed", 1)
    assert narrow.post("/", json=on_a_line({})).json()["summary"]["cost"] == 200


def test_the_limit_ends_a_search_of_steps_and_the_workers_end_with_the_server(long_search):
    with served("--max-time", 0.2) as server:
        endless = {"instance": long_search["instance"], "iterations": 10**12}
        assert server.post("/v1/solve", json=endless).json()["feasible"]
        workers = workers_of(server)
    assert workers
    assert psutil.wait_procs(workers, 60)[1] == []


def test_a_request_waits_for_the_warm_up_and_gets_an_answer_at_ctrl_c(long_search, capfd):
    with served("--workers", 1, "--max-queue", 0) as server, ThreadPoolExecutor() as pool:
        assert server.post("/", json=on_a_line({})).status_code == 200
        open_request = pool.submit(admitted, server, "/v1/solve", long_search)
        wait_until(lambda: server.post("/", content=b"").status_code == 429)
        server.process.send_signal(signal.SIGINT)
        assert open_request.result().status_code == 503
        assert server.process.wait() == 130
    assert capfd.readouterr().err == "Note: Interrupted.\n"


@pytest.fixture
def kept(monkeypatch):
    """Jobs with a clock that the test moves."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(jobs, "time", SimpleNamespace(monotonic=lambda: clock.now))
    store = jobs.Jobs()

    def add(answer=None):
        task = Task()
        task.future.set_running_or_notify_cancel()
        if answer:
            task.future.set_result(answer)
        return store.add(task)

    def after(seconds):
        clock.now += seconds
        store.tidy()

    return SimpleNamespace(add=add, after=after, get=store.get)


def test_a_job_that_nobody_asks_about_is_stopped_and_later_dropped(kept):
    watched, forsaken = kept.add(), kept.add()
    kept.after(jobs.STOPPED_AFTER - 1)
    kept.get(watched.id)
    kept.after(2)
    assert [job.task.stop_wanted.is_set() for job in (watched, forsaken)] == [False, True]
    forsaken.task.future.set_result(b"{}")
    kept.after(jobs.DROPPED_AFTER)
    with pytest.raises(Refusal):
        kept.get(forsaken.id)


@pytest.mark.parametrize(("limit", "value"), [("MOST_KEPT", 2), ("MOST_KEPT_BYTES", 5)])
def test_the_oldest_answers_make_room(kept, monkeypatch, limit, value):
    monkeypatch.setattr(jobs, limit, value)
    added = []
    for _ in range(3):
        added.append(kept.add(b"{}"))
        kept.after(1)
    assert [kept.get(job.id) for job in added[1:]] == added[1:]
    with pytest.raises(Refusal):
        kept.get(added[0].id)
