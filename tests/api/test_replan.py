"""Planning again in the course of a day.

The morning's van leaves at 08:00, starts at a at 08:10, at b at 08:30 and at c at 08:50, and is
back at 09:30.
"""

import datetime as dt
from dataclasses import replace

import pytest
from builders import on_a_street

import fvrptw_fast as fv

ABC = {"a": 10, "b": 20, "c": 30}
VAN = fv.Vehicle(9, id="van")
SPARE = fv.Vehicle(9, id="spare", fixed_cost=100)
pytestmark = pytest.mark.filterwarnings("ignore:The plan has")


def morning(instance, stops="abc"):
    return fv.evaluate(instance, {"routes": [{"vehicle": "van", "stops": list(stops)}]})


def again(instance, now, plan=None, **statuses):
    plan = plan or morning(instance)
    return fv.replan(instance, plan, now, statuses=statuses, iterations=300).plan


def days(plan):
    """Each vehicle's stops, in capitals where they are not open, with | for a reload."""

    def letter(activity):
        name = "|" if activity.kind == "reload" else plan.instance.ids[activity.node]
        return name if activity.status == "open" else name.upper()

    return {
        route.vehicle: "".join(letter(a) for a in route.activities if a.kind in ("stop", "reload"))
        for route in plan.routes
    }


def starts(plan, route=0):
    return [stop.start.mode for stop in plan.routes[route].stops]


def faults(plan):
    return [(each.constraint, each.stop, pytest.approx(each.amount)) for each in plan.violations]


@pytest.mark.parametrize(
    ("now", "day"),
    [("08:00", "abc"), ("08:10", "abc"), ("08:11", "Abc"), (525, "ABc"), (dt.time(23), "ABC")],
)
def test_what_the_usual_times_put_before_now_is_done(now, day):
    plan = again(on_a_street(ABC), now)
    assert days(plan) == {"van": day}
    assert (starts(plan), plan.cost, plan.feasible) == ([490, 510, 530], 60, True)
    assert not plan.changes.reprint


def test_a_van_keeps_the_stop_that_it_is_driving_to():
    instance = on_a_street({"a": 10, "b": 20, "c": 30}, window={"a": (0, 600)})
    detour = morning(instance, "cab")
    assert days(again(instance, "08:00", detour))["van"] in ("abc", "acb", "bca", "cba")
    assert days(again(instance, "08:01", detour)) == {"van": "cba"}
    urgent = on_a_street(ABC, window={"a": (0, 495)})
    assert days(again(urgent, "08:01", detour))["van"][0] == "c"


def test_a_van_turns_round_if_the_stop_ahead_is_cancelled():
    stops = {"a": -20, "b": -10, "c": 30}
    today = on_a_street(stops, window={"b": (0, 500)})
    plan = again(today, "08:05", morning(on_a_street(stops), "cab"), c="cancelled")
    assert (days(plan), starts(plan), plan.feasible) == ({"van": "ba"}, [500, 520], True)
    assert plan.past.settled == {"c": "cancelled"}
    assert plan.changes.dropped == ("c",)


def test_uncertainty_starts_afresh():
    instance = on_a_street(ABC, spread=(0.5, 1, 2))
    assert tuple(morning(instance).routes[0].stops[2].start) == (515, 530, 560)
    done, ahead, last = again(instance, "08:24").routes[0].stops
    assert tuple(done.start) == (490, 490, 490)
    assert tuple(ahead.start) == pytest.approx((507, 510, 516))  # six minutes of road are left
    assert tuple(last.start) == pytest.approx((522, 530, 546))


def test_a_true_time_moves_all_that_follows_it():
    plan = again(on_a_street(ABC), "08:35", a="delivered 08:22")
    assert (days(plan), starts(plan)) == ({"van": "Abc"}, [502, 522, 542])


def test_a_stop_that_is_still_open_holds_the_van_back():
    plan = again(on_a_street(ABC), "09:00", b="open")
    assert (days(plan), starts(plan)) == ({"van": "Abc"}, [490, 550, 570])


def test_a_stop_may_be_done_ahead_of_its_turn():
    plan = again(on_a_street(ABC), "08:45", b="open", c="delivered at 8:40")
    assert (days(plan), starts(plan)) == ({"van": "ACb"}, [490, 520, 535])


@pytest.mark.parametrize(("status", "b"), [("delayed 20 min", 530), ("delayed until 9:00", 545)])
def test_a_delayed_van_goes_on_later(status, b):
    instance = on_a_street(ABC)
    plan = again(instance, "08:25", van=status)
    assert starts(plan) == [490, b, b + 20]
    assert starts(again(instance, "08:35", plan)) == starts(plan)


def test_a_van_that_is_delayed_at_its_depot_leaves_later():
    instance = on_a_street(ABC)
    plan = again(instance, "08:00", van="delayed 1 h")
    assert plan.routes[0].departure == again(instance, "08:30", plan).routes[0].departure == 540


def test_the_goods_of_a_failed_stop_stay_aboard():
    small = replace(VAN, capacity=3)
    plan = morning(on_a_street(ABC, small))
    today = on_a_street(ABC | {"p": 25}, small, demand={"p": 0}, pickup={"p": 3})
    assert again(today, "08:15", plan).feasible
    failed = again(today, "08:15", plan, a="failed")
    assert [entry.customer for entry in failed.unserved] == ["p"]
    assert failed.routes[0].stops[0].status == "failed"


def test_the_goods_of_an_order_that_is_gone_stay_aboard():
    small = replace(VAN, capacity=3)
    today = on_a_street({"a": 10, "b": 20, "p": 25}, small, demand={"p": 0}, pickup={"p": 3})
    with pytest.warns(UserWarning, match="'c'"):
        plan = again(today, "08:15", morning(on_a_street(ABC, small)))
    assert ([entry.customer for entry in plan.unserved], plan.routes[0].load) == (["p"], 3)


@pytest.mark.parametrize(
    ("fleet", "now", "expected"),
    [
        ([VAN], "08:00", {"van": "abcn"}),
        ([VAN], "08:15", {"van": "Abc"}),
        ([VAN, SPARE], "08:15", {"van": "Abc", "spare": "n"}),
        ([replace(VAN, max_reloads=1), SPARE], "08:15", {"van": "Abc|n"}),
        ([replace(VAN, max_reloads=1), SPARE], "12:00", {"van": "ABC|n"}),
    ],
)
def test_a_new_delivery_needs_a_van_at_the_depot_or_a_reload(fleet, now, expected):
    windows = {"a": (0, 490), "b": (0, 510), "c": (0, 530)}
    today = on_a_street(ABC | {"n": 15}, *fleet, window=windows)
    plan = again(today, now, morning(on_a_street(ABC, *fleet, window=windows)))
    assert days(plan) == expected
    if "n" not in "".join(expected.values()):
        assert "no vehicle is there, and none may reload" in plan.unserved[0].message
    else:
        assert plan.feasible and plan.changes.added == ("n",)


def test_a_new_pickup_or_shipment_goes_to_a_van_on_the_road():
    today = on_a_street(
        ABC | {"p": 26, "s": 25, "t": 5},
        VAN,
        SPARE,
        demand=dict.fromkeys("pst", 0),
        pickup={"p": 1},
        shipments=[("s", "t", 2)],
    )
    plan = again(today, "08:15", morning(on_a_street(ABC, VAN, SPARE)))
    assert (plan.feasible, list(days(plan)), plan.cost) == (True, ["van"], 60)


def test_goods_stay_aboard_though_another_van_would_be_cheaper():
    fleet = replace(VAN, distance_cost=9), fv.Vehicle(9, id="spare")
    instance = on_a_street(ABC, *fleet)
    assert list(days(again(instance, "08:00"))) == ["spare"]
    assert days(again(instance, "08:15")) == {"van": "Abc"}


def test_stops_without_loads_may_change_vans_and_the_plan_says_so():
    fleet = replace(VAN, distance_cost=9), fv.Vehicle(9, id="spare")
    plan = again(on_a_street(ABC, *fleet, demand=dict.fromkeys("abc", 0)), "08:15")
    assert (days(plan)["van"], "nothing counts as aboard" in plan.caveats[0]) == ("A", True)


def test_a_plan_without_times_says_so_if_a_stop_is_gone():
    assert not again(on_a_street(ABC), "08:15", [["a", "b", "c"]]).caveats
    assert "has no times" in again(on_a_street(ABC), "08:15", [["x", "a", "b", "c"]]).caveats[0]


def test_the_goods_of_a_later_trip_are_still_free():
    fleet = replace(VAN, distance_cost=9, max_reloads=1), fv.Vehicle(9, id="spare")
    instance = on_a_street(ABC, *fleet)
    plan = morning(instance, ["a", "b", "yard", "c"])
    assert days(again(instance, "08:15", plan)) == {"van": "Ab", "spare": "c"}
    assert days(again(instance, "09:01", plan)) == {"van": "AB|c"}


def test_the_orders_aboard_a_broken_van_are_sent_again_from_the_depot():
    instance = on_a_street(ABC, VAN, SPARE)
    plan = again(instance, "08:25", van="broken down")
    assert (days(plan)["van"], sorted(days(plan)["spare"])) == ("A", ["b", "c"])
    assert (plan.routes[1].departure, plan.past.resent, plan.feasible) == (505, ("b", "c"), True)
    assert days(again(instance, "12:00", plan))["van"] == "A"


def test_a_van_that_breaks_down_before_its_first_stop_stays_broken():
    instance = on_a_street(ABC, VAN, SPARE)
    plan = again(instance, "08:05", van="broken down")
    assert list(days(plan)) == list(days(again(instance, "08:05", plan))) == ["spare"]


def test_a_collected_shipment_stays_aboard_or_is_sent_again():
    fleet = replace(VAN, distance_cost=9), fv.Vehicle(9, id="spare")
    instance = on_a_street(ABC, *fleet, demand=dict.fromkeys("abc", 0), shipments=[("a", "c", 4)])
    assert list(days(again(instance, "08:00"))) == ["spare"]
    assert days(again(instance, "08:15")) == {"van": "Abc"}
    broken = again(instance, "08:15", van="broken down")
    assert (broken.past.resent, broken.routes[1].load) == (("c",), 4)


def test_an_order_aboard_that_is_late_stays_as_a_violation():
    instance = on_a_street(ABC, VAN, SPARE, window={"c": (0, 540)})
    plan = again(instance, "08:25", van="delayed 30")
    assert (days(plan), faults(plan)) == ({"van": "Abc"}, [("window", "c", 20)])
    assert not plan.feasible and not plan.unserved


def test_the_fewest_orders_are_made_late():
    stops = {"a": 10, "b": 20, "c": 30, "d": 40, "e": 50}
    instance = on_a_street(stops, window={"c": (0, 530), "d": (0, 555), "e": (0, 575)})
    plan = again(instance, "08:25", morning(instance, "abcde"), van="delayed 12")
    assert days(plan) == {"van": "Abdec"}
    assert faults(plan) == [("window", "c", 72)]


def test_a_late_van_still_takes_a_new_pickup_on_its_way():
    windows = {"b": (0, 510)}
    today = on_a_street(ABC | {"p": 25}, window=windows, demand={"p": 0}, pickup={"p": 1})
    plan = again(today, "08:25", morning(on_a_street(ABC, window=windows)), van="delayed 30")
    assert (faults(plan), plan.unserved) == ([("window", "b", 30)], ())


def test_an_order_that_is_not_aboard_is_unserved_rather_than_late():
    instance = on_a_street(ABC, window={"c": (0, 540)}, demand={"c": 0}, pickup={"c": 1})
    plan = again(instance, "08:25", van="delayed 30")
    assert (days(plan), plan.violations) == ({"van": "Ab"}, ())
    assert plan.unserved[0].message.startswith("From 08:25 on")
    assert "closed at 09:00" in again(instance, "09:30", plan).unserved[0].message


@pytest.mark.parametrize(
    ("limit", "constraint"),
    [({"max_duration": 95}, "max_duration"), ({"window": (0, 575)}, "return")],
)
def test_the_hours_worked_count(limit, constraint):
    van = replace(VAN, **limit)
    today = on_a_street(ABC | {"p": 25}, van, demand={"p": 0}, pickup={"p": 1})
    plan = morning(on_a_street(ABC, van))
    assert [entry.customer for entry in again(today, "08:45", plan).unserved] == ["p"]
    late = again(today, "08:45", plan, van="delayed 20")
    assert (days(late), [each.constraint for each in late.violations]) == (
        {"van": "ABc"},
        [constraint],
    )
    assert (late.violations[0].amount, late.routes[0].duration) == pytest.approx((15, 110))


@pytest.mark.parametrize("limit", [{"max_distance": 65}, {"max_stops": 3}])
def test_the_distance_and_the_stops_so_far_count(limit):
    van = replace(VAN, **limit)
    today = on_a_street(ABC | {"p": 35}, van, demand={"p": 0}, pickup={"p": 1})
    plan = again(today, "08:45", morning(on_a_street(ABC, van)))
    assert ([entry.customer for entry in plan.unserved], plan.violations) == (["p"], ())


@pytest.mark.parametrize(
    ("now", "status"), [("08:15", "open"), ("08:30", "done"), ("09:05", "done")]
)
def test_a_break_is_taken_once(now, status):
    instance = on_a_street(ABC, replace(VAN, breaks=[((500, 505), 30)]), window={"a": (0, 490)})
    (route,) = again(instance, now).routes
    assert [each.status for each in route.activities if each.kind == "break"] == [status]
    assert route.back.mode == 600


def test_a_break_that_a_delay_has_made_overdue_is_a_violation():
    instance = on_a_street(ABC, replace(VAN, breaks=[((520, 525), 30)]), window={"a": (0, 490)})
    assert faults(again(instance, "08:25", van="delayed 30")) == [("break", None, 10)]


def test_a_new_first_stop_comes_after_the_one_ahead():
    pinned = replace(VAN, first_stops=["a", "p"])
    today = on_a_street(ABC | {"p": 5}, pinned, demand={"p": 0}, pickup={"p": 1})
    assert days(again(today, "08:25", morning(on_a_street(ABC)))) == {"van": "Abpc"}
    tight = replace(today, window=[(480, 999), (0, 999), (0, 999), (0, 540), (0, 999)])
    plan = again(tight, "08:25", morning(on_a_street(ABC)))
    assert (days(plan), plan.unserved[0].cause) == ({"van": "Abc"}, "first_stops")


@pytest.mark.parametrize(("change_cost", "moved"), [(0, ["c"]), (50, [])])
def test_a_change_cost_keeps_a_stop_with_its_van(change_cost, moved):
    instance = on_a_street(ABC, VAN, fv.Vehicle(9, id="spare"), demand={"c": 0}, pickup={"c": 1})
    routes = [{"vehicle": "van", "stops": ["a", "c"]}, {"vehicle": "spare", "stops": ["b"]}]
    plan = fv.replan(instance, {"routes": routes}, "08:05", change_cost=change_cost).plan
    assert [move.customer for move in plan.changes.moved] == moved


def test_the_result_has_the_costs_of_the_whole_day():
    instance = on_a_street(ABC, VAN, SPARE)
    heard = []
    result = fv.replan(
        instance, morning(instance), "08:25", statuses={"van": "broken"}, progress=heard.append
    )
    costs = [*result.restart_costs, result.history.cost[-1], result.restart_plan(0).cost]
    assert [*costs, heard[-1].cost, heard[-1].plan.cost] == [result.plan.cost] * 6
    assert result.plan.cost == 10 + 100 + 60
    assert fv.replan(instance, morning(instance), **result.settings).plan == result.plan


def test_alpha_and_the_objective_are_the_plans():
    instance = on_a_street(ABC, VAN, SPARE)
    plan = fv.solve(instance, alpha=0.7, arithmetic="exact", objective="vehicles", iterations=9)
    later = fv.replan(instance, plan, "08:25").plan
    assert (later.alpha, later.arithmetic, later.objective) == (0.7, "exact", "vehicles")


def test_evaluate_and_simulate_go_on_from_now():
    instance = on_a_street(ABC, spread=(0.5, 1, 2), window={"c": (0, 537)})
    plan = again(instance, "08:47")
    assert fv.simulate(morning(instance), days=500).days_on_time < 0.9
    assert fv.simulate(plan, days=500).days_on_time == 1
    assert fv.evaluate(instance, plan) == plan


def test_solve_says_that_it_forgets_what_is_done():
    instance = on_a_street(ABC)
    plan = fv.solve(instance, initial=again(instance, "08:25"), iterations=9).plan
    assert plan.past is None and "replan keeps what is done" in plan.caveats[0]


@pytest.mark.parametrize(
    ("now", "message"),
    [
        ("07:59", "now= is 07:59, but the day begins at 08:00"),
        (-1, "the day begins at 08:00"),
        ("soon", "'soon' is not a time"),
        (float("nan"), "is not a time"),
        (None, "is not a time"),
    ],
)
def test_a_bad_time_is_refused(now, message):
    with pytest.raises(fv.InputError, match=message):
        again(on_a_street(ABC), now)


def test_time_does_not_run_backwards():
    instance = on_a_street(ABC)
    with pytest.raises(fv.InputError, match="the plan was made at 08:25"):
        again(instance, "08:20", again(instance, "08:25"))


def test_a_van_that_has_left_cannot_be_taken_off_the_instance():
    plan = morning(on_a_street(ABC, VAN, SPARE))
    assert list(days(again(on_a_street(ABC, SPARE), "08:00", plan))) == ["spare"]
    with pytest.raises(fv.InputError, match="'van' left at 08:00, but the instance lacks it"):
        again(on_a_street(ABC, SPARE), "08:25", plan)


@pytest.mark.parametrize(
    ("change", "sign"),
    [
        (lambda it: fv.generate(20, seed=2), "other lengths"),
        (lambda it: replace(it, name="other", window=it.window * [1, 1.01]), "other windows"),
        (
            lambda it: replace(it, ids=[*it.ids[:3], *"abcdefghijklmnopqr"]),
            "only 2 of its 20 stops",
        ),
    ],
)
def test_a_plan_of_another_instance_is_refused(change, sign):
    instance = fv.generate(20, seed=1)
    plan = fv.solve(instance, iterations=9)
    assert fv.replan(replace(instance, name="renamed"), plan, 100, iterations=9).plan.feasible
    with pytest.raises(fv.InputError, match=f"of another instance.*{sign}"):
        fv.replan(change(instance), plan, 100)
