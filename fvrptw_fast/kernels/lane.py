"""A lane: all that one thread needs to run a search, and to resume it in the next slice.

A lane is a single record, sized for the largest instance, with a record inside it for each phase
and method. Kernels therefore pass one pointer and allocate nothing, and the pages that a small
instance or another method never touches cost no memory.
"""

from typing import Any

import numpy as np

from fvrptw_fast.kernels.problem import DAY_KIND, TRAFFIC_ARC, Problem, extended
from fvrptw_fast.model.limits import (
    MAX_BREAKS,
    MAX_CUSTOMERS,
    MAX_DEPOTS,
    MAX_DIMENSIONS,
    MAX_VEHICLE_TYPES,
)

IDLE_MARKERS = 2  # unused vehicles of each kind that the swap search may bring into play
MAX_SITES = MAX_CUSTOMERS + MAX_DEPOTS + 1
MAX_ROUTES = MAX_CUSTOMERS + 2
MAX_ITEMS = 2 * MAX_SITES + IDLE_MARKERS * MAX_VEHICLE_TYPES
MAX_VISITS = MAX_SITES + 2 * MAX_ROUTES
MAX_POOL = 4 * MAX_SITES
MAX_LABELS = 64  # at one stop of the exact pass
CACHE_LINE = 64
SCREEN_WIDTH = 64  # sites or positions that a screen tests in one go: the bits of an integer
ROW_LENGTH = MAX_ITEMS + SCREEN_WIDTH


def _record(*fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields), align=True)


# The paper's single vector, in which kernels hand plans to each other and to Python: the depot,
# then each route's customers followed by a marker, `len(sites) + kind`, for its vehicle. In the day
# build, a depot among the customers is a reload.
TOUR = _record(
    ("cost", "f8"),
    ("missing", "i8"),  # servable customers that are in no route
    ("length", "i8"),
    ("items", "u2", (MAX_ITEMS,)),
)

# What the swap search knows of each position of the tour.
POSITION = _record(
    ("x", "f8"),  # when the vehicle sets out for this position
    ("y", "f8"),
    ("load", "f8"),  # of its route's customers before it
    ("room", "f8"),  # capacity to spare in a marker's route
    ("fixed_cost", "f8"),  # of a marker's vehicle
    ("leg", "f8"),  # the cost of getting here from the position before
    ("site", "u2"),  # DEPOT for a marker
    ("start", "u2"),  # the first position of its route
    ("end", "u2"),  # the position of the marker that closes its route
)

# A stop in a doubly linked route: a customer (at its site's number) or one of a route's two ends.
VISIT = _record(
    ("next", "u2"),
    ("previous", "u2"),
    ("route", "u2"),
    ("site", "u2"),
    ("leg", "f4"),  # the distance to the next stop
    ("leg_in", "f4"),  # the distance from the stop before
    ("x", "f8"),  # when the vehicle leaves
    ("y", "f8"),
    ("limit_z", "f8"),  # the rest of the route is on time if the arrival's quantile is within this
    ("limit_y", "f8"),  # and if the arrival's y is within this
    ("road_x", "f8"),  # the own time of the road to the next stop; see travel.py
    ("road_y", "f8"),
)
# In traffic a road's x and y are alike, which leaves room for its class in the same cache line.
TRAFFIC_VISIT = _record(*VISIT.descr[:-1], ("road_class", "i8"))

ROUTE = _record(
    ("room", "f8"),  # capacity to spare
    ("size", "u2"),  # customers; a route without any holds no vehicle
    ("kind", "u2"),
    ("logged", "u4"),
)

# Running totals from the start of a route to a visit.
TOTALS = _record(
    ("rank", "i8"),
    ("load", "f8"),
    ("forward", "f8"),  # distance
    ("backward", "f8"),  # distance, were each road driven the other way
)

# A route in the general build. See linked/rules/accounts.py.
GENERAL_ROUTE = extended(
    ROUTE,
    ("distance", "f8"),
    ("duration", "f8"),
    ("busy_x", "f8"),  # driving and serving
    ("busy_y", "f8"),
    ("change_costs", "f8"),  # of its customers whose home is another vehicle
    ("surcharge", "f8"),  # what it costs beyond its vehicle's fixed cost and its distance
    ("version", "i8"),  # no other state of any route has had this number
    ("settled", "?"),  # whether a pass has recomputed these figures since its last change
    ("broken", "?"),
    ("loads", "f8", (MAX_DIMENSIONS, 2)),  # its demands and its pickups
)
# In the day build a route is one trip. The first of a vehicle's trips holds the vehicle, and has
# the `duration` and busy time of its whole day. See linked/trips.py.
DAY_ROUTE = extended(
    GENERAL_ROUTE,
    ("release", "f8"),  # the last of its customers'
    ("previous_trip", "u2"),
    ("next_trip", "u2"),
    ("own_cost", "f8"),  # under terms, but for its vehicle's fixed cost
)
TRAFFIC_ROUTE = extended(DAY_ROUTE, ("departure", "f8"))  # with which its day has that duration

# For one visit and dimension: (demands, pickups, peak load) up to and with it, and after it.
LOAD_SUMMARY = _record(("before", "f8", (3,)), ("after", "f8", (3,)))

# One way to drive the first part of a day, in the exact pass.
LABEL = _record(
    ("x", "f8"),  # when the vehicle leaves the last stop, after the earliest departure
    ("y", "f8"),
    ("latest", "f8"),  # departure that keeps the day on time so far
    ("rested", "f8"),  # the length of the breaks on duty
    ("taken", "i8"),  # breaks, with those off duty
)
# The same in traffic. The rate is how fast the time rises with the departure.
MOVING_LABEL = _record(("time", "f8"), ("rate", "f8"))
SCHEDULED = _record(("arrives", "f8"), ("leaves", "f8"))  # a visit, after its route's `departure`
# What a place offers to the shipment that is being inserted. NEVER means that it is ruled out.
PROSPECT = _record(
    ("ending", "f8"),  # the detour to the destination after this visit
    ("least", "f8"),  # the least of those, from here on
    ("next_origin", "i8"),  # the first place for the origin from here on, or NOWHERE
)
# A candidate for the place of a shipment's origin, while the place of its destination is sought.
CARRIED = _record(
    ("x", "f8"),  # when the vehicle leaves `here`
    ("y", "f8"),
    ("detour", "f8"),  # so far
    ("place", "i4"),
    ("here", "i4"),  # a site
)
# The road to a site and the work there, as they are for one vehicle under its terms.
OWN_LEG = _record(
    ("x", "f8"),
    ("y", "f8"),
    ("work", "f8"),
    ("barred", "i8"),  # a bit for each break that may not be taken on that road
)


def _linked_plan(
    route: np.dtype[np.void], *more: Any, visit: np.dtype[np.void] = VISIT
) -> np.dtype[np.void]:
    """Return the record of a plan that can be changed in place, and changed back. See linked/."""
    return _record(
        ("visits", visit, (MAX_VISITS,)),
        ("kept_visits", visit, (MAX_VISITS,)),  # as at the last commit
        ("routes", route, (MAX_ROUTES,)),
        ("kept_routes", route, (MAX_ROUTES,)),
        ("cost", "f8"),  # at the last commit
        ("change", "f8"),  # in cost since then
        ("route_count", "i8"),  # routes that have ever been in use lie below this number
        ("vehicles_used", "i8"),
        ("visits_logged", "i8"),
        ("routes_logged", "i8"),
        ("pool_size", "i8"),
        ("absent_count", "i8"),
        ("spare", "i8", (MAX_VEHICLE_TYPES,)),  # unused vehicles of each kind
        ("logged", "u1", (MAX_VISITS,)),  # 1 while the visit is in the log
        ("visit_log", "u2", (MAX_VISITS + 1,)),
        ("route_log", "u2", (MAX_ROUTES + 1,)),
        ("pool", "u2", (MAX_POOL,)),  # customers taken out since the last commit
        ("is_absent", "u1", (MAX_SITES,)),
        ("absent", "u2", (MAX_SITES,)),  # customers in no route at the last commit
        *more,
    )


LINKED_PLAN = _linked_plan(ROUTE)

# The summaries are not in the journal. After a roll-back they are made again when needed.
_FOR_RULES = (
    ("last_version", "i8"),
    ("loads_version", "i8", (MAX_ROUTES,)),  # the version of each route that its summaries describe
    ("loads", LOAD_SUMMARY, (MAX_DIMENSIONS, MAX_VISITS)),
    ("may_skip", "u1", (MAX_SITES,)),  # 1 for the optional customers of the lane's region
    ("insists", "u1", (MAX_SITES,)),  # 1 for those that count as required for now; see precious.py
    ("serving_bonus", "f8"),  # is added to each penalty at high temperature; see cooling.py
    ("eagerness", "f8"),  # this step pays up to so many times a penalty to serve an optional stop
    ("fair_duration", "f8"),  # beyond which a day pays for overtime; see rules/overtime.py
    ("overtime_price", "f8"),
    ("quotes", "f8", (MAX_VISITS,)),  # for each place, the duration with the last customer priced
    ("day", "u2", (MAX_ITEMS,)),  # the sites that the exact pass drives through
    ("labels", LABEL, (2, MAX_LABELS)),  # at its last stop, and at the next
)
GENERAL_PLAN = _linked_plan(GENERAL_ROUTE, *_FOR_RULES)
_FOR_DAYS = (
    *_FOR_RULES,
    ("last_mark", "i8"),
    ("marks", "i8", (MAX_VISITS,)),  # a pass takes a new mark, and gives it to what it has met
    ("prospects", PROSPECT, (MAX_VISITS,)),
    ("carried", CARRIED, (MAX_LABELS,)),
    ("own_legs", OWN_LEG, (MAX_ITEMS,)),  # under terms, for the sites in `day`
    ("own_cost", "f8"),  # of that day
    ("quoted_costs", "f8", (MAX_VISITS,)),  # those that go with the `quotes`
)
DAY_PLAN = _linked_plan(DAY_ROUTE, *_FOR_DAYS)
TRAFFIC_PLAN = _linked_plan(
    TRAFFIC_ROUTE,
    *_FOR_DAYS,
    ("moving_labels", MOVING_LABEL, (MAX_BREAKS + 1,)),  # by the number of breaks taken
    ("room", "f8"),  # by which the exact pass can move the departure on before the next corner
    ("slack", "f8"),  # the same before something is late, were there no corners
    ("departure", "f8"),  # that goes with the last duration that was worked out
    ("quoted_departures", "f8", (MAX_VISITS,)),  # those that go with the `quotes`
    ("schedule_version", "i8", (MAX_ROUTES,)),  # as `loads_version`, for the next two fields
    ("schedule", SCHEDULED, (MAX_VISITS,)),
    ("waiting", "f8", (MAX_ROUTES,)),  # in that schedule
    visit=TRAFFIC_VISIT,
)

# The restart that a lane is running.
RESTART = _record(
    ("index", "i8"),  # of the restart that is under way, or else of the next
    ("best_index", "i8"),  # of the restart that found the lane's `best`
    ("grace", "i8"),  # the work that its construction may take when it is closing
    ("underway", "?"),
    ("building", "?"),  # its first plan is not finished
    ("closing", "?"),  # time is up: end it as it stands
    ("warm", "?"),  # it goes on from the lane's `tour` instead of starting afresh
)

# The customers and vehicles that a lane works on: the whole problem, or one region of it.
REGION = _record(
    ("size", "i8"),  # customers
    ("members", "u2", (MAX_SITES,)),
    ("vehicles", "i8", (MAX_VEHICLE_TYPES,)),  # of each kind
)

CONSTRUCTION = _record(
    ("waiting_count", "i8"),
    ("turn", "i8"),  # which pass over the customers the general build is making
    ("kind", "i8"),  # of the vehicle that is being filled, or -1
    ("here", "i8"),  # its last stop
    ("x", "f8"),  # when it leaves there
    ("y", "f8"),
    ("usually_leaves", "f8"),  # the same on usual roads, for a greedy function of the user's
    ("room", "f8"),
    ("opened", "i8"),  # the tour's length when it set out
    ("closable", "i8"),  # the tour's length when it could last have driven home
    ("spare", "i8", (MAX_VEHICLE_TYPES,)),  # unused vehicles of each kind
    ("is_waiting", "u1", (MAX_SITES,)),
    ("waiting", "u2", (MAX_SITES,)),  # customers in no route yet
    ("candidates", "u2", (MAX_SITES,)),  # the places in `waiting` of those that can come next
    ("values", "f8", (MAX_SITES,)),  # each candidate's greedy value
    ("shortlist", "u2", (MAX_SITES,)),  # the candidates in the RCL
    ("lowest", "f8", (3,)),  # the three lowest values
    ("place_of", "u2", (MAX_SITES,)),  # each waiting customer's place in `waiting`
    # Bounds for the screen, by site. The demand of one that does not wait is NaN, which never fits.
    *((name, "f4", (MAX_SITES + SCREEN_WIDTH,)) for name in ("opens", "due", "urgency", "demand")),
    ("least_value", "f4", (MAX_SITES + SCREEN_WIDTH,)),  # NaN if it cannot come next
)

# The search for a customer's cheapest place in the linked plan.
INSERTION = _record(
    ("all_ends", "?"),  # whether to try both ends of every route
    ("cut_count", "i8"),
    ("cuts", "u2", (2 * MAX_POOL,)),  # the visits after which this step has removed or put someone
    ("places", "u2", (MAX_VISITS + 512,)),  # those that passed the screens, to be priced
)

# Bounds on what the swap search knows, in single precision and with an array for each, so that
# vector instructions can read them. See paper/bounds.py.
_BOUNDS = "f4", (ROW_LENGTH,)
SCREEN = _record(
    ("opens", *_BOUNDS),  # of the item at each position
    ("due", *_BOUNDS),
    ("service", *_BOUNDS),
    ("demand", *_BOUNDS),
    ("leaves", *_BOUNDS),  # when the vehicle sets out for the position
    ("limit", *_BOUNDS),  # the latest arrival that keeps the rest of the route on time
    ("leg", *_BOUNDS),
    ("room", *_BOUNDS),  # capacity to spare in its route
    ("brings", *_BOUNDS),  # the load that the next position's route gains if the item goes
    ("least_time", "f4"),  # of any road, for each unit of its distance
    ("item", *_BOUNDS),  # this one is exact
    ("site", "u2", (ROW_LENGTH,)),
    ("rows", "f4", (2 * 4 * ROW_LENGTH,)),  # four in each direction; see paper/rows.py
)

# The method `paper`.
SWAPS = _record(
    ("cursor", "i8"),  # the position to look at next
    ("quiet", "i8"),  # how many looks in a row found nothing
    ("first_departure", "f8"),  # of any vehicle
    ("last_return", "f8"),
    ("positions", POSITION, (MAX_ITEMS,)),
    ("screen", SCREEN),
)

# The method `vnd`.
DESCENT = _record(
    ("cursor", "i8"),  # the customer to look at next
    ("quiet", "i8"),  # how many looks in a row found nothing
    ("level", "i8"),  # the last neighbourhood that is in play
    ("moves", "i8"),  # made so far, which serves as the clock for the next two fields
    ("route_changed", "i8", (MAX_ROUTES,)),
    ("looked", "i8", (MAX_SITES, 2)),  # for each customer and level
    ("totals", TOTALS, (MAX_VISITS,)),
)

# The method `ruin`.
ANNEALING = _record(
    ("steps", "i8"),  # to take in this slice
    ("cursor", "i8"),  # the member at which this slice's sweep begins
    ("first_cost", "f8"),  # before the slice's steps; infinite if a customer is absent
    ("temperature", "f8"),
    ("cooling", "f8"),  # the temperature's factor at each step
    ("absence_price", "f8"),  # the cost of one unit of `absence`
    ("absence_growth", "f8"),  # is added to a customer's `absence` each time that it is tried
    ("absence", "f8", (MAX_SITES,)),  # how much it matters that each customer is in no route
    ("keys", "f8", (MAX_POOL,)),  # by which the pool is sorted
)


def _lane(plan: np.dtype[np.void]) -> np.dtype[np.void]:
    lane = _record(
        ("plan", plan),  # first, so that its visits are aligned
        ("rng", "u8"),
        ("work", "i8"),  # left in this slice, in rough units of one move evaluated
        ("tour", TOUR),
        ("best", TOUR),
        ("restart", RESTART),
        ("region", REGION),
        ("construction", CONSTRUCTION),
        ("insertion", INSERTION),
        ("swaps", SWAPS),
        ("descent", DESCENT),
        ("annealing", ANNEALING),
    )
    return extended(lane, ("padding", "u1", (CACHE_LINE - lane.itemsize % CACHE_LINE,)))


LANE = _lane(LINKED_PLAN)
GENERAL_LANE = _lane(GENERAL_PLAN)
DAY_LANE = _lane(DAY_PLAN)
TRAFFIC_LANE = _lane(TRAFFIC_PLAN)


def new_lanes(problem: Problem, count: int) -> Any:
    """Return zeroed lanes, aligned so that no visit straddles two cache lines."""
    lane = LANE
    if problem.arcs.dtype == TRAFFIC_ARC:
        lane = TRAFFIC_LANE
    elif problem.rules is not None:
        lane = DAY_LANE if problem.kinds.dtype == DAY_KIND else GENERAL_LANE
    size = count * lane.itemsize
    memory = np.zeros(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(lane)
