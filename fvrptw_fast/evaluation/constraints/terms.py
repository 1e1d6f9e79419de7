"""Under terms, a vehicle may drive only so long, and may rest only with so much aboard."""

from collections.abc import Iterator

from fvrptw_fast.display.wording import number_text
from fvrptw_fast.evaluation.constraints.base import Fault
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.travel import free_time_of


def faults(route: Schedule) -> Iterator[Fault]:
    """Yield a fault if the route drives too long, and one for each break with too much aboard."""
    terms = route.instance.terms
    if terms is None or route.course.is_closed:
        return
    vehicle = route.vehicle
    longest = terms.vehicles[vehicle.id].max_driving
    driving = sum(free_time_of(vehicle, leg.road, route.chance.scenario) for leg in route.legs)
    if driving > longest + TOLERANCE:
        message = (
            f"It drives for {number_text(driving)} s, and vehicle {shown(vehicle.id)} "
            f"may for {number_text(longest)} s."
        )
        yield Fault(None, "max_travel_time", driving - longest, message)
    for number, road in enumerate(route.course.breaks):
        if overload := route.course.overload_at_break(number, road):
            message = (
                f"At its break number {number + 1} it has {number_text(overload)} too much aboard."
            )
            yield Fault(None, "max_load", overload, message)
