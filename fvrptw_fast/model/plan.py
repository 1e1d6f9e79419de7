"""What the solver, the evaluator and a replay return."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.display.tables import html_table
from fvrptw_fast.display.wording import cost_text, counted, credibility_text, number_text, printable
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, whole_number
from fvrptw_fast.model.frozen import thawed
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.past import Past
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
    """A required customer that a plan leaves out, with the reason.

    Parameters
    ----------
    customer : str
        The customer's id.
    cause : str
        The rule that keeps it out, such as "window" or "capacity". It is "fleet" if the search
        found no room, and "missing" if the routes that were evaluated just lack it.
    message : str
        The reason in a sentence, with what would help.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> entry = fv.evaluate(fv.example(), [[2, 3]]).unserved[0]
    >>> entry.customer, entry.cause
    ('1', 'missing')
    """

    customer: str
    cause: str
    message: str


@dataclass(frozen=True, slots=True)
class Violation:
    """One way in which a plan breaks a constraint.

    Parameters
    ----------
    route : int
        The number of the route, from 1.
    stop : str or None
        The id of the customer, or of the depot if the return is late. It is None for a whole route.
    constraint : str
        The name of the constraint, such as "window", "capacity" or "duplicate".
    amount : float
        By how much it is broken, in the constraint's own unit.
    message : str
        What is wrong, in a sentence.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> (violation,) = fv.evaluate(fv.example(), [[5], [5]]).violations
    >>> violation.route, violation.stop, violation.constraint
    (2, '5', 'duplicate')
    """

    route: int
    stop: str | None
    constraint: str
    amount: float
    message: str


class OnTime(NamedTuple):
    """How a plan meets the share of days with nobody late that was asked of it."""

    asked: float
    reached: float  # an estimate for days that the search has not seen
    interval: tuple[float, float]
    obstacles: tuple[str, ...]  # what is late most often, if it falls short

    @property
    def is_met(self) -> bool:
        """Whether the plan reaches what was asked."""
        return self.reached >= self.asked - 1e-9


class FormerRoute(NamedTuple):
    """A route of the plan that was started from."""

    route: int  # its number there, from 1
    vehicle: str | None


class Move(NamedTuple):
    """A stop that has gone to another vehicle."""

    customer: str
    origin: FormerRoute
    route: int  # the number of its new route


class Changes(NamedTuple):
    """How a plan differs from the one that it was started from."""

    added: tuple[str, ...]  # the ids of the stops that were in no route
    dropped: tuple[str, ...]  # of those that are in none now
    moved: tuple[Move, ...]
    reprint: tuple[int, ...]  # the numbers of the routes whose sheets are new or have changed
    withdrawn: tuple[FormerRoute, ...]  # the routes that are not driven any more


@dataclass(frozen=True, repr=False)
class Plan:
    """Routes with their schedules, as `solve`, `evaluate` and `read_plan` return them.

    Those calls work out every figure in plain Python, whichever search found the routes.

    Parameters
    ----------
    instance : Instance
        The problem that the plan is for.
    alpha : float
        The credibility with which each window was to be met.
    arithmetic : {"triangular", "exact"}
        How the fuzzy times were added up.
    cost : float
        The cost of the routes, plus the penalties of the skipped customers.
    distance : float
        How far all the vehicles drive together.
    credibility : float
        The least credibility of being on time, over all stops and all routes' ends.
    routes : tuple of Route
        One for each vehicle that drives.
    unserved : tuple of Unserved
        The required customers that are in no route.
    violations : tuple of Violation
        The constraints that the routes break.
    skipped : tuple of str
        The ids of the optional customers that are in no route.
    caveats : tuple of str
        Sentences on why it may fail all the same: a ferry, or other options than it was made under.
    on_time : tuple or None
        If `solve` was asked for a share of days on time: a named tuple of the share `asked`, the
        share `reached` as unseen days should bear it out, its 95% `interval`, and the ids of the
        `obstacles` that are late most often if it falls short.
    objective : {"cost", "vehicles", "balance"}
        What the plan was made for. Under "balance", the departures keep the longest route short.
    changes : tuple or None
        If the search began from another plan: a named tuple of the ids that were `added` and
        `dropped`, the stops `moved` to another vehicle, the numbers of the routes to `reprint`, and
        the former routes that are `withdrawn`.
    past : tuple or None
        If the plan is from `replan`: a named tuple of the time `now`, the status of each `settled`
        stop that is in no route, the vehicles that are `held` at their depots, and the ids of the
        stops whose goods are `resent`.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> routes = [[5, 4, 3, 1, 2], [10, 11, 7, 6, 8, 9], [17, 18, 16, 15, 14, 12, 13]]
    >>> fv.evaluate(fv.example(), routes)
    <Plan zheng-liu-18: cost 321.0, 3 routes, credibility 1.000>
    """

    instance: Instance = field(compare=False)
    alpha: float
    arithmetic: str
    cost: float
    distance: float
    credibility: float
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    violations: tuple[Violation, ...]
    skipped: tuple[str, ...] = ()
    caveats: tuple[str, ...] = field(default=(), compare=False)
    on_time: OnTime | None = field(default=None, compare=False)
    objective: str = field(default="cost", compare=False)
    changes: Changes | None = field(default=None, compare=False)
    past: Past | None = field(default=None, compare=False)

    @property
    def feasible(self) -> bool:
        """Whether the plan serves every required customer and breaks no constraint.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.evaluate(fv.example(), [[5, 4, 3]]).feasible
        False
        """
        return not self.unserved and not self.violations

    def __repr__(self) -> str:
        return f"<Plan {_summary(self)}>"

    def _repr_html_(self) -> str:
        return _routes_table(self, _summary(self))


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best plan of a search, and how the search went.

    Parameters
    ----------
    plan : Plan
        The best plan that was found.
    restart_costs : numpy.ndarray
        The cost that each restart reached. It is infinite where a restart could not place everyone.
    method : str
        The method that ran.
    seed : int
        The seed of its random numbers.
    threads : int
        How many threads it had.
    iterations : int
        The ruin steps of all restarts together.
    seconds : float
        How long the search took with its preparation, but without reading or compiling.
    interrupted : bool
        Whether Ctrl-C ended the search.
    construction_costs : numpy.ndarray
        As `restart_costs`, but before each restart's improvement phase.
    history : numpy.recarray
        The `seconds`, `restarts`, `iterations` and `cost` at each improvement of the best plan.
    plans : tuple of Plan
        The best plans with different routes, as many as `keep` asked for. The first is `plan`.
    settings : dict
        The keywords with which `solve` runs this search again.
    proven : bool
        Whether the method "optimal" has proven that no plan is better.
    version : str
        The version of the package that ran it.
    _restart_plan : callable or None
        Private: what `restart_plan` calls.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> result = fv.solve(fv.example(), method="paper", restarts=100, seed=1)
    >>> result.plan.feasible, len(result.restart_costs)
    (True, 100)
    """

    plan: Plan
    restart_costs: Floats
    method: str
    seed: int
    threads: int
    iterations: int
    seconds: float
    interrupted: bool
    construction_costs: Floats = field(default_factory=lambda: np.empty(0))
    history: History = field(default_factory=as_history)
    plans: tuple[Plan, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    proven: bool = False
    version: str = __version__
    _restart_plan: Callable[[int], Plan] | None = None

    def restart_plan(self, index: int) -> Plan:
        """Return the plan of one restart.

        Parameters
        ----------
        index : int
            The restart's index in `restart_costs`. A negative one counts from the end.

        Returns
        -------
        Plan
            The plan that the restart ended with. `paper` and `vnd` run the restart again for it.

        Raises
        ------
        InputError
            If there is no such restart.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> result = fv.solve(fv.example(), method="paper", restarts=10)
        >>> result.restart_plan(3).cost == float(result.restart_costs[3])
        True
        """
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
        """How many restarts the search ran.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.solve(fv.example(), method="paper", restarts=10).restarts
        10
        """
        return len(self.restart_costs)

    @property
    def failed_restarts(self) -> int:
        """How many of the restarts could not place every required customer.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.solve(fv.example(), method="paper", restarts=10).failed_restarts
        0
        """
        return int(np.isinf(self.restart_costs).sum())

    @property
    def read_options(self) -> dict[str, Any]:
        """The keywords with which `read` gave the instance.

        With `settings`, they repeat the whole run.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> instance = fv.read("zheng-liu-18", capacity=2000)
        >>> fv.solve(instance, method="paper", restarts=10).read_options
        {'capacity': 2000}
        """
        options: dict[str, Any] = thawed(self.plan.instance.read_options)
        return options


def route_numbers(plan: Plan) -> dict[str, int]:
    """Return for the id of each stop that is served the number of its route, from 1."""
    return {stop.customer: k for k, route in enumerate(plan.routes, 1) for stop in route.stops}


def longest_duration(plan: Plan) -> float:
    """Return the duration of the plan's longest route, or 0 if it has none."""
    return max((route.duration for route in plan.routes), default=0.0)


def shortest_duration(plan: Plan) -> float:
    """Return the duration of the plan's shortest route, or 0 if it has none."""
    return min((route.duration for route in plan.routes), default=0.0)


def _summary(plan: Plan) -> str:
    parts = [
        f"{printable(plan.instance.name[:40])}: cost {cost_text(plan.cost)}",
        counted(len(plan.routes), "route"),
        f"credibility {credibility_text(plan.credibility)}",
    ]
    if not plan.feasible:
        parts.append("not feasible")
    if plan.instance.unchecked:
        parts.append(counted(len(plan.instance.unchecked), "unchecked column"))
    return ", ".join(parts)


def _routes_table(plan: Plan, caption: str) -> str:
    rows = [
        (
            number,
            route.vehicle,
            cost_text(route.cost),
            number_text(route.duration),
            credibility_text(route.credibility),
            ", ".join(stop.customer for stop in route.stops),
        )
        for number, route in enumerate(plan.routes, 1)
    ]
    header = "route", "vehicle", "cost", "duration", "credibility", "stops"
    return html_table(caption, header, rows)


@dataclass(frozen=True)
class Simulation:
    """What happened to a plan on random or logged days, as `simulate` returns it.

    Parameters
    ----------
    days : int
        How many days were drawn, or were replayed from the log.
    correlation : float
        How closely the roads' times moved together, from 0 to 1.
    seed : int
        The seed of the random numbers.
    days_on_time : float
        The share of days on which no stop and no route's end was late.
    on_time : dict of str to float
        The share of days on which each stop was on time, by its id.
    minutes_late : dict of str to float
        Each stop's mean lateness over all days, in the instance's unit of time.
    back_on_time : tuple of float
        The share of days on which each route ended in time.
    interval : (float, float)
        The 95% interval of `days_on_time`, which narrows as the days get more.
    log : str or None
        The name of the log whose days were replayed. It is None for random days.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.simulate(fv.evaluate(fv.example(), [[5, 4, 3]]), days=100)
    Simulation(days=100, correlation=0.0, seed=0, days_on_time=1.0)
    """

    days: int
    correlation: float
    seed: int
    days_on_time: float
    on_time: dict[str, float] = field(repr=False)
    minutes_late: dict[str, float] = field(repr=False)
    back_on_time: tuple[float, ...] = field(repr=False)
    interval: tuple[float, float] = field(default=(0.0, 1.0), repr=False)
    log: str | None = field(default=None, repr=False)
