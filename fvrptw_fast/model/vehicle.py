"""A type of vehicle with the declarations of its fields, and the checks on a whole fleet."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from typing import Any, cast

from fvrptw_fast.model.breaks import Break, checked_breaks
from fvrptw_fast.model.errors import (
    InputError,
    flag,
    listed_items,
    located,
    real_number,
    shown,
    suggestion,
    whole_number,
)
from fvrptw_fast.model.fields import (
    Field,
    FieldType,
    Measure,
    declare,
    declared_fields,
    documenting_fields,
)
from fvrptw_fast.model.frozen import FrozenDict
from fvrptw_fast.model.limits import check_column_count, check_vehicle_type_count
from fvrptw_fast.model.nodes import check_unique, names_of
from fvrptw_fast.model.windows import ANY_TIME, Window, checked_window


@documenting_fields
@dataclass(frozen=True)
class Vehicle:
    """A type of vehicle, of which the fleet has `count`.

    A vehicle is immutable. Use `dataclasses.replace` to get a changed copy.

    Parameters
    ----------
    {fields}

    Raises
    ------
    InputError
        If a value has the wrong type, is negative, or contradicts another.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> van = fv.Vehicle({"kg": 900, "pallets": 4}, count=2, id="van", max_duration=480)
    >>> van.capacity["kg"], van.count
    (900.0, 2)
    """

    capacity: float | Mapping[str, float] = declare(
        FieldType.CAPACITY,
        "The most that it can have aboard, as one number or as one for each load dimension.",
        unit=Measure.LOAD,
    )
    _: KW_ONLY
    count: int = declare(FieldType.COUNT, "How many vehicles of this type there are.", 1)
    id: str = declare(
        FieldType.NAME, "Its name. Left empty, it becomes its place in the fleet, from 1.", ""
    )
    fixed_cost: float = declare(
        FieldType.AMOUNT, "What it costs to use it at all.", 0.0, unit=Measure.COST
    )
    loading: float = declare(
        FieldType.AMOUNT, "How long it is loaded before it leaves.", 0.0, unit=Measure.TIME
    )
    window: Window = declare(
        FieldType.WINDOW,
        "Its shift: when loading may begin, and when its route must end.",
        ANY_TIME,
        unit=Measure.TIME,
    )
    start: str | None = declare(
        FieldType.DEPOT,
        "The id of the depot that it leaves from. It is needed if there are several depots.",
        None,
        version=2,
        column="start depot",
        is_rule=False,
    )
    end: str | None = declare(
        FieldType.DEPOT,
        "The id of the depot that it ends at, if that is not its start.",
        None,
        version=2,
        column="end depot",
        is_rule=False,
    )
    returns: bool = declare(
        FieldType.FLAG,
        "Whether it ends at a depot. If not, its route ends when its last service does.",
        True,
        version=2,
        feature="open routes",
    )
    skills: tuple[str, ...] = declare(
        FieldType.NAMES,
        "What it offers to customers that need skills.",
        (),
        version=2,
        is_rule=False,
    )
    max_duration: float = declare(
        FieldType.LIMIT,
        "The longest that a route may last, from the start of loading to its end.",
        math.inf,
        unit=Measure.TIME,
        version=2,
    )
    max_distance: float = declare(
        FieldType.LIMIT,
        "The farthest that it may drive on a route.",
        math.inf,
        unit=Measure.DISTANCE,
        version=2,
    )
    max_stops: int | None = declare(
        FieldType.COUNT_LIMIT, "The most customers that it may serve on a route.", None, version=2
    )
    distance_cost: float = declare(
        FieldType.AMOUNT,
        "What each unit of distance costs.",
        1.0,
        unit=Measure.COST_PER_DISTANCE,
        version=2,
    )
    time_cost: float = declare(
        FieldType.AMOUNT,
        "What each unit of a route's duration costs.",
        0.0,
        unit=Measure.COST_PER_TIME,
        version=2,
    )
    speed_factor: float = declare(
        FieldType.FACTOR, "Its travel times are the roads' divided by this.", 1.0, version=3
    )
    breaks: tuple[Break, ...] = declare(
        FieldType.BREAKS,
        "In the order of the day, each with the `window` in which it starts and its `duration`.",
        (),
        unit=Measure.TIME,
        version=3,
    )
    max_reloads: int | None = declare(
        FieldType.COUNT_LIMIT,
        "How often it may go back to a depot, to be loaded for another trip.",
        0,
        version=3,
        feature="reloads (max_reloads)",
    )
    reload_depots: tuple[str, ...] | None = declare(
        FieldType.DEPOTS,
        "The ids of the depots at which it may reload. The default is its start.",
        None,
        version=3,
        column="reload depots",
        is_rule=False,
    )
    first_stops: tuple[str, ...] = declare(
        FieldType.CUSTOMERS,
        "The customers that it must serve before any other, in this order. Its `count` is 1.",
        (),
        version=3,
        column="first stops",
    )
    preloaded: tuple[str, ...] = declare(
        FieldType.CUSTOMERS,
        "The customers whose goods it has aboard already. It must serve them on its first trip, "
        "in any order. Its `count` is 1.",
        (),
        version=3,
    )
    extras: Mapping[str, str] = declare(
        FieldType.TEXTS,
        "Your own text by name, such as its driver. It is shown with the plan.",
        FrozenDict(),
        version=2,
        key="extra",
        is_label=True,
    )

    def __post_init__(self) -> None:
        name = str(self.id)
        with located(f"vehicle {shown(name)}" if name else "vehicle"):
            for field in VEHICLE_FIELDS:
                check = _CHECKS[field.type]
                self.__dict__[field.name] = check(field.name, getattr(self, field.name))
            if self.end is not None and not self.returns:
                raise InputError("it has an end, but returns is false; remove one of the two")
            if (self.first_stops or self.preloaded) and self.count != 1:
                raise InputError(
                    f"it has first stops or preloaded goods, and its count is {self.count}; "
                    "give those to a vehicle with a count of 1"
                )


VEHICLE_FIELDS = declared_fields(Vehicle)


def fields_in_use(vehicle: Vehicle) -> list[Field]:
    """Return the declarations of the vehicle's fields that are not at their defaults."""
    return [field for field in VEHICLE_FIELDS if getattr(vehicle, field.name) != field.default]


def _yes_or_no(name: str, value: object) -> bool:
    if value is None or (isinstance(value, Real) and value not in (0, 1)):
        raise InputError(f"{name} is {shown(value)}; give true or false")
    return flag(name, value)


def _limit(name: str, value: object) -> float:
    return math.inf if value is None else real_number(name, value, infinite=True)


def _factor(name: str, value: object) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and 1e-6 <= cast(float, value) <= 1e6):
        raise InputError(
            f"{name} is {shown(value)}; give a number from 0.000001 to 1,000,000, "
            "such as 0.5 for half the speed"
        )
    return float(cast(float, value))


def _count_limit(name: str, value: object) -> int | None:
    if value is None or (isinstance(value, Real) and value == math.inf):
        return None
    return whole_number(name, value, 0)


def _capacity(name: str, value: object) -> float | Mapping[str, float]:
    if not isinstance(value, Mapping):
        return real_number(name, value, infinite=True)
    if not value or not all(isinstance(key, str) and key.strip() for key in value):
        raise InputError(f"{name} is {shown(value)}; give a number, or one for each name")
    return FrozenDict({key: _limit(f"{name} in {shown(key)}", most) for key, most in value.items()})


def _texts(name: str, value: object) -> Mapping[str, str]:
    if not isinstance(value, Mapping):
        raise InputError(f"{name} is {shown(value)}; give text by name, as in {{'driver': 'Ada'}}")
    return FrozenDict({str(key): str(text) for key, text in value.items() if str(text)})


# Each takes a field's name and the value that was given, and returns the value to store.
_CHECKS: dict[FieldType, Callable[[str, Any], Any]] = {
    FieldType.NAME: lambda name, value: str(value),
    FieldType.DEPOT: lambda name, value: None if value is None else str(value),
    FieldType.DEPOTS: lambda name, value: None if value is None else names_of(name, value),
    FieldType.CUSTOMERS: lambda name, value: () if value is None else names_of(name, value),
    FieldType.FLAG: _yes_or_no,
    FieldType.COUNT: lambda name, value: whole_number(name, value, 0),
    FieldType.COUNT_LIMIT: _count_limit,
    FieldType.AMOUNT: real_number,
    FieldType.FACTOR: _factor,
    FieldType.LIMIT: _limit,
    FieldType.CAPACITY: _capacity,
    FieldType.WINDOW: lambda name, value: checked_window(value, clock=False),
    FieldType.BREAKS: checked_breaks,
    FieldType.NAMES: names_of,
    FieldType.TEXTS: _texts,
}


def extra_columns(fleet: Sequence[Vehicle]) -> dict[str, list[str]]:
    """Return the user's own columns for the fleet, each with an entry for every vehicle."""
    names = dict.fromkeys(name for vehicle in fleet for name in vehicle.extras)
    return {name: [vehicle.extras.get(name, "") for vehicle in fleet] for name in names}


def checked_fleet(vehicles: Iterable[Vehicle], depots: Sequence[str]) -> tuple[Vehicle, ...]:
    """Return the vehicles, each with an id of its own and with depots that exist."""
    fleet = listed_items("vehicles", vehicles, "give a list of at least one Vehicle")
    if not fleet or not all(isinstance(vehicle, Vehicle) for vehicle in fleet):
        raise InputError("vehicles must list at least one vehicle with its capacity")
    check_vehicle_type_count(len(fleet))
    check_column_count(len({name for vehicle in fleet for name in vehicle.extras}))
    named = tuple(v if v.id else replace(v, id=str(k)) for k, v in enumerate(fleet, 1))
    check_unique("vehicle", (vehicle.id for vehicle in named))
    for vehicle in named:
        with located(f"vehicle {shown(vehicle.id)}"):
            _check_depots(vehicle, depots)
    return named


def _check_depots(vehicle: Vehicle, depots: Sequence[str]) -> None:
    choices = ", ".join(map(shown, depots[:10]))
    if vehicle.start is None and len(depots) > 1:
        raise InputError(f"start is missing, and there are several depots; choose from {choices}")
    reloading = (("one of reload_depots", name) for name in vehicle.reload_depots or ())
    for key, name in (("start", vehicle.start), ("end", vehicle.end), *reloading):
        if name is not None and name not in depots:
            raise InputError(
                f"{key} is {shown(name)}, which is no depot{suggestion(name, depots)}; "
                f"choose from {choices}"
            )
