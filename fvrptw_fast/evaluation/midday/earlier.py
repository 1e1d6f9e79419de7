"""The plan that a day has gone by so far."""

from collections.abc import Sequence
from typing import NamedTuple

from fvrptw_fast.display.wording import time_text
from fvrptw_fast.evaluation.plans import build_plan
from fvrptw_fast.evaluation.timelines import timeline_of
from fvrptw_fast.model.errors import InputError, shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.listed import ListedRoute
from fvrptw_fast.model.past import Past
from fvrptw_fast.model.route import ActivityKind, Itinerary, Status, nodes_in, visits_to


class EarlierPlan(NamedTuple):
    """A plan's routes, each with its times unless its vehicle or all its stops are gone."""

    listed: list[ListedRoute]
    vehicles: list[int]  # for each route, the index of its type
    paths: list[list[int]]  # and the nodes of those of its stops and reloads that are not gone
    past: Past | None


def with_times(
    instance: Instance,
    itineraries: Sequence[Itinerary],
    listed: Sequence[ListedRoute],
    past: Past | None,
    chance: ChanceConstraint,
) -> EarlierPlan:
    """Return the routes, scheduling those that have no times or have been edited since."""
    if past:
        _check_past_is_untouched(instance, listed, past)
    timed = []
    paths = []
    for itinerary, route in zip(itineraries, listed, strict=True):
        paths.append(_path(instance, itinerary, route))
        if not (route.has_its_times or route.has_left):
            scheduled = build_plan(instance, [itinerary], chance).routes
            route = route._replace(
                timeline=timeline_of(instance, scheduled[0]) if scheduled else None
            )
        timed.append(route)
    return EarlierPlan(timed, [itinerary.vehicle for itinerary in itineraries], paths, past)


def _path(instance: Instance, itinerary: Itinerary, route: ListedRoute) -> list[int]:
    """Return the route's nodes. Its timeline also has the reloads after trips that serve nobody."""
    path = nodes_in(itinerary.activities)
    if route.timeline is None:
        return path
    nodes = {instance.ids[node]: node for node in (*range(instance.depots), *path)}
    recorded = [nodes[step.name] for step in route.timeline.steps[:-1] if step.name in nodes]
    return recorded if visits_to(recorded, instance.depots) == itinerary.activities else path


def _check_past_is_untouched(instance: Instance, listed: Sequence[ListedRoute], past: Past) -> None:
    """Raise an InputError if someone has moved a stop that is done, or one that is settled."""
    now = time_text(past.now, instance.clock)
    for number, route in enumerate(listed, 1):
        steps = route.timeline.steps if route.timeline else ()
        done = [
            s.name for s in steps if s.kind is ActivityKind.STOP and s.status is not Status.OPEN
        ]
        for place, name in enumerate(done):
            if route.stops[place : place + 1] != (name,):
                raise InputError(
                    f"{shown(name)} was stop {place + 1} of route {number} before {now}, which no "
                    "edit can change; put it back"
                )
        if settled := [name for name in route.stops if name in past.settled]:
            name = settled[0]
            raise InputError(
                f"route {number} has {shown(name)}, which was {past.settled[name]} by {now}; "
                "take it out, and give replan the status 'open' for it"
            )
