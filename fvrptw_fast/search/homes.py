"""The cost of change: what the search pays for taking stops from the vehicles that they have."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fvrptw_fast.evaluation.changes import NEW, predecessors
from fvrptw_fast.evaluation.plans import itineraries_in
from fvrptw_fast.model.errors import InputError, real_number, shown
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.limits import MAX_CHANGE_COST, MAX_VEHICLE_TYPES
from fvrptw_fast.model.options import option
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import Itinerary


class Homes(NamedTuple):
    """The routes of an initial plan, each of which is the home of its stops."""

    routes: Sequence[Itinerary] = ()  # no more of a vehicle than its count
    change_cost: float = 0.0

    def of(self, itineraries: Sequence[Itinerary]) -> list[int]:
        """Return for each itinerary the index of the home that its vehicle is, or NEW."""
        if not self.routes:
            return [NEW] * len(itineraries)
        former, later = (
            [(i.vehicle, i.customers) for i in each] for each in (self.routes, itineraries)
        )
        return predecessors(former, later)

    def charge(self, plan: Plan) -> float:
        """Return the change costs of the stops that the plan has in another vehicle, or in none."""
        if not self.routes:
            return 0.0
        routes = itineraries_in(plan)
        kept = sum(
            len(set(route.customers) & set(self.routes[home].customers))
            for route, home in zip(routes, self.of(routes), strict=True)
            if home != NEW
        )
        return self.change_cost * (sum(len(route.customers) for route in self.routes) - kept)


NO_HOMES = Homes()


def checked_change_cost(value: object) -> float:
    """Return the cost of a change. None is no cost."""
    change_cost = 0.0 if value is None else real_number(option("change_cost"), value)
    if change_cost > MAX_CHANGE_COST:
        raise InputError(
            f"{option('change_cost')} is {shown(value)}; give at most {MAX_CHANGE_COST:,}"
        )
    return change_cost


def homes_in(instance: Instance, given: Sequence[Itinerary], change_cost: float) -> Homes:
    """Return the homes in a plan whose routes all name their vehicles."""
    if not change_cost:
        return NO_HOMES
    used: Counter[int] = Counter()
    routes = []
    for route in sorted(given, key=lambda route: -len(route.customers)):
        used[route.vehicle] += 1
        if route.customers and used[route.vehicle] <= instance.vehicles[route.vehicle].count:
            routes.append(route)
    with_spares = sum(vehicle.count > used[k] for k, vehicle in enumerate(instance.vehicles))
    if len(routes) + with_spares > MAX_VEHICLE_TYPES:
        raise InputError(
            f"{option('change_cost')} tells each route's vehicle from the others, and can do so "
            f"for {MAX_VEHICLE_TYPES - with_spares:,} routes, not {len(routes):,}; leave it out"
        )
    return Homes(routes, change_cost)
