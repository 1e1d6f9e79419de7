"""What it costs a vehicle to serve each customer on a route of its own, for all at once."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from fvrptw_fast.evaluation.constraints import single_stops_hold
from fvrptw_fast.evaluation.constraints.base import SingleStopRoutes
from fvrptw_fast.evaluation.course import Leg
from fvrptw_fast.evaluation.departure import DepartureRanges
from fvrptw_fast.evaluation.schedule import route_cost, walk
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.fuzzy import ChanceConstraint, Scenario
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, road_between, shift
from fvrptw_fast.model.route import Activity, ActivityKind
from fvrptw_fast.model.travel import Road, Time
from fvrptw_fast.model.vehicle import Vehicle


@np.errstate(invalid="ignore")  # closed roads give NaN, which fails every test
def single_stop_costs(instance: Instance, vehicle: Vehicle, chance: ChanceConstraint) -> Floats:
    """Return the cost for each node, or infinity where the route would not hold.

    The route of a shipment's end has both ends. Skills and named vehicles are left to the caller,
    which has them as a table. So are breaks, which can only make a route dearer or late. With
    traffic, the duration is that on the quietest roads, and so only a lower bound.
    """
    stops = _stops(instance)
    legs = _there_and_back(instance, vehicle, stops)
    earliest = _earliest_departures(instance, vehicle, stops)
    due = shift(instance, vehicle)[1]
    departures = DepartureRanges(vehicle, list(map(_at_its_quietest, legs)), earliest)
    shortest = np.full(len(instance.ids), math.inf)
    for windows in _choices_of_windows(instance, stops):
        found = departures.keeping([*windows, (0.0, due)], chance)
        is_shorter = found.on_time & (found.shortest < shortest)
        if instance.traffic:
            steps = walk(vehicle, legs, earliest, found.windows, chance.scenario)
            for step, (_, closes) in zip(steps, found.windows, strict=True):
                is_shorter &= step.start <= closes + TOLERANCE
        shortest = np.where(is_shorter, found.shortest, shortest)
    distance = sum(leg.road.distance for leg in legs)
    routes = SingleStopRoutes(instance, vehicle, np.asarray(distance), vehicle.loading + shortest)
    costs = route_cost(vehicle, routes.distance, routes.duration)
    return np.where(single_stops_hold(routes), costs, math.inf)


@np.errstate(invalid="ignore")  # closed roads give NaN
def direct_arrivals(instance: Instance, vehicle: Vehicle, scenario: Scenario) -> Floats:
    """Return when the vehicle can reach each node on a route of its own, breaks aside."""
    stops = _stops(instance)
    legs = _there_and_back(instance, vehicle, stops)[:-1]
    earliest = _earliest_departures(instance, vehicle, stops)
    steps = walk(vehicle, legs, earliest, [instance.window[nodes].T for nodes in stops], scenario)
    comes_first = stops[0] == np.arange(stops.shape[1])
    return np.asarray(np.where(comes_first, steps[0].arrival, steps[-1].arrival))


def _earliest_departures(instance: Instance, vehicle: Vehicle, stops: Integers) -> Time:
    earliest = shift(instance, vehicle)[0]
    if instance.release is None:
        return earliest
    return np.maximum(instance.release[stops].max(axis=0) + vehicle.loading, earliest)


def _at_its_quietest(leg: Leg) -> Leg:
    """Return the leg with the least time that its road takes at any hour, and no traffic."""
    distance, time, traffic, road_class = leg.road
    if traffic is None:
        return leg
    return leg._replace(road=Road(distance, np.multiply(time, traffic.least_factor(road_class))))


def _stops(instance: Instance) -> Integers:
    """Return each route's first stop and, if there are shipments, a row with its last stop."""
    nodes = np.arange(len(instance.ids))
    if not instance.shipments:
        return nodes[None]
    partner, is_origin, _ = pairing_of(instance)
    return np.where(is_origin, [nodes, partner], [partner, nodes])


def _there_and_back(instance: Instance, vehicle: Vehicle, stops: Integers) -> list[Leg]:
    """Return the legs of the routes, with an entry for each node in each of their figures."""
    road = partial(road_between, instance)
    start, end = ends_of(instance, vehicle)
    stop = Activity(ActivityKind.STOP, None)
    legs = [Leg(0.0, road(start, stops[0]), stop)]
    if instance.shipments:  # a customer by itself is both stops, and is served at the second
        service = np.where(stops[0] == stops[1], 0.0, instance.service[stops[0]])
        legs.append(Leg(service, road(*stops), stop))
    way_back = road(stops[-1], stops[-1] if end is None else end)
    return [*legs, Leg(instance.service[stops[-1]], way_back, Activity(ActivityKind.END, end))]


def _choices_of_windows(instance: Instance, stops: Integers) -> Iterator[tuple[Any, ...]]:
    """Return each way to choose a window by its rank at each row of `stops`."""
    ranked = list(_windows_by_rank(instance))
    return product(*([windows[:, nodes] for windows in ranked] for nodes in stops))


def _windows_by_rank(instance: Instance) -> Iterator[Floats]:
    """Yield the openings and closes of each node's first window, then its second, and so on.

    A node whose windows have run out keeps its last.
    """
    several = {node: offered for node, offered in enumerate(instance.windows or ()) if offered}
    for rank in range(max(map(len, several.values()), default=1)):
        windows = instance.window.copy()
        for node, offered in several.items():
            windows[node] = offered[min(rank, len(offered) - 1)]
        yield windows.T
