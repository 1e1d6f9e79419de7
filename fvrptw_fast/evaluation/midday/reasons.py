"""Why a stop cannot be served in what is left of the day."""

from collections.abc import Sequence

from fvrptw_fast.display.wording import time_text
from fvrptw_fast.evaluation.diagnosis import Diagnosis
from fvrptw_fast.evaluation.midday.rest import RestOfDay
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.instance import pairing_of, pins_of
from fvrptw_fast.model.lookups import windows_of
from fvrptw_fast.model.pins import NOT_PINNED
from fvrptw_fast.model.plan import Unserved


def explained(
    rest: RestOfDay, chance: ChanceConstraint, unserved: Sequence[Unserved]
) -> tuple[Unserved, ...]:
    """Return the reasons in the planner's terms, which know nothing of anchors and units."""
    if not unserved:
        return ()
    diagnosis = Diagnosis(rest.whole, chance)
    diagnosis.prove()
    nodes = (rest.nodes[rest.node_named[entry.customer]] for entry in unserved)
    return tuple(
        diagnosis.explain(node) if node in diagnosis.proven else _reason(rest, node)
        for node in nodes
    )


def _reason(rest: RestOfDay, node: int) -> Unserved:
    """Return why a stop is left out that a plan from the morning on might have served."""
    instance = rest.whole
    name = instance.ids[node]
    now = rest.day.past.now
    for end in pairing_of(instance).ends(node):
        if end in rest.node_for and (closes := windows_of(instance, end)[-1][1]) < now:
            whose = "Its window" if end == node else "The window at the other end of its shipment"
            message = (
                f"{whose} closed at {time_text(closes, instance.clock)}. Agree on a later one."
            )
            return Unserved(name, "window", message)
    if (owner := pins_of(instance).vehicle[node]) != NOT_PINNED:
        message = (
            f"It is pinned to vehicle {shown(instance.vehicles[owner].id)}, which can no longer "
            "serve it in its place. Take the pin away."
        )
        return Unserved(name, "first_stops", message)
    if rest.has_goods_at_depot(node) and not _can_be_loaded(rest):
        message = (
            "Its goods are at the depot, but no vehicle is there, and none may reload. "
            "Add a vehicle, or allow a reload."
        )
        return Unserved(name, "fleet", message)
    task = (
        "load its goods at the depot and serve it" if rest.has_goods_at_depot(node) else "serve it"
    )
    message = (
        f"From {time_text(now, instance.clock)} on, the search found no vehicle that can {task} in "
        "time. A later window or another vehicle might help."
    )
    return Unserved(name, "fleet", message)


def _can_be_loaded(rest: RestOfDay) -> bool:
    """Return whether any vehicle is still at its depot, or may go back for more."""
    return any(
        vehicle.count and (vehicle.max_reloads != 0 or not (unit.so_far and unit.so_far.has_left))
        for unit, vehicle in zip(rest.units, rest.instance.vehicles, strict=False)
    )
