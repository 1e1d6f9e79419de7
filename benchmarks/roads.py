"""How long real roads take: the graph, the table by number of stops, and the page."""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np

import fvrptw_fast as fv

BLOCK = (0.0018, 0.003)  # degrees: about 200 m
CORNER = (52, 5)


def town(side, random):
    """A crooked grid, in which every tenth street is a main road."""
    grid = np.indices((side, side)).reshape(2, -1).T
    corners = CORNER + (grid + random.uniform(-0.3, 0.3, grid.shape)) * BLOCK
    numbers = np.arange(1, side * side + 1).reshape(side, side)
    yield '<osm version="0.6">'
    for number, (lat, lon) in enumerate(corners, 1):
        yield f'<node id="{number}" lat="{lat:.6f}" lon="{lon:.6f}"/>'
    for index, street in enumerate([*numbers, *numbers.T]):
        kind = "residential" if index % 10 else "primary"
        nodes = "".join(f'<nd ref="{number}"/>' for number in street)
        yield f'<way id="{index + 1}">{nodes}<tag k="highway" v="{kind}"/></way>'
    yield "</osm>"


def timed_read(folder, stops, side, random):
    points = CORNER + random.uniform(0, side - 1, (stops + 1, 2)) * BLOCK
    rows = [f"{k},{lat:.6f},{lon:.6f},{min(k, 1)}" for k, (lat, lon) in enumerate(points)]
    (folder / "stops.csv").write_text("\n".join(["id,lat,lon,demand", *rows]))
    began = time.perf_counter()
    instance = fv.read(folder / "stops.csv", roads=folder / "town.osm", capacity=25)
    return instance, time.perf_counter() - began


def main(folder, side):
    random = np.random.default_rng(0)
    os.environ["FVRPTW_CACHE_DIR"] = str(folder)
    (folder / "town.osm").write_text("\n".join(town(side, random)))
    print(f"the graph of {side * side:,} junctions: {timed_read(folder, 1, side, random)[1]:.0f} s")
    for stops in (1000, 2000, 4000):
        instance, reading = timed_read(folder, stops, side, random)
        plan = fv.solve(instance, iterations=20 * stops).plan
        began = time.perf_counter()
        fv.write(plan, folder / "plan.html")
        drawing = time.perf_counter() - began
        print(f"{stops:,} stops: {reading:.1f} s to read, {drawing:.1f} s for the page")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=100, help="streets each way (default: 100)")
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), parser.parse_args().side)
