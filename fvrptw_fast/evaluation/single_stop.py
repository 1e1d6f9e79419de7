"""What it costs a vehicle to serve each customer alone. The judge's answer, for all at once."""

import math
from collections.abc import Iterator

import numpy as np

from fvrptw_fast.evaluation.constraints.loads import fits_alone
from fvrptw_fast.evaluation.schedule import ChanceConstraint
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.fuzzy import quantile_weights
from fvrptw_fast.model.instance import Instance, times_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import ends_of, shift
from fvrptw_fast.model.vehicle import Vehicle


@np.errstate(invalid="ignore")  # closed roads give NaN, which fails every test
def single_stop_costs(instance: Instance, vehicle: Vehicle, chance: ChanceConstraint) -> Floats:
    """For each node; infinite where the route would not hold. Access is not looked at."""
    start, end = ends_of(instance, vehicle)
    distance = instance.distance[start] + (0 if end is None else instance.distance[:, end])
    duration = vehicle.loading + _least_times(instance, vehicle, chance)
    holds = fits_alone(instance, vehicle, slice(None))
    holds &= (vehicle.max_stops != 0) & (duration < math.inf)
    holds &= distance <= vehicle.max_distance + TOLERANCE
    holds &= duration <= vehicle.max_duration + TOLERANCE
    costs = vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * duration
    return np.where(holds, costs, math.inf)


def _least_times(instance: Instance, vehicle: Vehicle, chance: ChanceConstraint) -> Floats:
    """From the latest departure to the end. Times have the two rows x and y, as in departure.py."""
    k, weight = quantile_weights(chance.alpha)

    def quantile(times: Floats) -> Floats:
        return np.asarray(times[0] + weight * (times[1] - times[0]))

    def components(triangles: Floats) -> Floats:
        times = triangles[:, k : k + 2].T
        return np.stack([quantile(times)] * 2) if chance.arithmetic == "exact" else times

    def latest_departure(busy: Floats, x: Floats, closes: Floats | float) -> Floats:
        return np.asarray(np.minimum(closes - quantile(busy), x + (closes - x) / weight - busy[1]))

    start, end = ends_of(instance, vehicle)
    earliest, due = shift(instance, vehicle)
    out = components(times_of(instance)[start])
    home = 0 if end is None else components(times_of(instance)[:, end])
    busy = out + instance.service + home
    least = np.full(len(instance.ids), math.inf)
    for opens, closes in _windows_by_rank(instance):
        begins = np.maximum(earliest + out, opens)
        ends = begins + instance.service + home
        on_time = (quantile(begins) <= closes + TOLERANCE) & (quantile(ends) <= due + TOLERANCE)
        latest = np.minimum(
            latest_departure(out, begins[0], closes), latest_departure(busy, ends[0], due)
        )
        time = quantile(np.maximum(busy, ends - np.maximum(latest, earliest)))
        least = np.where(on_time & (time < least), time, least)
    return least


def _windows_by_rank(instance: Instance) -> Iterator[Floats]:
    """Everyone's first window, then their second, and so on; the last again where they run out."""
    several = {node: offered for node, offered in enumerate(instance.windows or ()) if offered}
    for rank in range(max(map(len, several.values()), default=1)):
        windows = instance.window.copy()
        for node, offered in several.items():
            windows[node] = offered[min(rank, len(offered) - 1)]
        yield windows.T
