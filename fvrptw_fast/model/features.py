"""Which parts of the model, beyond the paper's problem with a mixed fleet, an instance uses."""

import math

from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.loads import UNNAMED
from fvrptw_fast.model.vehicle import options_of


def features_of(instance: Instance) -> list[str]:
    """Those that can change a plan, by the names that users know."""
    fleet = instance.vehicles
    used = {
        "several depots": instance.depots > 1,
        "open routes": not all(vehicle.returns for vehicle in fleet),
        "several load dimensions": len(instance.dimensions) > 1,
        "pickups": instance.pickup is not None,
        "skills": instance.skills is not None,
        "stops bound to vehicles": instance.allowed_vehicles is not None,
        "several windows": instance.windows is not None,
        "optional stops (penalty)": instance.penalty is not None,
        "max_duration": any(vehicle.max_duration < math.inf for vehicle in fleet),
        "max_distance": any(vehicle.max_distance < math.inf for vehicle in fleet),
        "max_stops": any(vehicle.max_stops is not None for vehicle in fleet),
        "distance_cost": any(vehicle.distance_cost != 1 for vehicle in fleet),
        "time_cost": any(vehicle.time_cost for vehicle in fleet),
    }
    return [name for name, in_use in used.items() if in_use]


def has_later_rules(instance: Instance) -> bool:
    """Whether the problem itself has anything that version 1 of the file formats lacks."""
    named = instance.dimensions != (UNNAMED,) or any(map(options_of, instance.vehicles))
    return named or bool(features_of(instance))


def format_version(instance: Instance) -> int:
    """The first version of the file formats that can hold all of it."""
    has_later_labels = instance.date or any(vehicle.extras for vehicle in instance.vehicles)
    return 2 if has_later_rules(instance) or has_later_labels else 1
