"""The command's output, exit statuses and care for files."""

from dataclasses import replace

import pytest
from builders import CASES

import fvrptw_fast as fv
from fvrptw_fast.cli import commands

QUICK = ("--restarts", 1, "--iterations", 500)


def test_the_table_of_routes(cli):
    ran = cli("check", "zheng-liu-18-tight", CASES / "paper" / "brito.sol")
    assert ran.status == 1
    assert "Route 1 (truck): 7 stops" in ran.out
    assert ["17", "09:00-14:20", "09:00", "200", "1.000"] in [
        line.split() for line in ran.out.splitlines()
    ]
    assert "cost 365.5, 3 routes, credibility 0.359" in ran.out
    assert "too late at alpha 0.9" in ran.out


def test_crisp_times_get_a_notice_on_standard_error(cli):
    ran = cli("solve", CASES / "published" / "decimals.txt", "--json", *QUICK)
    assert "alpha has no effect" in ran.err
    assert ran.json["run"].keys() >= {"method", "seed", "restarts", "threads", "seconds"}


def test_ids_cannot_steer_the_terminal(cli, tmp_path):
    fv.write(
        replace(fv.generate(2), ids=["d", "\x1b[2Jx", "[bold]y"], name="\x9b1m"),
        tmp_path / "a.json",
    )
    ran = cli("solve", tmp_path / "a.json", *QUICK)
    assert not set(ran.out + ran.err) & {"\x1b", "\x9b"}
    assert "[bold]y" in ran.out


@pytest.mark.parametrize(
    "out", ["absent/plan.json", "plan.docx", "a.json", "link.json", "folder.csv"]
)
def test_a_bad_output_is_refused_before_the_search(cli, tmp_path, monkeypatch, out):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(commands, "solve", None)
    assert cli("convert", "zheng-liu-18", "a.json").status == 0
    (tmp_path / "link.json").symlink_to("a.json")
    (tmp_path / "folder.csv").mkdir()
    ran = cli("solve", "a.json", "--out", out)
    assert (ran.status, ran.out) == (2, "")
    assert out in ran.err
    assert fv.read("a.json").n_customers == 18


def test_an_output_that_is_held_open_is_refused_before_the_search(cli, file, hold_open):
    path = file("plan.xlsx", "old")
    hold_open(path)
    ran = cli("solve", "zheng-liu-18", *QUICK, "--out", path)
    assert (ran.status, ran.out, path.read_text()) == (2, "", "old")
    assert "close it" in ran.err


def test_an_infeasible_plan_is_written_in_every_format(cli, tmp_path):
    names = [
        tmp_path / f"plan.{ending}"
        for ending in ("json", "sol", "csv", "xlsx", "html", "png", "svg")
    ]
    outs = [word for name in names for word in ("--out", name)]
    assert cli("solve", "zheng-liu-18", "--vehicles", 2, *QUICK, *outs).status == 1
    assert sorted(tmp_path.iterdir()) == sorted(names)
    assert "Unserved (fleet)" in names[2].read_text()
    assert cli("solve", "zheng-liu-18", "--initial", names[3], *QUICK).status == 0


@pytest.mark.parametrize(
    "arguments",
    [[], ["solve"], ["solve", "x", "--alpha", "high"], ["solve", "zheng-liu-18", "--spread", "1"]],
)
def test_bad_usage_is_one_line(cli, arguments):
    ran = cli(*arguments)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)


def test_every_public_name_exists():
    assert all(getattr(fv, name) for name in fv.__all__)
    assert issubclass(fv.InputError, ValueError)
