"""The day build's screens, exact pass and steps against brute force."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement

import day_oracle
import numba
import numpy as np
import pytest
from builders import WORKDAY, chance_of, shipments_only, with_workday
from searching import annealed, quoted

import fvrptw_fast as fv
from fvrptw_fast.kernels.linked.openings import detour_of_trip
from fvrptw_fast.kernels.linked.pair_places import cheapest_in_trip
from fvrptw_fast.kernels.linked.rules.accounts import confirmed_price, may_take
from fvrptw_fast.kernels.linked.rules.exact import NO_RELOAD, Insertion
from fvrptw_fast.kernels.linked.visits import NOWHERE, head_of
from fvrptw_fast.search.engine import Solution

CASES = [*([name] for name in WORKDAY), ["reloads", "releases"], ["breaks", "time_cost"], None]
TRIES = 3  # the scan for a shipment overlooks a place now and then


class Day:
    """One vehicle of a lane's plan: its visits, and what the oracle makes of them."""

    def __init__(self, instance, prepared, plan, first, seed):
        self.instance = instance
        self.chance = chance_of(seed)
        kind = plan["routes"][first]["kind"]
        self.vehicle = instance.vehicles[prepared.decoder.vehicles[kind][0]]
        self.node_of = prepared.problem.sites["node"].tolist()
        self.trips = {}
        trip = first
        while trip:
            visits = self.trips[trip] = [head_of(trip)]
            for _ in range(plan["routes"][trip]["size"]):
                visits.append(int(plan["visits"][visits[-1]]["next"]))
            trip = int(plan["routes"][trip]["next_trip"])
        self.visits = [visit for visits in self.trips.values() for visit in visits]
        self.sites = plan["visits"]["site"][self.visits].tolist()
        self.cost = self.cost_with()

    def cost_with(self, *additions):
        """Each addition is a visit, and the sites that come after it."""
        sites = []
        for visit, site in zip(self.visits, self.sites, strict=True):
            sites += [site, *(new for place, *more in additions if place == visit for new in more)]
        day = [self.node_of[site] for site in sites[1:]]
        return day_oracle.day_cost(self.instance, self.vehicle, day, *self.chance)


def days_and_strangers(instance, seed):
    """Each day of a searched plan, with each customer that it lacks and that one's partner."""
    prepared, lane = annealed(instance, seed)
    routes = lane["plan"]["routes"][: lane["plan"]["route_count"]]
    sites = prepared.problem.sites
    for first in ((routes["size"] > 0) & (routes["previous_trip"] == 0)).nonzero()[0].tolist():
        day = Day(instance, prepared, lane["plan"], first, seed)
        for site in prepared.site_of[instance.depots :].tolist():
            if site not in day.sites and not sites["is_destination"][site]:
                yield prepared.problem, lane, day, site, int(sites["partner"][site])


@numba.njit
def quoted_pair(problem, lane, trip, origin):
    if not may_take(problem, lane.plan.routes[trip], origin, math.inf):
        return math.inf
    nowhere = Insertion(origin, NOWHERE, NOWHERE, NO_RELOAD)
    return cheapest_in_trip(problem, lane, trip, nowhere, math.inf)[1]


@numba.njit
def quoted_trip(problem, plan, insertion, distance_cost):
    detour = detour_of_trip(problem, plan, insertion)
    if detour == math.inf:
        return detour
    return confirmed_price(problem, plan, insertion, distance_cost * detour)


def instances(features):
    return ((with_workday(seed, 10, features), seed) for seed in range(12 if features else 50))


@pytest.mark.parametrize("features", CASES, ids=str)
def test_no_screen_rules_out_a_place_and_each_price_is_true(features):
    feasible = 0
    for instance, seed in instances(features):
        for problem, lane, day, site, partner in days_and_strangers(instance, seed):
            for place in () if partner or problem.rules.resizable else day.visits:
                truth = day.cost_with((place, site)) - day.cost
                assert quoted(problem, lane["plan"], place, site) == pytest.approx(truth, abs=1e-3)
                feasible += truth < math.inf
    assert feasible > 10


def on_short_trips(instance):
    van = fv.Vehicle(15, count=4, max_reloads=2, speed_factor=1.2)
    return replace(instance, vehicles=[van], release=np.minimum(instance.window[:, 0], 40))


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: shipments_only(seed, 24),
        lambda seed: on_short_trips(shipments_only(seed, 24)),
        lambda seed: with_workday(seed, 10, ["shipments"]),
        lambda seed: with_workday(seed, 10, ["shipments", "breaks"]),
        lambda seed: with_workday(seed, 10, ["shipments", "windows", "time_cost"]),
    ],
)
def test_a_shipment_gets_the_cheapest_of_all_pairs_of_places(make):
    feasible = 0
    for seed in range(12):
        instance = make(seed)
        for problem, lane, day, origin, partner in days_and_strangers(instance, seed):
            for trip, visits in day.trips.items() if partner else ():
                pairs = combinations_with_replacement(visits, 2)
                truth = min(day.cost_with((one, origin), (two, partner)) for one, two in pairs)
                quote = min(quoted_pair(problem, lane, trip, origin) for _ in range(TRIES))
                assert quote == pytest.approx(truth - day.cost, abs=1e-3)
                feasible += truth < math.inf
    assert feasible > 3


def test_the_destination_may_win_back_the_time_that_the_origin_takes():
    times = np.full((5, 5), 5.0)
    times[1, 2] = 50
    instance = fv.Instance(
        distance=np.ones((5, 5)),
        travel_time=times,
        window=[(0, 999), (0, 10), (50, 55), (0, 5), (0, 40)],
        penalty=[None, None, None, 0, 0],
        shipments=[(3, 4, 1)],
        vehicles=[fv.Vehicle(1, fixed_cost=1)],
    )
    ((problem, lane, day, origin, _),) = days_and_strangers(instance, 0)
    (trip,) = day.trips
    assert min(quoted_pair(problem, lane, trip, origin) for _ in range(TRIES)) == 2


@pytest.mark.parametrize(
    "more", [[], ["releases"], ["breaks", "time_cost"], ["shipments"]], ids=str
)
def test_a_trip_of_its_own_is_priced_truly(more):
    feasible = 0
    for instance, seed in instances(["reloads", "speeds", *more]):
        for problem, lane, day, site, partner in days_and_strangers(instance, seed):
            stops = [site, partner] if partner else [site]
            is_full = len(day.trips) > (day.vehicle.max_reloads or math.inf)
            additions = [(head_of(trip), *stops, 0) for trip in day.trips]
            for addition in [] if is_full else [*additions, (day.visits[-1], 0, *stops)]:
                if problem.sites["demand"][site] <= day.vehicle.capacity:
                    insertion = Insertion(site, addition[0], addition[0], 0)
                    quote = quoted_trip(problem, lane["plan"], insertion, 1.0)
                    assert quote == pytest.approx(day.cost_with(addition) - day.cost, abs=1e-3)
                    feasible += quote < math.inf
    assert feasible > 3


@pytest.mark.parametrize("features", CASES, ids=str)
def test_steps_keep_every_rule_and_the_true_cost(features):
    for seed in range(10 if features else 80):
        instance = with_workday(seed, 20, features)
        prepared, lane = annealed(instance, seed)
        tour = Solution.of(lane["tour"], 0)
        left = set(range(instance.depots, len(instance.ids)))
        driving = 0
        for vehicle, activities in prepared.decoder.itineraries(tour.items):
            day = [activity.node for activity in activities]
            left -= set(day)
            vehicle = instance.vehicles[vehicle]
            driving += day_oracle.day_cost(instance, vehicle, day, *chance_of(seed))
        assert driving < math.inf
        if instance.penalty is None:
            assert tour.missing == len(left)
            assert tour.cost == pytest.approx(driving, abs=1e-3)
            assert lane["plan"]["cost"] == pytest.approx(driving, abs=1e-2)
