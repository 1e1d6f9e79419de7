"""A vehicle needs a customer's skills, and must be one that the customer names or is pinned to."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fvrptw_fast.evaluation.constraints.base import Fault, Fleet, Proof
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance, pairing_of, pins_of
from fvrptw_fast.model.pins import NOT_PINNED
from fvrptw_fast.model.vehicle import Vehicle


def lacking_skills(instance: Instance, vehicle: Vehicle, node: int) -> list[str]:
    """Return the skills that the node needs and the vehicle does not have."""
    needed = instance.skills[node] if instance.skills else ()
    offered = set(vehicle.skills)
    return [skill for skill in needed if skill not in offered]


def is_allowed(instance: Instance, vehicle: Vehicle, node: int) -> bool:
    """Return whether the node names this vehicle or none at all, and is pinned to no other."""
    owner = pins_of(instance).vehicle[node]
    if owner != NOT_PINNED and instance.vehicles[owner].id != vehicle.id:
        return False
    named = instance.allowed_vehicles[node] if instance.allowed_vehicles else None
    return named is None or vehicle.id in named


def access_table(instance: Instance) -> NDArray[np.bool_]:
    """Return whether each vehicle (a row) may serve each node (a column), with its shipment."""
    fleet = instance.vehicles
    table = np.ones((len(fleet), len(instance.ids)), bool)
    alike: dict[object, list[int]] = {}
    for node, owner in enumerate(pins_of(instance).vehicle.tolist()):
        needs = (lists[node] for lists in (instance.skills, instance.allowed_vehicles) if lists)
        alike.setdefault((owner, *needs), []).append(node)
    offers = [(vehicle, set(vehicle.skills)) for vehicle in fleet]
    for nodes in alike.values():
        needed = instance.skills[nodes[0]] if instance.skills else ()
        table[:, nodes] = [
            [is_allowed(instance, vehicle, nodes[0]) and offered.issuperset(needed)]
            for vehicle, offered in offers
        ]
    return table & table[:, pairing_of(instance).partner]


def faults(route: Schedule) -> Iterator[Fault]:
    """Yield a fault for each stop that the route's vehicle may not serve."""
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


def _skills_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    nearest = min(fleet, key=lambda vehicle: len(lacking_skills(bounds.instance, vehicle, node)))
    lacking = ", ".join(map(shown, lacking_skills(bounds.instance, nearest, node)))
    return (
        f"No vehicle that may serve it has all its skills; {shown(nearest.id)} lacks {lacking}. "
        "Add a vehicle that has them."
    )


def _vehicles_advice(bounds: PathBounds, fleet: Fleet, node: int) -> str:
    owner = pins_of(bounds.instance).vehicle[node]
    if owner == NOT_PINNED:
        return "None of the vehicles that it names is available. Add one, or name another."
    name = shown(bounds.instance.vehicles[owner].id)
    return f"It is pinned to vehicle {name}, which is not among those that it names. Add it there."


VEHICLES_PROOF = Proof(
    "vehicles",
    lambda bounds, vehicle, nodes: [
        is_allowed(bounds.instance, vehicle, n) for n in nodes.tolist()
    ],
    _vehicles_advice,
)
SKILLS_PROOF = Proof(
    "skills",
    lambda bounds, vehicle, nodes: [
        not lacking_skills(bounds.instance, vehicle, n) for n in nodes.tolist()
    ],
    _skills_advice,
)
