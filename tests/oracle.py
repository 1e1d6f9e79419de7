"""The model again, in exact fractions and by brute force. It shares no code with the package."""

import math
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise, permutations, product

TOLERANCE = Fraction(1, 10**6)


@cache
def exact(value):
    return value if value == math.inf else Fraction(repr(float(value)))


def quantile(triangle, alpha):
    low, mode, high = triangle
    if alpha <= Fraction(1, 2):
        return low + 2 * alpha * (mode - low)
    return mode + (2 * alpha - 1) * (high - mode)


def ends(instance, vehicle):
    start = instance.ids.index(vehicle.start) if vehicle.start else 0
    end = instance.ids.index(vehicle.end) if vehicle.end else start
    return start, end if vehicle.returns else None


def owner_of(instance, customer):
    """The id of the vehicle to which the customer is pinned, if any."""
    name = instance.ids[customer]
    return next((v.id for v in instance.vehicles if name in v.first_stops + v.preloaded), None)


def may_serve(instance, vehicle, customer):
    if owner_of(instance, customer) not in (None, vehicle.id):
        return False
    allowed = instance.allowed_vehicles and instance.allowed_vehicles[customer]
    if allowed is not None and vehicle.id not in allowed:
        return False
    return not instance.skills or set(instance.skills[customer]) <= set(vehicle.skills)


def may_take(instance, vehicle, customers):
    """By loads, skills, names and the number of stops."""
    named = isinstance(vehicle.capacity, dict)
    for k, name in enumerate(instance.dimensions):
        drops, picks = (
            [0 if loads is None else exact(loads[c].flat[k]) for c in customers]
            for loads in (instance.demand, instance.pickup)
        )
        most = max(sum(drops[i:]) + sum(picks[:i]) for i in range(len(customers) + 1))
        if most > exact(vehicle.capacity[name] if named else vehicle.capacity) + TOLERANCE:
            return False
    if not all(may_serve(instance, vehicle, c) for c in customers):
        return False
    return vehicle.max_stops is None or len(customers) <= vehicle.max_stops


def duration(instance, vehicle, customers, windows, departure, alpha, arithmetic, slack=TOLERANCE):
    """With this departure and these windows. Infinite if a stop or the end is late."""
    first, last = ends(instance, vehicle)
    alpha = exact(alpha)
    due = min(vehicle.window[1], math.inf if last is None else instance.window[last, 1])
    start = [departure] * 3
    for here, there, window in zip(
        [first, *customers], [*customers, last], [*windows, (0, due)], strict=True
    ):
        times = [0] * 3 if there is None else list(map(exact, instance.travel_time[here, there]))
        if arithmetic == "exact":
            times = [quantile(times, alpha)] * 3
        opens, closes = map(exact, window)
        service = exact(instance.service[here])
        start = [max(opens, s + service + t) for s, t in zip(start, times, strict=True)]
        if quantile(start, alpha) > closes + slack:
            return math.inf
    return quantile(start, alpha) - departure + exact(vehicle.loading)


def earliest_departure(instance, vehicle):
    opens = instance.window[ends(instance, vehicle)[0], 0]
    return exact(max(vehicle.window[0], opens) + vehicle.loading)


def window_choices(instance, customers):
    several = instance.windows or [()] * len(instance.ids)
    return product(*(several[c] or [tuple(instance.window[c])] for c in customers))


def least_duration(instance, vehicle, customers, alpha, arithmetic):
    """Over all choices of windows, each with its latest departure, found by bisection."""
    least = math.inf
    for windows in window_choices(instance, customers):
        lasts = partial(duration, instance, vehicle, customers, windows)
        holds = earliest_departure(instance, vehicle)
        fails = holds + 4096
        if lasts(holds, alpha, arithmetic) == math.inf:
            continue
        for _ in range(36 if vehicle.time_cost or vehicle.max_duration < math.inf else 0):
            middle = (holds + fails) / 2
            if lasts(middle, alpha, arithmetic, slack=0) < math.inf:
                holds = middle
            else:
                fails = middle
        least = min(least, lasts(holds, alpha, arithmetic))
    return least


def route_cost(instance, vehicle, customers, alpha, arithmetic):
    """Infinite unless the vehicle can drive the route."""
    path = [node for node in ends(instance, vehicle) if node is not None]
    path[1:1] = customers
    distance = sum(instance.distance[here, there] for here, there in pairwise(path))
    if distance == math.inf or distance > vehicle.max_distance + TOLERANCE:
        return math.inf
    if not may_take(instance, vehicle, customers):
        return math.inf
    lasts = least_duration(instance, vehicle, customers, alpha, arithmetic)
    if lasts == math.inf or lasts > vehicle.max_duration + TOLERANCE:
        return math.inf
    return vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * float(lasts)


def is_pinned(instance, node):
    """Itself, or by the other end of its shipment."""
    name = instance.ids[node]
    ends = next((each[:2] for each in instance.shipments if name in each[:2]), [name])
    return any(owner_of(instance, instance.ids.index(end)) for end in ends)


def penalty(instance, node):
    """Infinite if the customer is required, or the other end of its shipment is."""
    if instance.penalty is None or is_pinned(instance, node):
        return math.inf
    pairs = [[instance.ids.index(end) for end in each[:2]] for each in instance.shipments]
    is_bound = any(node in pair and instance.penalty[pair].max() == math.inf for pair in pairs)
    return math.inf if is_bound else instance.penalty[node]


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
    costs += [penalty(instance, instance.ids.index(name)) for name in plan.skipped]
    assert math.isclose(sum(costs), plan.cost, abs_tol=1e-6)
    assert plan.cost < math.inf
    for route in plan.routes:
        vehicle = fleet[route.vehicle]
        windows = tuple(stop.window for stop in route.stops)
        assert windows in window_choices(instance, route)
        departure = exact(route.departure)
        assert departure >= earliest_departure(instance, vehicle) - TOLERANCE
        lasts = duration(instance, vehicle, route, windows, departure, plan.alpha, plan.arithmetic)
        assert math.isclose(lasts, route.duration, abs_tol=1e-9)
        assert lasts <= vehicle.max_duration + TOLERANCE
    for name, vehicle in fleet.items():
        assert sum(route.vehicle == name for route in plan.routes) <= vehicle.count
    named = [stop.customer for route in plan.routes for stop in route.stops]
    named += [*plan.skipped, *(entry.customer for entry in plan.unserved)]
    assert sorted(named) == sorted(instance.ids[instance.depots :])


def best_routes(instance, alpha, arithmetic):
    """For each vehicle type, the cheapest feasible route over each set of customers."""
    customers = range(instance.depots, len(instance.ids))
    tables = []
    for vehicle in instance.vehicles:
        table = {}
        for size in range(1, len(customers) + 1):
            for route in permutations(customers, size):
                cost = route_cost(instance, vehicle, route, alpha, arithmetic)
                if cost < table.get(frozenset(route), math.inf):
                    table[frozenset(route)] = cost
        tables.append(table)
    return tables


def optimum(instance, tables):
    """The fewest customers unserved, and the least cost of serving the others.

    An unserved customer that is pinned counts a hundredfold.
    """
    fleet = [
        table for table, v in zip(tables, instance.vehicles, strict=True) for _ in range(v.count)
    ]

    @cache
    def best(vehicle, left):
        if vehicle == len(fleet):
            penalties = [penalty(instance, node) for node in left]
            pinned = sum(is_pinned(instance, node) for node in left)
            paid = sum(p for p in penalties if p < math.inf)
            return penalties.count(math.inf) + 99 * pinned, paid
        options = [best(vehicle + 1, left)]
        for served, cost in fleet[vehicle].items():
            if served <= left:
                unserved, rest = best(vehicle + 1, left - served)
                options.append((unserved, rest + cost))
        return min(options)

    return best(0, frozenset(range(instance.depots, len(instance.ids))))
