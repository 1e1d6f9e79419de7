"""The cost of taking a stop from its vehicle, against brute force."""

from dataclasses import replace

import day_oracle
import numpy as np
import oracle
import pytest
from builders import chance_of, irregular, with_features, with_workday

import fvrptw_fast as fv


def optimum(instance, chance, homes, change_cost):
    """With each vehicle listed by itself. `homes` has a type's id and the nodes of each route."""
    at_home = {node for _, nodes in homes for node in nodes}
    fleet, tables = [], []
    for vehicle, table in zip(
        instance.vehicles, day_oracle.best_days(instance, *chance), strict=True
    ):
        own = [set(nodes) for name, nodes in homes if name == vehicle.id]
        for nodes in own + [set()] * (vehicle.count - len(own)):
            fleet.append(replace(vehicle, id=f"no. {len(fleet)}", count=1))
            charged = {
                key: cost + change_cost * len(key & at_home - nodes) for key, cost in table.items()
            }
            tables.append(charged)
    penalty = instance.penalty
    if penalty is not None:
        penalty = penalty + change_cost * np.isin(range(len(penalty)), list(at_home))
    return oracle.optimum(
        replace(instance, vehicles=fleet, allowed_vehicles=None, penalty=penalty), tables
    )


@pytest.mark.parametrize("make", [irregular, with_features, with_workday])
@pytest.mark.parametrize("seed", range(14))
def test_ruin_finds_the_optimum(seed, make):
    instance = make(seed, 5)
    van, *others = instance.vehicles
    instance = replace(instance, vehicles=[replace(van, count=2), *others])
    nodes = (
        np.random.default_rng(seed).permutation(range(instance.depots, len(instance.ids))).tolist()
    )
    homes = [("van", nodes[:1]), ("van", nodes[1:3]), ("lorry", nodes[3:4])]
    initial = {
        "routes": [{"vehicle": v, "stops": [instance.ids[n] for n in own]} for v, own in homes]
    }
    chance = chance_of(seed)
    options = {"restarts": 4, "iterations": 3000, **chance._asdict()}
    result = fv.solve(instance, initial=initial, change_cost=15, **options)
    plan = result.plan
    day_oracle.assert_holds(plan)
    changed = len(plan.changes.moved) + len(set(plan.changes.dropped) & set(plan.skipped))
    best = optimum(instance, chance, homes, 15)
    assert (len(plan.unserved), plan.cost + 15 * changed) == pytest.approx(best, abs=1e-3)
    if plan.feasible:
        assert np.isclose(result.restart_costs, plan.cost).any()
        assert result.history.cost[-1] == pytest.approx(plan.cost)


def test_a_new_order_does_not_reshuffle_the_drivers():
    instance = fv.generate(80, seed=2)
    routes = fv.solve(instance, iterations=200).plan.routes
    morning = [list(route)[k == 0 :] for k, route in enumerate(routes)]
    free, charged = (
        fv.solve(instance, initial=morning, change_cost=cost, iterations=20_000).plan
        for cost in (0, 1e4)
    )
    assert len(free.changes.moved) > 10
    assert (len(charged.changes.added), charged.changes.moved, charged.feasible) == (1, (), True)
    assert charged.cost == fv.evaluate(instance, charged).cost


def test_it_holds_in_a_search_for_days_on_time():
    instance = fv.generate(30, seed=2)
    morning = fv.solve(instance, alpha=1, iterations=20).plan
    options = {"initial": morning, "on_time": 0.5, "iterations": 300}
    assert fv.solve(instance, **options).plan.changes.moved
    assert not fv.solve(instance, change_cost=1e4, **options).plan.changes.moved


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"change_cost": 5}, "give initial=PLAN too"),
        (
            {"change_cost": 5, "initial": [[1]], "method": "paper"},
            "paper cannot handle change_cost",
        ),
        ({"change_cost": -1, "initial": [[1]]}, "change_cost= is -1"),
        ({"change_cost": 1e300, "initial": [[1]]}, "give at most"),
    ],
)
def test_a_bad_change_cost_is_refused(options, words):
    with pytest.raises(fv.InputError, match=words):
        fv.solve(fv.example(), **options)
