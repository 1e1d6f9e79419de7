"""Roads must be open, and each activity must be on time.

The proof that a customer is always late is in `evaluation/lateness.py`, because its advice must try
routes against all other constraints.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from fvrptw_fast.display.wording import credibility_text, span_text
from fvrptw_fast.evaluation.constraints.base import Fault, Proof, SingleStopRoutes
from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.evaluation.schedule import Schedule
from fvrptw_fast.model.arrays import Mask
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import shift
from fvrptw_fast.model.route import ActivityKind, ScheduledActivity, nodes_in


def faults(route: Schedule) -> Iterator[Fault]:
    """Yield a fault for each activity that starts too late, and for each closed road."""
    instance = route.instance
    for activity in route.whole_day:
        closes = activity.window[1]
        if activity.kind is ActivityKind.END:  # its other deadlines have faults of their own
            closes = shift(instance, route.vehicle)[1]
        yield from lateness_of(instance, route.chance.alpha, activity, closes)
    if route.distance == math.inf:
        for road in pairwise(nodes_in(route.activities)):
            if instance.distance[road] == math.inf:
                ends = " to ".join(shown(instance.ids[node]) for node in road)
                yield Fault(road[1], "road", 1.0, f"The road from {ends} is closed.")


def lateness_of(
    instance: Instance, alpha: float, activity: ScheduledActivity, closes: float
) -> Iterator[Fault]:
    """Yield a fault if the activity starts after `closes`."""
    if closes + TOLERANCE < activity.quantile < math.inf:
        late = activity.quantile - closes
        message = (
            f"{_event(instance, activity)} {span_text(late, instance.clock)} too late at alpha "
            f"{alpha:g}; its credibility is {credibility_text(activity.credibility)}."
        )
        yield Fault(activity.node, _CONSTRAINTS[activity.kind], late, message)


def _event(instance: Instance, activity: ScheduledActivity) -> str:
    if activity.kind is ActivityKind.BREAK:
        return "A break starts"
    if activity.node is None:
        return "The route ends"
    if activity.kind is ActivityKind.END:
        return "The vehicle is back"
    what = "Service" if activity.kind is ActivityKind.STOP else "The reload"
    return f"{what} at {shown(instance.ids[activity.node])} starts"


def holds_alone(routes: SingleStopRoutes) -> Mask:
    """Return which routes of one stop can be on time."""
    return routes.duration < math.inf


WAY_THERE_PROOF = Proof(
    "unreachable",
    PathBounds.reaches,
    lambda *_: "No open road leads to it from the depot. Open one.",
)
WAY_BACK_PROOF = Proof(
    "unreachable",
    PathBounds.returns,
    lambda *_: "No open road leads from it to the depot. Open one.",
)
_CONSTRAINTS = {
    ActivityKind.STOP: "window",
    ActivityKind.RELOAD: "reload",
    ActivityKind.BREAK: "break",
    ActivityKind.END: "return",
}
