import hashlib
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from builders import wait_until
from streets import place, town

import fvrptw_fast as fv


@pytest.fixture(scope="package")
def town_map(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.osm"
    path.write_text(town(18))
    return path


@pytest.fixture(scope="package")
def serve(town_map, graph_cache):
    """Runs osrm-routed on the town's graph."""
    import osrm

    stops = town_map.with_name("depot.csv")
    stops.write_text("id,lat,lon\ndepot,{},{}\n".format(*place(0, 0)))
    fv.read(stops, roads=town_map)
    digest = hashlib.sha256(town_map.read_bytes()).hexdigest()
    graph = next(graph_cache.glob(f"*{digest[:32]}")) / "map.osrm"

    @contextmanager
    def running(*options):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]

        def listens():
            assert server.poll() is None
            with socket.socket() as client:
                return client.connect_ex(("127.0.0.1", port)) == 0

        routed = Path(osrm.__file__).parent / "bin" / "osrm-routed"
        command = [routed, "-i", "127.0.0.1", "-p", str(port), "-l", "NONE", *options, graph]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
            try:
                wait_until(listens)
                yield f"http://127.0.0.1:{port}"
            finally:
                server.kill()

    return running


@pytest.fixture(scope="package", params=["map file", "server"])
def roads(request, town_map, serve):
    if request.param == "map file":
        yield town_map
    else:
        with serve() as address:
            yield address
