"""Whatever is given for any argument of any public name, the only error is an InputError."""

import inspect
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import fvrptw_fast as fv

SMALL = {
    "distance": [[0, 4, 6], [4, 0, 3], [6, 3, 0]],
    "demand": [0, 1, 1],
    "vehicles": [fv.Vehicle(5)],
}
INSTANCE = fv.Instance(**SMALL)
PLAN = fv.evaluate(INSTANCE, [[1, 2]])
TRIANGLE = fv.Triangular(1, 2, 3)
# The solver fills these in, so they check nothing.
RESULTS = {"Plan", "Result", "Route", "Stop", "Unserved", "Violation", "Simulation", "InputError"}
# Any object has a text, which serves as a name.
TAKING_ANYTHING = {"Vehicle id", "Vehicle start", "Vehicle end", "Instance name"}


def wrong_values():
    return [
        *(None, True, 5, -1, 1.5, math.nan, 10**400, 2j, "text", "", b"bytes", len, Path("none")),
        *([], ["a"], [None], [5], [[1]], [[], [1]], [{}], [object()] * 3, [[[None]]] * 3),
        *((1, "a"), {"a"}, {"a": 1}, {1: [2]}, {"a": None}, {"routes": 5}, iter([1, 2, 3])),
        *(np.array(5), np.array([1, 2]), np.array(["a", "b", "c"]), np.zeros((3, 3))),
    ]


@cache
def calls():
    """For each public name and method: the callable, and arguments with which it works."""
    search = {"method": "paper", "restarts": 2}
    result = fv.solve(INSTANCE, **search)
    table = fv.sweep(INSTANCE, rcl_size=[1, 2], seed=[0, 1], **search)
    measure = {"low": 1, "mode": 2, "high": 3, "x": 2}
    pair = {"first": {"rcl_size": 1}, "second": {"rcl_size": 2}}
    functions = {
        "Instance": SMALL,
        "Vehicle": {"capacity": 5},
        "Triangular": {"low": 1, "mode": 2, "high": 3},
        "Sweep": {"rows": table},
        "read": {"path": "stops.csv", "capacity": 5},
        "read_plan": {"path": "plan.sol", "instance": INSTANCE},
        "example": {},
        "generate": {"customers": 3},
        "write": {"subject": PLAN, "path": "out.sol"},
        "solve": {"instance": INSTANCE, **search},
        "replan": {"instance": INSTANCE, "plan": PLAN, "now": 5, "iterations": 2},
        "evaluate": {"instance": INSTANCE, "routes": [[1]]},
        "evaluate_many": {"instance": INSTANCE, "plans": [[1, 2]]},
        "simulate": {"plan": PLAN, "days": 2},
        "sweep": {"instances": INSTANCE, **search},
        "load_sweep": {"folder": "study"},
        "write_report": {"folder": "study"},
        **dict.fromkeys(["possibility", "necessity", "credibility"], measure),
        **{name: {"table": table} for name in fv.__all__ if name.startswith("plot_")},
        **{name: {"plan": PLAN} for name in ("plot_routes", "plot_timeline")},
    }
    methods = [
        (INSTANCE.with_spread, {"spread": (1, 1, 2)}),
        (result.restart_plan, {"index": 0}),
        *((method, {"other": 1}) for method in (TRIANGLE.max, TRIANGLE.min)),
        *((method, {"x": 1}) for method in (TRIANGLE.membership, TRIANGLE.credibility)),
        *((method, {"x": 1}) for method in (TRIANGLE.possibility, TRIANGLE.necessity)),
        (TRIANGLE.alpha_cut, {"level": 1}),
        (TRIANGLE.quantile, {"alpha": 1}),
        *((method, {"row": 0}) for method in (table.plan, table.restart_costs, table.history)),
        (table.summary, {}),
        (table.paired_test, pair),
    ]
    found = {name: (getattr(fv, name), good) for name, good in functions.items()}
    return found | {method.__qualname__: (method, good) for method, good in methods}


def public_callables():
    for name in sorted(set(fv.__all__) - {"__version__"}):
        thing = getattr(fv, name)
        if name not in RESULTS:
            yield name
        members = vars(thing).items() if isinstance(thing, type) else ()
        yield from (f"{name}.{k}" for k, v in members if inspect.isfunction(v) and k[0] != "_")


def outcome(function, arguments):
    bound = inspect.signature(function).bind(**arguments)
    try:
        function(*bound.args, **bound.kwargs)
    except fv.InputError:
        return "refused"
    except Exception as error:
        return repr(error)[:80]
    finally:
        pyplot.close("all")
    return "taken"


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", list(public_callables()))
def test_wrong_types(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fvrptw_fast.report.study.save", lambda *_: None)  # seconds for each report
    Path("stops.csv").write_text("id,x,y,demand\ndepot,0,0,0\ninn,3,4,2\n")
    fv.write(PLAN, "plan.sol")
    if name in ("load_sweep", "write_report"):
        fv.sweep(INSTANCE, method="paper", restarts=2, out="study")
    function, good = calls()[name]
    assert outcome(function, good) == "taken"
    faults = []
    for parameter in inspect.signature(function).parameters:
        for value in wrong_values():
            if parameter == "scheduler" and isinstance(value, str) and value:
                continue  # that would be an address to connect to
            if parameter in ("progress", "callback") and callable(value):
                continue  # what a caller's own function raises is passed on
            if (found := outcome(function, good | {parameter: value})) not in ("taken", "refused"):
                faults.append(f"{parameter}={value!r:.30}: {found}")
        is_refused = outcome(function, good | {parameter: object()}) == "refused"
        if not is_refused and f"{name} {parameter}" not in TAKING_ANYTHING:
            faults.append(f"{parameter} does not refuse an object")
    assert not faults, "\n".join(faults)
