"""Draws problems in VROOM's JSON, and has VROOM's own command solve them or judge an answer."""

import copy
import json
import subprocess
import sysconfig
from pathlib import Path

import numpy as np

FEATURES = (
    *("capacity", "pickups", "windows", "shipments", "skills", "priorities", "setup", "types"),
    *("costs", "cost matrix", "profiles", "speeds", "limits", "breaks", "max_load", "open", "unix"),
)
DAY = 36_000  # seconds


def drawn_problem(seed, tasks, features=None):
    """A problem with these features, or with a random half of them. The fleet may be too small."""
    random = np.random.default_rng(seed)
    if features is None:
        features = [name for name in FEATURES if random.random() < 0.5]
    return _Drawing(random, tasks, set(features)).problem()


class _Drawing:
    def __init__(self, random, tasks, features):
        self.random = random
        self.tasks = tasks
        self.has = features.__contains__
        self.depots = self.between(1, 3)
        self.places = self.depots + (max(tasks * 2 // 3, 2) if self.has("setup") else tasks)
        self.origin = 1_800_000_000 if self.has("unix") else 0
        has_loads = features & {"capacity", "pickups", "max_load"}
        self.dimensions = self.between(1, 3) if has_loads else 0
        self.next_place = self.depots

    def between(self, least, most):
        return int(self.random.integers(least, most + 1))

    def sometimes(self, feature, share):
        return self.has(feature) and self.random.random() < share

    def problem(self):
        pairs = self.between(1, self.tasks // 2) if self.has("shipments") else 0
        fleet = max(self.tasks // self.between(7, 20), 2)
        profiles = ["van", "bike"] if self.has("profiles") else ["van"]
        points = self.random.random((self.places, 2)) * 25_000
        return {
            "vehicles": [self.vehicle(k, profiles[k % len(profiles)]) for k in range(fleet)],
            "jobs": [self.job(k) for k in range(self.tasks - 2 * pairs)],
            "shipments": [self.shipment(k) for k in range(pairs)],
            "matrices": {
                name: self.matrices(points, 10 - 3 * k) for k, name in enumerate(profiles)
            },
        }

    def matrices(self, points, speed):
        def varied(matrix):
            return (matrix * self.random.uniform(1, 1.2, matrix.shape)).round().astype(int)

        metres = varied(np.linalg.norm(points[:, None] - points, axis=2))
        matrices = {"durations": varied(metres / speed), "distances": metres}
        if self.has("cost matrix"):
            matrices["costs"] = varied(metres / 10)
        return {key: matrix.tolist() for key, matrix in matrices.items()}

    def amount(self, least, most):
        return [self.between(least, most) for _ in range(self.dimensions)]

    def window(self, opens, closes):
        return [self.origin + opens, self.origin + closes]

    def vehicle(self, number, profile):
        vehicle = {"id": number, "profile": profile}
        vehicle["start_index"] = vehicle["end_index"] = self.between(0, self.depots - 1)
        if self.sometimes("open", 0.3):
            vehicle["end_index"] = self.between(0, self.depots - 1)
        if self.sometimes("open", 0.5):
            del vehicle[self.random.choice(["start_index", "end_index"])]
        vehicle["time_window"] = self.window(self.between(0, 1) * 3_600, DAY)
        if self.dimensions:
            vehicle["capacity"] = self.amount(60, 120) if self.tasks > 12 else self.amount(10, 30)
        if self.has("skills"):
            vehicle["skills"] = [skill for skill in (1, 2, 3) if self.random.random() < 0.6]
        if self.sometimes("types", 0.7):
            vehicle["type"] = str(self.random.choice(["crane", "pair"]))
        if self.sometimes("speeds", 0.6):
            vehicle["speed_factor"] = float(self.random.choice([0.5, 0.8, 1.25, 1.5, 2]))
        if self.has("costs"):
            vehicle["costs"] = self.costs()
        limits = {
            "max_tasks": (2, 20),
            "max_travel_time": (4_000, 15_000),
            "max_distance": (40_000, 150_000),
        }
        for key, span in limits.items():
            if self.sometimes("limits", 0.5):
                vehicle[key] = self.between(*span)
        if self.sometimes("breaks", 0.8) or self.has("max_load"):
            vehicle["breaks"] = [self.rest(k) for k in range(self.between(1, 2))]
        return vehicle

    def costs(self):
        costs = {"fixed": self.between(0, 3) * 1_000}
        if not self.has("cost matrix"):
            costs |= {"per_hour": self.between(0, 4) * 1_100, "per_km": self.between(1, 3) * 40}
        if self.random.random() < 0.4:
            costs["per_task_hour"] = self.between(500, 3_000)
        return costs

    def rest(self, number):
        opens = 9_000 + number * 12_000 + self.between(0, 2_000)
        windows = [self.window(opens, opens + self.between(0, 3_000))]
        if self.random.random() < 0.4:
            windows.append(self.window(opens + 5_000, opens + 6_000))
        rest = {"id": number, "time_windows": windows, "service": self.between(600, 2_400)}
        if self.sometimes("max_load", 0.7):
            rest["max_load"] = self.amount(0, 70) if self.tasks > 12 else self.amount(0, 12)
        return rest

    def step(self, number, earliest=0, latest=DAY - 6_000):
        step = {"id": number, "location_index": self.next_place, "service": self.between(60, 600)}
        self.next_place += 1
        if self.has("setup"):
            step["location_index"] = self.between(0, self.places - 1)
            step["setup"] = self.between(0, 900)
        if self.sometimes("types", 0.5):
            step["service_per_type"] = {"pair": step["service"] // 2}
            step["setup_per_type"] = {"crane": self.between(0, 1_200)}
        if self.sometimes("windows", 0.7):
            opens = self.between(earliest, latest)
            closes = opens + self.between(900, 7_200)
            step["time_windows"] = [self.window(opens, closes)]
            if self.random.random() < 0.3:
                step["time_windows"].append(self.window(closes + 3_600, closes + 7_200))
        return step

    def needs(self):
        needs = {}
        if self.sometimes("skills", 0.3):
            needs["skills"] = [self.between(1, 3)]
        if self.sometimes("priorities", 0.4):
            needs["priority"] = self.between(1, 100)
        return needs

    def job(self, number):
        job = self.step(number) | self.needs()
        if self.dimensions:
            job["pickup" if self.sometimes("pickups", 0.4) else "delivery"] = self.amount(0, 12)
        return job

    def shipment(self, number):
        ends = {"pickup": self.step(number, 0, DAY // 3), "delivery": self.step(number, DAY // 3)}
        return ends | self.needs() | ({"amount": self.amount(0, 12)} if self.dimensions else {})


def vroom(problem, *flags):
    """What pyvroom's command answers. With whole matrices, it asks no routing server."""
    command = [Path(sysconfig.get_path("scripts")) / "vroom", *flags]
    done = subprocess.run(command, input=json.dumps(problem), capture_output=True, text=True)
    return json.loads(done.stdout)


def judged(problem, answer):
    """What VROOM's plan mode makes of an answer's routes."""
    problem = copy.deepcopy(problem)
    routes = {route["vehicle"]: route["steps"] for route in answer["routes"]}
    for vehicle in problem["vehicles"]:
        steps = routes.get(vehicle["id"], [])
        vehicle["steps"] = [
            {key: step[key] for key in ("type", "id") if key in step} for step in steps
        ]
    return vroom(problem, "-c", "-t", "1")


def standing(answer):
    """VROOM's objective, as a key that is lower for a better answer."""
    summary = answer["summary"]
    return -summary["priority"], summary["unassigned"], summary["cost"]
