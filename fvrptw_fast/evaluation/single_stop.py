"""What it costs a vehicle to serve each customer on a route of its own, for all at once."""

import math
from collections.abc import Iterator

import numpy as np

from fvrptw_fast.evaluation.constraints import single_stops_hold
from fvrptw_fast.evaluation.constraints.base import SingleStopRoutes
from fvrptw_fast.evaluation.departure import DepartureRanges
from fvrptw_fast.evaluation.schedule import Leg, route_cost
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.lookups import ends_of, shift
from fvrptw_fast.model.route import Activity, ActivityKind
from fvrptw_fast.model.travel import NO_ROAD, Road
from fvrptw_fast.model.vehicle import Vehicle


@np.errstate(invalid="ignore")  # closed roads give NaN, which fails every test
def single_stop_costs(instance: Instance, vehicle: Vehicle, chance: ChanceConstraint) -> Floats:
    """Return the cost for each node, or infinity where the route would not hold.

    Skills and named vehicles are left to the caller, which has them as a table.
    """
    legs = _there_and_back(instance, vehicle)
    earliest, due = shift(instance, vehicle)
    departures = DepartureRanges(vehicle, legs, earliest)
    shortest = np.full(len(instance.ids), math.inf)
    for opens, closes in _windows_by_rank(instance):
        found = departures.keeping([(opens, closes), (0.0, due)], chance)
        shortest = np.where(found.on_time & (found.shortest < shortest), found.shortest, shortest)
    distance = sum(leg.road.distance for leg in legs)
    routes = SingleStopRoutes(instance, vehicle, np.asarray(distance), vehicle.loading + shortest)
    costs = route_cost(vehicle, routes.distance, routes.duration)
    return np.where(single_stops_hold(routes), costs, math.inf)


def _there_and_back(instance: Instance, vehicle: Vehicle) -> list[Leg]:
    """Return the two legs of the routes, with an entry for each node in each of their figures."""
    start, end = ends_of(instance, vehicle)
    times = times_of(instance)
    way_out = Road(instance.distance[start], times[start].T)
    way_back = NO_ROAD if end is None else Road(instance.distance[:, end], times[:, end].T)
    return [
        Leg(0.0, way_out, Activity(ActivityKind.STOP, None)),
        Leg(instance.service, way_back, Activity(ActivityKind.END, end)),
    ]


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
