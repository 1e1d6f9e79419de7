"""Makes random fuzzy instances of any size, with any of the rules of fleets and of days."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fvrptw_fast.model.arrays import Floats, Integers, Mask, frozen, row_blocks
from fvrptw_fast.model.breaks import Break
from fvrptw_fast.model.errors import one_of, whole_number
from fvrptw_fast.model.geometry import distance_matrix
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.limits import MAX_CUSTOMERS
from fvrptw_fast.model.loads import UNNAMED, by_dimension
from fvrptw_fast.model.lookups import windows_of
from fvrptw_fast.model.nodes import names_of
from fvrptw_fast.model.vehicle import Vehicle

SPACING = 8.0  # the side of the square that holds one customer, on average
CAPACITY = 200
DEPOTS = 4  # where there are several
SERVICE = 10.0
BEST = (0.7, 0.95)  # the range of a road's best time, as a share of its usual one
WORST = (1.1, 1.6)
WIDTHS = (0.05, 0.4)  # the range of a window's width, as a share of the day

FEATURES = (
    *("depots", "open_routes", "dimensions", "pickups", "skills", "allowed_vehicles"),
    *("windows", "penalties", "limits", "costs"),
)
WORKDAY_FEATURES = ("breaks", "reloads", "releases", "shipments", "speeds")
_GROUPS = {"all": FEATURES, "workday": WORKDAY_FEATURES}
SHARES = {"pickups": 0.3, "skills": 0.2, "allowed_vehicles": 0.05, "windows": 0.3, "penalties": 0.3}
PALLETS = 24  # in a van
LORRY = 1.5  # times a van's capacity
MOST_STOPS = 20
LEEWAY = 1.3  # the limits are this many times the longest trip to one customer and back
LUNCH = (0.4, 0.6)  # when the break may start, as shares of the day
SHORT_TRIPS = 3  # a vehicle that reloads may make so many, and carries as much in all
SHIPPED = 0.4  # the share of the customers that are tried as ends of shipments
SLOW = 0.6  # the speed of every second type of vehicle


def generate(customers: int, *, seed: int = 0, features: str | Iterable[str] = ()) -> Instance:
    """Make a random instance with fuzzy times.

    The customers lie in a square round the depot, half of them in clusters. Each road has its
    own best and worst time. The fleet is unlimited, and everyone can be served even at alpha 1.

    Parameters
    ----------
    customers : int
        How many customers, up to 10,000.
    seed : int, default 0
        The same seed gives the same instance.
    features : str or iterable of str, optional
        The rules to add. Those of real fleets are "depots", "open_routes", "dimensions", "pickups",
        "skills", "allowed_vehicles", "windows", "penalties", "limits" and "costs", and "all" stands
        for these ten. Those of a working day are "breaks", "reloads", "releases", "shipments" and
        "speeds", and "workday" stands for these five.

    Returns
    -------
    Instance
        The instance, with coordinates.

    Raises
    ------
    InputError
        If a number is out of range, or a feature is unknown.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.generate(50, seed=1, features=["pickups", "limits"])
    <Instance 'random-50-1': 50 customers>
    """
    wanted = _checked_features(features)
    depots = DEPOTS if "depots" in wanted else 1
    size = whole_number("customers", customers, 0, MAX_CUSTOMERS) + depots
    random = np.random.default_rng(whole_number("seed", seed, 0))
    side = SPACING * math.sqrt(size)
    points = random.uniform(0, side, (size, 2))
    centres = random.uniform(0, side, (1 + size // 50, 2))
    clustered = len(points[1::2])
    points[1::2] = random.normal(centres[random.integers(len(centres), size=clustered)], SPACING)
    points = points.clip(0, side).round(2)
    points[0] = round(side / 2, 2)

    distance = frozen(distance_matrix(points))
    times = np.empty((size, size, 3))
    for rows in row_blocks(size):
        usual = times[rows, :, 1] = distance[rows]
        times[rows, :, 0] = usual * random.uniform(*BEST, usual.shape)
        times[rows, :, 2] = usual * random.uniform(*WORST, usual.shape)

    day = math.ceil(2 * WORST[1] * side + 12 * SERVICE)
    middle = random.uniform(times[0, :, 2], day - SERVICE - times[:, 0, 2])
    half = random.uniform(*WIDTHS, size) * day / 2
    window = np.column_stack([np.floor(middle - half), np.ceil(middle + half)]).clip(0, day)
    window[:depots] = 0, day
    is_customer = np.arange(size) >= depots
    start = "0" if depots > 1 else None
    instance = Instance(
        name=f"random-{size - depots}-{seed}",
        coordinates=points,
        distance=distance,
        travel_time=frozen(times),
        demand=np.where(is_customer, random.integers(1, 31, size), 0),
        window=window,
        service=np.where(is_customer, SERVICE, 0),
        vehicles=[Vehicle(CAPACITY, count=max(size - depots, 1), id="vehicle", start=start)],
        depots=depots,
    )
    if wanted - set(WORKDAY_FEATURES) or "speeds" in wanted:
        instance = _with_features(instance, wanted, random)
    if wanted & set(WORKDAY_FEATURES):
        instance = _with_workday(instance, wanted, random)
    return instance


def _checked_features(features: str | Iterable[str]) -> set[str]:
    """Return the names of the features that are asked for."""
    known = (*FEATURES, *WORKDAY_FEATURES, *_GROUPS)
    names = [one_of("a feature", name, known) for name in names_of("features", features)]
    return {feature for name in names for feature in _GROUPS.get(name, [name])}


def _with_features(
    instance: Instance, features: Collection[str], random: np.random.Generator
) -> Instance:
    """Return the instance with these features. The first depot's lorry can serve anyone."""
    size = len(instance.ids)
    is_customer = np.arange(size) >= instance.depots
    has = {
        name: is_customer & (random.random(size) < share) & (name in features)
        for name, share in SHARES.items()
    }
    fleet = _fleet(instance, features)

    def loads(amounts: Any, pallets: Any) -> Any:
        return {"kg": amounts, "pallets": pallets} if "dimensions" in features else amounts

    opens, closes = instance.window.T
    day = closes[0]
    second_windows = (instance.window + np.where(opens < day / 2, day / 2, -day / 2)[:, None]).clip(
        0, day
    )
    return replace(
        instance,
        vehicles=tuple(fleet),
        demand=loads(instance.demand, np.where(is_customer, random.integers(1, 4, size), 0)),
        pickup=loads(
            np.where(has["pickups"], random.integers(1, 31, size), 0),
            np.where(has["pickups"], 1, 0),
        ),
        skills=tuple(("cold",) if needed else () for needed in has["skills"]),
        allowed_vehicles=tuple(
            (fleet[0].id,) if bound else None for bound in has["allowed_vehicles"]
        ),
        window=None,  # type: ignore[arg-type]
        windows=tuple(
            (instance.window[node], second_windows[node])
            if has["windows"][node]
            else (instance.window[node],)
            for node in range(size)
        ),
        penalty=np.where(has["penalties"], random.integers(5, 60, size), np.inf),
    )


def _fleet(instance: Instance, features: Collection[str]) -> list[Vehicle]:
    """Return a lorry and a van for each depot."""
    (plain,) = instance.vehicles
    worst = instance.travel_time[0, :, 2] + instance.service + instance.travel_time[:, 0, 2]
    shared: dict[str, Any] = {}
    if "limits" in features:
        shared["max_duration"] = np.ceil(2 * LEEWAY * worst.max())
        shared["max_distance"] = np.ceil(2 * LEEWAY * instance.distance[0].max())
        shared["max_stops"] = MOST_STOPS
    fleet = []
    for depot in instance.ids[: instance.depots]:
        for name, scale in (("lorry", LORRY), ("van", 1.0)):
            room = scale * by_dimension(plain.capacity)[UNNAMED]
            vehicle = Vehicle(
                {"kg": room, "pallets": scale * PALLETS} if "dimensions" in features else room,
                count=plain.count,
                id=f"{name}-{depot}" if instance.depots > 1 else name,
                start=depot if instance.depots > 1 else None,
                returns=name == "lorry" or "open_routes" not in features,
                skills=("cold",) if name == "lorry" and "skills" in features else (),
                **shared,
            )
            if "costs" in features:
                vehicle = replace(
                    vehicle, fixed_cost=20 * scale, distance_cost=scale, time_cost=0.25
                )
            fleet.append(vehicle)
    return fleet


def _with_workday(
    instance: Instance, features: Collection[str], random: np.random.Generator
) -> Instance:
    """Return the instance with these features. The first vehicle can still serve anyone."""
    size = len(instance.ids)
    worst = times_of(instance)[:, :, 2]
    opens, closes = np.array([windows_of(instance, node)[0] for node in range(size)]).T
    day = closes[0]
    # The lunch can follow any first stop or come before it, and so costs at most its own length.
    lunch = Break((math.floor(LUNCH[0] * day), math.ceil(LUNCH[1] * day)), SERVICE)
    rest = lunch.duration if "breaks" in features else 0.0
    last_start = np.minimum(closes, day - SERVICE - worst[:, 0]) - rest

    changes: dict[str, Any] = {}
    release = np.zeros(size)
    if "releases" in features:
        release = np.floor(random.random(size) * (last_start - worst[0]).clip(0))
        release[: instance.depots] = 0
        changes["release"] = release
    if "shipments" in features:
        ends = instance.depots + random.permutation(instance.n_customers)
        pairs = ends[: 2 * int(SHIPPED * len(ends) / 2)].reshape(-1, 2)
        first, second = np.take_along_axis(pairs, opens[pairs].argsort(axis=1), axis=1).T
        leaves = release[pairs].max(axis=1, initial=0)
        start = np.maximum(leaves + worst[0, first], opens[first])
        fits = (start <= last_start[first]) & (
            start + SERVICE + worst[first, second] <= last_start[second]
        )
        fits &= _is_within_limits(instance, first, second, opens[second] - last_start[first])
        loads = random.integers(1, 11, len(pairs))[fits].tolist()
        load = ({instance.dimensions[0]: each} for each in loads)
        changes["shipments"] = list(
            zip(first[fits].tolist(), second[fits].tolist(), load, strict=True)
        )

    def changed(number: int, vehicle: Vehicle) -> Vehicle:
        if "breaks" in features:
            vehicle = replace(vehicle, breaks=(lunch,), max_duration=vehicle.max_duration + rest)
        if "speeds" in features and number % 2:
            vehicle = replace(vehicle, speed_factor=SLOW)
        if "reloads" in features:
            room = {
                name: most / SHORT_TRIPS for name, most in by_dimension(vehicle.capacity).items()
            }
            vehicle = replace(
                vehicle,
                capacity=room.get(UNNAMED, room),
                max_reloads=SHORT_TRIPS - 1,
                fixed_cost=vehicle.fixed_cost or day / 10,
            )
        return vehicle

    fleet = tuple(changed(*each) for each in enumerate(instance.vehicles))
    return replace(instance, vehicles=fleet, **changes)


def _is_within_limits(instance: Instance, first: Integers, second: Integers, gap: Floats) -> Mask:
    """Return whether the first vehicle may carry each shipment alone.

    `gap` is the least time between the starts at its two ends.
    """
    vehicle = instance.vehicles[0]
    distance = instance.distance
    worst = times_of(instance)[:, :, 2]
    between = np.maximum(gap, SERVICE + worst[first, second])
    lasts = worst[0, first] + between + SERVICE + worst[second, 0]
    length = distance[0, first] + distance[first, second] + distance[second, 0]
    return np.asarray((lasts <= vehicle.max_duration) & (length <= vehicle.max_distance))
