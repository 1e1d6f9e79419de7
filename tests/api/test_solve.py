"""What `solve` promises."""

import signal
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest
from builders import irregular, with_hidden_plan
from oracle import assert_holds

import fvrptw_fast as fv
from fvrptw_fast.search import batches, control, grasp
from fvrptw_fast.search.compile.problem import CompiledProblem
from fvrptw_fast.search.ruin import engine as ruin_engine

METHODS = ["paper", "vnd", "ruin"]
TIGHT = fv.example("zheng-liu-18-tight")


def effort(method, restarts=5):
    return {"method": method, "restarts": restarts} | (
        {"iterations": 2000} if method == "ruin" else {}
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rcl", [{}, {"rcl_size": "auto"}, {"rcl_threshold": 0.2}])
def test_threads_do_not_change_the_result(method, rcl):
    instance = fv.generate(60)
    one, two, other = (
        fv.solve(instance, threads=threads, seed=seed, **effort(method, 55), **rcl)
        for threads, seed in ((1, 0), (2, 0), (2, 1))
    )
    assert one.plan == two.plan
    np.testing.assert_array_equal(one.restart_costs, two.restart_costs)
    assert one.restarts == 55
    assert one.restart_costs.min() == pytest.approx(one.plan.cost)
    assert not np.array_equal(one.restart_costs, other.restart_costs)


def test_the_seed_steers_the_steps_and_not_only_the_construction():
    instance = fv.generate(100)
    first, second = (fv.solve(instance, rcl_size=1, iterations=0, seed=s).plan for s in (0, 1))
    assert first == second
    first, second = (fv.solve(instance, rcl_size=1, iterations=999, seed=s).plan for s in (0, 1))
    assert first != second


def test_threads_do_not_change_the_default_search():
    one, two = (fv.solve(irregular(2, 22), threads=threads) for threads in (1, 2))
    assert one.plan == two.plan
    assert one.restarts == two.restarts > 8


def test_threads_do_not_change_a_search_by_regions():
    instance = fv.generate(900)
    one, two = (fv.solve(instance, iterations=60_000, threads=threads) for threads in (1, 2))
    assert one.plan == two.plan
    assert one.plan.feasible
    assert one.plan.cost < 0.98 * fv.solve(instance, method="vnd", restarts=2).plan.cost


@pytest.mark.parametrize("method", ["paper", "vnd"])
def test_slices_do_not_change_the_result(method, monkeypatch):
    whole = fv.solve(TIGHT, **effort(method))
    monkeypatch.setattr(batches, "FIRST_SLICE", 1)
    monkeypatch.setattr(control, "SLICE_SECONDS", 1e-7)
    np.testing.assert_array_equal(
        fv.solve(TIGHT, **effort(method)).restart_costs, whole.restart_costs
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(6))
def test_plans_hold_on_awkward_instances(method, seed, monkeypatch):
    """The kernels alone must get it right."""
    monkeypatch.setattr("fvrptw_fast.search.result.repaired", None)
    instance = with_hidden_plan(irregular(seed, 40, closed=0.1 * seed), seed)
    plan = fv.solve(instance, alpha=0.75, **effort(method)).plan
    assert_holds(plan)
    assert len(plan.unserved) <= {"paper": 3, "vnd": 2, "ruin": 0}[method]


@pytest.mark.parametrize("options", [{"method": m} for m in METHODS] + [{"engine": "python"}])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_is_used_up_and_kept(options, threads, clock):
    result = fv.solve(fv.generate(120), time_limit=0.25, threads=threads, **options)
    assert result.plan.feasible
    assert 0.25 <= result.seconds < 0.26


@pytest.mark.parametrize("method", METHODS)
def test_counted_work_ends_before_the_time_limit(method, clock):
    result = fv.solve(TIGHT, time_limit=100, **effort(method))
    assert result.restarts == 5
    assert result.iterations == (10_000 if method == "ruin" else 0)


def test_restarts_share_a_time_limit(clock):
    result = fv.solve(fv.generate(120), time_limit=0.6, restarts=3, threads=1)
    assert (result.restarts, result.seconds) == (3, pytest.approx(0.6, abs=0.01))


def test_a_limit_shorter_than_the_preparation_serves_nobody(clock, monkeypatch):
    monkeypatch.setattr(control, "GRACE_SECONDS", 0)
    plan = fv.solve(TIGHT, time_limit=1e-6).plan
    assert len(plan.unserved) == 18
    assert "more time" in plan.unserved[0].message


@pytest.mark.parametrize("method", METHODS)
def test_incomplete_restarts_are_counted(method):
    result = fv.solve(replace(TIGHT, vehicles=[fv.Vehicle(1000, count=2)]), **effort(method))
    assert result.failed_restarts == result.restarts == 5
    assert {entry.cause for entry in result.plan.unserved} == {"fleet"}
    assert_holds(result.plan)


@pytest.mark.parametrize("method", METHODS)
def test_a_ring_of_one_way_roads(method):
    order = [0, *np.random.default_rng(0).permutation(12) + 1, 0]
    distance = np.full((13, 13), np.inf)
    distance[order[:-1], order[1:]] = 1
    plan = fv.solve(
        fv.Instance(distance=distance, vehicles=[fv.Vehicle(1, count=3)]), **effort(method)
    ).plan
    assert [list(route) for route in plan.routes] == [order[1:-1]]


@pytest.mark.parametrize("method", ["vnd", "ruin"])
def test_a_route_moves_to_a_cheaper_vehicle(method):
    fleet = [
        fv.Vehicle(1000, id="dear", fixed_cost=500),
        fv.Vehicle(1000, id="cheap", fixed_cost=5),
    ]
    instance = replace(fv.generate(4), vehicles=fleet, window=None)
    start = fv.evaluate(replace(instance, vehicles=fleet[:1]), [[1, 2, 3, 4]])
    plan = fv.solve(instance, initial=start, **effort(method, 1)).plan
    assert [route.vehicle for route in plan.routes] == ["cheap"]


def test_a_fleet_that_is_barely_enough():
    """Each of 12 vehicles must be exactly full."""
    random = np.random.default_rng(0)
    loads = np.diff(np.sort(random.integers(1, 100, (12, 4))), prepend=0, append=100)
    instance = fv.Instance(
        coordinates=random.uniform(0, 100, (61, 2)),
        demand=[0, *loads.ravel()],
        vehicles=[fv.Vehicle(100, count=12)],
    )
    assert fv.solve(instance, method="paper", restarts=1).failed_restarts == 1
    assert fv.solve(instance, restarts=2, iterations=100_000).plan.feasible


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("customers", [0, 1, 3])
@pytest.mark.parametrize(
    "vehicle", [fv.Vehicle(99, count=0), fv.Vehicle(99, loading=1e6), fv.Vehicle(0, fixed_cost=1)]
)
def test_a_fleet_that_can_serve_nobody(method, customers, vehicle):
    plan = fv.solve(replace(fv.generate(customers), vehicles=[vehicle]), method=method).plan
    assert (plan.routes, len(plan.unserved)) == ((), customers)


def test_units_do_not_matter():
    instance = fv.generate(60)
    scaled = replace(
        instance,
        distance=instance.distance / 1024,
        **{name: getattr(instance, name) * 64 for name in ("travel_time", "window", "service")},
    )
    plain, other = (fv.solve(i, restarts=1, iterations=5000).plan for i in (instance, scaled))
    assert [route.customers for route in plain.routes] == [
        route.customers for route in other.routes
    ]


@pytest.mark.parametrize("method", METHODS)
def test_a_feasible_start_is_never_made_worse(method, monkeypatch):
    """Even if the search were to lose it."""
    monkeypatch.setattr(CompiledProblem, "tour", lambda *_: None)
    best = fv.solve(TIGHT).plan
    steps = {"iterations": 0} if method == "ruin" else {}
    assert (
        fv.solve(TIGHT, initial=best, rcl_size=18, method=method, restarts=1, **steps).plan.cost
        == best.cost
        == 350
    )


@pytest.mark.parametrize("options", [{"method": m} for m in METHODS] + [{"engine": "python"}])
def test_the_first_restart_goes_on_from_the_start(options):
    instance = fv.generate(150)
    good = fv.solve(instance, iterations=50_000).plan
    start = [route.customers for route in good.routes[1:]]
    steps = {"iterations": 100} if options == {"method": "ruin"} else {}
    fresh, warm = (
        fv.solve(instance, initial=initial, restarts=2, rcl_size=9, **options, **steps)
        for initial in (None, start)
    )
    assert warm.plan.feasible
    assert warm.plan.cost == pytest.approx(warm.restart_costs[0])
    assert warm.restart_costs[0] < 0.97 * fresh.restart_costs[0]
    assert warm.restart_costs[1] == fresh.restart_costs[1]


def test_the_start_may_be_a_file(tmp_path):
    best = fv.solve(TIGHT)
    fv.write(best, tmp_path / "best.sol")
    assert fv.solve(TIGHT, initial=tmp_path / "best.sol", iterations=0).restart_costs[0] == 350


def test_the_judge_has_the_last_word(monkeypatch):
    """Even if the kernels were to solve another problem."""
    real = grasp.compile_problem
    monkeypatch.setattr(
        grasp, "compile_problem", lambda _, *a, **named: real(fv.example(), *a, **named)
    )
    plan = fv.solve(TIGHT).plan
    assert_holds(plan)
    assert plan.unserved


def test_alpha_is_the_instances_unless_it_is_given():
    instance = replace(TIGHT, alpha=0.5)
    assert [fv.solve(instance, alpha=alpha).plan.cost for alpha in (None, 0.7)] == [321, 329.2]


@pytest.mark.parametrize(
    ("greedy", "random"),
    [({"rcl_size": 1}, {"rcl_size": 2}), ({"rcl_threshold": 0}, {"rcl_threshold": 0.9})],
)
def test_the_rcl_sets_how_much_restarts_differ(greedy, random):
    instance = fv.generate(40)
    narrow, wide = (fv.solve(instance, method="paper", restarts=9, **o) for o in (greedy, random))
    assert [len(set(result.restart_costs)) for result in (narrow, wide)] == [1, 9]


def test_the_python_engine_has_a_limit_of_its_own():
    with pytest.raises(fv.InputError, match="python engine takes 2,000"):
        fv.solve(fv.generate(2001), engine="python", restarts=1)


@pytest.mark.parametrize(
    "start", [[], [[1, 2]], [list(range(1, 19))], [[c, c, 1] for c in range(1, 19)]]
)
def test_a_broken_start_is_mended(start):
    plan = fv.solve(TIGHT, initial=start, restarts=1, iterations=5000).plan
    assert plan.feasible
    assert_holds(plan)


def test_the_library_is_quiet_and_leaves_no_trace(capfd):
    import numba

    def state():
        return (
            numba.get_num_threads(),
            signal.getsignal(signal.SIGINT),
            np.random.get_state()[1].tolist(),
        )

    before = state()
    fv.solve(TIGHT, restarts=2, iterations=100, threads=2)
    assert state() == before
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "options",
    [
        {"alpha": 1.5},
        {"method": "best"},
        {"rcl_size": 0},
        {"rcl_size": 2, "rcl_threshold": 0.1},
        {"rcl_threshold": 2},
        {"restarts": 0},
        {"restarts": 10**12},
        {"time_limit": float("nan")},
        {"seed": -1},
        {"threads": 0},
        {"engine": "python", "method": "ruin"},
        {"method": "vnd", "iterations": 5},
        {"initial": [[19]]},
    ],
    ids=str,
)
def test_bad_options(options):
    with pytest.raises(fv.InputError):
        fv.solve(TIGHT, **options)


def test_a_restart_is_incomplete_if_anyone_is_proven_unservable():
    instance = replace(TIGHT, demand=[0, 5000, *TIGHT.demand[2:]])
    result = fv.solve(instance, **effort("ruin"))
    assert (result.failed_restarts, len(result.plan.unserved)) == (5, 1)


def test_many_restarts_do_not_make_each_too_short_to_settle():
    few, many = (fv.solve(fv.generate(5), restarts=count) for count in (2, 100))
    assert few.iterations == 60_000
    assert many.iterations == 100 * 4_000


@pytest.mark.parametrize(
    ("method", "features"), [("paper", ()), ("vnd", ()), ("ruin", ()), ("ruin", "depots")]
)
def test_a_limit_that_falls_in_the_construction_is_kept(method, features, clock, monkeypatch):
    for module in (batches, ruin_engine):
        monkeypatch.setattr(module, "GRACE_WORK", 50_000)
    instance = fv.generate(600, features=features)
    result = fv.solve(instance, method=method, time_limit=1e-6, threads=1)
    assert result.plan.routes
    assert not result.plan.violations
    assert "Give it more time" in result.plan.unserved[0].message
    assert result.restarts == 0


@pytest.mark.parametrize("features", [(), "all"])
def test_the_slices_of_a_construction_do_not_change_it(features, monkeypatch):
    instance = fv.generate(80, features=features)
    whole = fv.solve(instance, iterations=0).plan
    monkeypatch.setattr(control.SliceSizer, "slice", lambda *_: nullcontext(50))
    assert fv.solve(instance, iterations=0).plan == whole
