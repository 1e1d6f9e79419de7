"""What to tell of a customer who is late by every way. A time is advised only if it is enough."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fvrptw_fast.judge.schedule import can_drive, load_of, timings
from fvrptw_fast.judge.ways import Ways
from fvrptw_fast.model.instance import Instance, Vehicle, shift
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.wording import credibility_text, time_text


class _Remedy(NamedTuple):
    """By how much a route misses the customer's window and the return. It misses nothing else."""

    vehicle: Vehicle
    start_late: float
    back_late: float

    @property
    def effort(self) -> tuple[bool, float]:
        return bool(self.start_late and self.back_late), self.start_late + self.back_late


def window_advice(ways: Ways, carriers: Sequence[Vehicle], node: int) -> str:
    instance = ways.instance
    level = f"At alpha {ways.chance.alpha:g}" if instance.is_fuzzy else "By any way,"
    sentences = [f"{level} {_obstacle(ways, carriers, node)}."]
    remedies = [remedy for vehicle in carriers for remedy in _remedies(ways, vehicle, node)]
    if remedies:
        sentences.append(_remedy_text(instance, min(remedies, key=lambda r: r.effort), node))
    else:
        sentences.append(_road_text(instance, node))
    highest = max(_highest_alpha(ways, vehicle, node) for vehicle in carriers)
    if highest >= 0.001:
        sentences.append(f"It can be served at alpha {credibility_text(highest)} or lower.")
    return " ".join(sentences)


def _obstacle(ways: Ways, carriers: Sequence[Vehicle], node: int) -> str:
    instance = ways.instance
    soonest = min(ways.soonest(vehicle, node) for vehicle in carriers)
    closes = float(instance.window[node, 1])
    if soonest == math.inf:
        return "the stops that lead to it close too early"
    if soonest > closes + TOLERANCE:
        return (
            f"service cannot start before {_rounded_up(instance, soonest)}, and its window "
            f"closes at {time_text(closes, instance.clock)}"
        )
    if soonest > ways.latest(math.inf, node) + TOLERANCE:
        return "the stops that lead back to the depot close too early"
    return "no vehicle can serve it and be back in time"


def _remedies(ways: Ways, vehicle: Vehicle, node: int) -> Iterator[_Remedy]:
    for route in ways.routes(vehicle, node):
        late = {t.node: t.lateness for t in timings(ways.instance, vehicle, route, ways.chance)}
        start_late = late.pop(node)
        back_late = late.pop(0)
        fits = load_of(ways.instance, route) <= vehicle.capacity + TOLERANCE
        if fits and back_late < math.inf and not any(late.values()):
            yield _Remedy(vehicle, start_late, back_late)


def _remedy_text(instance: Instance, remedy: _Remedy, node: int) -> str:
    steps = []
    if remedy.start_late:
        until = float(instance.window[node, 1]) + remedy.start_late
        steps.append(f"keep it open until {_rounded_up(instance, until)}")
    if remedy.back_late:
        back = shift(instance, remedy.vehicle)[1] + remedy.back_late
        named = f"the shift of {remedy.vehicle.id}" if len(instance.vehicles) > 1 else "the shift"
        ends = {named: remedy.vehicle.window[1], "the depot's hours": instance.window[0, 1]}
        short = " and ".join(name for name, end in ends.items() if end + TOLERANCE < back)
        steps.append(f"lengthen {short} to {_rounded_up(instance, back)}")
    text = ", and ".join(steps)
    return f"{text[:1].upper()}{text[1:]}."


def _road_text(instance: Instance, node: int) -> str:
    """Were both direct roads open, they would give a remedy."""
    roads = {
        "from the depot": instance.distance[0, node],
        "to the depot": instance.distance[node, 0],
    }
    closed = " and ".join(name for name, length in roads.items() if length == math.inf)
    return f"Open its road {closed}, or widen the windows on the way round."


def _highest_alpha(ways: Ways, vehicle: Vehicle, node: int) -> float:
    instance = ways.instance
    levels = [0.0]
    for route in ways.routes(vehicle, node):
        level = min(t.credibility for t in timings(instance, vehicle, route, ways.chance))
        if level and can_drive(instance, vehicle, route, ways.chance._replace(alpha=level)):
            levels.append(level)
    return max(levels)


def _rounded_up(instance: Instance, time: float) -> str:
    scale = 1 if instance.clock else 100
    return time_text(math.ceil(time * scale - TOLERANCE / 2) / scale, instance.clock)
