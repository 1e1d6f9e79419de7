"""What a driver needs to know of one route."""

import datetime as dt
import math
from collections import Counter
from typing import NamedTuple

from fvrptw_fast.display.wording import MINUTES_A_DAY
from fvrptw_fast.evaluation.constraints.loads import Amounts, Cargo, cargo_of, collects, trip_loads
from fvrptw_fast.formats.tables.inference import roles_named_by
from fvrptw_fast.model.fuzzy import Triangular
from fvrptw_fast.model.geometry import lon_lat
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.lookups import vehicle_named
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import ActivityKind, Route, depots_of, has_left, on_duty
from fvrptw_fast.model.vehicle import Vehicle
from fvrptw_fast.report.layout import (
    Event,
    breaks_off_duty,
    driver_of,
    events_of,
    time_span,
    time_ticks,
)

_NO_LIMIT = 1e100
_MOST_TICKS = 4

Fact = tuple[str, str]  # a name, and the text under it


class Site(NamedTuple):
    """A depot or a customer, as a sheet names it."""

    name: str
    degrees: str  # "lat,lon", where they are known
    skills: tuple[str, ...]  # that it needs of a vehicle
    shipment: Fact | None  # which way its shipment goes, and the other end
    own: list[Fact]  # the user's columns that are not empty here


class Row(NamedTuple):
    """One row of a sheet: a stop, a reload, a break or the route's end."""

    event: Event
    site: Site | None  # None for a break, and at the end of an open route
    number: int  # of a stop, or of the trip that a reload begins
    cargo: Cargo | None
    shape: list[float]  # opens, closes, low, mode and high, in per cent of the timeline


class Sheet(NamedTuple):
    """All that the template shows of one route."""

    number: int
    route: Route
    vehicle: Vehicle
    vehicle_name: str
    driver: str
    dates: list[Fact]
    capacity: dict[str, float]
    loading_starts: float  # like all times here, from midnight of the sheet's date
    departure: float
    has_left: bool
    latest_departure: float | None  # if there is time to spare
    start: Site
    trip_loads: list[float | Amounts]
    collects: bool  # whether any stop of the plan adds to what is aboard
    off_duty: list[str]  # for each such break, "before" or "after" the route
    rows: list[Row]
    ticks: list[tuple[float, float]]  # per cent, and time


def sheets_of(plan: Plan) -> list[Sheet]:
    """Return a sheet for each route."""
    used: Counter[str] = Counter()
    sheets = []
    for number, route in enumerate(plan.routes, 1):
        used[route.vehicle] += 1
        sheets.append(_sheet(plan, route, number, used[route.vehicle]))
    return sheets


def _sheet(plan: Plan, route: Route, number: int, ordinal: int) -> Sheet:
    instance = plan.instance
    vehicle = vehicle_named(instance, route.vehicle)
    loading = on_duty(route.activities)[0]
    days = _days_ahead(instance, loading.start.mode)
    midnight = days * MINUTES_A_DAY
    events = [_counted_from(midnight, event) for event in events_of(plan, route)]
    first, last = time_span(events)

    def percent(time: float) -> float:
        return round(min(max(100 * (time - first) / (last - first), -1), 101), 2)

    def shape(event: Event) -> list[float]:
        return [percent(time) for time in (event.opens, event.closes, *event.start)]

    rows = []
    cargoes = cargo_of(instance, route)
    counts = Counter({ActivityKind.RELOAD: 1})
    for event in events:
        counts[event.kind] += 1
        site = None if event.node is None else _site(instance, event.node)
        cargo = next(cargoes) if event.kind is ActivityKind.STOP else None
        rows.append(Row(event, site, counts[event.kind], cargo, shape(event)))
    before, after = breaks_off_duty(route)
    has_slack = route.departure < route.latest_departure < _NO_LIMIT
    capacity = by_dimension(vehicle.capacity)
    return Sheet(
        number=number,
        route=route,
        vehicle=vehicle,
        vehicle_name=_vehicle_name(vehicle, ordinal),
        driver=driver_of(vehicle),
        dates=_dates(instance, route, days),
        capacity={name: most for name, most in capacity.items() if most < _NO_LIMIT},
        loading_starts=loading.start.mode - midnight,
        departure=route.departure - midnight,
        has_left=has_left(route),
        latest_departure=route.latest_departure - midnight if has_slack else None,
        start=_site(instance, depots_of(route)[0]),
        trip_loads=trip_loads(instance, route),
        collects=collects(instance),
        off_duty=["before"] * len(before) + ["after"] * len(after),
        rows=rows,
        ticks=[(percent(t), t) for t in time_ticks(first, last, instance.clock, _MOST_TICKS)],
    )


def _vehicle_name(vehicle: Vehicle, ordinal: int) -> str:
    """Return what to call the vehicle. `ordinal` counts the routes of its type, from 1."""
    name = f"vehicle {vehicle.id}" if vehicle.id.isdigit() else vehicle.id
    is_unique = vehicle.count == ordinal == 1 and name != "vehicle"
    return name if is_unique else f"{name} no. {ordinal}"


def _days_ahead(instance: Instance, time: float) -> int:
    """Return how many days the time lies after the instance's date.

    Without a date the result is 0, because 32:00 is then the only way to say tomorrow at eight.
    """
    if instance.date is None or not instance.clock or not 0 < time < math.inf:
        return 0
    return min(int(time // MINUTES_A_DAY), (dt.date.max - instance.date).days)


def _counted_from(midnight: float, event: Event) -> Event:
    """Return the event with its times counted from another midnight."""
    return event._replace(
        opens=max(event.opens - midnight, 0.0),
        closes=max(event.closes - midnight, 0.0),
        arrival=Triangular(*(time - midnight for time in event.arrival)),
        start=Triangular(*(time - midnight for time in event.start)),
    )


def _dates(instance: Instance, route: Route, days: int) -> list[Fact]:
    """Return the route's date: the instance's, or one on which a column of its stops agrees."""
    if instance.date:
        date = instance.date + dt.timedelta(days)
        return [("Date", f"{date:%A} {date.isoformat()}")]
    dated = [name for name in instance.extras if "date" in roles_named_by(name, "stops")]
    entries = {name: {instance.extras[name][node] for node in route} - {""} for name in dated}
    return [(name, texts.pop()) for name, texts in entries.items() if len(texts) == 1]


def _site(instance: Instance, node: int) -> Site:
    degrees = ""
    if instance.geographic and instance.coordinates is not None:
        lon, lat = lon_lat(instance.coordinates[[node]])[0]
        degrees = ",".join(f"{angle:.6f}".rstrip("0").rstrip(".") for angle in (lat, lon))
    own = [(name, column[node]) for name, column in instance.extras.items() if column[node]]
    skills = instance.skills[node] if instance.skills else ()
    pairing = pairing_of(instance)
    way = "Collect for" if pairing.is_origin[node] else "Deliver from"
    partner = int(pairing.partner[node])
    shipment = None if partner == node else (way, instance.ids[partner])
    return Site(instance.ids[node], degrees, skills, shipment, own)
