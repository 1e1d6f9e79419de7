"""How a plan differs from an earlier one: which stops have moved, and whose sheet is stale."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fvrptw_fast.evaluation.timelines import timeline_of
from fvrptw_fast.model.arrays import Integers
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.listed import ListedRoute, Timeline
from fvrptw_fast.model.plan import Changes, FormerRoute, Move, Plan
from fvrptw_fast.model.route import ActivityKind, Route, so_far_of

NEW = -1  # the former route of a vehicle that had none

Tour = tuple[Hashable, Sequence[Hashable]]  # a route's type of vehicle, and its stops


def predecessors(former: Sequence[Tour], routes: Sequence[Tour]) -> list[int]:
    """Return for each route the index of the former one that the same vehicle drove, or NEW.

    Vehicles of one type have no names. They are matched so that the most stops keep their vehicle.
    """
    home = {stop: index for index, (_, stops) in enumerate(former) for stop in stops}
    found = [NEW] * len(routes)
    for vehicle in {vehicle for vehicle, _ in routes}:
        rows = [index for index, route in enumerate(routes) if route[0] == vehicle]
        columns = [index for index, route in enumerate(former) if route[0] == vehicle]
        counts = (Counter(map(home.get, routes[row][1])) for row in rows)
        shared = np.array([[count[column] for column in columns] for count in counts])
        for row, column in _best_pairs(shared):
            found[rows[row]] = columns[column]
    return found


def _best_pairs(gains: Integers) -> list[tuple[int, int]]:
    """Return the pairs of a row and a column that gain most, with each in one pair at most."""
    if gains.size <= 1:
        return [(0, 0)] * gains.size
    from scipy.optimize import linear_sum_assignment  # slow to import

    return list(zip(*linear_sum_assignment(gains, maximize=True), strict=True))


def with_changes(plan: Plan, former: Sequence[ListedRoute]) -> Plan:
    """Return the plan with its changes, and with as many routes as can under their old numbers."""
    # A route that has begun knows which it was, so that index stands in for its type of vehicle.
    begun = [so_far and so_far.former for so_far in map(so_far_of, plan.routes)]
    tours = [
        (route.vehicle if index is None else index, [stop.customer for stop in route.stops])
        for route, index in zip(plan.routes, begun, strict=True)
    ]
    earlier = [(k if k in begun else route.vehicle, route.stops) for k, route in enumerate(former)]
    before = predecessors(earlier, tours)
    order = _in_former_order(before)
    numbers = {index + 1: number for number, index in enumerate(order, 1)}
    violations = (replace(each, route=numbers[each.route]) for each in plan.violations)
    plan = replace(
        plan,
        routes=tuple(plan.routes[index] for index in order),
        violations=tuple(sorted(violations, key=lambda each: each.route)),
    )
    return replace(plan, changes=_changes(plan, former, [before[index] for index in order]))


def _in_former_order(before: Sequence[int]) -> list[int]:
    """Return the routes' indices with each in its former place. The rest fill the gaps."""
    keeping = {place: index for index, place in enumerate(before) if 0 <= place < len(before)}
    others = (index for index in range(len(before)) if before[index] not in keeping)
    return [keeping[place] if place in keeping else next(others) for place in range(len(before))]


def _changes(plan: Plan, former: Sequence[ListedRoute], before: Sequence[int]) -> Changes:
    labels = [FormerRoute(number, route.vehicle) for number, route in enumerate(former, 1)]
    was_in = {name: index for index, route in enumerate(former) for name in route.stops}
    is_in = {stop.customer: k for k, route in enumerate(plan.routes) for stop in route.stops}
    return Changes(
        added=tuple(name for name in is_in if name not in was_in),
        dropped=tuple(name for name in was_in if name not in is_in),
        moved=tuple(
            Move(name, labels[was_in[name]], index + 1)
            for name, index in is_in.items()
            if name in was_in and was_in[name] != before[index]
        ),
        reprint=tuple(
            index + 1
            for index, route in enumerate(plan.routes)
            if before[index] != index or not _has_same_sheet(plan.instance, route, former[index])
        ),
        withdrawn=tuple(label for index, label in enumerate(labels) if index not in before),
    )


def _has_same_sheet(instance: Instance, route: Route, former: ListedRoute) -> bool:
    """Return whether the route has the former one's stops and, if known, its times and loads."""
    timeline = timeline_of(instance, route)
    if timeline.stops != former.stops:
        return False
    if former.timeline is None or not former.has_its_times:
        return True
    if [step.kind for step in timeline.steps] != [step.kind for step in former.timeline.steps]:
        return False
    unnoticed = 0.5 if instance.clock else 0.005  # a sheet shows minutes, or two decimals
    times = _times_on_sheet(timeline), _times_on_sheet(former.timeline)
    loads = map(_is_same_load, timeline.loads, former.timeline.loads)
    return np.allclose(*times, rtol=0, atol=unnoticed) and all(loads)


def _times_on_sheet(timeline: Timeline) -> list[float]:
    stops = [step for step in timeline.steps if step.kind is ActivityKind.STOP]
    closes = [step.window[1] for step in stops]
    return [timeline.departure, *(step.start for step in timeline.steps), *closes]


def _is_same_load(one: Mapping[str, float], other: Mapping[str, float]) -> bool:
    return len(one) == len(other) and np.allclose([*one.values()], [*other.values()])
