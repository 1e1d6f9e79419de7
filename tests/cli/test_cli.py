"""The command's output, exit statuses and care for files."""

import json
from dataclasses import replace

import pytest
from builders import CASES, colours_in

import fvrptw_fast as fv
from fvrptw_fast.api import writing
from fvrptw_fast.cli import commands
from fvrptw_fast.display.wording import credibility_text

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
    assert names[1].read_text().endswith("Feasible False\n")
    unserved = len(json.loads(names[0].read_text())["unserved"])
    for page_or_picture in (names[4], names[6]):
        assert f"leaves {unserved} customers unserved" in page_or_picture.read_text("utf-8")
    assert colours_in(names[5]) == 2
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


def test_the_search_starts_from_the_initial_plan(cli):
    arguments = ["solve", "zheng-liu-18", "--iterations", 0, "--rcl-size", 18, "--json"]
    assert cli(*arguments).json["cost"] > 500
    assert cli(*arguments, "--initial", CASES / "paper" / "brito.sol").json["cost"] == 365.5


def test_the_search_places_whom_the_initial_plan_lacks(cli, file):
    start = file("start.sol", "Route #1: 17 18 16 15 14 12 13\nRoute #2: 2 1 3 4 6 8\n")
    ran = cli("solve", "zheng-liu-18", "--initial", start, "--iterations", 0, "--json")
    first = [stop["customer"] for stop in ran.json["routes"][0]["stops"]]
    assert (ran.status, " ".join(first)) == (0, "17 18 16 15 14 12 13")


@pytest.mark.parametrize(
    "options",
    [
        {"seed": 5, "iterations": 50, "restarts": 3, "threads": 1},
        {"method": "vnd", "restarts": 2, "rcl_threshold": 0.8, "alpha": 0.6},
        {"engine": "python", "restarts": 2, "rcl_size": 9, "arithmetic": "exact"},
        {"time_limit": 0.05, "threads": 1},
    ],
    ids=str,
)
def test_each_option_reaches_the_search(cli, options, clock):
    words = [
        word for key, value in options.items() for word in (f"--{key}".replace("_", "-"), value)
    ]
    plan = cli("solve", "zheng-liu-18-tight", *words, "--json").json
    result = fv.solve(fv.example("zheng-liu-18-tight"), **options)
    assert plan["cost"] == result.plan.cost
    assert (plan["alpha"], plan["arithmetic"]) == (result.plan.alpha, result.plan.arithmetic)
    for key in ("method", "seed", "restarts", "threads"):
        assert plan["run"][key] == getattr(result, key) == options.get(key, plan["run"][key])
    assert plan["run"]["seconds"] == pytest.approx(
        options.get("time_limit", result.seconds), abs=0.01
    )


def test_each_reading_option_reaches_the_reader(cli, file, tmp_path):
    stops = file("stops.csv", "id,x,y,demand\nDepot,0,0,0\nщи,1,1,1\n", "koi8-r")
    options = ["--encoding", "koi8-r", "--vehicles", 3, "--capacity", 7, "--detour", 2]
    options += ["--rounding", "round", "--speed", 30, "--spread", "1,2,3", "--alpha", 0.6]
    ran = cli("convert", stops, tmp_path / "a.json", *options)
    assert "Distances are estimates" in ran.err
    instance = fv.read(tmp_path / "a.json")
    assert (instance.ids[1], instance.alpha) == ("щи", 0.6)
    assert instance.vehicles == (fv.Vehicle(7, count=3, id="vehicle"),)
    assert instance.travel_time[0, 1].tolist() == [6, 12, 18]


def test_check_says_when_a_plan_was_made_for_another_alpha(cli, tmp_path):
    cli("solve", "zheng-liu-18", *QUICK, "--alpha", 0.5, "--out", tmp_path / "plan.json")
    assert "made with --alpha 0.5" in cli("check", "zheng-liu-18", tmp_path / "plan.json").err


def test_one_output_that_fails_does_not_cost_the_others(cli, tmp_path, monkeypatch):
    def fill_the_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "sol_bytes", fill_the_disk)
    outs = ["--out", tmp_path / "plan.sol", "--out", tmp_path / "plan.csv"]
    ran = cli("solve", "zheng-liu-18", *QUICK, *outs)
    assert (ran.status, [path.name for path in tmp_path.iterdir()]) == (2, ["plan.csv"])
    assert "Route 1" in ran.out


def test_the_terminal_names_the_unserved_and_rounds_credibility_down(cli, file):
    ran = cli("check", "zheng-liu-18", file("a.sol", "Route #1: 1\n"))
    assert "18 (missing): It is in no route" in ran.out
    assert credibility_text(0.89999) == "0.899"
