"""The compiled GRASP against its pure-Python twin: `pytest benchmarks`.

Both do the same work on the same data, and conftest.py prints the ratios.
"""

import numba
import numpy as np
import pytest

import fvrptw_fast as fv
from fvrptw_fast.baseline.grasp import construct
from fvrptw_fast.baseline.model import Model, SplitMix64
from fvrptw_fast.baseline.swaps import SwapSearch
from fvrptw_fast.kernels.arithmetic import credible
from fvrptw_fast.kernels.batch import Batch
from fvrptw_fast.kernels.construction import begin_restart
from fvrptw_fast.kernels.construction import construct as construct_tour
from fvrptw_fast.kernels.lane import new_lanes
from fvrptw_fast.kernels.paper import swaps
from fvrptw_fast.kernels.tours import copy_tour
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.search.compile.problem import compile_problem

RESTARTS = {18: 4000, 100: 200, 1000: 2}  # end to end, about a second of plain Python
TWO_THREAD_FACTOR = 40  # the comparison of threads runs this many times more
engines = pytest.mark.parametrize("engine", ["numba", "python"])


@pytest.fixture(params=RESTARTS, scope="module")
def instance(request):
    return fv.example() if request.param == 18 else fv.generate(request.param)


def never(_):
    return False


class Twins:
    """The same problem for both engines, each with the tour of restart 0 constructed."""

    def __init__(self, instance):
        self.problem = compile_problem(
            instance, ChanceConstraint(0.9, "triangular"), with_neighbours=False
        ).problem
        self.repeats = RESTARTS[instance.n_customers] // 4 + 1
        self.batch = Batch(
            0, 0, False, np.full(self.repeats, 3.0), np.zeros(self.repeats), np.array([1])
        )
        self.lanes = new_lanes(self.problem, 1)
        self.model = Model(self.problem, never)

    def constructed(self, index):
        tour = [0]
        return tour, construct(self.model, tour, SplitMix64(0, index), 3, False, never)[1]


@numba.njit
def compiled_constructions(problem, lanes, batch):
    for index in range(len(batch.rcl)):
        lanes[0].restart.index = index
        lanes[0].work = 1 << 60
        begin_restart(problem, lanes[0], batch)
        construct_tour(problem, lanes[0], batch)


@numba.njit
def compiled_searches(problem, lanes, repeats, improve):
    """From the tour in `best`."""
    for _ in range(repeats):
        copy_tour(lanes[0].tour, lanes[0].best)
        lanes[0].work = 1 << 60
        swaps.begin_swaps(problem, lanes[0])
        if improve:
            swaps.swap_search(problem, lanes[0])


@numba.njit
def compiled_credible(xs, ys, weight, due):
    count = 0
    for index in range(len(xs)):
        count += credible(xs[index], ys[index], weight, due)
    return count


def measure(benchmark, group, engine, function):
    benchmark.group = group
    benchmark.extra_info["engine"] = engine
    return benchmark.pedantic(
        function, rounds=3 if engine == "python" else 5, warmup_rounds=engine != "python"
    )


@engines
def test_credibility(benchmark, instance, engine):
    xs, ys = (instance.travel_time[:, :, k].flatten() for k in (1, 2))
    xs, ys = np.resize(xs, max(len(xs), 100_000)), np.resize(ys, max(len(xs), 100_000))
    pairs = list(zip(xs.tolist(), ys.tolist(), strict=True))
    run = {
        "numba": lambda: compiled_credible(xs, ys, 0.8, 50.0),
        "python": lambda: sum([x + 0.8 * (y - x) <= 50.0 for x, y in pairs]),
    }
    assert measure(benchmark, f"credibility, {instance.n_customers}", engine, run[engine]) > 0


@engines
def test_construction(benchmark, instance, engine):
    twins = Twins(instance)
    run = {
        "numba": lambda: compiled_constructions(twins.problem, twins.lanes, twins.batch),
        "python": lambda: [twins.constructed(index) for index in range(twins.repeats)],
    }
    measure(benchmark, f"construction, {instance.n_customers}", engine, run[engine])


@engines
@pytest.mark.parametrize("part", ["route evaluation", "swap search"])
def test_swaps(benchmark, instance, engine, part):
    twins = Twins(instance)
    improve = part == "swap search"
    repeats = twins.repeats * (1 if improve else 20)
    lane = twins.lanes[0]
    tour, available = twins.constructed(0)
    lane["best"]["length"] = len(tour)
    lane["best"]["items"][: len(tour)] = tour
    lane["construction"]["spare"][: len(available)] = available

    def plain():
        for _ in range(repeats):
            search = SwapSearch(twins.model, list(tour), available)
            if improve:
                search.run(never)

    run = {
        "numba": lambda: compiled_searches(twins.problem, twins.lanes, repeats, improve),
        "python": plain,
    }
    measure(benchmark, f"{part}, {instance.n_customers}", engine, run[engine])


@engines
def test_end_to_end(benchmark, instance, engine):
    options = {
        "method": "paper",
        "engine": engine,
        "restarts": RESTARTS[instance.n_customers],
        "threads": 1,
    }
    result = measure(
        benchmark,
        f"end to end, {instance.n_customers}",
        engine,
        lambda: fv.solve(instance, **options),
    )
    assert result.plan.feasible


@pytest.mark.parametrize("threads", [2, 1])
def test_threads(benchmark, instance, threads):
    options = {
        "method": "paper",
        "restarts": TWO_THREAD_FACTOR * RESTARTS[instance.n_customers] // 2,
        "threads": threads,
    }
    result = measure(
        benchmark,
        f"two threads, {instance.n_customers}",
        threads,
        lambda: fv.solve(instance, **options),
    )
    assert result.threads == threads
