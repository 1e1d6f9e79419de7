"""Runs the kernels of `ruin` on one lane, for tests of its rules."""

import math

import numba
import numpy as np
from builders import chance_of

from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.linked.rules.accounts import may_take, price
from fvrptw_fast.kernels.linked.rules.windows import attend
from fvrptw_fast.kernels.linked.timetable import rest_holds
from fvrptw_fast.kernels.linked.visits import vehicle_at
from fvrptw_fast.kernels.ruin.annealing import anneal, begin_chain
from fvrptw_fast.kernels.travel import arrival
from fvrptw_fast.search.compile.problem import compile_problem
from fvrptw_fast.search.engine import Solution
from fvrptw_fast.search.ruin.chain import Chain
from fvrptw_fast.search.ruin.cooling import Slice


def annealed(instance, seed, chance=None):
    """A lane after steps of which many were kept, and many rolled back."""
    prepared = compile_problem(instance, chance or chance_of(seed))
    lanes = new_lanes(prepared.problem, 1)
    batch = Batch(seed, 0, False, np.array([3.0]), np.zeros(1), np.array([1]))
    begin_chain(prepared.problem, lanes, 0, batch)
    items = np.array(Solution.of(lanes[0]["tour"], 0).items[1:], np.uint16)
    chain = Chain(prepared.problem, items, 10.0, seed=seed, restart=0, warm=False)
    chain.load(lanes, Slice(300, progress=0.8, stride=0))
    anneal(prepared.problem, lanes, 0, batch)
    return prepared, lanes[0]


@numba.njit
def quoted(problem, plan, place, customer):
    """What the search would pay for an insertion."""
    before = plan.visits[place]
    after = plan.visits[before.next]
    way_in = problem.arcs[before.site, customer]
    way_out = problem.arcs[customer, after.site]
    vehicle = vehicle_at(problem, plan, before)
    x, y = arrival(problem, vehicle, way_in, before.x, before.y)
    x, y, on_time = attend(problem, customer, x, y)
    x, y = arrival(problem, vehicle, way_out, x, y)
    if not (on_time and rest_holds(after, x, y, problem.weight)):
        return math.inf
    if not may_take(problem, plan.routes[before.route], customer, math.inf):
        return math.inf
    detour = np.float64(way_in.distance) + way_out.distance - before.leg
    return price(problem, plan, place, customer, detour, math.inf)
