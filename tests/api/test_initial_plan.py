"""Planning again before the vehicles leave, from a plan that the instance has outgrown."""

from dataclasses import replace

import pytest

import fvrptw_fast as fv

PLACES = {"yard": (0, 0), "east": (10, 0), "far east": (20, 0), "west": (-10, 0), "north": (0, 10)}
MORNING = {"ann": ["east", "far east"], "bob": ["west"], "cy": ["north"]}


def town(*without, vans=("ann", "bob", "cy"), capacity=2):
    ids = [name for name in PLACES if name not in without]
    return fv.Instance(
        ids=ids,
        coordinates=[PLACES[name] for name in ids],
        demand=[0] + [1] * (len(ids) - 1),
        vehicles=[fv.Vehicle(capacity, id=name) for name in vans],
    )


def planned(instance, routes):
    listed = [{"vehicle": name, "stops": stops} for name, stops in routes.items()]
    return fv.evaluate(instance, {"routes": listed})


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_what_is_gone_is_passed_over_by_name_but_not_by_check(ending, cli, tmp_path):
    day, plan = tmp_path / "day.json", tmp_path / f"plan.{ending}"
    fv.write(planned(town(), MORNING), plan)
    fv.write(town("east", vans=("ann", "bob")), day)
    ran = cli("solve", day, "--initial", plan, "--iterations", 200, "--json")
    assert ran.status == 0
    assert "1 stop that the instance lacks, passed over here: 'east'." in ran.err
    assert "1 vehicle that the instance lacks, passed over here: 'cy'." in ran.err
    served = {r["vehicle"]: [stop["customer"] for stop in r["stops"]] for r in ran.json["routes"]}
    assert "far east" in served["ann"] and "west" in served["bob"]
    assert cli("check", day, plan).status == 2


def test_python_warns_of_what_is_gone():
    with pytest.warns(UserWarning, match="'west'"):
        assert fv.solve(town("west"), initial=planned(town(), MORNING), iterations=0).plan.feasible


def test_a_plan_with_no_known_stop_is_refused():
    elsewhere = replace(town(), ids=["yard", "a", "b", "c", "d"])
    with pytest.raises(fv.InputError, match="no customer 'east', nor any other"):
        fv.solve(elsewhere, initial=planned(town(), MORNING))
