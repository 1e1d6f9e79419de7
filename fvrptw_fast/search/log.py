"""Notes a search's gains and its best plans, and tells the user's callback of them."""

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
    """The best so far, as a callback gets it."""

    seconds: float
    restarts: int
    iterations: int
    cost: float
    _make_plan: Callable[[], Plan] = field(repr=False)

    @cached_property
    def plan(self) -> Plan:
        """It is judged only if it is asked for, as that takes longer than a slice of search."""
        return self._make_plan()


Callback = Callable[[Best], object]


@dataclass
class SearchLog:
    settings: Settings
    control: Control
    decoder: TourDecoder
    vehicle_price: float  # that the objective has added to each fixed cost
    penalties: float  # of the customers that the search never tries
    judge: Callable[[list[Itinerary]], Plan]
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
        return without_price(prices, self.vehicle_price) + self.penalties

    def improvement(
        self, missing: int, price: float, restarts: int, iterations: int
    ) -> Improvement:
        cost = float(self.true_costs(np.array(price)))
        return Improvement(missing, price, self.control.elapsed, restarts, iterations, cost)

    def enter(self, improvement: Improvement) -> None:
        """If it is one. Reaching the target ends the search."""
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
                Best(*improvement[2:], lambda: self.judge(self.decoder.itineraries(items)))
            )
            if answer is True or answer is np.True_:  # not the count that a `write` returns
                self.control.stop()

    def would_keep(self, missing: int, price: float) -> bool:
        return self.settings.keep > 1 and (missing, price) < self._worst_kept

    def keep(self, missing: int, price: float, items: list[int]) -> None:
        """Plans differ by their routes, not by who drives them."""
        if not self.would_keep(missing, price):
            return
        entry = missing, price, self.decoder.itineraries(items)
        routes = frozenset(itinerary.customers for itinerary in entry[2])
        self._kept[routes] = min(self._kept.get(routes, entry), entry)
        if len(self._kept) > self.settings.keep:
            del self._kept[max(self._kept, key=self._kept.__getitem__)]
            self._worst_kept = max(self._kept.values())[:2]

    def kept(self) -> list[list[Itinerary]]:
        return [itineraries for _, _, itineraries in self._kept.values()]
