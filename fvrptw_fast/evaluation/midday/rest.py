"""The rest of a day, as an ordinary instance.

Each vehicle that has left gets an *anchor*: a made-up first stop that stands for all it has done.
The anchor's window is the moment of the departure, and its service lasts until the vehicle goes
on. The road to it is as long as the way so far, and the roads from it begin where the vehicle is.
So the hours worked, the distance driven and the costs all count as they would on the whole route.

The goods aboard are preloaded, and those at a depot are released now.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.evaluation.midday.day import DaySoFar
from fvrptw_fast.evaluation.midday.earlier import EarlierPlan
from fvrptw_fast.model.arrays import Floats, frozen
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.instance import Instance, pairing_of, pins_of, times_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import (
    customers_of,
    demands_of,
    ends_of,
    penalty_of,
    pickups_of,
    windows_of,
)
from fvrptw_fast.model.nodes import unused_name
from fvrptw_fast.model.past import BROKEN_DOWN, Past, Position, RouteSoFar
from fvrptw_fast.model.pins import NOT_PINNED
from fvrptw_fast.model.route import (
    ActivityKind,
    Itinerary,
    Status,
    customers_in,
    nodes_in,
    visits_to,
)
from fvrptw_fast.model.travel import SpreadTimes, Times, as_stored, stretched
from fvrptw_fast.model.vehicle import Vehicle


class Unit(NamedTuple):
    """Vehicles of one type that are alike in how far they have come."""

    vehicle: int  # the type's index in the whole day's instance
    size: int  # how many there are
    ready: float  # when their loading may begin, or did
    so_far: RouteSoFar | None = None


class PlannedRoutes(NamedTuple):
    """What is left of the earlier plan's routes, on the instance for the rest of the day."""

    begun: list[Itinerary]  # one for each vehicle that has begun
    waiting: list[Itinerary]

    @property
    def all(self) -> list[Itinerary]:
        """The routes of both kinds."""
        return [*self.begun, *self.waiting]


class RestOfDay:
    """Makes the instance, and translates routes into it.

    Its nodes are the depots, then the anchors, and then the stops that are still open.
    """

    def __init__(self, whole: Instance, day: DaySoFar) -> None:
        self.whole = whole
        self.day = day
        self.units = list(self._units())
        under_way = [unit.so_far for unit in self.units if unit.so_far and unit.so_far.has_left]
        self.anchors = {route.former: node for node, route in enumerate(under_way, whole.depots)}
        self._under_way = under_way
        done = {node for route in day.routes for node in customers_in(route.done)}
        self._open = [
            node
            for node in customers_of(whole)
            if node not in done and whole.ids[node] not in day.past.settled
        ]
        # For each of its nodes, that of the whole day. An anchor has the one that it was last at.
        self.nodes = [*range(whole.depots), *(r.position.node for r in under_way), *self._open]
        first_open = whole.depots + len(under_way)
        self.node_for = {node: new for new, node in enumerate(self._open, first_open)}
        self._carrier = {node: route for route in day.routes for node in route.kept}
        self.instance = self._instance()

    def planned_routes(self, earlier: EarlierPlan) -> PlannedRoutes:
        """Return what is left of the plan's routes.

        A route for which no vehicle is left goes to a unit that has too few.
        """
        units = {unit.so_far.former: k for k, unit in enumerate(self.units) if unit.so_far}
        begun = [self._begun(unit, earlier.paths[index]) for index, unit in units.items()]
        waiting = []
        not_begun = set(range(len(earlier.paths))) - {route.former for route in self.day.routes}
        departures = [each.timeline.departure if each.timeline else 0.0 for each in earlier.listed]
        spare = [0 if unit.so_far else unit.size for unit in self.units]
        for index in sorted(not_begun, key=lambda index: (departures[index], index)):
            if left := visits_to(self._translated(earlier.paths[index]), self.whole.depots):
                unit = self._unit_for(earlier.vehicles[index], departures[index], spare)
                spare[unit] -= 1
                waiting.append(Itinerary(unit, left))
        return PlannedRoutes(begun, waiting)

    def alone(self, so_far: RouteSoFar) -> "RestOfDay":
        """Return the rest of a day that has only this route, and only the stops that it keeps."""
        others = (
            self.whole.ids[node] for node in customers_of(self.whole) if node not in so_far.kept
        )
        past = Past(self.day.past.now, dict.fromkeys(others, Status.CANCELLED))
        return RestOfDay(self.whole, DaySoFar(past, [so_far]))

    def pinned_route(self, unit: int) -> Itinerary:
        """Return the route with the unit's first stops, and then those that it has aboard."""
        vehicle = self.instance.vehicles[unit]
        names = dict.fromkeys((*vehicle.first_stops, *vehicle.preloaded))
        return Itinerary.serving(unit, (self.node_named[name] for name in names))

    def has_goods_at_depot(self, node: int) -> bool:
        """Return whether a stop of the whole day's instance needs goods that no vehicle has yet."""
        return node not in self._carrier and bool(self._demands[self.node_for[node]].any())

    @cached_property
    def node_named(self) -> dict[str, int]:
        """The nodes by their ids."""
        return {name: node for node, name in enumerate(self.instance.ids)}

    def _unit_for(self, vehicle: int, departure: float, spare: Sequence[int]) -> int:
        """Return the unit of this type that is ready last, of those in time for the route."""
        begins = departure - self.whole.vehicles[vehicle].loading + TOLERANCE

        def rank(k: int) -> tuple[bool, bool, bool, float]:
            unit = self.units[k]
            return spare[k] <= 0, bool(unit.so_far), unit.ready > begins, abs(unit.ready - begins)

        return min((k for k, unit in enumerate(self.units) if unit.vehicle == vehicle), key=rank)

    def _begun(self, unit: int, nodes: list[int]) -> Itinerary:
        so_far = self.units[unit].so_far
        assert so_far is not None
        reloads = [k for k, node in enumerate(nodes) if node < self.whole.depots]
        behind = reloads[: so_far.count_of(ActivityKind.RELOAD)]
        ahead = self._translated([node for k, node in enumerate(nodes) if k not in behind])
        anchor = [self.anchors[so_far.former]] if so_far.has_left else []
        return Itinerary(unit, visits_to([*anchor, *ahead], self.whole.depots))

    def _translated(self, nodes: Sequence[int]) -> list[int]:
        """Return the depots and the open stops among these nodes of the whole day."""
        depots = self.whole.depots
        return [self.node_for.get(n, n) for n in nodes if n < depots or n in self.node_for]

    def _units(self) -> Iterator[Unit]:
        """Yield each vehicle that has begun and can go on, each that is held, and the others."""
        now = self.day.past.now
        for index, vehicle in enumerate(self.whole.vehicles):
            begun = [route for route in self.day.routes if route.vehicle == index]
            holds = [hold for hold in self.day.past.held if hold.vehicle == vehicle.id]
            units = [
                *(
                    Unit(index, 1, route.departure - vehicle.loading, route)
                    for route in begun
                    if _can_go_on(vehicle, route)
                ),
                *(Unit(index, 1, hold.until) for hold in holds if hold.until < BROKEN_DOWN),
            ]
            spare = vehicle.count - len(begun) - len(holds)
            if spare or not units:
                units.append(Unit(index, spare, now))
            yield from units

    def _instance(self) -> Instance:
        whole = self.whole
        taken = set(whole.ids)
        anchors = [_unique(f"route {r.former + 1} so far", taken) for r in self._under_way]
        ids = [*whole.ids[: whole.depots], *anchors, *(whole.ids[node] for node in self._open)]
        names = self._unit_names()
        fleet = [
            self._vehicle(unit, name, ids) for unit, name in zip(self.units, names, strict=True)
        ]
        # An instance needs a shift for each break. This one, of no vehicle, covers the whole day.
        returns = all(vehicle.returns for vehicle in whole.vehicles)
        all_day = Vehicle(whole.vehicles[0].capacity, count=0, start=whole.ids[0], returns=returns)
        fleet.append(replace(all_day, id=unused_name("all day", names)))

        def by_node(of_depots: Sequence[Any], of_anchors: Sequence[Any], of_stop: Any) -> list[Any]:
            return [*of_depots, *of_anchors, *map(of_stop, self._open)]

        depots = range(whole.depots)
        nothing = [None] * whole.depots, [None] * len(anchors)
        moments = [self._anchored_at(route) for route in self._under_way]
        pauses = [
            max(r.position.resumes - at, 0) for r, at in zip(self._under_way, moments, strict=True)
        ]
        pickups = pickups_of(whole)[self.nodes]
        pickups[self._anchor_rows] = np.reshape(
            [r.ballast for r in self._under_way], (-1, pickups.shape[1])
        )
        distance, times = self._roads()
        return Instance(
            name=whole.name,
            ids=ids,
            depots=whole.depots,
            clock=whole.clock,
            vehicles=fleet,
            distance=distance,
            travel_time=times,
            traffic=self._traffic(),
            demand=dict(zip(whole.dimensions, self._demands.T, strict=True)),
            pickup=dict(zip(whole.dimensions, pickups.T, strict=True)),
            shipments=[each for each in whole.shipments if set(each[:2]) <= self._open_ids],
            windows=by_node(
                [windows_of(whole, depot) for depot in depots],
                [[(moment, moment)] for moment in moments],
                lambda node: windows_of(whole, node),
            ),
            service=by_node([0.0] * whole.depots, pauses, whole.service.__getitem__),
            release=by_node([0.0] * whole.depots, [0.0] * len(anchors), self._release),
            penalty=by_node(*nothing, lambda node: penalty_of(whole, node)),
            skills=whole.skills and by_node(*nothing, whole.skills.__getitem__),
            allowed_vehicles=by_node(*nothing, lambda node: self._allowed(node, names)),
        )

    @property
    def _anchor_rows(self) -> slice:
        return slice(self.whole.depots, self.whole.depots + len(self._under_way))

    @cached_property
    def _open_ids(self) -> set[str]:
        return {self.whole.ids[node] for node in self._open}

    def _anchored_at(self, route: RouteSoFar) -> float:
        """Return the route's departure, or the first that its depot's hours now allow."""
        vehicle = self.whole.vehicles[route.vehicle]
        opens = float(self.whole.window[ends_of(self.whole, vehicle)[0], 0])
        return max(route.departure, opens + vehicle.loading)

    @cached_property
    def _demands(self) -> Floats:
        """The demands by node. A shipment that has been collected is one of its destination."""
        pairing = pairing_of(self.whole)
        demands = demands_of(self.whole)[self.nodes]
        demands[self._anchor_rows] = 0
        for node, new in self.node_for.items():
            if pairing.ends(node)[0] not in self.node_for:
                demands[new] -= pairing.change[node]
        return demands

    def _release(self, node: int) -> float:
        """Return when the stop's goods are ready. Those that are ready by now hold nobody up."""
        now = self.day.past.now
        release = 0.0 if self.whole.release is None else float(self.whole.release[node])
        if self.has_goods_at_depot(node):
            return max(release, now)
        return release if release > now and node not in self._carrier else 0.0

    def _unit_names(self) -> list[str]:
        """Return an id for each unit, which is its type's own if that has no other unit."""
        types = [unit.vehicle for unit in self.units]
        taken = {vehicle.id for vehicle in self.whole.vehicles}
        names = []
        for unit in self.units:
            name = self.whole.vehicles[unit.vehicle].id
            if types.count(unit.vehicle) > 1:
                which = f"route {unit.so_far.former + 1}" if unit.so_far else "at the depot"
                name = _unique(f"{name} ({which})", taken)
            names.append(name)
        return names

    def _allowed(self, node: int, names: Sequence[str]) -> list[str] | None:
        """Return the ids of the only units that may serve the stop, or None if any may."""
        whole = self.whole
        if node in self._carrier:
            return None  # it is pinned, whatever the instance has said since it was loaded
        allowed = whole.allowed_vehicles[node] if whole.allowed_vehicles else None
        owner = int(pins_of(whole).vehicle[node])
        if owner != NOT_PINNED and any(u.vehicle == owner and u.size for u in self.units):
            name = whole.vehicles[owner].id
            allowed = (name,) if allowed is None or name in allowed else ()
        if allowed is None:
            return None
        pairs = zip(self.units, names, strict=True)
        return [name for unit, name in pairs if whole.vehicles[unit.vehicle].id in allowed]

    def _vehicle(self, unit: Unit, name: str, ids: Sequence[str]) -> Vehicle:
        """Return the unit's vehicle, with what is left of its shift and of its limits."""
        vehicle = self.whole.vehicles[unit.vehicle]
        so_far = unit.so_far
        opens, closes = vehicle.window
        opens = unit.ready if so_far else max(opens, unit.ready)
        count = unit.size if so_far or opens <= closes else 0
        first_stops, preloaded = self._pins(unit) if count else ([], [])
        changes: dict[str, Any] = {}
        if so_far and so_far.has_left:
            first_stops.insert(0, ids[self.anchors[so_far.former]])
            changes = _left_of(vehicle, so_far)
        return replace(
            vehicle,
            id=name,
            count=count,
            window=(min(opens, closes), closes),
            first_stops=tuple(first_stops),
            preloaded=tuple(preloaded),
            **changes,
        )

    def _pins(self, unit: Unit) -> tuple[list[str], list[str]]:
        """Return the ids of the unit's first stops, without its anchor, and of those aboard."""
        whole = self.whole
        vehicle = whole.vehicles[unit.vehicle]
        kept = [whole.ids[node] for node in (unit.so_far.kept if unit.so_far else ())]
        elsewhere = {whole.ids[node] for node in self._carrier}.difference(kept)
        free = self._open_ids - elsewhere
        first_stops = [name for name in vehicle.first_stops if name in free]
        if unit.so_far is None:
            return first_stops, [name for name in vehicle.preloaded if name in free]
        heading = [whole.ids[n] for n in unit.so_far.kept if n == unit.so_far.position.next_stop]
        return list(dict.fromkeys([*heading, *first_stops])), kept

    def _roads(self) -> tuple[Floats, Times]:
        """Return the distances and the times between the nodes."""
        whole = self.whole
        among = np.ix_(self.nodes, self.nodes)
        distance = whole.distance[among]
        stored, factors, scale = as_stored(times_of(whole))
        times = stored[among]
        for anchor, route in enumerate(self._under_way, whole.depots):
            usual = usual_times_from(whole, route.position)[self.nodes]
            times[anchor] = stretched(times[anchor], usual / ((scale * factors[1]) or 1))
            if route.end and route.end.node is not None:  # only a reload there sends it out again
                distance[anchor, np.arange(len(distance)) != route.end.node] = math.inf
                distance[anchor, anchor] = 0
            start = ends_of(whole, whole.vehicles[route.vehicle])[0]
            distance[start, anchor] = distance_so_far(whole, route)
            times[start, anchor] = 0
        if isinstance(times_of(whole), SpreadTimes):
            return frozen(distance), SpreadTimes(frozen(times)[:, :, 0], factors, scale)
        return frozen(distance), frozen(times)[:, :, 0] if times.shape[2] == 1 else frozen(times)

    def _traffic(self) -> Mapping[str, Any] | None:
        traffic = self.whole.traffic
        if traffic is None or "road_class" not in traffic:
            return traffic
        return {**traffic, "road_class": traffic["road_class"][np.ix_(self.nodes, self.nodes)]}


def usual_times_from(instance: Instance, position: Position) -> Floats:
    """Return the usual time to each node. A vehicle in mid-road turns back, or drives on first."""
    times = times_of(instance)
    direct: Floats = times[position.node, :, 1]
    if position.heading is None:
        return direct
    usual: Floats = np.minimum(
        position.behind + direct, position.ahead + times[position.heading, :, 1]
    )
    usual[position.heading] = position.ahead
    return usual


def distance_so_far(instance: Instance, route: RouteSoFar) -> float:
    """Return the length of the way between the nodes that are done, but for roads closed since."""
    lengths = (float(instance.distance[road]) for road in pairwise(nodes_in(route.done)))
    return math.fsum(length for length in lengths if length < math.inf)


def _can_go_on(vehicle: Vehicle, route: RouteSoFar) -> bool:
    """Return whether the route can get more stops. One that is back at its depot needs a reload."""
    if route.end is None or route.is_broken:
        return route.end is None
    reloads = math.inf if vehicle.max_reloads is None else vehicle.max_reloads
    return route.end.node is None or route.count_of(ActivityKind.RELOAD) < reloads


def _left_of(vehicle: Vehicle, so_far: RouteSoFar) -> dict[str, Any]:
    """Return the fields of a vehicle that the day so far has used up in part."""

    def less(limit: int | None, used: int, least: int) -> int | None:
        return None if limit is None else max(limit - used, least)

    breaks = []
    free = so_far.position.resumes
    for (opens, closes), duration in vehicle.breaks[so_far.count_of(ActivityKind.BREAK) :]:
        # An overdue break is taken at once. The whole plan reports how late that is.
        opens = max(opens, free)
        breaks.append(Break((opens, max(closes, opens)), duration))
        free = opens + duration
    return {
        "breaks": breaks,
        "max_reloads": less(vehicle.max_reloads, so_far.count_of(ActivityKind.RELOAD), 0),
        "max_stops": less(vehicle.max_stops, so_far.count_of(ActivityKind.STOP) - 1, 1),
    }


def _unique(name: str, taken: set[str]) -> str:
    """Return the name, changed if it is taken, and note that it is taken now."""
    name = unused_name(name, taken)
    taken.add(name)
    return name
