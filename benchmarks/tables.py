"""Tables and the plot for the runs of compare.py."""

from statistics import fmean

from matplotlib.figure import Figure

US = "fvrptw_fast"
TWO_THREADS = "fvrptw_fast, 2 threads"


def distinct(rows, key):
    return list(dict.fromkeys(row[key] for row in rows))


def where(rows, **wanted):
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def mean_gap(rows, suite_rows):
    """In percent, to the best known or else to PyVRP's mean. Infeasible plans are left out."""

    def reference(row):
        theirs = where(suite_rows, instance=row["instance"], solver="PyVRP", feasible=True)
        return row["best_known"] or (theirs and fmean(other["cost"] for other in theirs))

    gaps = [
        100 * (row["cost"] / cost - 1)
        for row in where(rows, feasible=True)
        if (cost := reference(row))
    ]
    return fmean(gaps) if gaps else float("nan")


def print_tables(rows):
    for suite in distinct(rows, "suite"):
        runs = where(rows, suite=suite)
        classes = distinct(runs, "class")
        basis = "gap to the best known" if runs[0]["best_known"] else "distance against PyVRP's"
        print(f"\n{suite}, {runs[0]['limit']} s: {basis}, in percent\n")
        print("| Solver | All |", " | ".join(classes), "| Feasible | Mean seconds |")
        print("| --- " * (len(classes) + 4) + "|")
        for solver in distinct(runs, "solver"):
            own = where(runs, solver=solver)
            gaps = [
                mean_gap(part, runs)
                for part in (own, *(where(own, **{"class": c}) for c in classes))
            ]
            cells = [
                solver,
                *(f"{gap:.2f}" for gap in gaps),
                f"{len(where(own, feasible=True))} of {len(own)}",
            ]
            print("|", " | ".join(cells), f"| {fmean(row['seconds'] for row in own):.2f} |")


def plot_gaps(rows, path):
    """For the instances and the seed that every time limit has."""
    names = distinct(where(rows, suite="large-60s"), "instance")
    runs = [row for row in where(rows, seed=0) if row["instance"] in names and row["best_known"]]
    if not runs:
        return
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    ax = figure.add_subplot()
    for solver, style in ((US, "o-"), (TWO_THREADS, "D"), ("PyVRP", "s--")):
        limits = sorted(distinct(where(runs, solver=solver), "limit"))
        ax.plot(
            limits,
            [mean_gap(where(runs, solver=solver, limit=t), runs) for t in limits],
            style,
            label=solver,
        )
    limits = sorted(distinct(runs, "limit"))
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
