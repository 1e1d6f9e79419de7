"""The proof that a customer is late by every way, and the advice that goes with it.

A new closing time is advised only if a route is known to hold with it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.display.wording import credibility_text, departure_text, time_text
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.base import Proof
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.evaluation.path_bounds import Nodes, PathBounds
from fvrptw_fast.model.arrays import Integers, Mask
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, release_of, shift, windows_of
from fvrptw_fast.model.route import stops_at
from fvrptw_fast.model.vehicle import Vehicle

MOST_TRIED = 3  # vehicles, for the advice on one customer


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


def _might_be_on_time(bounds: PathBounds, vehicle: Vehicle, nodes: Integers) -> Mask:
    """Try the bounds with the cheapest first, and stop as soon as no node is left."""
    instance = bounds.instance
    duty = bounds.duties[vehicle.id]
    closes = instance.window[nodes, 1] + TOLERANCE
    possible: Mask = duty.departs <= closes
    for bound in (bounds.soonest, bounds.soonest_by_components):
        if not possible.any():
            return possible
        soonest = bound(vehicle, nodes)
        possible &= (soonest <= closes) & (soonest < math.inf)
    if possible.any():
        latest = bounds.latest(vehicle, nodes, duty.due)
        for k in np.flatnonzero(possible).tolist():
            possible[k] = any(
                max(soonest[k], window[0]) <= min(latest[k], window[1]) + TOLERANCE
                for window in windows_of(instance, int(nodes[k]))
            )
    return possible


def _advice(bounds: PathBounds, fleet: Sequence[Vehicle], node: int) -> str:
    """Return why the customer is late, what would mend that, and the alpha that it allows."""
    instance = bounds.instance
    level = f"At alpha {bounds.chance.alpha:g}" if instance.is_fuzzy else "By any way,"
    sentences = [f"{level} {_obstacle(bounds, fleet, node)}."]
    tried = _least_late(bounds, fleet, node)
    remedies = [remedy for vehicle in tried for remedy in _remedies(bounds, vehicle, node)]
    if remedies:
        sentences.append(_remedy_text(instance, min(remedies, key=lambda r: r.effort)))
    else:
        sentences.append(_road_text(instance, tried[0], node))
    highest = max(_highest_alpha(bounds, vehicle, node) for vehicle in tried)
    if highest >= 0.001:
        sentences.append(f"It can be served at alpha {credibility_text(highest)} or lower.")
    return " ".join(sentences)


def _least_late(bounds: PathBounds, fleet: Sequence[Vehicle], node: int) -> Sequence[Vehicle]:
    """Return the few vehicles that the direct roads make the least late, in the fleet's order."""
    if len(fleet) <= MOST_TRIED:
        return fleet
    duties = [bounds.duties[vehicle.id] for vehicle in fleet]
    departs, due = np.array([(duty.departs, duty.due) for duty in duties]).T
    there, back = bounds.direct_times(duties, node)
    opens, closes = bounds.instance.window[node]
    start = np.maximum(departs + there, opens)
    with np.errstate(invalid="ignore"):  # a closed road less no limit is NaN, which sorts last
        late = np.maximum([start - closes, start + bounds.instance.service[node] + back - due], 0)
    ranked = np.lexsort((late.sum(axis=0), late.all(axis=0)))  # as `_Remedy.effort` does
    return [fleet[k] for k in sorted(ranked[:MOST_TRIED])]


def _obstacle(bounds: PathBounds, fleet: Sequence[Vehicle], node: int) -> str:
    """Return the part of a sentence that says what makes the customer late."""
    instance = bounds.instance
    # Of equally fast vehicles between the same depots, the first to leave has the best bounds.
    latest_first = sorted(fleet, key=lambda vehicle: -bounds.duties[vehicle.id].departs)
    first = {(*bounds.duties[v.id][:2], v.speed_factor): v for v in latest_first}.values()
    soonest = min(float(bounds.soonest_by_components(vehicle, node)) for vehicle in first)
    closes = float(instance.window[node, 1])
    if soonest == math.inf:
        return "the stops that lead to it close too early"
    if soonest > closes + TOLERANCE:
        return (
            f"service cannot start before {_rounded_up(instance, soonest)}, and its window "
            f"closes at {time_text(closes, instance.clock)}"
        )
    if soonest > max(bounds.latest(vehicle, node, math.inf) for vehicle in first) + TOLERANCE:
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
            closes = next(each.window[1] for each in route.activities if each.node == node)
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
    return "More time alone is not enough: the direct route also breaks another rule."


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


def _last_start(bounds: PathBounds, vehicle: Vehicle, nodes: Nodes) -> Any:
    latest = bounds.latest(vehicle, nodes, bounds.duties[vehicle.id].due)
    return np.minimum(latest, bounds.instance.window[nodes, 1])


def _might_be_released_in_time(bounds: PathBounds, vehicle: Vehicle, nodes: Integers) -> Any:
    if bounds.instance.release is None:
        return True
    soonest = bounds.soonest_after_release(vehicle, nodes)
    return soonest <= _last_start(bounds, vehicle, nodes) + TOLERANCE


def _release_advice(bounds: PathBounds, fleet: Sequence[Vehicle], node: int) -> str:
    instance = bounds.instance
    starts = ((bounds.soonest_after_release(v, node), _last_start(bounds, v, node)) for v in fleet)
    soonest, latest = min(starts, key=lambda pair: pair[0] - pair[1])
    return (
        f"Its goods are released at {time_text(release_of(instance, [node]), instance.clock)}, so "
        f"service cannot start before {_rounded_up(instance, soonest)}. It would have to start by "
        f"{departure_text(latest, instance.clock)}. Release them earlier."
    )


WINDOW_PROOF = Proof("window", _might_be_on_time, _advice)
RELEASE_PROOF = Proof("release", _might_be_released_in_time, _release_advice)
