"""A route may last only so long, from the start of loading to its end."""

import math
from collections.abc import Iterator

from fvrptw_fast.display.wording import span_text
from fvrptw_fast.evaluation.constraints.fault import Fault
from fvrptw_fast.evaluation.timing import TimedRoute
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.limits import TOLERANCE


def faults(route: TimedRoute) -> Iterator[Fault]:
    limit = route.vehicle.max_duration
    if limit + TOLERANCE < route.duration < math.inf:
        clock = route.instance.clock
        message = (
            f"At alpha {route.chance.alpha:g} it lasts {span_text(route.duration, clock)}, "
            f"and vehicle {shown(route.vehicle.id)} may work for {span_text(limit, clock)}."
        )
        yield Fault(None, "max_duration", route.duration - limit, message)
