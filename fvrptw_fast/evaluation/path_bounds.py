"""Bounds on how soon and how cheaply any route can reach a customer and get back.

Roads need not obey the triangle inequality, so a way by other customers may beat the direct road.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from fvrptw_fast.model.arrays import Floats, Integers, Mask
from fvrptw_fast.model.fuzzy import ChanceConstraint, Scenario, quantile_weights
from fvrptw_fast.model.instance import Instance, pairing_of, times_of, traffic_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, has_reloads, reload_depots_of, shift
from fvrptw_fast.model.travel import free_times
from fvrptw_fast.model.vehicle import Vehicle

_Measure = Literal["distance", "time"]
# Gives the steps from one node to all, or from all to one. It takes the node and its label.
Steps = Callable[[int, float], Floats]
Nodes = int | Integers  # a result has the same form: one figure, or an array of them

NOBODY = -1
NO_DEADLINE = 1e300
CHECKED_FROM = 1_000  # nodes; a smaller search ends so soon that it needs no checkpoint
# Each time of leaving or of returning costs a search of the whole matrix. At a depot with more such
# times than this divided by the nodes, one search serves for all, with slightly weaker bounds. The
# same goes for speeds.
MOST_STEPS = 4_000


class Duty(NamedTuple):
    """Between which depots and which times a vehicle can drive, and how fast at most."""

    start: int
    end: int | None  # None for an open route
    departs: float
    due: float
    speed_factor: float


class _Tree(NamedTuple):
    """The shortest ways between one depot and every customer."""

    label: Floats
    parent: Integers  # the next customer towards the depot, or NOBODY

    def between(self, node: int) -> tuple[int, ...]:
        """Return the customers on the way from this one to the depot."""
        way = []
        while (node := int(self.parent[node])) != NOBODY:
            way.append(node)
        return tuple(way)


class PathBounds:
    """Shortest ways from and to the depots, worked out as they are needed.

    Several windows count here as one that spans them all, which keeps each bound true.
    """

    def __init__(self, instance: Instance, chance: ChanceConstraint) -> None:
        self.instance = instance
        self.chance = chance
        self.checkpoint: Callable[[], None] = lambda: None  # it may raise, to give a search up
        self._most_times = max(MOST_STEPS // len(instance.ids), 1)
        speeds = {vehicle.speed_factor for vehicle in instance.vehicles}
        shared_speed = max(speeds) if len(speeds) > self._most_times + 1 else None
        self.duties = {
            v.id: Duty(*ends_of(instance, v), *shift(instance, v), shared_speed or v.speed_factor)
            for v in instance.vehicles
        }
        # A way may lead through a depot only as a reload.
        self._first_passable = 0 if has_reloads(instance) else instance.depots
        self._departures: dict[int, set[float]] = {}
        self._dues: dict[int | None, set[float]] = {}
        for duty in self.duties.values():
            self._departures.setdefault(duty.start, set()).add(duty.departs)
            self._dues.setdefault(duty.end, set()).add(duty.due)
        self._lower, self._weight = quantile_weights(chance.alpha)
        self._outward = cache(self._earliest_starts)
        self._homeward = cache(self._latest_starts)
        self._shortest = cache(self._shortest_ways)

    def reaches(self, vehicle: Vehicle, nodes: Integers) -> Mask:
        """Return for each node whether open roads lead there from the vehicle's start."""
        start = self.duties[vehicle.id].start
        direct: Mask = self.instance.distance[start, nodes] < math.inf
        return direct if direct.all() else self._shortest(start, "distance", True)[nodes] < math.inf

    def returns(self, vehicle: Vehicle, nodes: Integers) -> Mask:
        """Return for each node whether open roads lead from there to the vehicle's end."""
        end = self.duties[vehicle.id].end
        if end is None or (self.instance.distance[nodes, end] < math.inf).all():
            return np.ones(len(nodes), bool)
        return self._shortest(end, "distance", False)[nodes] < math.inf

    def least(self, measure: _Measure, vehicle: Vehicle, nodes: Nodes) -> Any:
        """Return a lower bound on the distance or time of any route that serves each node.

        The time leaves out the loading.
        """
        start, end, _, _, speed = self.duties[vehicle.id]
        there = self._shortest(start, measure, True, speed)[nodes]
        if end is None:
            return there + (self.instance.service[nodes] if measure == "time" else 0)
        return there + self._shortest(end, measure, False, speed)[nodes]

    def is_within(self, measure: _Measure, vehicle: Vehicle, nodes: Integers, limit: float) -> Mask:
        """Return for each node whether `least` is within the limit, by direct roads if they do."""
        start, end, _, _, speed = self.duties[vehicle.id]
        if limit == math.inf:
            return np.ones(len(nodes), bool)
        if end is not None:
            direct = (
                self._roads(measure, True, speed)(start, 0.0)[nodes]
                + self._roads(measure, False, speed)(end, 0.0)[nodes]
            )
            if (direct <= limit).all():
                return np.ones(len(nodes), bool)
        return np.asarray(self.least(measure, vehicle, nodes) <= limit + TOLERANCE)

    def soonest(self, vehicle: Vehicle, nodes: Nodes) -> Any:
        """Return a lower bound on the alpha-quantile of the start of service at each node."""
        duty = self.duties[vehicle.id]
        soonest = self._from_start(vehicle, self._weight).label[nodes]
        if len(self._departures[duty.start]) > self._most_times:
            driving = self._shortest(duty.start, "time", True, duty.speed_factor)[nodes]
            soonest = np.maximum(soonest, duty.departs + driving)
        return soonest

    def soonest_by_components(self, vehicle: Vehicle, nodes: Nodes) -> Any:
        """Return a bound as `soonest` does, which under triangular arithmetic may be tighter."""
        soonest = self.soonest(vehicle, nodes)
        if self.chance.arithmetic == "exact" or not self.instance.is_fuzzy:
            return soonest
        x, y = (self._from_start(vehicle, weight).label[nodes] for weight in (0.0, 1.0))
        with np.errstate(invalid="ignore"):  # where no way leads, `soonest` is infinite anyway
            return np.fmax(soonest, x + self._weight * (y - x))

    def soonest_after_release(self, vehicle: Vehicle, nodes: Nodes) -> Any:
        """Return a bound as `soonest` does, by when each node's goods can leave a depot."""
        start, _, _, _, speed = self.duties[vehicle.id]
        depots = {start, *reload_depots_of(self.instance, vehicle)}
        ways = [self._shortest(depot, "time", True, speed)[nodes] for depot in depots]
        release = 0.0 if self.instance.release is None else self.instance.release[nodes]
        return release + vehicle.loading + np.min(ways, axis=0)

    def latest(self, vehicle: Vehicle, nodes: Nodes, due: float) -> Any:
        """Return an upper bound on a start that is on time, and lets the route end by `due`."""
        _, end, _, _, speed = self.duties[vehicle.id]
        if end is None:
            return np.minimum(self.instance.window[nodes, 1], due - self.instance.service[nodes])
        latest = -self._to_end(end, due, speed).label[nodes]
        if len(self._dues[end]) > self._most_times and due < math.inf:
            latest = np.minimum(latest, due - self._shortest(end, "time", False, speed)[nodes])
        return latest

    def direct_times(self, duties: Sequence[Duty], node: int) -> tuple[Floats, Floats]:
        """Return for each duty the free time of the road to the node, and of that back."""
        scenario = Scenario(self._lower, self._weight)
        times = times_of(self.instance)
        depots = self.instance.depots
        there = free_times(times[:depots, node], scenario, 1.0)
        back = np.append(free_times(times[node, :depots], scenario, 1.0), 0.0)
        ends = [depots if duty.end is None else duty.end for duty in duties]
        speeds = [duty.speed_factor for duty in duties]
        return there[[duty.start for duty in duties]] / speeds, back[ends] / speeds

    def routes(self, vehicle: Vehicle, node: int) -> list[tuple[int, ...]]:
        """Return the routes most likely to serve a customer: by direct roads or quickest ways."""
        _, end, _, due, speed = self.duties[vehicle.id]
        stops = pairing_of(self.instance).ends(node)
        there = [(), self._from_start(vehicle, self._weight).between(stops[0])[::-1]]
        back: list[tuple[int, ...]] = [()]
        if end is not None:
            back += [self._to_end(end, time, speed).between(stops[-1]) for time in (due, math.inf)]
        routes = dict.fromkeys((*first, *stops, *last) for first in there for last in back)
        depots = self.instance.depots
        return [route for route in routes if len(set(route)) == len(route) and min(route) >= depots]

    def _from_start(self, vehicle: Vehicle, weight: float) -> _Tree:
        duty = self.duties[vehicle.id]
        times = self._departures[duty.start]
        leaves = min(times) if len(times) > self._most_times else duty.departs
        return self._outward(duty.start, leaves, weight, duty.speed_factor)

    def _to_end(self, end: int, due: float, speed: float) -> _Tree:
        deadline = math.inf if len(self._dues[end]) > self._most_times else due
        return self._homeward(end, deadline, speed)

    def _roads(self, measure: _Measure, outward: bool, speed: float) -> Steps:
        if measure == "time":
            return self._steps(self._weight, outward, speed, by_the_clock=False)
        distance = self.instance.distance if outward else self.instance.distance.T
        return lambda node, _: distance[node]

    def _steps(
        self, weight: float, outward: bool, speed: float, by_the_clock: bool = True
    ) -> Steps:
        """Return a function for the least times from a start of service to the next one.

        `by_the_clock` says that the labels are times of day. If not, each road is at its quietest.
        """
        scenario = Scenario(self._lower, weight)
        times = times_of(self.instance)
        service = self.instance.service
        traffic = traffic_of(self.instance)

        def steps(node: int, label: float) -> Floats:
            roads = (node, slice(None)) if outward else (slice(None), node)
            driving = free_times(times[roads], scenario, speed)
            if traffic and not by_the_clock:
                driving = driving * traffic.least_factor(traffic.class_of(*roads))
            elif traffic and outward:
                leaves = label + service[node]
                driving = traffic.driving_time(traffic.class_of(*roads), leaves, driving)
            elif traffic:
                driving = traffic.mirrored.driving_time(traffic.class_of(*roads), label, driving)
            return np.asarray(driving + service[roads[0]])

        return steps

    def _earliest_starts(self, depot: int, departs: float, weight: float, speed: float) -> _Tree:
        opens, closes = self.instance.window.T
        # Only the quantile itself must meet the windows on the way; a component need not.
        ceiling = closes + TOLERANCE if weight == self._weight else np.full_like(closes, math.inf)
        return self._least_labels(depot, departs, opens, ceiling, self._steps(weight, True, speed))

    def _latest_starts(self, depot: int, due: float, speed: float) -> _Tree:
        """Search backwards from a depot, so that the labels are negated times."""
        opens, closes = self.instance.window.T
        steps = self._steps(self._weight, False, speed)
        return self._least_labels(depot, -min(due, NO_DEADLINE), -closes, TOLERANCE - opens, steps)

    def _shortest_ways(
        self, depot: int, measure: _Measure, outward: bool, speed: float = 1.0
    ) -> Floats:
        """Return the least distance or time between a depot and each node, ignoring windows."""
        floor = np.zeros(len(self.instance.ids))
        steps = self._roads(measure, outward, speed)
        return self._least_labels(depot, 0.0, floor, floor + math.inf, steps).label

    def _least_labels(
        self, depot: int, first: float, floor: Floats, ceiling: Floats, steps: Steps
    ) -> _Tree:
        """Run Dijkstra's algorithm through the customers.

        A label is raised to its `floor`, as a vehicle waits. No way goes on from a label above its
        `ceiling`.
        """
        label = np.maximum(first + steps(depot, first), floor)
        parent = np.full(len(label), NOBODY)
        pending = label.copy()
        label[: self._first_passable] = -math.inf
        pending[: self._first_passable] = math.inf
        while pending[node := int(pending.argmin())] < math.inf:
            pending[node] = math.inf
            if label[node] <= ceiling[node]:
                offer = np.maximum(label[node] + steps(node, label[node]), floor)
                better = np.flatnonzero(offer < label)
                label[better] = pending[better] = offer[better]
                parent[better] = node
            if len(label) > CHECKED_FROM:
                self.checkpoint()
        return _Tree(label, parent)
