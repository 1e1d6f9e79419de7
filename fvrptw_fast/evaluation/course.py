"""A route before its times are chosen: its legs, and the windows that it may choose from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.lookups import aboard, ends_of, release_of, road_between, shift, windows_of
from fvrptw_fast.model.past import RouteSoFar
from fvrptw_fast.model.route import (
    BEFORE_THE_START,
    Activity,
    ActivityKind,
    BreakPlaces,
    customers_in,
    nodes_in,
    trips_in,
)
from fvrptw_fast.model.terms import BreakTerms, OwnLegs, Terms
from fvrptw_fast.model.travel import Road, SpreadTimes, Time, as_stored, stretched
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

    def with_breaks(self, breaks: Sequence[tuple[Sequence[Window], float]]) -> list["Leg"]:
        """Return the legs that it becomes with these breaks, each as its windows and duration."""
        legs = []
        rest = self
        for windows, duration in breaks:
            legs.append(rest._replace(activity=_BREAK, offered=windows))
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
    break_terms: Sequence[BreakTerms] = ()  # one for each break, if the instance has terms
    loads: Sequence[Sequence[float]] = ()  # aboard on each road, if those terms limit them

    @property
    def is_closed(self) -> bool:
        """Whether it uses a closed road."""
        return any(leg.road.distance == math.inf for leg in self.legs)

    @property
    def due(self) -> float:
        """When it must end: by the shift, the depot's hours and the breaks that follow it."""
        return self.legs[-1].offered[0][1]

    def road_with_breaks(self, leg: Leg, numbers: Iterable[int]) -> list[Leg]:
        """Return the legs that a road becomes, if the breaks with these indices are taken on it."""
        breaks = self.vehicle.breaks
        offered = [each.windows for each in self.break_terms] or [(each.window,) for each in breaks]
        return leg.with_breaks([(offered[number], breaks[number].duration) for number in numbers])

    def overload_at_break(self, number: int, road: int) -> float:
        """Return by how much the load on a road exceeds what a break's terms allow, or else 0."""
        if not self.loads:
            return 0.0
        pairs = zip(self.loads[road], self.break_terms[number].max_load, strict=False)
        return max([0.0, *(load - most for load, most in pairs)])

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

        def taken_on(road: int) -> list[int]:
            return [number for number, place in enumerate(places) if place == road]

        if not places:
            return self
        before, after = (
            [self.vehicle.breaks[number] for number in taken_on(road)]
            for road in (BEFORE_THE_START, len(self.legs))
        )
        roads = [*self.legs[:-1], self.legs[-1].ending_before(after)]
        legs = [
            leg for k, road in enumerate(roads) for leg in self.road_with_breaks(road, taken_on(k))
        ]
        return self._replace(legs=legs, earliest=self.earliest_after(before), breaks=places)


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
    course = Course(vehicle, legs, earliest)
    return _under_terms(instance, instance.terms, course) if instance.terms else course


def own_legs(instance: Instance, terms: Terms, course: Course) -> OwnLegs:
    """Return the vehicle's own figures for each road of the course."""
    start, end = ends_of(instance, course.vehicle)
    stops = customers_in(leg.activity for leg in course.legs)
    path = [start, *stops, start if end is None else end]
    return terms.legs_along(course.vehicle.id, path, returns=end is not None)


def _under_terms(instance: Instance, terms: Terms, course: Course) -> Course:
    """Return the course with the vehicle's own roads, times of work and breaks."""
    own = own_legs(instance, terms, course)
    spread = as_stored(times_of(instance))[1]
    times = SpreadTimes(own.time, spread)[:].tolist()
    roads = map(Road, own.distance.tolist(), times)
    services = [0.0, *(own.setup + own.service)[:-1].tolist()]
    legs = [
        leg._replace(service=service, road=road)
        for leg, service, road in zip(course.legs, services, roads, strict=True)
    ]
    breaks = terms.vehicles[course.vehicle.id].breaks
    loads = []
    if any(each.max_load for each in breaks):
        loads = aboard(instance, customers_in(leg.activity for leg in legs)).tolist()
    return course._replace(legs=legs, break_terms=breaks, loads=loads)
