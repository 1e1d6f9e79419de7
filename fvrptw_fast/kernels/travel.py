"""How long a leg takes. Every kernel that drives a route gets its travel times from `leg_time`.

The arcs, the sites and the visits each keep copies of the roads' own times, which the helpers here
turn into a vehicle's. Only the screens and the neighbour lists read those copies directly, because
they need bounds that hold for any vehicle at any hour.
"""

from typing import NamedTuple

from fvrptw_fast.kernels.arithmetic import credible, later
from fvrptw_fast.kernels.jit import field_hook, inline
from fvrptw_fast.kernels.problem import Array, Record


class StoredTimes(NamedTuple):
    """An instance's travel times as it stores them. See `as_stored` in model/travel.py."""

    times: Array  # [node, node, component], with one component or three
    factors: tuple[float, ...]  # for the low, the mode and the high time
    scale: float  # for all three


@inline
def stored_time(stored: StoredTimes, origin: int, target: int, component: int) -> float:
    """Return the low (0), mode (1) or high (2) time of the road between two nodes."""
    time = stored.times[origin, target, min(component, stored.times.shape[2] - 1)]
    return float(time * stored.scale * stored.factors[component])


@field_hook("slowness", otherwise=lambda vehicle, road_time, leaves: road_time)
def leg_time(vehicle: Record, road_time: float, leaves: float) -> float:
    """Return how long the vehicle takes on a road, if it sets off at the time `leaves`.

    So far a road takes the same time at every hour, and the compiler drops that argument.
    model/travel.py has the twin in plain Python.
    """
    return float(road_time * vehicle.slowness)


@inline
def arc_times(vehicle: Record, arc: Record, x: float, y: float) -> tuple[float, float]:
    """Return how long the vehicle takes along an arc, if it sets off at (x, y)."""
    return leg_time(vehicle, arc.x, x), leg_time(vehicle, arc.y, y)


@inline
def onward_times(vehicle: Record, visit: Record, x: float, y: float) -> tuple[float, float]:
    """Return how long the vehicle takes from a visit to the next, if it sets off at (x, y)."""
    return leg_time(vehicle, visit.road_x, x), leg_time(vehicle, visit.road_y, y)


@inline
def arrival(vehicle: Record, arc: Record, x: float, y: float) -> tuple[float, float]:
    """Return when the vehicle reaches the end of an arc, if it sets off at (x, y)."""
    return x + leg_time(vehicle, arc.x, x), y + leg_time(vehicle, arc.y, y)


@inline
def arrival_home(vehicle: Record, site: Record, x: float, y: float) -> tuple[float, float]:
    """Return when the vehicle reaches the depot, if it leaves the site at (x, y)."""
    return x + leg_time(vehicle, site.home_x, x), y + leg_time(vehicle, site.home_y, y)


@inline
def serve(
    vehicle: Record, x: float, y: float, arc: Record, site: Record, weight: float
) -> tuple[float, float, bool]:
    """Set off at (x, y) along the arc, and serve the site.

    Return when the vehicle leaves the site, and whether it was on time there.
    """
    x, y = arrival(vehicle, arc, x, y)
    x, y = later(x, site.opens), later(y, site.opens)
    return x + site.service, y + site.service, credible(x, y, weight, site.due)
