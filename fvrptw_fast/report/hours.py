"""How long a plan's routes last, in the words that all reports use."""

from fvrptw_fast.display.wording import hours_text
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Route


def time_unit(instance: Instance) -> str:
    """Return the unit of the instance's times, or "" if it is not known."""
    if instance.clock or (instance.estimates and instance.estimates.speed):
        return "min"
    return instance.units.get("time", "")


def hours_of(instance: Instance, route: Route) -> str:
    """Return how long the route lasts."""
    return hours_text(route.duration, time_unit(instance))


def longest_and_shortest(plan: Plan) -> str:
    """Return a sentence on the longest and the shortest route, or "" if there are not two."""
    if len(plan.routes) < 2:
        return ""
    numbered = sorted(enumerate(plan.routes, 1), key=lambda pair: pair[1].duration)
    longest, shortest = (
        f"{hours_of(plan.instance, route)} (route {number})"
        for number, route in (numbered[-1], numbered[0])
    )
    return f"The longest route lasts {longest}, and the shortest {shortest}."
