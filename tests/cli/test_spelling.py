"""An error names the keyword in Python, and the option on the command line."""

import ast
import re
from pathlib import Path

import pytest

import fvrptw_fast as fv

READING = [
    ({"spread": (1, 1, 2)}, ["--spread", "1,1,2"]),
    ({"spread": (3, 2, 1)}, ["--spread", "3,2,1"]),
    ({"speed": 0}, ["--speed", 0]),
    ({"traffic": 2}, ["--traffic", 2]),
    ({"capacity": -1}, ["--capacity", -1]),
    ({"encoding": "none"}, ["--encoding", "none"]),
    ({"columns": {"a": "id"}}, ["--column", "a=id"]),
]
SEARCHING = [
    ({"alpha": 2}, ["--alpha", 2]),
    ({"method": "best"}, ["--method", "best"]),
    ({"rcl_size": 0}, ["--rcl-size", 0]),
    ({"time_limit": 0}, ["--time-limit", 0]),
    ({"threads": 0}, ["--threads", 0]),
]


@pytest.mark.parametrize(("keywords", "options"), READING + SEARCHING, ids=str)
def test_each_caller_reads_its_own_spelling(keywords, options, cli):
    ran = cli("solve", "zheng-liu-18", *options)
    (keyword,) = keywords
    assert options[0] in ran.err
    assert f"{keyword}=" not in ran.err
    with pytest.raises(fv.InputError, match=f"{keyword}=") as error:
        if (keywords, options) in READING:
            fv.read("zheng-liu-18", **keywords)
        else:
            fv.solve(fv.example(), **keywords)
    assert "--" not in str(error.value)


def test_no_error_spells_an_option_by_hand():
    """Those of `serve` may be, as they have no keyword."""
    spelt = []
    for path in Path(fv.__file__).parent.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        raised = [ast.unparse(node) for node in nodes if isinstance(node, ast.Raise)]
        if path.parent.name != "cli":
            spelt += [text for text in raised if re.search("--(?!max-|host|port|token)[a-z]", text)]
    assert spelt == []
