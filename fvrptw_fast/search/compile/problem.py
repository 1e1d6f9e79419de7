"""Compiles an Instance, at one alpha, into the Problem that the kernels read."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from fvrptw_fast.kernels import preparation as kernels
from fvrptw_fast.kernels.candidates import CLOSING_WEIGHT
from fvrptw_fast.kernels.lane import SCREEN_WIDTH
from fvrptw_fast.kernels.problem import (
    ARC,
    DEPOT,
    LIST_LENGTH,
    NEIGHBOUR,
    NEVER,
    SITE,
    TRAFFIC_ARC,
    Array,
    Problem,
)
from fvrptw_fast.kernels.travel import StoredTimes
from fvrptw_fast.model.arrays import Floats, Integers, row_blocks, upper_tiles
from fvrptw_fast.model.features import features_of, has_workday
from fvrptw_fast.model.fuzzy import ChanceConstraint, quantile_weights
from fvrptw_fast.model.instance import Instance, times_of, traffic_of
from fvrptw_fast.model.limits import TOLERANCE
from fvrptw_fast.model.lookups import customers_of, demands_of
from fvrptw_fast.model.route import Itinerary, nodes_in
from fvrptw_fast.model.travel import CRISP, as_stored
from fvrptw_fast.search.compile.fleet import grouped_fleet
from fvrptw_fast.search.compile.homes import with_homes
from fvrptw_fast.search.compile.rules import with_rules
from fvrptw_fast.search.compile.terms import by_vehicle, relaxed, with_terms
from fvrptw_fast.search.compile.tours import TourDecoder
from fvrptw_fast.search.compile.traffic import add_traffic, only_time_counts
from fvrptw_fast.search.compile.workday import with_workday
from fvrptw_fast.search.homes import NO_HOMES, Homes
from fvrptw_fast.search.overtime import TYPICAL_RATE

SAMPLED_ROWS = 64  # of the matrices, to learn what is typical
SMALLEST_GROUP = 24
TILE = 128
SAMPLED_NODES = 24
SHORTCUT = 2  # a road this many times as long as a way round makes a problem irregular
PAIRS_A_CALL = 1_100_000  # some hundredths of a second
LEAST_WEIGHT = 1e-100  # the limits divide by the weight


class CompiledProblem(NamedTuple):
    """A Problem, with what is needed to translate routes to and from its tours."""

    problem: Problem
    decoder: TourDecoder
    site_of: Integers  # the site of each node
    homes: Homes
    kind_of: dict[tuple[int, int], int]  # by the instance's vehicle, and its home or NEW

    def tour(self, itineraries: Sequence[Itinerary]) -> list[int]:
        """Return the tour that stands for the itineraries."""
        site_of = self.site_of.tolist()
        items = [DEPOT]
        for itinerary, home in zip(itineraries, self.homes.of(itineraries), strict=True):
            items += [site_of[node] for node in nodes_in(itinerary.activities)]
            items.append(len(self.problem.sites) + self.kind_of[itinerary.vehicle, home])
        return items


def compile_problem(
    instance: Instance,
    chance: ChanceConstraint,
    *,
    unservable: Collection[int] = (),
    with_neighbours: bool = True,
    vehicle_price: float = 0.0,
    homes: Homes = NO_HOMES,
    balancing: bool = False,
    checkpoint: Callable[[], None] = lambda: None,
) -> CompiledProblem:
    """Return the kernels' form of the instance.

    `with_neighbours` prepares it for `vnd` and `ruin`, and otherwise for `paper`. `checkpoint` is
    called every so often, and may raise to give up. For `balancing`, each vehicle must pay 1 for
    each unit of its time, and nothing else.
    """
    given = instance
    instance, is_exact = relaxed(given)
    stored = StoredTimes(*as_stored(times_of(instance)))
    is_crisp = stored.times.shape[2] == 1 and stored.factors == CRISP
    lower, weight = (0, 1.0) if is_crisp else quantile_weights(chance.alpha)
    blend = weight if chance.arithmetic == "exact" else 0.0
    customers = np.array(customers_of(instance), np.int64)
    if with_neighbours:
        customers = _near_ones_together(instance.distance, customers)
    is_open = not all(vehicle.returns for vehicle in instance.vehicles)
    ends = list(range(instance.depots))
    if is_open:
        ends.append(DEPOT)  # any node can stand in for the end of an open route
    nodes = np.concatenate([ends, customers])
    size = len(nodes)
    site_of = np.arange(len(instance.ids))
    site_of[customers] = np.arange(len(ends), size)
    has_rules = bool(features_of(instance) or homes.routes or not is_exact)
    fleet = grouped_fleet(
        instance, homes, has_rules=has_rules, terms=() if is_exact else by_vehicle(given)
    )
    traffic = traffic_of(instance)
    times_as_lengths = bool(traffic) and only_time_counts(instance)
    pace = 1.0 if times_as_lengths else _pace(instance)
    problem = Problem(
        arcs=np.empty((size, size), TRAFFIC_ARC if traffic else ARC),
        sites=_sites(instance, nodes, [*ends, *unservable], pace),
        kinds=fleet.kinds,
        neighbours=np.zeros((size if with_neighbours else 0, 3, LIST_LENGTH), NEIGHBOUR),
        distance=instance.distance,
        lengths=np.empty((0, size, size), np.float32),
        weight=1.0 if blend else max(weight, LEAST_WEIGHT),
        pace=pace,
        typical_demand=float(demands_of(instance)[:, 0].sum()) / max(len(customers), 1),
        least_time=0.0,
        irregular=_has_shortcuts(instance),
    )
    # Where no time can matter, a change need not push new times down the rest of its route.
    timed = not with_neighbours or _time_matters(instance)
    if not timed:
        problem.sites["opens"] = problem.sites["service"] = 0
    components = kernels.Components(lower, blend, timed)
    scores = np.full(problem.neighbours.shape, np.inf)
    cutoffs = np.full((3, size), np.inf)
    slowness = 1 / max(vehicle.speed_factor for vehicle in instance.vehicles)
    rows = max(1, PAIRS_A_CALL // size)
    for first in range(0, size, rows):
        checkpoint()
        last = min(first + rows, size)
        kernels.fill_arcs(problem, site_of, stored, components, first, last)
        if traffic:
            arcs = problem.arcs[first:last]
            add_traffic(arcs, traffic, nodes[first:last], nodes, times_as_lengths=times_as_lengths)
        if with_neighbours:
            kernels.list_neighbours(problem, scores, cutoffs, slowness, first, last)
    if has_rules:
        problem = with_rules(problem, instance, chance, fleet, len(ends), checkpoint)
        if homes.routes:
            problem = with_homes(problem, instance, fleet, homes, site_of)
    elif _note_ways_home(problem):
        problem = problem._replace(irregular=True)
    if instance.shipments or not with_neighbours:
        symmetric = not (is_open or times_as_lengths) and _is_symmetric(instance.distance)
        problem = _with_lengths(problem, symmetric, checkpoint)
    if has_workday(instance) or not is_exact:
        problem = with_workday(problem, instance, fleet)
    if given.terms and not is_exact:
        problem = with_terms(problem, given, given.terms, chance, fleet)
    if balancing:
        reach = problem.rules.reach / TYPICAL_RATE
        problem = problem._replace(rules=problem.rules._replace(balancing=True, reach=reach))
    problem.kinds["fixed_cost"] += vehicle_price
    if problem.rules and vehicle_price:
        problem.rules.pairs["alone"] += vehicle_price
        problem.sites["least_alone"] = problem.rules.pairs["alone"].min(axis=1, initial=np.inf)
    decoder = TourDecoder(nodes.tolist(), fleet.vehicles, fleet.counts, instance.depots)
    kind_of = {
        (vehicle, duty.home): kind
        for kind, (duty, _) in enumerate(fleet.traits)
        for vehicle in fleet.vehicles[kind]
    }
    return CompiledProblem(problem, decoder, site_of, homes, kind_of)


def _time_matters(instance: Instance) -> bool:
    """Return whether anything closes, or any duration is limited or paid for."""
    limits = (min(v.window[1], v.max_duration) < np.inf or v.time_cost for v in instance.vehicles)
    has_breaks = any(vehicle.breaks for vehicle in instance.vehicles)
    return bool((instance.window[:, 1] < np.inf).any() or any(limits) or has_breaks)


def _near_ones_together(distance: Floats, nodes: Integers) -> Integers:
    """Order the nodes by halving them again and again, each time across the longest extent."""
    if len(nodes) <= SMALLEST_GROUP:
        return nodes

    def distances_from(node: int) -> Floats:
        row: Floats = distance[node, nodes]
        return row.clip(0, float(row[row < np.inf].max()))

    from_one_end = distances_from(nodes[distances_from(nodes[0]).argmax()])
    side = distances_from(nodes[from_one_end.argmax()]) - from_one_end
    halves = np.array_split(nodes[np.argsort(side, kind="stable")], 2)
    return np.concatenate([_near_ones_together(distance, half) for half in halves])


def _with_lengths(problem: Problem, symmetric: bool, checkpoint: Callable[[], None]) -> Problem:
    """Return the problem with the arrays that screen `paper`'s moves and shipments' places."""
    size = len(problem.arcs)
    lengths = np.zeros((1 if symmetric else 2, size, size + SCREEN_WIDTH), np.float32)
    least_time = NEVER
    for rows in row_blocks(len(problem.arcs)):
        checkpoint()
        arcs = problem.arcs[rows]
        lengths[-1, :, rows] = arcs["distance"].T
        lengths[0, rows, :size] = arcs["distance"]
        times = arcs["x"] + problem.weight * (arcs["y"] - arcs["x"])
        paces = times / np.maximum(arcs["distance"], 1e-30)
        least_time = paces.min(initial=least_time, where=arcs["distance"] > 0)
    return problem._replace(lengths=lengths, least_time=float(least_time))


def _is_symmetric(matrix: Floats) -> bool:
    pairs = upper_tiles(len(matrix), TILE)
    return all(
        np.array_equal(matrix[rows, columns], matrix[columns, rows].T) for rows, columns in pairs
    )


def _pace(instance: Instance) -> float:
    """Return the typical distance for each unit of time.

    Only the shorter roads count, so that huge stand-ins for closed ones do not.
    """
    rows = slice(None, None, max(1, len(instance.ids) // SAMPLED_ROWS))
    lengths = instance.distance[rows].ravel()
    times = times_of(instance)[rows, :, 1].ravel()
    if traffic := traffic_of(instance):
        times = times * np.ravel(traffic.least_factor(traffic.class_of(rows, slice(None))))
    usable = (lengths > 0) & (times > 0) & (times < np.inf)
    if not usable.any():
        return 1.0
    lengths = lengths[usable]
    times = times[usable]
    ordinary = (lengths < 1e4 * np.quantile(lengths, 0.02)) & (
        times < 1e4 * np.quantile(times, 0.02)
    )
    return float(np.median(lengths[ordinary] / times[ordinary])) if ordinary.any() else 1.0


def _sites(instance: Instance, order: Array, unservable: Collection[int], pace: float) -> Array:
    opens, closes = instance.window[order].T
    # A window that closes long after the last one has opened is no more urgent than an open one.
    horizon = np.median(closes[closes < np.inf]) * 3 if (closes < np.inf).any() else 0.0
    sites = np.zeros(len(order), SITE)
    sites["node"] = order
    sites["opens"] = opens
    sites["due"] = np.minimum(closes, NEVER) + TOLERANCE
    sites["service"] = instance.service[order]
    sites["demand"] = demands_of(instance)[order, 0]
    latest = closes[closes <= horizon].max(initial=opens.max())
    sites["urgency"] = CLOSING_WEIGHT * pace * np.minimum(closes, latest)
    sites["servable"] = ~np.isin(order, list(unservable))
    return sites


def _note_ways_home(problem: Problem) -> bool:
    """Fill in each site's road to the depot. Return whether any site cannot be served alone."""
    sites = problem.sites
    weight = problem.weight
    out = problem.arcs[DEPOT]
    home = problem.arcs[:, DEPOT]
    sites["home_x"], sites["home_y"] = home["x"], home["y"]
    sites["round_trip"] = out["distance"].astype(np.float64) + home["distance"]
    way_out, way_home = (arcs["x"] + weight * (arcs["y"] - arcs["x"]) for arcs in (out, home))
    departs = problem.kinds["departs"].min(initial=NEVER)
    due = problem.kinds["due"].max(initial=0)
    direct = np.maximum(departs + way_out, sites["opens"])
    late = direct > sites["due"]
    start = np.where(late, np.maximum(departs, sites["opens"]), direct)
    sites["dead_end"] = start + sites["service"] + way_home > due
    return bool(((late | sites["dead_end"]) & sites["servable"])[1:].any())


def _has_shortcuts(instance: Instance) -> bool:
    """Return whether, in a sample of nodes, a road is closed or far longer than a way round."""
    nodes = slice(None, None, 1 + len(instance.ids) // SAMPLED_NODES)
    return any(
        np.isinf(matrix).any()
        or (matrix > SHORTCUT * (matrix[:, :, None] + matrix).min(axis=1)).any()
        for matrix in (instance.distance[nodes, nodes], times_of(instance)[nodes, nodes, 1])
    )
