"""A vehicle reloads only so often and only at its depots, and a shipment stays within one trip."""

from collections.abc import Iterator, Sequence

from fvrptw_fast.display.wording import counted
from fvrptw_fast.evaluation.constraints.base import Fault
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance, pairing_of
from fvrptw_fast.model.lookups import reload_depots_of
from fvrptw_fast.model.route import ActivityKind, nodes_in


def faults(route: Schedule) -> Iterator[Fault]:
    """Yield a fault for each reload that is not allowed, and for each shipment that is split."""
    instance = route.instance
    vehicle = route.vehicle
    depots = nodes_in(each for each in route.activities if each.kind is ActivityKind.RELOAD)
    if vehicle.max_reloads is not None and len(depots) > vehicle.max_reloads:
        message = (
            f"It has {counted(len(depots), 'reload')}, and vehicle {shown(vehicle.id)} "
            f"may make {vehicle.max_reloads:,}."
        )
        yield Fault(None, "max_reloads", float(len(depots) - vehicle.max_reloads), message)
    elif depots:
        for depot in sorted(set(depots) - set(reload_depots_of(instance, vehicle))):
            message = f"Vehicle {shown(vehicle.id)} may not reload at {shown(instance.ids[depot])}."
            yield Fault(depot, "reload_depots", 1.0, message)
    for trip in route.trips:
        for node in split_ends(instance, trip):
            origin, destination = (shown(instance.ids[n]) for n in pairing_of(instance).ends(node))
            message = f"A shipment must go from {origin} to {destination} within one trip."
            yield Fault(node, "shipment", 1.0, message)


def split_ends(instance: Instance, trip: Sequence[int]) -> list[int]:
    """Return the first stop of each shipment that the trip has by half, or the wrong way round."""
    if not instance.shipments:
        return []
    pairing = pairing_of(instance)
    served: dict[tuple[int, ...], list[int]] = {}
    for node in dict.fromkeys(trip):
        served.setdefault(pairing.ends(node), []).append(node)
    return [nodes[0] for ends, nodes in served.items() if tuple(nodes) != ends]
