"""A route as a sequence of activities, before and after it is scheduled."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.windows import ANY_TIME, Window

if TYPE_CHECKING:
    from fvrptw_fast.model.past import RouteSoFar

ANY_VEHICLE = -1

# For each of a vehicle's breaks, the road of the route on which it is taken, counted from 0. One
# that is off duty has the number before the first road's, or that after the last road's.
BreakPlaces = tuple[int, ...]
BEFORE_THE_START = -1


class ActivityKind(StrEnum):
    """What a vehicle does at one point of its route."""

    START = "start"  # it is loaded at a depot
    STOP = "stop"  # it serves a customer
    RELOAD = "reload"  # it is back at a depot, and is loaded for another trip
    BREAK = "break"  # its driver rests
    END = "end"  # it is back at a depot or, on an open route, has finished its last service


class Status(StrEnum):
    """How far an activity has come, in a plan that was made in the course of its day."""

    OPEN = "open"
    DONE = "done"  # or at least begun
    FAILED = "failed"  # the vehicle was there, but nothing changed hands
    CANCELLED = "cancelled"


class Activity(NamedTuple):
    """One step of a route, without its times."""

    kind: ActivityKind
    node: int | None  # None for a break, and at the end of an open route


def stops_at(customers: Iterable[int]) -> tuple[Activity, ...]:
    """Return a stop for each of the customers' nodes."""
    return tuple(Activity(ActivityKind.STOP, node) for node in customers)


def customers_in(activities: Iterable["Activity | ScheduledActivity"]) -> tuple[int, ...]:
    """Return the nodes of the stops among the activities."""
    nodes = (activity.node for activity in activities if activity.kind is ActivityKind.STOP)
    return tuple(node for node in nodes if node is not None)


def trips_in(activities: Iterable["Activity | ScheduledActivity"]) -> list[list[int]]:
    """Return the nodes of the stops from each loading to the next."""
    trips: list[list[int]] = [[]]
    for activity in activities:
        if activity.kind is ActivityKind.RELOAD:
            trips.append([])
        elif activity.kind is ActivityKind.STOP and activity.node is not None:
            trips[-1].append(activity.node)
    return trips


def visits_to(nodes: Iterable[int], depots: int) -> tuple[Activity, ...]:
    """Return a stop for each customer and a reload for each of the first `depots` nodes.

    A reload that has no stop before it or none after it is passed over.
    """
    activities: list[Activity] = []
    depot = None
    for node in nodes:
        if node < depots:
            depot = node
            continue
        if activities and depot is not None:
            activities.append(Activity(ActivityKind.RELOAD, depot))
        activities.append(Activity(ActivityKind.STOP, node))
        depot = None
    return tuple(activities)


def nodes_in(activities: Iterable["Activity | ScheduledActivity"]) -> list[int]:
    """Return the nodes of the activities that have one."""
    return [activity.node for activity in activities if activity.node is not None]


class Itinerary(NamedTuple):
    """A route as a search or a plan file gives it: who does what in which order, but not when."""

    vehicle: int  # an index into the instance's vehicles, or ANY_VEHICLE
    activities: tuple[Activity, ...]  # its stops and reloads; the vehicle decides the rest

    @classmethod
    def serving(cls, vehicle: int, customers: Iterable[int]) -> "Itinerary":
        """Return the itinerary that stops at these customers in turn."""
        return cls(vehicle, stops_at(customers))

    @property
    def customers(self) -> tuple[int, ...]:
        """The nodes that it serves, in order."""
        return customers_in(self.activities)


class Outline(NamedTuple):
    """The order of a route's activities, which a copy of the route keeps."""

    activities: tuple[Activity, ...]  # its stops and reloads
    breaks: BreakPlaces


@dataclass(frozen=True, slots=True)
class ScheduledActivity:
    """One step of a route, with its times."""

    kind: ActivityKind
    node: int | None  # None for a break, and at the end of an open route
    window: Window  # in which it must start
    arrival: Triangular
    start: Triangular  # after any wait for the window
    quantile: float  # of the start, at the plan's alpha
    service: float  # how long it takes
    credibility: float  # that it starts by the window's close
    status: Status = Status.OPEN


@dataclass(frozen=True, slots=True)
class Stop:
    """The service of one customer in a plan.

    Parameters
    ----------
    customer : str
        The customer's id.
    arrival : Triangular
        When the vehicle gets there.
    start : Triangular
        When service starts, after any wait for the window to open.
    credibility : float
        The credibility that service starts by the window's close.
    window : tuple of (float, float)
        The window that the customer is promised, as its opening and its close.
    status : {"open", "done", "failed"}
        What has become of it, if the plan is from `replan`. Only an open stop has fuzzy times.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> stop = fv.evaluate(fv.example(), [[10, 11]]).routes[0].stops[1]
    >>> stop.customer, stop.start.mode, stop.credibility
    ('11', 625.0, 1.0)
    """

    customer: str
    arrival: Triangular
    start: Triangular
    credibility: float
    window: Window = ANY_TIME
    status: str = Status.OPEN.value


@dataclass(frozen=True, slots=True)
class Route:
    """What one vehicle does in a plan.

    Iterating over a route, or indexing it, gives the nodes of its customers.

    Parameters
    ----------
    vehicle : str
        The id of the vehicle's type.
    customers : tuple of int
        The nodes that it serves, in order.
    distance : float
        How far it drives. This is infinite if it uses a closed road.
    load : float or dict of str to float
        What it has aboard at its first departure. With several dimensions, there is one for each.
    credibility : float
        The least credibility of being on time, over all its activities.
    departure : float
        When it leaves its depot.
    back : Triangular
        When it reaches its last depot. An open route ends when its last service does.
    back_credibility : float
        The credibility that it ends in time.
    stops : tuple of Stop
        The times at each customer, in order.
    cost : float
        The vehicle's fixed cost, plus its costs for the distance and the duration.
    duration : float
        The alpha-quantile of the time from the start of loading to the route's end.
    latest_departure : float
        The last departure with which the route still holds.
    _outline : tuple or None
        Private: where its reloads and breaks are.
    _so_far : tuple or None
        Private: what was done of it when it was planned again.

    Attributes
    ----------
    activities : tuple
        All that the vehicle does, in order. Each has a `kind` ("start", "stop", "reload", "break"
        or "end"), a `node`, a `window`, a fuzzy `arrival` and `start`, a `credibility` and a
        `status`. A break that is off duty comes before the start or after the end. The tuple is
        empty in a route that you build or copy yourself.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> route = fv.evaluate(fv.example(), [[5, 4, 3]]).routes[0]
    >>> list(route), route.distance
    ([5, 4, 3], 88.0)
    >>> [str(activity.kind) for activity in route.activities]
    ['start', 'stop', 'stop', 'stop', 'end']
    """

    vehicle: str
    customers: tuple[int, ...]
    distance: float
    load: float | dict[str, float] = field(hash=False)
    credibility: float
    departure: float
    back: Triangular
    back_credibility: float
    stops: tuple[Stop, ...] = field(repr=False)
    cost: float = 0.0
    duration: float = 0.0
    latest_departure: float = math.inf
    _outline: Outline | None = field(default=None, repr=False, compare=False)
    _so_far: "RouteSoFar | None" = field(default=None, repr=False, compare=False)
    # No argument sets this, so a copy with another departure cannot keep the times of the original.
    activities: tuple[ScheduledActivity, ...] = field(
        default=(), init=False, repr=False, compare=False
    )

    def __iter__(self) -> Iterator[int]:
        return iter(self.customers)

    def __len__(self) -> int:
        return len(self.customers)

    def __getitem__(self, position: int) -> int:
        return self.customers[position]


def with_activities(route: Route, activities: Iterable[ScheduledActivity]) -> Route:
    """Give a route that was just made its activities, and return it."""
    object.__setattr__(route, "activities", tuple(activities))
    return route


def path_of(route: Route) -> list[int]:
    """Return the nodes that the route passes, with its depots."""
    return nodes_in(route.activities)


def depots_of(route: Route) -> tuple[int, int | None]:
    """Return the nodes at which the route starts and ends. An open route has None as its end."""
    return path_of(route)[0], on_duty(route.activities)[-1].node


def on_duty(activities: Sequence[ScheduledActivity]) -> Sequence[ScheduledActivity]:
    """Return the activities from the start to the end."""
    kinds = [activity.kind for activity in activities]
    return activities[kinds.index(ActivityKind.START) : kinds.index(ActivityKind.END) + 1]


def outline_of(route: Route) -> Outline | None:
    """Return the route's outline, or None if a caller has built it or has changed its stops."""
    outline = route._outline
    return outline if outline and customers_in(outline.activities) == route.customers else None


def so_far_of(route: Route) -> "RouteSoFar | None":
    """Return how far the route had come when it was planned again, if it had begun."""
    return route._so_far


def has_left(route: Route) -> bool:
    """Return whether the route's vehicle had driven off when the plan was made."""
    return route._so_far is not None and route._so_far.has_left


def outline_in(activities: Sequence[ScheduledActivity]) -> Outline:
    """Return the outline of a route's whole day."""
    breaks = []
    road = BEFORE_THE_START
    for activity in activities:
        if activity.kind is ActivityKind.BREAK:
            breaks.append(road)
        else:
            road += 1
    placed = (each for each in activities if each.kind in (ActivityKind.STOP, ActivityKind.RELOAD))
    return Outline(tuple(Activity(each.kind, each.node) for each in placed), tuple(breaks))
