"""What the tables of a study hold: by class, by instance, and the tests between searches."""

from collections.abc import Sequence
from itertools import combinations
from statistics import fmean

from fvrptw_fast.display.wording import counted
from fvrptw_fast.report.study.markup import Column, Table
from fvrptw_fast.report.summaries import setting_text
from fvrptw_fast.sweeps import statistics
from fvrptw_fast.sweeps.statistics import (
    PROBLEM,
    SEARCH,
    Gaps,
    grouped,
    key_of,
    value_in,
    without_proofs,
)
from fvrptw_fast.sweeps.table import Row

CONFIDENCE = 0.95
MOST_SEARCHES = 50  # whose pairs are tested

SETTINGS = (
    Column("spread", "spread"),
    Column("arithmetic", "arithmetic"),
    Column("alpha", "alpha", "g"),
    Column("method", "method"),
    Column("greedy", "greedy"),
    Column("rcl_size", "RCL size"),
    Column("rcl_threshold", "RCL threshold"),
)
_RUNS = (Column("runs", "runs", "d"), Column("failed_runs", "failed runs", "d"))
_DETAILS = (
    Column("failed_restarts_percent", "failed restarts %", ".1f"),
    Column("mean_vehicles", "vehicles", ".1f"),
    Column("days_on_time_percent", "days on time %", ".1f"),
    Column("mean_seconds", "seconds", ".3g"),
    Column("runs_at_target", "reached target", "d"),
)
_MEANING_OF_DETAILS = (
    "A run is one seed, and it has failed if no plan served everyone. The mean of restarts is over "
    "those that did. The vehicles and the days on time are the means over the runs' best plans, "
    "and the seconds over all runs."
)


def by_class(rows: Sequence[Row]) -> Table:
    """Return the gaps of each setting over each class of instances, and over all of them."""
    classes = sorted(rows, key=lambda row: (row["class"] is None, row["class"] or ""))
    labelled = [row | {"class": row["class"] or "other"} for row in classes]
    everything = [row | {"class": "all"} for row in rows]
    settings = _varied(rows)
    names = ["class", *(column.key for column in settings)]
    lines = _lines(labelled, names) if any(row["class"] for row in rows) else []
    if len({row["class"] for row in rows}) > 1 or not lines:
        lines += _lines(everything, names)
    gaps = (
        Column("best_gap", "best gap", ".2f"),
        Column("mean_gap", "mean gap", ".2f"),
        Column("worst_gap", "worst gap", ".2f"),
        Column("restart_gap", "mean of restarts", ".2f"),
    )
    columns = [Column("class", "class"), *settings, Column("instances", "instances", "d"), *_RUNS]
    caption = (
        f"The gaps are those of the runs' best plans. {_gap_meaning(rows)} {_MEANING_OF_DETAILS}"
    )
    return _table("by-class", "By class", caption, [*columns, *gaps, *_DETAILS], lines)


def mean_gaps(rows: Sequence[Row], details: Sequence[Row]) -> Table:
    """Return the mean gaps of `details`, the lines of `by_class`, with a column for each class."""
    settings = _varied(rows)
    lines = []
    for group in grouped(details, [column.key for column in settings]).values():
        line = dict.fromkeys(each["class"] for each in details)
        lines.append(line | group[-1] | {each["class"]: each["mean_gap"] for each in group})
    classes = [Column(name, name, ".2f") for (name,) in grouped(details, ["class"])]
    caption = f"Each is the mean over the runs that found a plan for everyone. {_gap_meaning(rows)}"
    return _table("mean-gaps", "Mean gaps", caption, [*settings, *classes, *_RUNS], lines)


def by_instance(rows: Sequence[Row]) -> Table:
    """Return the costs and the gap of each setting on each instance."""
    settings = _varied(rows)
    names = ["instance", *(column.key for column in settings)]
    lines = _lines(rows, names)
    # Both have a line for each setting on each instance, in the same order.
    for line, costs in zip(lines, statistics.summary(rows, "cost", CONFIDENCE), strict=True):
        line |= {f"{name}_cost": costs[name] for name in ("best", "mean", "std")}
        line["restart_cost"] = costs["restart_mean"]
    figures = (
        Column("best_cost", "best cost", ".1f"),
        Column("mean_cost", "mean cost", ".1f"),
        Column("std_cost", "standard deviation", ".1f"),
        Column("mean_gap", "mean gap", ".2f"),
        Column("restart_cost", "mean of restarts", ".1f"),
    )
    columns = [Column("instance", "instance"), *settings, *_RUNS, *figures, *_DETAILS]
    caption = (
        f"The costs are those of the runs' best plans. {_gap_meaning(rows)} {_MEANING_OF_DETAILS}"
    )
    return _table("by-instance", "By instance", caption, columns, lines)


def _varied(rows: Sequence[Row]) -> list[Column]:
    """Return the settings in which the rows differ."""
    return [column for column in SETTINGS if len({row[column.key] for row in rows}) > 1]


def _lines(rows: Sequence[Row], names: list[str]) -> list[Row]:
    """Return the figures of each group of rows that agree in these columns."""
    lines = []
    summary = statistics.summary(rows, "cost", CONFIDENCE, by=names)
    for gaps, runs in zip(summary, grouped(rows, names).values(), strict=True):
        restarts = gaps["all_restarts"]
        days = _mean(runs, "days_on_time")
        aimed = [row["seconds_to_target"] is not None for row in runs if row["target"] is not None]
        line = {
            **{name: gaps[name] for name in names},
            **{f"{name}_gap": gaps[name] for name in ("best", "mean", "worst")},
            "restart_gap": gaps["restart_mean"],
            "instances": len({row["instance"] for row in runs}),
            "runs": len(runs),
            "failed_runs": gaps["failed"],
            "failed_restarts_percent": 100 * gaps["all_failed_restarts"] / max(restarts, 1),
            "mean_vehicles": _mean(runs, "vehicles"),
            "days_on_time_percent": None if days is None else 100 * days,
            "mean_seconds": fmean(row["seconds"] for row in runs),
            "runs_at_target": sum(aimed) if aimed else None,
        }
        lines.append(line)
    return lines


def _mean(runs: Sequence[Row], column: str) -> float | None:
    values = [value for row in runs if (value := value_in(row, column)) is not None]
    return fmean(values) if values else None


def _gap_meaning(rows: Sequence[Row]) -> str:
    known = "the best known cost"
    found = "the best plan that any run found for that instance at that alpha"
    references = {"best known": known, "best found": found, "": found}
    reference = references.get(
        Gaps.reference_of(rows), f"{known} where one applies, or else {found}"
    )
    return f"A gap is in per cent above {reference}."


def _table(name: str, title: str, caption: str, columns: list[Column], lines: list[Row]) -> Table:
    """Return the table without the columns that would be empty."""
    filled = [c for c in columns if any(line[c.key] is not None for line in lines)]
    return Table(name, title, caption, filled if lines else columns, lines)


def paired_tests(rows: Sequence[Row]) -> Table:
    """Return a test of each two searches, over the runs that share their problem and their seed."""
    searches = grouped(without_proofs(rows), SEARCH)
    ranked = sorted(searches.values(), key=Gaps(rows).standing)
    costs = {
        setting_text(runs[0]): {key_of(r, (*PROBLEM, "seed")): value_in(r, "cost") for r in runs}
        for runs in ranked[:MOST_SEARCHES]
    }
    lines: list[Row] = [
        {"first": first, "second": second, "p_holm": None}
        | statistics.compared(costs[first], costs[second], CONFIDENCE, relative=True)
        for first, second in combinations(costs, 2)
    ]
    tested = [line for line in lines if line["p_value"] is not None]
    for line, corrected in zip(
        tested, statistics.holm([t["p_value"] for t in tested]), strict=True
    ):
        line["p_holm"] = corrected

    caption = (
        "Two runs make a pair if they share the instance, the alpha and the seed. The difference "
        "is the first cost less the second, in per cent of the second, with Student's "
        f"{CONFIDENCE:.0%} interval. The p-value is Wilcoxon's, and Holm's method corrects it for "
        f"{counted(len(tested), 'test')}. A pair in which only one side has a plan is only counted."
    )
    if len(ranked) > MOST_SEARCHES:
        caption += f" These are the best {MOST_SEARCHES} of {len(ranked):,} searches."
    aims = {"vehicles": "fewer vehicles", "balance": "a shorter longest route"}
    if aim := aims.get(rows[0].get("objective", "")):
        caption += f" The tests compare costs alone, though {aim} came first in the search."
    columns = [
        Column("first", "first"),
        Column("second", "second"),
        Column("pairs", "pairs", "d"),
        Column("only_first", "only first", "d"),
        Column("only_second", "only second", "d"),
        Column("mean", "mean difference", ".2f"),
        Column("low", "low", ".2f"),
        Column("high", "high", ".2f"),
        Column("p_value", "p", ".2g"),
        Column("p_holm", "corrected p", ".2g"),
    ]
    return Table("paired-tests", "Paired tests", caption, columns, lines)
