"""A working day by brute force: every order, reload, window and place of a break is tried.

Like oracle.py it shares no code with the package. It uses floats, as there is far more to try. A
day is a list of nodes, in which a depot is a reload.
"""

import math
from functools import partial
from itertools import combinations_with_replacement, pairwise, permutations, product
from typing import NamedTuple

import oracle

TOLERANCE = float(oracle.TOLERANCE)


def quantile(triangle, alpha):
    low, mode, high = triangle
    if alpha <= 0.5:
        return low + 2 * alpha * (mode - low)
    return mode + (2 * alpha - 1) * (high - mode)


def trips_of(instance, day):
    trips = [[]]
    for node in day:
        if node < instance.depots:
            trips.append([])
        else:
            trips[-1].append(node)
    return trips


def amount(load, dimension):
    return load.get(dimension, 0) if isinstance(load, dict) else load


def may_make(instance, vehicle, trip):
    """By its shipments and its loads."""
    names = [instance.ids[node] for node in trip]
    shipments = [each for each in instance.shipments if set(each[:2]) & set(names)]
    if any([name for name in names if name in each[:2]] != list(each[:2]) for each in shipments):
        return False
    for k, dimension in enumerate(instance.dimensions):
        drops, picks = (
            [0 if loads is None else loads[node].flat[k] for node in trip]
            for loads in (instance.demand, instance.pickup)
        )
        for done in range(len(trip) + 1):
            aboard = sum(drops[done:]) + sum(picks[:done])
            for origin, destination, load in shipments:
                if origin in names[:done] and destination in names[done:]:
                    aboard += amount(load, dimension)
            if aboard > amount(vehicle.capacity, dimension) + TOLERANCE:
                return False
    return True


def depots_for_reloads(instance, vehicle):
    named = [instance.ids.index(name) for name in vehicle.reload_depots or ()]
    return named or [oracle.ends(instance, vehicle)[0]]


def may_drive(instance, vehicle, day):
    """By all but its distance and its times."""
    trips = trips_of(instance, day)
    most_reloads = math.inf if vehicle.max_reloads is None else vehicle.max_reloads
    stops = [node for trip in trips for node in trip]
    names = [instance.ids[node] for node in stops]
    first = [name for name in vehicle.first_stops if name in names]
    return (
        names[: len(first)] == first
        and not set(names[len(trips[0]) :]) & set(vehicle.preloaded)
        and len(trips) - 1 <= most_reloads
        and set(day) - set(stops) <= set(depots_for_reloads(instance, vehicle))
        and (vehicle.max_stops is None or len(stops) <= vehicle.max_stops)
        and all(oracle.may_serve(instance, vehicle, node) for node in stops)
        and all(may_make(instance, vehicle, trip) for trip in trips)
    )


def release_of(instance, trip):
    return 0 if instance.release is None else max(instance.release[trip])


class InTraffic(NamedTuple):
    free_time: float
    periods: list  # each one's end and factor


def periods_of(instance, here, there):
    traffic = instance.traffic
    factors = traffic["factors"]
    if "road_class" in traffic:
        factors = factors[traffic["road_class"][here, there]]
    return list(zip([*traffic["from"][1:], math.inf], factors, strict=True))


def driven(clock, left, periods, until=math.inf):
    """Drive until the road ends or the given time. The clock then, and what is left of the road."""
    for ends, factor in periods:
        step = min(left * factor, max(min(ends, until) - clock, 0))
        clock, left = clock + step, left - step / factor
    return clock, left


def end_in_traffic(legs, windows, breaks, departure, slack):
    """As `end_after`."""
    clock = departure
    for number, (((left, periods), _, work), (opens, closes)) in enumerate(
        zip(legs, windows, strict=True)
    ):
        for (begins, must_begin), lasts in (rest for leg, rest in breaks if leg == number):
            clock, left = driven(clock, left, periods, begins)
            clock = max(clock, begins)
            if clock > must_begin + slack:
                return math.inf
            clock += lasts
        clock = max(driven(clock, left, periods)[0], opens)
        if clock > closes + slack:
            return math.inf
        clock += work
    is_late = any(clock > rest.window[1] + slack for leg, rest in breaks if leg == len(legs))
    return math.inf if is_late else clock


def shortest_between(end_of, first, last, least):
    """The least of `least` and the durations of these departures, by cutting the range up."""
    ranges = [(first, end_of(first), last, end_of(last))]
    while ranges:
        low, low_end, high, high_end = ranges.pop()
        least = min(least, low_end - low, high_end - high)
        if low_end - high < least - 1e-6:  # as a later departure never ends sooner
            cuts = [low + share * (high - low) for share in (0.03, 0.41, 0.97)]
            ends = list(map(end_of, cuts))
            slope = (high_end - low_end) / (high - low)
            off = [
                abs(end - low_end - slope * (cut - low))
                for cut, end in zip(cuts, ends, strict=True)
            ]
            if max(off) > 1e-9 or high - low > 16:
                ranges += [(low, low_end, cuts[1], ends[1]), (cuts[1], ends[1], high, high_end)]
    return least


def legs_of(instance, vehicle, day, alpha, arithmetic):
    """For each leg: its times, the windows at its end, and the work there."""
    first, last = oracle.ends(instance, vehicle)
    later_trips = iter(trips_of(instance, day)[1:])
    legs = []
    for position, (here, there) in enumerate(pairwise([first, *day, last])):
        road = [0] * 3 if there is None else instance.travel_time[here, there].tolist()
        times = [time / vehicle.speed_factor for time in road]
        if arithmetic == "exact":
            times = [quantile(times, alpha)] * 3
        if instance.traffic:
            times = InTraffic(times[0], periods_of(instance, here, there or 0))
        if position == len(day):
            closes = math.inf if last is None else instance.window[last, 1]
            legs.append((times, [(0, min(vehicle.window[1], closes))], 0))
        elif there < instance.depots:
            opens, closes = instance.window[there]
            opens = max(opens, release_of(instance, next(later_trips)))
            legs.append((times, [(opens, closes)], vehicle.loading))
        else:
            windows = [window for (window,) in oracle.window_choices(instance, [there])]
            legs.append((times, windows, instance.service[there]))
    return legs


def end_after(legs, windows, breaks, alpha, departure, slack):
    """The quantile of the end, or infinity if anything is late. `breaks` has each one's leg."""
    clock = [departure] * 3
    for number, ((times, _, work), (opens, closes)) in enumerate(zip(legs, windows, strict=True)):
        arrival = [now + time for now, time in zip(clock, times, strict=True)]
        for (begins, must_begin), lasts in (rest for leg, rest in breaks if leg == number):
            clock = [max(now, begins) for now in clock]
            if quantile(clock, alpha) > must_begin + slack:
                return math.inf
            clock = [now + lasts for now in clock]
            arrival = [max(time, begins) + lasts for time in arrival]
        start = [max(time, opens) for time in arrival]
        if quantile(start, alpha) > closes + slack:
            return math.inf
        clock = [time + work for time in start]
    end = quantile(clock, alpha)
    is_late = any(end > rest.window[1] + slack for leg, rest in breaks if leg == len(legs))
    return math.inf if is_late else end


def least_duration(instance, vehicle, day, alpha, arithmetic):
    """Over all windows and places of breaks, each with its latest departure, found by bisection."""
    legs = legs_of(instance, vehicle, day, alpha, arithmetic)
    depot_opens = instance.window[oracle.ends(instance, vehicle)[0], 0]
    ready = max(vehicle.window[0], depot_opens, release_of(instance, trips_of(instance, day)[0]))
    places = combinations_with_replacement(range(-1, len(legs) + 1), len(vehicle.breaks))
    least = math.inf
    for place, windows in product(places, product(*(offered for _, offered, _ in legs))):
        breaks = list(zip(place, vehicle.breaks, strict=True))
        rested = [rest.window[0] + rest.duration for leg, rest in breaks if leg < 0]
        holds = max([ready, *rested]) + vehicle.loading
        ends = partial(end_after, legs, windows, breaks, alpha)
        if instance.traffic:
            ends = partial(end_in_traffic, legs, windows, breaks)
        first = holds
        if ends(holds, TOLERANCE) == math.inf:
            continue
        if not vehicle.time_cost and vehicle.max_duration == math.inf:
            return 0.0
        fails = holds + 1024
        if ends(fails, 0) < math.inf:  # nothing closes
            holds = fails
        while fails - holds > 1e-7:
            middle = (holds + fails) / 2
            holds, fails = (middle, fails) if ends(middle, 0) < math.inf else (holds, middle)
        least = min(least, ends(holds, TOLERANCE) - holds)
        if instance.traffic:
            least = shortest_between(partial(ends, slack=TOLERANCE), first, holds, least)
    return least + vehicle.loading


def distance_of(instance, vehicle, day):
    path = [node for node in oracle.ends(instance, vehicle) if node is not None]
    path[1:1] = day
    return sum(instance.distance[here, there] for here, there in pairwise(path))


def day_cost(instance, vehicle, day, alpha, arithmetic, bound=math.inf):
    """Infinite unless the vehicle can drive the day. It may be so too if it is `bound` or more."""
    distance = distance_of(instance, vehicle, day)
    if distance == math.inf or distance > vehicle.max_distance + TOLERANCE:
        return math.inf
    driving = vehicle.fixed_cost + vehicle.distance_cost * distance
    if driving >= bound or not may_drive(instance, vehicle, day):
        return math.inf
    lasts = least_duration(instance, vehicle, day, alpha, arithmetic)
    if lasts == math.inf or lasts > vehicle.max_duration + TOLERANCE:
        return math.inf
    return driving + vehicle.time_cost * lasts


def days_through(instance, vehicle, order):
    """Each way to put reloads between the customers."""
    gaps = [[], *([depot] for depot in depots_for_reloads(instance, vehicle))]
    for reloads in product(gaps[: 1 if vehicle.max_reloads == 0 else None], repeat=len(order) - 1):
        yield [
            node for gap, stop in zip([[], *reloads], order, strict=True) for node in (*gap, stop)
        ]


def optimum(instance, alpha, arithmetic):
    """The fewest customers unserved, and the least cost of serving the others."""
    return oracle.optimum(instance, best_days(instance, alpha, arithmetic))


def best_days(instance, alpha, arithmetic):
    """For each type of vehicle, the least cost of serving each set of customers."""
    customers = range(instance.depots, len(instance.ids))
    tables = [{} for _ in instance.vehicles]
    for table, vehicle in zip(tables, instance.vehicles, strict=True):
        for size in range(1, len(customers) + 1 if vehicle.count else 0):
            for order in permutations(customers, size):
                served = frozenset(order)
                for day in days_through(instance, vehicle, order):
                    best = table.get(served, math.inf)
                    cost = day_cost(instance, vehicle, day, alpha, arithmetic, best)
                    if cost < best:
                        table[served] = cost
    return tables


def day_of(route):
    return [each.node for each in route.activities if each.kind in ("stop", "reload")]


def assert_holds(plan):
    """Each of the plan's routes can be driven, at the cost that it states."""
    instance = plan.instance
    fleet = {vehicle.id: vehicle for vehicle in instance.vehicles}
    for route in plan.routes:
        cost = day_cost(instance, fleet[route.vehicle], day_of(route), plan.alpha, plan.arithmetic)
        assert math.isclose(cost, route.cost, abs_tol=1e-4)
    for name, vehicle in fleet.items():
        assert sum(route.vehicle == name for route in plan.routes) <= vehicle.count
    assert not plan.violations
