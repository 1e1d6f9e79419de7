"""VROOM's rules and objective by brute force, in exact fractions, on its JSON alone."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, permutations, product

ALWAYS = [[0, 2**32]]


def orders_of(problem):
    """Each job, and each shipment with both its ends, as lists of tasks with all their keys."""
    orders = [[job | {"type": "job"}] for job in problem.get("jobs", [])]
    for each in problem.get("shipments", []):
        shared = {key: each[key] for key in ("skills", "priority") if key in each}
        orders.append(
            [
                each[end] | shared | {"type": end, end: each.get("amount", [])}
                for end in ("pickup", "delivery")
            ]
        )
    return orders


def loads_along(vehicle, tasks):
    size = len(vehicle.get("capacity", []))

    def amount(task, key):
        return task.get(key) or [0] * size

    load = [sum(amount(t, "delivery")[d] for t in tasks if t["type"] == "job") for d in range(size)]
    loads = [load]
    for task in tasks:
        load = [
            load[d] + amount(task, "pickup")[d] - amount(task, "delivery")[d] for d in range(size)
        ]
        loads.append(load)
    return loads


def exceeds(load, limit):
    return any(have > most for have, most in zip(load, limit, strict=False))


def first_start(time, owner):
    windows = sorted(owner.get("time_windows", ALWAYS))
    return next((max(time, opens) for opens, closes in windows if time <= closes), math.inf)


def is_on_time(vehicle, tasks, drives, work, roads_of_breaks, loads):
    time, ends = vehicle.get("time_window", ALWAYS[0])
    for road, drive in enumerate(drives):
        for rest, place in zip(vehicle.get("breaks", []), roads_of_breaks, strict=True):
            if place == road:
                start = first_start(time, rest)
                if start == math.inf or exceeds(loads[road], rest.get("max_load", [])):
                    return False
                drive = max(drive - (start - time), 0)
                time = start + rest.get("service", 0)
        time += drive
        if road < len(tasks):
            time = first_start(time, tasks[road]) + work[road]
    return time <= ends


def route_cost(problem, vehicle, tasks, factor=1):
    """The cost, or infinity if the route breaks a rule when driving takes `factor` as long."""
    if not tasks:
        return 0
    matrices = problem["matrices"][vehicle["profile"]]
    places = [
        vehicle.get("start_index"),
        *(t["location_index"] for t in tasks),
        vehicle.get("end_index"),
    ]

    def along(name):
        roads = pairwise(places)
        return [0 if None in (a, b) else matrices[name][a][b] for a, b in roads]

    def seconds(task, key):
        return task.get(f"{key}_per_type", {}).get(vehicle.get("type"), task.get(key, 0))

    slowness = Fraction(round(100 / vehicle.get("speed_factor", 1)), 100)
    drives = [time * slowness * factor for time in along("durations")]
    work = [
        seconds(task, "service")
        + (seconds(task, "setup") if task["location_index"] != before else 0)
        for task, before in zip(tasks, places, strict=False)
    ]
    loads = loads_along(vehicle, tasks)
    breaks = vehicle.get("breaks", [])
    ways = combinations_with_replacement(range(len(drives)), len(breaks))
    names = [(task["type"], task["id"]) for task in tasks]
    holds = (
        all(
            ("pickup", number) in names[:k]
            for k, (kind, number) in enumerate(names)
            if kind == "delivery"
        )
        and all(set(task.get("skills", [])) <= set(vehicle.get("skills", [])) for task in tasks)
        and not any(exceeds(load, vehicle.get("capacity", [])) for load in loads)
        and len(tasks) <= vehicle.get("max_tasks", math.inf)
        and sum(drives) <= vehicle.get("max_travel_time", math.inf)
        and sum(along("distances")) <= vehicle.get("max_distance", math.inf)
        and any(is_on_time(vehicle, tasks, drives, work, way, loads) for way in ways)
    )
    if not holds:
        return math.inf
    costs = {"fixed": 0, "per_hour": 3600, "per_km": 0, "per_task_hour": 0} | vehicle.get(
        "costs", {}
    )
    travel = sum(along("durations")) * slowness * costs["per_hour"] / 3600
    travel += Fraction(sum(along("distances")) * costs["per_km"], 1000)
    if "costs" in matrices:
        travel = sum(along("costs"))
    paid = sum(work) + sum(rest.get("service", 0) for rest in breaks)
    return costs["fixed"] + travel + Fraction(paid * costs["per_task_hour"], 3600)


def optimum(problem):
    """The highest priority, then the most tasks, then the least cost."""
    orders = orders_of(problem)
    fleet = problem["vehicles"]
    cheapest = {}
    standings = []
    for owners in product(range(-1, len(fleet)), repeat=len(orders)):
        cost = 0
        served = []
        for index, vehicle in enumerate(fleet):
            own = tuple(k for k, owner in enumerate(owners) if owner == index)
            tasks = [task for k in own for task in orders[k]]
            if (index, own) not in cheapest:
                cheapest[index, own] = min(
                    route_cost(problem, vehicle, way) for way in permutations(tasks)
                )
            cost += cheapest[index, own]
            served += tasks
        if cost < math.inf:
            standings.append((-sum(task.get("priority", 0) for task in served), -len(served), cost))
    priority, count, cost = min(standings)
    return -priority, -count, float(cost)
