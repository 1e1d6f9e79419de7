"""What the reports call things, and where those go on a map or along a route's timeline."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fvrptw_fast.display.wording import credibility_text
from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import (
    ActivityKind,
    Route,
    ScheduledActivity,
    Status,
    depots_of,
    on_duty,
    path_of,
)
from fvrptw_fast.model.vehicle import Vehicle

SCHEMATIC = "Schematic: laid out from the distances, as there are no coordinates"


class Event(NamedTuple):
    """An activity after a route's start, as a timeline shows it."""

    kind: ActivityKind
    node: int | None
    label: str
    opens: float
    closes: float
    arrival: Triangular
    start: Triangular
    service: float
    credibility: float
    status: Status


def driver_of(vehicle: Vehicle) -> str:
    """Return the driver's name from the vehicle's own columns, or "" if they have none."""
    if not vehicle.extras:
        return ""
    from fvrptw_fast.formats.tables.inference import roles_named_by  # slow to import

    headers = [name for name in vehicle.extras if "driver" in roles_named_by(name, "vehicles")]
    return vehicle.extras[headers[0]] if headers else ""


def end_label(instance: Instance, route: Route) -> str:
    """Return a few words on where the route ends."""
    start, end = depots_of(route)
    if end is None:
        return "done"
    if instance.depots == 1:
        return "back at depot"
    return f"{'back' if end == start else 'ends'} at {instance.ids[end]}"


def events_of(plan: Plan, route: Route) -> list[Event]:
    """Return the route's activities from after its start to its end, each with its label."""
    return [
        Event(
            activity.kind,
            activity.node,
            _label(plan.instance, route, activity),
            *activity.window,
            activity.arrival,
            activity.start,
            activity.service,
            activity.credibility,
            activity.status,
        )
        for activity in on_duty(route.activities)[1:]
    ]


def outlook(event: Event, decimals: int = 3) -> str:
    """Return the event's credibility, or else what has become of it."""
    if event.status is Status.OPEN:
        return credibility_text(event.credibility, decimals)
    return "" if event.kind is ActivityKind.END and event.status is Status.FAILED else event.status


def _label(instance: Instance, route: Route, activity: ScheduledActivity) -> str:
    if activity.kind is ActivityKind.END:
        return "broken down" if activity.status is Status.FAILED else end_label(instance, route)
    if activity.node is None:
        return "break"
    name = instance.ids[activity.node]
    return f"reload at {name}" if activity.kind is ActivityKind.RELOAD else name


def breaks_off_duty(
    route: Route,
) -> tuple[Sequence[ScheduledActivity], Sequence[ScheduledActivity]]:
    """Return the breaks that come before the route's start, and those that come after its end."""
    kinds = [activity.kind for activity in route.activities]
    start, end = kinds.index(ActivityKind.START), kinds.index(ActivityKind.END)
    return route.activities[:start], route.activities[end + 1 :]


def depot_legs(instance: Instance, route: Route) -> list[tuple[int, int]]:
    """Return the nodes of each leg that leaves a depot or leads to one."""
    return [leg for leg in pairwise(path_of(route)) if min(leg) < instance.depots]


def time_span(events: list[Event]) -> tuple[float, float]:
    """Return the times from a little before the first start to a little after the last one."""
    times = [time for event in events for time in event.start if time < math.inf] or [0.0]
    first = min(times)
    last = max(times)
    margin = 0.12 * (last - first) or 1.0
    return max(first - margin, 0.0), last + margin


def time_ticks(first: float, last: float, clock: bool, most: int = 6) -> list[float]:
    """Return at most about `most` round times between the first and the last."""
    least = max((last - first) / most, 1e-9)
    power = 10.0 ** math.floor(math.log10(least))
    steps = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440] if clock else []
    step = next(step for step in [*steps, power, 2 * power, 5 * power, 10 * power] if step >= least)
    return [k * step for k in range(math.ceil(first / step), math.floor(last / step) + 1)]
