"""The fewest vehicles, and then the least cost."""

from dataclasses import replace

import numpy as np
import pytest

import fvrptw_fast as fv
from fvrptw_fast.search.objective import vehicle_price

# The road between the two customers is far longer than going home between them.
APART = fv.Instance(
    distance=[[0, 1, 1], [1, 0, 50], [1, 50, 0]], vehicles=[fv.Vehicle(9, count=2)], name="apart"
)
RULED = replace(APART, vehicles=[fv.Vehicle(9, count=2, distance_cost=3, time_cost=2)])


@pytest.mark.parametrize(
    ("instance", "options", "cost"),
    [
        *((APART, {"method": method}, 52) for method in ("ruin", "vnd", "paper")),
        (APART, {"engine": "python"}, 52),
        (APART, {"initial": [[1], [2]]}, 52),
        (RULED, {}, 260),
    ],
)
def test_a_vehicle_is_saved_at_any_cost(instance, options, cost):
    assert len(fv.solve(instance, restarts=5, **options).plan.routes) == 2
    result = fv.solve(instance, objective="vehicles", restarts=5, **options)
    assert (len(result.plan.routes), result.plan.cost) == (1, cost)
    assert result.restart_costs[-1] == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(5))
def test_the_price_of_a_vehicle_outweighs_any_plan(seed):
    instance = fv.generate(12, seed=seed, features="all")
    order = np.random.default_rng(seed).permutation(12) + instance.depots
    for routes in ([order], order[:, None], []):
        assert fv.evaluate(instance, routes).cost < vehicle_price(instance, "vehicles") / 2


def test_a_sweep_keeps_to_one_objective(cli, tmp_path):
    fv.write(APART, path := tmp_path / "apart.json")
    fv.write(fv.evaluate(APART, [[1], [2]]), tmp_path / "apart.sol")
    command = ("sweep", path, "--restarts", 2, "--out", tmp_path / "out", "--json")
    ran = cli(*command, "--objective", "vehicles")
    (row,) = ran.json
    assert (row["objective"], row["vehicles"], row["gap_percent"]) == ("vehicles", 1, None)
    assert "--objective vehicles, not 'cost'" in cli(*command).err
