"""What has happened of a day that is planned again, and what the planner reports of it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from fvrptw_fast.model.frozen import FrozenDict
from fvrptw_fast.model.route import ActivityKind, ScheduledActivity, Status

BROKEN_DOWN = math.inf  # the time until which such a vehicle is held up


class StopReport(NamedTuple):
    """What the planner says of a stop."""

    status: Status
    time: float | None = None  # at which its service began, if that is known


class HoldUp(NamedTuple):
    """What the planner says of a vehicle: it loses so much time from now, or stands until then."""

    delay: float = 0.0
    until: float = 0.0

    def after(self, time: float) -> float:
        """Return when a vehicle goes on that would otherwise do so at this time."""
        return max(time + self.delay, self.until)


class Reports(NamedTuple):
    """All that overrules the plan's own times."""

    stops: Mapping[int, StopReport] = FrozenDict()  # by node
    routes: Mapping[int, HoldUp] = FrozenDict()  # by the route's index in the plan
    idle_vehicles: Mapping[int, HoldUp] = FrozenDict()  # by index, for those that have no route


class Hold(NamedTuple):
    """A vehicle that is at its depot, and cannot be loaded before some time."""

    vehicle: str
    until: float


class Past(NamedTuple):
    """What a plan that was made in the course of its day knows, beside its routes."""

    now: float
    settled: Mapping[str, Status] = FrozenDict()  # by id: the stops that are in no route, nor open
    held: tuple[Hold, ...] = ()
    resent: tuple[str, ...] = ()  # the ids of the stops whose goods were aboard a broken vehicle


class Position(NamedTuple):
    """Where a vehicle takes up the rest of its day.

    `ahead` and `behind` are usual times, before traffic and the vehicle's speed are considered.
    """

    node: int  # that it is at, or has last left
    resumes: float  # now, or when its service, its break or a delay ends
    heading: int | None = None  # the node that it is driving to, if it is on the road
    ahead: float = 0.0  # to that node
    behind: float = 0.0  # back to the one that it has left
    is_diverted: bool = False  # whether it set out for a stop that is gone since

    @property
    def next_stop(self) -> int | None:
        """The node that it must drive to first, if there is one."""
        return None if self.is_diverted else self.heading


class RouteSoFar(NamedTuple):
    """A route that has begun: its vehicle has left, or is being loaded."""

    former: int  # its index in the plan that it was begun under
    vehicle: int
    departure: float
    done: tuple[ScheduledActivity, ...]  # empty until it has left
    position: Position
    kept: tuple[int, ...] = ()  # the open stops that its present trip must serve, in their order
    loaded: tuple[tuple[float, ...], ...] = ()  # what each trip so far took along, by dimension
    ballast: tuple[float, ...] = ()  # what is aboard for none of the open stops

    @property
    def has_left(self) -> bool:
        """Whether the vehicle has driven off from its start."""
        return bool(self.done)

    @property
    def end(self) -> ScheduledActivity | None:
        """The route's end, if it has been reached. That has failed if the vehicle broke down."""
        return next((each for each in self.done if each.kind is ActivityKind.END), None)

    @property
    def is_broken(self) -> bool:
        """Whether the vehicle has broken down."""
        return self.end is not None and self.end.status is Status.FAILED

    def count_of(self, kind: ActivityKind) -> int:
        """Return how many activities of this kind are done."""
        return sum(each.kind is kind for each in self.done)
