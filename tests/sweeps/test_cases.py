"""Spread and arithmetic as axes."""

from dataclasses import replace

import pytest
from builders import FROZEN

import fvrptw_fast as fv

TIGHT = fv.example("zheng-liu-18-tight")
CRISP = replace(TIGHT, travel_time=TIGHT.travel_time[:, :, 1], name="crisp")
QUICK = {"method": "paper", "restarts": 20}
WIDE, NARROW = (0.5, 1, 1.5), (0.9, 1, 1.1)


def test_each_row_is_what_solve_gives():
    table = fv.sweep(CRISP, **QUICK, spread=[WIDE, None], arithmetic=["triangular", "exact"])
    assert [(row["instance"], row["spread"], row["arithmetic"]) for row in table] == [
        ("crisp", spread, arithmetic)
        for spread in ("0.5,1,1.5", None)
        for arithmetic in ("triangular", "exact")
    ]
    for row in table:
        instance = CRISP.with_spread(WIDE) if row["spread"] else CRISP
        result = fv.solve(instance, **QUICK, arithmetic=row["arithmetic"])
        assert table.restart_costs(row).tolist() == result.restart_costs.tolist()


def test_a_folder_grows_along_both_axes(cli, tmp_path):
    fv.write(CRISP, source := tmp_path / "crisp.json")
    command = "sweep", source, "--method", "paper", "--restarts", 20, "--json"
    command += "--out", tmp_path / "out"
    (first,) = cli(*command, "--spread", "0.5,1,1.5").json
    assert "has changed" in cli(*command, "--spread", "0.9,1,1.1").err
    both = "--spread", "0.9,1,1.1", "--spread", "0.5,1,1.5"
    rows = cli(*command, *both, "--arithmetic", "exact,triangular").json
    assert (len({row["key"] for row in rows}), rows[-1]) == (4, first)
    assert cli(*command, "--spread", "0.9,1,1.1").json == [rows[1]]
    assert len(list((tmp_path / "out").glob("*heatmap.png"))) == 4
    with pytest.raises(fv.InputError, match="has changed"):
        changed = replace(CRISP, service=CRISP.service * 2)
        fv.sweep(changed, **QUICK, spread=[WIDE, NARROW], out=tmp_path / "out")


def test_a_frozen_folder_of_several_cases_opens():
    table = fv.load_sweep(FROZEN / "sweep-1-cases")
    assert [(row["instance"], row["spread"]) for row in table] == [
        ("frozen", "0.5,1,1.5"),
        ("frozen", None),
    ]
    assert table.history(1).cost[-1] == pytest.approx(table[1]["cost"])
    assert fv.simulate(table.plan(0), days=10).on_time
