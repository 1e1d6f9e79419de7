"""What the solver, the evaluator and a replay return."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fvrptw_fast.display.tables import html_table
from fvrptw_fast.display.wording import cost_text, counted, credibility_text, printable
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, whole_number
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.route import Route
from fvrptw_fast.model.version import __version__

History = np.recarray[Any, np.dtype[np.record]]
_IMPROVEMENT = np.dtype(
    [("seconds", "f8"), ("restarts", "i8"), ("iterations", "i8"), ("cost", "f8")]
)


def as_history(improvements: Iterable[Iterable[float]] = ()) -> History:
    """Return rows of (seconds, restarts, iterations, cost) as a record array."""
    return np.array(list(map(tuple, improvements)), _IMPROVEMENT).view(np.recarray)


@dataclass(frozen=True, slots=True)
class Unserved:
    customer: str
    cause: str  # the rule that keeps it out; else fleet or missing
    message: str


@dataclass(frozen=True, slots=True)
class Violation:
    route: int  # from 1
    stop: str | None  # a customer's id, the depot's for the return, None for the whole route
    constraint: str
    amount: float
    message: str


@dataclass(frozen=True, repr=False)
class Plan:
    """Routes with their schedules. Only the evaluator makes one, so its figures are checked."""

    instance: Instance = field(compare=False)
    alpha: float
    arithmetic: str
    cost: float  # of the routes, plus the penalties of the skipped
    distance: float
    credibility: float
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    skipped: tuple[str, ...] = ()  # the ids of optional customers that are in no route

    @property
    def feasible(self) -> bool:
        """Whether the plan serves every required customer and breaks no constraint."""
        return not self.unserved and not self.violations

    def __repr__(self) -> str:
        return f"<Plan {_summary(self)}>"

    def _repr_html_(self) -> str:
        return _routes_table(self, _summary(self))


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best plan of a search, and how the search went."""

    plan: Plan
    restart_costs: Floats  # one for each restart; infinite if it could not place everyone
    method: str
    seed: int
    threads: int
    iterations: int  # ruin steps, over all restarts
    seconds: float  # the search with its preparation, without reading or compiling
    interrupted: bool  # by Ctrl-C
    construction_costs: Floats = field(default_factory=lambda: np.empty(0))  # as `restart_costs`
    history: History = field(default_factory=as_history)  # each improvement
    plans: tuple[Plan, ...] = ()  # the best different ones, as many as `keep`
    settings: dict[str, Any] = field(default_factory=dict)  # with which `solve` runs it again
    proven: bool = False  # that no plan is better
    version: str = __version__
    _restart_plan: Callable[[int], Plan] | None = None

    def restart_plan(self, index: int) -> Plan:
        """The plan that cost `restart_costs[index]`."""
        if self._restart_plan is None or not self.restarts:
            raise InputError("this result has no restarts; give the search more time")
        index = whole_number("the restart's index", index, -self.restarts, self.restarts - 1)
        return self._restart_plan(index)

    def __repr__(self) -> str:
        return f"<Result {_summary(self.plan)}; {self._effort()}>"

    def _repr_html_(self) -> str:
        return _routes_table(self.plan, f"{_summary(self.plan)}; {self._effort()}")

    def _effort(self) -> str:
        work = "proven" if self.proven else counted(self.restarts, "restart")
        return f"{self.method}, {work} in {self.seconds:.2f} s"

    @property
    def restarts(self) -> int:
        return len(self.restart_costs)

    @property
    def failed_restarts(self) -> int:
        return int(np.isinf(self.restart_costs).sum())


def _summary(plan: Plan) -> str:
    return (
        f"{printable(plan.instance.name[:40])}: cost {cost_text(plan.cost)}, "
        f"{counted(len(plan.routes), 'route')}, credibility {credibility_text(plan.credibility)}"
        f"{'' if plan.feasible else ', not feasible'}"
    )


def _routes_table(plan: Plan, caption: str) -> str:
    rows = [
        (
            number,
            route.vehicle,
            cost_text(route.cost),
            credibility_text(route.credibility),
            ", ".join(stop.customer for stop in route.stops),
        )
        for number, route in enumerate(plan.routes, 1)
    ]
    return html_table(caption, ("route", "vehicle", "cost", "credibility", "stops"), rows)


@dataclass(frozen=True)
class Simulation:
    days: int
    correlation: float
    seed: int
    days_on_time: float  # the share of days on which no stop and no route's end was late
    on_time: dict[str, float] = field(repr=False)  # each stop's share of days, by its id
    minutes_late: dict[str, float] = field(repr=False)  # its mean over all days
    back_on_time: tuple[float, ...] = field(repr=False)  # each route's share of days
