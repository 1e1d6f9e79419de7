"""An instance at one alpha, as the kernels read it.

At one alpha only two components of a triangle matter, called x and y throughout. Under exact
arithmetic, or with crisp times, both hold the same number. Nodes are renumbered into *sites*
so that near ones lie near in memory; site 0 is the depot.

A problem with `rules` gets the general build of the kernels, and the larger records below. Its
first sites are the depots and, if routes may be open, one more that every site reaches at no cost.
One with breaks, reloads, releases, shipments, speeds or pins gets the day build, and the largest
records. One with traffic gets the traffic build, which is the day build with a class for each arc.
"""

from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.model.limits import MAX_BREAKS, MAX_DIMENSIONS, MAX_WINDOWS

Record = Any  # one element of a structured array, whose fields Numba reads as attributes
Array = Any

DEPOT = 0
# Finite stand-ins keep infinity, and so NaN, out of the arithmetic.
NEVER = 1e100  # the deadline of a window that never closes
TIMELESS = 1e50  # a time before that deadline, to which adding any real one changes nothing
CLOSED = 1e150  # the time of a closed road, which misses even that deadline
FOR_EVER = 1e300  # the end of the last period of traffic, which even a closed road ends in
REQUIRED = 1e200  # the penalty of a customer who may not be skipped
# An absent stop counts as so many more if it is pinned, and for each point of its priority. That
# is more than there can be.
PINNED = 1 << 14
FARTHEST = 1e15  # the search takes any longer road to be this long

# A move must bring the cost of the legs it changes below this share of what they cost now, so
# that rounding cannot make a search go round in circles.
IMPROVEMENT = 1 - 1e-10

# 20 bytes. Single precision is enough to rank moves; every reported cost is summed from the
# instance's own distances. A closed road has distance 0, because its time rules it out.
ARC = np.dtype([("distance", "f4"), ("x", "f8"), ("y", "f8")])

SITE = np.dtype(
    [
        ("opens", "f8"),
        ("due", "f8"),  # when the window closes, plus the tolerance
        ("service", "f8"),
        ("demand", "f8"),
        ("urgency", "f8"),  # its part of the greedy value, which is lower the sooner it closes
        ("home_x", "f8"),  # the road to the depot, kept here as a column is slow to read
        ("home_y", "f8"),
        ("round_trip", "f8"),  # the distance from the depot and back
        ("node", "u4"),  # its number in the instance
        ("servable", "?"),  # false if it is proven that no plan can serve it
        ("dead_end", "?"),  # no vehicle gets home from it in time, unless by way of another
    ],
    align=True,
)

KIND = np.dtype(  # a kind of vehicle: all those that are alike to the search
    [
        ("capacity", "f8"),  # plus the tolerance
        ("fixed_cost", "f8"),
        ("departs", "f8"),
        ("due", "f8"),  # back at the depot, plus the tolerance
        ("count", "i8"),
        ("start", "i4"),  # sites
        ("end", "i4"),
    ],
    align=True,
)


def extended(record: np.dtype[np.void], *fields: Any) -> np.dtype[np.void]:
    """Return a record type with more fields after those of another."""
    return np.dtype([*((name, record[name]) for name in record.names or ()), *fields], align=True)


NO_HOME = -1
# `opens` and `due` span all its windows, and `demand` is that of the first dimension.
GENERAL_SITE = extended(
    SITE,
    ("window_count", "u2"),
    ("home", "i2"),  # the kind that it costs something to take it from, or NO_HOME
    ("penalty", "f8"),  # REQUIRED if it may not be skipped
    ("least_alone", "f8"),  # the least cost of serving it alone
)

GENERAL_KIND = extended(  # `capacity` is the first dimension's; each limit includes the tolerance
    KIND,
    ("distance_cost", "f8"),
    ("time_cost", "f8"),
    ("loading", "f8"),
    ("max_duration", "f8"),
    ("max_distance", "f8"),
    ("max_stops", "i8"),
    ("first_size", "i4"),  # the kinds from this one up to `end_size` are the sizes of one vehicle
    ("end_size", "i4"),
    ("headroom", "f8"),  # how much more the largest of those carries
    ("least_fixed_rise", "f8"),  # in each of the two costs, from this size to any larger one
    ("least_distance_rise", "f8"),
    ("capacities", "f8", (MAX_DIMENSIONS,)),
)
NO_PARTNER = 0
# The origin of a shipment stands for both ends: it has their penalties, and their cost alone.
DAY_SITE = extended(
    GENERAL_SITE,
    ("release", "f8"),
    ("least_trip", "f8"),  # a lower bound on the cost of one more trip that serves it alone
    ("partner", "u2"),  # the site at the other end of its shipment, or NO_PARTNER
    ("is_origin", "?"),
    ("is_destination", "?"),
    ("is_pinned", "?"),  # to one vehicle, itself or by the other end of its shipment
    ("is_preloaded", "?"),
    ("rank", "u2"),  # among its vehicle's first stops; any other site's is higher
    ("place", "u2"),  # these three are of the terms; see linked/rules/terms.py
    ("priority", "u1"),
    ("mild_weight", "f4"),  # what its priority makes it count while absences grow
)
DAY_KIND = extended(
    GENERAL_KIND,
    ("slowness", "f8"),  # the factor on each road's time
    ("max_trips", "i8"),
    ("first_reload", "i4"),  # its depots for reloads lie from this site up to `end_reload`
    ("end_reload", "i4"),
    ("break_count", "i8"),
    ("breaks", "f8", (MAX_BREAKS, 3)),  # opens, due and duration
)

# Its x and y are alike: the road's time at the quietest hour.
TRAFFIC_ARC = np.dtype([("distance", "f4"), ("road_class", "u4"), ("x", "f8"), ("y", "f8")])
PERIOD = np.dtype(
    [("begins", "f8"), ("ends", "f8"), ("factor", "f8"), ("pace", "f8")]  # that is 1 / factor
)

PAIR = np.dtype(  # of a site and a kind
    [("alone", "f4"), ("allowed", "?")],  # the cost of a route of its own; infinite if none holds
    align=True,
)


# The terms of a VROOM problem. model/terms.py says what each figure means.
OWN_ROAD = np.dtype([("time", "f4"), ("distance", "f4"), ("toll", "f4")])
OWN_WORK = np.dtype([("setup", "f8"), ("service", "f8")])
OWN_TERMS = np.dtype(  # of a kind
    [
        ("network", "i8"),
        ("crew", "i8"),
        ("factor_x", "f8"),  # from its network's times to its own
        ("factor_y", "f8"),
        ("driving_cost", "f8"),
        ("distance_cost", "f8"),
        ("work_cost", "f8"),
        ("max_driving", "f8"),  # in its network's time
        ("max_distance", "f8"),
        ("break_windows", "f8", (MAX_BREAKS, MAX_WINDOWS, 2)),  # opens and due; filled up with 0
        ("max_loads", "f8", (MAX_BREAKS, MAX_DIMENSIONS)),
        ("limits_loads", "?"),  # at any of its breaks
    ],
    align=True,
)


class TrafficTable(NamedTuple):
    """The periods of traffic, with an index that finds the one for a time without a search."""

    periods: Array  # PERIOD[class, period]
    slots: Array  # for each of many equal spans of time, a period that begins no later
    origin: float  # of the first span
    slots_a_unit: float  # of time


class Rules(NamedTuple):
    """What the builds with rules must obey. A rule that is off costs one test of its flag."""

    pairs: Array  # PAIR[site, kind]; a depot is allowed if the kind may reload there
    windows: Array  # [site, rank]: opens and due, both rising with the rank
    loads: Array  # [site, dimension]: demand and pickup; a shipment is a pickup, and then less one
    depots: int  # sites
    open_end: int  # the site at which open routes end, or -1
    dimensions: int  # 0 if one dimension without pickups is all there is
    restricted: bool  # some kinds may not serve some sites
    timed: bool  # a route's duration is limited or costs money
    deadlines: bool  # the time of day matters; if not, no route ever has to wait
    resizable: bool  # some kinds differ only in capacity and cost
    optional: bool  # some sites may be skipped
    per_route: bool  # a change to a route calls for a pass over it
    reach: float  # the most distance that one unit of cost pays for, with the time that it takes
    least_time_cost: float
    change_cost: float  # for each site that another kind than its home serves
    balancing: bool  # plans rank by their longest duration; see rules/overtime.py
    several_windows: bool
    looseness: float  # by which a visit's `limit_y` may be too high; see rules/windows.py
    confirmed: bool  # the tests in constant time are only screens, so the exact pass must follow
    reloads: bool
    releases: bool
    shipments: bool
    pins: bool
    shortcuts: bool  # a way by a stop may be quicker than the direct road
    # The traffic build has a TrafficTable's members here, as a `prange` loop takes no nested tuple.
    periods: Array = np.empty((0, 0), PERIOD)
    slots: Array = np.empty(0, np.uint16)
    origin: float = 0.0
    slots_a_unit: float = 0.0
    has_terms: bool = False
    terms: Array = np.empty(0, OWN_TERMS)  # [kind]
    own_roads: Array = np.empty((0, 0, 0), OWN_ROAD)  # [network, place, place]
    own_work: Array = np.empty((0, 0), OWN_WORK)  # [crew, site]


# The lists in `Problem.neighbours[site]`, nearest first and filled up with DEPOT.
BEFORE = 0  # customers that can come just before it
AFTER = 1  # customers that can come just after it
AROUND = 2  # customers near it, whatever their windows
LIST_LENGTH = 64
NEIGHBOUR = np.dtype([("site", "u4"), ("distance", "f4")], align=True)


class Problem(NamedTuple):
    """Everything that the search reads of an instance. No kernel changes it."""

    arcs: Array  # ARC[site, site], or TRAFFIC_ARC
    sites: Array  # SITE[site]
    kinds: Array  # KIND[kind]
    neighbours: Array  # NEIGHBOUR[site, list, rank]
    distance: Array  # the instance's own matrix, by node
    lengths: Array  # for screens: the arcs' distances, and their transpose if it differs
    weight: float  # of y in the alpha-quantile
    pace: float  # distance per unit of time on a typical road
    typical_demand: float
    least_time: float  # for screens: no road takes less for each unit of its distance
    # Whether there are closed roads, big shortcuts, or customers that no vehicle can serve alone.
    irregular: bool
    rules: Any = None  # Rules, for the general build


def is_balancing(problem: Problem) -> bool:
    """Return whether plans rank by their longest duration, in place of their cost."""
    return bool(problem.rules and problem.rules.balancing)


def has_terms(problem: Problem) -> bool:
    """Return whether the exact pass keeps the terms of a VROOM problem."""
    return bool(problem.rules and problem.rules.has_terms)


def weight_of_absent(problem: Problem, sites: Array) -> int:
    """Return how much it counts that these sites are absent, as a tour's `missing` does."""
    if not has_terms(problem):
        return len(sites)
    return len(sites) + PINNED * int(problem.sites["priority"][sites].sum())


def required_sites(problem: Problem) -> Array:
    """Return the customers that can be served, and may not be skipped."""
    required = problem.sites["servable"]
    if problem.rules:
        required = required & (problem.sites["penalty"] == REQUIRED)
    return np.flatnonzero(required)
