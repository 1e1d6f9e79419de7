"""What compare.py runs: each suite's files, time limit and solvers."""

from pathlib import Path
from typing import NamedTuple

US = "fvrptw_fast"
TWO_THREADS = "Two threads"
LONGER = "One thread, 1.7 times as long"
LONGER_BY = 1.7
PYVRP = "PyVRP"
HGS = "HGS"
VROOM = "VROOM"

SOLOMON = "solomon/*.txt"
LARGE = "wide/gehring-homberger/*.vrp"
ROADS = "ortec/*.txt"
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
    firm: bool = False  # the instance gets the fleet and the loads of firm.py

    def paths(self, data):
        """Of the folder `wide`, only the instances that the search was not tuned on count."""
        paths = sorted(data.glob(self.files))
        if not self.files.startswith("wide/"):
            return paths
        unseen = Path(__file__).with_name("unseen.txt").read_text().split()
        return [path for path in paths if f"{path.parent.name}/{path.name}" in unseen]


WORKDAY = ("multi-trip", "shipments", "ortec-lunch")
SUITES = {
    "solomon": Suite(SOLOMON, 1, DIMACS, (US, PYVRP, "OR-Tools", VROOM)),
    "gehring-homberger": Suite(LARGE, 10, DIMACS),
    "ortec": Suite(ROADS, 10, NO_FLEET_LIMIT),
    "firm": Suite(ROADS, 10, {}, firm=True),
    "cvrp-small": Suite("wide/cvrp/X-n[12]??-*.vrp", 10, ROUND, (US, PYVRP, HGS)),
    "cvrp-large": Suite("wide/cvrp/X-n[3-9]??-*.vrp", 10, ROUND, (US, PYVRP, HGS)),
    "tsp": Suite("tsp/*.vrp", 10, ROUND, (US, PYVRP, HGS)),
    "fewest-vehicles": Suite("fewest-vehicles/*.txt", 10, {}, objective="vehicles"),
    "multi-depot": Suite("wide/multi-depot/*.vrp", 10, THOUSANDTHS, rich=True),
    "prize-collecting": Suite("prize-collecting/*.vrp", 10, DIMACS, rich=True),
    "mixed-fleet": Suite("wide/mixed-fleet/*.vrp", 10, THOUSANDTHS, rich=True),
    "backhauls": Suite("wide/backhauls/*.vrp", 10, ROUND, rich=True),
    "site-dependent": Suite("wide/site-dependent/*.vrp", 10, THOUSANDTHS, rich=True),
    "multi-trip": Suite("multi-trip/*.vrp", 10, DIMACS, rich=True),
    "shipments": Suite("shipments/*.txt", 10, {}, objective="vehicles", judge=PYVRP),
    "ortec-lunch": Suite(ROADS, 10, NO_FLEET_LIMIT, (US, VROOM), judge=VROOM, breaks=LUNCH),
    "time-dependent": Suite("time-dependent/*.json", 10, {}, (US,)),
    "fuzzy-solomon": Suite(SOLOMON, 1, DIMACS | FUZZY),
    "fuzzy-gehring-homberger": Suite(LARGE, 10, DIMACS | FUZZY),
    "fuzzy-ortec": Suite(ROADS, 10, NO_FLEET_LIMIT | FUZZY),
    "threads": Suite(LARGE, 10, DIMACS, (TWO_THREADS, LONGER)),
    "gehring-homberger-1s": Suite(LARGE, 1, DIMACS),
    "gehring-homberger-3s": Suite(LARGE, 3, DIMACS),
    "gehring-homberger-60s": Suite(LARGE, 60, DIMACS),
}
