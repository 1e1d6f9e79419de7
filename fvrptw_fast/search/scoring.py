"""Scores many plans with the compiled scorer, on several threads."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from fvrptw_fast.kernels.scoring import ScoringProblem, score_plans
from fvrptw_fast.kernels.travel import StoredTimes
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.lookups import demands_of
from fvrptw_fast.model.travel import as_stored
from fvrptw_fast.search.compile.fleet import plain_kinds

STOPS_A_BLOCK = 100_000  # about a millisecond of work; less is not worth a thread


def score(instance: Instance, plans: Integers, chance: ChanceConstraint, threads: int) -> Floats:
    """Return a row with the cost, the credibility and the violation of each plan."""
    length = plans.shape[1]
    problem = _scoring_problem(instance, chance, most_routes=length + 1)
    scores = np.empty((len(plans), 3))
    block = STOPS_A_BLOCK // (length + 1) + 1

    def score_block(first: int) -> None:
        part = slice(first, first + block)
        visits = np.empty(len(instance.ids), np.int64)
        score_plans(problem, plans[part], scores[part], visits, np.empty((length + 2, 3)))

    if len(plans) <= block:
        score_block(0)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(score_block, range(0, len(plans), block)))
    return scores


def _scoring_problem(
    instance: Instance, chance: ChanceConstraint, most_routes: int
) -> ScoringProblem:
    kinds = plain_kinds(instance, instance.vehicles)
    slots = np.repeat(np.arange(len(kinds)), np.minimum(kinds["count"], most_routes))
    return ScoringProblem(
        distance=instance.distance,
        travel_time=StoredTimes(*as_stored(times_of(instance))),
        window=instance.window,
        service=instance.service,
        demand=demands_of(instance)[:, 0].copy(),
        kinds=kinds,
        slots=slots if len(slots) else np.zeros(1, np.int64),
        alpha=chance.alpha,
        exact=chance.arithmetic == "exact",
    )
