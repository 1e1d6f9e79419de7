"""The proof that a customer is late by every way, and the advice that goes with it.

A new closing time is advised only if a route is known to hold with it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fvrptw_fast.display.wording import credibility_text, time_text
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.base import Proof
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, shift, windows_of
from fvrptw_fast.model.route import stops_at
from fvrptw_fast.model.vehicle import Vehicle


class _Remedy(NamedTuple):
    """A route that would hold, but for the customer's window and the vehicle's return."""

    vehicle: Vehicle
    closes: float  # the close of the window that it misses least
    start_late: float
    back_late: float

    @property
    def effort(self) -> tuple[bool, float]:
        """Ranks remedies: one change is less effort than two, and then less time is."""
        return bool(self.start_late and self.back_late), self.start_late + self.back_late


def _might_be_on_time(bounds: PathBounds, vehicle: Vehicle, node: int) -> bool:
    soonest = bounds.soonest(vehicle, node)
    if soonest == math.inf or soonest > bounds.instance.window[node, 1] + TOLERANCE:
        return False
    latest = bounds.latest(vehicle, node, shift(bounds.instance, vehicle)[1])
    return any(
        max(soonest, opens) <= min(latest, closes) + TOLERANCE
        for opens, closes in windows_of(bounds.instance, node)
    )


def _advice(bounds: PathBounds, fleet: Sequence[Vehicle], node: int) -> str:
    """Return why the customer is late, what would mend that, and the alpha that it allows."""
    instance = bounds.instance
    level = f"At alpha {bounds.chance.alpha:g}" if instance.is_fuzzy else "By any way,"
    sentences = [f"{level} {_obstacle(bounds, fleet, node)}."]
    remedies = [remedy for vehicle in fleet for remedy in _remedies(bounds, vehicle, node)]
    if remedies:
        sentences.append(_remedy_text(instance, min(remedies, key=lambda r: r.effort)))
    else:
        sentences.append(_road_text(instance, fleet[0], node))
    highest = max(_highest_alpha(bounds, vehicle, node) for vehicle in fleet)
    if highest >= 0.001:
        sentences.append(f"It can be served at alpha {credibility_text(highest)} or lower.")
    return " ".join(sentences)


def _obstacle(bounds: PathBounds, fleet: Sequence[Vehicle], node: int) -> str:
    """Return the part of a sentence that says what makes the customer late."""
    instance = bounds.instance
    soonest = min(bounds.soonest(vehicle, node) for vehicle in fleet)
    closes = float(instance.window[node, 1])
    if soonest == math.inf:
        return "the stops that lead to it close too early"
    if soonest > closes + TOLERANCE:
        return (
            f"service cannot start before {_rounded_up(instance, soonest)}, and its window "
            f"closes at {time_text(closes, instance.clock)}"
        )
    if soonest > max(bounds.latest(vehicle, node, math.inf) for vehicle in fleet) + TOLERANCE:
        return "the stops that lead back to the depot close too early"
    return "no vehicle can serve it and end its route in time"


def _remedies(bounds: PathBounds, vehicle: Vehicle, node: int) -> Iterator[_Remedy]:
    """Yield the likely routes to the customer that more time alone would make hold."""
    for customers in bounds.routes(vehicle, node):
        route = best_schedule(bounds.instance, vehicle, stops_at(customers), bounds.chance)
        start_late = back_late = 0.0
        for fault in faults_of(route):
            if fault.constraint == "window" and fault.node == node:
                start_late = fault.amount
            elif fault.constraint == "return":
                back_late = fault.amount
            else:
                break
        else:
            closes = route.departure.windows[customers.index(node)][1]
            yield _Remedy(vehicle, closes, start_late, back_late)


def _remedy_text(instance: Instance, remedy: _Remedy) -> str:
    steps = []
    if remedy.start_late:
        until = remedy.closes + remedy.start_late
        steps.append(f"keep it open until {_rounded_up(instance, until)}")
    if remedy.back_late:
        back = shift(instance, remedy.vehicle)[1] + remedy.back_late
        named = f"the shift of {remedy.vehicle.id}" if len(instance.vehicles) > 1 else "the shift"
        ends = {named: remedy.vehicle.window[1]}
        if (depot := ends_of(instance, remedy.vehicle)[1]) is not None:
            ends["the depot's hours"] = instance.window[depot, 1]
        short = " and ".join(name for name, end in ends.items() if end + TOLERANCE < back)
        steps.append(f"lengthen {short} to {_rounded_up(instance, back)}")
    text = ", and ".join(steps)
    return f"{text[:1].upper()}{text[1:]}."


def _road_text(instance: Instance, vehicle: Vehicle, node: int) -> str:
    """Return the advice for a customer whom no later closing time would help."""
    start, end = ends_of(instance, vehicle)
    roads = {
        "from the depot": instance.distance[start, node],
        "to the depot": 0 if end is None else instance.distance[node, end],
    }
    if closed := " and ".join(name for name, length in roads.items() if length == math.inf):
        return f"Open its road {closed}, or widen the windows on the way round."
    return "More time alone is not enough: the direct route is also over its vehicle's limits."


def _highest_alpha(bounds: PathBounds, vehicle: Vehicle, node: int) -> float:
    """Return the highest alpha at which a likely route to the customer holds, or else 0."""
    levels = [0.0]
    for customers in bounds.routes(vehicle, node):
        stops = stops_at(customers)
        level = best_schedule(bounds.instance, vehicle, stops, bounds.chance).credibility
        lower = bounds.chance._replace(alpha=level)
        if level and not faults_of(best_schedule(bounds.instance, vehicle, stops, lower)):
            levels.append(level)
    return max(levels)


def _rounded_up(instance: Instance, time: float) -> str:
    scale = 1 if instance.clock else 100
    return time_text(math.ceil(time * scale - TOLERANCE / 2) / scale, instance.clock)


WINDOW_PROOF = Proof("window", _might_be_on_time, _advice)
