"""A route's activities, and the one place from which a leg's time comes."""

import math
from dataclasses import replace

import pytest
from builders import chance_of, with_features

import fvrptw_fast as fv
from fvrptw_fast.evaluation import departure, schedule
from fvrptw_fast.evaluation.single_stop import single_stop_costs
from fvrptw_fast.formats.plan_arguments import as_plan
from fvrptw_fast.model.travel import leg_time

WHOLESALER = fv.example("wholesaler")
TIGHT = fv.example("zheng-liu-18-tight")


def test_a_route_is_its_start_its_stops_and_its_end():
    instance = fv.Instance(
        distance=[[0, 10, 20], [10, 0, 5], [20, 5, 0]],
        window=[(0, 200), (50, 60), (0, 100)],
        service=[0, 3, 4],
        vehicles=[fv.Vehicle(1, loading=7, max_duration=90)],
    )
    (route,) = fv.evaluate(instance, [[1, 2]]).routes
    assert [(a.kind, a.node, a.start.mode, a.service, a.window) for a in route.activities] == [
        ("start", 0, 33, 7, (0, math.inf)),
        ("stop", 1, 50, 3, (50, 60)),
        ("stop", 2, 58, 4, (0, 100)),
        ("end", 0, 82, 0, (40, 123)),
    ]


def test_an_open_route_ends_nowhere():
    (route,) = fv.evaluate(WHOLESALER, [["Station Bistro", "Theatre Bar"]]).routes
    last_stop, end = route.activities[-2:]
    assert (end.kind, end.node) == ("end", None)
    assert end.start == last_stop.start + last_stop.service


def test_a_copy_with_another_departure_is_shown_with_its_own_times():
    plan = fv.evaluate(TIGHT, [[10, 11]])
    delayed = replace(plan.routes[0], departure=900.0)
    (shown,) = as_plan(replace(plan, routes=(delayed,))).routes
    assert list(shown.activities[1].arrival) == (900 + TIGHT.travel_time[0, 10]).tolist()
    assert delayed.activities == ()


@pytest.mark.parametrize("seed", range(10))
def test_every_time_comes_from_leg_time(seed, monkeypatch):
    """Doubling what it returns must be the same as doubling the instance's times."""
    instance = with_features(seed, 6)
    slower = replace(instance, travel_time=2 * instance.travel_time)
    chance = chance_of(seed)
    routes = [[node, node + 1] for node in range(instance.depots, instance.depots + 6, 2)]

    def judged(problem):
        plan = fv.evaluate(problem, routes, **chance._asdict())
        alone = [single_stop_costs(problem, v, chance).tolist() for v in problem.vehicles]
        return plan, alone

    expected = judged(slower)
    assert judged(instance) != expected
    for module in (schedule, departure):
        monkeypatch.setattr(module, "leg_time", lambda *arguments: 2 * leg_time(*arguments))
    assert judged(instance) == expected


def test_a_window_inside_another_is_never_promised():
    instance = fv.Instance(
        distance=[[0, 50], [50, 0]], windows=[None, [(0, 40), (10, 20)]], vehicles=[fv.Vehicle(1)]
    )
    plan = fv.evaluate(instance, [[1]])
    assert plan.routes[0].stops[0].window == (0, 40)
    assert [violation.amount for violation in plan.violations] == [10]
