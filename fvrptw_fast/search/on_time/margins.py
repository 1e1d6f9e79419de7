"""Margins: the search sees some windows close sooner than they do, and some days end sooner."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvrptw_fast.evaluation.constraints.access import access_table
from fvrptw_fast.evaluation.plans import plan_of, promised_schedule
from fvrptw_fast.evaluation.schedule import Schedule, walk
from fvrptw_fast.evaluation.single_stop import direct_arrivals
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, changed
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import windows_of
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import ActivityKind, Route, Stop
from fvrptw_fast.model.windows import Window


class Caution(NamedTuple):
    """What one round searches with, in place of the true chance constraint and deadlines."""

    chance: ChanceConstraint
    closes: Mapping[tuple[int, Window], float] = {}  # by node and true window
    durations: Mapping[str, float] = {}  # each in place of a vehicle's `max_duration`

    def tightened(self, schedules: Sequence[Schedule], gains: Floats) -> "Caution":
        """Return the caution with which each leg of each route must end so much sooner.

        A break, a reload or a route's end belongs to no one route for long. So the stop before it
        gets its margin, unless the route is simply too long.
        """
        closes, durations = dict(self.closes), dict(self.durations)
        remaining = iter(gains.tolist())
        for schedule in schedules:
            vehicle, departure = schedule.vehicle, schedule.departure.time
            steps = walk(vehicle, schedule.legs, departure, schedule.windows, self.chance.scenario)
            stop, arrival = None, 0.0
            for leg, window, step in zip(schedule.legs, schedule.windows, steps, strict=True):
                gain = next(remaining)
                kind, node = leg.activity
                if kind is ActivityKind.STOP and node is not None:
                    stop, arrival = (node, window), step.arrival
                if gain <= TOLERANCE:
                    continue
                if kind is ActivityKind.END and schedule.deadline < schedule.course.due:
                    lasts = max(step.start - departure + vehicle.loading - gain, 0.0)
                    durations[vehicle.id] = min(durations.get(vehicle.id, math.inf), lasts)
                elif stop:
                    closes[stop] = min(closes.get(stop, stop[1][1]), arrival - gain)
        return Caution(self.chance, closes, durations)


def as_searched(instance: Instance, caution: Caution) -> Instance:
    """Return the instance with the caution's deadlines.

    No stop is asked for sooner than a vehicle can drive straight there. One that must be reached
    before it opens gets an earlier window, and a service that is longer by as much. So the vehicle
    leaves it no sooner.
    """
    soonest = _soonest_arrivals(instance, caution.chance)
    service = instance.service.copy()
    windows = [windows_of(instance, depot) for depot in range(instance.depots)]
    for node in range(instance.depots, len(instance.ids)):
        true = windows_of(instance, node)
        opens = np.array([window[0] for window in true])
        closes = np.array([caution.closes.get((node, window), window[1]) for window in true])
        is_open = np.array([window[1] >= soonest[node] for window in true])
        is_open[-1] = True  # even if it is missed at this alpha, which may be more than is needed
        closes = np.where(is_open, np.maximum(closes, soonest[node]), closes).clip(0)
        lead = float((opens - closes).max(initial=0))
        windows.append(
            tuple(zip((opens - lead).clip(0, closes).tolist(), closes.tolist(), strict=True))
        )
        service[node] += lead
    fleet = [
        replace(vehicle, max_duration=caution.durations.get(vehicle.id, vehicle.max_duration))
        for vehicle in instance.vehicles
    ]
    return changed(instance, service=service, vehicles=tuple(fleet), window=None, windows=windows)


def _soonest_arrivals(instance: Instance, chance: ChanceConstraint) -> Floats:
    """Return when each node can be reached by the direct road, or 0 if it cannot."""
    soonest = np.full(len(instance.ids), math.inf)
    for vehicle, may_serve in zip(instance.vehicles, access_table(instance), strict=True):
        if vehicle.count:
            arrivals = direct_arrivals(instance, vehicle, chance.scenario)
            soonest = np.where(may_serve & (arrivals < soonest), arrivals, soonest)
    return np.where(soonest < math.inf, soonest, 0.0)


def as_true(plan: Plan, instance: Instance, chance: ChanceConstraint) -> Plan:
    """Return a plan that was made with margins as one for the true instance, with the same times.

    Scheduling it afresh would spend the margins on leaving later, wherever time is paid for.
    """

    def true_stop(node: int, stop: Stop) -> Stop:
        true = windows_of(instance, node)
        lead = plan.instance.service[node] - instance.service[node]
        opens, closes = stop.window

        def difference(window: Window) -> tuple[float, bool]:
            return abs(max(window[0] - lead, 0) - opens), window[1] < closes

        return replace(stop, window=min(true, key=difference))

    def true_route(route: Route) -> Route:
        return replace(route, stops=tuple(map(true_stop, route.customers, route.stops)))

    true = replace(plan, instance=instance, alpha=chance.alpha)
    schedules = [promised_schedule(true, true_route(route)) for route in plan.routes]
    reasons = {entry.customer: entry for entry in plan.unserved}
    true = plan_of(instance, schedules, chance, lambda node: reasons.get(instance.ids[node]))
    return replace(true, objective=plan.objective)
