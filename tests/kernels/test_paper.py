"""The paper's swaps against brute force."""

from itertools import combinations

import pytest
from builders import chance_of, one_type
from oracle import cost_of

import fvrptw_fast as fv


@pytest.mark.parametrize("seed", range(8))
def test_no_swap_of_two_customers_improves_the_paper_search(seed):
    instance = one_type(seed, 14)
    chance = chance_of(seed)
    plan = fv.solve(instance, method="paper", restarts=1, **chance._asdict()).plan
    for one, other in combinations([c for route in plan.routes for c in route], 2):
        swap = {one: other, other: one}
        routes = [[swap.get(c, c) for c in route] for route in plan.routes]
        assert cost_of(instance, routes, chance) > plan.cost - 1e-4
