"""Cases with proven answers, through the command."""

import json

import day_oracle
import oracle
import pytest
from builders import CASES

import fvrptw_fast as fv

ALL = json.loads((CASES / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize("case", ALL, ids=lambda case: " ".join(case["args"]))
def test_case(case, cli, monkeypatch, file):
    monkeypatch.chdir(CASES)
    ran = cli(*case["args"], "--json")
    assert ran.status == case["exit"], ran.err
    for word in case.get("mentions", []):
        assert word.lower() in ran.err.lower()
    for key, expected in case.get("plan", {}).items():
        assert ran.json[key] == pytest.approx(expected, abs=1e-4)
    text = json.dumps(ran.json, ensure_ascii=False) if ran.out else ""
    assert all(word in text for word in case.get("says", []))
    assert not any(word in text for word in case.get("never", []))
    if "unserved" in case:
        causes = {entry["customer"]: entry["cause"] for entry in ran.json["unserved"]}
        assert case["unserved"] in (causes, len(causes))
    if "verify" in case:
        chance = {key: ran.json[key] for key in ("alpha", "arithmetic")}
        plan = fv.read_plan(file("plan.json", ran.out), fv.read(case["verify"]), **chance)
        (day_oracle if case["group"] == "dispatch" else oracle).assert_holds(plan)
        assert plan.cost == ran.json["cost"]
