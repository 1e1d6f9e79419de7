"""A route as a plan lists it: by ids, so that it outlives any change to its instance."""

from collections.abc import Mapping
from typing import NamedTuple

from fvrptw_fast.model.route import ActivityKind, Status
from fvrptw_fast.model.windows import Window


class Step(NamedTuple):
    """An activity after a route's start, with its usual times."""

    kind: ActivityKind
    name: str  # the id of its customer or its depot; empty if it has no place
    window: Window
    arrival: float
    start: float
    status: Status = Status.OPEN


class Timeline(NamedTuple):
    """What a plan has promised of one route."""

    departure: float
    steps: tuple[Step, ...]  # the last is the route's end
    loads: tuple[Mapping[str, float], ...]  # what each trip takes from its depot, by dimension
    distance: float
    # If it was planned again after it had left: when it went on and, if it was on the road then,
    # the usual time that was left to its first open activity.
    resumes: float | None = None
    road_left: float | None = None

    @property
    def stops(self) -> tuple[str, ...]:
        """The ids of the customers, in order."""
        return tuple(step.name for step in self.steps if step.kind is ActivityKind.STOP)


class ListedRoute(NamedTuple):
    """What a plan says of one route. Its vehicle and its stops may be gone from the instance."""

    vehicle: str | None  # None if the plan does not say
    stops: tuple[str, ...]
    # As the plan was written, if that is known. Someone may have changed the stops since.
    timeline: Timeline | None = None

    @property
    def has_left(self) -> bool:
        """Whether its vehicle had left when the plan was made."""
        return self.timeline is not None and self.timeline.resumes is not None

    @property
    def has_its_times(self) -> bool:
        """Whether it has a timeline, and nobody has changed its stops since."""
        return self.timeline is not None and self.timeline.stops == self.stops
