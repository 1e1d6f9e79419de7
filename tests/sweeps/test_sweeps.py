"""Sweeps on one machine."""

import csv
import errno
import fcntl
import resource
import shutil
import signal
import subprocess
from dataclasses import replace

import numpy as np
import pandas
import pytest
from builders import COMMAND, FROZEN, colours_in, hear_ctrl_c, lasting, wait_until

import fvrptw_fast as fv

TIGHT = fv.example("zheng-liu-18-tight")
GRID = {"method": "paper", "alpha": [0.5, 0.9], "rcl_size": [2, "auto"], "restarts": 200}
LONG = {"method": "paper", "seed": range(40), "restarts": 5000}


def command(folder):
    seeds = ",".join(map(str, LONG["seed"]))
    return [
        *COMMAND,
        "sweep",
        TIGHT.name,
        "--method",
        "paper",
        "--restarts",
        "5000",
        "--seed",
        seeds,
        "--out",
        folder,
    ]


def rows_in(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("runs/*.row.json")}


def test_a_row_equals_solve():
    table = fv.sweep(
        [TIGHT],
        method=["vnd", "ruin"],
        rcl_size=2,
        rcl_threshold=0.1,
        seed=[4, 5],
        restarts=6,
        iterations=300,
    )
    assert pandas.DataFrame(table).shape[0] == 8
    for row in table:
        options = {
            key: row[key] for key in ("method", "rcl_size", "rcl_threshold", "seed", "restarts")
        }
        result = fv.solve(TIGHT, **options, iterations=300 if row["method"] == "ruin" else None)
        np.testing.assert_array_equal(table.restart_costs(row), result.restart_costs)
        assert row["cost"] == table.plan(row)["cost"] == result.plan.cost
        assert row["median"] == np.median(result.restart_costs[np.isfinite(result.restart_costs)])


def test_the_folder_loads_back_and_grows(tmp_path):
    first = fv.sweep(TIGHT, **GRID, out=tmp_path)
    before = rows_in(tmp_path)
    assert fv.load_sweep(tmp_path) == first
    assert [(row["alpha"], row["rcl_size"]) for row in first] == [
        (0.5, 2),
        (0.5, "auto"),
        (0.9, 2),
        (0.9, "auto"),
    ]
    pictures = {path.stem.removeprefix(TIGHT.name): path for path in tmp_path.glob("*.png")}
    assert len(pictures) == len({path.read_bytes() for path in pictures.values()}) == 5
    for lines in ("-restart-costs", "-time-to-target", "-price-of-confidence"):
        assert colours_in(pictures[lines]) == 2, lines

    assert len(fv.sweep(TIGHT, **GRID | {"alpha": [0.9, 1]}, out=tmp_path)) == 4
    assert rows_in(tmp_path).items() > before.items()
    assert len(pandas.read_csv(tmp_path / "results.csv")) == 6


def test_a_folder_of_another_sweep_is_refused(tmp_path):
    fv.sweep(TIGHT, **GRID, out=tmp_path)
    results = (tmp_path / "results.csv").read_bytes()
    with pytest.raises(fv.InputError, match="restarts=200, not 201"):
        fv.sweep(TIGHT, **GRID | {"restarts": 201}, out=tmp_path)
    with pytest.raises(fv.InputError, match="has changed"):
        fv.sweep(replace(TIGHT, service=TIGHT.service * 2), **GRID, out=tmp_path)
    (tmp_path / "sweep.json").unlink()
    with pytest.raises(fv.InputError, match=r"no sweep\.json"):
        fv.sweep(TIGHT, **GRID, out=tmp_path)
    assert (tmp_path / "results.csv").read_bytes() == results


def test_infeasible_rows_gaps_and_bad_options(cli, file, tmp_path):
    fv.write(replace(TIGHT, name="=../up"), tmp_path / "a.json")
    file("a.sol", "Route #1: 1\nCost 175\n")
    fv.write(replace(TIGHT, vehicles=[fv.Vehicle(10)]), tmp_path / "b.json")
    arguments = ["sweep", tmp_path / "a.json", tmp_path / "b.json", "--out", tmp_path / "out"]
    assert (
        cli(*arguments, "--alpha", "0.5,2").status
        == cli("sweep", "absent", *arguments[1:]).status
        == 2
    )
    assert not (tmp_path / "out").exists()

    ran = cli(*arguments, "--force-gap")
    assert ran.status == 0
    assert "ruin, RCL size 3" in ran.out
    good, bad = csv.DictReader((tmp_path / "out" / "results.csv").read_text().splitlines())
    assert (good["instance"], float(good["gap_percent"])) == ("'=../up", pytest.approx(100))
    assert (bad["feasible"], bad["unserved"], bad["mean"]) == ("False", "18", "")


@pytest.fixture(scope="module")
def undisturbed():
    return lasting(fv.sweep(TIGHT, **LONG))


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes(tmp_path, blow, undisturbed):
    with subprocess.Popen(command(tmp_path), preexec_fn=hear_ctrl_c) as process:
        wait_until(lambda: len(rows_in(tmp_path)) >= 3)
        process.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(fv.InputError, match="another sweep is using"):
                fv.sweep(TIGHT, **LONG, out=tmp_path)
        finally:
            process.send_signal(blow)
            process.send_signal(signal.SIGCONT)
    assert process.returncode == (130 if blow == signal.SIGINT else -9)
    kept = rows_in(tmp_path)
    if blow == signal.SIGINT:
        assert len(pandas.read_csv(tmp_path / "results.csv")) == len(kept)
    subprocess.run(command(tmp_path), check=True)
    assert rows_in(tmp_path).items() > kept.items()
    assert lasting(fv.load_sweep(tmp_path)) == undisturbed


def test_a_full_disk_is_one_error_and_the_sweep_resumes(tmp_path, undisturbed):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))  # too small for the costs

    ran = subprocess.run(command(tmp_path), preexec_fn=limit_files, capture_output=True, text=True)
    assert ran.returncode == 2
    assert "cannot be written" in ran.stderr
    assert lasting(fv.sweep(TIGHT, **LONG, out=tmp_path)) == undisturbed
    next(tmp_path.glob("runs/*.npy")).write_bytes(b"cut short")
    assert lasting(fv.sweep(TIGHT, **LONG, out=tmp_path)) == undisturbed


def test_a_frozen_folder_still_opens():
    table = fv.load_sweep(FROZEN / "sweep-1")
    assert [row["alpha"] for row in table] == [0.5, 0.9]
    assert table.restart_costs(1).min() == pytest.approx(table.plan(1)["cost"])


def test_a_frozen_folder_still_resumes(tmp_path):
    shutil.copytree(FROZEN / "sweep-1", tmp_path / "a")
    table = fv.sweep(
        FROZEN / "instance-1.json",
        method="paper",
        alpha=[0.5, 0.9, 1],
        restarts=5,
        out=tmp_path / "a",
    )
    assert table[:2] == fv.load_sweep(FROZEN / "sweep-1")


def test_wildcards_need_no_shell(cli, tmp_path):
    folder = tmp_path / "set [1]"
    folder.mkdir()
    for name in ("b", "a", "other"):
        fv.write(replace(TIGHT, name=name), folder / f"{name}.json")
    quick = ["--method", "paper", "--restarts", 2, "--out", tmp_path / "out", "--json"]
    assert [row["instance"] for row in cli("sweep", folder / "?.json", *quick).json] == ["a", "b"]
    assert len(fv.sweep(folder / "*.json", method="paper", restarts=2)) == 3
    assert "no file matches" in cli("sweep", folder / "*.vrp", *quick).err


def test_results_that_are_held_open_stop_a_sweep_before_it_runs(tmp_path, hold_open):
    fv.sweep(TIGHT, **GRID, out=tmp_path)
    before = rows_in(tmp_path)
    hold_open(tmp_path / "results.csv")
    with pytest.raises(fv.InputError, match="close it"):
        fv.sweep(TIGHT, **GRID, seed=1, out=tmp_path)
    assert rows_in(tmp_path) == before


@pytest.mark.parametrize("refusal", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EACCES])
def test_a_disk_without_locks_gets_a_notice(cli, file, tmp_path, monkeypatch, refusal):
    def refuse(*_):
        raise OSError(refusal, "no locks here")

    file(".lock", "left by a job that was killed")
    monkeypatch.setattr(fcntl, "flock", refuse)
    ran = cli("sweep", TIGHT.name, "--method", "paper", "--restarts", 2, "--out", tmp_path)
    assert ran.status == 0
    assert "no file locks" in ran.err


def test_names_that_differ_only_in_case_share_no_file(tmp_path):
    instances = [replace(TIGHT, name="R101"), replace(fv.example(), name="r101")]
    first = [fv.sweep(instance, **GRID, out=tmp_path) for instance in instances]
    names = [path.name.casefold() for path in tmp_path.rglob("*")]
    assert len(names) == len(set(names))
    assert len(list(tmp_path.glob("*.png"))) == 10
    assert [table[0]["instance"] for table in first] == ["R101", "r101"]
    assert [fv.sweep(instance, **GRID, out=tmp_path) for instance in instances] == first


def test_a_time_limit_is_each_combinations_on_one_thread(clock):
    (row,) = table = fv.sweep(TIGHT, time_limit=0.1, threads=2)
    assert 0.1 <= row["seconds"] < 0.11
    assert table.plan(row)["run"]["threads"] == 1


def test_instances_of_one_name_are_numbered():
    table = fv.sweep([TIGHT, TIGHT], method="paper", restarts=1)
    assert [row["instance"] for row in table] == [TIGHT.name, f"{TIGHT.name}-2"]


def test_too_many_combinations_are_refused():
    with pytest.raises(fv.InputError, match="1,001,000 combinations"):
        fv.sweep(TIGHT, seed=range(1001), rcl_size=range(1, 1001), restarts=0)


def test_a_rows_statistics_are_those_of_its_complete_restarts():
    (row,) = table = fv.sweep(TIGHT, method="paper", restarts=300, rcl_size=18)
    costs = table.restart_costs(row)
    complete = costs[np.isfinite(costs)]
    assert row["failed_restarts"] == 300 - len(complete) > 0
    assert (row["mean"], row["std"]) == pytest.approx((complete.mean(), complete.std()))
    found = [row[name] for name in ("best", "q05", "q25", "median", "q75", "q95", "worst")]
    assert found == np.quantile(complete, [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1]).tolist()


def test_a_folder_of_a_later_format_is_refused(tmp_path):
    (tmp_path / "sweep.json").write_text('{"format": "fvrptw-sweep/9"}')
    with pytest.raises(fv.InputError, match="upgrade"):
        fv.load_sweep(tmp_path)
