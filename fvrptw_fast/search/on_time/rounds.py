"""The search for a share of days on time: rounds of searching, replaying and setting margins.

An alpha allows for delay in proportion to the driving, which is how a bad day strikes. Margins then
mend the few stops that are still late too often. The rounds climb a ladder of alphas, and then try
others near the best. The cheapest plan that met the aim is the answer.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvrptw_fast.evaluation.days import interval_of
from fvrptw_fast.evaluation.plans import itineraries_in
from fvrptw_fast.evaluation.repair import repaired
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import DEFAULT_DAYS
from fvrptw_fast.model.plan import OnTime, Plan, Result, as_history
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search import effort, grasp
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.homes import Homes
from fvrptw_fast.search.log import QUIET_SECONDS, Best, Callback, asks_to_stop
from fvrptw_fast.search.objective import standing
from fvrptw_fast.search.on_time.margins import Caution, as_searched, as_true
from fvrptw_fast.search.on_time.trial import Trial
from fvrptw_fast.search.on_time.trial_days import trial_days
from fvrptw_fast.search.replay import replay
from fvrptw_fast.search.result import conclude
from fvrptw_fast.search.settings import Settings
from fvrptw_fast.search.threads import ThreadTeam

ROUNDS = 24
LONG_ROUND = 4  # times the effort of the others, for the first two
ROUNDS_AT_ONE_ALPHA = 4
RUNGS = 5  # of the ladder of alphas
FIRST_LEVEL = 0.98  # the first alpha allows for each route's driving on this share of days
# The aim lies above the share that is asked, by the larger of these many standard errors.
DOUBT_OF_DAYS = 0.7
DOUBT_OF_DRAWS = 2.5
OVERSHOOT = 0.3  # margins are set to save this share more of the days that may be late


class _Round(NamedTuple):
    caution: Caution
    result: Result  # for the instance as it was searched
    trial: Trial  # of the plan for the true one


def _for_unseen_days(share: float, days: int) -> float:
    """Return what a share of so many days promises, given that the next may be the worst of all."""
    return share * days / (days + 1)


class OnTimeSearch:
    """Finds the cheapest plan that has nobody late on a share of days."""

    def __init__(
        self,
        instance: Instance,
        chance: ChanceConstraint,
        share: float,
        settings: Settings,
        team: ThreadTeam,
        control: Control,
        callback: Callback | None,
        homes: Homes,
    ) -> None:
        """Set up a search. Its plans must hold under `chance` as well."""
        self._instance = instance
        self._chance = chance
        self._asked = share
        self._settings = settings
        self._team = team
        self._control = control
        self._callback = callback
        self._told_at = 0.0  # when the callback was last called
        self._homes = homes
        self._days = trial_days(instance)
        self._rounds: list[_Round] = []
        # The plan that wins has had some luck with these very days, so it must clear a higher bar.
        count, drives = self._days.count, self._days.drives
        doubt = max(DOUBT_OF_DAYS / math.sqrt(count), DOUBT_OF_DRAWS / math.sqrt(drives))
        needed = share / _for_unseen_days(1.0, count)
        self._aim = min(needed + doubt * math.sqrt(share * (1 - share)), 1.0)

    def run(self, start: Sequence[Itinerary] | None) -> Result:
        """Search until the rounds or the time are used up."""
        first = self._search(Caution(self._chance), start)
        lowest = self._chance.alpha
        if first.trial.share < self._aim:
            lowest = max(first.trial.alpha_for(FIRST_LEVEL), lowest)
        step = (1 - lowest) / (RUNGS - 1)
        for alpha in np.linspace(lowest, 1, RUNGS).tolist():
            if not self._may_go_higher_than(alpha):
                break
        random = np.random.default_rng(self._settings.seed)
        while self._goes_on:
            alpha = self._best.caution.chance.alpha + random.uniform(-step, step)
            self._may_go_higher_than(min(max(alpha, self._chance.alpha), 1.0))
        return self._result()

    def _may_go_higher_than(self, alpha: float) -> bool:
        """Search at this alpha with more and more margins. Return whether a higher one may pay."""
        caution = Caution(self._chance._replace(alpha=alpha))
        last = self._best
        for turn in range(ROUNDS_AT_ONE_ALPHA):
            if not self._goes_on:
                return False
            new = self._search(caution, itineraries_in(last.trial.plan))
            leaves_somebody_out = self._faults(new) > self._faults(self._best)
            is_enough = new.trial.share >= self._aim
            costs_more = self._standing(new) > self._standing(self._best)
            is_too_dear = costs_more and self._best.trial.share >= self._aim
            if leaves_somebody_out and turn > 0:
                gains = last.trial.gains_for(self._aim) / 2**turn
            elif leaves_somebody_out or is_enough or is_too_dear:
                return turn > 0
            else:
                last = new
                gains = last.trial.gains_for(self._aim + OVERSHOOT * (1 - self._aim))
            caution = last.caution.tightened(last.trial.schedules, gains)
        return True

    def _search(self, caution: Caution, start: Sequence[Itinerary] | None) -> _Round:
        """Run one round from the given routes, and try its plan on the days."""
        is_plain = caution == Caution(self._chance)
        instance = self._instance if is_plain else as_searched(self._instance, caution)
        settings = self._round_settings()
        control = Control(settings.time_limit, interrupt=self._control.interrupt)
        start = repaired(instance, start, caution.chance) if start else None
        outcome = grasp.search(
            instance,
            caution.chance,
            settings,
            self._team,
            control,
            start=start,
            homes=self._homes,
            callback=self._tell_in_mid_round if self._callback else None,
        )
        result = conclude(instance, caution.chance, settings, outcome, start, self._homes)
        plan = as_true(result.plan, self._instance, self._chance)
        self._rounds.append(_Round(caution, result, Trial(plan, self._days, settings.seed)))
        self._report()
        return self._rounds[-1]

    def _round_settings(self) -> Settings:
        """Return the settings of the next round, with its part of the time or of the steps."""
        efforts = [LONG_ROUND] * 2 + [1] * (ROUNDS - 2)
        done = len(self._rounds)
        settings = self._settings
        seconds = steps = None
        if settings.time_limit:
            seconds = max(self._control.left * efforts[done] / sum(efforts[done:]), 1e-3)
        if settings.iterations is not None:
            steps = settings.iterations
        elif seconds is None:
            steps = effort.default_steps(self._instance.n_customers) * efforts[done] // sum(efforts)
        return replace(
            settings,
            restarts=settings.restarts or 1,
            iterations=steps,
            time_limit=seconds,
            seed=(settings.seed + done) % 2**63,
        )

    @property
    def _goes_on(self) -> bool:
        return len(self._rounds) < ROUNDS and not self._control.over

    @property
    def _best(self) -> _Round:
        """The cheapest round that meets the aim, or else the one that comes closest."""

        def rank(each: _Round) -> tuple[object, ...]:
            shortfall = max(self._aim - each.trial.share, 0.0)
            return self._faults(each), shortfall, self._standing(each)

        return min(self._rounds, key=rank)

    def _standing(self, each: _Round) -> tuple[float, ...]:
        return standing(self._settings.objective, self._homes)(each.trial.plan)

    @staticmethod
    def _faults(each: _Round) -> tuple[int, int]:
        return len(each.trial.plan.violations), len(each.trial.plan.unserved)

    def _report(self) -> None:
        plan = self._best.trial.plan
        self._control.report(len(self._rounds) / ROUNDS, len(plan.unserved), plan.cost)
        self._tell(plan)

    def _tell_in_mid_round(self, of_round: Best) -> bool:
        """Call the callback if it has heard nothing for a while. Return whether it says stop."""
        if self._control.elapsed > self._told_at + QUIET_SECONDS:
            # Only the first round searches the true instance, so no other's plan can be shown yet.
            plan = self._best.trial.plan if self._rounds else of_round.plan
            self._tell(plan, of_round.iterations)
        return self._control.is_stopped

    def _tell(self, plan: Plan, steps_of_round: int = 0) -> None:
        self._told_at = self._control.elapsed
        steps = steps_of_round + sum(each.result.iterations for each in self._rounds)
        best = Best(self._told_at, len(self._rounds), steps, plan.cost, lambda: plan)
        if self._callback and asks_to_stop(self._callback(best)):
            self._control.stop()

    def _forecast(self, plan: Plan) -> OnTime:
        """Return what the plan reaches, by other random draws than those that chose it."""
        trial = Trial(plan, self._days, self._settings.seed + 1)
        if self._instance.logged_days:
            reached = _for_unseen_days(trial.share, self._days.count)
            interval = interval_of(reached, self._days.count)
        else:
            usual = replay(plan, DEFAULT_DAYS, 0.0, 0, self._team.size)
            reached, interval = usual.days_on_time, usual.interval
        found = OnTime(self._asked, reached, interval, ())
        return found if found.is_met else found._replace(obstacles=trial.obstacles(self._aim))

    def _result(self) -> Result:
        """Return the best round's plan, with each round counted as a restart."""
        best = self._best
        # Advice from a round with margins would speak of windows that the user does not have.
        reasons = {entry.customer: entry for entry in self._rounds[0].trial.plan.unserved}
        unserved = tuple(reasons.get(each.customer, each) for each in best.trial.plan.unserved)
        plan = replace(best.trial.plan, unserved=unserved, on_time=self._forecast(best.trial.plan))
        plans = [each.trial.plan for each in self._rounds]
        settings = {**self._chance._asdict(), **self._settings.keywords, "threads": self._team.size}
        return replace(
            best.result,
            plan=plan,
            plans=(plan,),
            seed=self._settings.seed,
            restart_costs=np.array([each.cost if each.feasible else math.inf for each in plans]),
            construction_costs=np.empty(0),
            history=as_history(),
            iterations=sum(each.result.iterations for each in self._rounds),
            seconds=self._control.elapsed,
            settings=settings | {"on_time": self._asked},
            _restart_plan=plans.__getitem__,
        )
