"""What compare.py runs: each suite's files, time limit and solvers."""

from typing import NamedTuple

US = "fvrptw_fast"
TWO_THREADS = "Two threads"
TWO_RUNS = "Better of two runs"
PYVRP = "PyVRP"
HGS = "HGS"
VROOM = "VROOM"

SOLOMON = "solomon/*.txt"
LARGE = "gehring-homberger/*.vrp"
ROADS = "ortec/*.txt"
ONE_A_CLASS = "gehring-homberger/*_10_1.vrp"
DIMACS = {"rounding": "dimacs"}
ROUND = {"rounding": "round"}
THOUSANDTHS = {"rounding": "thousandths"}
NO_FLEET_LIMIT = {"vehicles": 100}
FUZZY = {"spread": (0.6, 0.8, 1)}
LUNCH = (((4 * 3600, 6 * 3600), 1800),)  # in seconds from the depot's opening


class Suite(NamedTuple):
    files: str
    seconds: float
    options: dict  # for reading them
    solvers: tuple = (US, PYVRP)
    objective: str = "cost"
    rich: bool = False  # PyVRP reads the file itself, and judges our plan too
    judge: str = ""  # a peer that must accept our plan, where the suite is not rich
    breaks: tuple = ()  # that every driver gets


WORKDAY = ("multi-trip", "shipments", "ortec-lunch")
SUITES = {
    "solomon": Suite(SOLOMON, 1, DIMACS, (US, PYVRP, "OR-Tools", VROOM)),
    "gehring-homberger": Suite(LARGE, 10, DIMACS),
    "ortec": Suite(ROADS, 10, NO_FLEET_LIMIT),
    "cvrp-small": Suite("cvrp/X-n[12]??-*.vrp", 10, ROUND, (US, PYVRP, HGS)),
    "cvrp-large": Suite("cvrp/X-n[3-9]??-*.vrp", 10, ROUND, (US, PYVRP, HGS)),
    "tsp": Suite("tsp/*.vrp", 10, ROUND, (US, PYVRP, HGS)),
    "fewest-vehicles": Suite("fewest-vehicles/*.txt", 10, {}, objective="vehicles"),
    "multi-depot": Suite("multi-depot/*.vrp", 10, THOUSANDTHS, rich=True),
    "prize-collecting": Suite("prize-collecting/*.vrp", 10, DIMACS, rich=True),
    "mixed-fleet": Suite("mixed-fleet/*.vrp", 10, THOUSANDTHS, rich=True),
    "backhauls": Suite("backhauls/*.vrp", 10, ROUND, rich=True),
    "site-dependent": Suite("site-dependent/*.vrp", 10, THOUSANDTHS, rich=True),
    "multi-trip": Suite("multi-trip/*.vrp", 10, DIMACS, rich=True),
    "shipments": Suite("shipments/*.txt", 10, {}, objective="vehicles", judge=PYVRP),
    "ortec-lunch": Suite(ROADS, 10, NO_FLEET_LIMIT, (US, VROOM), judge=VROOM, breaks=LUNCH),
    "fuzzy-solomon": Suite(SOLOMON, 1, DIMACS | FUZZY),
    "fuzzy-gehring-homberger": Suite(ONE_A_CLASS, 10, DIMACS | FUZZY),
    "fuzzy-ortec": Suite(ROADS, 10, NO_FLEET_LIMIT | FUZZY),
    "threads": Suite(ONE_A_CLASS, 10, DIMACS, (TWO_THREADS, TWO_RUNS)),
    "gehring-homberger-1s": Suite(ONE_A_CLASS, 1, DIMACS),
    "gehring-homberger-3s": Suite(ONE_A_CLASS, 3, DIMACS),
    "gehring-homberger-60s": Suite(LARGE, 60, DIMACS),
}
