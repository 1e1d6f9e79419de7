"""What a result tells of its run."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import fvrptw_fast as fv
from fvrptw_fast.search import rcl

TIGHT = fv.example("zheng-liu-18-tight")
SIXTY = fv.generate(60)
RUNS = [
    {"method": "paper", "restarts": 60},
    {"method": "paper", "restarts": 12, "engine": "python"},
    {"method": "vnd", "restarts": 60, "rcl_size": "auto"},
    {"method": "ruin", "restarts": 6, "iterations": 1500},
]
each_run = pytest.mark.parametrize("run", RUNS, ids=str)


def routes_of(plan):
    return frozenset(route.customers for route in plan.routes)


@each_run
def test_history_falls_to_the_plan(run):
    result = fv.solve(SIXTY, **run)
    history = result.history
    assert len(history) > 1
    assert (np.diff(history.cost) < 0).all()
    assert (np.diff(history.seconds) >= 0).all()
    assert history.cost[-1] == pytest.approx(result.plan.cost)
    assert 0 < history.seconds[0] <= history.seconds[-1] <= result.seconds
    assert history.iterations[-1] <= result.iterations
    assert (result.construction_costs >= result.restart_costs - 1e-9).all()
    assert result.construction_costs.mean() > result.restart_costs.mean()


def test_a_batchs_history_is_its_running_least_across_blocks(monkeypatch):
    monkeypatch.setitem(rcl.LARGEST_BLOCK, "fixed", 7)
    result = fv.solve(SIXTY, method="paper", restarts=100)
    least = np.minimum.accumulate(result.restart_costs)
    gains = np.flatnonzero(np.diff(least, prepend=math.inf) < 0)
    assert result.history.restarts.tolist() == (gains + 1).tolist()


def test_both_engines_construct_alike():
    runs = [fv.solve(SIXTY, method="paper", restarts=5, engine=e) for e in ("numba", "python")]
    np.testing.assert_array_equal(*(run.construction_costs for run in runs))


@each_run
def test_each_restart_has_its_plan_and_the_best_are_kept(run):
    result = pickle.loads(pickle.dumps(fv.solve(SIXTY, **run, keep=4)))
    plans = [result.restart_plan(index) for index in range(result.restarts)]
    assert [plan.cost for plan in plans] == pytest.approx(result.restart_costs.tolist())
    best = sorted({routes_of(plan): plan.cost for plan in plans}.values())[:4]
    kept = [plan.cost for plan in result.plans]
    assert (result.plans[0], len(set(map(routes_of, result.plans)))) == (result.plan, 4)
    assert kept == sorted(kept)
    assert all(own <= other + 1e-9 for own, other in zip(kept, best, strict=False))


@pytest.mark.parametrize("method", ["paper", "ruin"])
def test_restarts_that_a_limit_cut_short_have_their_plans(method, clock):
    result = fv.solve(fv.generate(300), method=method, time_limit=0.05)
    for index in (0, -1):
        assert result.restart_plan(index).cost == pytest.approx(result.restart_costs[index])
    with pytest.raises(fv.InputError, match="index"):
        result.restart_plan(result.restarts)


@pytest.mark.parametrize("options", [{"threads": 1}, {"threads": 2}, {"engine": "python"}])
def test_a_target_ends_a_batch_at_the_first_restart_that_reaches_it(options):
    costs = fv.solve(TIGHT, method="paper", restarts=300).restart_costs
    target = np.sort(costs)[5]
    first = int(np.argmax(costs <= target))
    result = fv.solve(TIGHT, method="paper", restarts=300, target=target, **options)
    np.testing.assert_array_equal(result.restart_costs, costs[: first + 1])
    assert (result.plan.cost, result.interrupted) == (pytest.approx(costs[first]), False)


def test_a_plan_that_leaves_someone_out_reaches_no_target():
    heavy = replace(TIGHT, demand=[*TIGHT.demand[:-1], 1e6])
    assert fv.solve(heavy, method="paper", restarts=30, target=1e6).restarts == 30


def test_a_target_ends_an_anneal(cli):
    ran = cli("solve", "zheng-liu-18", "--iterations", 10**9, "--target", 340, "--json")
    assert (ran.status, ran.json["run"]["settings"]["target"]) == (0, 340)
    assert ran.json["cost"] <= 340


@pytest.mark.parametrize("run", [{"method": "paper", "restarts": 10**9}, {"iterations": 10**9}])
def test_a_callback_sees_the_best_and_can_end_the_search(run):
    seen = []
    heard = []

    def callback(best):
        seen.append(best)
        return len(seen) >= 2 or 17  # only True ends it

    result = fv.solve(SIXTY, **run, callback=callback, progress=heard.append)
    assert len(seen) >= 2
    assert heard == seen
    assert [best.plan.cost for best in seen] == pytest.approx([best.cost for best in seen])
    assert seen[-1].cost == pytest.approx(result.plan.cost)


def test_a_run_is_repeated_from_its_file(cli, tmp_path):
    fv.write(replace(SIXTY, travel_time=None), source := tmp_path / "crisp.json")
    cli("solve", source, "--iterations", 0, "--out", first := tmp_path / "first.json")
    options = "--spread", "0.5,0.7,1", "--capacity", 150, "--alpha", 0.8, "--initial", first
    document = cli("solve", source, *options, "--iterations", 900, "--seed", 4, "--json").json
    run = document["run"]
    again = fv.solve(fv.read(source, **run["read_options"]), **run["settings"])
    fv.write(again, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text())["routes"] == document["routes"]
    assert run["version"] == again.version == fv.__version__


def test_results_are_short_and_notebooks_get_a_table():
    result = fv.solve(replace(SIXTY, name="<b>\u202e\u2067"), iterations=100)
    assert max(len(repr(result)), len(repr(result.plan))) < 120
    table = result._repr_html_()
    assert table.count("<tr>") == len(result.plan.routes) + 1
    assert "&lt;b&gt;\\u202e\\u2067" in table
