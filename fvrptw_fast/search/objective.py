"""How each objective ranks plans, and the price on a vehicle that makes the search want few."""

import math
from collections.abc import Callable

import numpy as np

from fvrptw_fast.model.arrays import Floats, row_blocks
from fvrptw_fast.model.instance import Instance, times_of, traffic_of
from fvrptw_fast.model.lookups import customers_of, release_of
from fvrptw_fast.model.plan import Plan, longest_duration
from fvrptw_fast.model.travel import Times
from fvrptw_fast.search.homes import NO_HOMES, Homes


def vehicle_price(instance: Instance, objective: str, homes: Homes = NO_HOMES) -> float:
    """Return the price to add to each vehicle, which is 0 unless the fewest are wanted.

    It lies above the cost of any plan, so a plan's price modulo this one is its true cost.
    """
    if objective != "vehicles":
        return 0.0
    fleet = instance.vehicles
    # Each customer brings one road in, and at most one trip with its road home.
    distance = 2 * _largest(instance.distance)
    each = max(v.fixed_cost + v.distance_cost * distance for v in fleet)
    if time_cost := max(vehicle.time_cost for vehicle in fleet):
        slowest = min(vehicle.speed_factor for vehicle in fleet)
        if traffic := traffic_of(instance):
            slowest /= traffic.factors.max()
        busy = 2 * _largest(times_of(instance)) / slowest + instance.service.max()
        waiting = _largest(instance.window) + max(vehicle.loading for vehicle in fleet)
        waiting += release_of(instance, customers_of(instance))
        waiting += max(sum(rest.window[0] + rest.duration for rest in v.breaks) for v in fleet)
        each += time_cost * (busy + waiting)
    penalties = 0.0 if instance.penalty is None else _largest(instance.penalty)
    bound = instance.n_customers * (max(each, penalties) + homes.change_cost)
    return float(2.0 ** math.ceil(math.log2(min(2 * bound + 1, 1e300))))


def without_price(costs: Floats, price: float) -> Floats:
    """Return the true costs of plans whose vehicles were each charged this price."""
    if not price:
        return costs
    finite = np.where(costs < math.inf, costs, 0.0)
    # Rounding may have left a true cost of 0 just below a multiple of the price.
    vehicles = np.floor(finite / price + 0.25)
    return np.maximum(costs - price * vehicles, 0.0)


def standing(objective: str, homes: Homes = NO_HOMES) -> Callable[[Plan], tuple[float, ...]]:
    """Return a key that sorts plans by the objective, with the best first."""

    def key(plan: Plan) -> tuple[float, ...]:
        fleet = plan.instance.vehicles
        pinned = {name for each in fleet for name in (*each.first_stops, *each.preloaded)}
        pins_unserved = sum(entry.customer in pinned for entry in plan.unserved)
        vehicles = len(plan.routes) if objective == "vehicles" else 0
        longest = round(longest_duration(plan), 5) if objective == "balance" else 0.0
        missing = pins_unserved, _priority_lost(plan), len(plan.unserved)
        return *missing, vehicles, longest, plan.cost + homes.charge(plan)

    return key


def _priority_lost(plan: Plan) -> int:
    """Return the sum of the priorities of the customers that are in no route."""
    if plan.instance.terms is None:
        return 0
    priorities = plan.instance.terms.priorities
    return int(priorities.sum() - sum(priorities[list(route)].sum() for route in plan.routes))


def _largest(figures: Times) -> float:
    """Return the largest finite figure."""
    blocks = (figures[rows] for rows in row_blocks(len(figures)))
    return max(float(block.max(initial=0, where=block < math.inf)) for block in blocks)
