"""Turns a VROOM problem into an instance with terms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.display.wording import in_a_sentence
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.vroom import problem as vroom
from fvrptw_fast.formats.vroom.networks import Networks, Places
from fvrptw_fast.formats.vroom.values import LARGEST
from fvrptw_fast.model.arrays import Floats, frozen
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, changed
from fvrptw_fast.model.nodes import unused_name
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.model.terms import ANYWHERE, BreakTerms, Terms, VehicleTerms
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.model.windows import ANY_TIME

KILOMETRE = 1_000
# The keywords of `read` that go with a VROOM problem. Any other would overrule what it states.
_KEYWORDS = ("spread", "roads", "traffic", "height", "weight", "ferries", "encoding")


class Source(NamedTuple):
    """What an answer needs of the problem that an instance was made from."""

    tasks: Sequence[vroom.Task]  # in the order of the customers
    vehicles: Sequence[vroom.Vehicle]
    options: vroom.Options
    has_distances: bool


def read_vroom(
    data: bytes, source: Path | None, options: ReadOptions, notices: Notices
) -> Instance:
    """Return the instance for a problem in VROOM's JSON, which may come from a file."""
    _check_options(options)
    options = options.with_spare_roads()
    problem = vroom.read_problem(data)
    if problem.unknown_keys:
        keys = in_a_sentence(list(map(shown, sorted(problem.unknown_keys))))
        notices.add(NoticeKind.CAVEAT, f"Like VROOM, it takes no account of the unknown {keys}.")
    effort = problem.options.limit, problem.options.threads, problem.options.exploration
    if source and effort != (None, None, vroom.DEEPEST):
        notices.add(
            NoticeKind.LEFT_OUT,
            "As in VROOM, the options l, t and x count only in a request (--time-limit).",
        )
    places = Places(problem)
    networks = Networks(problem, places, options, notices)
    instance = _Translation(problem, places, networks).instance(
        name=source.stem if source else "the problem",
        source=source,
        notices=notices,
        roads=options.roads if networks.uses_roads else None,
        read_options=options.keywords,
    )
    if any(vehicle.steps for vehicle in problem.vehicles):
        assert instance.terms is not None
        initial = list(_initial_routes(instance, problem.vehicles))
        instance = changed(instance, terms=replace(instance.terms, initial=initial))
    spread = options.spread or problem.options.spread
    return instance if spread is None else instance.with_spread(spread)


def _check_options(options: ReadOptions) -> None:
    allowed = set(_KEYWORDS) - ({"traffic"} if options.rush_hours else set())
    for keyword in options.keywords:
        if keyword not in allowed:
            raise InputError(f"{option(keyword)} does not go with a VROOM problem; leave it out")


class _Translation:
    """Makes one instance. Its depots are the places at which vehicles start or end."""

    def __init__(self, problem: vroom.Problem, places: Places, networks: Networks) -> None:
        self._problem = problem
        self._places = places
        self._networks = networks
        self._tasks = problem.tasks
        self._names = _vehicle_names(problem.vehicles)
        ends = [each for v in problem.vehicles for each in (v.start, v.end or v.start)]
        self._depots = {
            number: "anywhere" if number == ANYWHERE else f"depot {number}"
            for number in map(places.number_of, ends)
        }
        types = {name for t in self._tasks for name in (*t.setup_per_type, *t.service_per_type)}
        self._crews = [v.type if v.type in types else "" for v in problem.vehicles]

    def instance(self, **labels: Any) -> Instance:
        """Return the instance, with these further arguments."""
        tasks = self._tasks
        terms = self._terms()
        at_depots = [None] * len(self._depots)
        extras = {"description": [""] * len(self._depots) + [task.description for task in tasks]}
        return Instance(
            ids=[*self._depots.values(), *(task.name for task in tasks)],
            depots=len(self._depots),
            vehicles=map(self._vehicle, self._problem.vehicles, self._names),
            distance=frozen(terms.least_roads("distance")),
            travel_time=frozen(terms.least_roads("time")),
            service=terms.least_service(),
            demand=self._by_node("delivery"),
            pickup=self._by_node("pickup"),
            shipments=[
                (origin.name, destination.name, _load(origin.pickup, 0))
                for origin, destination in pairwise(tasks)
                if origin.type == "pickup"
            ],
            windows=[*at_depots, *(task.time_windows for task in tasks)],
            skills=[*at_depots, *(list(map(str, set(task.skills))) for task in tasks)],
            extras=extras if any(extras["description"]) else None,
            alpha=self._problem.options.alpha,
            units={"time": "s", "distance": "m" if self._networks.has_distances else "s"},
            terms=terms,
            **self._coordinates(terms),
            **labels,
        )

    def _by_node(self, key: str) -> list[Any]:
        """Return the jobs' deliveries or pickups. Any other node has none."""
        nothing = (0,) * len(self._problem.vehicles[0].capacity)
        amounts = [getattr(task, key) if task.type == "job" else nothing for task in self._tasks]
        return [_load(amount, 0) for amount in [nothing] * len(self._depots) + amounts]

    def _coordinates(self, terms: Terms) -> dict[str, Any]:
        """Return the arguments for a map. The open start is drawn at the first task."""
        points = self._places.points
        if points is None:
            return {}
        places = np.where(terms.places == ANYWHERE, terms.places[len(self._depots)], terms.places)
        return {"coordinates": points[places - 1, ::-1], "geographic": True}

    def _terms(self) -> Terms:
        problem = self._problem
        crews = list(dict.fromkeys(self._crews))

        def by_crew(key: str) -> Floats:
            times = [
                [getattr(t, f"{key}_per_type").get(crew, getattr(t, key)) for t in self._tasks]
                for crew in crews
            ]
            return np.pad(np.array(times, np.float64), ((0, 0), (len(self._depots), 0)))

        places = (self._places.number_of(task.location) for task in self._tasks)
        vehicles = zip(self._names, problem.vehicles, self._crews, strict=True)
        return Terms(
            places=np.array([*self._depots, *places]),
            networks=self._networks.networks,
            setup=by_crew("setup"),
            service=by_crew("service"),
            vehicles={name: self._own_terms(v, crews.index(crew)) for name, v, crew in vehicles},
            priorities=np.array([0] * len(self._depots) + [t.priority for t in self._tasks]),
            problem=Source(
                self._tasks, problem.vehicles, problem.options, self._networks.has_distances
            ),
        )

    def _own_terms(self, vehicle: vroom.Vehicle, crew: int) -> VehicleTerms:
        per_hour = 0 if self._networks.has_costs(vehicle) else vehicle.costs.per_hour
        with located(f"vehicle {vehicle.id}"):
            _check_breaks_fit(vehicle)
        return VehicleTerms(
            network=self._networks.number_of(vehicle),
            crew=crew,
            driving_cost=per_hour / vroom.HOUR * _slowness(vehicle),
            work_cost=vehicle.costs.per_task_hour / vroom.HOUR,
            max_driving=math.inf if vehicle.max_travel_time is None else vehicle.max_travel_time,
            breaks=tuple(BreakTerms(each.time_windows, each.max_load) for each in vehicle.breaks),
        )

    def _vehicle(self, vehicle: vroom.Vehicle, name: str) -> Vehicle:
        start, end = (self._places.number_of(each) for each in (vehicle.start, vehicle.end))
        per_km = 0 if self._networks.has_costs(vehicle) else vehicle.costs.per_km
        resting = sum(each.service for each in vehicle.breaks)  # which VROOM pays for as service
        return Vehicle(
            _load(vehicle.capacity, math.inf),
            id=name,
            start=self._depots[start],
            end=self._depots[end] if vehicle.end else None,
            returns=vehicle.end is not None,
            window=vehicle.time_window or ANY_TIME,
            skills=tuple(map(str, set(vehicle.skills))),
            fixed_cost=vehicle.costs.fixed + resting * vehicle.costs.per_task_hour / vroom.HOUR,
            distance_cost=per_km / KILOMETRE,
            max_distance=math.inf if vehicle.max_distance is None else vehicle.max_distance,
            max_stops=vehicle.max_tasks,
            speed_factor=1 / _slowness(vehicle),
            breaks=tuple(
                Break((each.time_windows[0][0], each.time_windows[-1][1]), each.service)
                for each in vehicle.breaks
            ),
            extras={"description": vehicle.description},
        )


def _slowness(vehicle: vroom.Vehicle) -> float:
    """Return the factor on the vehicle's times, which VROOM rounds to hundredths."""
    return math.floor(100 / vehicle.speed_factor + 0.5) / 100


def _load(amount: vroom.Amount, if_none: float) -> Any:
    """Return an amount as the instance takes a load."""
    if len(amount) > 1:
        return {f"amount {number}": figure for number, figure in enumerate(amount, 1)}
    return amount[0] if amount else if_none


def _vehicle_names(fleet: Sequence[vroom.Vehicle]) -> list[str]:
    """Return an id for each vehicle. VROOM lets two have the same."""
    names: dict[str, None] = {}
    for vehicle in fleet:
        names[unused_name(str(vehicle.id), names)] = None
    return list(names)


def _check_breaks_fit(vehicle: vroom.Vehicle) -> None:
    """Raise an InputError unless the vehicle can take all its breaks if it does nothing else."""
    clock, ends = vehicle.time_window or (0, LARGEST)
    for rest in vehicle.breaks:
        starts = [max(clock, opens) for opens, closes in rest.time_windows if clock <= closes]
        if not starts or starts[0] + rest.service > ends:
            raise InputError(
                f"its breaks are inconsistent: break {rest.id} does not fit into its time_window, "
                "after those before it; move it, or leave it out"
            )
        clock = starts[0] + rest.service


def _initial_routes(instance: Instance, fleet: Sequence[vroom.Vehicle]) -> Iterator[Itinerary]:
    """Yield the routes that the vehicles' steps give. As in VROOM, each must hold."""
    free = {name: node for node, name in enumerate(instance.ids) if node >= instance.depots}
    for index, vehicle in enumerate(fleet):
        with located(f"vehicle {vehicle.id}"):
            nodes = []
            for name in vehicle.steps:
                if name not in free:
                    problem = "is in steps twice" if name in instance.ids else "does not exist"
                    raise InputError(f"its steps have {name}, which {problem}; take it out")
                nodes.append(free.pop(name))
            if not nodes:
                continue
            route = Itinerary.serving(index, nodes)
            crisp = ChanceConstraint(1.0, "exact")
            schedule = best_schedule(instance, instance.vehicles[index], route.activities, crisp)
            if faults := faults_of(schedule):
                raise InputError(
                    f"its steps are an infeasible route. {faults[0].message} Mend them"
                )
        yield route
