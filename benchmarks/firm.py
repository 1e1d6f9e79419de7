"""Turns one of ORTEC's instances into a firm's day: named vans, two loads and paid hours."""

from dataclasses import replace

import numpy as np

import fvrptw_fast as fv

HOUR = 3600  # the files are in seconds, and a distance is a driving time
SPARE = 1.6  # times the vans of the file
SHIFT = 9 * HOUR
LONGEST_DAY = 8 * HOUR
LAST_START = 4 * HOUR
SIZES = (0.8, 1.0, 1.3)  # times the capacity in the file
CRATES = 60  # in a van of size 1


def as_firm(instance):
    """Each van has a shift of its own, and costs half an hour to take out."""
    random = np.random.default_rng(instance.n_customers)
    (usual,) = instance.vehicles
    starts = np.linspace(0, LAST_START, round(SPARE * usual.count)).round(-2)
    vans = [
        fv.Vehicle(
            {"kg": round(size * usual.capacity), "crates": round(size * CRATES)},
            id=f"van {number + 1}",
            window=(start, min(start + SHIFT, instance.window[0, 1])),
            max_duration=LONGEST_DAY,
            fixed_cost=round(size * HOUR / 2),
            time_cost=1,
        )
        for number, (start, size) in enumerate(
            zip(starts, random.choice(SIZES, len(starts)), strict=True)
        )
    ]
    crates = np.where(instance.demand > 0, random.integers(1, 6, len(instance.ids)), 0)
    return replace(instance, vehicles=vans, demand={"kg": instance.demand, "crates": crates})


def pyvrp_plan(instance, seconds, seed):
    """PyVRP's plan for a firm's day, as plan JSON. All figures are whole, so nothing is rounded."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    def whole(figures):
        return np.asarray(figures).astype(np.int64).tolist()

    stops = zip(
        whole(instance.demand), whole(instance.service), whole(instance.window), strict=True
    )
    clients = [
        pyvrp.Client(node, demand, [], service, *window)
        for node, (demand, service, window) in enumerate(stops)
        if node
    ]
    fleet = [
        pyvrp.VehicleType(
            capacity=whole([van.capacity[name] for name in instance.dimensions]),
            fixed_cost=int(van.fixed_cost),
            tw_early=int(van.window[0]),
            tw_late=int(van.window[1]),
            shift_duration=int(van.max_duration),
            unit_duration_cost=int(van.time_cost),
        )
        for van in instance.vehicles
    ]
    roads = [instance.distance.astype(np.int64)]
    places = [pyvrp.Location(x, y) for x, y in instance.coordinates]
    depot = pyvrp.Depot(0, *whole(instance.window[0]))
    problem = pyvrp.ProblemData(places, clients, [depot], fleet, roads, roads)
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    routes = [
        {
            "vehicle": instance.vehicles[route.vehicle_type()].id,
            "stops": [
                {"customer": instance.ids[1 + visit.idx]} for visit in route if not visit.is_depot()
            ],
        }
        for route in best.routes()
    ]
    return {"format": "fvrptw-plan/1", "routes": routes}
