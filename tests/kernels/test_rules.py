"""The general build's rules against the judge."""

import math
from dataclasses import replace

import numpy as np
import pytest
from builders import FEATURES, chance_of, with_features
from searching import annealed, quoted

import fvrptw_fast as fv
from fvrptw_fast.evaluation.constraints import faults_of
from fvrptw_fast.evaluation.departure import best_schedule
from fvrptw_fast.kernels.linked.rules import loads
from fvrptw_fast.kernels.linked.visits import head_of
from fvrptw_fast.model.route import stops_at
from fvrptw_fast.search.engine import Solution

CASES = [
    *([name] for name in FEATURES),
    ["windows", "time_cost"],
    ["windows", "max_duration"],
    None,
]


def cost_of(instance, vehicle, customers, seed):
    route = best_schedule(instance, vehicle, stops_at(customers), chance_of(seed))
    return math.inf if faults_of(route) else route.cost


def routes_of(prepared, plan):
    """Each with its kind, and its visits from the head on."""
    for index in np.flatnonzero(plan["routes"]["size"][: plan["route_count"]]):
        visits = [head_of(index)]
        for _ in range(plan["routes"][index]["size"]):
            visits.append(int(plan["visits"][visits[-1]]["next"]))
        yield plan["routes"][index]["kind"], visits


@pytest.mark.parametrize("features", CASES, ids=str)
def test_an_insertion_is_priced_as_the_judge_would(features):
    agreed = {True: 0, False: 0}
    for seed in range(12 if features else 40):
        instance = with_features(seed, 14, features)
        lorry = replace(instance.vehicles[1], count=4)
        van = replace(instance.vehicles[0], count=2, loading=1)  # no other size of the lorry
        instance = replace(instance, vehicles=[van, lorry, replace(instance.vehicles[2], count=0)])
        prepared, lane = annealed(instance, seed)
        nodes = prepared.problem.sites["node"].tolist()
        for kind, visits in routes_of(prepared, lane["plan"]):
            vehicle = instance.vehicles[prepared.decoder.vehicles[kind][0]]
            route = [nodes[site] for site in visits[1:]]
            before = cost_of(instance, vehicle, route, seed)
            others = [s for s in prepared.site_of[instance.depots :].tolist() if s not in visits]
            for site in others[seed % 2 :: 2]:
                for position, place in enumerate(visits):
                    longer = [*route[:position], nodes[site], *route[position:]]
                    truth = cost_of(instance, vehicle, longer, seed) - before
                    quote = quoted(prepared.problem, lane["plan"], place, site)
                    assert quote == pytest.approx(truth, abs=1e-3)
                    agreed[truth < math.inf] += 1
    assert min(agreed.values()) > 20


@pytest.mark.parametrize("features", CASES, ids=str)
def test_steps_keep_every_rule_and_the_true_cost(features):
    for seed in range(10 if features else 60):
        instance = with_features(seed, 25, features)
        prepared, lane = annealed(instance, seed)
        tour = Solution.of(lane["tour"], 0)
        routes = [(i.vehicle, i.customers) for i in prepared.decoder.itineraries(tour.items)]
        driving = sum(cost_of(instance, instance.vehicles[v], route, seed) for v, route in routes)
        left = set(range(instance.depots, len(instance.ids))).difference(
            *(route for _, route in routes)
        )
        penalties = [math.inf if instance.penalty is None else instance.penalty[n] for n in left]
        assert tour.missing == penalties.count(math.inf)
        assert tour.cost == pytest.approx(
            driving + sum(p for p in penalties if p < math.inf), abs=1e-3
        )
        if instance.penalty is None:  # the start plus every step's change
            assert lane["plan"]["cost"] == pytest.approx(driving, abs=1e-2)


def test_load_segments_compose_in_any_grouping():
    random = np.random.default_rng(0)
    for _ in range(50):
        stops = [(d, p, max(d, p)) for d, p in random.integers(0, 9, (3, 2)).astype(float).tolist()]
        aboard = [sum(s[0] for s in stops[k:]) + sum(s[1] for s in stops[:k]) for k in range(4)]
        first, second, third = stops
        whole = loads.joined(loads.joined(first, second), third)
        assert whole == loads.joined(first, loads.joined(second, third))
        assert whole[2] == max(aboard)


def test_a_full_route_is_quoted_the_next_size():
    fleet = [fv.Vehicle(2, fixed_cost=10), fv.Vehicle(3, fixed_cost=15, distance_cost=2)]
    instance = fv.Instance(
        distance=1 - np.eye(4), demand=[0, 1, 1, 1], penalty=[None, None, None, 0], vehicles=fleet
    )
    prepared, lane = annealed(instance, 0)
    ((kind, visits),) = routes_of(prepared, lane["plan"])
    assert (kind, len(visits)) == (0, 3)
    assert quoted(prepared.problem, lane["plan"], visits[0], 3) == (15 + 2 * 4) - (10 + 3)


@pytest.mark.parametrize("seed", range(5))
def test_every_route_ends_a_step_on_its_cheapest_size(seed):
    capacities = range(40, 141, 5)  # so close that most removals call for a smaller vehicle
    sizes = [fv.Vehicle(c, count=99, fixed_cost=c / 10, distance_cost=2) for c in capacities]
    instance = replace(fv.generate(80, seed=seed), vehicles=sizes)
    prepared, lane = annealed(instance, seed)
    itineraries = prepared.decoder.itineraries(Solution.of(lane["tour"], 0).items)
    for itinerary in itineraries:
        load = instance.demand[list(itinerary.customers)].sum()
        assert itinerary.vehicle == np.searchsorted(capacities, load)
    assert len({vehicle for vehicle, _ in itineraries}) > 1
