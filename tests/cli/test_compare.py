"""The two engines side by side."""

from fvrptw_fast.baseline.swaps import SwapSearch
from fvrptw_fast.cli import compare


def test_the_engines_agree(cli, monkeypatch):
    monkeypatch.setattr(compare, "BASELINE_SECONDS", 0)
    ran = cli("compare", "zheng-liu-18-tight", "--json")
    rates = ran.json["restarts_per_second"]
    assert (ran.status, ran.json["agree"], ran.json["restarts"]) == (0, True, 10)
    assert ran.json["ratio"] == rates["numba"] / rates["python"]


def test_a_difference_is_reported(cli, monkeypatch):
    monkeypatch.setattr(SwapSearch, "run", lambda *_: None)
    ran = cli("compare", "zheng-liu-18-tight", "--restarts", 5)
    assert (ran.status, "differ" in ran.out) == (1, True)
