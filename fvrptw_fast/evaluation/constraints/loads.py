"""After each loading and after each stop, what is aboard must fit in each dimension."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.display.wording import amount_text, counted, number_text
from fvrptw_fast.evaluation.constraints.base import Fault, Fleet, Proof, SingleStopRoutes
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.arrays import Floats, Integers, Mask
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.frozen import FrozenDict
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.loads import capacities_of
from fvrptw_fast.model.lookups import aboard, delivered, demands_of, most_trips, pickups_of
from fvrptw_fast.model.route import Route, Status, so_far_of, trips_in
from fvrptw_fast.model.vehicle import Vehicle

Amounts = dict[str, float]  # by dimension

Holds = Sequence[tuple[float, float]]  # how many trips have each capacity


def handled(instance: Instance, nodes: list[int]) -> tuple[Floats, Floats]:
    """Return all that is dropped at each of the nodes, and all that is collected there."""
    shipped = pairing_of(instance).change[nodes]
    return (
        demands_of(instance)[nodes] - shipped.clip(max=0),
        pickups_of(instance)[nodes] + shipped.clip(min=0),
    )


def collects(instance: Instance) -> bool:
    """Return whether any stop adds to what is aboard."""
    return instance.pickup is not None or bool(instance.shipments)


def trip_load(instance: Instance, trip: Sequence[int]) -> float | Amounts:
    """Return what a trip takes from its depot: a number, or one for each of several dimensions."""
    return _as_load(instance, delivered(instance, trip))


def _as_load(instance: Instance, amounts: Sequence[float]) -> float | Amounts:
    loads = dict(zip(instance.dimensions, amounts, strict=True))
    return FrozenDict(loads) if len(loads) > 1 else loads[instance.dimensions[0]]


def trip_loads(instance: Instance, route: Route) -> list[float | Amounts]:
    """Return what each of the route's trips takes from its depot."""
    return [_as_load(instance, amounts) for amounts in _loaded_by_trip(instance, route)]


def _loaded_by_trip(instance: Instance, route: Route) -> list[Sequence[float]]:
    """Return each trip's load. One that has left may have goods that nobody wants any more."""
    so_far = so_far_of(route)
    loaded = so_far.loaded if so_far else ()
    later_trips = trips_in(route.activities)[len(loaded) :]
    return [*loaded, *(from_the_depot(instance, trip) for trip in later_trips)]


def from_the_depot(instance: Instance, trip: Sequence[int]) -> list[float]:
    """Return the trip's demands, and any shipments that it delivers without collecting them.

    Those are the ones that a broken vehicle had aboard.
    """
    pairing = pairing_of(instance)
    members = set(trip)
    resent = [node for node in trip if pairing.partner[node] not in members]
    return list(
        (delivered(instance, trip) - pairing.change[resent].clip(max=0).sum(axis=0)).tolist()
    )


def _least_peaks(instance: Instance) -> Floats:
    """Return the most that is aboard on a trip to each node alone, or to its shipment's ends."""
    demands, pickups = demands_of(instance), pickups_of(instance)
    peaks: Floats = np.maximum(demands, pickups)
    pairing = pairing_of(instance)
    first = np.flatnonzero(pairing.is_origin)
    second = pairing.partner[first]
    between = pickups[first] + pairing.change[first] + demands[second]
    outside = np.maximum(demands[first] + demands[second], pickups[first] + pickups[second])
    peaks[first] = peaks[second] = np.maximum(between, outside)
    return peaks


def _fits(instance: Instance, vehicle: Vehicle, nodes: Integers | slice) -> NDArray[np.bool_]:
    capacities = np.add(capacities_of(vehicle, instance.dimensions), TOLERANCE)
    return np.asarray((_least_peaks(instance)[nodes] <= capacities).all(axis=-1))


def faults(route: Schedule) -> Iterator[Fault]:
    """Yield a fault for each trip and dimension in which the peak load is over the capacity."""
    instance = route.instance
    capacities = capacities_of(route.vehicle, instance.dimensions)
    for number, trip in enumerate(route.trips, 1):
        columns = aboard(instance, trip).T
        for dimension, capacity, loads in zip(
            instance.dimensions, capacities, columns, strict=True
        ):
            served = int(loads.argmax())
            load = float(loads[served])
            if load > capacity + TOLERANCE:
                node = trip[served - 1] if served else None
                where = f" of trip {number}" if len(route.trips) > 1 else ""
                where += "" if node is None else f" after {shown(instance.ids[node])}"
                message = (
                    f"The load of {amount_text(load, dimension)}{where} is "
                    f"{number_text(load - capacity)} over the capacity of vehicle "
                    f"{shown(route.vehicle.id)}."
                )
                yield Fault(node, "capacity", load - capacity, message)


def holds_alone(routes: SingleStopRoutes) -> Mask:
    """Return which nodes' own demand and pickup fit in the vehicle."""
    return _fits(routes.instance, routes.vehicle, slice(None))


def _advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    instance = bounds.instance
    largest = np.max([capacities_of(vehicle, instance.dimensions) for vehicle in fleet], axis=0)
    whose = ""
    if instance.skills or instance.allowed_vehicles:
        whose = " of a vehicle that may serve it"
    mend = "Split the delivery or add a larger vehicle."
    shipment = "shipment's load", _least_peaks(instance)
    for what, loads in (
        ("demand", demands_of(instance)),
        ("pickup", pickups_of(instance)),
        shipment,
    ):
        for dimension, load, capacity in zip(
            instance.dimensions, loads[node], largest, strict=True
        ):
            if load > capacity + TOLERANCE:
                return (
                    f"Its {what} of {amount_text(load, dimension)} is over the largest "
                    f"capacity{whose}, {number_text(capacity)}. {mend}"
                )
    return f"No one capacity{whose} is enough in all of {', '.join(instance.dimensions)}. {mend}"


CAPACITY_PROOF = Proof(
    "capacity", lambda bounds, vehicle, nodes: _fits(bounds.instance, vehicle, nodes), _advice
)


class Cargo(NamedTuple):
    """What one stop drops and collects, with its shipment, and what that leaves aboard."""

    demand: Amounts
    load: Amounts  # the trip's demands up to here
    pickup: Amounts
    aboard: Amounts  # after the stop


def cargo_of(instance: Instance, route: Route) -> Iterator[Cargo]:
    """Yield the cargo of each of the route's stops, rounded for people to read."""
    failed = [each.node for each in route.activities if each.status is Status.FAILED]
    trips = trips_in(route.activities)
    for trip, loaded in zip(trips, _loaded_by_trip(instance, route), strict=True):
        drops, collections = handled(instance, trip)
        demands = demands_of(instance)[trip].cumsum(axis=0)
        changes = collections - drops
        changes[[node in failed for node in trip]] = 0
        tables = drops, demands, collections, (loaded + changes.cumsum(axis=0)).clip(0)
        for rows in zip(*(table.round(6).tolist() for table in tables), strict=True):
            yield Cargo(*(dict(zip(instance.dimensions, row, strict=True)) for row in rows))


def shortage(instance: Instance, nodes: Sequence[int], fleet: Sequence[Vehicle], node: int) -> str:
    """Return a sentence on something that `node` needs, and that `fleet` lacks for all `nodes`.

    The result is empty if no shortage can be proven.
    """
    trips = [float(vehicle.count * most_trips(instance, vehicle)) for vehicle in fleet]
    capacities = [capacities_of(vehicle, instance.dimensions) for vehicle in fleet]
    for what, loads in (("demands", demands_of(instance)), ("pickups", pickups_of(instance))):
        for k in np.flatnonzero(loads[node]):
            holds = [(count, each[k]) for count, each in zip(trips, capacities, strict=True)]
            if text := overload(loads[nodes, k], holds, what, instance.dimensions[k]):
                return text
    stops = sum(v.count * (math.inf if v.max_stops is None else v.max_stops) for v in fleet)
    if len(nodes) > stops:
        return f"There are {counted(len(nodes), 'stop')} to make, and the fleet may make {stops:,}."
    return ""


def overload(loads: Floats, holds: Holds, what: str = "demands", dimension: str = "") -> str:
    """Return a sentence that proves that the loads do not fit in the holds, or else ""."""
    total = math.fsum(loads.tolist())
    if total > sum(count * (capacity + TOLERANCE) for count, capacity in holds):
        carried = sum(count * capacity for count, capacity in holds)
        return (
            f"The {what} add up to {amount_text(total, dimension)}, and the fleet carries "
            f"{number_text(carried)}."
        )
    # The k largest loads need k places. A vehicle has no more places for them than it could fill
    # with the smallest of them.
    falling = np.sort(loads)[::-1]
    sums = np.concatenate([[0], np.cumsum(falling)])
    wanted = np.arange(len(sums))
    places = np.zeros(len(sums))
    for count, capacity in holds:
        places += count * (wanted - np.searchsorted(sums, sums - capacity - 2 * TOLERANCE))
    k = int((wanted - places).argmax())
    if wanted[k] <= places[k]:
        return ""
    return (
        f"{k:,} {what} are {amount_text(falling[k - 1], dimension)} or more, and the fleet has "
        f"room for {places[k]:,.0f} of them."
    )
