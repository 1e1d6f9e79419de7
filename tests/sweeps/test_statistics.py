"""Against SciPy, figures worked by hand, and Student's (1908) for the sleep that two drugs gave."""

import math

import numpy as np
import pytest
from scipy import stats

import fvrptw_fast as fv
from fvrptw_fast.sweeps.statistics import holm, performance_ratios

SLEEP = {
    2: [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0],
    3: [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
}
ROWS = [
    {"instance": "sleep", "rcl_size": drug, "seed": seed, "cost": hours, "feasible": True}
    for drug, column in SLEEP.items()
    for seed, hours in enumerate(column)
]
FAILED = ROWS[0] | {"seed": 10, "feasible": False}


def test_a_summary_has_students_interval():
    first, _ = fv.Sweep([*ROWS, FAILED]).summary()
    assert (first["rcl_size"], first["seeds"], first["failed"], first["best"]) == (2, 10, 1, -1.6)
    found = [first[key] for key in ("mean", "low", "high")]
    assert found == pytest.approx([0.75, -0.5298, 2.0298], abs=1e-4)


def test_rows_are_paired_by_their_seeds():
    table = fv.Sweep([*ROWS[:10], FAILED, *ROWS[:9:-1]])
    test = table.paired_test({"rcl_size": 2}, {"rcl_size": 3})
    found = [test[key] for key in ("pairs", "mean", "low", "high")]
    assert found == pytest.approx([10, -1.58, -2.4599, -0.7001], abs=1e-4)
    assert 0.003 < test["p_value"] < 0.01  # nine differences of one sign, and a zero
    assert table.paired_test({"rcl_size": 2}, {"rcl_size": 2})["p_value"] == 1


def test_what_is_lacking_is_named():
    with pytest.raises(fv.InputError, match="0 pair"):
        fv.Sweep(ROWS).paired_test({"rcl_size": 2}, {"rcl_size": 7})


def test_a_notebook_gets_a_table_and_a_function_the_progress():
    shares = []
    table = fv.sweep("bakery", method="paper", restarts=2, seed=[0, 1], progress=shares.append)
    assert (table._repr_html_().count("<tr>"), shares) == (3, [0.5, 1])


def run(instance, size, seed, cost, **more):
    restarts = {"restarts": 10, "failed_restarts": 0, "best": cost, "mean": cost and 1.5 * cost}
    known = {"instance": instance, "rcl_size": size, "seed": seed, "cost": cost}
    return known | {"feasible": cost is not None} | restarts | more


STUDY = fv.Sweep(
    [
        run("small", 2, 0, 10, restarts=1000, failed_restarts=700),
        run("small", 2, 1, 11, restarts=100),
        run("small", 3, 0, 12),
        run("small", 3, 1, None, failed_restarts=10),
        run("large", 2, 0, 1050, best_known=1000),
        run("large", 2, 1, 1030, best_known=1000),
        run("large", 3, 0, 1010, best_known=1000),
        run("large", 3, 1, 1020, best_known=1000),
    ]
)


def test_a_summary_tells_the_runs_best_plans_from_their_restarts():
    line = STUDY.summary()[0]
    assert (line["of"], line["best"], line["mean"]) == ("cost of each run's best plan", 10, 10.5)
    assert (line["all_restarts"], line["all_failed_restarts"]) == (1100, 700)
    assert (line["restart_best"], line["restart_mean"]) == (10, (300 * 15 + 100 * 16.5) / 400)
    assert STUDY.summary("mean")[0]["of"] == "cost of each run's mean restart"
    assert STUDY.summary("restarts")[0]["restart_mean"] is None


@pytest.mark.parametrize("value", ["cost", "gap_percent"])
def test_groups_span_instances_by_their_gaps(value):
    table = fv.Sweep(row | {"gap_percent": None} for row in STUDY)
    two, three = table.summary(value, by=["rcl_size"])
    gaps = [0, 10, 5, 3]
    assert two["of"] == "gap in % of each run's best plan to the best known or best found"
    found = [two[key] for key in ("rcl_size", "seeds", "best", "mean", "worst", "std")]
    assert found == pytest.approx([2, 4, 0, 4.5, 10, stats.tstd(gaps)])
    interval = stats.ttest_1samp(gaps, 0).confidence_interval()
    assert (two["low"], two["high"]) == pytest.approx(interval)
    assert two["restart_mean"] == pytest.approx((53.75 + 56) / 2)
    assert (three["seeds"], three["failed"], three["mean"]) == (3, 1, pytest.approx(23 / 3))


def test_other_columns_are_grouped_as_they_are():
    (line,) = STUDY.summary("restarts", by=[])
    assert (line["of"], line["worst"]) == ("restarts of each run", 1000)
    with pytest.raises(fv.InputError, match="rcl_size"):
        STUDY.summary(by="rcl_sise")


def test_the_best_found_is_by_alpha_and_by_the_objective():
    rows = [
        run("a", 2, 0, 100, alpha=0.5, objective="vehicles", vehicles=3),
        run("a", 3, 0, 125, alpha=0.5, objective="vehicles", vehicles=2),
        run("a", 2, 0, 300, alpha=0.9, objective="vehicles", vehicles=2),
    ]
    lines = fv.Sweep(rows).summary(by=["alpha", "rcl_size"])
    assert [line["mean"] for line in lines] == [-20, 0, 0]


def test_relative_differences_keep_the_largest_instance_from_deciding():
    sides = {"rcl_size": 2}, {"rcl_size": 3}
    test = STUDY.paired_test(*sides, relative=True)
    differences = 100 * (np.array([10, 1050, 1030]) / [12, 1010, 1020] - 1)
    assert STUDY.paired_test(*sides)["mean"] > 0 > test["mean"]
    assert test["mean"] == pytest.approx(differences.mean())
    assert test["p_value"] == stats.wilcoxon(differences).pvalue
    assert (test["pairs"], test["only_first"], test["only_second"]) == (3, 1, 0)


def test_holms_correction():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.7, 0.6]) == pytest.approx(
        [0.05, 0.12, 0.12, 0.03, 1, 1]
    )


def test_performance_ratios_count_a_failed_seed_and_skip_a_problem_that_one_lacks():
    rows = [*STUDY, run("third", 2, 0, 7), run("none", 2, 0, None), run("none", 3, 0, None)]
    two, three = performance_ratios(rows, "cost").values()
    assert two == [1, 1040 / 1015, math.inf]
    assert three == [math.inf, 1, math.inf]
