"""A route as a sequence of activities, before and after it is scheduled."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.windows import ANY_TIME, Window

ANY_VEHICLE = -1


class ActivityKind(StrEnum):
    """What a vehicle does at one point of its route."""

    START = "start"  # it is loaded at a depot
    STOP = "stop"  # it serves a customer
    END = "end"  # it is back at a depot or, on an open route, has finished its last service


class Activity(NamedTuple):
    """One step of a route, without its times."""

    kind: ActivityKind
    node: int | None  # None at the end of an open route


def stops_at(customers: Iterable[int]) -> tuple[Activity, ...]:
    """Return a stop for each of the customers' nodes."""
    return tuple(Activity(ActivityKind.STOP, node) for node in customers)


def customers_in(activities: Iterable["Activity | ScheduledActivity"]) -> tuple[int, ...]:
    """Return the nodes of the stops among the activities."""
    nodes = (activity.node for activity in activities if activity.kind is ActivityKind.STOP)
    return tuple(node for node in nodes if node is not None)


class Itinerary(NamedTuple):
    """A route as a search or a plan file gives it: who does what in which order, but not when."""

    vehicle: int  # an index into the instance's vehicles, or ANY_VEHICLE
    activities: tuple[Activity, ...]  # without the start and the end, which the vehicle decides

    @classmethod
    def serving(cls, vehicle: int, customers: Iterable[int]) -> "Itinerary":
        """Return the itinerary that stops at these customers in turn."""
        return cls(vehicle, stops_at(customers))

    @property
    def customers(self) -> tuple[int, ...]:
        """The nodes that it serves, in order."""
        return customers_in(self.activities)


@dataclass(frozen=True, slots=True)
class ScheduledActivity:
    """One step of a route, with its times."""

    kind: ActivityKind
    node: int | None  # None at the end of an open route
    window: Window  # in which it must start
    arrival: Triangular
    start: Triangular  # after any wait for the window
    quantile: float  # of the start, at the plan's alpha
    service: float  # how long it takes
    credibility: float  # that it starts by the window's close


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
        What it has aboard at departure. With several dimensions, there is an amount for each.
    credibility : float
        The least credibility of being on time, over its stops and its end.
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

    Attributes
    ----------
    activities : tuple
        The start, each stop and the end, in order. Each has a `kind` ("start", "stop" or "end"),
        a `node`, a `window`, a fuzzy `arrival` and `start`, and a `credibility`. The tuple is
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
    return [activity.node for activity in route.activities if activity.node is not None]


def depots_of(route: Route) -> tuple[int, int | None]:
    """Return the nodes at which the route starts and ends. An open route has None as its end."""
    return path_of(route)[0], route.activities[-1].node
