"""The report of a whole sweep."""

import csv
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from builders import FROZEN
from scipy import stats

import fvrptw_fast as fv
from fvrptw_fast.report import study
from fvrptw_fast.report.sweep_plots import gap_figure

HOSTILE = "=a_b & $x^2$ #1 |<b>中 100% \\input{x}"
NAMES = ["R101", "R102", "C201", HOSTILE]
SIZES = [2, 3, 9]
TABLES = ("mean-gaps", "by-class", "paired-tests", "by-instance")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    instances = [replace(fv.generate(15 + 9 * k, seed=k), name=n) for k, n in enumerate(NAMES)]
    fv.sweep(instances, method="paper", rcl_size=SIZES, seed=range(3), restarts=4, out=folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(study, "MOST_INSTANCES", 2)
        assert fv.write_report(folder) == folder / "report" / "report.md"
    return folder


@pytest.fixture(scope="module")
def costs(folder):
    """By instance, RCL size and seed."""
    return np.reshape([row["cost"] for row in fv.load_sweep(folder)], (4, 3, 3))


@pytest.fixture(scope="module")
def gaps(costs):
    return 100 * (costs / costs.min(axis=(1, 2), keepdims=True) - 1)


def rows_of(folder, name):
    with (folder / "report" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def numbers(rows, column):
    return [float(row[column]) for row in rows]


def test_the_tables_by_class(folder, gaps):
    classes = {"C2": gaps[2:3], "R1": gaps[:2], "other": gaps[3:], "all": gaps}
    rows = rows_of(folder, "by-class")
    assert [(r["class"], int(r["rcl_size"])) for r in rows] == [
        (c, k) for c in classes for k in SIZES
    ]
    for column, measure in (("best_gap", np.min), ("mean_gap", np.mean), ("worst_gap", np.max)):
        expected = np.concatenate([measure(each, axis=(0, 2)) for each in classes.values()])
        assert numbers(rows, column) == pytest.approx(expected)
    short = rows_of(folder, "mean-gaps")
    assert numbers(short, "runs") == [12] * 3
    for name, each in classes.items():
        assert numbers(short, name) == pytest.approx(each.mean(axis=(0, 2)))


def test_the_table_by_instance(folder, costs):
    rows = rows_of(folder, "by-instance")
    assert numbers(rows, "mean_cost") == pytest.approx(costs.mean(axis=2).ravel())
    assert numbers(rows, "std_cost") == pytest.approx(costs.std(axis=2, ddof=1).ravel())
    seeds = fv.load_sweep(folder)[:3]
    assert numbers(rows, "restart_cost")[0] == pytest.approx(np.mean([r["mean"] for r in seeds]))
    days = 100 * np.mean([row["days_on_time"] for row in seeds])
    assert numbers(rows, "days_on_time_percent")[0] == pytest.approx(days)


def test_the_paired_tests_are_relative_and_corrected(folder, costs, gaps):
    rows = rows_of(folder, "paired-tests")
    pairs = list(combinations(gaps.mean(axis=(0, 2)).argsort(), 2))
    assert [row["first"] for row in rows] == [f"paper, RCL size {SIZES[a]}" for a, _ in pairs]
    differences = [100 * (costs[:, a] / costs[:, b] - 1).ravel().round(11) for a, b in pairs]
    assert numbers(rows, "mean") == pytest.approx(np.mean(differences, axis=1))
    p_values = np.array([stats.wilcoxon(each).pvalue for each in differences])
    assert numbers(rows, "p_value") == pytest.approx(p_values)
    corrected = np.maximum.accumulate(np.sort(p_values) * [3, 2, 1]).clip(max=1)
    assert np.take(numbers(rows, "p_holm"), p_values.argsort()) == pytest.approx(corrected)


def test_the_figure_of_the_gaps(folder, gaps):
    (image,) = gap_figure(fv.load_sweep(folder)).axes[0].images
    np.testing.assert_allclose(image.get_array(), [gaps.mean(axis=(0, 2))])


def test_the_page_states_the_facts_and_all_that_it_links_to_is_there(folder):
    out = folder / "report"
    page = (out / "report.md").read_text(encoding="utf-8")
    for fact in (f"fvrptw_fast {fv.__version__}", "logical cores", "rcl_size=[2, 3, 9]", "36 runs"):
        assert fact in page
    linked = set(re.findall(r"\]\((.*?)\)", page))
    assert linked >= {f"{name}.{ending}" for name in TABLES for ending in ("md", "csv", "tex")}
    assert linked >= {"performance-profile.png", "R101-heatmap.png", "C201-convergence.png"}
    assert "R102-heatmap.png" not in linked
    assert all((out / name).stat().st_size for name in linked)
    for name in (name for name in linked if name.endswith(".png")):
        assert b"/Type3" not in (out / name).with_suffix(".pdf").read_bytes()


def test_a_name_stays_text_in_each_format(folder):
    assert rows_of(folder, "by-instance")[-1]["instance"] == f"'{HOSTILE}"
    markdown, latex = (
        (folder / "report" / f"by-instance.{end}").read_text(encoding="utf-8")
        for end in ("md", "tex")
    )
    assert r"| =a_b &amp; \$x^2\$ \#1 \|&lt;b\>中 100% \\input{x} | 9 |" in markdown
    assert r"=a\_b \& \$x\textasciicircum{}2\$ \#1 \textbar{}\textless{}b" in latex
    assert r"(U+4E2D) 100\% \textbackslash{}input\{x\} & 9 &" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
def test_the_latex_compiles(folder):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    ran = subprocess.run(command, cwd=folder / "report", capture_output=True, check=False)
    assert ran.returncode == 0, ran.stdout[-500:]


@pytest.mark.parametrize("name", ["sweep-1", "sweep-1-cases"])
def test_a_folder_of_each_release_gives_a_report(cli, tmp_path, name):
    assert cli("report", FROZEN / name, "--out", tmp_path / "report").status == 0
    assert "not recorded" in (tmp_path / "report" / "report.md").read_text(encoding="utf-8")
    best = [row["cost"] for row in fv.load_sweep(FROZEN / name)]
    assert numbers(rows_of(tmp_path, "by-instance"), "best_cost") == best


def test_a_sweep_without_any_plan_or_with_runs_missing_says_so(tmp_path):
    hopeless = replace(fv.example(), vehicles=[fv.Vehicle(500)])
    table = fv.sweep(hopeless, method="paper", rcl_size=SIZES, restarts=2, out=tmp_path)
    (tmp_path / "runs" / f"{table[0]['key']}.row.json").unlink()
    assert "it lacks 1 more run" in fv.write_report(tmp_path).read_text(encoding="utf-8")
    assert numbers(rows_of(tmp_path, "by-class"), "failed_runs") == [1, 1]


def test_what_stands_in_the_way_is_named(cli, folder, tmp_path):
    assert "sweep.json" in cli("report", tmp_path).err
    assert "cannot hold a report" in cli("report", folder, "--out", folder / "sweep.json").err
