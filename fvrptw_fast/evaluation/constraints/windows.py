"""Roads must be open, and each stop and the end on time."""

import math
from collections.abc import Iterator

from fvrptw_fast.display.wording import credibility_text, span_text
from fvrptw_fast.evaluation.constraints.fault import Fault
from fvrptw_fast.evaluation.timing import TimedRoute
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of


def faults(route: TimedRoute) -> Iterator[Fault]:
    instance = route.instance
    origins = [ends_of(instance, route.vehicle)[0], *route.customers]
    for origin, leg, timing, (_, closes) in zip(
        origins, route.legs, route.timings, route.promise.windows, strict=True
    ):
        late = timing.quantile - closes
        if leg.node is not None and leg.length == math.inf:
            road = f"from {shown(instance.ids[origin])} to {shown(instance.ids[leg.node])}"
            yield Fault(leg.node, "road", 1.0, f"The road {road} is closed.")
        elif closes + TOLERANCE < timing.quantile < math.inf:
            constraint, event = _event(instance, leg.node)
            message = (
                f"{event} {span_text(late, instance.clock)} too late at alpha "
                f"{route.chance.alpha:g}; its credibility is "
                f"{credibility_text(timing.credibility)}."
            )
            yield Fault(leg.node, constraint, late, message)


def _event(instance: Instance, node: int | None) -> tuple[str, str]:
    if node is None:
        return "return", "The route ends"
    if node < instance.depots:
        return "return", "The vehicle is back"
    return "window", f"Service at {shown(instance.ids[node])} starts"
