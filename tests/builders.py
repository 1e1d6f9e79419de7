"""Seeded instances, and other things that several test files need."""

import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import fvrptw_fast as fv
from fvrptw_fast.evaluation.diagnosis import Diagnosis
from fvrptw_fast.model.fuzzy import ChanceConstraint

CASES = Path(__file__).parent / "cases"
FROZEN = Path(__file__).parent / "frozen"
COMMAND = [sys.executable, "-m", "fvrptw_fast"]
ALPHAS = (0.3, 0.5, 0.6, 0.75, 0.9, 1.0)


def irregular(seed, customers, closed=0.1):
    """One-way and not metric, with closed roads, a mixed fleet and often too few vehicles."""
    random = np.random.default_rng(seed)
    size = customers + 1
    distance = random.uniform(1, 40, (size, size)).round(1)
    distance[random.random((size, size)) < closed] = np.inf
    usual = random.integers(2, 40, (size, size, 1))
    times = (usual * np.sort(random.uniform(0.4, 1.9, (size, size, 3)))).round(1)
    opens = random.integers(0, 150, size).astype(float)
    window = np.column_stack([opens, opens + random.choice([15, 60, 120, np.inf], size)])
    window[0] = 0, 300
    is_customer = np.arange(size) > 0
    count = 1 + customers // 12
    return fv.Instance(
        distance=distance,
        travel_time=times,
        window=window,
        demand=random.integers(0, 10, size) * is_customer,
        service=random.integers(0, 8, size) * is_customer,
        vehicles=[
            fv.Vehicle(18, count=count, id="van", fixed_cost=10 * (seed % 3)),
            fv.Vehicle(40, count=count, id="lorry", fixed_cost=35 * (seed % 3), loading=12),
            fv.Vehicle(12, count=seed % 2 * count, id="late", window=(60, 220)),
        ],
    )


FEATURES = (
    *("depots", "open", "dimensions", "pickups", "skills", "bound", "windows", "optional"),
    *("max_duration", "max_distance", "max_stops", "distance_cost", "time_cost"),
)


def with_features(seed, customers, features=None):
    """An awkward instance with these features, or with a random half of them."""
    random = np.random.default_rng([seed, 1])
    if features is None:
        features = [name for name in FEATURES if random.random() < 0.5] or ["open"]
    depots = 3 if "depots" in features else 1
    base = irregular(seed, customers + depots - 1, closed=0.08 * (seed % 3))
    is_customer = np.arange(len(base.ids)) >= depots
    size = len(is_customer)

    def some(choices):
        return [choices[random.integers(len(choices))] if c else None for c in is_customer]

    def loads():
        columns = {name: random.integers(0, 10, size) * is_customer for name in ("kg", "m3")}
        return columns if "dimensions" in features else columns["kg"]

    def varied(vehicle):
        options = {
            "depots": {"start": str(random.integers(3)), "end": str(random.integers(3))},
            "open": {"returns": False, "end": None} if vehicle.id != "lorry" else {},
            "dimensions": {"capacity": {"kg": vehicle.capacity, "m3": random.integers(12, 30)}},
            "skills": {"skills": [s for s in ("cold", "lift") if random.random() < 0.7]},
            "max_duration": {"max_duration": random.integers(80, 190)},
            "max_distance": {"max_distance": random.integers(45, 110)},
            "max_stops": {"max_stops": random.integers(2, 5)},
            "distance_cost": {"distance_cost": random.choice([0, 0.5, 1.5, 3])},
            "time_cost": {"time_cost": random.choice([0.25, 1])},
        }
        chosen = [option for name, option in options.items() if name in features]
        return replace(vehicle, **{key: value for o in chosen for key, value in o.items()})

    window = np.where(is_customer[:, None], base.window, [0, 300])
    window[1:depots] = np.array([(10, 250), (0, np.inf)])[: depots - 1]
    windows = None
    if "windows" in features:
        shapes = some([None, [(0, 20), (90, 110)], [(0, 30), (20, 45), (120, 160)]])
        windows = [s and np.add(s, opens) for s, (opens, _) in zip(shapes, window, strict=True)]
        window[[shape is not None for shape in shapes]] = 0, np.inf
    return replace(
        base,
        depots=depots,
        vehicles=[varied(vehicle) for vehicle in base.vehicles],
        demand=loads(),
        pickup=loads() if "pickups" in features else None,
        service=base.service * is_customer,
        window=window,
        windows=windows,
        skills=some([(), ["cold"], ["cold", "lift"]]) if "skills" in features else None,
        allowed_vehicles=some([None, ["van"], ["lorry", "late"]]) if "bound" in features else None,
        penalty=some([None, 5, 30, 80]) if "optional" in features else None,
    )


WORKDAY = ("breaks", "reloads", "releases", "shipments", "speeds")


def with_workday(seed, customers, features=None):
    """An awkward instance with these rules of a working day, or a random mix of all rules."""
    random = np.random.default_rng([seed, 2])
    if features is None:
        features = [name for name in FEATURES if random.random() < 0.3]
        features += [name for name in WORKDAY if random.random() < 0.5] or ["breaks"]
    base = with_features(seed, customers, features)
    stops = base.ids[base.depots :]

    def varied(vehicle):
        lunch = int(random.integers(60, 120))
        breaks = [((lunch, lunch + int(random.choice([0, 15, 40]))), 20), ((170, 200), 10)]
        depots = [name for name in base.ids[: base.depots] if random.random() < 0.6]
        reloads = {"max_reloads": [1, 2, None][random.integers(3)], "reload_depots": depots or None}
        if "dimensions" not in features:
            reloads["capacity"] = vehicle.capacity * 0.6
        options = {
            "breaks": {"breaks": breaks[: random.integers(1, 3)]},
            "reloads": reloads | {"fixed_cost": 60},
            "speeds": {"speed_factor": random.choice([0.7, 1.5, 2])},
        }
        chosen = [option for name, option in options.items() if name in features]
        return replace(vehicle, **{key: value for o in chosen for key, value in o.items()})

    changes = {}
    if "releases" in features:
        changes["release"] = [0] * base.depots + random.choice([0, 30, 70], len(stops)).tolist()
    if "shipments" in features:
        pairs = random.permutation(stops)[: 2 * max(len(stops) * (2 + seed % 2) // 6, 1)]
        changes["shipments"] = [
            (*sorted(pair, key=lambda name: base.window[base.ids.index(name), 0]), load)
            for pair in pairs.reshape(-1, 2).tolist()
            for load in [{name: int(random.integers(9)) for name in base.dimensions}]
        ]
    return replace(base, vehicles=[varied(vehicle) for vehicle in base.vehicles], **changes)


def with_pins(seed, customers):
    """An awkward working day whose van and lorry may have first stops and preloaded goods."""
    random = np.random.default_rng([seed, 4])
    base = with_workday(seed, customers, None if seed % 3 else ["reloads"])
    stops = random.permutation(base.ids[base.depots :]).tolist()

    def some():
        names = [stops.pop() for _ in range(min(random.integers(3), len(stops)))]
        return sorted(names, key=lambda name: base.window[base.ids.index(name), 0])

    van, lorry, late = base.vehicles
    pinned = [replace(v, count=1, first_stops=some(), preloaded=some()[:1]) for v in (van, lorry)]
    return replace(base, vehicles=[*pinned, late])


def with_traffic(seed, customers, features=None):
    """An awkward instance with rush hours, and on every second seed with three classes of road."""
    random = np.random.default_rng([seed, 3])
    base = with_workday(seed, customers, features)
    starts = np.sort(random.choice(260, 5, replace=False)).tolist()
    factors = random.choice([0.4, 0.7, 1, 1.9], (3, 5))
    traffic = {"from": starts, "factors": factors[0]}
    if seed % 2:
        traffic |= {"factors": factors, "road_class": random.integers(3, size=base.distance.shape)}
    return replace(base, traffic=traffic)


def shipments_only(seed, customers):
    """As Li and Lim's: straight roads, no other loads, and windows that the pairs can meet."""
    instance = fv.generate(customers, seed=seed)
    order = np.argsort(instance.window[1:, 0]) + 1
    half = customers // 2
    loads = np.random.default_rng(seed).integers(1, 9, half).tolist()
    return replace(
        instance,
        demand=None,
        travel_time=instance.distance[:, :, None] * [0.8, 1, 1.3],
        vehicles=[fv.Vehicle(15, count=half)],
        shipments=list(zip(order[:half].tolist(), order[-half:].tolist(), loads, strict=True)),
    )


def with_hidden_plan(instance, seed):
    """The instance changed just enough that some plan serves everyone, even at alpha 1."""
    order = np.random.default_rng(seed).permutation(instance.n_customers) + 1
    routes = np.array_split(order, instance.n_customers // 4)
    distance = instance.distance.copy()
    times = instance.travel_time.copy()
    window = instance.window.copy()
    for route in routes:
        route = sorted(route, key=lambda customer: window[customer, 0])
        leaves = 12.0
        for here, there in zip([0, *route], [*route, 0], strict=True):
            if distance[here, there] == np.inf:
                distance[here, there] = 20
                times[here, there] = 10, 20, 30
            start = max(leaves + times[here, there, 2], window[there, 0])
            window[there, 1] = max(window[there, 1], start)
            leaves = start + instance.service[there]
    van, lorry, late = instance.vehicles
    fleet = [van, replace(lorry, count=len(routes)), late]
    return replace(instance, distance=distance, travel_time=times, window=window, vehicles=fleet)


def one_type(seed, customers):
    instance = irregular(seed, customers, closed=0.03)
    return replace(instance, vehicles=[fv.Vehicle(30, count=customers, fixed_cost=seed % 2 * 20)])


def chance_of(seed):
    return ChanceConstraint(ALPHAS[seed % 6], "exact" if seed % 5 == 0 else "triangular")


def assert_same_instance(one, other):
    for name in ("distance", "travel_time", "demand", "window", "service", "coordinates"):
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name), err_msg=name)
    for name in ("pickup", "penalty", "release"):
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name), err_msg=name)
    for name in ("depots", "dimensions", "windows", "skills", "allowed_vehicles", "shipments"):
        assert getattr(one, name) == getattr(other, name), name
    for name in ("ids", "vehicles", "clock", "extras", "geographic"):
        assert getattr(one, name) == getattr(other, name), name
    np.testing.assert_equal(one.traffic, other.traffic)


def run_python(code, **options):
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def hear_ctrl_c():
    """For a child process: tests that run in the background would pass on an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def lasting(table):
    """All of a sweep but its timings."""
    timings = dict.fromkeys(["seconds", "restarts_per_second"])
    return [
        (row | timings, table.plan(row)["routes"], table.restart_costs(row).tolist())
        for row in table
    ]


def colours_in(picture):
    """How many of Matplotlib's first three colours, one for each route or line, a PNG shows."""
    pixels = imread(picture)[..., :3]
    near = (np.abs(pixels - to_rgb(f"C{k}")).max(axis=2) < 0.02 for k in range(3))
    return sum(found.sum() > 20 for found in near)


def reasons_proven(instance, chance):
    """Why each customer that no plan can serve is unserved, by its node."""
    diagnosis = Diagnosis(instance, chance)
    diagnosis.prove()
    return {node: diagnosis.explain(node) for node in diagnosis.proven}


def reason_for_leaving_out(node, instance, chance):
    diagnosis = Diagnosis(instance, chance)
    diagnosis.prove()
    return diagnosis.explain(node)


def without(instance, gone):
    """The instance without these stops, and without their shipments and pins."""
    kept = [node for node, name in enumerate(instance.ids) if name not in gone]
    among = np.ix_(kept, kept)
    rows = ("demand", "pickup", "service", "window", "release", "penalty", "coordinates")
    changes = {n: getattr(instance, n)[kept] for n in rows if getattr(instance, n) is not None}
    for name in ("ids", "windows", "skills", "allowed_vehicles"):
        if entries := getattr(instance, name):
            changes[name] = [entries[node] for node in kept]
    if instance.traffic and "road_class" in instance.traffic:
        changes["traffic"] = {
            **instance.traffic,
            "road_class": instance.traffic["road_class"][among],
        }
    fleet = [
        replace(
            vehicle,
            first_stops=[name for name in vehicle.first_stops if name not in gone],
            preloaded=[name for name in vehicle.preloaded if name not in gone],
        )
        for vehicle in instance.vehicles
    ]
    return replace(
        instance,
        distance=instance.distance[among],
        travel_time=instance.travel_time[among],
        shipments=[each for each in instance.shipments if not set(each[:2]) & set(gone)],
        extras={name: [cells[node] for node in kept] for name, cells in instance.extras.items()},
        vehicles=fleet,
        **changes,
    )


def on_a_street(stops, *vehicles, spread=(1, 1, 1), **fields):
    """Stops by id, each so many minutes down a street from a yard that opens at 08:00.

    Each stop takes 10 minutes and one unit of goods. Other fields are given by id.
    """
    ids = ["yard", *stops]
    defaults = {"demand": 1, "pickup": 0, "service": 10, "window": (0, np.inf), "release": 0}
    at_the_yard = dict.fromkeys(defaults, 0) | {"window": (480, np.inf)}
    columns = {}
    for name, default in defaults.items():
        given = fields.pop(name, {})
        columns[name] = [at_the_yard[name], *(given.get(stop, default) for stop in stops)]
    points = [(0, 0), *((place, 0) for place in stops.values())]
    fleet = vehicles or [fv.Vehicle(9, id="van")]
    instance = fv.Instance(
        ids=ids, coordinates=points, vehicles=fleet, clock=True, **columns, **fields
    )
    return instance.with_spread(spread)
