"""Starts later restarts from a crossover of two earlier plans, as in GRASP with path relinking.

The crossover follows Nagata and Kobayashi's selective route exchange (2010).
"""

import numpy as np

from fvrptw_fast.kernels.problem import Array, Problem
from fvrptw_fast.search.engine import Solution
from fvrptw_fast.search.ruin.regions import Routes


class Population:
    """The plans of earlier restarts, from which later ones are bred."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem = problem
        self._random = np.random.default_rng([seed, 0, 1])
        self._members: list[Solution] = []
        self._bases: dict[int, int] = {}  # for each child under way, the member that it may replace

    def child(self, restart: int, progress: float) -> Array:
        """Return a first tour for a restart: one parent's routes, with some from another.

        The choice of the first parent narrows to the best members as the search goes on.
        """
        ranked = sorted(range(len(self._members)), key=lambda member: self._members[member][:3])
        eligible = max(2, round(len(ranked) * (1 - progress)))
        base = ranked[self._random.integers(eligible)]
        donor = self._random.choice([member for member in ranked if member != base])
        self._bases[restart] = base
        own, other = (
            Routes(self._problem, np.array(self._members[m].items[1:], np.uint16))
            for m in (base, donor)
        )
        return own.crossed_with(other, self._random)

    def add(self, solution: Solution) -> None:
        """Take in a finished restart.

        One that began from scratch joins. A child replaces its first parent, if it is better and no
        member costs the same.
        """
        base = self._bases.pop(solution.restart, None)
        if base is None:
            self._members.append(solution)
        elif solution.standing < self._members[base].standing and not self._has_twin(solution):
            self._members[base] = solution

    def _has_twin(self, solution: Solution) -> bool:
        return any(
            member.missing == solution.missing
            and abs(member.cost - solution.cost) <= 1e-9 * solution.cost
            for member in self._members
        )
