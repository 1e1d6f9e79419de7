"""Tables and the plot for the runs of compare.py."""

import csv
import math
from statistics import fmean
from typing import NamedTuple

from matplotlib.figure import Figure
from suites import HGS, PYVRP, SUITES, US, WORKDAY

CLASSES = ("C1", "C2", "R1", "R2", "RC1", "RC2")


class Run(NamedTuple):
    suite: str
    instance: str
    seed: int
    solver: str
    cost: float  # infinite without a feasible plan
    vehicles: int
    best_cost: float  # 0 where none is known
    best_vehicles: int  # 0 unless they come first


COLUMNS = Run._fields


def read_runs(path):
    kinds = Run.__annotations__.values()
    with path.open(newline="") as file:
        _, *rows = csv.reader(file)
    return [Run(*(kind(cell or 0) for kind, cell in zip(kinds, row, strict=True))) for row in rows]


def where(runs, **wanted):
    return [run for run in runs if all(getattr(run, key) == wanted[key] for key in wanted)]


def gaps(runs, everything):
    """In percent, to the best known or else to the first peer's. Infeasible plans are left out."""
    found = []
    for run in runs:
        peer = next(iter(SUITES[run.suite].solvers[1:]), "")
        rivals = where(everything, suite=run.suite, instance=run.instance, solver=peer)
        reference = run.best_cost or fmean([rival.cost for rival in rivals] or [math.inf])
        if max(run.cost, reference) < math.inf:
            found.append(100 * (run.cost / reference - 1))
    return found


def cell(runs, everything):
    """The mean gap, and the worst in brackets."""
    found = gaps(runs, everything)
    text = f"{fmean(found):.2f} ({max(found):.2f})" if found else ""
    feasible = [run for run in runs if run.cost < math.inf]
    if any(run.best_vehicles for run in feasible):
        text += f", with {sum(run.vehicles - run.best_vehicles for run in feasible)} vehicles more"
    if len(feasible) < len(runs):
        text += f" (no plan in {len(runs) - len(feasible)} of {len(runs)})"
    return text.strip()


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def print_tables(runs):
    solvers = US, PYVRP, HGS
    rows = []
    for name, suite in SUITES.items():
        instances = {run.instance for run in where(runs, suite=name, solver=US)}
        if instances and name not in WORKDAY:
            cells = [cell(where(runs, suite=name, solver=solver), runs) for solver in solvers]
            rows.append([name, len(instances), suite.seconds, *cells])
    print_table(["Suite", "Instances", "Seconds", *solvers], rows)
    rows = []
    for solver in SUITES["solomon"].solvers:
        if own := where(runs, suite="solomon", solver=solver):
            parts = [[run for run in own if run.instance.startswith(c)] for c in CLASSES]
            rows.append([solver, *(cell(part, runs) for part in (own, *parts))])
    print_table(["Solver", "All", *CLASSES], rows)
    threads = SUITES["threads"].solvers
    cells = [cell(where(runs, suite="threads", solver=solver), runs) for solver in threads]
    print_table(threads, [cells])
    rows = [row for name in WORKDAY for row in workday_rows(name, runs)]
    print_table(["Suite", "Solver", "Plans", "Vehicles more", "Mean gap", "Worst gap"], rows)


def workday_rows(name, runs):
    """Where vehicles come first, only plans with the record's number of them have a gap."""
    for solver in SUITES[name].solvers:
        if own := where(runs, suite=name, solver=solver):
            feasible = [run for run in own if run.cost < math.inf]
            ranked = [run for run in feasible if run.best_vehicles]
            more = sum(run.vehicles - run.best_vehicles for run in ranked) if ranked else ""
            found = gaps([run for run in own if run.best_vehicles in (0, run.vehicles)], runs)
            figures = [f"{fmean(found):.2f}", f"{max(found):.2f}"] if found else ["", ""]
            yield [name, solver, f"{len(feasible)} of {len(own)}", more, *figures]


def plot_gaps(runs, path):
    """For the instances that every time limit has."""
    names = {run.instance for run in where(runs, suite="gehring-homberger-1s")}
    shared = [run for run in runs if run.instance in names]
    suites = {run.suite for run in shared if run.suite.startswith("gehring-homberger")}
    if not suites:
        return
    suites = sorted(suites, key=lambda name: SUITES[name].seconds)
    limits = [SUITES[name].seconds for name in suites]
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    ax = figure.add_subplot()
    for solver, style in ((US, "o-"), (PYVRP, "s--")):
        found = [gaps(where(shared, suite=name, solver=solver), runs) for name in suites]
        ax.plot(limits, [fmean(each or [math.nan]) for each in found], style, label=solver)
    ax.set(
        xscale="log",
        xlabel="seconds of search",
        ylabel="mean gap to the best known (%)",
        ylim=(0, None),
    )
    ax.set_xticks(limits, map(str, limits))
    ax.set_title(f"Gehring-Homberger, 1,000 customers: {len(names)} instances")
    ax.grid(alpha=0.3)
    ax.legend()
    figure.savefig(path, dpi=110)
