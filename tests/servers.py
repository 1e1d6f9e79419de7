"""Runs `fvrptw serve` on loopback, and a stand-in for OSRM."""

import json
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import httpx
from builders import COMMAND, hear_ctrl_c

import fvrptw_fast as fv

COMPILING = 600  # seconds, for which the first request may have to wait


@contextmanager
def served(*options):
    """Gives a client for a new server. The client's `process` is the server's."""
    command = [*COMMAND, "serve", "--port", "0", *map(str, options)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c
    ) as process:
        try:
            address = process.stdout.readline().split()[-1]
            with httpx.Client(base_url=address, timeout=COMPILING, trust_env=False) as client:
                client.process = process
                yield client
        finally:
            process.terminate()


def instance_json(instance, folder):
    fv.write(instance, folder / "instance.json")
    return json.loads((folder / "instance.json").read_text())


class _Osrm(BaseHTTPRequestHandler):
    """Roads run east and then north, at 100 km and 10,000 s for each degree."""

    def do_GET(self):
        url = urlsplit(self.path)
        points = [tuple(map(float, each.split(","))) for each in url.path.split("/")[-1].split(";")]
        query = {key: values[0].split(";") for key, values in parse_qs(url.query).items()}
        if "/table/" in url.path:
            sources, targets = (
                [points[int(k)] for k in query[key]] for key in ("sources", "destinations")
            )
            degrees = [[abs(a[0] - b[0]) + abs(a[1] - b[1]) for b in targets] for a in sources]
            answer = {
                "durations": [[10_000 * way for way in row] for row in degrees],
                "distances": [[100_000 * way for way in row] for row in degrees],
                "sources": [{"distance": 0}] * len(sources),
            }
        else:
            lines = ([a, (b[0], a[1]), b] for a, b in pairwise(points))
            legs = [{"steps": [{"geometry": {"coordinates": line}}]} for line in lines]
            answer = {"routes": [{"legs": legs}]}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"code": "Ok", **answer}).encode())

    def log_message(self, *_):
        """Keeps standard error clear."""


@contextmanager
def grid_roads():
    """Gives the address of the stand-in."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Osrm) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{listener.server_port}"
        finally:
            listener.shutdown()
