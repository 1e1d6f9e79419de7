"""All routes along one axis of time."""

from typing import NamedTuple

from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Route
from fvrptw_fast.report.layout import Event, events_of, time_span, time_ticks

_MOST_TICKS = 5


class Lane(NamedTuple):
    """One route. All its positions are in per cent of the axis."""

    route: Route
    begins: float
    ends: float
    blocks: list[tuple[Event, float, float]]  # each activity, from its start to its end


class Timeline(NamedTuple):
    """All that the timeline shows."""

    lanes: list[Lane]
    ticks: list[tuple[float, float]]  # per cent, and time
    now: float | None


def timeline_for(plan: Plan) -> Timeline:
    """Return the plan's usual times, as positions."""
    events = [events_of(plan, route) for route in plan.routes]
    first, last = time_span([event for own in events for event in own])
    first = min([first, *(route.departure for route in plan.routes)])

    def percent(time: float) -> float:
        return round(min(max(100 * (time - first) / (last - first), 0), 100), 2)

    lanes = [
        Lane(
            route,
            percent(route.departure),
            percent(route.back.mode),
            [(e, percent(e.start.mode), percent(e.start.mode + e.service)) for e in own[:-1]],
        )
        for route, own in zip(plan.routes, events, strict=True)
    ]
    ticks = time_ticks(first, last, plan.instance.clock, _MOST_TICKS)
    now = percent(plan.past.now) if plan.past else None
    return Timeline(lanes, [(percent(time), time) for time in ticks], now)
