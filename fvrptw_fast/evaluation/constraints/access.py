"""A vehicle needs a customer's skills, and must be one of those that the customer names."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.evaluation.constraints.fault import Fault
from fvrptw_fast.evaluation.timing import TimedRoute
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.vehicle import Vehicle


def lacking_skills(instance: Instance, vehicle: Vehicle, node: int) -> list[str]:
    needed = instance.skills[node] if instance.skills else ()
    return [skill for skill in needed if skill not in vehicle.skills]


def is_allowed(instance: Instance, vehicle: Vehicle, node: int) -> bool:
    named = instance.allowed_vehicles[node] if instance.allowed_vehicles else None
    return named is None or vehicle.id in named


def access_table(instance: Instance) -> NDArray[np.bool_]:
    """By vehicle and node: whether the one may serve the other."""
    fleet = instance.vehicles
    table = np.ones((len(fleet), len(instance.ids)), bool)
    alike: dict[object, list[int]] = {}
    for node in range(len(instance.ids)):
        needs = (lists[node] for lists in (instance.skills, instance.allowed_vehicles) if lists)
        alike.setdefault(tuple(needs), []).append(node)
    for nodes in alike.values():
        table[:, nodes] = [
            [is_allowed(instance, v, nodes[0]) and not lacking_skills(instance, v, nodes[0])]
            for v in fleet
        ]
    return table


def faults(route: TimedRoute) -> Iterator[Fault]:
    instance = route.instance
    vehicle = route.vehicle
    for node in route.customers:
        if lacking := lacking_skills(instance, vehicle, node):
            message = (
                f"{shown(instance.ids[node])} needs {', '.join(map(shown, lacking))}, which "
                f"vehicle {shown(vehicle.id)} lacks."
            )
            yield Fault(node, "skills", float(len(lacking)), message)
        if not is_allowed(instance, vehicle, node):
            message = f"{shown(instance.ids[node])} may not be served by {shown(vehicle.id)}."
            yield Fault(node, "vehicles", 1.0, message)
