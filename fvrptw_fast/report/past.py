"""Words what had happened when a plan was made, for the terminal and the page."""

from fvrptw_fast.display.wording import counted, time_text
from fvrptw_fast.evaluation.midday.summary import broken_vehicles, served_late, stops_with
from fvrptw_fast.model.past import BROKEN_DOWN, Past
from fvrptw_fast.model.plan import Plan, route_numbers
from fvrptw_fast.model.route import Status


def past_by_heading(plan: Plan, past: Past) -> dict[str, list[str]]:
    """Return the entries under each heading that has any."""
    done = counted(len(stops_with(plan, Status.DONE)), "stop")
    numbers = route_numbers(plan)
    entries = {
        "Done": [f"{done}, with {len(stops_with(plan, Status.OPEN)):,} to go"],
        "Done, but in no route": [
            name for name in past.settled if past.settled[name] is Status.DONE
        ],
        "Served late": served_late(plan),
        "Failed": stops_with(plan, Status.FAILED),
        "Cancelled": stops_with(plan, Status.CANCELLED),
        "Broken down": broken_vehicles(plan),
        "Sent again from the depot": [
            f"{name} in route {numbers[name]}"
            if name in numbers
            else f"{name}, but it is in no route"
            for name in past.resent
        ],
        "Held at the depot": [
            f"{vehicle} until {time_text(until, plan.instance.clock)}"
            for vehicle, until in past.held
            if until < BROKEN_DOWN
        ],
    }
    return {heading: texts for heading, texts in entries.items() if texts}
