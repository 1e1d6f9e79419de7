"""Reads a problem in VROOM's JSON, key by key. VROOM's own docs/API.md defines the keys."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import msgspec

from fvrptw_fast.formats.json_values import decoded, is_null, items_of, object_in
from fvrptw_fast.formats.vroom import values
from fvrptw_fast.formats.vroom.values import Members, Point, Span, Value
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, confidence, located, one_of, shown
from fvrptw_fast.model.limits import (
    MAX_BREAKS,
    MAX_DIMENSIONS,
    check_customer_count,
    check_vehicle_type_count,
)
from fvrptw_fast.model.travel import spread_factors

HOUR = 3_600
MOST_PRIORITY = 100
MOST_SPEED_FACTOR = 5
DEEPEST = 5  # level of exploration
TASK_TYPES = ("job", "pickup", "delivery")
_STEP_TYPES = ("start", *TASK_TYPES, "break", "end")

Amount = tuple[int, ...]


class Location(NamedTuple):
    """A place as the problem gives it, by one of the two or by both."""

    matrix_index: int | None
    point: Point | None


@dataclass(frozen=True)
class Task:
    """A job, or one end of a shipment."""

    type: str
    id: int
    location: Location
    description: str
    setup: int
    service: int
    setup_per_type: Mapping[str, int]
    service_per_type: Mapping[str, int]
    time_windows: tuple[Span, ...]  # none if it is always open
    delivery: Amount = ()  # what leaves the vehicle here
    pickup: Amount = ()
    skills: tuple[int, ...] = ()
    priority: int = 0

    @property
    def name(self) -> str:
        """What errors and the instance call it. Ids are unique only within a type."""
        return f"{self.type} {self.id}"


class Break(NamedTuple):
    """A break of one vehicle."""

    id: int
    time_windows: tuple[Span, ...]
    service: int
    description: str
    max_load: Amount  # empty if there is no limit


class Costs(NamedTuple):
    """What a vehicle costs."""

    fixed: int = 0
    per_hour: int = HOUR
    per_km: int = 0
    per_task_hour: int = 0


class Vehicle(NamedTuple):
    """One vehicle. Each limit is None if it has none."""

    id: int
    description: str
    profile: str
    type: str
    start: Location | None
    end: Location | None
    capacity: Amount
    skills: tuple[int, ...]
    time_window: Span | None
    speed_factor: float
    max_tasks: int | None
    max_travel_time: int | None
    max_distance: int | None
    costs: Costs
    breaks: tuple[Break, ...]  # in the order in which they are taken
    steps: tuple[str, ...]  # the names of the tasks that the search starts from


class Matrices(NamedTuple):
    """What the problem gives for one profile."""

    durations: Floats | None = None
    distances: Floats | None = None
    costs: Floats | None = None


class Options(NamedTuple):
    """The options of vroom-express, and our two."""

    geometry: bool = False
    threads: int | None = None
    exploration: int = DEEPEST
    limit: float | None = None  # seconds
    spread: Sequence[float] | None = None
    alpha: float | None = None


@dataclass
class Problem:
    """All that VROOM's input says."""

    options: Options = field(default_factory=Options)
    vehicles: list[Vehicle] = field(default_factory=list)
    tasks: list[Task] = field(default_factory=list)  # each delivery follows its pickup
    matrices: dict[str, Matrices] = field(default_factory=dict)  # by profile
    has_old_matrix: bool = False  # whether those are from the key `matrix`
    unknown_keys: set[str] = field(default_factory=set)  # which VROOM passes over too


class Outline(NamedTuple):
    """What can be told of a problem without reading its tasks or its matrices."""

    tasks: int
    vehicles: int
    options: Options


def outline_of(data: bytes) -> Outline:
    """Return the size and the options of a problem, which is quick even for a large one."""
    return _Reader(data).outline()


def read_problem(data: bytes) -> Problem:
    """Return the problem in VROOM's JSON."""
    return _Reader(data).problem()


class _Reader:
    """Reads one problem."""

    def __init__(self, data: bytes) -> None:
        self._top = Members(object_in(data, '{"vehicles": ...'))
        self._problem = Problem()
        self._lists = {key: self._top.get(key, items_of, []) for key in ("jobs", "shipments")}
        self._lists["vehicles"] = self._top.require("vehicles", items_of)

    def outline(self) -> Outline:
        """Return the size and the options."""
        tasks = len(self._lists["jobs"]) + 2 * len(self._lists["shipments"])
        if not self._lists["vehicles"]:
            raise InputError("vehicles is empty; add one")
        if not tasks:
            raise InputError("there are neither jobs nor shipments; add one")
        raw = self._top.get("options", values.as_it_is)
        options = Options()
        if raw is not None and not is_null(raw):
            options = self._object("options", decoded(raw), _options)
        return Outline(tasks, len(self._lists["vehicles"]), options)

    def problem(self) -> Problem:
        """Return the whole problem."""
        problem = self._problem
        tasks, vehicles, problem.options = self.outline()
        check_customer_count(tasks)
        check_vehicle_type_count(vehicles)
        for number, value in enumerate(map(decoded, self._lists["vehicles"]), 1):
            name = _label("vehicle", value, number)
            problem.vehicles.append(self._object(name, value, self._vehicle))
        for number, value in enumerate(map(decoded, self._lists["jobs"]), 1):
            problem.tasks.append(self._object(_label("job", value, number), value, self._job))
        for number, value in enumerate(map(decoded, self._lists["shipments"]), 1):
            problem.tasks += self._object(f"shipment number {number}", value, self._shipment)
        _check_unique([task.name for task in problem.tasks])
        self._read_matrices()
        problem.unknown_keys |= self._top.unread
        return problem

    def _object(self, place: str, value: object, read: Callable[[Members], Value]) -> Value:
        """Return what `read` makes of an object, and note the keys that it leaves."""
        with located(place):
            members = Members(value)
            found = read(members)
        self._problem.unknown_keys |= members.unread
        return found

    def _amount(self, key: str, value: object) -> Amount:
        """Return an amount, which must be as long as the first vehicle's capacity."""
        amount = values.wholes(key, value)
        fleet = self._problem.vehicles
        if len(amount) > MAX_DIMENSIONS:
            raise InputError(
                f"{key} has {len(amount)} figures and the limit is {MAX_DIMENSIONS}; drop some"
            )
        if fleet and len(amount) != len(fleet[0].capacity):
            wanted = f"a list of {len(fleet[0].capacity)}, as the first vehicle's capacity is"
            raise values.wrong(key, value, wanted)
        return amount

    @property
    def _nothing(self) -> Amount:
        return (0,) * len(self._problem.vehicles[0].capacity)

    def _vehicle(self, members: Members) -> Vehicle:
        start, end = (_location(members, key) for key in ("start", "end"))
        if start is None and end is None:
            raise InputError("it has neither a start nor an end; give at least one")
        capacity = self._amount("capacity", members.get("capacity", values.as_it_is, []))
        entries = members.get("breaks", values.items, [])
        if len(entries) > MAX_BREAKS:
            raise InputError(
                f"it has {len(entries)} breaks and the limit is {MAX_BREAKS}; drop some"
            )
        breaks = [
            self._object(_label("break", value, number), value, partial(_break, len(capacity)))
            for number, value in enumerate(entries, 1)
        ]
        _check_unique([f"break {rest.id}" for rest in breaks])
        steps = [
            self._object(f"step number {number}", value, _step)
            for number, value in enumerate(members.get("steps", values.items, []), 1)
        ]
        return Vehicle(
            id=members.require("id", values.identifier),
            description=members.get("description", values.text, ""),
            profile=members.get("profile", values.text, "") or "car",
            type=members.get("type", values.text, ""),
            start=start,
            end=end,
            capacity=capacity,
            skills=members.get("skills", values.wholes, ()),
            time_window=members.get("time_window", values.window),
            speed_factor=members.get("speed_factor", _speed_factor, 1.0),
            max_tasks=members.get("max_tasks", values.whole),
            max_travel_time=members.get("max_travel_time", values.whole),
            max_distance=members.get("max_distance", values.whole),
            costs=self._object("costs", members.get("costs", values.as_it_is, {}), _costs),
            breaks=tuple(sorted(breaks, key=lambda rest: rest.time_windows[0])),
            steps=tuple(filter(None, steps)),
        )

    def _job(self, members: Members) -> Task:
        delivery = members.get("delivery", self._amount, self._nothing)
        if "delivery" not in members and "pickup" not in members:
            delivery = members.get("amount", self._amount, self._nothing)
        pickup = members.get("pickup", self._amount, self._nothing)
        return replace(_task("job", members), delivery=delivery, pickup=pickup, **_needs(members))

    def _shipment(self, members: Members) -> list[Task]:
        amount = members.get("amount", self._amount, self._nothing)
        pickup, delivery = (
            self._object(key, members.require(key, values.as_it_is), partial(_task, key))
            for key in ("pickup", "delivery")
        )
        needs = _needs(members)
        return [
            replace(pickup, pickup=amount, delivery=self._nothing, **needs),
            replace(delivery, pickup=self._nothing, delivery=amount, **needs),
        ]

    def _read_matrices(self) -> None:
        problem = self._problem
        if "matrices" not in self._top:
            if (durations := self._top.get("matrix", values.matrix)) is not None:
                problem.matrices["car"] = Matrices(durations)
                problem.has_old_matrix = True
            return
        in_use = {vehicle.profile for vehicle in problem.vehicles}
        for profile, raw in self._top.get("matrices", _raw_members).items():
            if profile in in_use:
                place = f"matrices of {shown(profile)}"
                problem.matrices[profile] = self._object(place, _raw_members(place, raw), _matrices)


def _raw_members(key: str, raw: msgspec.Raw) -> dict[str, msgspec.Raw]:
    try:
        return msgspec.json.decode(raw, type=dict[str, msgspec.Raw])
    except msgspec.ValidationError:
        raise values.wrong(key, decoded(raw), "an object in { }") from None


def _matrices(members: Members) -> Matrices:
    return Matrices(*(members.get(key, values.matrix) for key in Matrices._fields))


def _label(what: str, value: object, number: int) -> str:
    if isinstance(value, dict) and type(value.get("id")) is int:
        return f"{what} {shown(value['id'])}"
    return f"{what} number {number}"


def _check_unique(names: Sequence[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"{name} is there twice; give each its own id")
        seen.add(name)


def _location(members: Members, key: str) -> Location | None:
    location = Location(members.get(f"{key}_index", values.whole), members.get(key, values.point))
    return None if location == (None, None) else location


def _task(kind: str, members: Members) -> Task:
    task_id = members.require("id", values.identifier)
    if (location := _location(members, "location")) is None:
        raise InputError("it has neither a location nor a location_index; give one")
    return Task(
        type=kind,
        id=task_id,
        location=location,
        description=members.get("description", values.text, ""),
        setup=members.get("setup", values.whole, 0),
        service=members.get("service", values.whole, 0),
        setup_per_type=members.get("setup_per_type", values.by_type, {}),
        service_per_type=members.get("service_per_type", values.by_type, {}),
        time_windows=members.get("time_windows", values.windows, ()),
    )


def _needs(members: Members) -> dict[str, Any]:
    """Return the keys that a job has for itself, and a shipment for both its ends."""
    return {
        "skills": members.get("skills", values.wholes, ()),
        "priority": members.get("priority", partial(values.whole, most=MOST_PRIORITY), 0),
    }


def _break(dimensions: int, members: Members) -> Break:
    max_load = members.get("max_load", values.wholes, ())
    if "max_load" in members and len(max_load) != dimensions:
        raise values.wrong("max_load", max_load, f"a list of {dimensions}, as the capacity is")
    return Break(
        id=members.require("id", values.identifier),
        time_windows=members.get("time_windows", values.windows, ((0, values.LARGEST),)),
        service=members.get("service", values.whole, 0),
        description=members.get("description", values.text, ""),
        max_load=max_load,
    )


def _step(members: Members) -> str:
    """Return the name of a step's task, or "" for any other step."""
    kind = one_of("type", members.require("type", values.text), _STEP_TYPES)
    for key in ("id", "service_at", "service_after", "service_before"):  # for plan mode alone
        members.get(key, values.identifier)
    return f"{kind} {members.require('id', values.identifier)}" if kind in TASK_TYPES else ""


def _costs(members: Members) -> Costs:
    defaults = Costs._field_defaults
    return Costs(*(members.get(key, values.whole, defaults[key]) for key in Costs._fields))


def _speed_factor(key: str, value: object) -> float:
    factor = values.number(key, value)
    if not 1e-6 <= factor <= MOST_SPEED_FACTOR:
        raise values.wrong(key, value, f"a number above 0 and at most {MOST_SPEED_FACTOR}")
    return factor


def _options(members: Members) -> Options:
    def given(key: str, parse: values.Parser[Value], default: Any = None) -> Value:
        """Read an option. Clients send null for one that is not set."""
        return members.get(
            key, lambda _, value: default if value is None else parse(key, value), default
        )

    if given("c", values.yes_or_no):
        raise InputError(
            "c asks for plan mode, which this solver does not have; leave it out, "
            "or judge given routes with fvrptw check"
        )
    limit = given("l", values.number)
    if limit is not None and limit < 0:
        raise values.wrong("l", limit, "the seconds to search for")
    return Options(
        geometry=given("g", values.yes_or_no, False),
        threads=given("t", values.whole),
        exploration=min(given("x", values.whole, DEEPEST), DEEPEST),
        limit=limit,
        spread=given("spread", lambda _, value: spread_factors(value)),
        alpha=given("alpha", lambda key, value: confidence(value, key)),
    )
