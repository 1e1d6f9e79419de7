"""A route with its departure, its promised windows and its times."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from fvrptw_fast.evaluation.departure import Drive, Promise, promise_for
from fvrptw_fast.evaluation.schedule import ChanceConstraint, Leg, Timing, legs_of, timings
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import shift, windows_of
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import worth_promising


class TimedRoute(NamedTuple):
    instance: Instance
    vehicle: Vehicle
    customers: Sequence[int]
    chance: ChanceConstraint
    legs: list[Leg]
    promise: Promise
    timings: list[Timing]  # at the end of each leg

    @property
    def distance(self) -> float:
        return math.fsum(leg.length for leg in self.legs)

    @property
    def duration(self) -> float:
        """Its alpha-quantile, from the start of loading."""
        return self.timings[-1].quantile - self.promise.departure + self.vehicle.loading

    @property
    def cost(self) -> float:
        vehicle = self.vehicle
        if self.distance == math.inf:
            return math.inf
        driving = vehicle.distance_cost * self.distance
        return vehicle.fixed_cost + driving + vehicle.time_cost * self.duration

    @property
    def credibility(self) -> float:
        return min(timing.credibility for timing in self.timings)


def timed(
    instance: Instance,
    vehicle: Vehicle,
    customers: Sequence[int],
    chance: ChanceConstraint,
    *,
    most_credible: bool = False,
) -> TimedRoute:
    """`most_credible` takes longer, and changes neither the cost nor whether the route holds."""
    legs = legs_of(instance, vehicle, customers)
    earliest, due = shift(instance, vehicle)
    offered = [*(worth_promising(windows_of(instance, node)) for node in customers), [(0.0, due)]]
    longest = vehicle.max_duration - vehicle.loading
    if any(leg.length == math.inf for leg in legs):
        promise = Promise(earliest, [windows[-1] for windows in offered], earliest)
    else:
        drive = Drive(legs, offered, earliest, longest, priced=vehicle.time_cost > 0)
        promise = promise_for(drive, chance, most_credible=most_credible and instance.is_fuzzy)
    windows = [*promise.windows[:-1], (0.0, min(due, promise.departure + longest))]
    schedule = list(timings(legs, promise.departure, windows, chance))
    route = TimedRoute(instance, vehicle, customers, chance, legs, promise, schedule)
    is_late = any(timing.lateness for timing in schedule)
    if most_credible and (is_late or route.duration > vehicle.max_duration + TOLERANCE):
        # That departure lies on the very edge, and very large times round over it.
        return timed(instance, vehicle, customers, chance)
    return route
