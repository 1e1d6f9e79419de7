"""The problem to solve, with the declarations of its fields. It is checked once, and immutable."""

from __future__ import annotations

import datetime as dt
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from fvrptw_fast.model.arrays import Floats, frozen, row_blocks
from fvrptw_fast.model.breaks import check_fits_a_shift
from fvrptw_fast.model.errors import (
    InputError,
    confidence,
    flag,
    listed_items,
    located,
    one_of,
    real_number,
    shown,
    suggestion,
)
from fvrptw_fast.model.fields import (
    FieldType,
    Measure,
    Owner,
    declare,
    declare_unstored,
    declared_fields,
    documenting_fields,
)
from fvrptw_fast.model.frozen import FrozenDict, deeply_frozen
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.limits import check_column_count, check_skill_count
from fvrptw_fast.model.loads import check_capacities, checked_loads, dimensions_of
from fvrptw_fast.model.matrices import normal_matrices
from fvrptw_fast.model.nodes import Nodes, checked_nodes, names_of
from fvrptw_fast.model.notices import Notice
from fvrptw_fast.model.options import option
from fvrptw_fast.model.pins import Pins, checked_pins
from fvrptw_fast.model.shipments import Pairing, Shipment, checked_shipments
from fvrptw_fast.model.terms import Terms
from fvrptw_fast.model.traffic import Traffic, checked_traffic
from fvrptw_fast.model.travel import Estimates, SpreadTimes, Times, as_stored, with_factors
from fvrptw_fast.model.trip_log import LoggedDays
from fvrptw_fast.model.vehicle import Vehicle, checked_fleet
from fvrptw_fast.model.windows import ANY_TIME, Window, checked_windows

Loads = ArrayLike | Mapping[str, ArrayLike] | Sequence[float | Mapping[str, float]]
MEASURED = ("distance", "time", "load")
_LOADS = "array_like, mapping of dimension to array_like, or sequence of mappings"


@documenting_fields
@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A routing problem: depots, customers, the roads between them, and a fleet.

    The nodes are numbered from 0, with the depots first. Infinity closes a road or leaves a window
    open. Times may be in any one unit, and so may distances.

    An instance is immutable, and so are the arrays and mappings in it. Use `dataclasses.replace`
    to get a changed copy. The matrices are copied, unless they are read-only already.

    Parameters
    ----------
    {fields}

    Raises
    ------
    InputError
        If a value has the wrong type or shape, or contradicts another.

    Notes
    -----
    Each parameter is also an attribute, in a normal form. `travel_time` always has three
    components. `demand` and `pickup` have a column for each dimension if there are several.
    `window` spans all of a customer's `windows`, and `depots` is a number. `pickup`, `penalty`,
    `windows`, `skills`, `allowed_vehicles` and `release` are None unless some customer has one.
    Each of `shipments` is a named tuple of `origin`, `destination` and `load`.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> instance = fv.Instance(
    ...     coordinates=[(0, 0), (3, 4), (6, 8)], demand=[0, 2, 3], vehicles=[fv.Vehicle(5)]
    ... )
    >>> instance.n_customers, float(instance.distance[0, 2])
    (2, 10.0)
    """

    # Stored fingerprints of sweeps depend on the order of these. New fields go last.
    ids: tuple[str, ...] = declare(
        FieldType.NAME,
        "The name of each node. In Python, the default is each node's number.",
        owner=Owner.NODE,
        key="id",
    )
    demand: Floats = declare(
        FieldType.LOAD,
        "What is brought to the customer, as one number or as one for each load dimension.",
        0.0,
        unit=Measure.LOAD,
        owner=Owner.CUSTOMER,
        accepts=_LOADS,
    )
    pickup: Floats | None = declare(
        FieldType.LOAD,
        "What is collected from the customer and taken to the route's end.",
        0.0,
        unit=Measure.LOAD,
        version=2,
        owner=Owner.CUSTOMER,
        feature="pickups",
        accepts=_LOADS,
    )
    depots: int = declare(
        FieldType.OTHER,
        "How many of the first nodes are depots. You may give their ids instead.",
        1,
        version=2,
        feature="several depots",
        accepts="int or sequence of str",
    )
    window: Floats = declare(
        FieldType.WINDOW,
        "When service may start at a customer, or when a depot is open.",
        ANY_TIME,
        unit=Measure.TIME,
        owner=Owner.NODE,
    )
    windows: tuple[tuple[Window, ...], ...] | None = declare(
        FieldType.WINDOWS,
        "Several windows in any order, in place of the customer's one `window`.",
        (),
        unit=Measure.TIME,
        version=2,
        owner=Owner.CUSTOMER,
        feature="several windows",
    )
    service: Floats = declare(
        FieldType.AMOUNT, "How long service takes.", 0.0, unit=Measure.TIME, owner=Owner.CUSTOMER
    )
    skills: tuple[tuple[str, ...], ...] | None = declare(
        FieldType.NAMES,
        "The skills that a vehicle must have to serve the customer.",
        (),
        version=2,
        owner=Owner.CUSTOMER,
    )
    allowed_vehicles: tuple[tuple[str, ...] | None, ...] | None = declare(
        FieldType.VEHICLE_IDS,
        "The ids of the only vehicles that may serve the customer.",
        None,
        version=2,
        owner=Owner.CUSTOMER,
        key="vehicles",
        feature="stops bound to vehicles",
    )
    penalty: Floats | None = declare(
        FieldType.LIMIT,
        "What it costs to skip the customer. Without a penalty, it must be served.",
        math.inf,
        unit=Measure.COST,
        version=2,
        owner=Owner.CUSTOMER,
        feature="optional stops (penalty)",
    )
    coordinates: Floats | None = declare(
        FieldType.POINT,
        "Where the node lies, as x and y or as latitude and longitude.",
        None,
        unit=Measure.DISTANCE,
        owner=Owner.NODE,
        is_label=True,
    )
    extras: Mapping[str, tuple[str, ...]] = declare(
        FieldType.TEXTS,
        "Your own columns of text, by name. They are shown with the plan.",
        FrozenDict(),
        owner=Owner.NODE,
        key="extra",
        accepts="mapping of str to a sequence with a str for each node",
        is_label=True,
    )
    vehicles: tuple[Vehicle, ...] = declare(
        FieldType.OTHER, "The types of vehicle in the fleet.", accepts="sequence of Vehicle"
    )
    distance: Floats = declare(
        FieldType.OTHER,
        "The length of the road from each node to each other. By default the coordinates give it.",
        unit=Measure.DISTANCE,
        accepts="array_like of shape (nodes, nodes)",
    )
    travel_time: Floats = declare(
        FieldType.OTHER,
        "The low, mode and high time of each road, or one crisp time. The default is its distance.",
        unit=Measure.TIME,
        accepts="array_like of shape (nodes, nodes, 3) or (nodes, nodes)",
    )
    name: str = declare(
        FieldType.NAME, "What reports call the instance.", "instance", is_label=True
    )
    alpha: float | None = declare(
        FieldType.OTHER,
        "The credibility to plan for, unless a call asks for another.",
        None,
        accepts="float or None",
        is_label=True,
    )
    date: dt.date | None = declare(
        FieldType.OTHER,
        "The day from whose midnight the times count, as in 2026-03-24.",
        None,
        version=2,
        accepts="datetime.date, str or None",
        is_label=True,
    )
    units: Mapping[str, str] = declare(
        FieldType.TEXTS,
        "Labels for the units of `distance`, `time` and a plain `load`. They change no number.",
        FrozenDict(),
        version=2,
        is_label=True,
    )
    unchecked: tuple[str, ...] = declare(
        FieldType.NAMES,
        "The input's columns that play no part, though they may set a rule. Verdicts name them.",
        (),
        version=3,
        is_label=True,
    )
    release: Floats | None = declare(
        FieldType.AMOUNT,
        "When its goods are ready at the depot. The loading of its trip begins no earlier.",
        0.0,
        unit=Measure.TIME,
        version=3,
        owner=Owner.CUSTOMER,
        feature="release times",
    )
    shipments: tuple[Shipment, ...] = declare(
        FieldType.OTHER,
        "Loads that go between customers, each with its `from`, its `to` and its `load`.",
        (),
        version=3,
        accepts="sequence of (str, str, load), or of mappings",
    )
    traffic: Mapping[str, Any] | None = declare(
        FieldType.OTHER,
        "Rush hours. From each time in `from` on, driving takes its entry of `factors` times as "
        "long. With a matrix `road_class`, `factors` has a list for each class.",
        None,
        version=3,
        accepts="mapping or None",
        feature="traffic by time of day",
    )
    geographic: bool = declare_unstored(
        "bool", "Whether the coordinates are latitude and longitude, in degrees."
    )
    clock: bool = declare_unstored("bool", "Whether times are minutes, to be shown as HH:MM.")
    dimensions: tuple[str, ...] = declare_unstored(
        "sequence of str or None",
        "The names of the columns of `demand` and `pickup`. The default is the order in which the "
        "capacities name them. The dimension of a plain number has an empty name.",
    )
    estimates: Estimates | None = declare_unstored(
        "object or None",
        "The `speed`, `detour`, `spread` and `rounding` with which `read` estimated the roads.",
    )
    roads: str | None = declare_unstored(
        "str, path or None", "The map file or OSRM server along whose roads the routes are drawn."
    )
    logged_days: LoggedDays | None = declare_unstored(
        "object or None", "The days of the log that `read` learned from, which `simulate` replays."
    )
    terms: Terms | None = declare_unstored(
        "object or None", "The further rules of a VROOM problem, which `read` gives it."
    )
    notices: tuple[str, ...] = declare_unstored(
        "sequence of str", "What had to be assumed in reading the instance, for the user to see."
    )
    source: Path | None = declare_unstored("path or None", "The file that it was read from.")
    read_options: Mapping[str, Any] = declare_unstored(
        "mapping of str to object", "The keywords of `read` with which it was read."
    )

    def __init__(
        self,
        *,
        vehicles: Iterable[Vehicle],
        distance: ArrayLike | None = None,
        travel_time: ArrayLike | None = None,
        demand: Loads | None = None,
        window: ArrayLike | None = None,
        service: ArrayLike | None = None,
        ids: Iterable[str] | None = None,
        coordinates: ArrayLike | None = None,
        geographic: bool = False,
        name: str = "instance",
        alpha: float | None = None,
        clock: bool = False,
        date: dt.date | str | None = None,
        extras: Mapping[str, Sequence[str]] | None = None,
        notices: Iterable[str] = (),
        source: Path | None = None,
        read_options: Mapping[str, Any] | None = None,
        depots: int | Iterable[str] = 1,
        dimensions: Sequence[str] | None = None,
        units: Mapping[str, str] | None = None,
        estimates: Estimates | None = None,
        roads: str | os.PathLike[str] | None = None,
        pickup: Loads | None = None,
        penalty: Iterable[float | None] | None = None,
        windows: Iterable[Sequence[Window] | None] | None = None,
        skills: Iterable[Iterable[str] | None] | None = None,
        allowed_vehicles: Iterable[Iterable[str] | None] | None = None,
        unchecked: Iterable[str] = (),
        release: ArrayLike | None = None,
        shipments: Iterable[Sequence[Any] | Mapping[str, Any]] = (),
        traffic: Mapping[str, Any] | None = None,
        logged_days: LoggedDays | None = None,
        terms: Terms | None = None,
    ) -> None:
        geographic = flag("geographic", geographic)
        clock = flag("clock", clock)
        nodes = checked_nodes(ids, depots, distance if distance is not None else coordinates)
        points = None if coordinates is None else nodes.points(coordinates, geographic=geographic)
        if distance is None:
            if points is None:
                raise InputError("there are no distances; give distance or coordinates")
            distance = frozen(distance_matrix(points, geographic=geographic))
        lengths, times = normal_matrices(distance, travel_time, nodes.ids)
        fleet = checked_fleet(vehicles, nodes.ids[: nodes.depots])
        named = dimensions_of(fleet)
        columns = _load_columns(dimensions) or named
        demands = checked_loads("demand", demand, nodes, named, columns)
        pickups = checked_loads("pickup", pickup, nodes, named, columns)
        shipped, pairing = checked_shipments(shipments, nodes, named)
        check_capacities(fleet, named, demands, pickups, pairing.change)
        releases = nodes.amounts("release", release)
        spans, several = checked_windows(nodes, window, windows, clock)
        _check_breaks(fleet, nodes, spans, clock)
        with located("traffic"):
            rush_hours = None if traffic is None else checked_traffic(traffic, nodes.ids, clock)
        everyone = range(len(nodes.ids))
        self.__dict__.update(
            distance=lengths,
            _times=times,
            demand=demands,
            window=spans,
            service=nodes.amounts(
                "service", service, "give 0, and give the vehicles a loading time"
            ),
            vehicles=fleet,
            ids=nodes.ids,
            coordinates=points,
            geographic=geographic,
            name=str(name),
            alpha=None if alpha is None else confidence(alpha),
            clock=clock,
            date=None if date is None else _date(date),
            extras=_extras(extras, nodes),
            notices=_notices(notices),
            source=None if source is None else Path(_path("source", source)),
            read_options=deeply_frozen(
                _mapping("read_options", read_options, "{'spread': [0.8, 1, 1.5]}")
            ),
            depots=nodes.depots,
            dimensions=named,
            units=_units(units),
            unchecked=names_of("unchecked", unchecked),
            estimates=_estimates(estimates),
            roads=None if roads is None else _path("roads", roads),
            pickup=pickups if pickups.any() else None,
            penalty=None if penalty is None else _penalties(penalty, nodes),
            windows=tuple(several.get(node, ()) for node in everyone) if several else None,
            skills=_skills(skills, nodes, fleet),
            allowed_vehicles=_allowed_vehicles(allowed_vehicles, nodes, fleet),
            release=releases if releases.any() else None,
            shipments=shipped,
            _pairing=pairing,
            _pins=checked_pins(fleet, nodes),
            traffic=rush_hours.as_mapping() if rush_hours else None,
            _traffic=rush_hours,
            logged_days=_logged_days(logged_days, nodes),
            terms=terms,
        )
        if terms is not None:
            _check_terms(self, terms)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.n_customers} customers>"

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Floats:
            """Make `travel_time` on first use. The package reads `times_of`, to save memory."""
            if name != "travel_time":
                raise AttributeError(f"'Instance' object has no attribute {name!r}")
            return self.__dict__.setdefault(name, np.asarray(times_of(self)))

    def __getstate__(self) -> dict[str, Any]:
        """Return the arguments that make this instance again."""
        times = times_of(self)
        if not isinstance(times, SpreadTimes) and as_stored(times)[0].shape[2] == 1:
            times = times[:, :, 0]
        names = (field.name for field in INSTANCE_FIELDS if field.name != "travel_time")
        return {name: getattr(self, name) for name in names} | {"travel_time": times}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Instance.__init__(self, **state)  # pickling would lose the read-only flags

    @property
    def n_customers(self) -> int:
        """The number of nodes that are not depots.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.example("zheng-liu-18").n_customers
        18
        """
        return len(self.ids) - self.depots

    @cached_property
    def is_fuzzy(self) -> bool:
        """Whether the time of any road is uncertain. If none is, alpha has no effect.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> fv.example("zheng-liu-18").is_fuzzy
        True
        """
        times = times_of(self)
        stored, factors, _ = as_stored(times)
        return (stored.shape[2] == 3 or factors[0] != factors[2]) and any(
            (times[rows, :, 0] != times[rows, :, 2]).any() for rows in row_blocks(len(times))
        )

    def with_spread(self, spread: Sequence[float]) -> Instance:
        """Return a copy in which each crisp travel time has become a triangle.

        Parameters
        ----------
        spread : sequence of three floats
            The factors `(low, mode, high)`. A time `t` becomes `(low * t, mode * t, high * t)`.

        Returns
        -------
        Instance
            The same problem with fuzzy times.

        Raises
        ------
        InputError
            If the times are fuzzy already, or the factors do not rise.

        Examples
        --------
        >>> import fvrptw_fast as fv
        >>> crisp = fv.Instance(distance=[[0, 10], [10, 0]], vehicles=[fv.Vehicle(1)])
        >>> crisp.with_spread((0.8, 1, 1.5)).travel_time[0, 1].tolist()
        [8.0, 10.0, 15.0]
        """
        if self.is_fuzzy:
            raise InputError(f"the travel times are fuzzy already; leave out {option('spread')}")
        times = with_factors(times_of(self), spread)
        estimates = self.estimates and replace(self.estimates, spread=times.factors)
        options = {**self.read_options, "spread": list(times.factors)}
        return replace(
            self, travel_time=cast(Floats, times), estimates=estimates, read_options=options
        )


INSTANCE_FIELDS = declared_fields(Instance)
NODE_FIELDS = tuple(field for field in INSTANCE_FIELDS if field.owner is not Owner.WHOLE)


def times_of(instance: Instance) -> Times:
    """Return the instance's travel times in a form that can be read a part at a time.

    Unlike `Instance.travel_time`, this never makes the whole array for a spread.
    """
    times: Times = instance.__dict__["_times"]
    return times


def changed(instance: Instance, **changes: Any) -> Instance:
    """Return what `dataclasses.replace` does, without making the whole array for a spread."""
    return Instance(**instance.__getstate__() | changes)


def pairing_of(instance: Instance) -> Pairing:
    """Return the instance's shipments as arrays by node."""
    pairing: Pairing = instance.__dict__["_pairing"]
    return pairing


def pins_of(instance: Instance) -> Pins:
    """Return the stops that are pinned to the instance's vehicles, as arrays by node."""
    pins: Pins = instance.__dict__["_pins"]
    return pins


def traffic_of(instance: Instance) -> Traffic | None:
    """Return the instance's traffic in the form that can be driven through, if it has any."""
    traffic: Traffic | None = instance.__dict__["_traffic"]
    return traffic


def _check_breaks(fleet: Sequence[Vehicle], nodes: Nodes, hours: Floats, clock: bool) -> None:
    """Raise an InputError for a break that lies in no shift, within the depots' `hours`."""
    opens = hours[: nodes.depots, 0].min()
    closes = hours[: nodes.depots, 1].max()
    shifts = [
        (max(v.window[0], opens), min(v.window[1], closes if v.returns else math.inf))
        for v in fleet
    ]
    for vehicle in fleet:
        with located(f"vehicle {shown(vehicle.id)}"):
            for rest in vehicle.breaks:
                check_fits_a_shift(rest, shifts, clock)


def _check_terms(instance: Instance, terms: object) -> None:
    """Raise an InputError if the instance has been changed in a way that its terms would undo."""
    stored, _, scale = as_stored(times_of(instance))
    if not (
        isinstance(terms, Terms)
        and all(_keeps_to(vehicle, terms) for vehicle in instance.vehicles)
        and np.array_equal(instance.service, terms.least_service())
        and np.array_equal(instance.distance, terms.least_roads("distance"))
        and np.array_equal(stored * scale, terms.least_roads("time")[:, :, None])
        and all(rule is None for rule in (instance.traffic, instance.penalty, instance.release))
        and not pins_of(instance).is_pinned.any()
    ):
        raise InputError(
            "terms are those of a VROOM problem with other roads, services or rules; "
            "change its file instead, or give None"
        )


def _keeps_to(vehicle: Vehicle, terms: Terms) -> bool:
    """Return whether the vehicle has terms, and no rule that a VROOM problem lacks."""
    if vehicle.id not in terms.vehicles:
        return False
    spans = [
        (each.windows[0][0], each.windows[-1][1]) for each in terms.vehicles[vehicle.id].breaks
    ]
    is_timed = vehicle.time_cost or vehicle.max_duration < math.inf
    has_its_breaks = [rest.window for rest in vehicle.breaks] == spans
    return has_its_breaks and not is_timed and vehicle.max_reloads == 0


def _penalties(values: object, nodes: Nodes) -> Floats | None:
    penalties = np.full(len(nodes.ids), math.inf)
    for node, value in enumerate(nodes.entries("penalty", values)):
        if value is not None and node >= nodes.depots:
            penalties[node] = real_number(f"{nodes.label(node)}: penalty", value, infinite=True)
    return frozen(penalties) if (penalties < math.inf).any() else None


def _skills(
    values: object, nodes: Nodes, fleet: Sequence[Vehicle]
) -> tuple[tuple[str, ...], ...] | None:
    lists = () if values is None else nodes.name_lists("skills", values)
    needed = tuple(names or () for names in lists)
    offered = [vehicle.skills for vehicle in fleet]
    check_skill_count(len({skill for names in (*needed, *offered) for skill in names}))
    return needed if any(needed) else None


def _allowed_vehicles(
    values: object, nodes: Nodes, fleet: Sequence[Vehicle]
) -> tuple[tuple[str, ...] | None, ...] | None:
    if values is None:
        return None
    lists = nodes.name_lists("vehicles", values)[nodes.depots :]
    known = {vehicle.id for vehicle in fleet}
    for node, names in enumerate(lists, nodes.depots):
        if unknown := set(names or ()) - known:
            name = min(unknown)
            raise InputError(
                f"{nodes.label(node)}: there is no vehicle {shown(name)}{suggestion(name, known)}; "
                "mend the id, or add the vehicle"
            )
    return (*[None] * nodes.depots, *lists) if any(n is not None for n in lists) else None


def _date(value: object) -> dt.date:
    try:
        return dt.datetime.fromisoformat(str(value)).date()
    except ValueError:
        raise InputError(f"date is {shown(value)}; give one such as 2026-03-24") from None


def _units(units: object) -> Mapping[str, str]:
    labels = _mapping("units", units, "{'distance': 'km'}").items()
    return FrozenDict({one_of("a key of units", key, MEASURED): str(unit) for key, unit in labels})


def _extras(extras: object, nodes: Nodes) -> Mapping[str, tuple[str, ...]]:
    given = _mapping("extras", extras, "{'note': ['', 'ring twice']}")
    check_column_count(len(given))
    columns = {}
    for name, column in given.items():
        entries = nodes.entries(f"extra column {shown(name)}", column)
        columns[str(name)] = tuple(map(str, entries))
    return FrozenDict(columns)


def _mapping(name: str, value: object, example: str) -> Mapping[Any, Any]:
    if value is None or (isinstance(value, list | tuple) and not value):
        return {}
    if not hasattr(value, "items"):  # a pandas DataFrame serves as a mapping of columns
        raise InputError(f"{name} is {shown(value)}; give a mapping, such as {example}")
    return dict(value.items())


def _load_columns(dimensions: object) -> tuple[str, ...]:
    """Return the names for the columns of an array of loads, or none if there is only one."""
    names = [] if dimensions is None else listed_items("dimensions", dimensions, "give their names")
    return names_of("dimensions", names) if len(names) > 1 else ()


def _notices(notices: object) -> tuple[str, ...]:
    texts = listed_items("notices", notices, "give a list of sentences")
    return tuple(text if isinstance(text, Notice) else Notice(str(text)) for text in texts)


def _path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} is {shown(value)}; give a path")
    return str(value)


def _estimates(value: object) -> Estimates | None:
    if value is not None and not isinstance(value, Estimates):
        raise InputError(f"estimates is {shown(value)}; give those of another instance, or None")
    return value


def _logged_days(value: object, nodes: Nodes) -> LoggedDays | None:
    if value is None or (isinstance(value, LoggedDays) and len(value.points) == len(nodes.ids)):
        return value
    raise InputError(
        "logged_days are not those of an instance with these stops; give None, and then pass the "
        f"log as {option('trips')}"
    )
