"""`evaluate`: from routes, however they are given, to a checked plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.evaluation.plans import build_plan, chance_constraint_for
from fvrptw_fast.formats.plan_arguments import Routes, itineraries_from
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.features import features_of
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.search.settings import check_compiling, checked_threads


def evaluate(
    instance: Instance,
    routes: Routes,
    *,
    alpha: float | None = None,
    arithmetic: str = "triangular",
) -> Plan:
    """Schedule the routes and list what they violate.

    A route lists customers by node (an int; with one depot, from 1) or by id (a str), and is
    given the cheapest vehicle that can drive it. Those of a Plan, a Result or plan JSON keep
    theirs.
    """
    chance = chance_constraint_for(instance, alpha, arithmetic)
    return build_plan(instance, itineraries_from(instance, routes), chance)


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

    from fvrptw_fast.search.scoring import score  # imports Numba

    return Scores(*score(instance, rows, chance, threads).T.copy())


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
