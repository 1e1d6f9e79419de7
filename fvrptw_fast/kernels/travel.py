"""How long a leg takes. Every kernel that drives a route gets its travel times from here.

The arcs, the sites and the visits each keep copies of the roads' own times, which the helpers here
turn into a vehicle's. Only the screens and the neighbour lists read those copies directly, because
they need bounds that hold for any vehicle at any hour.

The helpers that take the problem know of traffic. The others give the time on the quietest roads.
"""

from typing import NamedTuple

from fvrptw_fast.kernels.arithmetic import credible, later, quantile
from fvrptw_fast.kernels.jit import field_hook, inline, traffic_hook
from fvrptw_fast.kernels.problem import Array, Problem, Record
from fvrptw_fast.kernels.traffic import arrival_in, departure_for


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


@field_hook("slowness", otherwise=lambda vehicle, road_time: road_time)
def leg_time(vehicle: Record, road_time: float) -> float:
    """Return how long the vehicle takes on a road. model/travel.py has the twin in plain Python."""
    return float(road_time * vehicle.slowness)


@inline
def free_time(vehicle: Record, arc: Record) -> float:
    """Return how long the vehicle takes along an arc of the traffic build, but for the traffic."""
    return leg_time(vehicle, arc.x)


@inline
def arc_times(vehicle: Record, arc: Record) -> tuple[float, float]:
    """Return the x and y of the vehicle's time along an arc."""
    return leg_time(vehicle, arc.x), leg_time(vehicle, arc.y)


def _own_onward_times(visit: Record) -> tuple[float, float]:
    return visit.road_x, visit.road_y


@field_hook("road_class", otherwise=_own_onward_times)
def _onward_road(visit: Record) -> tuple[float, float]:
    return visit.road_x, visit.road_x


@inline
def onward_times(vehicle: Record, visit: Record) -> tuple[float, float]:
    """Return the x and y of the vehicle's time from a visit to the next."""
    x, y = _onward_road(visit)
    return leg_time(vehicle, x), leg_time(vehicle, y)


def _copy_times(visit: Record, arc: Record) -> None:
    visit.road_x, visit.road_y = arc.x, arc.y


@field_hook("road_class", otherwise=_copy_times)
def copy_road(visit: Record, arc: Record) -> None:
    """Give a visit its copy of the road to the next."""
    visit.road_x, visit.road_class = arc.x, arc.road_class


def _arrival_at_any_hour(
    problem: Problem, vehicle: Record, arc: Record, x: float, y: float
) -> tuple[float, float]:
    return x + leg_time(vehicle, arc.x), y + leg_time(vehicle, arc.y)


@traffic_hook(otherwise=_arrival_at_any_hour)
def arrival(
    problem: Problem, vehicle: Record, arc: Record, x: float, y: float
) -> tuple[float, float]:
    """Return when the vehicle reaches the end of an arc, if it sets off at (x, y)."""
    time = arrival_in(problem.rules, arc.road_class, x, free_time(vehicle, arc))
    return time, time


def _onward_arrival_at_any_hour(
    problem: Problem, vehicle: Record, visit: Record, x: float, y: float
) -> tuple[float, float]:
    drive_x, drive_y = onward_times(vehicle, visit)
    return x + drive_x, y + drive_y


@traffic_hook(otherwise=_onward_arrival_at_any_hour)
def onward_arrival(
    problem: Problem, vehicle: Record, visit: Record, x: float, y: float
) -> tuple[float, float]:
    """Return when the vehicle reaches the next visit, if it leaves this one at (x, y)."""
    time = arrival_in(problem.rules, visit.road_class, x, leg_time(vehicle, visit.road_x))
    return time, time


def _limits_before_at_any_hour(
    problem: Problem, vehicle: Record, visit: Record, limit_z: float, limit_y: float, service: float
) -> tuple[float, float]:
    drive_x, drive_y = onward_times(vehicle, visit)
    drive_z = quantile(drive_x, drive_y, problem.weight)
    return limit_z - (service + drive_z), limit_y - (service + drive_y)


@traffic_hook(otherwise=_limits_before_at_any_hour)
def limits_before(
    problem: Problem, vehicle: Record, visit: Record, limit_z: float, limit_y: float, service: float
) -> tuple[float, float]:
    """Return the limits on the start of a visit's service, given those on the next arrival."""
    driving = leg_time(vehicle, visit.road_x)
    limit = departure_for(problem.rules, visit.road_class, limit_z, driving) - service
    return limit, limit


@inline
def latest_leaving(problem: Problem, vehicle: Record, arc: Record, arrives: float) -> float:
    """Return when the vehicle must set off along an arc of the traffic build, to arrive then."""
    return departure_for(problem.rules, arc.road_class, arrives, free_time(vehicle, arc))


@inline
def arrival_home(vehicle: Record, site: Record, x: float, y: float) -> tuple[float, float]:
    """Return when the vehicle reaches the depot, if it leaves the site at (x, y)."""
    return x + leg_time(vehicle, site.home_x), y + leg_time(vehicle, site.home_y)


@inline
def serve(
    problem: Problem, vehicle: Record, x: float, y: float, arc: Record, site: Record
) -> tuple[float, float, bool]:
    """Set off at (x, y) along the arc, and serve the site.

    Return when the vehicle leaves the site, and whether it was on time there.
    """
    x, y = arrival(problem, vehicle, arc, x, y)
    x, y = later(x, site.opens), later(y, site.opens)
    return x + site.service, y + site.service, credible(x, y, problem.weight, site.due)
