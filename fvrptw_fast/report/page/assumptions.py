"""What a plan takes for granted. If that is false, it may hold here and fail on the road."""

import numpy as np

from fvrptw_fast.display.wording import number_text, time_text
from fvrptw_fast.formats.status_columns import StatusColumns
from fvrptw_fast.formats.tables.inference import roles_named_by
from fvrptw_fast.model.errors import shown
from fvrptw_fast.model.geometry import euclidean, great_circle
from fvrptw_fast.model.instance import Instance, times_of, traffic_of
from fvrptw_fast.model.notices import NoticeKind, of_kind
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.traffic import Traffic
from fvrptw_fast.model.vehicle import extra_columns

_FEWEST_ROADS = 3  # different lengths; with fewer, a proportion may be an accident


def assumptions_of(plan: Plan) -> list[str]:
    """Return a sentence on each assumption, with the one-line ones first.

    A stored instance has lost its notices, so its figures are examined too.
    """
    instance = plan.instance
    found = []
    if has_estimated_times(instance) and not _says_times_are_estimated(instance):
        found.append("Travel times are estimates from straight lines, not real roads' (--roads).")
    found += instance.notices
    if traffic := traffic_of(instance):
        found.append(_traffic_text(traffic, instance.clock))
    if not instance.is_fuzzy:
        found.append("The travel times were taken as certain, so this plan allows for no delay.")
    if unused := _unused_columns(plan):
        names = ", ".join(map(shown, unused))
        found.append(f"The plan takes no account of these columns, and only shows them: {names}.")
    return sorted(found, key=lambda text: "\n" in text)


def _traffic_text(traffic: Traffic, clock: bool) -> str:
    least, most = (number_text(factor) for factor in (traffic.factors.min(), traffic.factors.max()))
    slowest = time_text(traffic.starts[int(traffic.factors.mean(axis=0).argmax())], clock)
    return (
        f"Traffic makes driving take {least} to {most} times as long, and is worst from {slowest}."
    )


def has_estimated_times(instance: Instance) -> bool:
    """Return whether straight lines stand in for real roads.

    On a benchmark's plane they do not, as the straight lines are the roads.
    """
    if _says_times_are_estimated(instance):
        return True
    is_real = instance.geographic or instance.clock
    return is_real and (instance.estimates is not None or _follow_straight_lines(instance))


def _unused_columns(plan: Plan) -> list[str]:
    """Return the user's own columns, but for statuses that were read.

    A stop's type is left out too, as it may mark the depots.
    """
    instance = plan.instance
    statuses = StatusColumns(instance).headers.difference(instance.unchecked) if plan.past else ()
    of_stops = [name for name in instance.extras if "type" not in roles_named_by(name, "stops")]
    own = dict.fromkeys([*of_stops, *extra_columns(instance.vehicles)])
    return [name for name in own if name not in statuses]


def _says_times_are_estimated(instance: Instance) -> bool:
    return bool(of_kind(instance.notices, NoticeKind.ESTIMATED_TIMES))


def _follow_straight_lines(instance: Instance) -> bool:
    """Return whether the times from the first depot are in proportion to straight lines."""
    points = instance.coordinates
    if points is None:
        return False
    lines = (great_circle if instance.geographic else euclidean)(points[0], points)
    times = times_of(instance)[:1, :, 1][0]
    real = (lines > 0) & np.isfinite(times)
    paces = times[real] / lines[real]
    lengths = np.unique(lines[real])
    return len(lengths) >= _FEWEST_ROADS and bool(np.ptp(paces) < 1e-3 * paces.min())
