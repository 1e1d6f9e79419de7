"""An initial plan's routes keep their vehicles, unless another is a gain."""

from dataclasses import replace

import pytest
from builders import with_features

import fvrptw_fast as fv
from fvrptw_fast.evaluation.assignment import with_former_vehicles
from fvrptw_fast.evaluation.plans import build_plan, chance_constraint_for, itineraries_in

INITIAL = {
    "routes": [
        {"vehicle": "cy", "stops": ["east", "far east"]},
        {"vehicle": "bob", "stops": ["west"]},
    ]
}


def drivers_after(fleet, method="ruin"):
    """The initial plan lacks a stop, so the search's own plan is the one that is returned."""
    instance = fv.Instance(
        ids=["yard", "east", "far east", "west", "far west"],
        coordinates=[(0, 0), (10, 0), (20, 0), (-10, 0), (-20, 0)],
        demand=[0, 1, 1, 1, 1],
        vehicles=fleet,
    )
    plan = fv.solve(instance, initial=INITIAL, method=method, restarts=3).plan
    assert plan.feasible
    return {stop.customer: route.vehicle for route in plan.routes for stop in route.stops}


@pytest.mark.parametrize("method", ["ruin", "vnd", "paper", "optimal"])
@pytest.mark.parametrize("step", [0, 1], ids=["alike", "unlike"])
def test_routes_keep_their_drivers(method, step):
    names = ["ann", "bob", "cy"]
    fleet = [fv.Vehicle(2, id=name, window=(step * k, 99)) for k, name in enumerate(names)]
    expected = {"east": "cy", "far east": "cy", "west": "bob", "far west": "bob"}
    assert drivers_after(fleet, method) == expected


def test_but_not_at_a_price():
    fleet = [fv.Vehicle(2, id="ann"), fv.Vehicle(2, id="bob"), fv.Vehicle(2, id="cy", fixed_cost=5)]
    drivers = drivers_after(fleet)
    assert (drivers["east"], drivers["west"]) == ("ann", "bob")


def test_trading_vehicles_breaks_no_rule_and_costs_nothing():
    traded = 0
    for seed in range(25):
        instance = with_features(seed, 8)
        twins = [replace(vehicle, id=f"{vehicle.id} too") for vehicle in instance.vehicles]
        instance = replace(instance, vehicles=[*instance.vehicles, *twins])
        plan = fv.solve(instance, iterations=200).plan
        routes = itineraries_in(plan)
        former = [
            each._replace(vehicle=(each.vehicle + seed) % (2 * len(twins))) for each in routes
        ]
        chance = chance_constraint_for(instance, None, "triangular")
        after = with_former_vehicles(instance, routes, former, chance)
        again = build_plan(instance, after, chance)
        assert (again.violations, again.cost <= plan.cost + 1e-9) == ((), True)
        traded += after != routes
    assert traded > 2
