"""Ruin and recreate against brute force."""

import oracle
import pytest
from builders import awkward, chance_of

import fvrptw_fast as fv


@pytest.mark.parametrize("seed", range(30))
def test_ruin_finds_the_optimum_and_its_proofs_are_true(seed):
    instance = awkward(seed, 5, closed=0.15 * (seed % 4))
    chance = chance_of(seed)
    plan = fv.solve(instance, restarts=4, iterations=3000, **chance._asdict()).plan
    oracle.assert_holds(plan)
    tables = oracle.best_routes(instance, *chance)
    assert (len(plan.unserved), plan.cost) == pytest.approx(oracle.optimum(instance, tables))
    servable = {
        c
        for table, v in zip(tables, instance.vehicles, strict=True)
        if v.count
        for s in table
        for c in s
    }
    assert not {int(entry.customer) for entry in plan.unserved if entry.cause != "fleet"} & servable
