"""`evaluate_many`: the objective and the constraints, for a search of the user's own."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.kernels.problem import KIND
from fvrptw_fast.kernels.scoring import ScoringProblem, score_plans
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import features_of
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import demands_of, shift
from fvrptw_fast.search.settings import check_compiling, checked_threads

STOPS_A_BLOCK = 100_000  # about a millisecond: less is not worth a thread


class Scores(NamedTuple):
    """An entry for each plan."""

    cost: Floats
    credibility: Floats
    violation: Floats  # 0 exactly where the plan is feasible


def evaluate_many(
    instance: Instance,
    plans: ArrayLike,
    *,
    alpha: float | None = None,
    arithmetic: str = "triangular",
    threads: int | None = None,
) -> Scores:
    """Score each row of `plans`: customers' nodes, with a 0 between routes and as padding.

    The vehicles take the routes, empty ones too, in the fleet's order. The violation is the sum of
    the amounts that `evaluate` lists, plus 1 for each customer left out.
    """
    chance = chance_constraint_for(instance, alpha, arithmetic)
    if features := features_of(instance):
        raise InputError(
            f"{instance.name} has {', '.join(features)}, which evaluate_many cannot handle; "
            "use evaluate"
        )
    rows = _checked(plans, instance.n_customers)
    threads = checked_threads(threads)
    check_compiling()
    terms = _terms(instance, chance, most_routes=rows.shape[1] + 1)
    scores = np.empty((len(rows), 3))
    block = STOPS_A_BLOCK // (rows.shape[1] + 1) + 1

    def score(first: int) -> None:
        part = slice(first, first + block)
        visits = np.empty(len(instance.ids), np.int64)
        score_plans(terms, rows[part], scores[part], visits, np.empty((rows.shape[1] + 2, 3)))

    if len(rows) <= block:
        score(0)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(score, range(0, len(rows), block)))
    return Scores(*scores.T.copy())


def _checked(plans: ArrayLike, customers: int) -> Integers:
    mend = "give whole numbers in rows of one length, such as [[1, 2, 0, 3], [3, 1, 2, 0]]"
    try:
        rows = np.asarray(plans)
    except ValueError:
        raise InputError(f"the plans differ in length; {mend}") from None
    if rows.ndim != 2 or rows.dtype.kind not in "iu":
        raise InputError(f"the plans are {rows.dtype} of the shape {rows.shape}; {mend}")
    if rows.min(initial=0) < 0 or rows.max(initial=0) > customers:
        row, column = np.argwhere((rows < 0) | (rows > customers))[0]
        raise InputError(
            f"plans[{row}, {column}] is {rows[row, column]}; give a customer from 1 to "
            f"{customers}, or 0 to end a route"
        )
    return np.ascontiguousarray(rows, np.int64)


def _terms(instance: Instance, chance: ChanceConstraint, most_routes: int) -> ScoringProblem:
    kinds = np.zeros(len(instance.vehicles), KIND)
    for k, vehicle in enumerate(instance.vehicles):
        (capacity,) = capacities_of(vehicle, instance.dimensions)
        count = min(vehicle.count, most_routes)
        kinds[k] = capacity, vehicle.fixed_cost, *shift(instance, vehicle), count, 0, 0
    slots = np.repeat(np.arange(len(kinds)), kinds["count"])
    return ScoringProblem(
        distance=instance.distance,
        travel_time=instance.travel_time,
        window=instance.window,
        service=instance.service,
        demand=demands_of(instance)[:, 0].copy(),
        kinds=kinds,
        slots=slots if len(slots) else np.zeros(1, np.int64),
        alpha=chance.alpha,
        exact=chance.arithmetic == "exact",
    )
