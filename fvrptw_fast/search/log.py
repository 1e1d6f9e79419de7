"""Logs a search's improvements and its best plans, and tells the user's callback of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.search.compile.tours import TourDecoder
from fvrptw_fast.search.control import Control
from fvrptw_fast.search.objective import without_price
from fvrptw_fast.search.outcome import Improvement
from fvrptw_fast.search.settings import Settings

QUIET_SECONDS = 1.0  # after which a callback hears of the same plan again
TARGET_SLACK = 1 + 1e-12


@dataclass(frozen=True)
class Best:
    """The best plan so far, as a callback gets it."""

    seconds: float
    restarts: int
    iterations: int
    cost: float
    _make_plan: Callable[[], Plan] = field(repr=False)

    @cached_property
    def plan(self) -> Plan:
        """The plan itself. It is evaluated only on demand, as that outlasts a slice."""
        return self._make_plan()


Callback = Callable[[Best], object]


def asks_to_stop(answer: object) -> bool:
    """Return whether a callback's answer is True. It may well be the count from a `write`."""
    return answer is True or answer is np.True_


@dataclass
class SearchLog:
    """Gathers what a search finds. A "price" is a cost with the objective's surcharges."""

    settings: Settings
    control: Control
    decoder: TourDecoder
    vehicle_price: float  # that the objective has added to each fixed cost
    penalties: float  # of the customers that the search never tries
    evaluate: Callable[[list[Itinerary]], Plan]
    callback: Callback | None
    improvements: list[Improvement] = field(default_factory=list)
    tours: dict[int, Any] = field(default_factory=dict)
    reached_target: bool = False
    _kept: dict[frozenset[tuple[int, ...]], tuple[int, float, list[Itinerary]]] = field(
        default_factory=dict
    )
    _worst_kept: tuple[float, float] = (math.inf, math.inf)
    _told: Improvement | None = None

    def true_costs(self, prices: Floats) -> Floats:
        """Return the costs that the user would see for these prices."""
        return without_price(prices, self.vehicle_price) + self.penalties

    def improvement(
        self, missing: int, price: float, restarts: int, iterations: int, change_costs: float = 0.0
    ) -> Improvement:
        """Return the record of a plan that is found at this moment."""
        cost = float(self.true_costs(np.array(price - change_costs)))
        return Improvement(missing, price, self.control.elapsed, restarts, iterations, cost)

    def enter(self, improvement: Improvement) -> None:
        """Log the record if it beats the last one. Reaching the target ends the search."""
        if improvement.price < math.inf and (
            not self.improvements or improvement.beats(self.improvements[-1])
        ):
            self.improvements.append(improvement)
            target = self.settings.target
            if (
                target is not None
                and not improvement.missing
                and improvement.cost <= target * TARGET_SLACK
            ):
                self.reached_target = True
                self.control.stop()

    def tell(self, improvement: Improvement, items: list[int]) -> None:
        """Call the callback if the plan is new, or if it has heard nothing for a while."""
        if self.callback is None or improvement.price == math.inf:
            return
        told = self._told
        if (
            told is None
            or improvement.beats(told)
            or improvement.seconds > told.seconds + QUIET_SECONDS
        ):
            self._told = improvement
            answer = self.callback(
                Best(*improvement[2:], lambda: self.evaluate(self.decoder.itineraries(items)))
            )
            if asks_to_stop(answer):
                self.control.stop()

    def would_keep(self, missing: int, price: float) -> bool:
        """Return whether a plan this good would be among those that are kept."""
        return self.settings.keep > 1 and (missing, price) < self._worst_kept

    def keep(self, missing: int, price: float, items: list[int]) -> None:
        """Keep a tour if it is among the best. Only their stops tell two plans apart."""
        if not self.would_keep(missing, price):
            return
        entry = missing, price, self.decoder.itineraries(items)
        routes = frozenset(itinerary.customers for itinerary in entry[2])
        self._kept[routes] = min(self._kept.get(routes, entry), entry)
        if len(self._kept) > self.settings.keep:
            del self._kept[max(self._kept, key=self._kept.__getitem__)]
            self._worst_kept = max(self._kept.values())[:2]

    def kept(self) -> list[list[Itinerary]]:
        """Return the plans that were kept."""
        return [itineraries for _, _, itineraries in self._kept.values()]
