"""Words how a plan differs from an earlier one, for the terminal and the page."""

from fvrptw_fast.model.lookups import vehicle_named
from fvrptw_fast.model.plan import Changes, FormerRoute, Plan, route_numbers
from fvrptw_fast.report.layout import driver_of


def changes_by_heading(plan: Plan, changes: Changes) -> dict[str, list[str]]:
    """Return the entries under each heading that has any."""

    def new(number: int) -> str:
        vehicle = vehicle_named(plan.instance, plan.routes[number - 1].vehicle)
        return f"route {number} ({', '.join(filter(None, [vehicle.id, driver_of(vehicle)]))})"

    def old(former: FormerRoute) -> str:
        return f"route {former.route}" + (f" ({former.vehicle})" if former.vehicle else "")

    numbers = route_numbers(plan)
    entries = {
        "Added": [f"{name} to {new(numbers[name])}" for name in changes.added],
        "Dropped": list(changes.dropped),
        "Moved": [f"{m.customer} from {old(m.origin)} to {new(m.route)}" for m in changes.moved],
        "Print again": list(map(new, changes.reprint)),
        "Withdrawn": [f"the former {old(former)}" for former in changes.withdrawn],
    }
    return {heading: texts for heading, texts in entries.items() if texts}
