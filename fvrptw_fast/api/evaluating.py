"""`evaluate` and `evaluate_many`: what given routes cost, and whether they hold."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.formats.plan_arguments import Routes, stated_from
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
    arithmetic: str | None = None,
) -> Plan:
    """Schedule routes, and list the constraints that they break.

    Each route gets its best departure and windows. One that names no vehicle gets the cheapest
    that can drive it.

    Parameters
    ----------
    instance : Instance
        The problem.
    routes : iterable of iterables, Plan, Result or dict
        Each route lists its customers by id (a str) or by node (an int). With one depot, the
        customers' nodes count from 1. The routes of a Plan, of a Result or of plan JSON keep
        their vehicles. A plan from `replan` also keeps what is done.
    alpha : float, optional
        The credibility with which each window must be met. The default is the instance's, or 0.9.
    arithmetic : {"triangular", "exact"}, optional
        How fuzzy times are added up. The default is "triangular", or "exact" with traffic.

    Returns
    -------
    Plan
        The routes with their schedules, their violations and the customers that they leave out.

    Raises
    ------
    InputError
        If a route names a customer or a vehicle that the instance lacks, or a keyword is bad.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> plan = fv.evaluate(fv.example(), [[5, 4, 3], ["10", "11"]], alpha=0.8)
    >>> len(plan.routes), len(plan.unserved), plan.violations
    (2, 13, ())
    """
    chance = chance_constraint_for(instance, alpha, arithmetic)
    return stated_from(instance, routes).as_plan(instance, chance)


class Scores(NamedTuple):
    """What `evaluate_many` returns: three arrays, with an entry for each plan."""

    cost: Floats
    credibility: Floats
    violation: Floats  # 0 exactly where the plan is feasible


def evaluate_many(
    instance: Instance,
    plans: ArrayLike,
    *,
    alpha: float | None = None,
    arithmetic: str | None = None,
    threads: int | None = None,
) -> Scores:
    """Score many plans at once in compiled code, for a search of your own.

    It takes the same problems as the method "paper".

    Parameters
    ----------
    instance : Instance
        The problem.
    plans : array_like of int, of shape (plans, length)
        Each row lists customers' nodes, with a 0 between routes and as padding. The vehicles take
        the routes, empty ones too, in the fleet's order.
    alpha : float, optional
        The credibility with which each window must be met. The default is the instance's, or 0.9.
    arithmetic : {"triangular", "exact"}, optional
        How fuzzy times are added up. The default is "triangular".
    threads : int, optional
        How many threads to use. The default is one for each core.

    Returns
    -------
    tuple of numpy.ndarray
        A named tuple of `cost`, `credibility` and `violation`, each with an entry for each plan.
        The violation sums the amounts that `evaluate` lists, and 1 for each customer left out. It
        is 0 exactly where a plan is feasible.

    Raises
    ------
    InputError
        If the plans are not rows of nodes, or the instance has a rule that the paper lacks.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> best = [5, 4, 3, 1, 2, 0, 10, 11, 7, 6, 8, 9, 0, 17, 18, 16, 15, 14, 12, 13]
    >>> scores = fv.evaluate_many(fv.example(), [best])
    >>> scores.cost.tolist(), scores.violation.tolist()
    ([321.0], [0.0])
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
