"""What a search found, and how that becomes a Result that the evaluator has checked."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fvrptw_fast.judge.assignment import Trip
from fvrptw_fast.judge.evaluation import build_plan
from fvrptw_fast.judge.mending import mended
from fvrptw_fast.judge.schedule import Chance
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Result, Unserved
from fvrptw_fast.search.objective import standing
from fvrptw_fast.search.settings import Settings


class Outcome(NamedTuple):
    rank: tuple[int, float, int]  # of the best plan: customers missing, cost, restart
    trips: list[Trip]
    reasons: dict[int, Unserved]
    costs: Floats
    iterations: int
    seconds: float
    threads: int


def joined(parts: Sequence[Outcome]) -> Outcome:
    """The outcome of consecutive parts of one batch, as if one thread had run them in turn."""
    return min(parts, key=lambda part: part.rank)._replace(
        costs=np.concatenate([part.costs for part in parts]),
        iterations=sum(part.iterations for part in parts),
        seconds=sum(part.seconds for part in parts),
    )


def conclude(
    instance: Instance,
    chance: Chance,
    settings: Settings,
    outcome: Outcome,
    start: Sequence[Trip] | None = None,
) -> Result:
    """The result is never worse than `start`."""

    def explain(node: int) -> Unserved:
        message = "The search ended before it had placed this customer. Give it more time."
        return outcome.reasons.get(node) or Unserved(instance.ids[node], "fleet", message)

    plan = build_plan(instance, outcome.trips, chance, explain)
    if plan.violations:  # the evaluator has the last word: a stop at fault becomes unserved
        plan = build_plan(instance, mended(instance, outcome.trips, chance), chance, explain)
    if start is not None:
        given = build_plan(instance, start, chance, explain)
        plan = min(plan, given, key=standing(settings.objective))
    return Result(
        plan=plan,
        restart_costs=outcome.costs,
        method=settings.method,
        seed=settings.seed,
        threads=outcome.threads,
        iterations=outcome.iterations,
        seconds=outcome.seconds,
        interrupted=False,
    )
