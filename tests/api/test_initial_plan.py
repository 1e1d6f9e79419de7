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


def test_the_changes_name_what_is_added_dropped_and_moved():
    former = planned(town("north"), {"ann": ["east"], "bob": ["west"], "cy": ["far east"]})
    today = replace(town("west"), allowed_vehicles=[None, ["ann"], None, ["bob"]])
    with pytest.warns(UserWarning):
        plan = fv.solve(today, initial=former, iterations=500).plan
    assert [route.vehicle for route in plan.routes] == ["ann", "bob"]
    assert plan.changes == (
        ("north",),
        ("west",),
        (("far east", (3, "cy"), 1),),
        (1, 2),
        ((3, "cy"),),
    )


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize(
    ("change", "reprint"),
    [
        ({}, ()),
        ({"service": [0, 0, 0, 5, 0]}, (2,)),
        ({"demand": [0, 1, 1, 1, 2]}, (3,)),
        ({"window": [(0, 99), (0, 50), (0, 99), (0, 99), (0, 99)]}, (1,)),
    ],
    ids=str,
)
def test_only_a_sheet_that_differs_is_printed_again(change, reprint, ending, tmp_path):
    bound = [None, ["ann"], ["ann"], ["bob"], ["cy"]]
    morning = replace(town(), allowed_vehicles=bound, window=[(0, 99)] * 5)
    fv.write(planned(morning, MORNING), tmp_path / f"plan.{ending}")
    today = replace(morning, **change)
    plan = fv.solve(today, initial=tmp_path / f"plan.{ending}", iterations=200).plan
    assert plan.changes == ((), (), (), reprint, ())


def test_vehicles_of_one_type_keep_their_numbers_and_are_told_apart():
    instance = replace(town(), vehicles=[fv.Vehicle(2, id="van", count=3)], demand=[0, 1, 1, 2, 2])
    former = [["north"], ["east"], ["far east"], ["west"]]
    plan = fv.solve(instance, initial=former, iterations=500).plan
    assert plan.routes[0].stops[0].customer == "north"
    assert (len(plan.changes.moved), plan.changes.reprint) == (1, (2, 3))


def test_every_output_lists_the_changes(cli, tmp_path):
    day, plan, page = (tmp_path / name for name in ("day.json", "plan.json", "plan.html"))
    fv.write(planned(town("north"), {"ann": ["east", "far east"], "bob": ["west"]}), plan)
    fv.write(replace(town(), allowed_vehicles=[None, None, None, ["bob"], ["cy"]]), day)
    options = ("solve", day, "--initial", plan, "--iterations", 200)
    printed = cli(*options, "--out", page).out
    assert "  Added: north to route 3 (cy)\n  Print again: route 3 (cy)\n\n" in printed
    assert "north to route 3 (cy)" in page.read_text("utf-8")
    assert cli(*options, "--json").json["changes"] == {
        "added": ["north"],
        **{key: [] for key in ("dropped", "moved", "withdrawn")},
        "reprint": [{"route": 3, "vehicle": "cy"}],
    }
