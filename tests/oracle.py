"""The model again, in exact fractions and by brute force. It shares no code with the package."""

import math
from fractions import Fraction
from functools import cache
from itertools import permutations

TOLERANCE = Fraction(1, 10**6)


def exact(value):
    return value if value == math.inf else Fraction(repr(float(value)))


def quantile(triangle, alpha):
    low, mode, high = triangle
    if alpha <= Fraction(1, 2):
        return low + 2 * alpha * (mode - low)
    return mode + (2 * alpha - 1) * (high - mode)


def route_cost(instance, vehicle, customers, alpha, arithmetic):
    """Infinite unless the vehicle can drive the route."""
    if sum(exact(instance.demand[c]) for c in customers) > exact(vehicle.capacity) + TOLERANCE:
        return math.inf
    alpha = exact(alpha)
    cost = vehicle.fixed_cost
    start = [exact(max(vehicle.window[0], instance.window[0, 0]) + vehicle.loading)] * 3
    for here, there in zip([0, *customers], [*customers, 0], strict=True):
        if instance.distance[here, there] == math.inf:
            return math.inf
        times = [exact(time) for time in instance.travel_time[here, there]]
        if arithmetic == "exact":
            times = [quantile(times, alpha)] * 3
        opens, closes = map(exact, instance.window[there])
        closes = closes if there else min(closes, exact(vehicle.window[1]))
        service = exact(instance.service[here])
        start = [max(opens, s + service + t) for s, t in zip(start, times, strict=True)]
        if quantile(start, alpha) > closes + TOLERANCE:
            return math.inf
        cost += instance.distance[here, there]
    return cost


def cost_of(instance, routes, chance):
    return sum(
        route_cost(instance, instance.vehicles[0], route, *chance) for route in routes if route
    )


def assert_holds(plan):
    """The plan's routes are feasible, and it reports them truly."""
    instance = plan.instance
    fleet = {vehicle.id: vehicle for vehicle in instance.vehicles}
    costs = [
        route_cost(instance, fleet[r.vehicle], r.customers, plan.alpha, plan.arithmetic)
        for r in plan.routes
    ]
    assert math.isclose(sum(costs), plan.cost, abs_tol=1e-9)
    assert plan.cost < math.inf
    for name, vehicle in fleet.items():
        assert sum(route.vehicle == name for route in plan.routes) <= vehicle.count
    named = [stop.customer for route in plan.routes for stop in route.stops]
    assert sorted(named + [entry.customer for entry in plan.unserved]) == sorted(instance.ids[1:])


def best_routes(instance, alpha, arithmetic):
    """For each vehicle type, the cheapest feasible route over each set of customers."""
    customers = range(1, instance.n_customers + 1)
    tables = []
    for vehicle in instance.vehicles:
        table = {}
        for size in customers:
            for route in permutations(customers, size):
                cost = route_cost(instance, vehicle, route, alpha, arithmetic)
                if cost < table.get(frozenset(route), math.inf):
                    table[frozenset(route)] = cost
        tables.append(table)
    return tables


def optimum(instance, tables):
    """The fewest customers unserved, and the least cost of serving the others."""
    fleet = [
        table for table, v in zip(tables, instance.vehicles, strict=True) for _ in range(v.count)
    ]

    @cache
    def best(vehicle, left):
        if vehicle == len(fleet):
            return len(left), 0.0
        options = [best(vehicle + 1, left)]
        for served, cost in fleet[vehicle].items():
            if served <= left:
                unserved, rest = best(vehicle + 1, left - served)
                options.append((unserved, rest + cost))
        return min(options)

    return best(0, frozenset(range(1, instance.n_customers + 1)))
