"""First stops and preloaded goods, in the search and in the evaluator."""

from dataclasses import replace

import day_oracle
import oracle
import pytest
from builders import chance_of, with_pins

import fvrptw_fast as fv


@pytest.fixture(autouse=True)
def unmended(monkeypatch):
    """The kernels alone must get it right."""
    monkeypatch.setattr("fvrptw_fast.search.result.repaired", None)


def street(**rules):
    """Three shops in a row, with a van that has these rules and a spare one."""
    return fv.Instance(
        ids=["yard", "a", "b", "c"],
        coordinates=[(0, 0), (10, 0), (20, 0), (30, 0)],
        vehicles=[fv.Vehicle(9, id="van", **rules), fv.Vehicle(9, id="spare")],
    )


def names_in(plan):
    return {route.vehicle: [stop.customer for stop in route.stops] for route in plan.routes}


@pytest.mark.parametrize("seed", range(60))
def test_ruin_finds_the_optimum(seed):
    instance = with_pins(seed, 5)
    chance = chance_of(seed)
    plan = fv.solve(instance, restarts=4, iterations=3000, **chance._asdict()).plan
    day_oracle.assert_holds(plan)
    unserved = [instance.ids.index(entry.customer) for entry in plan.unserved]
    missing = sum(100 if oracle.is_pinned(instance, node) else 1 for node in unserved)
    assert (missing, plan.cost) == pytest.approx(day_oracle.optimum(instance, *chance), abs=1e-3)


def test_a_vehicle_with_first_stops_drives_whatever_that_costs():
    instance = replace(street(first_stops=["c", "a"], fixed_cost=999), penalty=[None, 1, None, 1])
    assert names_in(fv.solve(instance, iterations=300).plan) == {"van": ["c", "a", "b"]}


def test_a_pinned_stop_counts_before_any_number_of_others():
    instance = street(preloaded=["c"])
    instance = replace(instance, demand=[0, 4, 4, 9], vehicles=instance.vehicles[:1])
    assert names_in(fv.solve(instance, initial=[["a", "b"]], iterations=300).plan) == {"van": ["c"]}


def test_many_pins_survive_regions_and_a_smaller_fleet():
    base = fv.generate(320, seed=1)
    routes = fv.solve(base, iterations=3000).plan.routes
    van = replace(base.vehicles[0], fixed_cost=500)
    fleet = [
        replace(van, id=f"van {k}", count=1, first_stops=[s.customer for s in route.stops[:3]])
        for k, route in enumerate(routes[::2])
    ]
    plan = fv.solve(replace(base, vehicles=[*fleet, van]), iterations=20_000).plan
    assert plan.feasible
    assert all(tuple(names_in(plan)[v.id][: len(v.first_stops)]) == v.first_stops for v in fleet)


@pytest.mark.parametrize(
    ("routes", "faults"),
    [
        ({"van": ["b", "a", "c"]}, []),
        ({"van": ["a", "b", "c"]}, [("first_stops", "a")]),
        ({"van": ["b", "c", "a"]}, [("first_stops", "c")]),
        ({"van": ["b", "a", "yard", "c"]}, [("preloaded", "c")]),
        ({"van": ["b", "c"], "spare": ["a"]}, [("vehicles", "a")]),
    ],
)
def test_the_evaluator_names_what_is_out_of_place(routes, faults):
    instance = street(first_stops=["b", "a"], preloaded=["c"], max_reloads=1)
    given = {"routes": [{"vehicle": name, "stops": stops} for name, stops in routes.items()]}
    assert [(v.constraint, v.stop) for v in fv.evaluate(instance, given).violations] == faults


def test_a_first_stop_that_the_earlier_ones_make_late_is_told_so():
    instance = replace(street(first_stops=["c", "a"]), window=[(0, 99), (0, 45), (0, 99), (0, 99)])
    instance = replace(instance, demand=[0, 1, 0, 0])
    (entry,) = fv.solve(instance, initial=[["c"]], iterations=0).plan.unserved
    assert (entry.customer, entry.cause) == ("a", "first_stops")
    assert "5 too late" in entry.message
