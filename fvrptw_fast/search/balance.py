"""The objective `balance`, in two stages: the shortest longest day, and then the least cost.

In the first stage vehicles pay for their time alone, and stops that may be skipped are worth
nothing. The second has the true costs, with the first one's result as a limit on every duration.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fvrptw_fast.evaluation.plans import build_plan, itineraries_in
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, changed
from fvrptw_fast.model.plan import Plan, Unserved, longest_duration
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search import effort
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.homes import Homes
from fvrptw_fast.search.log import Best, Callback
from fvrptw_fast.search.outcome import Outcome
from fvrptw_fast.search.settings import Settings

FIRST_SHARE = 0.85  # of the time limit
SECOND_EFFORT = 0.2  # of the default steps, without a limit

Search = Callable[..., Outcome]  # takes an instance, settings, a control and keywords


class BalanceSearch:
    """Runs the two stages, and reports on both in terms of the true instance."""

    def __init__(
        self, search: Search, instance: Instance, chance: ChanceConstraint, settings: Settings
    ) -> None:
        self._search = search
        self._instance = instance
        self._chance = chance
        self._settings = settings

    def run(
        self,
        control: Control,
        start: Sequence[Itinerary] | None,
        homes: Homes,
        part: range | None,
        callback: Callback | None,
    ) -> Outcome:
        """Return the second stage's plan, with the restarts of the first."""
        stage = control.stage(FIRST_SHARE, shows_costs=False)
        limit = stage.limit if stage.timed else None
        first = self._search(
            _paid_by_time(self._instance),
            replace(self._settings, time_limit=limit, keep=1),
            stage,
            start=start,
            part=part,
            callback=self._with_true_plans(callback, control),
        )
        first = self._with_true_costs(first)
        if control.interrupt.is_set() or control.is_stopped:
            return first

        longest = longest_duration(self._plan(first.itineraries))
        stage = control.stage(1.0, shows_costs=True)
        second = self._search(
            _limited_to(longest, self._instance),
            self._second_settings(stage),
            stage,
            start=first.itineraries,
            homes=homes,
            callback=self._with_true_plans(callback, control),
        )
        return self._joined(first, second)._replace(seconds=control.elapsed)

    def _plan(self, itineraries: Sequence[Itinerary]) -> Plan:
        return build_plan(self._instance, itineraries, self._chance, objective="balance")

    def _second_settings(self, stage: Control) -> Settings:
        """Return the settings for one restart that goes on from the first stage's plan."""
        steps = self._settings.iterations
        if steps is None and not stage.timed:
            steps = int(SECOND_EFFORT * effort.default_steps(self._instance.n_customers))
        limit = stage.limit if stage.timed else None
        changes: dict[str, Any] = {"restarts": 1, "iterations": steps, "time_limit": limit}
        return replace(self._settings, objective="cost", **changes)

    def _with_true_plans(self, callback: Callback | None, control: Control) -> Callback | None:
        """Return a callback for one stage, which tells the user's of the true plan and cost."""
        if callback is None:
            return None

        def tell(best: Best) -> object:
            plan = self._plan(itineraries_in(best.plan))
            true = Best(control.elapsed, best.restarts, best.iterations, plan.cost, lambda: plan)
            return callback(true)

        return tell

    def _with_true_costs(self, first: Outcome) -> Outcome:
        """Return the first stage's outcome without its figures that are durations."""
        record = first.record
        plans = (self._plan(record.decoder.itineraries(tour)) for tour in record.tours.values())
        costs = np.array([plan.cost if plan.feasible else math.inf for plan in plans])
        record = record._replace(built=np.empty(0), improvements=[])
        return first._replace(costs=costs, record=record)

    def _joined(self, first: Outcome, second: Outcome) -> Outcome:
        steps = first.iterations + second.iterations
        if second.rank[0] > first.rank[0]:  # it had no time, or found a route just over the limit
            return first._replace(iterations=steps)
        improvements = [
            each._replace(
                seconds=first.seconds + each.seconds,
                restarts=len(first.costs),
                iterations=first.iterations + each.iterations,
            )
            for each in second.record.improvements
        ]
        # The second stage's reasons may blame a limit that the user has not set.
        message = "The search found no room for it. Another vehicle might serve it."
        reasons = {
            node: first.reasons.get(node) or Unserved(entry.customer, "fleet", message)
            for node, entry in second.reasons.items()
        }
        return first._replace(
            itineraries=second.itineraries,
            reasons=reasons,
            iterations=steps,
            record=first.record._replace(improvements=improvements, kept=second.record.kept),
        )


def _paid_by_time(instance: Instance) -> Instance:
    fleet = (replace(v, fixed_cost=0, distance_cost=0, time_cost=1) for v in instance.vehicles)
    penalty = instance.penalty
    if penalty is not None:
        penalty = np.where(penalty < math.inf, 0.0, math.inf)
    return changed(instance, vehicles=fleet, penalty=penalty)


def _limited_to(longest: float, instance: Instance) -> Instance:
    fleet = (replace(v, max_duration=min(v.max_duration, longest)) for v in instance.vehicles)
    return changed(instance, vehicles=fleet)
