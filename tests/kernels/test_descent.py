"""The descent against brute force."""

from itertools import combinations

import oracle
import pytest
from builders import chance_of, one_type
from oracle import cost_of

import fvrptw_fast as fv


def descent_neighbours(routes):
    """Each pair of routes before and after an Or-opt, 2-opt or 2-opt* that joins two customers."""
    for route in routes:
        for i, j in combinations(range(len(route) + 1), 2):
            if j - i < len(route):
                yield [route], [route[:i] + route[i:j][::-1] + route[j:]]
            if j - i <= 3:
                rest = route[:i] + route[j:]
                for k in range(len(rest) + 1):
                    yield [route], [rest[:k] + route[i:j] + rest[k:]]
                for other in (other for other in routes if other is not route):
                    for k in range(len(other) + 1):
                        yield [route, other], [rest, other[:k] + route[i:j] + other[k:]]
    for one, other in combinations(routes, 2):
        for i in range(len(one) + 1):
            for j in range(len(other) + 1):
                yield [one, other], [one[:i] + other[j:], other[:j] + one[i:]]


@pytest.mark.parametrize("seed", range(12))
def test_no_plain_move_improves_the_descent(seed):
    instance = one_type(seed, 16)
    chance = chance_of(seed)
    plan = fv.solve(instance, method="vnd", restarts=1, **chance._asdict()).plan
    oracle.assert_holds(plan)
    for before, after in descent_neighbours([list(route) for route in plan.routes]):
        assert cost_of(instance, after, chance) > cost_of(instance, before, chance) - 1e-4
