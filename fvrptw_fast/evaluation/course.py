"""A route before its times are chosen: its legs, and the windows that it may choose from."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import ends_of, release_of, road_between, shift, windows_of
from fvrptw_fast.model.past import RouteSoFar
from fvrptw_fast.model.route import (
    BEFORE_THE_START,
    Activity,
    ActivityKind,
    BreakPlaces,
    nodes_in,
    trips_in,
)
from fvrptw_fast.model.travel import Road, Time, stretched
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import Window, worth_promising

_BREAK = Activity(ActivityKind.BREAK, None)


class Leg(NamedTuple):
    """What lies between the start of one activity and the arrival at the next.

    A break splits a road into several legs. The first of them has the road, and the rest have none.
    """

    service: Time  # of the earlier activity; 0 on the first leg, which begins at the departure
    road: Road
    activity: Activity  # that it leads to
    offered: Sequence[Window] = ()  # for that activity, in rising order
    follows_a_break: bool = False

    def with_breaks(self, breaks: Sequence[Break]) -> list["Leg"]:
        """Return the legs that it becomes if these breaks are taken on it."""
        legs = []
        rest = self
        for window, duration in breaks:
            legs.append(rest._replace(activity=_BREAK, offered=[window]))
            rest = rest._replace(
                service=duration, road=self.road.without_length(), follows_a_break=True
            )
        return [*legs, rest]

    def ending_before(self, breaks: Sequence[Break]) -> "Leg":
        """Return the last leg of a route, with a deadline that leaves these breaks off duty."""
        ((opens, due),) = self.offered
        return self._replace(offered=[(opens, min([due, *(rest.window[1] for rest in breaks)]))])


class Course(NamedTuple):
    """A route's activities in their order, from its earliest departure on."""

    vehicle: Vehicle
    legs: Sequence[Leg]  # the last leads to the route's end
    earliest: float  # departure
    breaks: BreakPlaces = ()  # none until they have been placed

    @property
    def is_closed(self) -> bool:
        """Whether it uses a closed road."""
        return any(leg.road.distance == math.inf for leg in self.legs)

    @property
    def due(self) -> float:
        """When it must end: by the shift, the depot's hours and the breaks that follow it."""
        return self.legs[-1].offered[0][1]

    def earliest_after(self, breaks: Sequence[Break]) -> float:
        """Return the earliest departure that leaves these breaks off duty before it."""
        ends = (opens + duration for (opens, _), duration in breaks)
        return max([self.earliest, *(end + self.vehicle.loading for end in ends)])

    def resumed(self, so_far: RouteSoFar) -> "Course":
        """Return the course, which must have no breaks yet, with nothing uncertain in its past.

        Its vehicle has only the breaks that are still to come.
        """
        passed = [
            each
            for each in so_far.done
            if each.kind not in (ActivityKind.START, ActivityKind.BREAK)
        ]
        legs = [
            Leg(0.0, leg.road.without_length(), leg.activity, [(each.start.mode, math.inf)])
            for leg, each in zip(self.legs, passed, strict=False)
        ]
        if so_far.end:
            return Course(
                replace(self.vehicle, breaks=(), max_duration=math.inf), legs, so_far.departure
            )
        present, *later = self.legs[len(legs) :]
        position = so_far.position
        road = present.road
        if position.heading is not None:
            road = road._replace(time=stretched(np.array(road.time), position.ahead).tolist())
        since = passed[-1].start.mode if passed else so_far.departure
        legs += [present._replace(service=position.resumes - since, road=road), *later]
        breaks = self.vehicle.breaks[so_far.count_of(ActivityKind.BREAK) :]
        return Course(replace(self.vehicle, breaks=breaks), legs, so_far.departure)

    def with_breaks(self, places: BreakPlaces) -> "Course":
        """Return the course, which must have no breaks yet, with its vehicle's at these places."""

        def taken_on(road: int) -> list[Break]:
            pairs = zip(self.vehicle.breaks, places, strict=True)
            return [rest for rest, place in pairs if place == road]

        if not places:
            return self
        roads = [*self.legs[:-1], self.legs[-1].ending_before(taken_on(len(self.legs)))]
        legs = [leg for k, road in enumerate(roads) for leg in road.with_breaks(taken_on(k))]
        return Course(self.vehicle, legs, self.earliest_after(taken_on(BEFORE_THE_START)), places)


def course_of(instance: Instance, vehicle: Vehicle, activities: Sequence[Activity]) -> Course:
    """Return the course through these stops and reloads, without the vehicle's breaks."""
    start, end = ends_of(instance, vehicle)
    origins = [start, *nodes_in(activities)]
    # An open route ends where it is, and the road from a node to itself takes no time.
    targets = [*origins[1:], origins[-1] if end is None else end]
    distances, times, traffic, classes = road_between(instance, origins, targets)
    classes = np.broadcast_to(classes, len(origins))
    roads = map(Road, distances.tolist(), times.T.tolist(), repeat(traffic), classes.tolist())

    releases = (release_of(instance, trip) for trip in trips_in(activities))
    earliest, due = shift(instance, vehicle)
    earliest = max(earliest, next(releases) + vehicle.loading)
    services = [0.0]
    offered = []
    for node in origins[1:]:
        if node < instance.depots:
            ((opens, closes),) = windows_of(instance, node)
            services.append(vehicle.loading)
            offered.append([(max(opens, next(releases)), closes)])
        else:
            services.append(float(instance.service[node]))
            offered.append(worth_promising(windows_of(instance, node)))
    arrivals = [*activities, Activity(ActivityKind.END, end)]
    legs = list(map(Leg, services, roads, arrivals, [*offered, [(0.0, due)]]))
    return Course(vehicle, legs, earliest)
