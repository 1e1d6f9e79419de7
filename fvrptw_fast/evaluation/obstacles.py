"""What keeps out a customer that no proof rules out, and that yet has no route of its own.

Breaks, first stops and the two ends of a shipment leave too many ways round for a quick proof. So
once the search has failed too, the direct route is scheduled to see what goes wrong on it.
"""

from collections.abc import Sequence

from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.constraints.base import Fault
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import Instance, pairing_of, pins_of
from fvrptw_fast.model.plan import Unserved
from fvrptw_fast.model.route import stops_at
from fvrptw_fast.model.vehicle import Vehicle


def break_in_the_way(
    instance: Instance, chance: ChanceConstraint, fleet: Sequence[Vehicle], node: int
) -> Unserved | None:
    """Return the cause `break`, unless one of the vehicles can serve the node with its breaks.

    Each of the vehicles must be able to serve it without them.
    """
    faults = []
    for vehicle in fleet:
        if not vehicle.breaks or not (found := _direct_faults(instance, chance, vehicle, node)):
            return None
        faults.append((vehicle, found[0]))
    vehicle, fault = min(faults, key=lambda pair: pair[1].amount)
    message = (
        f"A break of vehicle {shown(vehicle.id)} is in the way, even on a route of its own. "
        f"{fault.message} Move the break, or widen its window."
    )
    return Unserved(instance.ids[node], "break", message)


def shipment_in_the_way(
    instance: Instance, chance: ChanceConstraint, fleet: Sequence[Vehicle], node: int
) -> Unserved:
    """Return the cause `shipment`, for an end of one that none of the vehicles can carry alone."""
    faults = (_direct_faults(instance, chance, vehicle, node) for vehicle in fleet)
    least = min(faults, key=lambda each: sum(fault.amount for fault in each))
    origin, destination = (shown(instance.ids[end]) for end in pairing_of(instance).ends(node))
    message = (
        f"Its shipment cannot go straight from {origin} to {destination}, and no way by other "
        f"stops was found. {least[0].message} Allow for that, or drop the shipment."
    )
    return Unserved(instance.ids[node], "shipment", message)


def first_stops_in_the_way(
    instance: Instance, chance: ChanceConstraint, fleet: Sequence[Vehicle], node: int
) -> Unserved | None:
    """Return the cause `first_stops`, unless some vehicle can serve the node right after its own.

    If the node is a first stop itself, only those before it count.
    """
    if not all(vehicle.first_stops for vehicle in fleet):
        return None
    pins = pins_of(instance)
    faults = []
    for vehicle in fleet:
        earlier = [instance.ids.index(name) for name in vehicle.first_stops[: pins.rank[node]]]
        stops = stops_at(dict.fromkeys([*earlier, *pairing_of(instance).ends(node)]))
        found = faults_of(best_schedule(instance, vehicle, stops, chance))
        # A later stop or a reload may mend any other kind of fault.
        late = [fault for fault in found if fault.constraint == "window" and fault.node == node]
        if not late:
            return None
        faults.append((vehicle, late[0]))
    vehicle, fault = min(faults, key=lambda pair: pair[1].amount)
    message = (
        f"The first stops of vehicle {shown(vehicle.id)} are in the way. {fault.message} "
        "Change them, or widen its window."
    )
    return Unserved(instance.ids[node], "first_stops", message)


def terms_in_the_way(
    instance: Instance, chance: ChanceConstraint, fleet: Sequence[Vehicle], node: int
) -> Unserved | None:
    """Return what goes wrong on the direct route, unless one of the vehicles can drive it."""
    attempts = []
    for vehicle in fleet:
        if not (faults := _direct_faults(instance, chance, vehicle, node)):
            return None
        attempts.append((len(faults), faults[0].amount, vehicle.id, faults[0]))
    *_, name, fault = min(attempts)
    message = (
        f"Even a route of its own fails, and no way by other stops was found. Vehicle "
        f"{shown(name)} comes closest. {fault.message} Allow for that."
    )
    return Unserved(instance.ids[node], fault.constraint, message)


def _direct_faults(
    instance: Instance, chance: ChanceConstraint, vehicle: Vehicle, node: int
) -> list[Fault]:
    stops = stops_at(pairing_of(instance).ends(node))
    return faults_of(best_schedule(instance, vehicle, stops, chance))
