"""Writes a plan as VROOM's output. Its times are the usual ones, in whole seconds."""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np
import polyline

from fvrptw_fast.evaluation.course import own_legs
from fvrptw_fast.evaluation.plans import promised_schedule
from fvrptw_fast.evaluation.schedule import Schedule, walk
from fvrptw_fast.formats.json_values import Json
from fvrptw_fast.formats.verdict import caveats_of
from fvrptw_fast.formats.vroom import problem as vroom
from fvrptw_fast.formats.vroom.translation import KILOMETRE, Source
from fvrptw_fast.model.errors import InputError, RoutingError
from fvrptw_fast.model.fuzzy import USUAL_CASE
from fvrptw_fast.model.geometry import without_repeats
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import aboard
from fvrptw_fast.model.notices import NoticeKind, of_kind
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import ActivityKind, Route, ScheduledActivity, path_of
from fvrptw_fast.model.terms import ANYWHERE, Terms
from fvrptw_fast.model.travel import free_time_of
from fvrptw_fast.model.windows import ANY_TIME
from fvrptw_fast.roads.shapes import Shapes, shapes_of

_SUMMED = ("cost", "setup", "service", "duration", "waiting_time", "priority")
_AMOUNTS = ("delivery", "amount", "pickup")


def terms_of(instance: Instance) -> Terms:
    """Return the instance's terms, without which there is no answer in VROOM's format."""
    if instance.terms is None:
        raise InputError(
            "VROOM's output is only for a problem in VROOM's JSON; choose another ending"
        )
    return instance.terms


def vroom_answer(plan: Plan, *, loading: float = 0.0, solving: float = 0.0) -> Json:
    """Return VROOM's output for a plan without violations, given the seconds that it took."""
    source: Source = terms_of(plan.instance).problem
    if plan.violations:
        raise InputError(
            f"VROOM's output is for a plan that holds. {plan.violations[0].message} "
            "Mend the plan, or choose another ending"
        )
    order = {vehicle.id: index for index, vehicle in enumerate(plan.instance.vehicles)}
    routes = [_RouteWriter(plan, route, order[route.vehicle]).members() for route in plan.routes]
    routing = 0.0
    if source.options.geometry:
        began = time.perf_counter()
        shapes = shapes_of(plan)
        routing = time.perf_counter() - began
        for index, members in enumerate(routes):
            members["geometry"] = _geometry(plan, shapes, index)
    routes = [routes[k] for k in np.argsort([order[route.vehicle] for route in plan.routes])]

    summary: Json = {key: sum(route[key] for route in routes) for key in _SUMMED}
    summary |= {"routes": len(routes), "unassigned": len(plan.unserved)}
    if dimensions := len(source.vehicles[0].capacity):
        summary |= {key: _total([route[key] for route in routes], dimensions) for key in _AMOUNTS}
    if source.has_distances:
        summary["distance"] = sum(route["distance"] for route in routes)
    if plan.instance.is_fuzzy:
        summary |= {"alpha": plan.alpha, "credibility": plan.credibility}
    seconds = {"loading": loading, "solving": solving, "routing": routing}
    milliseconds = {phase: round(1000 * each) for phase, each in seconds.items()}
    summary |= {"violations": _late(routes), "computing_times": milliseconds}
    answer = {
        "code": 0,
        "summary": summary,
        "unassigned": list(_unassigned(plan)),
        "routes": routes,
    }
    if notices := [*caveats_of(plan), *of_kind(plan.instance.notices, NoticeKind.ROADS)]:
        answer["notices"] = list(map(str, notices))
    return answer


def _unassigned(plan: Plan) -> Iterator[Json]:
    tasks = {task.name: task for task in terms_of(plan.instance).problem.tasks}
    for entry in plan.unserved:
        task = tasks[entry.customer]
        yield {"id": task.id, **_of_task(task), "cause": entry.cause, "reason": entry.message}


def _geometry(plan: Plan, shapes: Shapes, index: int) -> str:
    if shapes.failure:
        raise RoutingError(shapes.failure)
    instance = plan.instance
    assert instance.coordinates is not None
    path = path_of(plan.routes[index])
    legs = shapes.legs(index, instance.coordinates[path])
    if terms_of(instance).places[path[0]] == ANYWHERE:  # the route begins at its first task
        legs[0] = legs[0][-1:]
    return str(polyline.encode(without_repeats(np.vstack(legs)).tolist()))


def _of_task(task: vroom.Task) -> Json:
    return {"type": task.type, **_described(task.description), **_placed(task.location)}


def _described(description: str) -> Json:
    return {"description": description} if description else {}


def _placed(location: vroom.Location) -> Json:
    members = {"location": location.point, "location_index": location.matrix_index}
    return {key: value for key, value in members.items() if value is not None}


def _total(amounts: Sequence[Sequence[int]], dimensions: int) -> list[int]:
    return [sum(amount[dimension] for amount in amounts) for dimension in range(dimensions)]


def _late(parts: Sequence[Json]) -> list[Json]:
    """Return the violations of some steps or routes as one. Only an alpha below 0.5 allows any."""
    delay = sum(violation["duration"] for part in parts for violation in part["violations"])
    return [{"cause": "delay", "duration": delay}] if delay else []


def _whole(figure: float) -> int:
    """Cut off the fraction, as VROOM does with times."""
    return math.floor(figure + 10 * TOLERANCE)


def _rounded(cost: float) -> int:
    return math.floor(cost + 0.5)


class _RouteWriter:
    """Writes one route, a step at a time."""

    def __init__(self, plan: Plan, route: Route, vehicle: int) -> None:
        instance = plan.instance
        terms = terms_of(instance)
        self._source: Source = terms.problem
        self._vehicle = self._source.vehicles[vehicle]
        self._terms = terms.vehicles[route.vehicle]
        self._is_fuzzy = instance.is_fuzzy
        self._schedule = promised_schedule(plan, route)
        self._own = own_legs(instance, terms, self._schedule.course)
        self._tasks = [self._source.tasks[node - instance.depots] for node in route.customers]
        self._loads = aboard(instance, route.customers).round().astype(int).tolist()
        self._steps: list[Json] = []
        self._road = 0  # the index of the one that is being driven
        self._clock = _departure(self._schedule)  # at which the last step ended
        self._driven = 0  # seconds
        self._covered = 0.0  # metres

    def members(self) -> Json:
        """Return the route's JSON."""
        self._write_steps()
        steps = self._steps
        vehicle = self._vehicle
        members: Json = {
            "vehicle": vehicle.id,
            "cost": self._cost(),
            **_described(vehicle.description),
        }
        if dimensions := len(vehicle.capacity):
            delivery = _total([task.delivery for task in self._tasks], dimensions)
            pickup = _total([task.pickup for task in self._tasks], dimensions)
            members |= {"delivery": delivery, "amount": delivery, "pickup": pickup}
        for key in ("setup", "service", "waiting_time"):
            members[key] = sum(step[key] for step in steps)
        members |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
        members["priority"] = sum(task.priority for task in self._tasks)
        if self._is_fuzzy:
            members["credibility"] = self._schedule.credibility
        return members | {"steps": steps, "violations": _late(steps)}

    def _cost(self) -> int:
        """Return the cost as VROOM's plan mode does, from the whole seconds that it shows."""
        own = self._own
        costs: vroom.Costs = self._vehicle.costs
        travel = float(own.toll.sum() + self._schedule.vehicle.distance_cost * own.distance.sum())
        if self._terms.driving_cost:
            seconds = self._driven
            if self._is_fuzzy:  # the usual times need not be those of the matrix
                seconds = _whole(own.time.sum() / self._schedule.vehicle.speed_factor)
            metres = own.distance.sum()
            travel = seconds * costs.per_hour / vroom.HOUR + metres * costs.per_km / KILOMETRE
        work: int = sum(step["setup"] + step["service"] for step in self._steps)
        return costs.fixed + _rounded(travel) + work * costs.per_task_hour // vroom.HOUR

    def _write_steps(self) -> None:
        schedule = self._schedule
        start, *activities = schedule.activities
        times = walk(schedule.vehicle, schedule.legs, self._clock, schedule.windows, USUAL_CASE)
        where = self._vehicle.start or self._tasks[0].location
        self._add({"type": "start", **_placed(where)}, start, self._clock, self._clock)
        breaks = iter(self._vehicle.breaks)
        time_left = metres_left = 0.0  # of the road
        for leg, activity, progress in zip(schedule.legs, activities, times, strict=True):
            time_left += free_time_of(schedule.vehicle, leg.road, USUAL_CASE)
            metres_left += leg.road.distance
            # A vehicle drives on until its break opens, and so may not reach the road's end.
            driving = time_left
            if activity.kind is ActivityKind.BREAK:
                driving = min(time_left, progress.start - self._clock)
            metres = metres_left * driving / time_left if driving < time_left else metres_left
            time_left -= driving
            metres_left -= metres
            self._covered += metres
            members = (
                self._of_break(next(breaks))
                if activity.kind is ActivityKind.BREAK
                else self._at_end_of_road()
            )
            self._add(members, activity, self._clock + driving, progress.start)

    def _of_break(self, rest: vroom.Break) -> Json:
        return {
            "type": "break",
            "id": rest.id,
            "service": rest.service,
            **_described(rest.description),
        }

    def _at_end_of_road(self) -> Json:
        """Return the members of the task that the present road leads to, or of the route's end."""
        road = self._road
        if road == len(self._tasks):
            return {"type": "end", **_placed(self._vehicle.end or self._tasks[-1].location)}
        self._road += 1
        task = self._tasks[road]
        work = {"setup": int(self._own.setup[road]), "service": int(self._own.service[road])}
        return {**_of_task(task), "id": task.id, "job": task.id, **work}

    def _add(
        self, members: Json, activity: ScheduledActivity, arrival: float, start: float
    ) -> None:
        """Add a step with its times, and move the clock to its end."""
        self._driven += _whole(arrival) - _whole(self._clock)
        step = {"type": members["type"], "setup": 0, "service": 0, **members}
        step["arrival"] = _whole(arrival)
        step |= {"waiting_time": _whole(start) - _whole(arrival), "duration": self._driven}
        if self._source.has_distances:
            step["distance"] = _rounded(self._covered)
        if self._vehicle.capacity:
            step["load"] = self._loads[self._road]
        if self._is_fuzzy:
            step["credibility"] = activity.credibility
        delay = _whole(max(start - activity.window[1], 0))
        step["violations"] = [{"cause": "delay", "duration": delay}] if delay else []
        self._steps.append(step)
        self._clock = start + step["setup"] + step["service"]


def _departure(schedule: Schedule) -> float:
    """Return the latest departure that delays the route's end no more than the earliest does.

    With fuzzy times the plan's own departure stands, as a later one would be less credible.
    """
    planned = schedule.departure
    if schedule.instance.is_fuzzy:
        return planned.time
    always_open = [ANY_TIME] * len(schedule.legs)
    busy = walk(schedule.vehicle, schedule.legs, 0.0, always_open, USUAL_CASE)[-1].start
    ends = schedule.activities[-1].start.mode
    return float(min(planned.latest, ends - busy))
