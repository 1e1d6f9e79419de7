"""Every kernel that drives a route gets its travel times from one module."""

import ast
import re
from pathlib import Path

import fvrptw_fast as fv

KERNELS = Path(fv.__file__).parent / "kernels"
ROAD_TIME = re.compile(r"(road|home)_[xy]$|(\barc|\bway_in|\bway_out|arcs\[.*\])\.[xy]$")


def test_only_travel_reads_the_time_of_a_road():
    readers = set()
    for path in KERNELS.rglob("*.py"):
        functions = ast.walk(ast.parse(path.read_text("utf-8")))
        for function in (node for node in functions if isinstance(node, ast.FunctionDef)):
            for node in ast.walk(function):
                is_read = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load)
                if is_read and path.name != "travel.py" and ROAD_TIME.search(ast.unparse(node)):
                    readers.add(function.name)
    assert readers == {"_offer_road"}  # which lists neighbours for any vehicle
